"""A TIFF file's pages through tifffile, with the damage that it only logs made an error."""

import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from tifffile import TiffFile, TiffPage

from discmaker.model.documents import MAX_PAGES, Size, check_page_count, check_pixels
from discmaker.model.errors import FormatError
from discmaker.pages.scan import Change, resolution
from discmaker.pages.st33.prefix import Prefix, encoding_of
from discmaker.pages.tiff.writer import PREFIX_TAG

logging.getLogger("tifffile").addHandler(logging.NullHandler())

# Without one of these, a page would be read wrongly rather than not at all.
_VITAL_TAGS = {256, 257, 258, 259, 262, 266, 273, 274, 277, 278, 279, 282, 283, 320, 324, 325, 347}
_REDUCED_OR_MASK = 0b101  # of NewSubfileType
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


@contextmanager
def open_directories(file: BinaryIO) -> Iterator[list[TiffPage]]:
    """The full-size images of a file, in order."""
    with TiffFile(file, is_lsm=False, is_ndpi=False, is_scanimage=False) as tiff:
        pages: list[TiffPage] = []
        reduced: list[TiffPage] = []
        seen = set()
        following = 1
        for index, directory in enumerate(tiff.pages):
            page = directory.aspage()
            if page.offset in seen:
                raise FormatError(f"its list of pages loops back after page {len(pages)}")
            seen.add(page.offset)
            following = _check_entries(page)
            small = page.subfiletype & _REDUCED_OR_MASK or page.tags.valueof(255) == 2
            (reduced if small else pages).append(page)
            check_page_count(max(len(pages), index - 8 * MAX_PAGES))
        if following:
            raise FormatError(f"the file is cut off or damaged after page {len(pages)}")
        yield pages or reduced[:1]


def size_of(page: TiffPage) -> tuple[Size, Change]:
    check_pixels(page.imagewidth, page.imagelength)
    unit = page.tags.valueof(296, 2)
    x, y = (_ratio(page.tags.valueof(code)) * (2.54 if unit == 3 else 1) for code in (282, 283))
    x_dpi, y_dpi, assumed = resolution(x, y, known_unit=unit in (2, 3))
    return Size(page.imagewidth, page.imagelength, x_dpi, y_dpi), assumed


def prefix_of(page: TiffPage, size: Size) -> Prefix | None:
    """The ST.33 prefix in tag 999. Other software uses that private tag for other things."""
    tag = page.tags.get(PREFIX_TAG)
    if tag is None:
        return None
    data = _read(page, tag.valueoffset, min(tag.valuebytecount, 256))
    return Prefix.unpack(data, size) if encoding_of(data) else None


def segments(page: TiffPage) -> Iterator[bytes]:
    """The strips or tiles, most significant bit first."""
    for offset, length in zip(page.dataoffsets, page.databytecounts, strict=True):
        if not length and len(page.dataoffsets) == 1:
            length = page.parent.filehandle.size  # some scanners leave the count at zero
        data = _read(page, offset, length)
        yield data.translate(_REVERSED_BITS) if page.fillorder == 2 else data


def _read(page: TiffPage, offset: int, length: int) -> bytes:
    file = page.parent.filehandle
    file.seek(min(offset, file.size))
    return file.read(max(0, min(length, file.size - offset)))


def _check_entries(page: TiffPage) -> int:
    """Make sure that no vital tag was dropped. Gives the offset of the next directory."""
    form = page.parent.tiff
    (count,) = struct.unpack(form.tagnoformat, _read(page, page.offset, form.tagnosize))
    length = count * form.tagsize
    entries = _read(page, page.offset + form.tagnosize, length + form.offsetsize)
    for at in range(0, length, form.tagsize):
        (code,) = struct.unpack_from(f"{form.byteorder}H", entries, at)
        if code in _VITAL_TAGS and code not in page.tags:
            raise FormatError(f"the value of TIFF tag {code} is cut off or damaged")
    return int(struct.unpack_from(form.offsetformat, entries, length)[0])


def _ratio(value: Any) -> float:
    if isinstance(value, tuple):
        return value[0] / value[1] if len(value) > 1 and value[1] else 0
    return value if isinstance(value, int | float) else 0
