"""Raw images of Mode 2 Form 1, as many recorders wrote it. They are read as if they were Mode 1.

Form 1 has a subheader before its data. Its EDC leaves the header out, and its parity takes that
for zeros.
"""

import numpy as np
from fastcrc import crc32

from discmaker.volume import mode1, parity
from discmaker.volume.dumps.raw import Examined, RawImage
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.mode1 import Sectors, State
from discmaker.volume.sector import DATA, EDC, HEADER, P_PARITY, SYNC

_DATA = DATA + 8
_EDC = _DATA + SECTOR
_SUBMODE, _FORM_2 = DATA + 2, 0x20


class Mode2Image(RawImage):
    def examine(self, first: int, count: int) -> Examined:
        sectors, states = self._converted(first, count)
        places = np.arange(first, first + len(sectors)) + self.shift
        return Examined(
            sectors, states, (mode1.numbers(sectors) != places) & (states != State.LOST)
        )

    def _raw(self, first: int, count: int) -> Sectors:
        return self._converted(first, count)[0]

    def _converted(self, first: int, count: int) -> tuple[Sectors, Sectors]:
        stored = self._stored_sectors(first, count)
        bare = stored.copy()
        bare[:, HEADER:DATA] = 0
        states = np.where(parity.holds(bare.view(np.uint16)), State.SOUND, State.PARITY)
        for row, sector in enumerate(bare):
            if sector[_SUBMODE] & _FORM_2 and not sector[_DATA:-4].any():
                states[row] = State.SOUND  # padding
            elif not sector[: len(SYNC)].any():
                states[row] = State.LOST  # zeros have a right EDC and parity
            elif not _edc_holds(sector):
                mended = mode1.by_parity(bare[row : row + 1], lambda trial: _edc_holds(trial[0]))
                # Parity that has turned to zeros would correct a sparse sector to a blank one.
                is_mended = mended is not None and bool(sector[P_PARITY:].any())
                states[row] = State.CORRECTED if is_mended else State.LOST
                bare[row] = sector if mended is None or not is_mended else mended[0]
        firsts = mode1.numbers(stored) - np.arange(len(stored))
        sectors = mode1.encode(bare[:, _DATA:_EDC].tobytes(), firsts)
        sectors[states == State.LOST, EDC:] = 0
        return sectors, states.astype(np.uint8)


def _edc_holds(sector: Sectors) -> bool:
    return crc32.cd_rom_edc(sector[DATA:_EDC].data) == int.from_bytes(
        sector[_EDC:P_PARITY], "little"
    )
