"""Fixed-width layouts, declared once as a table of named fields for reader and writer."""

from collections.abc import Mapping
from enum import Enum, auto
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
        self._spans = {
            form: [(field.name, field.span) for field in fields if field.form is form]
            for form in Form
        }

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
        text = record[: self.size].decode(encoding)
        texts, rights, numbers, bigs, littles, raws = self._spans.values()
        values: dict[str, Any] = dict.fromkeys(self.fields)
        for name, span in texts:
            values[name] = text[span].rstrip(" ")
        for name, span in rights:
            values[name] = text[span].strip(" ")
        for name, span in numbers:
            if (digits := text[span].strip(" ")).isdecimal():
                values[name] = int(digits)
        for name, span in bigs:
            values[name] = int.from_bytes(record[span], "big")
        for name, span in littles:
            values[name] = int.from_bytes(record[span], "little")
        for name, span in raws:
            values[name] = record[span]
        return values


class _Template:
    """Some fields of a layout as one format string."""

    def __init__(self, fields: list[Field], blank: bytes) -> None:
        forms = {Form.TEXT: "%-{}s", Form.RIGHT: "%{}s", Form.DIGITS: "%0{}d"}
        printed = sorted((each for each in fields if each.form in forms), key=lambda f: f.offset)
        self._binary = [(each, each.span) for each in fields if each.form not in forms]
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
