"""A query's tree as a query of tantivy's."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from tantivy import FieldType, Occur, Query

from discmaker.model.records import Record
from discmaker.searching import matches
from discmaker.searching.fields import WORD_LISTS, lists_of
from discmaker.searching.index import Index
from discmaker.searching.schema import MARKED, NAME_LISTS, RECORD, STOP_MARK, field_of, schema
from discmaker.searching.terms import word_runs
from discmaker.searching.tree import And, Days, Near, Node, Not, Or, Terms
from discmaker.searching.values import is_wild

WEIGHTS = dict.fromkeys(lists_of("TI"), 3.0) | dict.fromkeys((*lists_of("AB"), "CLM"), 2.0)
_SCORED_FORMS = 30  # the commonest words that a pattern stands for

Placed = list[tuple[int, str]]  # the words of a phrase, each with its place


def translated(index: Index, tree: Node, *, scored: bool = False) -> Query:
    return _Translation(index, scored).of(tree)


def any_of(queries: Sequence[Query]) -> Query:
    if len(queries) == 1:
        return queries[0]
    return Query.boolean_query([(Occur.Should, each) for each in queries])


class _Translation:
    def __init__(self, index: Index, scored: bool) -> None:
        self._index, self._scored = index, scored

    def of(self, node: Node) -> Query:
        match node:
            case And(parts):
                needed = [self.of(each) for each in parts if not isinstance(each, Not)]
                barred = [self.of(each.part) for each in parts if isinstance(each, Not)]
                needed = needed or [self._unscored(Index.having(RECORD))]
                return Query.boolean_query(
                    [(Occur.Must, each) for each in needed]
                    + [(Occur.MustNot, each) for each in barred]
                )
            case Or(parts):
                return any_of([self.of(each) for each in parts])
            case Not():
                return self.of(And((node,)))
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
        return any_of([self._weighted(name, self._words(name, node)) for name in used])

    def _unscored(self, query: Query) -> Query:
        return Query.const_score_query(query, 0) if self._scored else query

    def _weighted(self, name: str, query: Query) -> Query:
        return Query.boost_query(query, WEIGHTS.get(name, 1)) if self._scored else query

    def _words(self, name: str, node: Terms | Near) -> Query:
        if isinstance(node, Terms) and len(node.patterns) == 1:
            return self._word(name, node.patterns[0])
        shapes = list(_shapes(node))
        query = any_of([_phrase(name, words, slop) for words, slop in shapes])
        patterns = {pattern for _, pattern in shapes[0][0]}
        if any(map(is_wild, patterns)):
            try:  # joined to nothing, it is prepared but not run
                self._index.count(query.and_must_match(Index.having("")))
            except ValueError as error:
                if not re.search("max expansions|size limit", str(error)):
                    raise
                return self._read_through(name, node, patterns)
        return query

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
            return Query.term_query(schema(), field, _marked(field, pattern), detail)
        try:
            return Query.regex_query(schema(), field, _regex(field, pattern))
        except ValueError:  # its automaton would be too large
            return Query.term_set_query(schema(), field, self._forms(field, pattern))

    def _forms(self, field: str, pattern: str) -> list[str]:
        """The terms that a pattern stands for, the commonest first."""
        barred = STOP_MARK if field in WORD_LISTS else " "
        found = self._index.searcher.terms_with_prefix(field, re.split("[*?]", pattern)[0])
        return [term for term, _ in found if barred not in term and fnmatchcase(term, pattern)]

    def _read_through(self, name: str, node: Terms | Near, patterns: set[str]) -> Query:
        """For a phrase whose patterns stand for more words than tantivy takes."""
        first, *others = (self._term(name, each) for each in patterns)
        finder, found = matches.finder(node, stop_words=name not in NAME_LISTS), []
        for address in self._index.all_of(first.and_must_match(first, *others)):
            json, text = self._index.stored(address, text=True)
            record = Record.from_json(json)
            runs = [" ".join(words) for held, words in word_runs(record) if held == name]
            runs += [each.text for each in text if name in each.lists]
            if any(finder.search(matches.flattened(each)) for each in runs):
                found.append(str(record.id))
        return Query.term_set_query(schema(), "PN", found)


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


def _phrase(name: str, words: Placed, slop: int) -> Query:
    if any(is_wild(each) for _, each in words):
        return Query.regex_phrase_query(
            schema(), name, [(place, _regex(name, each)) for place, each in words], slop
        )
    return Query.phrase_query(
        schema(), name, [(place, _marked(name, each)) for place, each in words], slop
    )


def _marked(field: str, word: str) -> str:
    return MARKED.get(word, word) if field in WORD_LISTS and field not in NAME_LISTS else word


def _regex(field: str, pattern: str) -> str:
    one = f"[^{STOP_MARK}]" if field in WORD_LISTS else "[^ ]"
    wild = {"*": f"{one}*", "?": one}
    return "".join(wild.get(each) or f"\\x{{{ord(each):x}}}" for each in _marked(field, pattern))
