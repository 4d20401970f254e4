"""`search`: the documents that answer a query, or the terms of a field's index."""

from dataclasses import replace

from discmaker.model.errors import USAGE, UsageError
from discmaker.model.progress import Progress, no_progress
from discmaker.searching.fields import ALIASES, FIELDS
from discmaker.searching.hits import SORTS
from discmaker.searching.query import Query, no_field, parse, syntax_finding
from discmaker.searching.tree import QueryError
from discmaker.sources.search.searcher import Searcher, SearchResult
from discmaker.sources.source import open_source
from discmaker.support.files import StrPath


def search(
    source: StrPath,
    query: str = "",
    *,
    limit: int = 50,
    newest: bool = False,
    sort: str = "disc",
    browse: str | None = None,
    withdrawn: bool = False,
    map: StrPath | None = None,
    supplement: StrPath | None = None,
    progress: Progress = no_progress,
) -> SearchResult:
    """Find documents in a source. A `limit` of 0 lists them all.

    `sort` is `disc`, `relevance`, `published` or `number`, and `newest` puts the latest first.
    Each hit is a record with its `image` and its `matches` in the text. A document that was
    published again is one hit, on its latest disc. With `browse`, list that field's terms from
    `query` on. A withdrawn document is found only by its number, or with `withdrawn`.
    """
    if limit < 0:
        raise UsageError(USAGE("--limit must be 0 for all, or more"))
    if sort not in SORTS:
        raise UsageError(USAGE(f"--sort: {sort!r} is not one of {', '.join(SORTS)}"))
    field = ALIASES.get(str(browse).upper(), str(browse).upper())
    if browse is not None and field not in FIELDS:
        raise UsageError(USAGE(no_field(browse)))
    asked = parsed(query) if browse is None else None
    with Searcher(open_source(source, map, supplement=supplement), progress) as searcher:
        if asked:
            found = searcher.find(
                asked, 0, limit, newest, sort=sort, explained=True, withdrawn=withdrawn
            )
        else:
            found = searcher.browse(field, query, limit)
    return replace(found, findings=searcher.mended + found.findings)


def parsed(query: str) -> Query:
    try:
        return parse(query)
    except QueryError as error:
        raise UsageError(syntax_finding(error)) from error
