"""Words with their places to a page's lines in reading order. Importing this loads NumPy."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from discmaker.model.text import PageText, Word
from discmaker.pages.text_lines.order import Line, reading_order
from discmaker.pages.text_lines.words import DOWN, LEFT, RIGHT, UP, WAY, Table, Words

Lines = tuple[tuple[Word, ...], ...]

_LIGATURES = re.compile("[\ufb00-\ufdff\ufe70-\ufefc]")


def lines_of(words: Sequence[Word], page_height: int) -> Lines:
    """For words that run to the right, in any order that keeps neighbours on a line together.

    Each box should be as high as its line.
    """
    if not words:
        return ()
    boxes = np.array([word[1:] for word in words], np.int32)
    order = reading_order([word.text for word in words], boxes, page_height)
    return _spelt(order.head + order.body + order.rest, tuple(words))


def lay_out(words: Words, width: int, height: int) -> tuple[PageText, int]:
    """The text, and how many of its words are neither running head, foot nor line numbers.

    Text that runs another way than most comes last, but for its head.
    """
    texts, table = words.texts, words.table
    if not (spelt := " ".join(texts)).isascii() and _LIGATURES.search(spelt):
        texts = _LIGATURES.sub(_spelt_out, spelt).split()
    head: Lines = ()
    rest: Lines = ()
    in_body = 0
    counts = np.bincount(table[:, WAY]).tolist()
    for way in sorted(np.flatnonzero(counts).tolist(), key=lambda way: -counts[way]):
        these, boxes = texts, table[:, :4]
        if counts[way] < len(texts):
            places = np.flatnonzero(table[:, WAY] == way)
            these, boxes = [texts[at] for at in places.tolist()], boxes[places]
        order = reading_order(these, _turned(boxes, way, width, height), (height, width)[way & 1])
        new: Any = tuple.__new__  # three times as fast as Word's own constructor
        made = tuple(map(new, repeat(Word), zip(these, *boxes.T.tolist(), strict=True)))
        head += _spelt(order.head, made)
        rest += _spelt(order.body + order.rest, made)
        in_body += sum(run.end - run.first for line in order.body for run in line)
    return PageText("layer", width, height, head + rest), in_body


def _spelt(lines: list[Line], words: tuple[Word, ...]) -> Lines:
    return tuple(
        words[line[0].first : line[0].end]
        if len(line) == 1
        else tuple(word for run in line for word in words[run.first : run.end])
        for line in lines
    )


def _spelt_out(ligature: re.Match[str]) -> str:
    return "".join(unicodedata.normalize("NFKC", ligature[0]).split())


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
