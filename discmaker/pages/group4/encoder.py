"""Kernels that trace pixels into rows of changes (see `reading`), and code those as Group 4."""

import numpy as np

from discmaker.pages.group4.codes import (
    EOFB,
    HORIZONTAL,
    LONGEST_RUN,
    PASS,
    RUN_CODES,
    V0,
    WRITE_MODE,
    WRITE_RUN,
)
from discmaker.pages.group4.decoder import Bytes, Changes
from discmaker.support.jit import inlined, int64, kernel, uint64

_LEADING_ZEROS = np.array([8 - byte.bit_length() for byte in range(256)], np.int32)


@kernel
def trace(packed: Bytes, width: int, out: Changes) -> int:
    """Write the changes of rows packed eight pixels a byte. Gives the number written."""
    n = 0
    for row in range(packed.shape[0]):
        out[n] = 0
        n += 1
        before = 0
        for column in range(packed.shape[1]):
            byte = int64(packed[row, uint64(column)])
            edges = byte ^ (byte >> 1 | before << 7)
            before = byte & 1
            while edges:
                bit = _LEADING_ZEROS[uint64(edges)]
                edges ^= 0x80 >> bit
                out[uint64(n)] = column * 8 + bit
                n += 1
        if out[n - 1] == width:  # the edge between a black pixel and the padding
            n -= 1
        out[n] = out[n + 1] = out[n + 2] = width
        n += 3
    return n


@inlined
def _put(out: Bytes, at: int, pending: int, count: int, code: int, length: int) -> tuple[int, ...]:
    """Add up to 24 bits to the `count` pending ones, and move whole bytes to `out`."""
    pending = pending << length | code
    count += length
    word = uint64(pending) << uint64(64 - count)
    for index in range(4):  # compiled to one store
        out[uint64(at + index)] = word >> uint64(56 - 8 * index)
    return at + (count >> 3), pending & 0xFF, count & 7


@inlined
def _put_run(
    out: Bytes, at: int, pending: int, count: int, run: int, colour: int
) -> tuple[int, ...]:
    while run >= 64:
        make_up = min(run, LONGEST_RUN) >> 6
        entry = WRITE_RUN[uint64(colour * RUN_CODES + 63 + make_up)]
        at, pending, count = _put(out, at, pending, count, entry >> 4, entry & 15)
        run -= make_up << 6
    entry = WRITE_RUN[uint64(colour * RUN_CODES + run)]
    return _put(out, at, pending, count, entry >> 4, entry & 15)


@kernel
def emit(changes: Changes, width: int, rows: int, invert: bool, out: Bytes) -> int:
    """Code rows as T.6 §2.2 lays down, ending in EOFB. Gives the number of bytes.

    `changes` begins with an imaginary white row, and has no runs without length.
    """
    at, pending, count = 0, 0, 0
    reference, start = 1, 4
    for _ in range(rows):
        # Inverting a row adds a change at column 0, or drops the one that is there.
        first = start + 1
        if invert:
            first += 1 if changes[first] == 0 else -1
        a0, a, b = -1, first, reference
        while a0 < width:
            while changes[uint64(b)] <= a0:
                b += 2
            a1, b1 = changes[uint64(a)], changes[uint64(b)]
            # Most changes lie near b1 and between its neighbours: the next b1 needs no search.
            while (
                uint64(a1 - b1 + V0) <= uint64(2 * V0)
                and changes[uint64(b - 1)] <= a1 < changes[uint64(b + 1)]
                and b > reference
            ):
                entry = WRITE_MODE[uint64(a1 - b1 + V0)]
                at, pending, count = _put(out, at, pending, count, entry >> 4, entry & 15)
                a0, a, b = a1, a + 1, b + 1
                a1, b1 = changes[uint64(a)], changes[uint64(b)]
            if b1 < a1 and changes[uint64(b + 1)] < a1:
                mode, a0 = PASS, changes[uint64(b + 1)]
                b += 2
            elif -3 <= a1 - b1 <= 3:
                mode, a0 = V0 + a1 - b1, a1
                a += 1
                b += 1 if a1 > b1 or b == reference else -1
            else:
                mode = HORIZONTAL
            entry = WRITE_MODE[uint64(mode)]
            at, pending, count = _put(out, at, pending, count, entry >> 4, entry & 15)
            if mode == HORIZONTAL:
                colour, a2 = (a - first) & 1, changes[uint64(a + 1)]
                at, pending, count = _put_run(out, at, pending, count, a1 - max(a0, 0), colour)
                at, pending, count = _put_run(out, at, pending, count, a2 - a1, colour ^ 1)
                a0, a = a2, a + 2
        while a > first and changes[a - 1] == width:
            a -= 1
        reference, start = first, a + 3
    at, pending, count = _put(out, at, pending, count, EOFB, 24)
    return at + (count > 0)
