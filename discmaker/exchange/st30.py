"""WIPO ST.30: bibliographic records in the structure of ISO 2709."""

from collections.abc import Iterator
from datetime import date

from discmaker.exchange import charsets
from discmaker.model.errors import FormatError
from discmaker.model.layout import Field, Form, Layout
from discmaker.model.records import Record

IS1, IS2, IS3 = b"\x1f", b"\x1e", b"\x1d"  # begins a subfield, ends a field, ends a record
MAX_RECORD = 99_999
MAX_CONTINUATIONS = 9

# §9-18
LABEL = Layout(
    24,
    Field("record_length", 0, 5, Form.DIGITS),
    Field("status", 5, 1),
    Field("indicator_length", 10, 1, Form.DIGITS),
    Field("identifier_length", 11, 1, Form.DIGITS),
    Field("base_address", 12, 5, Form.DIGITS),
    Field("continuation", 17, 1, Form.DIGITS),
    Field("continuations", 18, 1, Form.DIGITS),
    Field("directory_map", 20, 4),
)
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
    return b"".join(_pack(fields, number, len(sets)) for number, fields in enumerate(sets, 1))


def _values(record: Record) -> dict[str, list[str]]:
    """The annex's tags. Linked fields have the same number of values, paired by position."""
    document, priorities = record.id, record.priorities
    # Tag 430 is for unexamined documents and 450 for grants, as old US documents of kind A are.
    granted = document.kind[0] != "A" or (document.office, document.kind) == ("US", "A")
    titles, abstracts = sorted(record.titles.items()), sorted(record.abstracts.items())
    return {
        "110": [document.number],
        "131": [document.kind],
        "190": [document.office],
        "210": [record.application_number or ""],
        "220": [_day(record.application_date)],
        "260": [record.language or ""],
        "310": [priority.number or "" for priority in priorities],
        "320": [_day(priority.date) for priority in priorities],
        "330": [priority.office or "" for priority in priorities],
        "450" if granted else "430": [_day(record.published)],
        "510": list(record.ipc),
        "520": list(record.national_classes),
        "540": [language for language, _ in titles],
        "541": [text for _, text in titles],
        "570": [language for language, _ in abstracts],
        "571": [text for _, text in abstracts],
        "592": [str(record.pages or "")],
        "710": list(record.applicants),
        "720": list(record.inventors),
        "740": list(record.agents),
        "810" if document.office == "WO" else "840": list(record.designated_states),
    }


def _subfields(record: Record, character_set: str) -> Iterator[tuple[str, bytes]]:
    for tag, values in _values(record).items():
        for value in values if any(values) else ():
            data = charsets.encode(value, character_set)
            for start in range(0, len(data) or 1, _LONGEST_VALUE):
                yield (
                    tag,
                    IS1 + (_CONTINUED if start else _VALUE) + data[start : start + _LONGEST_VALUE],
                )


def _day(day: date | None) -> str:
    return day.isoformat().replace("-", "") if day else ""


def _length(fields: Fields) -> int:
    entries = sum(len(data) // _LONGEST_PART + 1 for data in fields.values())
    return LABEL.size + 12 * entries + 1 + sum(len(data) + 1 for data in fields.values()) + 1


def _pack(fields: Fields, number: int, total: int) -> bytes:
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
        "indicator_length": 2,
        "identifier_length": 2,
        "base_address": LABEL.size + len(directory) + 1,
        "directory_map": "4500",
    }
    if total > 1:
        label |= {"continuation": number, "continuations": total}
    return LABEL.pack(label) + directory + IS2 + body + IS3
