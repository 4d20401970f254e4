"""Characters to words, by their places: a layer's own spaces are often missing, or too many."""

import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discmaker.support.jit import inlined, kernel

Codes = NDArray[np.uint32]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float32]
Table = NDArray[np.int32]

# The way that text runs, in quarter turns clockwise.
RIGHT, DOWN, LEFT, UP = range(4)
STAMPED = 4  # added to the way of what is printed across the text, or at a slant
# After a box's four columns. A letter's gap from the one before is in heights of the line.
WAY, HIDDEN, _GAP, _AFTER_BLANK, _KIND = range(4, 9)

_LEAST_SPACE, _MOST_SPACE = 0.13, 0.3
_WIDE_SPACE = 0.6
_STRAY_MARK = 1.2  # a comma set at its printed place, after a word set too small
_FAR = 9.0
_ATTACHED = -1  # in place of _AFTER_BLANK, for a letter that joins the one before at any gap
_SLANT = 0.2  # a tangent, beyond the skew of any scan
_LONGEST_SCRIPT = 12  # letters of a subscript or superscript
_SPACE, SOFT_HYPHEN = 0x20, 0xAD

UNKNOWN = 0xFFFD  # a character whose font does not say which it is
# WIDE is of a script without spaces, and a LINK stands between two parts of a word.
LETTER, WIDE, OPENING, CLOSING, LINK, ACCENT, UNREADABLE, BLANK, UNSEEN = range(9)

_RANGES = {
    WIDE: "2E80-9FFF F900-FAFF FE10-FE4F FF01-FF60",
    OPENING: "28 5B",
    CLOSING: "29 2C 2E 3A 3B 5D",
    LINK: "2D 2F",
    ACCENT: "5E 60 7E A8 AF B4 B8 2C6-2C7 2C9-2CB 2D8-2DD 300-36F",
    UNREADABLE: "0-1F 7F-9F D800-F8FF FDD0-FDEF FFF0-FFFF",
    BLANK: "9-D 20 A0 1680 2000-200A 2028-2029 202F 205F 3000",
    UNSEEN: "0 200B 200E-200F 202A-202E 2060-206F FEFF",
}
_KINDS = np.full(0x10000, LETTER, np.uint8)
for _kind, _ranges in _RANGES.items():
    for _first, _, _last in (each.partition("-") for each in _ranges.split()):
        _KINDS[int(_first, 16) : int(_last or _first, 16) + 1] = _kind
# The combining forms of the accents that Unicode does not decompose.
_COMBINING = dict(zip("^`~ˆˇˉˊˋ", "\u0302\u0300\u0303\u0302\u030c\u0304\u0301\u0300", strict=True))


class Characters(NamedTuple):
    """In the order in which a file gives them."""

    codes: Codes  # of Unicode or UTF-16
    boxes: Floats  # x and y of two opposite corners; as high as the line, as wide as the advance
    baselines: Floats  # x and y of the way each one faces
    hidden: Flags  # as those of an OCR layer are


class Words(NamedTuple):
    texts: list[str]
    table: Table  # of boxes, ways, and whether each is hidden


def says_no_letter(codes: Codes) -> Flags:
    """Control codes, private ones, and those of fonts with no Unicode map."""
    is_surrogate = codes >> 11 == 0x1B
    is_private = (codes >= 0xF0000) | (codes >> 7 == 0xDB80 >> 7)
    is_odd = (_KINDS[np.where(codes < 0x10000, codes, 0)] == UNREADABLE) & ~is_surrogate
    flags: Flags = is_odd | is_private
    return flags


