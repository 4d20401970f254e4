"""Words near one another, for the query line and for CQL."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from discmaker.model.errors import FormatError
from discmaker.searching.fields import WORD_LISTS
from discmaker.searching.tree import And, Near, Node, Or, Terms

FARTHEST = 50  # words between two others
MOST_PAIRS = 100  # of the alternatives on the two sides
USUAL_DISTANCE = {"NEAR": 10, "ADJ": 0}


class Link(NamedTuple):
    most: int  # words between
    ordered: bool


def link(most: str | int, *, ordered: bool) -> Link:
    if len(str(most)) > 9 or int(most) > FARTHEST:
        raise FormatError(f"words may be up to {FARTHEST} apart")
    return Link(int(most), ordered)


def chain(operands: Sequence[Node | None], links: Sequence[Link]) -> Node:
    """Words side by side become a phrase. Each other link holds between its two neighbours."""
    sides, kept = [_alternatives(operands[0])], []
    for each, operand in zip(links, operands[1:], strict=True):
        if each == Link(0, ordered=True):
            pairs = _pairs(sides[-1], _alternatives(operand))
            sides[-1] = [Terms(lists, first + second) for lists, first, second in pairs]
        else:
            sides.append(_alternatives(operand))
            kept.append(each)
    parts = [
        _any([Near(*pair, *each) for pair in _pairs(left, right)])
        for each, (left, right) in zip(kept, pairwise(sides), strict=True)
    ]
    return And(tuple(parts)) if len(parts) > 1 else parts[0] if parts else _any(sides[0])


def _any(parts: Sequence[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Or(tuple(parts))


def _alternatives(node: Node | None) -> list[Terms]:
    match node:
        case None:
            raise FormatError("beside NEAR or ADJ, put a common word in quotation marks")
        case Terms(lists, patterns, whole=False) if lists[0] in WORD_LISTS and patterns != ("*",):
            return [node]
        case Or(parts) if parts:
            return [each for part in parts for each in _alternatives(part)]
    raise FormatError("NEAR and ADJ join words, phrases, or such in brackets with OR")


def _pairs(
    left: list[Terms], right: list[Terms]
) -> list[tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]]:
    if len(left) * len(right) > MOST_PAIRS:
        raise FormatError(f"NEAR and ADJ may join up to {MOST_PAIRS} pairs of words")
    pairs = [
        (tuple(name for name in one.lists if name in other.lists), one.patterns, other.patterns)
        for one in left
        for other in right
    ]
    if not all(lists for lists, _, _ in pairs):
        raise FormatError("NEAR and ADJ join words of the same field")
    return pairs
