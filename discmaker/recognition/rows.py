"""A page's words as rows, by their places: OCR and layers often join or interleave columns."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from discmaker.model.text import PageText, Word

Run = Sequence[Word]  # neighbours on one line

_GAP = 45  # wider than a space
_SAME_ROW = 15
_TALLEST = 90  # of a narrow word that is level
_LEAST_SLOPE = 0.003
_PADDING = 12  # half a space


class TextRow(NamedTuple):
    text: str
    left: int
    right: int
    middle: int  # from the top of the page
    words: Run


def levelled(page: PageText) -> PageText:
    """With the words moved up or down as if the page had been scanned straight."""
    slopes = sorted(
        (last.top + last.bottom - first.top - first.bottom) / (2 * (last.left - first.left))
        for run in runs_of(page)
        for first, last in [(run[0], run[-1])]
        if last.left - first.left > page.width / 6
    )
    slope = slopes[len(slopes) // 2] if len(slopes) > 4 else 0
    if abs(slope) < _LEAST_SLOPE:
        return page

    def moved(word: Word) -> Word:
        rise = round(slope * (word.left - page.width / 2))
        return word._replace(top=word.top - rise, bottom=word.bottom - rise)

    return page._replace(lines=tuple(tuple(map(moved, line)) for line in page.lines))


def runs_of(page: PageText, above: float = 1) -> list[Run]:
    """The level text, down to a share of the page's height."""
    limit = above * page.height
    return [
        run
        for line in page.lines
        if line[0].top < limit
        for run in _split(line)
        if run[0].bottom - run[0].top < max(_TALLEST, 1.5 * (run[0].right - run[0].left))
        if abs(run[-1].top - run[0].top) < max(_TALLEST, run[-1].right - run[0].left)
    ]


def _split(line: Run) -> Iterator[Run]:
    start = 0
    for at, (word, following) in enumerate(pairwise(line), 1):
        if following.left - word.right > _GAP or following.right <= word.left:
            yield line[start:at]
            start = at
    yield line[start:]


def rows_of(runs: Iterable[Run]) -> list[TextRow]:
    groups: list[list[tuple[int, Run]]] = []
    for middle, run in sorted((_middle(run), run) for run in runs):
        if groups and middle - _longest(groups[-1]) <= _SAME_ROW:
            groups[-1].append((middle, run))
        else:
            groups.append([(middle, run)])
    rows = []
    for group in groups:
        ordered = sorted((run for _, run in group), key=lambda run: run[0].left)
        words = [word for run in ordered for word in run]
        text = " ".join([word.text for word in words])
        rows.append(TextRow(text, words[0].left, words[-1].right, _longest(group), tuple(words)))
    return rows


def _longest(group: list[tuple[int, Run]]) -> int:
    """A superscript or a speck does not say where its row is."""
    return max(group, key=lambda each: each[1][-1].right - each[1][0].left)[0]


def _middle(run: Run) -> int:
    return sorted([word.top + word.bottom for word in run])[len(run) // 2] // 2


def crossings(words: Iterable[Word], places: range) -> list[int]:
    """For each place across the page, how many words stand on it."""
    counts = [0] * len(places)
    for word in words:
        if word.right + _PADDING > places.start and word.left - _PADDING < places.stop:
            first = max(0, (word.left - _PADDING - places.start) // places.step + 1)
            last = min(len(places), (word.right + _PADDING - places.start) // places.step + 1)
            for at in range(first, last):
                counts[at] += 1
    return counts


def columns(runs: Iterable[Run], gutter: int) -> tuple[list[Run], list[Run]]:
    left: list[Run] = []
    right: list[Run] = []
    for run in runs:
        cut = sum(word.left + word.right < 2 * gutter for word in run)
        left += [run[:cut]] if cut else []
        right += [run[cut:]] if cut < len(run) else []
    return left, right


def head_of(page: PageText, share: float) -> list[TextRow]:
    """The rows in the top share of a page."""
    return rows_of(runs_of(page, share))
