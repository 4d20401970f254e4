"""How much of the documents a search looks at. The page says the same in list/coverage.js."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from discmaker.model.coverage import Level
from discmaker.model.findings import Finding, Rule, plural
from discmaker.searching.fields import TEXT_LISTS
from discmaker.searching.index import Index
from discmaker.searching.matches import wanted
from discmaker.searching.passages import LIST_OF_PART
from discmaker.searching.query import parse
from discmaker.searching.translation import translated
from discmaker.searching.tree import Node

COVERAGE = Rule(
    "search.coverage", "note", None, "Some documents' text is not all known, so was not searched."
)
PART_UNKNOWN = Rule(
    "search.part-unknown",
    "note",
    None,
    "Documents have words, but the part that was searched is not known in them.",
)


@dataclass(frozen=True)
class SourceCoverage:
    """Counts of documents, by how much of their text is known."""

    documents: int = 0
    whole: int = 0
    partly: int = 0
    none: int = 0


def source_coverage(index: Index) -> SourceCoverage:
    counts = [_count(index, f"COVERAGE={level}") for level in get_args(Level)]
    return SourceCoverage(sum(counts), *counts)


def coverage_notes(index: Index, tree: Node) -> Iterator[Finding]:
    """What a query did not look at. A word that it bars is missed there too."""
    asked = {each.lists for negated in (False, True) for each in wanted(tree, negated)}
    if not any(lists[-1] in TEXT_LISTS for lists in asked):
        return
    if (held := source_coverage(index)).whole < held.documents:
        counts = {"only some text": held.partly, "no text": held.none}
        why = ", ".join(f"{count:,} with {what}" for what, count in counts.items() if count)
        yield COVERAGE(
            f"{held.documents - held.whole:,} of {plural(held.documents, 'document')} not wholly "
            f"searched: {why}; NOT COVERAGE=whole lists them, and `discmaker ocr` reads them"
        )
    for part, field in LIST_OF_PART.items():
        query = f"TX=* NOT {field}=*"
        if (field,) in asked and (count := _count(index, query)):
            yield PART_UNKNOWN(
                f"{plural(count, 'document')} with text but no known {part} not searched by "
                f"{field}; {query} lists them"
            )


def _count(index: Index, query: str) -> int:
    return index.count(translated(index, parse(query).tree))
