"""Which of a disc's files are sound, wherever they now lie, and the stretches that are left."""

import re
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from itertools import pairwise
from typing import Any

from discmaker.disc import names
from discmaker.disc.checks.inspection import LARGEST_PAGE_FILE, damage_in
from discmaker.disc.checks.zeros import zeroed_sectors
from discmaker.disc.indexes import Location
from discmaker.disc.reader import Disc, is_safe
from discmaker.model.errors import FormatError
from discmaker.pages import formats, stored
from discmaker.pages.salvage.remnants import begins_a_file
from discmaker.volume.image import DamagedError, Image, chunks, read_despite_damage
from discmaker.volume.iso9660 import SECTOR, sectors_for
from discmaker.volume.tree import File

_CHECKSUM_LINE = re.compile(rb"([0-9a-f]{64})  ([0-9A-Z_./]+)\n")
_LIKE_A_LINE = re.compile(rb"  [0-9A-Z_./]+\n")  # which is far quicker to seek
_PAGE_NAME = re.compile(r"(?i)\.(TIFF?|S33)$")
_LONGEST_STRETCH = 1 << 28
_PADDING = 8  # zeros at the end of a sector, which are taken for the end of a file


def remains_of(disc: Disc, file: File) -> bytes:
    """Its bytes, with zeros for those that are lost."""
    if file.length > LARGEST_PAGE_FILE:
        return b""
    file = file._replace(fault=None)
    with suppress(DamagedError):
        return disc.tree.read(file)
    data = bytearray(file.length)
    for offset in range(0, file.length, SECTOR):
        with suppress(DamagedError):
            sector = disc.tree.read(file, offset, SECTOR)
            data[offset : offset + len(sector)] = sector
    return bytes(data)


def is_page_file(disc: Disc, file: File) -> bool:
    with suppress(DamagedError):
        if stored.format_of(disc.tree.read(file, 0, formats.HEAD)):
            return True
    return bool(_PAGE_NAME.search(file.path)) or file.path.upper() in disc.lines_by_path


