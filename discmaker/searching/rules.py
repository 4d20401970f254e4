"""The rules of queries."""

from discmaker.model.findings import Finding, Rule
from discmaker.searching.query import Query
from discmaker.searching.tree import NOTHING, QueryError

SYNTAX = Rule("search.syntax", "error", None, "A query cannot be read.")
STOP_WORD = Rule(
    "search.stop-word", "note", "ST.40 Annex H", "A word on the stop list was ignored."
)


def syntax(error: QueryError) -> Finding:
    return SYNTAX(f"at character {error.place + 1} of the query: {error}")


def stop_words(query: Query) -> list[Finding]:
    if not query.ignored:
        return []
    words = ", ".join(dict.fromkeys(query.ignored))
    advice = "; put a word in quotation marks to search for it" if query.tree == NOTHING else ""
    return [STOP_WORD(f"ignored as too common: {words}{advice}")]
