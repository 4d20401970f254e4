"""Finding what is wrong in an augmented image, and what its codes can put right."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from itertools import groupby

import numpy as np

from discmaker.model.progress import Progress, no_progress
from discmaker.support.cores import in_threads
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.rs03 import blocks, codes
from discmaker.volume.rs03.codes import ErrorPattern
from discmaker.volume.rs03.layers import LAYERS, Layers
from discmaker.volume.rs03.sector_arrays import Bytes, Mask, ReadSectors, read_codes, stand_ins

WriteSector = Callable[[int, bytes], None]

_CODES = 16  # at a time, in each thread
_CODES_FROM_A_DRIVE = 256  # which must seek to each layer


class Health(IntEnum):
    """Of one sector."""

    UNKNOWN = 0  # its code is past mending, and no CRC covers it
    SOUND = 1
    MENDED = 2
    UNCONFIRMED = 3  # mended with the last root, and no CRC is left to check that
    LOST = 4


class Healer:
    """With no `write`, it only finds out what could be mended."""

    def __init__(self, layers: Layers, read: ReadSectors, write: WriteSector | None = None) -> None:
        self._layers, self._read, self._write = layers, read, write
        self._health = np.zeros((LAYERS, layers.size), np.uint8)
        self._unsettled: set[int] = set()  # codes that were tried with no CRCs, in vain
        self.listed: dict[int, Bytes] = {}  # by code, the CRCs of its data sectors
        sectors = np.zeros((layers.size, SECTOR), np.uint8)
        read(layers.first_crc, sectors)
        for code, block in enumerate(sectors):
            self._learn(code, block)

    def heal(
        self, progress: Progress = no_progress, jobs: int | None = None, is_drive: bool = False
    ) -> Bytes:
        """The health of each sector."""
        size, step = self._layers.size, _CODES_FROM_A_DRIVE if is_drive else _CODES
        spans = [range(first, min(first + step, size)) for first in range(0, size, step)]
        name = "Mending from recovery data" if self._write else "Checking recovery data"
        for done, _ in enumerate(in_threads(self._heal, spans, 1 if is_drive else jobs), 1):
            progress(name, done, len(spans))
        # Mending a code brings back the CRCs of the next.
        while ready := sorted(self._unsettled & self.listed.keys()):
            self._unsettled -= set(ready)
            list(in_threads(self._heal, _runs(ready), jobs))
        for span in _runs(sorted(self._unsettled)):
            self._heal(span, is_last_try=True)
        return self._health.reshape(-1)

    def _learn(self, code: int, block: Bytes) -> None:
        if self._is_block(block):
            self.listed[(code + 1) % self._layers.size] = block[: 4 * self._layers.data].view("<u4")

    def _is_block(self, sector: Bytes) -> bool:
        return blocks.read(blocks.CRC_BLOCK, sector.tobytes()) == self._layers

    def _heal(self, span: range, is_last_try: bool = False) -> None:
        sectors, lost = read_codes(self._read, self._layers.size, span)
        for column, code in enumerate(span):
            held = np.ascontiguousarray(sectors[:, column])
            self._health[:, code] = self._heal_code(code, held, lost[:, column], is_last_try)

    def _heal_code(self, code: int, held: Bytes, lost: Mask, is_last_try: bool) -> Bytes:
        data, listed = self._layers.data, self.listed.get(code)
        absent = stand_ins(held)
        wrong = lost | absent
        # A volume has sectors of zeros, and parity has none.
        wrong[:data] = lost[:data] if listed is None else codes.crcs(held[:data]) != listed
        wrong[data] = not self._is_block(held[data])
        best = None
        for correction in self._corrections(held, wrong, absent, listed is not None):
            mended = dict(zip(correction.places.tolist(), correction.applied(held), strict=True))
            if self._contradicts(mended, wrong, listed):
                continue
            if listed is not None or correction.spare or (wrong[data] and data in mended):
                return self._accept(code, held, wrong, mended, Health.MENDED)
            best = best or mended
        if best and is_last_try:
            return self._accept(code, held, wrong, best, Health.UNCONFIRMED)
        if listed is None:
            self._unsettled.add(code)
        health = np.where(wrong, Health.LOST, Health.UNKNOWN).astype(np.uint8)
        checked = slice(data if listed is None else 0, data + 1)
        health[checked][~wrong[checked]] = Health.SOUND
        return health

    def _corrections(
        self, held: Bytes, wrong: Mask, absent: Mask, has_crcs: bool
    ) -> Iterator[ErrorPattern]:
        """The likeliest first."""
        data, checks = self._layers.data, codes.syndromes(held, self._layers.roots)
        guesses = [wrong] if has_crcs else [wrong | absent, wrong]
        if has_crcs and not wrong[: data + 1].any():
            guesses.append(np.arange(LAYERS) > data)
        for erased in guesses:
            if correction := codes.correct_sectors(checks, np.flatnonzero(erased)):
                yield correction
        # This way errs too easily to go unchecked.
        for erased in (wrong, wrong & absent) if has_crcs else ():
            if correction := codes.correct_bytes(checks, np.flatnonzero(erased)):
                yield correction

    def _contradicts(self, mended: dict[int, Bytes], wrong: Mask, listed: Bytes | None) -> bool:
        data = self._layers.data
        if not self._is_block(mended[data]) if data in mended else wrong[data]:
            return True
        return listed is not None and any(
            place not in mended or blocks.crc(mended[place].data) != listed[place]
            for place in {*np.flatnonzero(wrong).tolist(), *mended}
            if place < data
        )

    def _accept(
        self, code: int, held: Bytes, wrong: Mask, mended: dict[int, Bytes], outcome: Health
    ) -> Bytes:
        health = np.full(LAYERS, Health.SOUND if outcome == Health.MENDED else Health.UNKNOWN)
        for place, sector in mended.items():
            if wrong[place] or not np.array_equal(sector, held[place]):
                health[place] = outcome
                if self._write:
                    self._write(place * self._layers.size + code, sector.tobytes())
        if (block := mended.get(self._layers.data)) is not None:
            self._learn(code, block.copy())
        return health


def _runs(numbers: list[int]) -> Iterator[range]:
    for _, run in groupby(enumerate(numbers), lambda n: (n[1] - n[0], n[1] // _CODES)):
        found = [number for _, number in run]
        yield range(found[0], found[-1] + 1)
