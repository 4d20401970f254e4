"""Words that lie on each other: a second printing of the same text, or a stamp across it."""

import numpy as np

from discmaker.pages.text_lines.words import HIDDEN, STAMPED, WAY, Flags, Table, Words
from discmaker.support.jit import kernel

_OTHER_SIZE = 1.15
_SECOND_LAYER = 0.3  # of a page's words lie hidden on others


def untangled(words: Words) -> Words:
    """Each word once, and with those of stamps marked in their way."""
    texts, table = words
    under, crossed = np.full(len(table), -1, np.int32), np.full(len(table), -1, np.int32)
    from_top = np.argsort(table[:, 1], kind="stable").astype(np.int32)
    _find(table, from_top, under, crossed, np.zeros_like(under))
    if crossed.max(initial=-1) < 0:
        return words
    kept = ~_repeated(texts, table, under)
    if not table[:, HIDDEN].all():
        table = table.copy()
        table[_stamped(table, np.where(kept, crossed, -1)), WAY] |= STAMPED
    return Words(
        [text for text, keep in zip(texts, kept.tolist(), strict=True) if keep], table[kept]
    )


def _repeated(texts: list[str], table: Table, under: Table) -> Flags:
    """Two readings of a page differ here and there, so a word is judged with its neighbours."""
    repeated = np.zeros(len(texts), np.bool_)
    covered = np.flatnonzero(under >= 0)
    for run in np.split(covered, np.flatnonzero(np.diff(covered) > 1) + 1):
        same = [texts[at] == texts[under[at]] for at in run.tolist()]
        repeated[run] = (sum(same) > 1 and 3 * sum(same) >= len(run)) or same
    if len(hidden := covered[table[covered, HIDDEN] > 0]) > _SECOND_LAYER * len(texts):
        repeated[hidden] = True
    return repeated


def _stamped(table: Table, crossed: Table) -> Flags:
    """Of two visible words, that whose size is not the page's, with the rest of its line."""
    stamped = np.zeros(len(table), np.bool_)
    is_upright = table[:, WAY] & 1 == 0
    sizes = np.where(is_upright, table[:, 3] - table[:, 1], table[:, 2] - table[:, 0]).clip(1)
    oddness = np.abs(np.log(sizes / np.median(sizes)))
    foot = np.where(is_upright, table[:, 3], table[:, 2])
    lines = np.cumsum(
        (np.abs(np.diff(foot, prepend=0)) > 1) | (np.abs(np.diff(sizes, prepend=0)) > 1)
    )
    for at in np.flatnonzero((crossed >= 0) & (table[:, HIDDEN] == 0)).tolist():
        if oddness[at] > oddness[crossed[at]] + np.log(_OTHER_SIZE):
            stamped |= lines == lines[at]
    return stamped


@kernel
def _find(table: Table, from_top: Table, under: Table, crossed: Table, most: Table) -> None:
    """For each word, one that it touches, and an earlier or more visible one that it doubles."""
    for place in range(len(from_top)):
        one = from_top[place]
        for later in range(place + 1, len(from_top)):
            other = from_top[later]
            if table[other, 1] >= table[one, 3]:
                break
            wide = min(table[one, 2], table[other, 2]) - max(table[one, 0], table[other, 0])
            if wide <= 0 or table[one, WAY] != table[other, WAY]:
                continue
            high = min(table[one, 3], table[other, 3]) - table[other, 1]
            widths = table[one, 2] - table[one, 0], table[other, 2] - table[other, 0]
            heights = table[one, 3] - table[one, 1], table[other, 3] - table[other, 1]
            if 2 * wide <= min(widths) or 2 * high <= min(heights):
                continue
            crossed[one], crossed[other] = other, one
            sizes = widths if table[one, WAY] & 1 else heights
            if max(sizes) < 2.5 * min(sizes):
                step = table[one, HIDDEN] - table[other, HIDDEN]
                is_second = step > 0 or (step == 0 and one > other)
                first, second = (other, one) if is_second else (one, other)
                if wide * high > most[second]:
                    under[second], most[second] = first, wide * high
