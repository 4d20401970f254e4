"""Characters to words, by their places: a layer's own spaces are often missing, or too many."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discmaker.support.jit import inlined, kernel

Codes = NDArray[np.uint32]
Floats = NDArray[np.float32]
Table = NDArray[np.int32]

# The way that text runs, in quarter turns clockwise.
RIGHT, DOWN, LEFT, UP = range(4)
# After a box's four columns. A letter's gap from the one before is in heights of the line.
WAY, _GAP, _AFTER_BLANK, _KIND = range(4, 8)

_LEAST_SPACE, _MOST_SPACE = 0.13, 0.3
_WIDE_SPACE = 0.6
_STRAY_MARK = 1.2  # a comma set at its printed place, after a word set too small
_FAR = 9.0
_SPACE, _HYPHEN, _SOFT_HYPHEN = 0x20, 0x2D, 0xAD

UNKNOWN = 0xFFFD  # a character whose font does not say which it is
# WIDE is of a script without spaces, and a LINK stands between two parts of a word.
LETTER, WIDE, OPENING, CLOSING, LINK, BLANK, UNSEEN, UNREADABLE = range(8)

_RANGES = {
    WIDE: "2E80-9FFF F900-FAFF FE10-FE4F FF01-FF60",
    OPENING: "28 5B",
    CLOSING: "29 2C 2E 3A 3B 5D",
    LINK: "2D 2F",
    UNREADABLE: "0-1F 7F-9F D800-F8FF FDD0-FDEF FFF0-FFFF",
    BLANK: "9-D 20 A0 1680 2000-200A 2028-2029 202F 205F 3000",
    UNSEEN: "0 200B 200E-200F 202A-202E 2060-206F FEFF",
}
_KINDS = np.full(0x10000, LETTER, np.uint8)
for _kind, _ranges in _RANGES.items():
    for _first, _, _last in (each.partition("-") for each in _ranges.split()):
        _KINDS[int(_first, 16) : int(_last or _first, 16) + 1] = _kind


class Characters(NamedTuple):
    """In the order in which a file gives them."""

    codes: Codes  # of Unicode or UTF-16
    boxes: Floats  # x and y of two opposite corners; as high as the line, as wide as the advance
    baselines: Floats  # x and y of the way each one faces


class Words(NamedTuple):
    texts: list[str]
    table: Table  # of boxes and ways
    unreadable: int  # characters left out


def find_words(characters: Characters, matrix: tuple[float, ...], width: int, height: int) -> Words:
    """`matrix`, as in PDF, takes the characters to a page of this size. Those off it are lost."""
    letters = np.empty_like(characters.codes)
    places = np.empty((len(letters), _KIND + 1), np.float32)
    count, unreadable = _place(*characters, matrix, width, height, letters, places)
    letters, places = letters[:count], places[:count]
    _measure(places)
    # Some layers set their words much smaller than the print, and so further apart.
    gaps = places[:, _GAP]
    spaces = np.sort(gaps[(gaps > _LEAST_SPACE) & (gaps < 2)])
    space = np.clip(0.4 * spaces[len(spaces) // 2], _LEAST_SPACE, _MOST_SPACE) if len(spaces) else 1
    # The JPO spaces all its characters out, digits too.
    if len(spread := gaps[(places[:, _KIND] == WIDE) & (gaps < _WIDE_SPACE)]):
        space = max(space, np.median(spread) + _LEAST_SPACE)
    spelt, table = np.empty(2 * count, np.uint32), np.empty((count, WAY + 1), np.int32)
    length, count = _join(letters, places, float(space), spelt, table)
    return Words(spelt[:length].tobytes().decode("utf-32-le").split(), table[:count], unreadable)


@kernel
def _place(
    codes: Codes,
    boxes: Floats,
    baselines: Floats,
    matrix: tuple[float, ...],
    width: int,
    height: int,
    letters: Codes,
    places: Floats,
) -> tuple[int, int]:
    """Gives the count of letters on the page, and of unreadable characters."""
    a, b, c, d, e, f = matrix
    n, unreadable, parted = 0, 0, True
    for at in range(len(codes)):
        code = np.int64(codes[at])
        if code >> 10 == 0x36 and at + 1 < len(codes) and codes[at + 1] >> 10 == 0x37:
            code = 0x10000 + ((code & 0x3FF) << 10) + (np.int64(codes[at + 1]) & 0x3FF)
        elif code >> 10 == 0x37 and at and codes[at - 1] >> 10 == 0x36:
            continue
        kind = _kind_of(int(code))
        x0, y0 = a * boxes[at, 0] + c * boxes[at, 1] + e, b * boxes[at, 0] + d * boxes[at, 1] + f
        x1, y1 = a * boxes[at, 2] + c * boxes[at, 3] + e, b * boxes[at, 2] + d * boxes[at, 3] + f
        if kind >= BLANK or not (0 <= x0 + x1 <= 2 * width and 0 <= y0 + y1 <= 2 * height):
            unreadable += kind == UNREADABLE
            parted |= kind != UNSEEN
            continue
        x = a * baselines[at, 0] + c * baselines[at, 1]
        y = b * baselines[at, 0] + d * baselines[at, 1]
        letters[n] = code
        places[n, 0], places[n, 1] = max(min(x0, x1), 0), max(min(y0, y1), 0)
        places[n, 2], places[n, 3] = min(max(x0, x1), width), min(max(y0, y1), height)
        places[n, WAY] = (RIGHT if x >= 0 else LEFT) if abs(x) >= abs(y) else DOWN if y > 0 else UP
        places[n, _AFTER_BLANK], places[n, _KIND] = parted, kind
        n, parted = n + 1, False
    return n, unreadable


@kernel
def _measure(places: Floats) -> None:
    """Find Chinese and Japanese in columns, which face right like any text, and then the gaps."""
    top = wide = 0
    for at in range(1, len(places) + 1):
        wide += places[at - 1, _KIND] == WIDE
        if at < len(places) and places[at, WAY] == RIGHT:
            width, step = places[at, 2] - places[at, 0], places[at, 1] - places[at - 1, 1]
            if abs(places[at, 0] - places[at - 1, 0]) < width / 2 < step < 1.3 * width:
                continue
        if wide >= 3 or (wide == 2 and top and places[top - 1, WAY] == DOWN):
            for each in range(top, at):
                places[each, WAY] = DOWN
        top, wide = at, 0
    for at in range(len(places)):
        places[at, _GAP] = _FAR
        if at and places[at, WAY] == places[at - 1, WAY]:
            x, y = (0, 1) if places[at, WAY] in (RIGHT, LEFT) else (1, 0)
            one = places[at - 1, y + 2] - places[at - 1, y]
            other = places[at, y + 2] - places[at, y]
            ends = min(places[at - 1, y + 2], places[at, y + 2])
            if ends - max(places[at - 1, y], places[at, y]) >= 0.4 * min(one, other):
                ahead = places[at, x] - places[at - 1, x + 2]
                gap = max(ahead, places[at - 1, x] - places[at, x + 2])
                places[at, _GAP] = gap / max(one, other, 1)


@kernel
def _join(
    letters: Codes, places: Floats, space: float, spelt: Codes, table: Table
) -> tuple[int, int]:
    """Spell the words with a space before each, and fill in their table."""
    length, n, last = 0, -1, len(letters) - 1
    for at in range(len(letters)):
        gap, before, kind = places[at, _GAP], places[max(at - 1, 0), _KIND], places[at, _KIND]
        goes_on = at < last and places[at + 1, _GAP] < space and not places[at + 1, _AFTER_BLANK]
        if not places[at, _AFTER_BLANK]:
            joins = gap < (_WIDE_SPACE if WIDE in (before, kind) else space)
            joins |= kind == CLOSING and gap < _STRAY_MARK and not goes_on
        else:  # some OCR engines put blanks around each mark, which take no room
            is_lone = at == last or places[at + 1, _AFTER_BLANK] > 0
            was_lone = at > 0 and places[at - 1, _AFTER_BLANK] > 0
            is_link = (kind == LINK and is_lone) or (before == LINK and was_lone)
            joins = gap < _LEAST_SPACE and (before == OPENING or kind == CLOSING or is_link)
        if not joins:
            n += 1
            for column in range(WAY + 1):
                table[n, column] = places[at, column] + 0.5
            spelt[length] = _SPACE
            length += 1
        for side in range(2):
            table[n, side] = min(table[n, side], int(places[at, side] + 0.5))
            table[n, side + 2] = max(table[n, side + 2], int(places[at, side + 2] + 0.5))
        # A soft hyphen is printed only where a word breaks.
        if letters[at] != _SOFT_HYPHEN or not (joins and goes_on):
            spelt[length] = _HYPHEN if letters[at] == _SOFT_HYPHEN else letters[at]
            length += 1
    return length, n + 1


@inlined
def _kind_of(code: int) -> int:
    if code < 0x10000:
        return int(_KINDS[code])
    return LETTER if code < 0x20000 else WIDE if code < 0x40000 else UNREADABLE
