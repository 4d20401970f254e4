"""Words to lines in reading order: running head, each column, foot, then the line numbers.

The given order is trusted only among neighbours on a line, which keeps a skewed line whole.
"""

from bisect import bisect
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from discmaker.model.text import RIGHT_TO_LEFT
from discmaker.pages.text_lines.words import Table

_HEAD, _FOOT = 0.115, 0.08  # of the page's height
# In heights of a line:
_RUN_GAP = 0.6
_LONG_RUN = 8  # a column of text has such runs, and a table's column has not
_COLUMN = 12

_FIVES = {str(number): number for number in range(5, 100, 5)}


class WordRun(NamedTuple):
    """Words that follow each other closely."""

    middle: float  # from the top
    left: int
    right: int
    height: float
    first: int
    end: int


Line = list[WordRun]


class Order(NamedTuple):
    head: list[Line]
    body: list[Line]
    rest: list[Line]  # the foot and the line numbers


def reading_order(texts: list[str], boxes: Table, page_height: int) -> Order:
    """For words that run to the right, of which there is one at least."""
    height = max(_median(boxes[:, 3] - boxes[:, 1]), 1)
    numbers = _line_numbers(texts, boxes, height)
    runs = _runs(boxes, height, numbers)
    aside = [[run] for run in runs if run.first in numbers]
    runs = [run for run in runs if run.first not in numbers]
    middles = [-np.inf, *(run.middle for run in runs), np.inf]
    steps = np.diff(middles)
    pitch = _median(steps[(steps > height / 2) & (steps < 3 * height)].astype(np.int32))
    blanks = np.flatnonzero(steps > max(1.1 * height, 1.25 * pitch)).tolist()
    top = max(at for at in blanks if middles[at] < _HEAD * page_height)
    end = min(at for at in blanks if middles[at + 1] > (1 - _FOOT) * page_height)
    parts = _rows(runs[:top]), _columns(runs[top:end], height), _rows(runs[end:]) + aside
    if RIGHT_TO_LEFT.search("".join(texts[::3])):
        for line in (line for lines in parts for line in lines):
            if 2 * sum(bool(RIGHT_TO_LEFT.search(texts[run.first])) for run in line) > len(line):
                line.reverse()
    return Order(*parts)


