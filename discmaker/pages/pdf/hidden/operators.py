"""A kernel that follows the text operators (ISO 32000-1 §9.3, §9.4) and copies all the others."""

import numpy as np
from numpy.typing import NDArray

from discmaker.pages.pdf.hidden.tokens import (
    END,
    GIVE_UP,
    KIND,
    NAME,
    NUMBER,
    OPERATOR,
    START,
    STRING,
    Bytes,
    Spans,
    Values,
    key,
)
from discmaker.pages.text_lines.words import Codes, Floats
from discmaker.support.jit import inlined, kernel

INVISIBLE = 3  # a rendering mode
# The columns of a table of fonts. FIRST is where a font's codes start in the tables of glyphs.
FONT_KEY, FIRST, CODE_BYTES, ASCENT, DESCENT = range(5)

# A state is a matrix and then these.
_TC, _TW, _TZ, _TL, _TS, _SIZE, _FONT, _MODE = range(6, 14)
_DEEPEST = 32
_SAVE, _RESTORE, _CM, _BI, _BT, _ET, _TF, _TR = map(key, b"q Q cm BI BT ET Tf Tr".split())
_TM, _TD, _TD_LEADING, _NEXT, _TJ, _TJ_ARRAY = map(key, b"Tm Td TD T* Tj TJ".split())
_QUOTE, _QUOTES = map(key, (b"'", b'"'))
_SETTINGS = tuple(map(key, b"Tc Tw Tz TL Ts".split()))


def scratch() -> tuple[Values, Values, Values]:
    """The `room` that one call of `follow` works in."""
    return np.zeros((_DEEPEST, 14)), np.zeros(6), np.zeros(6)


@kernel
def follow(
    data: Bytes,
    tokens: tuple[Spans, Values, Bytes],
    glyphs: tuple[NDArray[np.float64], Codes, Floats],
    matrix: tuple[float, ...],
    rest: Bytes,
    found: tuple[Codes, Floats, Floats],
    room: tuple[Values, Values, Values],
) -> tuple[int, int]:
    """Gives the bytes put in `rest` and the characters found, or gives up if any text can be seen.

    `rest` keeps each change of font and mode, which a form would inherit.
    """
    (spans, values, _), (states, line, text), fonts = tokens, room, glyphs[0]
    depth = first = copied = kept = count = 0
    state = states[0]
    for place in range(6):
        state[place] = matrix[place]
    state[_TZ], state[_FONT], state[_MODE] = 100, -1, -1
    for at in range(len(spans)):
        if spans[at, KIND] != OPERATOR:
            continue
        operator, last, keep, moved = values[at], values[max(at - 1, 0)], False, False
        numbers = 0
        while numbers < at - first and spans[at - 1 - numbers, KIND] == NUMBER:
            numbers += 1
        if operator in (_TJ, _TJ_ARRAY, _QUOTE):
            if state[_MODE] != INVISIBLE or state[_FONT] < 0:
                return GIVE_UP, 0
            if operator == _QUOTE:
                _move(line, 0.0, -state[_TL])
                _copy(line, text)
            count = _show(tokens, first, at, glyphs, state, text, found, count)
            if count == GIVE_UP:
                return GIVE_UP, 0
        elif operator in (_TD, _TD_LEADING) and numbers == 2:
            moved = _move(line, values[first], last)
            state[_TL] = -last if operator == _TD_LEADING else state[_TL]
        elif operator in _SETTINGS and numbers == 1:
            for place in range(len(_SETTINGS)):
                if operator == _SETTINGS[place]:
                    state[_TC + place] = last
        elif operator == _TM and numbers == 6:
            moved = _copy(values[at - 6 : at], line)
        elif operator == _NEXT:
            moved = _move(line, 0.0, -state[_TL])
        elif operator == _BT:
            line[1] = line[2] = line[4] = line[5] = 0
            line[0], line[3], moved = 1, 1, True
        elif operator == _TF and numbers == 1 and spans[first, KIND] == NAME:
            font = len(fonts) - 1
            while font >= 0 and fonts[font, FONT_KEY] != values[first]:
                font -= 1
            keep, state[_FONT], state[_SIZE] = font < 0 or font != state[_FONT], font, last
        elif operator == _TR and numbers == 1:
            keep, state[_MODE] = last != state[_MODE], last
        elif operator == _CM and numbers == 6:
            keep = _prepend(values[at - 6 : at], state)
        elif operator == _SAVE and depth + 1 < _DEEPEST:
            keep = _copy(state, states[depth + 1])
            depth += 1
            state = states[depth]
        elif operator == _RESTORE:
            keep, depth = True, max(depth - 1, 0)
            state = states[depth]
        elif operator in (_TD, _TD_LEADING, _TM, _TF, _TR, _CM, _SAVE, _QUOTES, _BI):
            return GIVE_UP, 0
        else:
            keep = operator != _ET
        if moved:
            _copy(line, text)
        if keep:
            for place in range(copied, spans[at, END] + 1):
                rest[kept] = data[place] if place < spans[at, END] else 32
                kept += 1
        first, copied = at + 1, spans[at, END]
    return kept if first == len(spans) else GIVE_UP, count


