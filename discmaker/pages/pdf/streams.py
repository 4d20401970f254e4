"""A PDF stream's filters, and whether its compressed data is whole."""

import zlib
from typing import Any

import pikepdf
from pikepdf import Name

from discmaker.model.errors import FormatError

_FLUSHED = b"\0\0\xff\xff"  # where some writers stop, with all their data written
_PIECE = 1 << 14  # inflates to 17 MB at most


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, pikepdf.Array) else [value]


def filters(stream: Any) -> list[tuple[str, Any]]:
    names = listed(stream.get("/Filter")) or [None]
    parameters = listed(stream.get("/DecodeParms")) + [None] * len(names)
    return [(str(name), given or {}) for name, given in zip(names, parameters, strict=False)]


def coded(stream: Any, place: int = -1) -> bytes:
    """The data as one of its filters takes it."""
    outer = filters(stream)[:place]
    if not outer:
        return bytes(stream.read_raw_bytes())
    with pikepdf.new() as scratch:
        copy = scratch.make_stream(stream.read_raw_bytes())
        copy.Filter = [Name(name) for name, _ in outer]
        copy.DecodeParms = [{key: int(given[key]) for key in given} for _, given in outer]
        return copy.read_bytes(pikepdf.StreamDecodeLevel.specialized)


def check(stream: Any, what: str) -> None:
    """qpdf and PDFium pass over Deflate's checksum, and take a cut stream as far as it goes."""
    for place, (name, _) in enumerate(filters(stream)):
        if name in ("/FlateDecode", "/Fl") and not _inflates(coded(stream, place)):
            raise FormatError(f"{what} is damaged or cut off")


def check_content(owner: Any) -> None:
    """Of a page or a form."""
    for stream in listed(owner if isinstance(owner, pikepdf.Stream) else owner.get("/Contents")):
        if isinstance(stream, pikepdf.Stream):
            check(stream, "what the page shows")


def _inflates(data: bytes) -> bool:
    """A checksum may be missing, but not wrong."""
    inflater, checksum = zlib.decompressobj(-zlib.MAX_WBITS), zlib.adler32(b"")
    try:
        for at in range(2, len(data), _PIECE):
            checksum = zlib.adler32(inflater.decompress(data[at : at + _PIECE]), checksum)
    except zlib.error:
        return False
    if not inflater.eof:
        return not data.strip() or data.rstrip(b"\r\n").endswith(_FLUSHED)
    stated = inflater.unused_data[:4]
    return len(stated) < 4 or int.from_bytes(stated, "big") in (0, checksum)
