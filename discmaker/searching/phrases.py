"""Phrases and NEAR, in an index.

tantivy needs a phrase for each gap and order, and a megabyte for each that has a pattern. So it is
given many at once only if they are plain. Else the documents that have the words are checked.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from tantivy import Query

from discmaker.model.records import Record
from discmaker.searching import matches
from discmaker.searching.fields import TEXT_LISTS
from discmaker.searching.index import Index
from discmaker.searching.schema import NAME_LISTS, marked, regex, schema
from discmaker.searching.terms import word_runs
from discmaker.searching.tree import Near, Terms
from discmaker.searching.values import is_wild

_TEXTS_A_PHRASE = 4  # so many documents are read in the time that tantivy takes for one phrase
_KEPT_TEXTS = 128

Placed = list[tuple[int, str]]  # the words of a phrase, each with its place


def is_plain(node: Terms | Near) -> bool:
    """Whether it is a few phrases without patterns."""
    is_few = not node.whole if isinstance(node, Terms) else len(node.words) == 2
    return is_few and not any(map(is_wild, node.words))


def phrases(name: str, node: Terms | Near) -> Iterator[Query]:
    """In this list, a document has the node if it has any of these."""
    for words, slop in _shapes(node):
        if any(is_wild(each) for _, each in words):
            patterns = [(place, regex(name, each)) for place, each in words]
            yield Query.regex_phrase_query(schema(), name, [*patterns], slop)
        else:
            terms = [(place, marked(name, each)) for place, each in words]
            yield Query.phrase_query(schema(), name, [*terms], slop)


class Checker:
    """For one query, whose parts often have the same candidates."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._runs = lru_cache(_KEPT_TEXTS)(lambda number, name: _runs(index, number, name))

    def holding(self, name: str, node: Terms | Near, candidates: Query) -> set[str]:
        """The numbers of the candidates that have the node in this list."""
        is_whole = isinstance(node, Terms) and node.whole
        steps = sum(1 for _ in _shapes(node))
        if not is_whole and self._index.count(candidates) > _TEXTS_A_PHRASE * steps:
            try:
                asked = (each.and_must_match(candidates) for each in phrases(name, node))
                return {number for each in asked for number in self._index.numbers(each)}
            except ValueError as error:  # its patterns stand for more words than tantivy takes
                if not re.search("max expansions|size limit", str(error)):
                    raise
        stop_words = name not in NAME_LISTS
        return {
            number
            for number in self._index.numbers(candidates)
            if any(any(matches.spans(node, run, stop_words)) for run in self._runs(number, name))
        }


def _runs(index: Index, number: str, name: str) -> list[str]:
    """A document's titles, names or passages in this list, flattened."""
    ((_, address),) = index.top(Index.numbered([number]), 1, "place")[1]
    json, text = index.stored(address, text=name in TEXT_LISTS)
    if name in TEXT_LISTS:
        return [matches.flattened(each.text) for each in text if name in each.lists]
    runs = word_runs(Record.from_json(json))
    return [f" {' '.join(words)} " for held, words in runs if held == name]


def _shapes(node: Terms | Near) -> Iterator[tuple[Placed, int]]:
    """Phrases with their slop. tantivy's slop lets a word stray to either side of its place."""
    if isinstance(node, Terms):
        yield _placed(node.patterns), 0
        return
    orders = [(node.first, node.second), (node.second, node.first)]
    for first, second in orders[: 1 if node.ordered else 2]:
        slop = node.most // 2 if len(first) == len(second) == 1 else 0
        for gap in {slop, node.most - slop} if slop else range(node.most + 1):
            yield _placed((*first, *"*" * gap, *second)), slop


def _placed(patterns: Sequence[str]) -> Placed:
    return [(place, each) for place, each in enumerate(patterns) if each != "*"]
