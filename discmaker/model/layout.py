"""Fixed-width layouts, declared once as a table of named fields for reader and writer."""

import struct
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple

from discmaker.model.errors import FormatError


class Form(Enum):
    TEXT = auto()  # aligned left, padded with blanks
    RIGHT = auto()  # aligned right, padded with blanks
    DIGITS = auto()  # decimal, with leading zeros
    BIG = auto()  # binary, most significant byte first
    LITTLE = auto()  # binary, least significant byte first
    RAW = auto()  # bytes as they are


_NUMBERS = (Form.DIGITS, Form.BIG, Form.LITTLE)
_PRINTED = (Form.TEXT, Form.RIGHT, Form.DIGITS)
_INTEGERS = {1: "B", 2: "H", 4: "I"}
_BLANKS = repeat(" ")


class Field(NamedTuple):
    name: str
    offset: int  # from 0
    length: int
    form: Form = Form.TEXT

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.length)

    @property
    def limit(self) -> int:
        """The first number that is too large."""
        return int((10 if self.form is Form.DIGITS else 256) ** self.length)

    def holds(self, value: Any) -> bool:
        if self.form in _NUMBERS:
            return bool(0 <= value < self.limit)
        return len(value) <= self.length

    def pack(self, value: Any) -> bytes:
        if not self.holds(value):
            raise FormatError(f"{self.name} {value!r} does not fit {self.length} bytes")
        match self.form:
            case Form.TEXT:
                return str(value).encode("ascii").ljust(self.length)
            case Form.RIGHT:
                return str(value).encode("ascii").rjust(self.length)
            case Form.DIGITS:
                return b"%0*d" % (self.length, value)
            case Form.BIG:
                return int(value).to_bytes(self.length, "big")
            case Form.LITTLE:
                return int(value).to_bytes(self.length, "little")
            case Form.RAW:
                return bytes(value).ljust(self.length, b"\0")


class Layout:
    """A record of `size` bytes. Bytes in no field, and fields not given, hold `fill`.

    A disc or a series has millions of records, so all of a record's fields are done at once.
    """

    def __init__(self, size: int, *fields: Field, fill: bytes = b" ") -> None:
        self.size = size
        self.fields = {field.name: field for field in fields}
        self._blank = fill * size
        self._templates: dict[tuple[str, ...], _Template] = {}
        self._unread: dict[str, Any] = dict.fromkeys(self.fields)
        self._printed = [_Printed(some) for form in _PRINTED if (some := _in_form(fields, form))]
        binary = (">", _in_form(fields, Form.BIG, Form.RAW)), ("<", _in_form(fields, Form.LITTLE))
        self._binary = [
            ([each.name for each in some], _struct(order, some)) for order, some in binary if some
        ]

    def __getitem__(self, name: str) -> Field:
        return self.fields[name]

    def pack(self, values: Mapping[str, Any], over: bytes | None = None) -> bytes:
        """Write a new record, or change fields of the record `over`."""
        if over is None:
            if (names := tuple(values)) not in self._templates:
                self._templates[names] = _Template([self.fields[n] for n in names], self._blank)
            if packed := self._templates[names].fill(values):
                return packed
        record = bytearray(self._blank if over is None else over)
        for name, value in values.items():
            field = self.fields[name]
            record[field.span] = field.pack(value)
        return bytes(record)

    def unpack(self, record: bytes, encoding: str = "latin-1") -> dict[str, Any]:
        """`encoding` has one byte a character. A DIGITS field that is no number gives None."""
        if len(record) < self.size:
            raise FormatError(f"{len(record)} bytes where {self.size} are needed")
        values = self._unread.copy()
        text = record[: self.size].decode(encoding)
        for printed in self._printed:
            values.update(zip(printed.names, printed.read(text)))  # noqa: B905
        for names, binary in self._binary:
            values.update(zip(names, binary.unpack_from(record)))  # noqa: B905
        return values


def _in_form(fields: Iterable[Field], *forms: Form) -> list[Field]:
    return sorted((each for each in fields if each.form in forms), key=lambda each: each.offset)


def _struct(order: str, fields: list[Field]) -> struct.Struct:
    end = 0
    for field in fields:
        code = f"{field.length}s" if field.form is Form.RAW else _INTEGERS[field.length]
        order += f"{field.offset - end}x{code}"
        end = field.span.stop
    return struct.Struct(order)


class _Printed:
    """The fields of a layout that are characters in one form."""

    def __init__(self, fields: list[Field]) -> None:
        self.names, self._form = [each.name for each in fields], fields[0].form
        # The first comes again at the end, as `itemgetter` makes no tuple of one item.
        self._cut = itemgetter(*(each.span for each in (*fields, fields[0])))

    def read(self, text: str) -> Iterable[str | int | None]:
        cells = self._cut(text)
        if self._form is Form.TEXT:
            return map(str.rstrip, cells, _BLANKS)
        if self._form is Form.RIGHT:
            return map(str.strip, cells, _BLANKS)
        if "".join(cells).isdecimal():
            return map(int, cells)
        return [int(cell) if cell.isdecimal() else None for cell in map(str.strip, cells, _BLANKS)]


class _Template:
    """Some fields of a layout as one format string."""

    def __init__(self, fields: list[Field], blank: bytes) -> None:
        forms = {Form.TEXT: "%-{}s", Form.RIGHT: "%{}s", Form.DIGITS: "%0{}d"}
        printed = _in_form(fields, *_PRINTED)
        self._binary = [(each, each.span) for each in fields if each.form not in _PRINTED]
        self._names = [each.name for each in printed]
        self._numbers = [each.name for each in printed if each.form is Form.DIGITS]
        self._size, self._format, end = len(blank), "", 0
        for field in printed:
            self._format += blank[end : field.offset].decode() + forms[field.form].format(
                field.length
            )
            end = field.offset + field.length
        self._format += blank[end:].decode()

    def fill(self, values: Mapping[str, Any]) -> bytes | None:
        """None if a value does not fit."""
        text = self._format % tuple(map(values.__getitem__, self._names))
        if len(text) != self._size or ("-" in text and any(values[n] < 0 for n in self._numbers)):
            return None
        if not self._binary:
            return text.encode("ascii")
        record = bytearray(text, "ascii")
        for field, span in self._binary:
            record[span] = field.pack(values[field.name])
        return bytes(record)
