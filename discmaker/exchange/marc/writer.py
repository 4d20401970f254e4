"""From our records to MARC 21."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import tostring

import pymarc
from pymarc import Field, Indicators, Subfield

from discmaker.exchange.marc import (
    APPLICATION,
    AS_PRINTED,
    COUNTRIES,
    FROM_PAGES,
    LANGUAGE_OF_TEXT,
    ORGANISATIONS,
    PRIORITY,
    PROCESS,
    STATES,
    control_numbers,
)
from discmaker.model.errors import FormatError
from discmaker.model.findings import as_ranges
from discmaker.model.languages import MARC_CODES
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record

# New, language material, monograph, Unicode, minimal level, no ISBD punctuation.
_LEADER = "00000nam a22000007c 4500"
_MAX_RECORD, _MAX_FIELD = 99_999, 9_999
_PIECE = 2_400  # characters of an abstract, of up to four bytes each, that fit one field
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def to_marc(record: Record) -> pymarc.Record:
    fields = [Field("001", data=str(record.id)), Field("008", data=_fixed_data(record))]
    fields += (*_numbers(record), *_texts(record), *_names(record), *_others(record))
    fields.sort(key=lambda field: field.tag)
    return pymarc.Record(leader=_LEADER, fields=fields, force_utf8=True)


def write_iso2709(records: Iterable[Record]) -> Iterator[bytes]:
    for record in records:
        marc = to_marc(record)
        data = marc.as_marc()
        longest = max(len(field.as_marc("utf-8")) for field in marc.fields)
        if len(data) > _MAX_RECORD or longest > _MAX_FIELD:
            raise FormatError(
                f"the record of {record.id} is over MARC's {_MAX_RECORD:,} bytes, or "
                f"{_MAX_FIELD:,} in one field; marcxml has no such limits"
            )
        yield data


def write_xml(records: Iterable[Record]) -> Iterator[bytes]:
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n'
    yield b'<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
    for record in records:
        node = pymarc.record_to_xml_node(to_marc(record))  # type: ignore[no-untyped-call]
        yield tostring(node, "unicode").encode() + b"\n"
    yield b"</collection>\n"


def _field(tag: str, indicators: str, *subfields: tuple[str, str | None]) -> Field:
    held = [Subfield(code, _NOT_IN_XML.sub(" ", text)) for code, text in subfields if text]
    return Field(tag, Indicators(*indicators), held)


def _fixed_data(record: Record) -> str:
    """Field 008 for books. Nature of contents `j` is a patent document."""
    day = f"{record.published:%Y%m%d}" if record.published else ""
    dates = f"{day[2:]}e{day}" if day else "000101nuuuuuuuu"
    place = COUNTRIES.get(record.id.office, "xx")
    language = MARC_CODES.get(record.language or "", UNKNOWN_LANGUAGE)
    return f"{dates}{place:3}||||  j   |000 0 {language} d"


class _Control(NamedTuple):
    office: str | None
    number: str | None
    in_form: str | None  # for $a
    kind: str
    day: date | None
    status: str = "filed"


def _numbers(record: Record) -> Iterator[Field]:
    document, office, published = record.id, record.id.office, record.published
    application = Priority(office, record.application_number, record.application_date)
    year = control_numbers.year_of_application(office, application.number, application.date)
    if year is None and published:
        year = published.year
    own = control_numbers.of_publication(document, year)
    controls = [_Control(office, document.number, own, document.kind, published, "published")]
    filings = [(APPLICATION, application)] if application.number or application.date else []
    for kind, each in (*filings, *((PRIORITY, each) for each in record.priorities)):
        in_form = control_numbers.of_application(each.office, each.number, each.date)
        controls.append(_Control(each.office, each.number, in_form, kind, each.date))
    # The links of abstracts come first.
    for link, control in enumerate(controls, len(record.abstracts) + 1):
        yield from _control(control, f"{link}\\u")


def _control(control: _Control, link: str) -> Iterator[Field]:
    """Field 013, and a note if that does not give the number back.

    An office with no MARC code keeps its ST.3 code, in capitals.
    """
    office, number, in_form, kind, day, status = control
    country = COUNTRIES.get(office or "")
    is_changed = number != (in_form[len("AA-") :] if in_form and day else in_form)
    yield _field(
        "013",
        "  ",
        ("a", in_form),
        ("b", country),
        ("c", kind),
        ("d", f"{day:%Y%m%d}" if day else None),
        ("e", status if day else None),
        ("f", None if country else ORGANISATIONS.get(office or "", office)),
        ("8", link if is_changed else None),
    )
    if is_changed:
        yield _field("500", "  ", ("8", link), ("a", f"{AS_PRINTED}{number}"))


def _language(code: str) -> tuple[str, str | None]:
    known = code != UNKNOWN_LANGUAGE
    return "7", LANGUAGE_OF_TEXT + MARC_CODES.get(code, code) if known else None


def _texts(record: Record) -> Iterator[Field]:
    titles = sorted(record.titles.items(), key=lambda each: (each[1] != record.title, each[0]))
    added_entry = "10" if record.inventors else "00"
    if not titles:  # brackets mark a title that the cataloguer supplied
        yield _field("245", added_entry, ("a", f"[{record.id}]"))
    for number, (language, title) in enumerate(titles):
        tag, indicators = ("246", "31") if number else ("245", added_entry)
        yield _field(tag, indicators, ("a", title), _language(language))
    for number, (language, text) in enumerate(sorted(record.abstracts.items()), 1):
        pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)]
        pieces = pieces if len(text.encode(errors="replace")) > 4 * _PIECE else [text]
        for sequence, piece in enumerate(pieces, 1):
            link = f"{number}.{sequence}\\x" if len(pieces) > 1 else None
            yield _field("520", "3 ", ("8", link), ("a", piece), _language(language))


def _names(record: Record) -> Iterator[Field]:
    for number, name in enumerate(record.inventors):
        yield _field("700" if number else "100", "1 ", ("a", name), ("e", "inventor"), ("4", "inv"))
    are_persons = True  # so far: fields go by tag, and the applicants must keep their order
    for name in record.applicants:
        are_persons &= name in record.inventors
        tag, indicators = ("700", "1 ") if are_persons else ("710", "2 ")
        yield _field(tag, indicators, ("a", name), ("e", "patent applicant"), ("4", "pta"))
    for name in record.agents:
        yield _field("720", "  ", ("a", name), ("e", "patent agent"))


def _others(record: Record) -> Iterator[Field]:
    if record.language and record.language not in MARC_CODES:
        source = "iso639-1" if len(record.language) == 2 else "iso639-3"
        yield _field("041", " 7", ("a", record.language), ("2", source))
    for symbol in record.ipc:
        yield _field("084", "  ", ("a", symbol), ("2", "ipc"))
    for symbol in record.national_classes:
        yield _field("084", "  ", ("a", symbol), ("2", "z"))
    for symbol in record.cpc:
        yield _field("084", "  ", ("a", symbol), ("2", "cpc"))
    if record.published:
        yield _field("264", " 1", ("c", str(record.published.year)))
    if record.pages:
        yield _field("300", "  ", ("a", f"{record.pages} page{'s' * (record.pages > 1)}"))
    if record.designated_states:
        yield _field("500", "  ", ("a", STATES + " ".join(record.designated_states)))
    contents = [
        subfield
        for part, pages in record.parts.items()
        for subfield in (("t", part.replace("_", " ").capitalize()), ("g", as_ranges(pages)))
    ]
    if contents:
        yield _field("505", "00", *contents)
    if record.withdrawn:  # which SRU finds by its number
        yield _field("588", "  ", ("a", f"The document was {record.withdrawn}"))
    if record.from_pages:
        yield _field("588", "  ", ("a", FROM_PAGES + ", ".join(record.from_pages)))
    if record.disc:
        yield _field("773", "0 ", ("t", record.disc))
    yield _field("884", "  ", ("a", PROCESS))
