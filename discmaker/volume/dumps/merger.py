"""The best copy of each sector, from several dumps of one disc."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discmaker.model.errors import InputError
from discmaker.support.cores import in_threads
from discmaker.volume import mode1, rules
from discmaker.volume.dumps.raw import RawImage
from discmaker.volume.image import DamagedError, Image, ImageView, chunks
from discmaker.volume.iso9660 import FIRST_DESCRIPTOR, SECTOR, sectors_for
from discmaker.volume.mode1 import Sectors, State
from discmaker.volume.rs03.sector_arrays import marked_unread
from discmaker.volume.sector import DATA, EDC, RAW_SECTOR

_MOST_UNLIKE = 0.25  # of the sectors that two dumps of one disc share, where one has no EDC


class Trust(IntEnum):
    """How far a dump's copy of a sector can be trusted."""

    NONE = 0
    BLANK = 1  # zeros with no EDC, which is also what rescue tools write for a bad sector
    SUSPECT = 2  # no EDC, and its file fails its checksum
    UNCHECKED = 3
    SEALED = 4  # its EDC holds, yet its file fails its checksum
    PROVEN = 5  # by its EDC, or by its file's checksum


class Merged(NamedTuple):
    first: int
    sectors: Sectors  # with user data only; where it is lost, as a raw dump has it, or zeros
    trust: NDArray[np.uint8]
    corrected: NDArray[np.bool_]  # by parity, or put back in place
    filled: NDArray[np.bool_]  # from another dump than the first