def _median(values: Table) -> int:
    return int(np.partition(values, len(values) // 2)[len(values) // 2]) if len(values) else 0


def _runs(boxes: Table, height: int, alone: set[int]) -> list[WordRun]:
    """From the top."""
    left, top, right, bottom = boxes.T
    gaps = np.maximum(left[1:] - right[:-1], left[:-1] - right[1:])
    shared = np.minimum(bottom[1:], bottom[:-1]) - np.maximum(top[1:], top[:-1])
    low, high = (pick((bottom - top)[1:], (bottom - top)[:-1]) for pick in (np.minimum, np.maximum))
    level = (shared > 0.4 * low) & (high < 3 * low)
    # Some layers set their words much smaller than the print, and so further apart.
    widest = np.clip(1.8 * _median(gaps[level]), _RUN_GAP * height, 1.5 * height)
    starts = np.ones(len(boxes) + 1, np.bool_)
    starts[1:-1] = ~level | (gaps > widest)
    starts[[at + after for at in alone for after in (0, 1)]] = True
    firsts, ends = (edges := np.flatnonzero(starts))[:-1], edges[1:]
    tops, bottoms = (np.add.reduceat(side, firsts) / (ends - firsts) for side in (top, bottom))
    sides = np.minimum.reduceat(left, firsts), np.maximum.reduceat(right, firsts)
    columns = (tops + bottoms) / 2, *sides, bottoms - tops, firsts, ends
    return sorted(map(WordRun, *(column.tolist() for column in columns)))


def _columns(runs: list[WordRun], height: int) -> list[Line]:
    """Split where text stands on both sides of a gutter, between the lines that cross it."""
    gutter = _gutter(runs, height)
    if gutter is None:
        return _rows(runs)
    crossing = [r for r in runs if r.left < gutter < r.right and r.right - r.left > 2 * height]
    edges = [run.middle + side * height / 2 for run in crossing for side in (-1, 1)]
    edges = list(accumulate(edges, max))
    zones: list[list[WordRun]] = [[] for _ in range(len(edges) + 1)]
    for run in runs:
        zones[bisect(edges, run.middle)].append(run)
    lines: list[Line] = []
    plain: list[WordRun] = []
    for number, zone in enumerate(zones):
        first = [run for run in zone if run.left + run.right < 2 * gutter]
        second = [run for run in zone if run.left + run.right >= 2 * gutter]
        if number % 2 == 0 and first and second and _are_columns(first, second, height):
            lines += _rows(plain) + _columns(first, height) + _columns(second, height)
            plain = []
        else:
            plain += zone
    return lines + _rows(plain)


def _are_columns(first: list[WordRun], second: list[WordRun], height: int) -> bool:
    """Lines of text on both sides, or many on one side and a wide list on the other."""
    (few, other), (many, _) = sorted((len(_long(side, height)), side) for side in (first, second))
    width = max(run.right for run in other) - min(run.left for run in other)
    return width > _COLUMN * height and (many > 1 if few else many > 7 and len(other) > 7)


def _long(runs: list[WordRun], height: int) -> list[WordRun]:
    return [run for run in runs if run.right - run.left > _LONG_RUN * height]


def _gutter(runs: list[WordRun], height: int) -> int | None:
    """Where fewest runs lie, shortly before the inner edge at which most long ones start."""
    inside = min((run.left for run in runs), default=0) + _COLUMN * height
    starts = sorted(run.left for run in _long(runs, height) if run.left > inside)
    if not starts:
        return None
    counts = [bisect(starts, start + 3 * height) - at for at, start in enumerate(starts)]
    edge = starts[counts.index(max(counts))]
    # Labels may hang before the edge, as INID codes and the numbers of claims do.
    start = edge - _LONG_RUN * height
    cover = np.zeros(edge - start, np.int32)
    for run in runs:
        if run.right > start and run.left < edge:
            cover[max(run.left - start, 0) : run.right - start] += 1
    return start + int(cover.argmin()) + 1


def _rows(runs: list[WordRun]) -> list[Line]:
    rows: list[Line] = []
    longest = None  # of the last row: a superscript does not say where the row is
    for run in runs:
        if longest and run.middle - longest.middle < 0.45 * max(run.height, longest.height):
            rows[-1].append(run)
            rows[-1].sort(key=attrgetter("left"))
            if run.right - run.left > longest.right - longest.left:
                longest = run
        else:
            rows.append([longest := run])
    return rows


def _line_numbers(texts: list[str], boxes: Table, height: int) -> set[int]:
    """Offices number every fifth or tenth line, in a margin or between columns.

    These are fives that rise down a strip which the text leaves free, and what was misread there.
    """
    places = [at for at, text in enumerate(texts) if text in _FIVES]
    fives = sorted(zip(boxes[places].tolist(), places, strict=True), key=lambda five: five[0][1])
    found: set[int] = set()
    for (left, _, right, _), seed in fives:
        if seed in found:
            continue
        strip = [(box, at) for box, at in fives if box[0] < right and box[2] > left]
        spaced = [
            each
            for (upper, a), (lower, b) in pairwise(strip)
            if (lines := _FIVES[texts[b]] - _FIVES[texts[a]]) > 0
            and 0.5 * height < (lower[1] - upper[1]) / lines < 3 * height
            for each in (a, b)
        ]
        if spaced:
            found.update(_in_strip(boxes, spaced, height))
    if places and not found and len(others := np.delete(boxes[:, 0], places)):
        # Too few to show their spacing, but left of all else.
        found = {at for at in places if boxes[at, 2] + height < others.min()}
    return found


def _in_strip(boxes: Table, spaced: list[int], height: int) -> list[int]:
    steps = len(spaced) // 2
    left, _, right, _ = np.sort(boxes[spaced], axis=0)[steps].tolist()
    touching = np.flatnonzero((boxes[:, 0] < right) & (boxes[:, 2] > left))
    lefts, tops, rights, _ = boxes[touching].T
    beyond = np.maximum(boxes[spaced[0], 1] - tops, tops - boxes[spaced[-1], 1])
    inside = (lefts > left - height // 2) & (rights < right + height // 2)
    if np.count_nonzero((beyond <= 0) & ~inside) >= steps:
        return []
    # Past the sound ones, a word may be a page's number, or of a line that spans the page.
    is_free = not np.any(~inside & (beyond < 5 * height))
    return [*spaced, *touching[inside & (beyond <= (5 * height if is_free else 0))].tolist()]
