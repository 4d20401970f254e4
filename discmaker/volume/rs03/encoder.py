"""Appending recovery data to an image."""

import threading
from functools import partial
from hashlib import md5
from typing import BinaryIO

import numpy as np

from discmaker.model.progress import Progress, no_progress
from discmaker.support.cores import in_threads
from discmaker.volume.iso9660 import FIRST_DESCRIPTOR, SECTOR
from discmaker.volume.rs03 import blocks, codes
from discmaker.volume.rs03.layers import HEADER_SECTORS, Layers
from discmaker.volume.rs03.sector_arrays import Bytes

_CODES = 16  # at a time, in each thread


def augment(
    file: BinaryIO, percent: int, progress: Progress = no_progress, jobs: int | None = None
) -> Layers:
    """`file` is an ISO image, open for reading and writing."""
    layers, lock = Layers.smallest(file.seek(0, 2) // SECTOR, percent), threading.Lock()
    file.seek(FIRST_DESCRIPTOR * SECTOR)
    fingerprint = md5(file.read(SECTOR), usedforsecurity=False).digest()
    file.seek(layers.protected * SECTOR)
    file.write(blocks.write(blocks.HEADER, layers, fingerprint))
    for sector in range(layers.protected + HEADER_SECTORS, layers.first_crc):
        file.write(blocks.padding(sector, fingerprint))

    def read(first: int, out: Bytes) -> None:
        with lock:
            file.seek(first * SECTOR)
            file.readinto(out.data)  # type: ignore[attr-defined]

    def write(first: int, sectors: Bytes) -> None:
        with lock:
            file.seek(first * SECTOR)
            file.write(sectors.data)

    def encode(first: int, count: int) -> None:
        # One more, as each CRC block is of the next code, and the last block of the first.
        data = np.empty((layers.data + 1, count + 1, SECTOR), np.uint8)
        for layer in range(layers.data):
            read(layer * layers.size + first, data[layer])
            if first + count == layers.size:
                read(layer * layers.size, data[layer, count:])
        added = np.empty((1 + layers.roots, count, SECTOR), np.uint8)
        for code in range(count):
            listed = codes.crcs(data[:-1, code + 1])
            block = blocks.write(blocks.CRC_BLOCK, layers, fingerprint, listed)
            added[0, code] = data[-1, code] = np.frombuffer(block, np.uint8)
            added[1:, code] = codes.parity(data[:, code])
        for layer, sectors in enumerate(added, layers.data):
            write(layer * layers.size + first, sectors)

    starts = range(0, layers.size, _CODES)
    tasks = (partial(encode, first, min(_CODES, layers.size - first)) for first in starts)
    for done, _ in enumerate(in_threads(lambda task: task(), tasks, jobs), 1):
        progress("Adding recovery data", done, len(starts))
    file.flush()
    return layers