def find_words(characters: Characters, matrix: tuple[float, ...], width: int, height: int) -> Words:
    """`matrix`, as in PDF, takes the characters to a page of this size. Those off it are lost."""
    letters = np.empty_like(characters.codes)
    places = np.empty((len(letters), _KIND + 1), np.float32)
    count = _place(*characters, matrix, width, height, letters, places)
    letters, places = letters[:count], places[:count]
    _measure(places)
    if not places[:, HIDDEN].all() or ACCENT in places[:, _KIND]:
        letters, places = _as_read(letters, places)
    # Some layers set their words much smaller than the print, and so further apart.
    gaps = places[:, _GAP]
    spaces = np.sort(gaps[(gaps > _LEAST_SPACE) & (gaps < 2)])
    space = np.clip(0.4 * spaces[len(spaces) // 2], _LEAST_SPACE, _MOST_SPACE) if len(spaces) else 1
    # The JPO spaces all its characters out, digits too.
    if len(spread := gaps[(places[:, _KIND] == WIDE) & (gaps < _WIDE_SPACE)]):
        space = max(space, np.median(spread) + _LEAST_SPACE)
    elif _is_letter_spaced(places):
        space = _WIDE_SPACE
    spelt, table = np.empty(2 * count, np.uint32), np.empty((count, HIDDEN + 1), np.int32)
    length, count = _join(letters, places, float(space), spelt, table)
    return Words(spelt[:length].tobytes().decode("utf-32-le").split(), table[:count])


def _is_letter_spaced(places: Floats) -> bool:
    """The EPO's OCR layers have their blanks, and stretch a word by spacing its letters evenly."""
    gaps, has_blank = places[:, _GAP], places[:, _AFTER_BLANK] > 0
    inner = ~has_blank & (gaps > _LEAST_SPACE) & (places[:, HIDDEN] > 0)
    even = inner[1:] & inner[:-1] & (np.abs(np.diff(gaps)) < 0.01)
    return bool(min(even.sum(), has_blank.sum()) > len(gaps) / 20)


def _as_read(letters: Codes, places: Floats) -> tuple[Codes, Floats]:
    """Each letter once, with accents and scripts in their words whenever they were drawn."""
    turns = np.arange(len(letters), dtype=np.float64)
    if _seat_accents(letters, places, turns) + _seat_scripts(places, turns):
        order = np.argsort(turns, kind="stable")
        letters, places = letters[order], places[order]
        _measure(places)
        # Blanks may have kept the room for what was moved.
        follows = np.append(False, (turns[order] != order)[:-1]) & (places[:, _AFTER_BLANK] > 0)
        places[follows & (places[:, _GAP] < _LEAST_SPACE), _AFTER_BLANK] = 0
    count = _drop_overstruck(letters, places)
    letters, places = letters[:count], places[:count]
    _measure(places)
    attached = places[:, _AFTER_BLANK] == _ATTACHED
    places[attached, _GAP] = places[attached, _AFTER_BLANK] = 0
    return letters, places


def _seat_accents(letters: Codes, places: Floats, turns: NDArray[np.float64]) -> int:
    """Give an accent that is a glyph of its own the turn after its letter, and count those."""
    seated = 0
    for at in np.flatnonzero(places[:, _KIND] == ACCENT).tolist():
        accent = chr(letters[at])
        mark = _COMBINING.get(accent) or unicodedata.normalize("NFKD", accent)[-1]
        if (base := _letter_under(places, at)) < 0 or not (letter := chr(letters[base])).isalpha():
            continue
        is_one = len(unicodedata.normalize("NFC", letter.replace("ı", "i") + mark)) == 1
        if is_one or not (accent.isascii() or places[at, HIDDEN]):
            if base == at + 1:  # the letter now begins what the accent began
                places[base, _AFTER_BLANK] = places[at, _AFTER_BLANK]
            letters[at], places[at], turns[at] = ord(mark), places[base], base + 0.0001
            places[at, _AFTER_BLANK], places[at, _GAP], places[at, _KIND] = 0, 0, ACCENT
            seated += 1
    return seated


@kernel
def _place(
    codes: Codes,
    boxes: Floats,
    baselines: Floats,
    hidden: Flags,
    matrix: tuple[float, ...],
    width: int,
    height: int,
    letters: Codes,
    places: Floats,
) -> int:
    """Gives the count of letters on the page."""
    a, b, c, d, e, f = matrix
    n, parted = 0, True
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
            parted |= kind != UNSEEN
            continue
        x = a * baselines[at, 0] + c * baselines[at, 1]
        y = b * baselines[at, 0] + d * baselines[at, 1]
        letters[n] = UNKNOWN if kind == UNREADABLE else code
        places[n, 0], places[n, 1] = max(min(x0, x1), 0), max(min(y0, y1), 0)
        places[n, 2], places[n, 3] = min(max(x0, x1), width), min(max(y0, y1), height)
        places[n, WAY] = (RIGHT if x >= 0 else LEFT) if abs(x) >= abs(y) else DOWN if y > 0 else UP
        if min(abs(x), abs(y)) > _SLANT * max(abs(x), abs(y)):
            places[n, WAY] += STAMPED
        places[n, HIDDEN], places[n, _AFTER_BLANK], places[n, _KIND] = hidden[at], parted, kind
        has_no_room = min(abs(x1 - x0), abs(y1 - y0)) < 0.5
        if code != SOFT_HYPHEN or not has_no_room:
            n, parted = n + 1, False
    return n


@kernel
def _drop_overstruck(letters: Codes, places: Floats) -> int:
    """Leave out a letter that was just printed in its place, as for bold. Count the others."""
    n = 0
    for at in range(len(letters)):
        if places[at, HIDDEN] or not _is_overstruck(letters, places, at, n):
            letters[n] = letters[at]
            for column in range(_KIND + 1):
                places[n, column] = places[at, column]
            n += 1
    return n


@inlined
def _is_overstruck(letters: Codes, places: Floats, at: int, kept: int) -> bool:
    for before in range(kept - 1, max(kept - 4, -1), -1):
        least, is_ligature = 1.0, before == kept - 1 and places[at, _AFTER_BLANK] != _ATTACHED
        for side in range(2):
            start, end = places[at, side], places[at, side + 2]
            shared = min(end, places[before, side + 2]) - max(start, places[before, side])
            least = min(least, shared / max(end - start, 1))
            is_ligature &= start == places[before, side] and end == places[before, side + 2]
        if is_ligature:  # whose letters share a box
            return False
        if letters[before] == letters[at] and least > 0.7:
            return abs(_size(places, before) - _size(places, at)) < 0.1 * _size(places, at)
    return False


@kernel
def _letter_under(places: Floats, accent: int) -> int:
    """The nearest letter whose middle part is in line with the accent's middle, or -1."""
    x = int(places[accent, WAY]) & 1
    y = 1 - x
    along = (places[accent, x] + places[accent, x + 2]) / 2
    across = (places[accent, y] + places[accent, y + 2]) / 2
    found, least = -1, 0.6 * (places[accent, y + 2] - places[accent, y])
    for at in range(len(places)):
        if places[at, _KIND] == LETTER and places[at, WAY] == places[accent, WAY]:
            aside = abs((places[at, x] + places[at, x + 2]) / 2 - along)
            away = abs((places[at, y] + places[at, y + 2]) / 2 - across)
            if aside < 0.35 * (places[at, x + 2] - places[at, x]) and away < least:
                found, least = at, away
    return found


@kernel
def _seat_scripts(places: Floats, turns: NDArray[np.float64]) -> int:
    """Give letters that are drawn out of turn, as subscripts often are, that of their word."""
    seated, usual = 0, 0.0
    for at in range(len(places)):
        usual += _size(places, at) / len(places)
    for first in range(len(places)):
        is_apart = places[first, _GAP] > _WIDE_SPACE
        if places[first, HIDDEN] or places[first, _GAP] < _LEAST_SPACE:
            continue
        if not is_apart and _size(places, first) > 0.9 * usual:
            continue
        end = first + 1
        while end < len(places) and places[end, _GAP] < _LEAST_SPACE:
            if places[end, _AFTER_BLANK] or _size(places, end) > 1.1 * _size(places, first):
                break
            end += 1
        is_alone = is_apart and (end == len(places) or places[end, _GAP] > _WIDE_SPACE)
        if end - first > _LONGEST_SCRIPT or places[first, _AFTER_BLANK] == _ATTACHED:
            continue
        host, is_after = _host(places, first, end, 0.95 if is_alone else 1.15)
        # Two letters that each abut the other must not change places.
        if host < 0 or (host == end and not is_after) or first - 0.5 < turns[host] < end - 0.5:
            continue
        for at in range(first, end):
            turns[at] = turns[host] + (0.001 if is_after else -0.001)
        if not is_after:
            places[first, _AFTER_BLANK] = places[host, _AFTER_BLANK]
        places[first if is_after else host, _AFTER_BLANK] = _ATTACHED
        seated += 1
    return seated


@inlined
def _size(places: Floats, at: int) -> float:
    y = 1 - (int(places[at, WAY]) & 1)
    return float(places[at, y + 2] - places[at, y])


@inlined
def _host(places: Floats, first: int, end: int, least_size: float) -> tuple[int, bool]:
    """A letter that these abut, or -1, and whether they follow it, which is preferred."""
    way, size = int(places[first, WAY]), _size(places, first)
    x, y = way & 1, 1 - (way & 1)
    start, stop = (x, x + 2) if way in (RIGHT, DOWN) else (x + 2, x)
    found = -1
    for at in range(len(places) if way < STAMPED else 0):
        shared = min(places[at, y + 2], places[first, y + 2]) - max(places[at, y], places[first, y])
        if shared < 0.4 * size or first <= at < end or places[at, WAY] != way:
            continue
        other = _size(places, at)
        if least_size * size <= other < 2.5 * size and not places[at, HIDDEN]:
            if abs(places[first, start] - places[at, stop]) < _LEAST_SPACE * other:
                last = at  # of any subscript over which these are stacked
                while (
                    last + 1 not in (first, len(places)) and places[last + 1, _GAP] < _LEAST_SPACE
                ):
                    if _size(places, last + 1) > 0.9 * other:
                        break
                    last += 1
                return last, True
            gap = abs(places[at, start] - places[end - 1, stop])
            if gap < _LEAST_SPACE * other and found < end:  # in a text given twice, their own
                found = at
    return found, False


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
            x, y = (1, 0) if int(places[at, WAY]) & 1 else (0, 1)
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
            for column in range(HIDDEN + 1):
                table[n, column] = places[at, column] + 0.5
            spelt[length] = _SPACE
            length += 1
        for side in range(2):
            table[n, side] = min(table[n, side], int(places[at, side] + 0.5))
            table[n, side + 2] = max(table[n, side + 2], int(places[at, side + 2] + 0.5))
        spelt[length] = letters[at]
        length += 1
    return length, n + 1


@inlined
def _kind_of(code: int) -> int:
    if code < 0x10000:
        return int(_KINDS[code])
    return LETTER if code < 0x20000 else WIDE if code < 0x40000 else UNREADABLE
