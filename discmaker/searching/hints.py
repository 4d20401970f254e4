"""What may help when a query finds nothing."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from discmaker.model.findings import plural
from discmaker.searching import tokens
from discmaker.searching.fields import TEXT_LISTS, lists_of
from discmaker.searching.index import Index
from discmaker.searching.matches import wanted
from discmaker.searching.query import Query, parse
from discmaker.searching.schema import RECORD
from discmaker.searching.translation import translated
from discmaker.searching.tree import QueryError

_LONGEST = 200  # characters of a query that is tried in other forms
_WORD = re.compile(r'(?<![^ (=:"])[^\W\d_]{3,}(?= *$|[)"]| +[^ =<>])')
_PHRASE = re.compile(r'("[^" ]+ [^"]+")(?!~)')
_OF_ANY_DISC = {"PN", "PN+", "KD", "PC", "PD", "COVERAGE"}


@dataclass(frozen=True)
class Hint:
    message: str
    query: str | None = None  # one to try


def hints(index: Index, query: Query) -> list[Hint]:
    found, text = [], query.text
    for other in _looser(text) if len(text) <= _LONGEST else ():
        with suppress(QueryError):
            if other != text and (count := index.count(translated(index, parse(other).tree))):
                found.append(Hint(f"{other} finds {plural(count, 'document')}", other))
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


def _looser(text: str) -> Iterator[str]:
    def truncated(word: re.Match[str]) -> str:
        if tokens.OPERATOR.match(word[0]) or tokens.PROXIMITY.match(word[0]):
            return word[0]
        return re.sub("(?i)(?<=...[^s])s$", "", word[0]) + "*"

    yield _WORD.sub(truncated, text)
    yield _PHRASE.sub(r"\1~5", text)
