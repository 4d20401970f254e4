"""Finding documents in the index, in the order asked for."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from tantivy import DocAddress, Query

from discmaker.model.coverage import Coverage, Level
from discmaker.model.records import Record
from discmaker.searching.fields import WORD_LISTS
from discmaker.searching.index import Index
from discmaker.searching.matches import Match, best_matches, wanted, wanted_in_text
from discmaker.searching.translation import translated
from discmaker.searching.tree import Node

SORTS = ("disc", "relevance", "published", "number")


@dataclass(frozen=True, eq=False)
class Hit(Record):
    """A record with where it was found. It equals the record alone."""

    image: Path | None = None  # None if it has moved to other storage
    matches: list[Match] = field(default_factory=list)  # in its text, the best first
    coverage: Level = "none"  # of its text
    unknown_parts: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        found = {"image": self.image and str(self.image), "matches": [*map(asdict, self.matches)]}
        return Record.to_json(self) | Coverage(self.coverage, self.unknown_parts).to_json() | found

    def __eq__(self, other: object) -> bool:
        names = (each.name for each in fields(Record))
        return isinstance(other, Record) and all(
            getattr(self, n) == getattr(other, n) for n in names
        )

    __hash__ = Record.__hash__


def find(
    index: Index,
    tree: Node,
    offset: int = 0,
    limit: int = 0,
    newest: bool = False,
    *,
    sort: str = "disc",
    matches: bool = False,
    withdrawn: bool = False,
    image_of: Callable[[str | None], Path | None] = lambda disc: None,
) -> tuple[int, list[Hit]]:
    """How many documents match, and those from `offset` on. A `limit` of 0 means all."""
    has_words = any(each.lists[0] in WORD_LISTS for each in wanted(tree))
    query = translated(index, tree, scored=sort == "relevance" and has_words, withdrawn=withdrawn)
    size = index.searcher.num_docs  # tantivy sets room aside for as many hits as are asked for
    offset, limit = min(offset, size), min(limit, size) or index.count(query) or 1
    if sort == "relevance" and has_words:
        total, found = _by_score(index, query, offset + limit, newest)
        found = found[offset:]
    else:
        by = {"published": "latest" if newest else "earliest", "number": "number"}.get(
            sort, "place"
        )
        total, keyed = index.top(query, limit, by, falling=newest, offset=offset)
        found = [address for _, address in keyed]
    terms, hits = wanted_in_text(tree) if matches else [], []
    for address in found:
        json, text = index.stored(address, text=bool(terms))
        best = best_matches(terms, text)
        known = {key: json[key] for key in ("coverage", "unknown_parts")}
        hits.append(Hit.from_json(json, image=image_of(json.get("disc")), matches=best, **known))
    return total, hits


def _by_score(index: Index, query: Query, end: int, newest: bool) -> tuple[int, list[DocAddress]]:
    """Equal scores go in the order of the discs, so all that equal the last are fetched."""
    limit = 2 * end
    total, scored = index.top(query, limit, None)
    while total > limit and scored[-1][0] == scored[end - 1][0]:
        total, scored = index.top(query, limit := min(8 * limit, total), None)
    places: list[Any] = index.searcher.fast_field_values("place", [each for _, each in scored])
    ranks = sorted(
        range(len(scored)), key=lambda n: (-scored[n][0], -places[n] if newest else places[n])
    )
    return total, [scored[n][1] for n in ranks[:end]]
