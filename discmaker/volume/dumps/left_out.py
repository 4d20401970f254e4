"""An ISO dump that lacks sectors in its middle: finding the gaps, and opening them again."""

from array import array
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import NamedTuple

from discmaker.model.errors import InputError
from discmaker.model.findings import plural
from discmaker.model.progress import Progress, no_progress
from discmaker.volume import iso9660 as iso
from discmaker.volume import rules
from discmaker.volume.dumps.lost_descriptor import own_records, with_descriptor
from discmaker.volume.image import (
    Damage,
    DamagedError,
    Image,
    ImageView,
    chunks,
    read_despite_damage,
)
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.reader import Volume

_LACKING = "the dump lacks a sector in it or just before it"


class Gap(NamedTuple):
    first: int  # the sector on the disc
    sectors: int
    sure: int  # the gap may truly lie anywhere up to this sector, which is in its place

    @property
    def end(self) -> int:
        return self.first + self.sectors


def gaps_between(anchors: Mapping[int, int]) -> list[Gap]:
    """From where some sectors are in a dump, and on its disc. A gap is put as early as it may be.

    Anchors that disagree with most others are ignored: as by chance, or in a copy of a file.
    """
    ordered = sorted((at, place - at) for at, place in anchors.items() if place >= at)
    # The longest series in which the shift never falls.
    ends: list[int] = []
    before: list[int | None] = []
    for index, (_, shift) in enumerate(ordered):
        length = bisect_right(ends, shift, key=lambda end: ordered[end][1])
        before.append(ends[length - 1] if length else None)
        ends[length : length + 1] = [index]
    gaps, current = [], ends[-1] if ends else None
    while current is not None:
        (at, shift), current = ordered[current], before[current]
        last, earlier = (-1, 0) if current is None else ordered[current]
        if shift > earlier:
            gaps.append(Gap(last + 1 + earlier, shift - earlier, at + shift))
    return gaps[::-1]


