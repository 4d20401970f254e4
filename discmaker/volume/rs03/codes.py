"""One code, as 255 sectors: its parity, and the ways to correct it."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from discmaker.volume.rs03 import blocks, kernels
from discmaker.volume.rs03.kernels import Places
from discmaker.volume.rs03.layers import LAYERS
from discmaker.volume.rs03.sector_arrays import Bytes


class ErrorPattern(NamedTuple):
    places: Places
    errors: Bytes  # a row for each place
    spare: int  # roots that were not needed, and so confirm it

    def applied(self, code: Bytes) -> Bytes:
        """The sectors of those places, corrected."""
        return code[self.places] ^ self.errors


def parity(sectors: Bytes) -> Bytes:
    """Of a code's data sectors and its CRC block."""
    return _multiply(_encoder(LAYERS - len(sectors)), sectors)


def crcs(sectors: Bytes) -> list[int]:
    return [blocks.crc(sector.data) for sector in sectors]


def syndromes(code: Bytes, roots: int) -> Bytes:
    return _multiply(kernels.CHECKS[:roots], code)


def correct_sectors(checks: Bytes, erased: Places) -> ErrorPattern | None:
    """From a code's syndromes. Each wrong sector that is not among the erased costs one root.

    If there are any such, one more root must be left to confirm them.
    """
    if len(erased) > len(checks):
        return None
    errors, rest = _solve(checks, erased)
    if rest.any():
        erased = np.union1d(erased, kernels.locate(rest))
        errors, rest = _solve(checks, erased)
    return None if rest.any() else ErrorPattern(erased, errors, len(rest))


def correct_bytes(checks: Bytes, erased: Places) -> ErrorPattern | None:
    """Word by word, for scattered bytes in any number of sectors. Each costs its word two roots."""
    if len(erased) > len(checks) - 2:
        return None
    errors = np.zeros((LAYERS, checks.shape[1]), np.uint8)
    errors[erased], rest = _solve(checks, erased)
    for column in np.flatnonzero(rest.any(axis=0)):
        shifts = sliding_window_view(rest[:, column], len(rest) - len(rest) // 2)
        places = np.union1d(erased, kernels.locate(shifts.copy()))
        values, left = _solve(checks[:, column, None].repeat(8, axis=1), places)
        if left.any():
            return None
        errors[places, column] = values[:, 0]
    places = np.flatnonzero(errors.any(axis=1))
    return ErrorPattern(places, errors[places], 0)


def find_places(checks: Bytes, erased: Places) -> Places:
    """The erased and the wrong places, even if only the first of these syndromes are the code's."""
    return np.union1d(erased, kernels.locate(_solve(checks, erased)[1]))


def _solve(checks: Bytes, erased: Places) -> tuple[Bytes, Bytes]:
    solved = _multiply(kernels.solver(erased, len(checks)), checks) if len(erased) else checks
    return solved[: len(erased)], solved[len(erased) :]


@cache
def _encoder(roots: int) -> Bytes:
    """To encode is to solve for the parity, as if that were erased."""
    matrix = np.zeros((roots, LAYERS + 1), np.uint8)  # rows of whole words
    matrix[:, :LAYERS] = kernels.CHECKS[:roots]
    solved, _ = _solve(matrix, np.arange(LAYERS - roots, LAYERS))
    return solved[:, : LAYERS - roots].copy()


def _multiply(matrix: Bytes, rows: Bytes) -> Bytes:
    return kernels.multiply(matrix, np.ascontiguousarray(rows).view(np.uint64)).view(np.uint8)