class Sifting:
    """A file that its checksum finds in another place is moved there, in the disc's tree."""

    def __init__(self, disc: Disc, end: int) -> None:
        self._disc, self._end = disc, end  # in bytes
        self.digests: dict[str, str] = {}  # by path
        self.sound: set[str] = set()
        listed = disc.file(names.CHECKSUMS)
        data = remains_of(disc, listed) if listed else b""
        self.is_list_whole = bool(
            listed and not listed.fault and data and not _CHECKSUM_LINE.sub(b"", data)
        )
        self._learn(data)
        self.sift()
        if (image := disc.tree.image) and not self.is_list_whole:
            rest = b""
            for _, data in _pieces(image, 0, end):
                if _LIKE_A_LINE.search(data):
                    self._learn(rest + data)
                rest = data[-SECTOR:]
            self.sound -= self.digests.keys()
            self.sift()
        if image and self.digests.keys() - self.sound:
            self._seek_by_checksums(image)
        if image and not any(map(disc.file, names.OPEN_INDEXES)):
            self._seek_indexes()

    def sift(self) -> None:
        files = self._disc.tree.files
        self.sound |= {key for key in files.keys() - self.sound if self._is_sound(key, files[key])}

    def stretches(self) -> list[File]:
        """All that is in no sound file, cut where a file begins. They have the paths of those."""
        files, image = self._disc.tree.files, self._disc.tree.image
        hurt = [file for key, file in files.items() if key not in self.sound]
        if image is None:
            return hurt
        starts = {file.offset: file for file in hurt if file.length}
        found = []
        for low, high in self._unclaimed():
            cuts = {
                low,
                high,
                *range(low, high, _LONGEST_STRETCH),
                *self._headers(image, low, high),
            }
            cuts |= {at for at in starts if at and low < at < high}
            owner: File | None = None
            for start, end in pairwise(sorted(cuts)):
                # A file with a sector left out begins after the gap that stands for that.
                is_moved = owner and owner.fault and start < sum(owner.pieces[0])
                owner = starts.get(start) or (owner if is_moved else None)
                found.append(
                    File(owner.path if owner else "", end - start, ((start, end - start),))
                )
        return found

    def _learn(self, data: bytes) -> None:
        for digest, path in _CHECKSUM_LINE.findall(data):
            if is_safe(f"/{path.decode()}"):
                self.digests.setdefault(f"/{path.decode()}", digest.decode())

    def _is_sound(self, key: str, file: File) -> bool:
        disc = self._disc
        if key == names.CHECKSUMS:
            return self.is_list_whole
        try:
            digest = sha256()
            for block in disc.tree.blocks(file):
                digest.update(block)
            if key in self.digests:
                return digest.hexdigest() == self.digests[key]
            if is_page_file(disc, file):
                return not any(damage_in(remains_of(disc, file)))
            is_blank = file.length > SECTOR and not any(disc.tree.read(file, 0, SECTOR))
            is_deep = key.count("/") > 1 and not key.startswith((names.SOFTWARE, names.OTHERAPL))
            return not (is_blank and is_deep) and not any(zeroed_sectors(disc, [file]))
        except DamagedError:
            return False

    def _unclaimed(self) -> Iterator[tuple[int, int]]:
        volume, at = self._disc.tree.volume, 0
        block = volume.block_size if volume else SECTOR
        pieces = (piece for key in self.sound for piece in self._disc.tree.files[key].pieces)
        for offset, length in [*sorted(each for each in pieces if each[1]), (self._end, 0)]:
            if at < min(offset, self._end):
                yield at, min(offset, self._end)
            at = max(at, offset + length + -(offset + length) % block)

    def _headers(self, image: Image, low: int, high: int) -> Iterator[int]:
        block = self._disc.tree.volume.block_size if self._disc.tree.volume else SECTOR
        for start, data in _pieces(image, low, high):
            heads = range(0, len(data), block)
            yield from (
                start + at
                for at in heads
                if low <= start + at < high and begins_a_file(data[at : at + 512])
            )

    def _seek_by_checksums(self, image: Image) -> None:
        """A file begins on a sector that follows padding, and ends where its own begins."""
        wanted: dict[str, list[str]] = {}
        for path in self.digests.keys() - self.sound:
            wanted.setdefault(self.digests[path], []).append(path)
        for low, high in list(self._unclaimed()):
            running: dict[int, Any] = {}  # the digests so far, by where each began
            may_begin, is_page = True, False
            for start, data in _pieces(image, low, high):
                for at in range(0, len(data), SECTOR):
                    sector, offset = data[at : at + SECTOR], start + at
                    if begins_a_file(sector[:512]):
                        running, is_page = {}, True
                    if may_begin or not running:
                        running[offset] = sha256()
                    held = sector.rstrip(b"\0")
                    for begun, digest in list(running.items()):
                        digest.update(held)
                        for path in wanted.pop(digest.hexdigest(), ()):
                            self._found(path, begun, offset + len(held) - begun)
                            running.clear()
                        digest.update(sector[len(held) :])
                    may_begin = len(held) < SECTOR
                    # A sector may end in a zero by chance, and in a page's header in several.
                    kept = list(running.items()) if held else []
                    if len(held) < SECTOR - _PADDING and not is_page:
                        kept = []
                    running = dict(kept[:1] + kept[1:][-2:])
                    is_page &= bool(running)

    def _seek_indexes(self) -> None:
        """A lost root takes only their names."""
        for stretch in self.stretches():
            data = remains_of(self._disc, stretch)
            for at in range(0, len(data), SECTOR):
                path = _index_that_begins(data[at : at + SECTOR].partition(b"\r\n")[0])
                if path and not self._disc.file(path):
                    end = data.find(b"\0", at) % (len(data) + 1)
                    self._disc.tree.add(
                        File(path, end - at, (((stretch.offset or 0) + at, end - at),))
                    )

    def _found(self, path: str, offset: int, length: int) -> None:
        files = self._disc.tree.files
        old = files.get(path, File(path, 0))
        files[path] = old._replace(length=length, pieces=((offset, length),), fault=None)
        self.sound.add(path)


def _index_that_begins(line: bytes) -> str | None:
    for index in names.OPEN_INDEXES:
        with suppress(FormatError):
            Location.parse(index, line)
            return index
    return None


def _pieces(image: Image, low: int, high: int) -> Iterator[tuple[int, bytes]]:
    """Whole sectors that cover these bytes, and the offset of each lot."""
    start = low // SECTOR
    for first, count in chunks(sectors_for(high) - start):
        yield (start + first) * SECTOR, read_despite_damage(image, start + first, count)[0]
