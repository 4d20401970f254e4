"""Kernels that read fax codes into rows of changes, and paint those rows.

A row of changes is a 0, the columns where the colour changes (white comes first), and then
the width three times, so that a search along the row needs no test for its end.
"""

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from discmaker.pages.group4.codes import (
    HORIZONTAL,
    MODE_BITS,
    PASS,
    READ_MODE,
    READ_RUN,
    RUN_BITS,
    V0,
)
from discmaker.support.jit import inlined, kernel

Bytes = NDArray[np.uint8]
Changes = NDArray[np.int32]

PADDING = 32  # zero bytes that must follow the stream
SOUND, BAD_CODE, TOO_WIDE, BACKWARDS = range(4)

_BATCH = 8  # V0 codes taken at once
_LEADING_ONES = np.array([8 - (byte ^ 0xFF).bit_length() for byte in range(256)], np.int32)


def room_for(width: int, rows: int, stream_bytes: int, keep: bool) -> int:
    """The number of changes that `walk` may write."""
    one_row = _row_room(width)
    if not keep:
        return 2 * one_row
    # A change costs a bit at least.
    return 2 * one_row + min(8 * stream_bytes + 5 * rows, rows * one_row)


@inlined
def _row_room(width: int) -> int:
    return 2 * width + 32  # with room for runs of no length


@inlined
def _peek(data: Bytes, position: int) -> int:
    """The 32 bits from a bit position on."""
    at = uint64(position >> 3)
    word = uint64(0)
    for index in range(8):  # compiled to one load
        word = word << uint64(8) | uint64(data[at + uint64(index)])
    return int64(word << uint64(position & 7) >> uint64(32))  # type: ignore[no-any-return]


@inlined
def _run(data: Bytes, position: int, colour: int) -> tuple[int, int]:
    """A run's length, or -1 for a bad code, and the position after it."""
    total = 0
    while True:
        entry = READ_RUN[uint64(colour << RUN_BITS | _peek(data, position) >> (32 - RUN_BITS))]
        if entry == 0:
            return -1, position
        position += entry & 15
        total += entry >> 4
        if entry >> 4 < 64:
            return total, position


@inlined
def _after_eol(data: Bytes, position: int, end: int) -> int:
    """The position after the fill bits and EOL that start here, or this one if none does."""
    if _peek(data, position) >> 21:
        return position
    at = position
    while at < end and _peek(data, at) >> 31 == 0:
        at += 1
    return at + 1 if at < end else position


@kernel
def _row_1d(
    data: Bytes, position: int, width: int, out: Changes, start: int
) -> tuple[int, int, int]:
    """Read a one-dimensional row. Gives the status, the next position and the next change."""
    a0, n, limit = 0, start + 1, start + 2 * width + 8
    while a0 < width:
        run, position = _run(data, position, (n - start - 1) & 1)
        a0 += run
        if run < 0 or n > limit:
            return BAD_CODE, position, n
        out[n] = a0
        n += 1
    return TOO_WIDE if a0 > width else SOUND, position, n


@kernel
def walk(
    data: Bytes, width: int, rows: int, k: int, align: int, eol: bool, out: Changes, keep: bool
) -> tuple[int, int, int, int, bool]:
    """Read `rows` rows, strictly.

    `k`, `align` and `eol` are those of a Coding. With `keep`, every row stays in `out`, after an
    imaginary white one. Gives the status, the rows read, the position reached, the changes
    written, and whether any run had no length.
    """
    end = (len(data) - PADDING) * 8
    out[0] = 0
    out[1:4] = width
    reference, start = 0, 4 if keep else _row_room(width)
    position, odd = 0, False
    framed = eol and _after_eol(data, 0, end) > 0  # rows begin with EOL, which fill bits align
    for row in range(rows):
        if not framed:
            position = (position + align - 1) & -align
        if eol:
            position = _after_eol(data, position, end)
        two_dimensional = k < 0
        if k > 0:
            two_dimensional = _peek(data, position) >> 31 == 0
            position += 1
        out[start] = 0
        a0, n, b, limit = 0, start + 1, reference + 1, start + 2 * width + 8
        if not two_dimensional:
            status, position, n = _row_1d(data, position, width, out, start)
            if status != SOUND:
                return status, row, position, n, odd
            for at in range(start + 2, n):
                odd |= out[at] == out[at - 1]
            a0 = width
        while a0 < width:
            bits = _peek(data, position)
            # b1 is sought as libtiff seeks it, so that runs of no length give its pixels.
            if n > start + 1:
                while out[uint64(b)] <= a0:
                    b += 2
            if bits >> 31 and not odd:
                # V0 codes in a row copy as many changes from the row above.
                count = int64(_LEADING_ONES[uint64(bits >> 24)])
                for index in range(_BATCH):
                    out[uint64(n + index)] = out[uint64(b + index)]
                taken = 1
                while taken < count and out[uint64(b + taken - 1)] < width:
                    taken += 1
                position += taken
                n += taken
                b += taken
                a0 = out[uint64(b - 1)]
                continue
            entry = READ_MODE[uint64(bits >> (32 - MODE_BITS))]
            if entry == 0 or n > limit:
                return BAD_CODE, row, position, n, odd
            position += entry & 15
            mode = entry >> 4
            if mode < PASS:
                a1 = out[uint64(b)] + mode - V0
                if a1 <= a0:
                    if a1 < a0:
                        return BACKWARDS, row, position, n, odd
                    odd |= a0 > 0 or n > start + 1
                out[uint64(n)] = a0 = a1
                n += 1
                b += 1 if mode >= V0 else -1
            elif mode == HORIZONTAL:
                colour = (n - start - 1) & 1
                first, position = _run(data, position, colour)
                second, position = _run(data, position, colour ^ 1)
                if first < 0 or second < 0:
                    return BAD_CODE, row, position, n, odd
                odd |= first == 0 and (a0 > 0 or n > start + 1)
                odd |= second == 0 and a0 + first < width
                out[uint64(n)] = a0 + first
                a0 += first + second
                out[uint64(n + 1)] = a0
                n += 2
            else:
                a0 = out[uint64(b + 1)]
                b += 2
                odd |= a0 == width
        if a0 > width:
            return TOO_WIDE, row, position, n, odd
        if position > end:
            return BAD_CODE, row, position, n, odd
        while n > start + 1 and out[n - 1] == width:
            n -= 1
        out[n : n + 3] = width
        reference, start = start, n + 3 if keep else reference
    return SOUND, rows, position, start, odd


@kernel
def paint(changes: Changes, out: NDArray[np.bool_]) -> None:
    """Set the black runs of each row in `out`, which starts white."""
    rows, width = out.shape
    at = 0
    for row in range(rows):
        at += 1
        while changes[at] < width:
            out[row, changes[at] : changes[at + 1]] = True
            at += 2 if changes[at + 1] < width else 1
        at += 3
