"""The images in damaged bytes, each found by its own header, and a page made of what is left."""

import io
import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from discmaker.model.documents import Size
from discmaker.model.errors import FormatError
from discmaker.model.findings import plural
from discmaker.model.numbers import DocumentId, id_from_index
from discmaker.pages import formats, group4, stored, upright
from discmaker.pages.salvage.notices import hatched, with_notice
from discmaker.pages.scan import Pixels, Scan
from discmaker.pages.st33 import records
from discmaker.pages.st33.frames import join
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import uspto
from discmaker.pages.tiff.headers import Tags, numbers, read_directories, tags_at

_SECTOR = 2048
# A directory's entry for Group 4 compression, in either byte order.
_GROUP4 = re.compile(rb"\x03\x01\x03\0\x01\0\0\0\x04\0|\x01\x03\0\x03\0\0\0\x01\0\x04")
_ST35_NAME = re.compile(rb"([A-Z]{2})([A-Z][0-9 ])([0-9A-Z]{8})\0*")
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_LEAST_PAGE = 512  # bytes, of a blank sheet and its directory
_FURTHEST_BACK = 1 << 28  # bytes before those at hand where a TIFF file may have begun


class Heading(NamedTuple):
    """What an image says of itself. Its document and page are None where it does not say."""

    document: DocumentId | None
    page: int | None
    pages: int | None
    prefix: Prefix | None
    ordinal: int  # in its file, from 1


class Remnant(NamedTuple):
    """A page or a frame, whose streams may be damaged."""

    heading: Heading
    size: Size
    strips: list[bytes]
    rows: int  # in a strip
    is_frame: bool = False  # of ST.33
    invert: bool = False
    turn: upright.Turn = upright.NO_TURN
    has_next: bool = False
    ends_in_zeros: bool = False  # its directory does, so that tags are lost

    def is_whole(self) -> bool:
        with suppress(FormatError):
            return not self.ends_in_zeros and all(
                group4.check(*each).ended for each in self._strips()
            )
        return False

    def pixels(self) -> tuple[Pixels, int]:
        """With hatching where it cannot be decoded, and the count of rows that can."""
        found = [(group4.leading_rows(*each), each[2]) for each in self._strips()]
        pixels = np.concatenate([hatched(rows ^ self.invert, height) for rows, height in found])
        return pixels, sum(len(rows) for rows, _ in found)

    def _strips(self) -> Iterator[tuple[bytes, int, int]]:
        for number, top in enumerate(range(0, self.size.height, self.rows)):
            stream = self.strips[number] if number < len(self.strips) else b""
            yield stream, self.size.width, min(self.rows, self.size.height - top)


def begins_a_file(head: bytes) -> bool:
    kind = stored.format_of(head)
    return kind == stored.TIFF or (kind == stored.ST33 and records.is_first(head))


def headings(data: bytes) -> list[Heading]:
    """Of a sound page file."""
    if stored.format_of(data[: formats.HEAD]) == stored.ST33:
        return [each.heading for each in _frames(data)]
    pages = (tags for tags in read_directories(data) if not _is_thumbnail(tags))
    return [_heading(tags, ordinal) for ordinal, tags in enumerate(pages, 1)]


def find(data: bytes) -> list[Remnant]:
    """`data` begins on a sector, and has zeros for what is lost."""
    return list(_frames(data) if records.is_st33(data[: formats.HEAD]) else _pages(data))


def _frames(data: bytes) -> Iterator[Remnant]:
    def remnant(prefix: Prefix, stream: bytes, ordinal: int) -> Remnant:
        heading = Heading(prefix.id, prefix.page, prefix.pages, prefix, ordinal)
        return Remnant(heading, prefix.size, [stream], prefix.size.height, is_frame=True)

    file, count = io.BytesIO(data), 0
    with suppress(FormatError):
        for count, frame in enumerate(records.read_frames(file), 1):
            yield remnant(frame.prefix, frame.stream(file), count)
    with suppress(FormatError):
        if not count:
            yield remnant(*records.first_record(data), 1)


def _pages(data: bytes) -> Iterator[Remnant]:
    has_header = stored.format_of(data[: formats.HEAD]) == stored.TIFF
    expected = int.from_bytes(data[4:8], "little" if data[0] == 73 else "big") if has_header else -1
    base, view, ordinal, last_end = 0, data, 0, 0
    for match in _GROUP4.finditer(data):
        order = "<" if match[0][0] == 3 else ">"
        with suppress(FormatError, struct.error, ValueError):
            at, count = _directory_around(data, order, match.start())
            follows = expected > 0 and (at - expected) % _SECTOR == 0 and at - expected <= base
            # Its offsets count from its file's start, which has moved if a sector was left out.
            start = at - expected if follows else _start_of_file(data, order, at, count)
            if start != base:
                base, view = start, bytes(max(0, -start)) + data[max(0, start) :]
            tags = tags_at(view, order, at - base + 2, count)
            offsets, lengths = (numbers(view, tags.get(code)) for code in (273, 279))
            # Zeros may have taken only the link to it, with no room for a page in between.
            follows |= not expected and 0 <= base + min(offsets, default=0) - last_end < _LEAST_PAGE
            last_end = at + 2 + 12 * count
            (expected,) = struct.unpack_from(f"{order}I", data, last_end)
            if not _is_thumbnail(tags):
                is_first = not ordinal and min(offsets, default=0) < _SECTOR
                ordinal += 1 if follows or is_first else 2
                strips = [view[each : each + n] for each, n in zip(offsets, lengths, strict=False)]
                page, is_wiped = _page(tags, strips, ordinal), _is_wiped(tags, data, last_end)
                yield page._replace(has_next=expected != 0, ends_in_zeros=is_wiped)


