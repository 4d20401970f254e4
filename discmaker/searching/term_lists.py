"""A field's terms in order, with their counts (ST.40 §34)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from tantivy import Query

from discmaker.model.errors import FormatError
from discmaker.searching.fields import WORD_LISTS, lists_of
from discmaker.searching.index import Index
from discmaker.searching.schema import STOP_MARK, field_of, schema
from discmaker.searching.translation import any_of, translated, without_withdrawn
from discmaker.searching.tree import Terms
from discmaker.searching.values import as_term, clause
from discmaker.searching.words import is_stopped


@dataclass(frozen=True)
class IndexTerm:
    term: str
    count: int  # of the documents that a search for it finds


def browse(
    index: Index, field: str, start: str = "", limit: int = 0, backwards: bool = False
) -> list[IndexTerm]:
    """The terms from `start` on, or those before it. Always in order."""
    lists = lists_of(field)
    held = [*dict.fromkeys(each for name in lists for each in (name, field_of(name, "")))]

    def counted(term: str) -> IndexTerm:  # anew, as the dictionary counts removed documents too
        found = [Query.term_query(schema(), name, term, "basic") for name in held]
        count = index.count(without_withdrawn(index, any_of(found)))
        with suppress(FormatError):  # a name may be part of another, and a number have other forms
            if count and (asked := clause(field, "=", term, quoted=True)) != Terms(lists, (term,)):
                count = index.count(translated(index, asked))
        return IndexTerm(term, count)

    terms = _terms(index, held, as_term(field, start), backwards)
    shown = (counted(each) for each in terms if not is_stopped(field, each))
    found = list(islice((each for each in shown if each.count), min(limit, 1 << 40) or None))
    return found[::-1] if backwards else found


def _terms(index: Index, held: list[str], start: str, backwards: bool) -> Iterator[str]:
    """tantivy lists terms only by how they begin, so ever shorter beginnings are asked for."""
    seen: set[str] = set()
    for length in range(min(len(start), 12), -1, -1):
        found = {
            term
            for name in held
            for term, _ in index.searcher.terms_with_prefix(name, start[:length])
            if (term < start) == backwards and not (name in WORD_LISTS and term[0] == STOP_MARK)
        }
        yield from sorted(found - seen, reverse=backwards)
        seen = found