@kernel
def _copy(source: Values, target: Values) -> bool:
    for place in range(len(source)):
        target[place] = source[place]
    return True


@inlined
def _move(matrix: Values, x: float, y: float) -> bool:
    matrix[4] += x * matrix[0] + y * matrix[2]
    matrix[5] += x * matrix[1] + y * matrix[3]
    return True


@inlined
def _product(m: Values, n: Values) -> tuple[float, float, float, float, float, float]:
    return (
        m[0] * n[0] + m[1] * n[2],
        m[0] * n[1] + m[1] * n[3],
        m[2] * n[0] + m[3] * n[2],
        m[2] * n[1] + m[3] * n[3],
        m[4] * n[0] + m[5] * n[2] + n[4],
        m[4] * n[1] + m[5] * n[3] + n[5],
    )


@inlined
def _prepend(m: Values, n: Values) -> bool:
    n[0], n[1], n[2], n[3], n[4], n[5] = _product(m, n)
    return True


@kernel
def _show(
    tokens: tuple[Spans, Values, Bytes],
    first: int,
    end: int,
    glyphs: tuple[NDArray[np.float64], Codes, Floats],
    state: Values,
    text: Values,
    found: tuple[Codes, Floats, Floats],
    count: int,
) -> int:
    """Add the characters of the strings among these tokens, and advance the `text` matrix."""
    (spans, values, strings), (fonts, unicodes, widths) = tokens, glyphs
    codes, boxes, baselines = found
    font, size, scale = fonts[int(state[_FONT])], state[_SIZE], state[_TZ] / 100
    a, b, c, d, e, f = _product(text, state)
    low, high = state[_TS] + font[DESCENT] * size, state[_TS] + font[ASCENT] * size
    step, x = int(font[CODE_BYTES]), 0.0
    for token in range(first, end):
        if spans[token, KIND] == NUMBER:
            x -= values[token] / 1000 * size * scale
        elif spans[token, KIND] == STRING:
            for at in range(spans[token, START], spans[token, END] - step + 1, step):
                code = np.int64(strings[at])
                if step == 2:
                    code = code << 8 | np.int64(strings[at + 1])
                glyph = int(font[FIRST]) + code
                if not unicodes[glyph]:
                    return GIVE_UP
                after = x + (widths[glyph] * size + state[_TC]) * scale
                codes[count] = unicodes[glyph]
                boxes[count, 0], boxes[count, 1] = a * x + c * low + e, b * x + d * low + f
                boxes[count, 2] = a * after + c * high + e
                boxes[count, 3] = b * after + d * high + f
                baselines[count, 0], baselines[count, 1] = a * size * scale, b * size * scale
                x = after + state[_TW] * scale * (step == 1 and code == 32)
                count += 1
    _move(text, x, 0.0)
    return count
