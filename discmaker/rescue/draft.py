"""Mending the image that `repair` is writing, in place, from its recovery data."""

import threading
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from discmaker.model.progress import Progress
from discmaker.support.log import stage
from discmaker.volume import mode1
from discmaker.volume.dumps.merger import Dump, Trust
from discmaker.volume.image import chunks
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.rs03 import codes
from discmaker.volume.rs03.healer import Healer, Health
from discmaker.volume.rs03.layers import Layers
from discmaker.volume.rs03.sector_arrays import Bytes, Mask, sectors_of
from discmaker.volume.sector import DATA, EDC, RAW_SECTOR


class Draft:
    """The new image, and how far each of its sectors can be trusted."""

    def __init__(self, file: BinaryIO, is_raw: bool, trust: NDArray[np.uint8]) -> None:
        self.file, self.trust = file, trust
        self._is_raw, self._size = is_raw, RAW_SECTOR if is_raw else SECTOR
        self._lock = threading.Lock()

    def extend(self, sectors: int) -> None:
        """What a cut took is lost like any other sector."""
        if sectors > len(self.trust):
            self.trust = np.pad(self.trust, (0, sectors - len(self.trust)))
            self.file.truncate(sectors * self._size)

    def read(self, first: int, out: Bytes) -> Mask:
        with self._lock:
            self.file.seek(first * self._size)
            data = self.file.read(len(out) * self._size)
        sectors = np.frombuffer(data, np.uint8).reshape(-1, self._size)
        out[:] = sectors[:, DATA:EDC] if self._is_raw else sectors
        return np.asarray(self.trust[first : first + len(out)] == Trust.NONE)

    def write(self, sector: int, data: bytes) -> None:
        data = mode1.encode(data, sector).tobytes() if self._is_raw else data
        with self._lock:
            self.file.seek(sector * self._size)
            self.file.write(data)

    def disown(self, sector: int) -> None:
        """No EDC vouched for this sector and it is wrong, so none may vouch for it now."""
        if Trust.NONE < self.trust[sector] < Trust.SEALED:
            self.trust[sector] = Trust.NONE
            if self._is_raw:
                self.file.seek(sector * RAW_SECTOR + EDC)
                self.file.write(bytes(RAW_SECTOR - EDC))


@stage("mend from recovery data")
def mend(draft: Draft, layers: Layers, progress: Progress) -> Bytes:
    """Gives the health that each sector had."""
    draft.extend(layers.sectors)
    health = Healer(layers, draft.read, draft.write).heal(progress)
    trust = draft.trust[: layers.sectors]
    # Given up for lost, yet their data proves right.
    for sector in np.flatnonzero((trust == Trust.NONE) & (health == Health.SOUND)).tolist():
        draft.read(sector, data := np.zeros((1, SECTOR), np.uint8))
        draft.write(sector, data.tobytes())
        health[sector] = Health.MENDED
    trust[(health == Health.SOUND) | (health == Health.MENDED)] = Trust.PROVEN
    trust[health == Health.UNCONFIRMED] = Trust.UNCHECKED
    for sector in np.flatnonzero(health == Health.LOST).tolist():
        draft.disown(sector)
    return health


@stage("weigh the dumps by their CRCs")
def weigh_by_crcs(dumps: list[Dump], layers: Layers) -> None:
    """Of two ISO dumps that differ in a sector, they tell the right one."""
    listed = np.full((layers.data, layers.size), -1, np.int64)
    for dump in dumps:
        for code, crcs in Healer(layers, sectors_of(dump.image)).listed.items():
            listed[:, code] = crcs
    for dump in (each for each in dumps if not each.image.is_raw):
        for first, count in chunks(min(dump.end, layers.first_crc)):
            sectors_of(dump.image)(first, sectors := np.zeros((count, SECTOR), np.uint8))
            wanted, trust = listed.reshape(-1)[first : first + count], dump.trust[first:][:count]
            trust[(wanted >= 0) & (trust < Trust.PROVEN)] = Trust.SUSPECT
            trust[wanted == codes.crcs(sectors)] = Trust.PROVEN
