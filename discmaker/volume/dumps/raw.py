"""Raw images. Every sector is checked as it is read, and corrected or refused."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discmaker.model.progress import Progress, no_progress
from discmaker.support.cores import in_threads
from discmaker.volume import iso9660, mode1, rules
from discmaker.volume.image import Damage, DamagedError, Image, add_damage, chunks
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.mode1 import Sectors, State
from discmaker.volume.sector import DATA, EDC, PREGAP, RAW_SECTOR

_KINDS = {State.PARITY: "parity", State.CORRECTED: "corrected", State.LOST: "lost"}
_VOTERS = 32  # sound sectors that settle how the image is numbered


class Examined(NamedTuple):
    sectors: Sectors  # mended where that is possible
    states: NDArray[np.uint8]
    misplaced: NDArray[np.bool_]  # whole, but with the address of another place

    @property
    def usable(self) -> NDArray[np.bool_]:
        return np.asarray((self.states != State.LOST) & ~self.misplaced)


class RawImage(Image):
    is_raw = True

    def __init__(self, path: Path, file: BinaryIO, start: int, length: int) -> None:
        super().__init__(path, file, start, length)
        self._suspect: NDArray[np.bool_] | None = None  # known once all has been scanned
        self.size = -(-length // RAW_SECTOR) * SECTOR
        self.shift = self._find_shift()  # the number in a header, less the sector's place
        if -PREGAP <= self.shift < 0 and self.has_volume_at(-self.shift):
            # The dump begins in the pause before the track.
            self._start -= self.shift * RAW_SECTOR
            self._length += self.shift * RAW_SECTOR
            self.size += self.shift * SECTOR
            self.shift = 0
        if short := -length % RAW_SECTOR:
            message = f"the image is {short:,} bytes short of a whole number of sectors"
            self.findings.append(rules.PARTIAL_SECTOR(message, sector=self.sectors - 1))
        if self.shift:
            cause = (
                f"every address is off by {self.shift:+,} sectors; no file is affected"
                if self.has_volume_at(0)
                else f"the image is a fragment that begins at sector {self.shift:,} of its disc"
            )
            self.findings.append(rules.ADDRESS(cause, sector=0))

    def has_volume_at(self, start: int) -> bool:
        data = self._raw(start + iso9660.FIRST_DESCRIPTOR, 1)[:, DATA + 1 : DATA + 6]
        return data.tobytes() == iso9660.STANDARD_IDENTIFIER

    def examine(self, first: int, count: int) -> Examined:
        sectors = self._raw(first, count)
        states = np.zeros(len(sectors), np.uint8)
        damaged = np.flatnonzero(~mode1.are_sound(sectors))
        if len(damaged):
            sectors = sectors.copy()
        for row in damaged:
            states[row], sectors[row : row + 1] = mode1.correct(sectors[row : row + 1])
        places = np.arange(first, first + len(sectors)) + self.shift
        return Examined(
            sectors, states, (mode1.numbers(sectors) != places) & (states != State.LOST)
        )

    def examine_all(self) -> Iterator[tuple[int, Examined]]:
        return in_threads(lambda chunk: (chunk[0], self.examine(*chunk)), chunks(self.sectors))

    def scan(self, progress: Progress = no_progress) -> list[Damage]:
        found: list[Damage] = []
        suspect = np.zeros(self.sectors, np.bool_)
        for first, (_, states, misplaced) in self.examine_all():
            progress("Checking sectors", first, self.sectors)
            for row in np.flatnonzero(states | misplaced).tolist():
                suspect[first + row] = True
                add_damage(
                    found, first + row, "misplaced" if misplaced[row] else _KINDS[states[row]]
                )
        self._suspect = suspect
        return found

    def _read(self, offset: int, length: int) -> bytes:
        first, skip = divmod(offset, SECTOR)
        count = iso9660.sectors_for(skip + length)
        if self._suspect is not None and not self._suspect[first : first + count].any():
            sectors = self._raw(first, count)
        else:
            examined = self.examine(first, count)
            sectors = examined.sectors
            for row in np.flatnonzero(~examined.usable).tolist():
                fault = (
                    "belongs elsewhere" if examined.misplaced[row] else "is damaged beyond repair"
                )
                raise DamagedError(first + row, f"sector {first + row:,} {fault}")
            self.corrected.update(
                (np.flatnonzero(examined.states == State.CORRECTED) + first).tolist()
            )
        if len(sectors) < count:
            raise DamagedError(first + len(sectors), "the image ends before it")
        return sectors[:, DATA:EDC].tobytes()[skip : skip + length]

    def _raw(self, first: int, count: int) -> Sectors:
        return self._stored_sectors(first, count)

    def _stored_sectors(self, first: int, count: int) -> Sectors:
        try:
            return mode1.as_sectors(self._stored(first * RAW_SECTOR, count * RAW_SECTOR, first))
        except DamagedError:
            if count == 1:
                return np.zeros((1, RAW_SECTOR), np.uint8)  # and so is found to be lost
            return np.concatenate([self._stored_sectors(first + row, 1) for row in range(count)])

    def _find_shift(self) -> int:
        votes: Counter[int] = Counter()
        for first in range(0, self.sectors, _VOTERS):
            sectors = self._raw(first, _VOTERS)
            shifts = mode1.numbers(sectors) - np.arange(first, first + len(sectors))
            votes.update(shifts[mode1.are_sound(sectors)].tolist())
            if votes.total() >= _VOTERS:
                break
        return votes.most_common(1)[0][0] if votes else 0
