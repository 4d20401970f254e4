"""The sectors that a dumping tool left out, as the CRCs of those that moved up show them."""

import numpy as np

from discmaker.volume.dumps.left_out import Gap, Realigned, gaps_between
from discmaker.volume.image import Image, chunks
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.rs03 import blocks
from discmaker.volume.rs03.finder import described
from discmaker.volume.rs03.layers import Layers
from discmaker.volume.rs03.sector_arrays import read_codes, sectors_of

_CODES_TRIED = 64
_AGREEING = 0.9  # of the sectors found; the others are copies of lost ones, as of a path table


def find_gaps(image: Image, layers: Layers) -> list[Gap]:
    if (short := layers.sectors - image.sectors) <= 0 or image.is_raw:
        return []
    start = max(0, layers.protected - short)
    found = sorted(each for each in described(image, start) if each[1] == layers)
    if not (stored := [sector for sector, _, is_header in found if not is_header]):
        return []
    where, anchors = _unique_crcs(image), dict[int, int]()
    shift = max(0, layers.first_crc - stored[0])
    for sector in stored:
        listed = np.frombuffer(image.read(sector * SECTOR, 4 * layers.data), "<u4").tolist()
        seen = [(where[crc], n * layers.size) for n, crc in enumerate(listed) if crc in where]
        seen = [each for each in seen if each[0] < stored[0]]
        # A block does not say which it is, but no sector can have moved down, or further than it.
        for trial in range(shift, min(short, layers.first_crc + layers.size - 1 - sector) + 1):
            code = (sector + trial + 1) % layers.size
            placed = {at: start + code for at, start in seen if 0 <= start + code - at <= trial}
            if len(placed) >= _AGREEING * len(seen):
                anchors |= placed | {sector: sector + trial}
                shift = trial
                break
    if shift < short:  # or the dump is merely cut off
        anchors |= _of_parity(Realigned(image, gaps_between(anchors)), layers, where)
    return gaps_between(anchors)


def _of_parity(image: Image, layers: Layers, where: dict[int, int]) -> dict[int, int]:
    """No CRC covers parity, but that of a code with sound data can be computed, and sought."""
    from discmaker.volume.rs03 import codes

    anchors: dict[int, int] = {}
    for code in {layers.size * n // _CODES_TRIED for n in range(_CODES_TRIED)}:
        sectors, _ = read_codes(sectors_of(image), layers.size, range(code, code + 1))
        computed = codes.crcs(codes.parity(sectors[: layers.data + 1, 0]))
        for layer, crc in enumerate(computed, layers.data + 1):
            anchors |= {where[crc]: layer * layers.size + code} if crc in where else {}
    return anchors


def _unique_crcs(image: Image) -> dict[int, int]:
    """Where the one sector with each CRC is. Zeros may stand for a lost sector anywhere."""
    read, crcs = sectors_of(image), np.zeros(image.sectors, np.uint32)
    for first, count in chunks(image.sectors):
        read(first, sectors := np.zeros((count, SECTOR), np.uint8))
        crcs[first : first + count] = [blocks.crc(sector.data) for sector in sectors]
    values, places, counts = np.unique(crcs, return_index=True, return_counts=True)
    kept = (counts == 1) & (values != blocks.crc(bytes(SECTOR)))
    return dict(zip(values[kept].tolist(), places[kept].tolist(), strict=True))
