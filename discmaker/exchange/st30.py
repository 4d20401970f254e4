"""WIPO ST.30: records and full text in the structure of ISO 2709."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

from discmaker.exchange import charsets, dates, text, values
from discmaker.exchange.iso2709 import IS1, IS2, IS3, LABEL, MAX_RECORD, Parsed
from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.source_records import DOUBTFUL, Defaults, Reading
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import PARTS
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record, compact_date
from discmaker.model.text import OfficeText

MAX_CONTINUATIONS = 9

# In the label's positions for the sender (§12). `a` is also MARC's mark of UTF-8.
_MARKS = {"utf-8": "dm a", "iso-646": "dm i", "pc-8": "dm p", "euc-jp": "dm j"}
# Dates of publication, in order of preference. An application's record may tell of its grant too.
_OF_GRANT = ("450", "440", "430", "470", "420", "410", "460")
_OF_APPLICATION = ("430", "410", "440", "420", "460", "450", "470")
_CPC = "523"  # the standard is older than the CPC; this is its tag for further internal classes
_FROM_PAGES = "900"  # ours: the annex's tags end at 893
_PARTS, _CUT = "PRT", "CUT"  # ours: the part that each value of 591 is; the text is not whole
_LONGEST_PART = 9_999  # of a field, with four digits for its length
_LONGEST_VALUE = 40_000
# Text goes in short pieces, to fill the records. They end with a line or a word where they can.
_PIECE = re.compile(r"(?s).{1,3000}(?:\Z|\n)|.{1,3000} |.{1,3000}")
_VALUE, _CONTINUED = b"a", b"c"  # the standard leaves subfield codes open

Fields = dict[str, bytes]


def write(record: Record, character_set: str) -> bytes:
    """One record, or a set of continuation records if it is too long for one (§16)."""
    return b"".join(_packed(_sets(record, character_set), character_set))


def write_all(records: Iterable[Record], outgoing: Outgoing) -> Iterator[bytes]:
    """Each record of each set. Text that a set has no room for is cut, and marked so."""
    for record in records:
        subfields = list(_text_subfields(record, outgoing.text_in(record, PARTS)))
        sets = _sets(record, "utf-8", subfields)
        if len(sets) > MAX_CONTINUATIONS:
            outgoing.leave_out(f"the end of a text that fills {MAX_CONTINUATIONS} records", record)
            sets = _sets(record, "utf-8", [(_CUT, IS1 + _VALUE + b"text"), *subfields])
        yield from _packed(sets[:MAX_CONTINUATIONS], "utf-8")


def _sets(
    record: Record, character_set: str, more: Iterable[tuple[str, bytes]] = ()
) -> list[Fields]:
    identifier = str(record.id).encode("ascii")
    sets: list[Fields] = [{"001": identifier}]

    def add(subfields: Iterable[tuple[str, bytes]]) -> None:
        for tag, subfield in subfields:
            grown = sets[-1] | {tag: sets[-1].get(tag, b"  ") + subfield}
            if _length(grown) <= MAX_RECORD:
                sets[-1] = grown
            else:
                sets.append({"001": identifier, tag: b"  " + subfield})

    add(_subfields(record, character_set))
    if len(sets) > MAX_CONTINUATIONS:
        raise FormatError(
            f"the record of {record.id} is too long for {MAX_CONTINUATIONS} ST.30 records"
        )
    add(more)
    return sets


def _packed(sets: list[Fields], character_set: str) -> Iterator[bytes]:
    mark = _MARKS[character_set]
    return (_pack(fields, mark, number, len(sets)) for number, fields in enumerate(sets, 1))


def _text_subfields(record: Record, held: OfficeText) -> Iterator[tuple[str, bytes]]:
    """The claims come first, so that a cut spares them."""
    others = [part for part in held if part != "claims"]
    language = [record.language] if record.language else []
    fields = {
        _PARTS: others if others != ["description"] else [],
        "572": language if "claims" in held else [],
        "573": [held["claims"]] if "claims" in held else [],
        "590": language if others else [],
        "591": [held[part] for part in others],
    }
    for tag, bodies in fields.items():
        for number, piece in chain.from_iterable(enumerate(_PIECE.findall(b)) for b in bodies):
            yield tag, IS1 + (_CONTINUED if number else _VALUE) + charsets.encode(piece, "utf-8")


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


class Subfield(NamedTuple):
    identifier: bytes
    value: str


Subfields = dict[str, list[Subfield]]  # by tag


def read(records: Sequence[Parsed], defaults: Defaults) -> Reading:
    """One record, or a whole set of continuation records."""
    label = records[0].label
    reader = values.Values(records[0].place)
    own = next((name for name, mark in _MARKS.items() if mark == label["sender"]), None)
    record, full_text = None, {}
    try:
        fields, assumed = _decoded(records, own)
        if assumed:
            reader.findings.append(DOUBTFUL(f"{reader.place}: its text was read as {assumed}"))
        record = _record(fields, reader, defaults, bool(own))
        if defaults.wants_text:
            full_text = _full_text(fields, record.language, reader, bool(own))
    except FormatError as error:
        reader.refuse(error)
    if record and label["status"] in ("d", "D"):
        yield DOUBTFUL(
            f"{reader.place}: it is marked deleted, and was left out", document=record.id
        )
    else:
        yield from reader.result(
            record if own or not record else values.tidy(record), text=full_text
        )


def _decoded(records: Sequence[Parsed], own: str | None) -> tuple[Subfields, str | None]:
    """And any encoding that was assumed."""
    held: dict[str, list[tuple[bytes, bytearray]]] = defaultdict(list)
    for parsed in records:
        indicator, identifier = parsed.label["indicator_length"], parsed.label["identifier_length"]
        continued, length = set(held), max(identifier - 1, 0)
        for tag, data in (field for field in parsed.fields if not field[0].startswith("00")):
            first, *subfields = data[indicator:].split(IS1)
            if tag in continued and identifier and held[tag]:
                held[tag][-1][1].extend(first)
            elif first.strip():
                held[tag].append((b"", bytearray(first)))
            for subfield in subfields:
                if own and subfield.startswith(_CONTINUED) and held[tag]:
                    held[tag][-1][1].extend(subfield[1:])
                else:
                    held[tag].append((subfield[:length], bytearray(subfield[length:])))
    data = IS1.join(value for each in held.values() for _, value in each)
    try:
        if own:
            whole, assumed = data.decode(charsets.CHARACTER_SETS[own]), None
        elif records[0].was_ebcdic:
            whole, assumed = data.decode("latin-1").replace("\x85", "\n"), None
        else:
            whole, assumed = text.decode(data)
    except UnicodeDecodeError:
        raise FormatError(f"its text is not {own}, as its label says") from None
    pieces = whole.split(IS1.decode())
    if len(pieces) != data.count(IS1) + 1:
        raise FormatError("its encoding cannot be told")
    texts = (charsets.expand_entities(piece) for piece in pieces)
    fields = {tag: [Subfield(code, next(texts)) for code, _ in each] for tag, each in held.items()}
    return fields, assumed


def _linked(fields: Subfields, *tags: str) -> list[tuple[list[str], ...]]:
    """Annex §8: the n-th subfields of one identifier belong together, each with those after it."""
    held = {tag: fields[tag] for tag in tags if fields.get(tag)}
    # Some senders count with their identifiers instead, alike in several fields.
    orders = [[each.identifier for each in subfields] for subfields in held.values()]
    is_counted = any(len(set(each)) > 1 and orders.count(each) > 1 for each in orders)
    groups: dict[str, list[list[str]]] = defaultdict(list)
    for tag, subfields in held.items():
        for identifier, value in subfields:
            if is_counted or identifier == subfields[0].identifier:
                groups[tag].append([])
            groups[tag][-1].append(value)
    counts = {tag: len(each) for tag, each in groups.items()}
    if len(set(counts.values())) > 1:
        told = ", ".join(f"{count} in {tag}" for tag, count in counts.items())
        raise FormatError(f"linked fields have different numbers of subfields: {told}")
    blank = [[""]] * max(counts.values(), default=0)
    return list(zip(*(groups.get(tag, blank) for tag in tags), strict=True))


def _by_language(
    fields: Subfields, tags: tuple[str, str], mark: str, language: str | None, reader: values.Values
) -> dict[str, str]:
    """`tags` are those of the language and of the text, and `mark` joins a text's pieces."""
    codes, pieces = (fields.get(tag, []) for tag in tags)
    if len(codes) == 1 or not pieces:  # one text, in paragraphs
        pairs = [(code.value, [each.value for each in pieces]) for code in codes if pieces]
    else:
        pairs = [(code[0], words) for code, words in _linked(fields, *tags)]
    found: dict[str, list[str]] = defaultdict(list)
    for code, words in pairs:
        found[reader.language(code) or language or UNKNOWN_LANGUAGE] += words
    return {code: mark.join(words) for code, words in found.items()}


