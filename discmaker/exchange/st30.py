"""WIPO ST.30: bibliographic records in the structure of ISO 2709."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from discmaker.exchange import charsets, text, values
from discmaker.exchange.iso2709 import IS1, IS2, IS3, LABEL, MAX_RECORD, Parsed
from discmaker.exchange.source_records import DOUBTFUL, Defaults, Reading
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record, compact_date

MAX_CONTINUATIONS = 9

# In the label's positions for the sender (§12). `a` is also MARC's mark of UTF-8.
_MARKS = {"utf-8": "dm a", "iso-646": "dm i", "pc-8": "dm p", "euc-jp": "dm j"}
# Dates of publication, in order of preference. An application's record may tell of its grant too.
_OF_GRANT = ("450", "440", "430", "470", "420", "410", "460")
_OF_APPLICATION = ("430", "410", "440", "420", "460", "450", "470")
_CPC = "523"  # the standard is older than the CPC; this is its tag for further internal classes
_FROM_PAGES = "900"  # ours: the annex's tags end at 893
_LONGEST_PART = 9_999  # of a field, with four digits for its length
_LONGEST_VALUE = 40_000
_VALUE, _CONTINUED = b"a", b"c"  # the standard leaves subfield codes open

Fields = dict[str, bytes]


def write(record: Record, character_set: str) -> bytes:
    """One record, or a set of continuation records if it is too long for one (§16)."""
    identifier = str(record.id).encode("ascii")
    sets: list[Fields] = [{"001": identifier}]
    for tag, subfield in _subfields(record, character_set):
        grown = sets[-1] | {tag: sets[-1].get(tag, b"  ") + subfield}
        if _length(grown) <= MAX_RECORD:
            sets[-1] = grown
        else:
            sets.append({"001": identifier, tag: b"  " + subfield})
    if len(sets) > MAX_CONTINUATIONS:
        raise FormatError(
            f"the record of {record.id} is too long for {MAX_CONTINUATIONS} ST.30 records"
        )
    mark = _MARKS[character_set]
    return b"".join(_pack(fields, mark, number, len(sets)) for number, fields in enumerate(sets, 1))


def write_all(records: Sequence[Record]) -> Iterator[bytes]:
    return (write(record, "utf-8") for record in records)


def _is_grant(document: DocumentId) -> bool:
    """Kind A is for applications, but old US grants have it too."""
    return document.kind[:1] != "A" or (document.office, document.kind) == ("US", "A")


def _values(record: Record) -> dict[str, list[str]]:
    """The annex's tags. Linked fields have the same number of values, paired by position."""
    document, priorities = record.id, record.priorities
    titles, abstracts = sorted(record.titles.items()), sorted(record.abstracts.items())
    return {
        "110": [document.number],
        "131": [document.kind],
        "190": [document.office],
        "210": [record.application_number or ""],
        "220": [compact_date(record.application_date)],
        "260": [record.language or ""],
        "310": [priority.number or "" for priority in priorities],
        "320": [compact_date(priority.date) for priority in priorities],
        "330": [priority.office or "" for priority in priorities],
        "450" if _is_grant(document) else "430": [compact_date(record.published)],
        "510": list(record.ipc),
        "520": list(record.national_classes),
        _CPC: list(record.cpc),
        "540": [language for language, _ in titles],
        "541": [text for _, text in titles],
        "570": [language for language, _ in abstracts],
        "571": [text for _, text in abstracts],
        "592": [str(record.pages or "")],
        "710": list(record.applicants),
        "720": list(record.inventors),
        "740": list(record.agents),
        "810" if document.office == "WO" else "840": list(record.designated_states),
        _FROM_PAGES: list(record.from_pages),
    }


def _subfields(record: Record, character_set: str) -> Iterator[tuple[str, bytes]]:
    for tag, held in _values(record).items():
        for value in held if any(held) else ():
            data = charsets.encode(value, character_set)
            for start in range(0, len(data) or 1, _LONGEST_VALUE):
                yield (
                    tag,
                    IS1 + (_CONTINUED if start else _VALUE) + data[start : start + _LONGEST_VALUE],
                )