class Dump:
    def __init__(self, image: Image) -> None:
        self.image = image
        is_fragment = isinstance(image, RawImage) and not image.has_volume_at(0)
        self.start = max(0, image.shift) if isinstance(image, RawImage) and is_fragment else 0
        self.end = self.start + (image.sectors if image.is_raw else image.size // SECTOR)
        self._slipped = self._find_slipped(image) if isinstance(image, RawImage) else {}
        self.end = max([self.end, *(place + 1 for place in self._slipped)])
        # The most that each sector deserves. The caller may know better, from the files.
        self.trust = np.full(self.end, Trust.PROVEN if image.is_raw else Trust.UNCHECKED, np.uint8)

    def _find_slipped(self, image: RawImage) -> dict[int, int]:
        """Where in the dump each sector is that a drive put elsewhere than its address says."""
        found = {}
        for first, examined in image.examine_all():
            places = mode1.numbers(examined.sectors) - image.shift + self.start
            for row in np.flatnonzero(examined.misplaced & (places >= 0) & (places < 2 * self.end)):
                found[int(places[row])] = first + int(row)
        return found

    def read(self, first: int, count: int) -> tuple[Sectors, NDArray[np.uint8], NDArray[np.bool_]]:
        """Sectors by their place on the disc, their trust, and which were corrected."""
        sectors = np.zeros((count, RAW_SECTOR), np.uint8)
        trust, corrected = np.zeros(count, np.uint8), np.zeros(count, np.bool_)
        low = max(first, self.start)
        high = min(first + count, self.end, self.start + self.image.sectors)
        rows = slice(low - first, high - first)
        if low < high and isinstance(self.image, RawImage):
            examined = self.image.examine(low - self.start, high - low)
            rows = slice(rows.start, rows.start + len(examined.sectors))
            sectors[rows] = examined.sectors * ~examined.misplaced[:, None]
            trust[rows] = examined.usable * self.trust[low:high][: len(examined.sectors)]
            corrected[rows] = examined.usable & (examined.states != State.SOUND)
        elif low < high:
            trust[rows] = self.trust[low:high]
            self._read_data(low, sectors[rows], trust[rows])
            trust[~sectors.any(axis=1) & (trust > Trust.BLANK) & (trust < Trust.PROVEN)] = (
                Trust.BLANK
            )
        for row in np.flatnonzero(trust == Trust.NONE).tolist() if self._slipped else ():
            if isinstance(self.image, RawImage) and first + row in self._slipped:
                sectors[row] = self.image.examine(self._slipped[first + row], 1).sectors
                trust[row], corrected[row] = self.trust[first + row], True
        return sectors, trust, corrected

    def _read_data(self, first: int, sectors: Sectors, trust: NDArray[np.uint8]) -> None:
        try:
            data = self.image.read(first * SECTOR, len(sectors) * SECTOR)
            sectors[:, DATA:EDC] = np.frombuffer(data, np.uint8).reshape(-1, SECTOR)
            unread = marked_unread(sectors[:, DATA:]) & (trust < Trust.PROVEN)
            sectors[unread], trust[unread] = 0, Trust.NONE
        except DamagedError:  # in a drive
            if len(sectors) == 1:
                trust[0] = Trust.NONE
                return
            for row in range(len(sectors)):
                self._read_data(first + row, sectors[row : row + 1], trust[row : row + 1])


class ByAddress(ImageView):
    """The data of a raw dump, with each sector where its address says."""

    def __init__(self, image: Image) -> None:
        self._dump = Dump(image)
        super().__init__(image, self._dump.end * SECTOR)

    def _read(self, offset: int, length: int) -> bytes:
        first, skip = divmod(offset, SECTOR)
        sectors, trust, corrected = self._dump.read(first, sectors_for(skip + length))
        for sector in (np.flatnonzero(trust == Trust.NONE) + first).tolist():
            raise DamagedError(sector, f"sector {sector:,} is lost")
        self.corrected.update((np.flatnonzero(corrected) + first).tolist())
        return bytes(sectors[:, DATA:EDC].tobytes()[skip : skip + length])


class Merger:
    def __init__(self, dumps: Sequence[Dump]) -> None:
        self.dumps = dumps
        self.sectors = max(dump.end for dump in dumps)
        self.alike = [0] * len(dumps)  # sectors with data that each shares with the dumps before
        self._unlike = [0] * len(dumps)

    def merged(self) -> Iterator[Merged]:
        """Raises InputError, perhaps only at the end, if a dump is of another disc."""
        spans = list(chunks(self.sectors))
        copies = in_threads(lambda span: [dump.read(*span) for dump in self.dumps], spans)
        for (first, _), held in zip(spans, copies, strict=True):
            yield self._best(first, held)
        for dump, alike, unlike in zip(self.dumps, self.alike, self._unlike, strict=True):
            if unlike > _MOST_UNLIKE * (alike + unlike):
                raise self._stranger(dump, f"{unlike:,} of the {alike + unlike:,} compared differ")

    def _best(
        self, first: int, held: list[tuple[Sectors, NDArray[np.uint8], NDArray[np.bool_]]]
    ) -> Merged:
        damaged = [
            (sectors.copy(), (trust == Trust.NONE) & _covers(dump, first, len(trust)))
            for dump, (sectors, trust, _) in zip(self.dumps, held, strict=True)
            if dump.image.is_raw and len(held) > 1
        ]
        for dump, (sectors, trust, _) in zip(self.dumps, held, strict=True):
            for raw, is_lost in () if dump.image.is_raw else damaged:
                # Such an image may only repeat the damage, or stand for it with zeros.
                repeats = _same_data(sectors, raw) | (trust == Trust.BLANK)
                trust[is_lost & repeats & (trust < Trust.PROVEN)] = Trust.NONE
                sectors[trust == Trust.NONE] = 0
        # Between copies of equal trust, the one that most dumps share.
        votes = [
            sum(_same_data(one[0], other[0]) for other in held if other is not one) for one in held
        ]
        ranks = [
            each[1].astype(np.int64) * len(held) + count
            for each, count in zip(held, votes, strict=True)
        ]
        (best, trust, corrected), rank = held[0], ranks[0]
        filled = np.zeros(len(trust), np.bool_)
        for number, (sectors, other, mended) in enumerate(held[1:], 1):
            same = _same_data(best, sectors)
            self._compare(number, first, np.minimum(trust, other), same, best)
            lost = trust == Trust.NONE
            better = np.where(other > Trust.NONE, ranks[number] > rank, lost & ~best.any(axis=1))
            filled |= better & (other > Trust.NONE) & (lost | ~same)
            best[better], trust[better] = sectors[better], other[better]
            corrected[better], rank[better] = mended[better], ranks[number][better]
        return Merged(first, best, trust, corrected, filled)

    def _compare(
        self,
        number: int,
        first: int,
        trust: NDArray[np.uint8],
        same: NDArray[np.bool_],
        best: Sectors,
    ) -> None:
        unlike = (trust >= Trust.SUSPECT) & ~same
        self.alike[number] += int(
            ((trust >= Trust.SUSPECT) & same & best[:, DATA:EDC].any(axis=1)).sum()
        )
        self._unlike[number] += int(unlike.sum())
        places = np.arange(first, first + len(trust))
        for place in places[unlike & ((trust == Trust.PROVEN) | (places == FIRST_DESCRIPTOR))]:
            raise self._stranger(self.dumps[number], f"sector {place:,} differs")

    def _stranger(self, dump: Dump, evidence: str) -> InputError:
        message = f"it is not a dump of the same disc as {self.dumps[0].image.path}: {evidence}"
        return InputError(rules.OTHER_DISC(message, path=dump.image.path))


def as_raw(merged: Merged) -> Sectors:
    """Whole Mode 1 sectors. A lost one keeps its damage: new parity would hide it."""
    sectors = mode1.encode(merged.sectors[:, DATA:EDC].tobytes(), merged.first)
    lost = merged.trust == Trust.NONE
    sectors[lost] = merged.sectors[lost]
    return sectors


def as_data(merged: Merged) -> bytes:
    """User data, with zeros for a lost sector."""
    return bytes((merged.sectors[:, DATA:EDC] * (merged.trust > Trust.NONE)[:, None]).tobytes())


def _covers(dump: Dump, first: int, count: int) -> NDArray[np.bool_]:
    places = np.arange(first, first + count)
    return (places >= dump.start) & (places < dump.end)


def _same_data(a: Sectors, b: Sectors) -> NDArray[np.bool_]:
    return np.asarray((a[:, DATA:EDC] == b[:, DATA:EDC]).all(axis=1))
