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

    def holds(self, value: Any) -> bool:
        if self.form in _NUMBERS:
            return bool(0 <= value < (10 if self.form is Form.DIGITS else 256) ** self.length)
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

    def unpack(self, record: bytes, encoding: str = "latin-1") -> Any:
        """The field's value; None for a DIGITS field that holds anything but a number."""
        data = record[self.span]
        match self.form:
            case Form.TEXT:
                return data.decode(encoding).rstrip(" ")
            case Form.RIGHT:
                return data.decode(encoding).strip(" ")
            case Form.DIGITS:
                digits = data.decode(encoding).strip(" ")
                return int(digits) if digits.isascii() and digits.isdigit() else None
            case Form.BIG:
                return int.from_bytes(data, "big")
            case Form.LITTLE:
                return int.from_bytes(data, "little")
            case Form.RAW:
                return data


class Layout:
    """A record of `size` bytes. Bytes in no field, and fields not given, hold `fill`."""

    def __init__(self, size: int, *fields: Field, fill: bytes = b" ") -> None:
        self.size = size
        self.fields = {field.name: field for field in fields}
        self._blank = fill * size

    def __getitem__(self, name: str) -> Field:
        return self.fields[name]

    def pack(self, values: Mapping[str, Any], over: bytes | None = None) -> bytes:
        """Write a new record, or change fields of the record `over`."""
        record = bytearray(self._blank if over is None else over)
        for name, value in values.items():
            field = self.fields[name]
            record[field.span] = field.pack(value)
        return bytes(record)

    def unpack(self, record: bytes, encoding: str = "latin-1") -> dict[str, Any]:
        if len(record) < self.size:
            raise FormatError(f"{len(record)} bytes where {self.size} are needed")
        return {name: field.unpack(record, encoding) for name, field in self.fields.items()}