def _length(fields: Fields) -> int:
    entries = sum(len(data) // _LONGEST_PART + 1 for data in fields.values())
    return LABEL.size + 12 * entries + 1 + sum(len(data) + 1 for data in fields.values()) + 1


def _pack(fields: Fields, mark: str, number: int, total: int) -> bytes:
    directory, body = b"", b""
    for tag, data in fields.items():
        # §23: a long field has an entry for each part, with length 0 in all but the last.
        for start in range(0, len(data) + 1, _LONGEST_PART):
            left = len(data) + 1 - start
            directory += b"%s%04d%05d" % (
                tag.encode(),
                left if left <= _LONGEST_PART else 0,
                len(body) + start,
            )
        body += data + IS2
    label = {
        "record_length": _length(fields),
        "status": "n",
        "sender": mark,
        "indicator_length": 2,
        "identifier_length": 2,
        "base_address": LABEL.size + len(directory) + 1,
        "directory_map": "4500",
    }
    if total > 1:
        label |= {"continuation": number, "continuations": total}
    return LABEL.pack(label) + directory + IS2 + body + IS3


def holds(parsed: Parsed) -> bool:
    """MARC has a tag 110 too, for a corporate author, and then a title in 245."""
    tags = {tag for tag, _ in parsed.fields}
    return "245" not in tags and ("110" in tags or tags >= {"131", "190"})


def read(records: Sequence[Parsed], defaults: Defaults) -> Reading:
    """One record, or a whole set of continuation records."""
    label = records[0].label
    reader = values.Values(f"byte {records[0].offset:,}")
    own = next((name for name, mark in _MARKS.items() if mark == label["sender"]), None)
    record = None
    try:
        fields, assumed = _decoded(records, own)
        if assumed:
            reader.findings.append(DOUBTFUL(f"{reader.place}: its text was read as {assumed}"))
        record = _record(fields, reader, defaults, bool(own))
    except FormatError as error:
        reader.refuse(error)
    if record and label["status"] in ("d", "D"):
        yield DOUBTFUL(
            f"{reader.place}: it is marked deleted, and was left out", document=record.id
        )
    else:
        yield from reader.result(record if own or not record else values.tidy(record))


def _decoded(records: Sequence[Parsed], own: str | None) -> tuple[dict[str, list[str]], str | None]:
    """Each tag's values, in the order of its subfields, and any encoding that was assumed."""
    held: dict[str, list[bytes]] = defaultdict(list)
    for parsed in records:
        indicator, identifier = parsed.label["indicator_length"], parsed.label["identifier_length"]
        continued = set(held)
        for tag, data in (field for field in parsed.fields if not field[0].startswith("00")):
            first, *subfields = data[indicator:].split(IS1)
            if tag in continued and identifier and held[tag]:
                held[tag][-1] += first
            elif first.strip():
                held[tag].append(first)
            for subfield in subfields:
                if own and subfield.startswith(_CONTINUED) and held[tag]:
                    held[tag][-1] += subfield[1:]
                else:
                    held[tag].append(subfield[max(identifier - 1, 0) :])
    data = IS1.join(value for each in held.values() for value in each)
    try:
        whole, assumed = (
            (data.decode(charsets.CHARACTER_SETS[own]), None) if own else text.decode(data)
        )
    except UnicodeDecodeError:
        raise FormatError(f"its text is not {own}, as its label says") from None
    pieces = whole.split(IS1.decode())
    if len(pieces) != data.count(IS1) + 1:
        raise FormatError("its encoding cannot be told")
    texts = (charsets.expand_entities(piece) for piece in pieces)
    return {tag: [next(texts) for _ in each] for tag, each in held.items()}, assumed


def _record(
    fields: dict[str, list[str]], reader: values.Values, defaults: Defaults, own: bool
) -> Record:
    def every(*tags: str) -> tuple[str, ...]:
        return tuple(
            value.strip() for tag in tags for value in fields.get(tag, ()) if value.strip()
        )

    def first(*tags: str) -> str | None:
        return next(iter(every(*tags)), None)

    def linked(*tags: str) -> list[tuple[str, ...]]:
        """Annex §8: the n-th subfields belong together."""
        counts = {tag: len(fields[tag]) for tag in tags if fields.get(tag)}
        if len(set(counts.values())) > 1:
            told = ", ".join(f"{count} in {tag}" for tag, count in counts.items())
            raise FormatError(f"linked fields have different numbers of subfields: {told}")
        blank = [""] * max(counts.values(), default=0)
        return list(zip(*(fields.get(tag) or blank for tag in tags), strict=True))

    def texts(language_tag: str, tag: str, mark: str) -> dict[str, str]:
        if len(fields.get(language_tag, ())) == 1 and tag in fields:  # one text, in paragraphs
            fields[tag] = [mark.join(fields[tag])]
        found: dict[str, list[str]] = defaultdict(list)
        for code, words in linked(language_tag, tag):
            found[reader.language(code) or language or UNKNOWN_LANGUAGE].append(words)
        return {code: mark.join(pieces) for code, pieces in found.items()}

    # A WO number may need its year. What is wrong with the date is reported once, below.
    day = values.Values("").day(first(*_OF_APPLICATION))
    document = values.document_id(first("110") or "", defaults, day, first("190"), first("131"))
    published = reader.day(first(*(_OF_GRANT if _is_grant(document) else _OF_APPLICATION)))
    language = reader.language(first("260"))
    # Each state may have the letter of its kind of application beside it.
    states = (re.sub(r"\b[A-Z][0-9]?\b", "", each) for each in every("810", "820", "840"))
    # The annex puts the edition beside IPC symbols, and the country beside national ones.
    symbols = every("511", "510", "512", "513", "514", "515")
    national = every("520") if own else every("522", "520", "523", "524", "525")
    pages = first("592") or ""
    return Record(
        document,
        published=published,
        language=language,
        application_number=first("210", "860"),
        application_date=reader.day(first("220", "861")),
        priorities=tuple(
            Priority(reader.office(office), number, reader.day(day))
            for number, day, office in linked("310", "320", "330")
        ),
        titles=texts("540", "541", " "),
        abstracts=texts("570", "571", "\n"),
        ipc=reader.ipc(each for each in symbols if not re.fullmatch("[0-9.]+", each)),
        national_classes=tuple(c for c in national if own or not re.fullmatch("[A-Z]{2}", c)),
        cpc=reader.cpc(every(_CPC) if own else ()),
        designated_states=reader.offices(states),
        applicants=every("710", "711", "712", "750", "760") or every("730"),
        inventors=every("720", "750", "760"),
        agents=every("740"),
        pages=int(pages) if re.fullmatch("[0-9]{1,4}", pages) else None,
        from_pages=reader.from_pages(every(_FROM_PAGES) if own else ()),
    )
