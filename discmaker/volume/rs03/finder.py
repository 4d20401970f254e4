"""Finding an image's recovery data: by its header, by any CRC block, or by the code itself."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from discmaker.volume.image import DamagedError, Image, chunks
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.rs03 import blocks
from discmaker.volume.rs03.layers import FEWEST_ROOTS, LAYERS, MOST_ROOTS, Layers
from discmaker.volume.rs03.sector_arrays import Bytes, Mask, read_codes, sectors_of, stand_ins

_USUAL_PADDING = 150  # sectors that mastering programs add after a volume
_MEDIA = (359_424, 2_295_104, 4_171_712, 11_826_176, 23_652_352)  # which dvdisaster fills
_CODES_TRIED = 8


def find_layers(image: Image, volume: int = 0, percent: int | None = None) -> Layers | None:
    """`volume` is its count of sectors, and `percent` what the disc says it has, where known."""
    for sector in (volume, volume + _USUAL_PADDING) if volume else ():
        if (layers := header_at(image, sector)) and layers.protected == sector:
            return layers
    strangers = set()  # as of an augmented image that is a file on this disc
    for sector, layers, is_header in described(image):
        short = max(0, layers.sectors - image.sectors)  # any of which may have been left out
        first = layers.protected if is_header else layers.first_crc
        if not first - short <= sector < first + (1 if is_header else layers.size):
            strangers.add(layers)
        elif layers not in strangers:
            return layers
    sizes = [Layers.smallest(volume, percent).size] if volume and percent else []
    sizes += [image.sectors // LAYERS, -(-image.sectors // LAYERS)]
    sizes += [medium // LAYERS for medium in _MEDIA if medium // 3 <= image.sectors < medium]
    for size in dict.fromkeys(sizes):
        has_parity = image.sectors - volume >= FEWEST_ROOTS * size > 0
        if has_parity and (layers := _by_decoding(image, size)):
            return layers
    return None


def described(image: Image, start: int = 0) -> Iterator[tuple[int, Layers, bool]]:
    """From the end back to `start`: each header's or CRC block's sector, word, and if a header."""
    read = sectors_of(image)
    for first, count in reversed(list(chunks(image.sectors - start))):
        sectors = np.zeros((count, SECTOR), np.uint8)
        read(start + first, sectors)
        marked = (sectors[:, [0, blocks.CRCS]] == blocks.COOKIE[0]).any(axis=1)
        for row in np.flatnonzero(marked)[::-1].tolist():
            sector = start + first + row
            if layers := blocks.read(blocks.CRC_BLOCK, sectors[row].tobytes()):
                yield sector, layers, False
            elif layers := header_at(image, sector):
                yield sector, layers, True


def header_at(image: Image, sector: int) -> Layers | None:
    with suppress(DamagedError):  # its second sector is always zeros
        return blocks.read(blocks.HEADER, image.read(sector * SECTOR, SECTOR) + bytes(SECTOR))
    return None


def _by_decoding(image: Image, size: int) -> Layers | None:
    """One scratch can take the header and all CRC blocks. Mending any code brings one back."""
    for code in sorted({size * n // _CODES_TRIED for n in range(_CODES_TRIED)}, reverse=True):
        sectors, lost = read_codes(sectors_of(image), size, range(code, code + 1))
        for sector in _mended(sectors[:, 0], lost[:, 0]):
            if (layers := blocks.read(blocks.CRC_BLOCK, sector.tobytes())) and layers.size == size:
                return layers
    return None


def _mended(code: Bytes, lost: Mask) -> Iterator[Bytes]:
    """Codes of all strengths share their first roots, so a trial needs no more than it uses."""
    absent = lost | stand_ins(code)
    if absent[-MOST_ROOTS:].all():
        return
    from discmaker.volume.rs03 import codes

    checks = codes.syndromes(code, MOST_ROOTS)
    for erased in (np.flatnonzero(absent), np.flatnonzero(lost)):
        places = codes.find_places(checks, erased) if len(erased) <= MOST_ROOTS else erased[:0]
        if len(places) and (correction := codes.correct_sectors(checks[: len(places)], places)):
            yield from correction.applied(code)
