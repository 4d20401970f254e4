"""Words with their places to a page's lines in reading order. Importing this loads NumPy."""

from itertools import pairwise, repeat
from typing import Any

import numpy as np

from discmaker.model.text import PageText, Word
from discmaker.pages.text_lines import overlaps, spelling
from discmaker.pages.text_lines.order import Line, reading_order
from discmaker.pages.text_lines.words import DOWN, LEFT, RIGHT, STAMPED, UP, WAY, Table, Words

Lines = tuple[tuple[Word, ...], ...]


def lay_out(words: Words, width: int, height: int) -> tuple[PageText, int]:
    """The text, and how many of its words are neither running head, foot nor line numbers.

    Text that runs another way than most comes last, but for its head, and stamps after that.
    """
    texts, table = overlaps.untangled(words)
    texts = spelling.plain(texts)
    head: Lines = ()
    rest: Lines = ()
    in_body = 0
    counts = np.bincount(table[:, WAY]).tolist()
    for way in sorted(
        np.flatnonzero(counts).tolist(), key=lambda way: (way >= STAMPED, -counts[way])
    ):
        these, boxes = texts, table[:, :4]
        if counts[way] < len(texts):
            places = np.flatnonzero(table[:, WAY] == way)
            these, boxes = [texts[at] for at in places.tolist()], boxes[places]
        new: Any = tuple.__new__  # three times as fast as Word's own constructor
        made = tuple(map(new, repeat(Word), zip(these, *boxes.T.tolist(), strict=True)))
        if way >= STAMPED:
            rest += _as_given(made)
            continue
        order = reading_order(these, _turned(boxes, way, width, height), (height, width)[way & 1])
        head += _spelt(order.head, made, way)
        rest += _spelt(order.body + order.rest, made, way)
        in_body += sum(run.end - run.first for line in order.body for run in line)
    return PageText("layer", width, height, head + rest), in_body


def _spelt(lines: list[Line], words: tuple[Word, ...], way: int = RIGHT) -> Lines:
    if way == LEFT:  # PDFium gives a line's words from the left, even if they are upside down
        return tuple(tuple(sorted(each, key=lambda w: -w.left)) for each in _spelt(lines, words))
    return tuple(
        words[line[0].first : line[0].end]
        if len(line) == 1
        else tuple(word for run in line for word in words[run.first : run.end])
        for line in lines
    )


def _as_given(words: tuple[Word, ...]) -> Lines:
    """A stamp may run any way, so its line goes on for as long as each word is near the last."""
    lines = [[words[0]]]
    for one, other in pairwise(words):
        gap = max(max(a.left - b.right, a.top - b.bottom) for a, b in ((one, other), (other, one)))
        if gap > min(one.bottom - one.top, other.bottom - other.top):
            lines.append([])
        lines[-1].append(other)
    return tuple(map(tuple, lines))


def _turned(boxes: Table, way: int, width: int, height: int) -> Table:
    """As on the page turned so that text of this way runs to the right."""
    if way == RIGHT:
        return boxes
    left, top, right, bottom = boxes.T
    turned = {
        DOWN: (top, width - right, bottom, width - left),
        LEFT: (width - right, height - bottom, width - left, height - top),
        UP: (height - bottom, left, height - top, right),
    }
    return np.column_stack(turned[way])
