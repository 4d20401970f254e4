"""The structure of ISO 2709, which ST.30 and MARC 21 share."""

import re
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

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
_LABEL_FORM = re.compile(rb"[0-9]{5}[ -~]{5}[0-9]{7}[ -~]{3}[1-9]{2}[0-9 ][ -~]")
_FILLER = b"\r\n\0\x1a \xef\xbb\xbf"  # line ends, padding and a byte order mark


class Parsed(NamedTuple):
    offset: int
    label: dict[str, Any]
    fields: list[tuple[str, bytes]]  # tag, and data without its separator
    data: bytes


def begins(head: bytes) -> bool:
    return bool(_LABEL_FORM.match(head.lstrip(_FILLER)))


def split(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Each record and its offset. Going by separators, one bad length costs only its record."""
    offset, rest = 0, b""
    while chunk := file.read(1 << 18):
        *whole, rest = (rest + chunk).split(IS3)
        pieces = [piece + IS3 for piece in whole]
        if len(rest) > 2 * MAX_RECORD:
            pieces, rest = [*pieces, rest], b""
        for piece in pieces:
            offset += len(piece)
            if data := piece.lstrip(_FILLER):
                yield offset - len(data), data
    if data := rest.lstrip(_FILLER):
        yield offset + len(rest) - len(data), data


def parse(offset: int, data: bytes) -> Parsed:
    if not _LABEL_FORM.match(data):
        raise FormatError("no ISO 2709 record label begins here")
    label = LABEL.unpack(data)
    if not data.endswith(IS3):
        raise FormatError("the record is cut off, or lacks its record separator")
    if len(data) != label["record_length"]:
        data = re.sub(rb"\r?\n", b"", data)  # CDS/ISIS breaks lines at 80 columns
    if len(data) != label["record_length"]:
        raise FormatError(
            f"the record has {len(data):,} bytes, but its label says {label['record_length']:,}"
        )
    return Parsed(offset, label, list(_fields(data, label)), data)


def _fields(data: bytes, label: dict[str, Any]) -> Iterator[tuple[str, bytes]]:
    base = label["base_address"]
    lengths, starts, extra = (
        int(digit) for digit in f"{label['directory_map']:3}"[:3].replace(" ", "0")
    )
    size = 3 + lengths + starts + extra
    if base <= LABEL.size or data[base - 1 : base] != IS2 or (base - 1 - LABEL.size) % size:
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
        if taken > len(data) or (length and (len(part) < length or not part.endswith(IS2))):
            raise FormatError(f"field {tag!r} does not end where the directory says")
        if length:
            yield tag, field[:-1]
            field = b""
    if field:
        raise FormatError("the directory lacks the last part of a long field")