def _is_wiped(tags: Tags, data: bytes, end: int) -> bool:
    """Whether a blank sector has taken the directory's last entries, or the resolution after it."""
    first = end // _SECTOR * _SECTOR
    if 0 in tags:
        return not any(data[first : first + _SECTOR])
    is_blank = bytes(_SECTOR) in data[first : first + 2 * _SECTOR]
    return is_blank and 0 in (tags.get(282), tags.get(283))


def _directory_around(data: bytes, order: str, entry: int) -> tuple[int, int]:
    """Its offset and count of entries. Few tags come before that of the compression."""
    for before in range(2, 7):
        if (at := entry - 12 * before - 2) >= 0:
            count, first = struct.unpack_from(f"{order}HH", data, at)
            if before < count < 256 and 254 <= first <= 256:
                return at, count
    raise FormatError("it is no TIFF directory")


def _start_of_file(data: bytes, order: str, at: int, count: int) -> int:
    """A file starts on a sector, and writers put a page's resolution next to its directory."""
    entries = struct.iter_unpack(f"{order}HHII", data[at + 2 : at + 2 + 12 * count])
    near = next((offset for code, _, _, offset in entries if code == 282), at)
    if (start := round((at - near) / _SECTOR) * _SECTOR) < -_FURTHEST_BACK:
        raise FormatError("it is no TIFF directory")
    return start


def _page(tags: Tags, strips: list[bytes], ordinal: int) -> Remnant:
    heading, rows = _heading(tags, ordinal), tags.get(278)
    size, _ = stored.size_and_prefix(tags | {999: 0})
    orientation = tags.get(274)
    return Remnant(
        heading,
        size,
        [each.translate(_REVERSED) for each in strips] if tags.get(266) == 2 else strips,
        min(rows, size.height) if isinstance(rows, int) and rows else size.height,
        invert=tags.get(262) == 1,
        turn=upright.ORIENTATIONS.get(
            orientation if isinstance(orientation, int) else 1, upright.NO_TURN
        ),
    )


def _heading(tags: Tags, ordinal: int) -> Heading:
    with suppress(FormatError):
        if prefix := stored.size_and_prefix(tags)[1]:
            return Heading(prefix.id, prefix.page, prefix.pages, prefix, ordinal)
    name, document = tags.get(uspto.DOCUMENT_NAME), None
    with suppress(FormatError):
        if isinstance(name, bytes) and (match := _ST35_NAME.fullmatch(name)):
            document = id_from_index(
                match[1].decode(), match[3].decode(), match[2].decode().strip()
            )
    page, pages = (
        uspto.page_of(tags) if (document := document or uspto.named_document(name)) else (0, 0)
    )
    return Heading(document, page or None, pages or None, None, ordinal)


def _is_thumbnail(tags: Tags) -> bool:
    kind = tags.get(254)
    return isinstance(kind, int) and bool(kind & 1)


def assemble(found: Sequence[Remnant], title: str, doubt: str = "") -> tuple[Scan, str]:
    """The page, and why it is not whole, which it then shows. Raises FormatError if none is left.

    `found` is its frames, or the page itself. With a `doubt` it is not whole in any case.
    """
    last = max((each.heading.prefix.last_frame for each in found if each.heading.prefix), default=0)
    framed = [each for each in found if each.heading.prefix and each.heading.prefix.frame]
    found = framed or found[:1]  # frame 0 is a reduced copy
    if not doubt and all(each.is_whole() for each in found):
        with suppress(FormatError):
            return _whole(found), ""
    decoded = [each.pixels() for each in found]
    rows, height = sum(count for _, count in decoded), sum(each.size.height for each in found)
    if not rows:
        raise FormatError("none of its rows can be decoded")
    if last > 1 and len(framed) < last:
        fault = f"{len(framed)} of its {plural(last, 'frame')} found"
    elif rows < height:
        fault = f"only {rows:,} of its {height:,} rows decode, and the last of those may be wrong"
    else:
        fault = doubt or "its end is lost, so its last rows may be wrong"
    frames = [
        (prefix._replace(frame=number, last_frame=len(found)), group4.encode(pixels))
        for number, (each, (pixels, _)) in enumerate(zip(found, decoded, strict=True), 1)
        if each.is_frame and (prefix := each.heading.prefix)
    ]
    first = found[0]
    page = join(frames) if frames else upright.from_pixels(decoded[0][0], first.size, first.turn)
    pixels = group4.decode(page.stream, page.size.width, page.size.height)
    # Whether all that is left is at the top, so that the notice can go right below it.
    is_cut = len(first.strips) == 1 and np.array_equal(pixels, decoded[0][0])
    lines = ["DAMAGED PAGE", title, fault]
    return with_notice(pixels, page.size, lines, rows if is_cut else None), fault


def _whole(found: Sequence[Remnant]) -> Scan:
    first = found[0]
    if first.is_frame:
        return join(
            [(each.heading.prefix, each.strips[0]) for each in found if each.heading.prefix]
        )
    return upright.from_strips(
        first.strips, first.rows, group4.GROUP4, first.invert, first.size, first.turn
    )
