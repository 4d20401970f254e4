"""Kernels that read fax codes into rows of changes, and paint those rows.

A row of changes is a 0, the columns where the colour changes (white comes first), and then
the width three times, so that a search along the row needs no test for its end.
"""

import numpy as np
from numpy.typing import NDArray

from discmaker.pages.group4.codes import (
    HORIZONTAL,
    MODE_BITS,
    PASS,
    READ_MODE,
    READ_RUN,
    READ_STEP,
    RUN_BITS,
    RUNS_FOLLOW,
    STEP_BITS,
    STEP_V0,
    V0,
)
from discmaker.support.jit import inlined, int64, kernel, uint64

Bytes = NDArray[np.uint8]
Changes = NDArray[np.int32]
Counts = NDArray[np.int32]  # one for each row

PADDING = 32  # zero bytes that must follow the stream
SOUND, BAD_CODE, TOO_WIDE, BACKWARDS = range(4)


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
def _word(data: Bytes, position: int) -> np.uint64:
    """At least 57 bits from a bit position on, the first of them highest."""
    at = uint64(position >> 3)
    word = uint64(0)
    for index in range(8):  # compiled to one load
        word = word << uint64(8) | uint64(data[at + uint64(index)])
    return word << uint64(position & 7)  # type: ignore[no-any-return]


@inlined
def _peek(data: Bytes, position: int) -> int:
    """The 32 bits from a bit position on."""
    return int64(_word(data, position) >> uint64(32))  # type: ignore[no-any-return]


@inlined
def _run_code(bits: np.uint64, colour: int) -> int:
    """The entry of READ_RUN for the code that these bits begin with."""
    index = uint64(colour << RUN_BITS) | bits >> uint64(64 - RUN_BITS)
    return int64(READ_RUN[index])  # type: ignore[no-any-return]


@inlined
def _run(data: Bytes, position: int, colour: int) -> tuple[int, int]:
    """A run's length, or -1 for a bad code, and the position after it."""
    total = 0
    while True:
        entry = _run_code(_word(data, position), colour)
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


@inlined
def _short_runs(bits: np.uint64, colour: int) -> tuple[int, int, int]:
    """The two runs that these bits begin with, and their codes' length.

    The first is 0 unless each is one code, for a run of some length.
    """
    one = _run_code(bits, colour)
    two = _run_code(bits << uint64(one & 15), colour ^ 1)
    first, second = one >> 4, two >> 4
    return first if first < 64 and 0 < second < 64 else 0, second, (one & 15) + (two & 15)


@inlined
def _usual_steps(
    data: Bytes, position: int, out: Changes, a0: int, n: int, b: int, last: int, start: int
) -> tuple[int, int, int, int]:
    """Take codes for as long as each a1 falls between the neighbours of its b1, or runs are short.

    Nearly all codes do, and none of them can be a fault. After a vertical or pass code the next b1
    then needs no search. `last` is where the reference row reaches the width.
    """
    bits = _word(data, position)
    while True:
        step = bits >> uint64(64 - STEP_BITS)
        length, same = int64(READ_STEP[step, 0]), int64(READ_STEP[step, 1])
        shift, passing = int64(READ_STEP[step, 2]), int64(READ_STEP[step, 3])
        at = b + same + passing
        if length == 0 or at > last:
            return position, a0, n, b
        above = out[uint64(b)], out[uint64(b + 1)], out[uint64(b + 2)], out[uint64(b + 3)]
        for index in range(STEP_V0):  # compiled to one store
            out[uint64(n + index)] = above[index]
        n, b = n + same, b + same
        after = int64(out[uint64(b - 1)])  # loaded in any case, which spares a branch
        a0 = after if same else a0
        if shift == RUNS_FOLLOW:
            first, second, used = _short_runs(bits << uint64(length), (n - start - 1) & 1)
            if first == 0 or a0 + first + second >= out[uint64(last)]:
                return position + same, a0, n, b
            out[uint64(n)] = a0 + first
            out[uint64(n + 1)] = a0 = a0 + first + second
            n, position = n + 2, position + length + used
            while out[uint64(b)] <= a0:
                b += 2
            bits = _word(data, position)
        else:
            a1 = out[uint64(at)] + shift
            if a1 <= a0 or a1 <= out[uint64(at - 1)] or a1 >= out[uint64(at + 1)]:
                return position + same, a0, n, b
            out[uint64(n)] = a0 = a1
            n, b = n + 1 - passing, at + 1
            bits = _word(data, position) << uint64(length)  # the load need not wait for the length
            position += length


@inlined
def _black(changes: Changes, start: int, end: int) -> int:
    """In the row whose first width stands at `end`."""
    total = 0
    for pair in range((end - start) >> 1):
        at = uint64(start + 1 + 2 * pair)
        total += changes[at + uint64(1)] - changes[at]
    return total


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
    data: Bytes,
    width: int,
    black: Counts,
    k: int,
    align: int,
    eol: bool,
    out: Changes,
    keep: bool,
) -> tuple[int, int, int, int, bool]:
    """Read as many rows as `black` has, strictly, and count the black pixels of each there.

    `k`, `align` and `eol` are those of a Coding. With `keep`, every row stays in `out`, after an
    imaginary white one. Gives the status, the rows read, the position reached, the changes
    written, and whether any run had no length.
    """
    end = (len(data) - PADDING) * 8
    out[0] = 0
    out[1] = out[2] = out[3] = width
    # A literal would have each helper that it reaches compiled twice.
    reference, last, start = int64(0), int64(1), 4 if keep else _row_room(width)
    position, odd = int64(0), False
    framed = eol and _after_eol(data, position, end) > 0  # rows begin with EOL, after fill bits
    for row in range(len(black)):
        if not framed:
            position = (position + align - 1) & -align
        if eol:
            position = _after_eol(data, position, end)
        two_dimensional = k < 0
        if k > 0:
            two_dimensional = _peek(data, position) >> 31 == 0
            position += 1
        out[start] = 0
        a0, n, b, limit = int64(0), start + 1, reference + 1, start + 2 * width + 8
        if not two_dimensional:
            status, position, n = _row_1d(data, position, width, out, start)
            if status != SOUND:
                return status, row, position, n, odd
            for at in range(start + 2, n):
                odd |= out[at] == out[at - 1]
            a0 = width
        while a0 < width:
            # b1 is sought as libtiff seeks it, so that runs of no length give its pixels.
            if n > start + 1:
                while out[uint64(b)] <= a0:
                    b += 2
            if not odd:
                position, a0, n, b = _usual_steps(data, position, out, a0, n, b, last, start)
            entry = int64(READ_MODE[uint64(_peek(data, position) >> (32 - MODE_BITS))])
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
        out[n] = out[n + 1] = out[n + 2] = width
        black[row] = _black(out, start, n)
        reference, last, start = start, n, n + 3 if keep else reference
    return SOUND, len(black), position, start, odd


@kernel
def paint(changes: Changes, out: NDArray[np.bool_]) -> None:
    """Set the black runs of each row in `out`, which starts white."""
    rows, width = out.shape
    at = 0
    for row in range(rows):
        at += 1
        while changes[at] < width:
            for column in range(changes[at], changes[at + 1]):
                out[row, uint64(column)] = True
            at += 2 if changes[at + 1] < width else 1
        at += 3


@kernel
def count_black(changes: Changes, width: int, black: Counts) -> None:
    start = 0
    for row in range(len(black)):
        end = start + 1
        while changes[end] < width:
            end += 1
        black[row], start = _black(changes, start, end), end + 3
