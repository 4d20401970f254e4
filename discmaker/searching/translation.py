"""A query's tree as a query of tantivy's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase

from tantivy import FieldType, Occur, Query

from discmaker.searching.fields import WORD_LISTS, lists_of
from discmaker.searching.index import Index
from discmaker.searching.phrases import Checker, is_plain, phrases
from discmaker.searching.schema import (
    NAME_LISTS,
    RECORD,
    STOP_MARK,
    WITHDRAWN,
    field_of,
    marked,
    regex,
    schema,
)
from discmaker.searching.time_limit import check_time
from discmaker.searching.tree import And, Days, Near, Node, Not, Or, Terms
from discmaker.searching.values import is_wild
from discmaker.searching.words import full_name

WEIGHTS = dict.fromkeys(lists_of("TI"), 3.0) | dict.fromkeys((*lists_of("AB"), "CLM"), 2.0)
_SCORED_FORMS = 30  # the commonest words that a pattern stands for
_MOST_PHRASES = 4_000  # plain ones, that tantivy holds at once


def translated(index: Index, tree: Node, *, scored: bool = False, withdrawn: bool = False) -> Query:
    """Without `withdrawn`, a withdrawn document is found only by its number."""
    translation = _Translation(index, scored)
    query = translation.of(tree, ())
    named = (translation.of(each, ()) for each in _numbers(tree))
    return query if withdrawn else without_withdrawn(index, query, named)


def without_withdrawn(index: Index, query: Query, unless: Iterable[Query] = ()) -> Query:
    if WITHDRAWN not in index.lists:
        return query
    return _all_of([query], [_all_of([Index.having(WITHDRAWN)], list(unless))])


def _numbers(node: Node) -> Iterator[Terms]:
    match node:
        case And(parts) | Or(parts):
            yield from (each for part in parts for each in _numbers(part))
        case Terms(("PN" | "PN+", *_), (pattern,)) if not is_wild(pattern):
            yield node


def any_of(queries: Sequence[Query]) -> Query:
    if len(queries) == 1:
        return queries[0]
    return Query.boolean_query([(Occur.Should, each) for each in queries])


def _all_of(needed: Sequence[Query], barred: Sequence[Query] = ()) -> Query:
    return Query.boolean_query(
        [(Occur.Must, each) for each in needed] + [(Occur.MustNot, each) for each in barred]
    )


def _is_word(node: Terms | Near) -> bool:
    return isinstance(node, Terms) and len(node.patterns) == 1 and not node.whole


def _is_slow(node: Node) -> bool:
    """Whether candidates must be checked for it."""
    match node:
        case And(parts) | Or(parts):
            return any(map(_is_slow, parts))
        case Not(part):
            return _is_slow(part)
    return not (isinstance(node, Days) or _is_word(node) or is_plain(node))


class _Translation:
    def __init__(self, index: Index, scored: bool) -> None:
        self._index, self._scored = index, scored
        self._checker, self._room = Checker(index), _MOST_PHRASES
        self._terms: dict[tuple[str, str], Query] = {}

    def of(self, node: Node, within: Sequence[Query]) -> Query:
        """It need be right only for the documents that all of `within` find."""
        match node:
            case And(parts):
                needed, barred = list[Query](), list[Query]()
                for part in sorted(parts, key=_is_slow):  # so that the others narrow those
                    if isinstance(part, Not):
                        barred.append(self.of(part.part, [*within, *needed]))
                    else:
                        needed.append(self.of(part, [*within, *needed]))
                return _all_of(needed or [self._unscored(Index.having(RECORD))], barred)
            case Or(parts):
                return any_of([self.of(each, within) for each in parts])
            case Not():
                return self.of(And((node,)), within)
            case Days(field, first, last):
                if first > last:
                    return Query.empty_query()
                span = int(first), int(last)
                days = Query.range_query(schema(), f"{field}#", FieldType.Unsigned, *span)
                return self._unscored(days)
            case Terms(lists, (pattern,)) if lists[0] not in WORD_LISTS:
                found = [self._term(field_of(name, pattern), pattern) for name in lists]
                return self._unscored(any_of(found))
        used = [name for name in node.lists if name in self._index.lists]
        return any_of([self._weighted(name, self._words(name, node, within)) for name in used])

    def _unscored(self, query: Query) -> Query:
        return Query.const_score_query(query, 0) if self._scored else query

    def _weighted(self, name: str, query: Query) -> Query:
        return Query.boost_query(query, WEIGHTS.get(name, 1)) if self._scored else query

    def _words(self, name: str, node: Terms | Near, within: Sequence[Query]) -> Query:
        if _is_word(node):
            return self._word(name, (node.words or "*")[0])
        if is_plain(node) and self._room > 0:
            found = list(phrases(name, node))
            self._room -= len(found)
            return any_of(found)
        words = [*dict.fromkeys(node.words or "*")]
        if self._is_full_name(name, node):
            held = self._term(field_of(name, ""), full_name(list(node.words)))
        else:
            candidates = _all_of([*(self._term(name, each) for each in words), *within])
            if not (numbers := self._checker.holding(name, node, candidates)):
                return Query.empty_query()
            held = Index.numbered(numbers)
        if not self._scored:
            return held
        return self._unscored(held).and_must_match(*(self._word(name, each) for each in words))

    @staticmethod
    def _is_full_name(name: str, node: Terms | Near) -> bool:
        """A name of several words is a term too."""
        is_whole = isinstance(node, Terms) and node.whole and not any(map(is_wild, node.patterns))
        return is_whole and name in NAME_LISTS and len(node.words) > 1

    def _word(self, name: str, pattern: str) -> Query:
        if pattern == "*":
            return self._unscored(Index.having(f"{name}*"))
        found = [self._term(name, pattern)]
        if name in NAME_LISTS and not pattern.strip("*?"):  # a name without blanks is a term too
            found.append(self._term(field_of(name, pattern), pattern))
        if self._scored and is_wild(pattern) and not is_wild(pattern[0]):
            found += [self._term(name, each) for each in self._forms(name, pattern)[:_SCORED_FORMS]]
        return any_of(found)

    def _term(self, field: str, pattern: str) -> Query:
        if not is_wild(pattern):
            detail = "freq" if self._scored and field in WORD_LISTS else "basic"
            return Query.term_query(schema(), field, marked(field, pattern), detail)
        if (field, pattern) not in self._terms:
            check_time()
            try:
                query = Query.regex_query(schema(), field, regex(field, pattern))
            except ValueError:  # its automaton would be too large
                query = Query.term_set_query(schema(), field, self._forms(field, pattern))
            self._terms[field, pattern] = query
        return self._terms[field, pattern]

    def _forms(self, field: str, pattern: str) -> list[str]:
        """The terms that a pattern stands for, the commonest first."""
        barred = STOP_MARK if field in WORD_LISTS else " "
        found = self._index.searcher.terms_with_prefix(field, re.split("[*?]", pattern)[0])
        return [term for term, _ in found if barred not in term and fnmatchcase(term, pattern)]
