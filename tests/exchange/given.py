"""Records to start from, and reading files as the `records` command does."""

from datetime import date

from hypothesis import strategies as st

from discmaker import records
from discmaker.exchange import formats, values
from discmaker.exchange.source_records import Defaults, SourceRecord
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Priority, Record

FULL = Record(
    DocumentId("EP", "443813", "A1"),
    published=date(1991, 8, 28),
    language="de",
    application_number="91301234.5",
    application_date=date(1991, 2, 18),
    priorities=(
        Priority("JP", "2-12345", date(1990, 2, 19)),
        Priority("WO", None, date(1990, 3, 1)),
        Priority("US", "07/480,001", None),
    ),
    titles={"de": "Rührwerk für <Öle> & Fette", "en": "Stirrer", "ja": "撹拌機"},
    abstracts={"en": "One paragraph.\nAnother, at 20 °C."},
    ipc=("B01F 27/00", "A47J 43/04"),
    national_classes=("366/279",),
    cpc=("B01F 27/00", "Y02W 30/62"),
    designated_states=("DE", "FR"),
    applicants=("Beispiel, Muster & Co. KG", "Example Ltd; Branch"),
    inventors=("Muster Jürgen", "Sample, Ada"),
    agents=("Exemple Chloé",),
)

_TEXT = st.lists(
    st.text(max_size=6)
    | st.sampled_from(
        ["&amp;", "<P>", "=", "'", ";", "|", "\\", '"', "90-", "EP ", "1990-01-02", "\n"]
    ),
    max_size=4,
).map("".join)
_DAY = st.none() | st.dates(date(1790, 1, 1), date(2099, 1, 1))
_OFFICES = st.sampled_from(["US", "DE", "WO", "EP", "XX", "NL"])
_TEXTS = st.dictionaries(st.sampled_from(["en", "de", "sh", "und"]), _TEXT, max_size=3)
_LIST = st.lists(_TEXT, max_size=3).map(tuple)
RECORDS = st.builds(
    Record,
    st.sampled_from(
        [
            DocumentId("EP", "443813", "A1"),
            DocumentId("WO", "1978000001", "A1"),
            DocumentId("US", "D155564", "S"),
            DocumentId("US", "20160148332", "A1"),
            DocumentId("JP", "H11086556", "A"),
            DocumentId("DE", "102014219223", "B4"),
            DocumentId("BR", "0001785", "A"),
            DocumentId("IN", "496MUM2008", "A"),
            DocumentId("SG", "11201401234V", "A"),
            DocumentId("US", "X3766H", "A"),
        ]
    ),
    published=_DAY,
    language=st.sampled_from([None, "en", "sh"]),
    application_number=st.none() | _TEXT,
    application_date=_DAY,
    priorities=st.lists(
        st.builds(Priority, st.none() | _OFFICES, st.none() | _TEXT, _DAY), max_size=3
    ).map(tuple),
    titles=_TEXTS,
    abstracts=_TEXTS,
    ipc=st.lists(
        st.sampled_from(["G01J 3/46", "C07D 487/04", "A01B"]), max_size=2, unique=True
    ).map(tuple),
    national_classes=_LIST,
    cpc=st.lists(st.sampled_from(["A61K 2035/124", "Y02E"]), max_size=2, unique=True).map(tuple),
    designated_states=st.lists(_OFFICES, max_size=3).map(tuple),
    applicants=_LIST,
    inventors=_LIST,
    agents=_LIST,
).map(values.normal)


def written(form, *held):
    return b"".join(formats.write(held, form))


def read(folder, data, name="records.dat", **options):
    """The result of `records` for a file with this content."""
    path = folder / name
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return records(path, **options)


def only(result):
    assert result.findings == []
    (record,) = result.records
    return record


def errors(result):
    return [each.message for each in result.findings if each.severity == "error"]


def damaged(data):
    """The data with a few pieces cut out, doubled or overwritten."""
    edit = st.tuples(
        st.integers(0, len(data) - 1),
        st.integers(0, 12),
        st.binary(max_size=3)
        | st.sampled_from([b"<", b"&", b'"', b"\x1e", b"9", b"0000", b"\n", b" "]),
    )

    def edited(edits):
        changed = data
        for at, cut, new in edits:
            changed = changed[:at] + new + changed[at + (len(new) if cut % 2 else cut) :]
        return changed

    return st.lists(edit, min_size=1, max_size=3).map(edited)


def outcome(folder, data, name):
    """All that a reader gives for this content, or None if none knows it."""
    (folder / name).write_bytes(data)
    form = formats.format_of(data[: formats.HEAD], name)
    found = form and list(form.read(folder / name, Defaults()))
    assert all(isinstance(each, Finding | SourceRecord) for each in found or ())
    return found


def sources(folder, data, name="records.dat"):
    """What a reader gives for this content, which must have no findings."""
    found = outcome(folder, data.encode() if isinstance(data, str) else data, name)
    assert [each for each in found if isinstance(each, Finding)] == []
    return found


def as_saved(text, legacy=None):
    """The file as editors and other systems save it."""
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be"):
        yield text.encode(encoding)
    for end in ("\r\n", "\r"):
        yield text.replace("\n", end).encode()
    yield f"\n\n{text}\n\n".encode()
    yield text.rstrip().encode()
    if legacy:
        yield text.replace("UTF-8", legacy).encode(legacy)