def _full_text(
    fields: Subfields, language: str | None, reader: values.Values, own: bool
) -> dict[str, str]:
    """A part has all its languages, one after another, as in the offices' XML."""
    found = {
        part: "\n".join(_by_language(fields, tags, "\n", language, reader).values())
        for part, tags in (("description", ("590", "591")), ("claims", ("572", "573")))
    }
    if own and _PARTS in fields:
        named = zip(fields[_PARTS], fields.get("591", ()), strict=False)
        found |= {"description": ""} | {part.value: body.value for part, body in named}
    if own and _CUT in fields:
        reader.findings.append(DOUBTFUL(f"{reader.place}: its text is cut short, to fit ST.30"))
    cleaned = {part: text.paragraphs(found.get(part, "").splitlines()) for part in PARTS}
    return {part: body for part, body in cleaned.items() if body}


def _in_full(day: str | None) -> str | None:
    """ISO 8601 had dates without their century: YYMMDD."""
    match = re.fullmatch("([0-9]{2})-?(0[0-9]|1[0-2])-?([0-9]{2})", (day or "").strip())
    if not match or dates.is_none(match[0]):
        return day
    return f"{dates.full_year(match[1])}{match[2]}{match[3]}"


def _record(fields: Subfields, reader: values.Values, defaults: Defaults, own: bool) -> Record:
    def every(*tags: str) -> tuple[str, ...]:
        held = (each.value.strip() for tag in tags for each in fields.get(tag, ()))
        return tuple(filter(None, held))

    def first(*tags: str) -> str | None:
        return next(iter(every(*tags)), None)

    def day(*tags: str) -> date | None:
        return reader.day(_in_full(first(*tags)))

    # A WO number may need its year. What is wrong with the date is reported once, below.
    dated = values.Values("").day(_in_full(first(*_OF_APPLICATION)))
    document = values.document_id(first("110") or "", defaults, dated, first("190"), first("131"))
    published = day(*(_OF_GRANT if _is_grant(document) else _OF_APPLICATION))
    language = reader.language(first("260"))
    # Each state may have the letter of its kind of application beside it.
    states = (re.sub(r"\b[A-Z][0-9]?\b", "", each) for each in every("810", "820", "840"))
    # The annex puts the edition beside IPC symbols, and the country beside national ones.
    symbols = every("511", "510", "512", "513", "514", "515")
    national = every("520") if own else every("522", "520", "523", "524", "525")
    pages = first("592") or ""
    # A number goes with its own date: the national ones, or else the international ones.
    filed = ("220",) if first("210") else ("861",) if first("860") else ("220", "861")
    return Record(
        document,
        published=published,
        language=language,
        application_number=first("210", "860"),
        application_date=day(*filed),
        priorities=tuple(
            Priority(reader.office(office[0]), number[0], reader.day(_in_full(claimed[0])))
            for number, claimed, office in _linked(fields, "310", "320", "330")
        ),
        titles=_by_language(fields, ("540", "541"), " ", language, reader),
        abstracts=_by_language(fields, ("570", "571"), "\n", language, reader),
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
