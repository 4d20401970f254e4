"""Kernels for a Reed-Solomon code of 255 symbols, over GF(256) with x^8 + x^7 + x^2 + x + 1.

A sector's 2048 bytes are in 2048 code words with the same symbols lost, so a code is solved once,
as a matrix, and that is applied to whole sectors.
"""

import numpy as np
from numpy.typing import NDArray

from discmaker.support.jit import inlined, kernel, uint8, uint64
from discmaker.volume.rs03.layers import LAYERS, MOST_ROOTS
from discmaker.volume.rs03.sector_arrays import Bytes

Words = NDArray[np.uint64]
Places = NDArray[np.int64]  # numbers of layers

_FIRST_ROOT, _PRIMITIVE = 0x70, 0x0B


def _powers() -> list[int]:
    powers = [1]
    while len(powers) < 255:
        powers.append(powers[-1] << 1 ^ (0x187 if powers[-1] & 0x80 else 0))
    return powers


_POWER = np.array(_powers(), np.uint8)
_LOG = np.zeros(256, np.int64)
_LOG[_POWER] = np.arange(255)
_TIMES = _POWER[np.add.outer(_LOG, _LOG) % 255]
_TIMES[0] = _TIMES[:, 0] = 0
_INVERSE = _POWER[-_LOG % 255]
_LOCATOR_LOGS = _PRIMITIVE * np.arange(LAYERS)[::-1]
_LOCATORS = _POWER[_LOCATOR_LOGS % 255]
# A row for each root. A sound code, times the first so many as it has, is zero.
CHECKS = _POWER[np.outer(_FIRST_ROOT + np.arange(MOST_ROOTS), _LOCATOR_LOGS) % 255]


@inlined
def _tabulate(table: Words, value: Words) -> None:
    """The 16 multiples of a row by a half byte. It leaves the row 16 times as large."""
    for bit in (1, 2, 4, 8):
        for lower in range(bit):
            old, new = table[lower], table[bit + lower]
            for n in range(len(value)):
                new[n] = old[n] ^ value[n]
        for n in range(len(value)):
            top = value[n] & uint64(0x8080808080808080)
            carried = top | top >> uint64(5) | top >> uint64(6) | top >> uint64(7)
            value[n] = (value[n] ^ top) << uint64(1) ^ carried


def multiply(matrix: Bytes, rows: Words) -> Words:
    """Only exclusive-or of whole rows, which any processor's vector unit can do."""
    width = rows.shape[1]
    product = np.zeros((len(matrix), width), np.uint64)
    tables, value = np.zeros((4, 16, width), np.uint64), np.zeros(width, np.uint64)
    _multiply(matrix, rows, tables, value, product)
    return product


@kernel
def _multiply(matrix: Bytes, rows: Words, tables: Words, value: Words, product: Words) -> None:
    width = rows.shape[1]
    for first in range(0, len(rows), 2):  # two at a time, to halve the stores
        second = min(first + 1, len(rows) - 1)
        for half in range(4):
            if half % 2 == 0:
                row = rows[second if half else first]
                for n in range(width):
                    value[n] = row[n]
            _tabulate(tables[half], value)
        for index in range(len(matrix)):
            one, two = matrix[index, first], matrix[index, second] * (second > first)
            a, b = tables[0, one & 15], tables[1, one >> 4]
            c, d = tables[2, two & 15], tables[3, two >> 4]
            out = product[index]
            for n in range(width):
                out[n] ^= a[n] ^ b[n] ^ c[n] ^ d[n]


def solver(erased: Places, roots: int) -> Bytes:
    """The matrix from syndromes to the erased symbols' errors, then to what those leave over."""
    matrix = np.zeros((roots, roots), np.uint8)
    _solve(erased, np.zeros(len(erased) + 1, np.uint8), matrix)
    return matrix


@kernel
def _solve(erased: Places, polynomial: Bytes, matrix: Bytes) -> None:
    """`polynomial` comes to be zero at each erased place. Its lowest power is first."""
    count, roots = len(erased), len(matrix)
    polynomial[0] = 1
    for place in erased:
        times = _TIMES[_LOCATORS[place]]
        for n in range(count, 0, -1):
            polynomial[n] = times[polynomial[n]] ^ polynomial[n - 1]
        polynomial[0] = times[polynomial[0]]
    for index in range(count):
        times, quotient, value = _TIMES[_LOCATORS[erased[index]]], uint8(0), uint8(0)
        for n in range(count - 1, -1, -1):
            quotient = times[quotient] ^ polynomial[n + 1]
            value = times[value] ^ quotient
            matrix[index, n] = quotient
        scale = _INVERSE[_TIMES[value, CHECKS[0, erased[index]]]]
        for n in range(count):
            matrix[index, n] = _TIMES[scale, matrix[index, n]]
    for shift in range(roots - count):
        for n in range(count + 1):
            matrix[count + shift, shift + n] = polynomial[n]


def locate(syndromes: Bytes) -> Places:
    """The wrong places that all columns share, or none if that does not explain them.

    With t places wrong in unrelated ways, row t is the first that depends on those before it, and
    that dependence is the locator polynomial (Metzner and Kapturowski).
    """
    count, width = syndromes.shape
    rows = np.zeros((count, width + LAYERS), np.uint8)
    index = _first_dependent(syndromes, rows, np.zeros(count, np.int64))
    places = np.flatnonzero(rows[index : index + 1, width:] == 0)
    return places if len(places) == index else places[:0]


@kernel
def _first_dependent(syndromes: Bytes, rows: Bytes, pivots: Places) -> int:
    count, width = syndromes.shape
    for index in range(count):
        row = rows[index]
        for n in range(len(row)):
            row[n] = syndromes[index, n] if n < width else CHECKS[index, n - width]
        for earlier in range(index):
            other, pivot = rows[earlier], pivots[earlier]
            times = _TIMES[_TIMES[row[pivot], _INVERSE[other[pivot]]]]
            for n in range(len(row)):
                row[n] ^= times[other[n]]
        while pivots[index] < width and not row[pivots[index]]:
            pivots[index] += 1
        if pivots[index] == width:
            return index
    return len(syndromes)
