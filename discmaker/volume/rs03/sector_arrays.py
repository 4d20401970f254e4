"""An image's sectors as arrays, whatever is lost among them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from discmaker.volume.image import Image, read_despite_damage
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.rs03 import blocks
from discmaker.volume.rs03.layers import LAYERS

Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool_]
# Fills rows of zeros with the sectors from a number on, and gives those known to be lost.
ReadSectors = Callable[[int, Bytes], Mask]

_UNREAD = np.frombuffer(blocks.UNREAD, np.uint8)


def sectors_of(image: Image) -> ReadSectors:
    def read(first: int, out: Bytes) -> Mask:
        data, lost = read_despite_damage(image, first, len(out))
        out[:] = np.frombuffer(data, np.uint8).reshape(-1, SECTOR)
        mask = np.zeros(len(out), np.bool_)
        mask[[sector - first for sector in lost]] = True
        return mask

    return read


def read_codes(read: ReadSectors, size: int, span: range) -> tuple[Bytes, Mask]:
    """The sectors by layer and code, and which are lost."""
    sectors = np.zeros((LAYERS, len(span), SECTOR), np.uint8)
    lost = np.array([read(layer * size + span[0], sectors[layer]) for layer in range(LAYERS)])
    return sectors, lost


def stand_ins(code: Bytes) -> Mask:
    """The sectors that hold what dumping tools write for one that they could not read."""
    return np.asarray(~code.view(np.uint64).any(axis=1) | marked_unread(code))


def marked_unread(sectors: Bytes) -> Mask:
    return np.asarray((sectors[:, : len(_UNREAD)] == _UNREAD).all(axis=1))