class Realigned(ImageView):
    """The gaps read as lost."""

    def __init__(self, dump: Image, gaps: Sequence[Gap]) -> None:
        self._shifts = [0, *accumulate(gap.sectors * SECTOR for gap in gaps)]
        super().__init__(dump, dump.size + self._shifts[-1])
        self.gaps = gaps
        for gap in gaps:
            where = "here" if gap.sure == gap.end else f"between here and sector {gap.sure:,}"
            message = (
                f"the dump lacks {plural(gap.sectors, 'sector')} {where}; all that follows had "
                "moved up, and was read from where it lies"
            )
            self.findings.append(rules.LEFT_OUT(message, sector=gap.first))

    def known_fault(self, offset: int, length: int) -> DamagedError | None:
        passed = self._passed(offset)
        for gap in self.gaps[passed : passed + 1] if length else ():
            if gap.first * SECTOR < offset + length:
                return DamagedError(max(gap.first, offset // SECTOR), _LACKING)
        return self.under.known_fault(offset - self._shifts[passed], length)

    def doubt(self, offset: int, length: int) -> str | None:
        spans = ((gap.first * SECTOR, gap.sure * SECTOR) for gap in self.gaps)
        is_near = length and any(low < offset + length and offset < high for low, high in spans)
        return _LACKING if is_near else None

    def scan(self, progress: Progress = no_progress) -> list[Damage]:
        return [Damage(gap.first, gap.end, "lost") for gap in self.gaps]

    def read(self, offset: int, length: int) -> bytes:
        if fault := self.known_fault(offset, length):
            raise fault
        return self.under.read(offset - self._shifts[self._passed(offset)], length)

    def _passed(self, offset: int) -> int:
        return bisect_right(self.gaps, offset // SECTOR, key=lambda gap: gap.end)


_MOST_BEFORE_ROOT = 150  # sectors; a root that has moved further is that of a later session
# Of so many files in a row, so many must agree on a shift that the dump's length does not show.
_JURY, _WITNESSES = 6, 4
_OWN_ZEROS = 16  # fewer may be a file's own last bytes, as in a TIFF directory


def realigned(image: Image) -> Image:
    """The image itself if nothing has moved. This reads all of it."""
    if image.is_raw or not image.path.is_file():
        return image
    filled, anchors = _scan(image)
    shifts = (place - at for at, place in anchors.items() if place > iso.FIRST_DESCRIPTOR + 4)
    if next(shifts, 0) > _MOST_BEFORE_ROOT:
        return image
    with suppress(InputError):
        by_directories = Realigned(image, gaps_between(anchors))
        volume = Volume(with_descriptor(by_directories))
        if volume.block_size != SECTOR:
            return image
        anchors |= _ends_of_files(volume, filled, by_directories)
    return Realigned(image, gaps) if (gaps := gaps_between(anchors)) else image


def _scan(image: Image) -> tuple[Sequence[int], dict[int, int]]:
    """Each sector's bytes before its final zeros, and the true places of the volume's own."""
    filled, anchors, lengths = array("H"), dict[int, int](), dict[int, int]()
    for first, count in chunks(image.sectors):
        data, _ = read_despite_damage(image, first, count)
        for sector, at in enumerate(range(0, len(data), SECTOR), first):
            is_full = data[at + SECTOR - 1]
            filled.append(SECTOR if is_full else len(data[at : at + SECTOR].rstrip(b"\0")))
            if records := own_records(data, at):
                anchors[sector] = records[0]["extent"]
                lengths[sector] = iso.sectors_for(records[0]["data_length"])
            elif data.startswith(iso.STANDARD_IDENTIFIER, at + 1):
                if not anchors and data[at] == iso.PRIMARY and sector <= iso.FIRST_DESCRIPTOR:
                    anchors[sector] = iso.FIRST_DESCRIPTOR
                elif sector - 1 in anchors:
                    anchors[sector] = anchors[sector - 1] + 1
    for sector, following in pairwise([*lengths, image.sectors]):
        last = min(sector + max(1, lengths[sector]), following) - 1
        anchors[last] = anchors[sector] + last - sector
    return filled, anchors


def _ends_of_files(volume: Volume, filled: Sequence[int], known: Realigned) -> dict[int, int]:
    pieces = (piece for file in volume.files for piece in file.pieces)
    ends = sorted({divmod(sum(piece), SECTOR) for piece in pieces if piece[1] % SECTOR})
    short = iso.sectors_for(volume.size) - len(filled)
    found: list[tuple[int, int]] = []  # a file's number among the ends, and how far it has moved
    anchors, shift = dict[int, int](), 0

    def fits(index: int, by: int) -> bool:
        end, used = ends[index]
        return 0 <= end - by < len(filled) and 0 <= used - filled[end - by] < min(used, _OWN_ZEROS)

    for index, (end, _) in enumerate(ends):
        before = known.gaps[: bisect_right(known.gaps, end, key=lambda gap: gap.sure)]
        shift = max(shift, sum(gap.sectors for gap in before))
        if not fits(index, shift):
            # A file that is merely damaged does not fit either, but those after it do.
            last = ends[found[-1][0]][0] - found[-1][1] if found else 0
            trials = range(max(shift + 1, end - len(filled) + 1), end - last + 1)
            jury = range(index, min(index + _JURY, len(ends)))
            votes = {by: sum(fits(n, by) for n in jury) for by in trials if fits(index, by)}
            moved = max(votes, key=votes.__getitem__, default=shift)
            needed = 1 if moved == short else _WITNESSES
            if votes.get(moved, 0) < max(needed, 1 + sum(fits(n, shift) for n in jury)):
                continue
            # Files of one length can stand for each other, so those say nothing.
            is_clear = not (found and found[-1][0] == index - 1) or end - moved > last
            while found and (
                fits(found[-1][0], moved) or ends[found[-1][0]][0] - found[-1][1] >= end - moved
            ):
                found.pop()
            # If one sector is missing and the file before has no end, that end is the sector.
            is_endless = index and not fits(index - 1, shift) and not fits(index - 1, moved)
            if moved == shift + 1 and is_endless:
                anchors[ends[index - 1][0] + 1 - moved] = ends[index - 1][0] + 1
            shift = moved
            if not is_clear:
                continue
        found.append((index, shift))
    return anchors | {ends[index][0] - by: ends[index][0] for index, by in found}
