"""`search`: the documents that answer a query, or the terms of a field's index."""

from dataclasses import dataclass
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.progress import Progress, no_progress
from discmaker.model.records import Record
from discmaker.searching import matching, rules
from discmaker.searching.fields import FIELDS
from discmaker.searching.index import Index
from discmaker.searching.matching import IndexTerm
from discmaker.searching.query import parse
from discmaker.searching.tree import QueryError
from discmaker.series.library import Library, standing_findings
from discmaker.support.files import StrPath


@dataclass(frozen=True, kw_only=True)
class Found(Result):
    total: int  # of hits, however many are listed; when browsing, of the terms listed
    hits: list[Record]
    terms: list[IndexTerm]


def search(
    source: StrPath,
    query: str = "",
    *,
    limit: int = 50,
    newest: bool = False,
    browse: str | None = None,
    progress: Progress = no_progress,
) -> Found:
    """Find documents on a disc or in a series. A `limit` of 0 lists them all.

    Hits come disc by disc, the oldest first unless `newest`. A document that was published
    again is one hit, on its latest disc. With `browse`, list that field's terms from `query` on.
    """
    if limit < 0:
        raise UsageError(USAGE("--limit must be 0 for all, or more"))
    if browse is not None and browse.upper() not in FIELDS:
        raise UsageError(USAGE(f"there is no field {browse}; the fields are {' '.join(FIELDS)}"))
    try:
        parsed = parse(query) if browse is None else None
    except QueryError as error:
        raise UsageError(rules.syntax(error)) from error

    def look_up(index: Index) -> Found:
        findings = [*library.mended, *standing_findings(index)]
        if parsed is None:
            terms = matching.browse(index, str(browse).upper(), query, limit)
            return Found(total=len(terms), hits=[], terms=terms, findings=findings)
        total, hits = matching.find(index, parsed.tree, 0, limit, newest)
        return Found(total=total, hits=hits, terms=[], findings=findings + rules.stop_words(parsed))

    with Library(Path(source), progress) as library:
        return library.read(look_up)
