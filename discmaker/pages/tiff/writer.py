"""TIFF as in ST.35 appendix 4. Where the appendix contradicts TIFF 6.0, TIFF 6.0 wins."""

import struct
from collections.abc import Callable
from typing import NamedTuple

from discmaker.pages.st33.prefix import Prefix

HEADER = b"II*\0\x08\0\0\0"
PREFIX_TAG = 999
_ASCII, _SHORT, _LONG, _RATIONAL, _UNDEFINED = 2, 3, 4, 5, 7


class _Image(NamedTuple):
    prefix: Prefix
    offset: int
    length: int


class Tag(NamedTuple):
    code: int
    name: str
    type: int
    value: int | Callable[[_Image], int | str | bytes]
    meaning: str = ""  # of a value that varies, for IMAGEFMT.TXT
    size: int = 4  # bytes; more than four are stored after the directory


def _document_name(image: _Image) -> str:
    document = image.prefix.id
    return f"{document.office}{document.kind:2}{document.index_number}"


def _date_time(image: _Image) -> str:
    made = image.prefix.made
    return f"{made.isoformat().replace('-', ':')} 00:00:00" if made else "    :  :     :  :  "


TAGS = (
    Tag(254, "NewSubfileType", _LONG, 0),
    Tag(255, "SubfileType", _SHORT, 1),
    Tag(256, "ImageWidth", _LONG, lambda i: i.prefix.size.width, "pixels"),
    Tag(257, "ImageLength", _LONG, lambda i: i.prefix.size.height, "pixels"),
    Tag(258, "BitsPerSample", _SHORT, 1),
    Tag(259, "Compression", _SHORT, 4),
    Tag(262, "PhotometricInterpretation", _SHORT, 0),
    Tag(266, "FillOrder", _SHORT, 1),
    Tag(269, "DocumentName", _ASCII, _document_name, "office, kind and number", 13),
    Tag(270, "ImageDescription", _ASCII, lambda i: f"{i.prefix.page:04}0000", "page and frame", 9),
    Tag(273, "StripOffsets", _LONG, lambda i: i.offset, "one strip"),
    Tag(274, "Orientation", _SHORT, 1),
    Tag(277, "SamplesPerPixel", _SHORT, 1),
    Tag(278, "RowsPerStrip", _LONG, lambda i: i.prefix.size.height, "all rows"),
    Tag(279, "StripByteCounts", _LONG, lambda i: i.length, "compressed bytes"),
    Tag(280, "MinSampleValue", _SHORT, 0),
    Tag(281, "MaxSampleValue", _SHORT, 1),
    Tag(282, "XResolution", _RATIONAL, lambda i: i.prefix.size.x_dpi, "dots per inch", 8),
    Tag(283, "YResolution", _RATIONAL, lambda i: i.prefix.size.y_dpi, "dots per inch", 8),
    Tag(293, "T6Options", _LONG, 0),
    Tag(296, "ResolutionUnit", _SHORT, 2),
    Tag(306, "DateTime", _ASCII, _date_time, "the disc's date", 20),
    Tag(
        PREFIX_TAG, "(private)", _UNDEFINED, lambda i: i.prefix.pack(i.length), "ST.33 prefix", 252
    ),
)
_ENTRIES_SIZE = 2 + 12 * len(TAGS) + 4
_DIRECTORY_SIZE = _ENTRIES_SIZE + sum(tag.size + tag.size % 2 for tag in TAGS if tag.size > 4)


def file_length(stream_lengths: list[int]) -> int:
    """The length of a file with these pages. Each directory starts on an even offset."""
    padding = sum(length % 2 for length in stream_lengths[:-1])
    return len(HEADER) + _DIRECTORY_SIZE * len(stream_lengths) + sum(stream_lengths) + padding


def page(prefix: Prefix, stream: bytes, offset: int, last: bool) -> bytes:
    """A page's directory and stream, to be written at `offset` in the file."""
    image = _Image(prefix, offset + _DIRECTORY_SIZE, len(stream))
    directory, stored = bytearray(_BLANK_DIRECTORY), _ENTRIES_SIZE
    for at, tag, value_of in _VARYING:
        value = value_of(image)
        if tag.size == 4:
            _NUMBER.pack_into(directory, at, value)
            continue
        if isinstance(value, int):
            data = struct.pack("<II", value, 1)
        else:
            data = value if isinstance(value, bytes) else value.encode("ascii") + b"\0"
        _NUMBER.pack_into(directory, at, offset + stored)
        directory[stored : stored + tag.size] = data
        stored += tag.size + tag.size % 2
    padding = b"" if last else bytes(len(stream) % 2)
    following = 0 if last else image.offset + len(stream) + len(padding)
    _NUMBER.pack_into(directory, _ENTRIES_SIZE - 4, following)
    return b"".join((directory, stream, padding))


def _entry(tag: Tag) -> bytes:
    count = tag.size if tag.type in (_ASCII, _UNDEFINED) else 1
    return struct.pack("<HHII", tag.code, tag.type, count, 0 if callable(tag.value) else tag.value)


_NUMBER = struct.Struct("<I")
_BLANK_DIRECTORY = b"".join((struct.pack("<H", len(TAGS)), *map(_entry, TAGS))).ljust(
    _DIRECTORY_SIZE, b"\0"
)
# For each tag that differs from page to page, where its value or its offset goes.
_VARYING = [(10 + 12 * n, tag, tag.value) for n, tag in enumerate(TAGS) if callable(tag.value)]
