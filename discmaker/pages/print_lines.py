"""Where a page's ink looks like lines of print, and how much of that some words account for."""

import numpy as np
from numpy.typing import NDArray

from discmaker.model.text import UNITS_PER_INCH
from discmaker.pages import group4
from discmaker.pages.scan import Pixels, Scan

Boxes = NDArray[np.int32]  # left, top, right and bottom, in the units of a page's words

# A piece of print is a low band, in a strip of the page, whose rows all cross several strokes.
_STRIP, _STROKES = 200, 7
_LOWEST, _HIGHEST = 10, 60
_ROWS_PER_INCH = 100
_LEAST_PIECES = 6  # about a line across the page
_INK_OF_A_LETTER = 100  # a square millimetre, in small print
_LEAST_SHARE = 0.15
_FEW_WORDS = 3


def is_too_thin(words: Boxes, letters: int, scan: Scan) -> bool:
    """Whether these words leave nearly all of the page's print unread."""
    width, height, x_dpi, y_dpi = scan.size
    area = width * height / (x_dpi * y_dpi) * UNITS_PER_INCH**2
    if scan.ink and scan.ink.black * area * _LEAST_SHARE < letters * _INK_OF_A_LETTER:
        return False
    pixels = group4.decode(scan.stream, width, height)
    pieces = _pieces(pixels, x_dpi, y_dpi)
    if len(words) < _FEW_WORDS:  # with more, this may be the head over a drawing on its side
        pieces = max(pieces, _pieces(pixels.T, y_dpi, x_dpi)[:, [1, 0, 3, 2]], key=len)
    read = _count_under(words, pieces)
    return len(pieces) - read >= _LEAST_PIECES and read < _LEAST_SHARE * len(pieces)


def are_print(words: Boxes, scan: Scan) -> bool:
    """Whether words that OCR found are lines of print, and not strokes of a drawing."""
    width, height, x_dpi, y_dpi = scan.size
    pixels = group4.decode(scan.stream, width, height)
    words = words[words[:, 3] - words[:, 1] <= _HIGHEST]
    if _count_under(words, _pieces(pixels, x_dpi, y_dpi)) >= 2 * _LEAST_PIECES:
        return True
    ink = np.count_nonzero(pixels)  # the lines may be short, but then there is little else
    for left, top, right, bottom in words * np.array([x_dpi, y_dpi] * 2) // UNITS_PER_INCH:
        pixels[top:bottom, left:right] = False
    return len(words) >= _LEAST_PIECES and bool(2 * np.count_nonzero(pixels) < ink)


def _count_under(words: Boxes, pieces: Boxes) -> int:
    starts = np.maximum(pieces[:, None, :2], words[:, :2])
    ends = np.minimum(pieces[:, None, 2:], words[:, 2:])
    return int(np.count_nonzero(np.any((ends - starts).min(axis=2) > 0, axis=1)))


def _pieces(pixels: Pixels, x_dpi: int, y_dpi: int) -> Boxes:
    step = max(1, y_dpi // _ROWS_PER_INCH)
    rows = np.ascontiguousarray(pixels[::step])
    strokes = np.bitwise_count(np.packbits(rows[:, 1:] > rows[:, :-1], axis=1))
    across = max(1, round(_STRIP * x_dpi / UNITS_PER_INCH / 8))  # bytes
    strokes = np.pad(strokes, ((1, 1), (0, -strokes.shape[1] % across)))
    busy = strokes.reshape(len(strokes), -1, across).sum(axis=2, dtype=np.int32) >= _STROKES
    strips, edges = np.nonzero(np.diff(busy.T))
    wide = across * 8 * UNITS_PER_INCH / x_dpi
    lefts = strips[::2] * wide
    tops, bottoms = edges.reshape(-1, 2).T * step * UNITS_PER_INCH / y_dpi
    boxes = np.column_stack((lefts, tops, lefts + wide, bottoms)).astype(np.int32)
    is_low = (bottoms - tops >= _LOWEST) & (bottoms - tops <= _HIGHEST)
    # Hatching and labels make such bands too, but a line goes on through the strips beside it.
    strips, (first, last) = strips[::2][is_low], edges.reshape(-1, 2)[is_low].T
    low = np.zeros((busy.shape[1] + 2, len(busy)), np.bool_)
    for strip, start, end in zip(strips.tolist(), first.tolist(), last.tolist(), strict=True):
        low[strip + 1, start:end] = True
    middles = (first + last) // 2
    pieces: Boxes = boxes[is_low][low[strips, middles] & low[strips + 2, middles]]
    return pieces
