"""What may help when a query finds nothing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeGuard

from discmaker.model.findings import plural
from discmaker.searching import tokens
from discmaker.searching.fields import ALIASES, TEXT_LISTS, lists_of, name_like
from discmaker.searching.hits import find
from discmaker.searching.index import Index
from discmaker.searching.matches import wanted
from discmaker.searching.query import Query, parse
from discmaker.searching.schema import RECORD
from discmaker.searching.time_limit import TimeLimitError, time_limit
from discmaker.searching.translation import translated
from discmaker.searching.tree import And, Node, Or, QueryError, Terms

_BUDGET = 1  # second of the processor's, for all the other forms of a query
_MOST_KINDS = 5
_LONGEST = 200  # characters of a query that is tried in other forms
_WORD = re.compile(r'(?<![^ (=:"])[^\W\d_]{3,}(?= *$|[)"]| +[^ =<>])')
_NAME = re.compile("(?<![^ (])[A-Za-z]{4,}(?=:)")
_PHRASE = re.compile(r'("[^" ]+ [^"]+")(?!~)')
_OF_ANY_DISC = {"PN", "PN+", "KD", "PC", "PD", "COVERAGE"}


@dataclass(frozen=True)
class Hint:
    message: str
    query: str | None = None  # one to try


def hints(index: Index, query: Query) -> list[Hint]:
    found = [*_other_kinds(index, query.tree), *_looser_queries(index, query.text)]
    if count := index.count(translated(index, query.tree, withdrawn=True)):
        found.insert(0, Hint(f"{plural(count, 'withdrawn document')} left out; see --withdrawn"))
    asked = {name for term in wanted(query.tree) for name in term.lists}
    total = index.count(Index.having(RECORD))
    for lacking, lists, matters in (
        ("text", TEXT_LISTS, asked & {*TEXT_LISTS}),
        ("title, abstract or names", lists_of("BI"), asked - {*TEXT_LISTS} - _OF_ANY_DISC),
    ):
        if matters and (count := total - index.count(Index.having(*lists))):
            verb = "has" if count == 1 else "have"
            found.append(Hint(f"{count:,} of {plural(total, 'document')} {verb} no {lacking}"))
    return found


def _other_kinds(index: Index, tree: Node) -> Iterator[Hint]:
    """The documents with a number that was asked for under a kind that none has."""
    for readings in _numbers_with_kind(tree):
        if not index.count(translated(index, readings)):
            any_kind = (And(each.parts[:-1]) for each in readings.parts if _has_kind(each))
            for hit in find(index, Or(tuple(any_kind)), limit=_MOST_KINDS)[1]:
                yield Hint(f"{hit.id} has that number, with another kind", f"PN={hit.id}")


def _numbers_with_kind(node: Node) -> Iterator[Or]:
    if isinstance(node, Or) and any(map(_has_kind, node.parts)):
        yield node
    elif isinstance(node, And | Or):
        yield from (each for part in node.parts for each in _numbers_with_kind(part))


def _has_kind(reading: Node) -> TypeGuard[And]:
    match reading:
        case And((Terms(("PN+",)), *_, Or((Terms(("KD",)), *_)))):
            return True
    return False


def _looser_queries(index: Index, text: str) -> list[Hint]:
    found = []
    with time_limit(_BUDGET, of_processor=True):
        for other in _looser(text) if len(text) <= _LONGEST else ():
            try:
                if other != text and (count := index.count(translated(index, parse(other).tree))):
                    found.append(Hint(f"{other} finds {plural(count, 'document')}", other))
            except QueryError:
                continue
            except TimeLimitError:
                found.append(Hint(f"{other} may find some, but takes too long to try here", other))
    return found


def _looser(text: str) -> Iterator[str]:
    def truncated(word: re.Match[str]) -> str:
        if tokens.OPERATOR.match(word[0]) or tokens.PROXIMITY.match(word[0]):
            return word[0]
        return re.sub("(?i)(?<=...[^s])s$", "", word[0]) + "*"

    def field_meant(name: re.Match[str]) -> str:
        return name[0] if name[0].upper() in ALIASES else name_like(name[0]) or name[0]

    yield _WORD.sub(truncated, text)
    yield _PHRASE.sub(r"\1~5", text)
    yield _NAME.sub(field_meant, text)
