"""The structure of ISO 2709, which ST.30 and MARC 21 share."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from discmaker.exchange.tape import as_ascii, is_ebcdic
from discmaker.model.errors import FormatError
from discmaker.model.layout import Field, Form, Layout

IS1, IS2, IS3 = b"\x1f", b"\x1e", b"\x1d"  # begins a subfield, ends a field, ends a record
MAX_RECORD = 99_999

# ST.30 §9-18
LABEL = Layout(
    24,
    Field("record_length", 0, 5, Form.DIGITS),
    Field("status", 5, 1),
    Field("sender", 6, 4),
    Field("indicator_length", 10, 1, Form.DIGITS),
    Field("identifier_length", 11, 1, Form.DIGITS),
    Field("base_address", 12, 5, Form.DIGITS),
    Field("continuation", 17, 1, Form.DIGITS),
    Field("continuations", 18, 1, Form.DIGITS),
    Field("directory_map", 20, 4),
)
LABEL_FORM = re.compile(rb"[0-9]{5}[ -~]{5}[0-9]{7}[ -~]{3}[1-9]{2}[0-9 ][ -~]")
# A directory is all digits, and would fit the label's form at each of them.
START = re.compile(rb"(?:(?<![0-9]{6})|(?![0-9]{6}))" + LABEL_FORM.pattern)
_ISIS_END, _ISIS_SUBFIELD = b"#", b"^"  # CDS/ISIS has these for IS2 and IS3, and for IS1
ENDS = (IS3, _ISIS_END * 2)


class Parsed(NamedTuple):
    place: str
    label: dict[str, Any]
    fields: list[tuple[str, bytes]]  # tag, and data without its separator
    data: bytes
    was_ebcdic: bool  # and is now Latin-1


def parse(place: str, given: bytes) -> Parsed:
    data = as_ascii(given)
    if not LABEL_FORM.match(data):
        raise FormatError("no ISO 2709 record label begins here")
    label = LABEL.unpack(data)
    if len(data) != label["record_length"]:
        raise FormatError(
            f"the record has {len(data):,} bytes, but its label says {label['record_length']:,}"
        )
    if bytes(16) in data:
        raise FormatError("a part of the record is overwritten with zeros")
    end = _ISIS_END if data[label["base_address"] - 1 :].startswith(_ISIS_END) else IS2
    if IS1 not in data and (end == _ISIS_END or IS2 + _ISIS_SUBFIELD in data):
        data = re.sub(rb"\^(?=[0-9A-Za-z])", IS1, data)
        label["identifier_length"] = 2  # it states 0
    return Parsed(place, label, list(_fields(data, label, end)), data, is_ebcdic(given))


def _fields(data: bytes, label: dict[str, Any], end: bytes) -> Iterator[tuple[str, bytes]]:
    base = label["base_address"]
    lengths, starts, extra = (
        int(digit) for digit in f"{label['directory_map']:3}"[:3].replace(" ", "0")
    )
    size = 3 + lengths + starts + extra
    if base <= LABEL.size or data[base - 1 : base] != end or (base - 1 - LABEL.size) % size:
        raise FormatError("its directory does not end where its label says")
    field, taken = b"", 0
    for at in range(LABEL.size, base - 1, size):
        tag, numbers = data[at : at + 3].decode("latin-1"), data[at + 3 : at + size - extra]
        if not numbers.isdigit():
            raise FormatError(f"the directory's entry for tag {tag!r} is not in digits")
        length, start = int(numbers[:lengths]), base + int(numbers[lengths:])
        # §23: length 0 stands for the longest, and the next entry goes on with the same field.
        part = data[start : start + (length or 10**lengths - 1)]
        field, taken = field + part, taken + len(part)
        if taken > len(data) or (length and (len(part) < length or not part.endswith(end))):
            raise FormatError(f"field {tag!r} does not end where the directory says")
        if length:
            yield tag, field[:-1]
            field = b""
    if field:
        raise FormatError("the directory lacks the last part of a long field")
