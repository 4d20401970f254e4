"""The searcher's commands."""

import sys
from contextlib import ExitStack
from typing import Annotated

from typer import Argument, Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import Json, Map, SourcePath, Supplement
from discmaker.cli.output import marked
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import plural


def search(
    source: SourcePath,
    query: Annotated[
        list[str] | None,
        Argument(metavar="QUERY", help="Such as 'PA=kansai AND PD>=1992', or * for everything."),
    ] = None,
    limit: Annotated[int, Option(metavar="N", help="How many to list; 0 for all.")] = 50,
    newest: Annotated[bool, Option("--newest", help="List the latest hits first.")] = False,
    sort: Annotated[
        str, Option(metavar="ORDER", help="disc, relevance, published or number.")
    ] = "disc",
    browse: Annotated[
        str | None, Option(metavar="FIELD", help="List a field's terms instead, from QUERY on.")
    ] = None,
    withdrawn: Annotated[bool, Option("--withdrawn", help="Find withdrawn documents too.")] = False,
    mapfile: Map = None,
    supplement: Supplement = None,
    as_json: Json = False,
) -> int:
    """Find documents on a disc, in a series or in a folder of discs.

    The fields of ST.40 Annex H are PN KD PC AP AD PRN PRD PRC PR PD IC TI ET FT GT ST AB PA IN
    AT LA DS NC. Join terms with AND, OR, NOT and brackets. Use "phrases", * and ?, PD>=2010
    and AD=20250101..20251231. TX, CLM and DESC are the text, the claims and the description;
    a NEAR/5 b finds words up to five apart. A bare word searches the record and the text.
    COVERAGE=whole, partly or none lists documents by how much of their text is known.
    """
    from discmaker.searching.tree import QueryError

    text = " ".join(query or ())
    if browse is None and not text.strip():
        raise UsageError(USAGE("give a query, such as PA=kansai or '*', or --browse FIELD"))
    try:
        with output.progress_bar() as progress:
            result = discmaker.search(
                source,
                text,
                limit=limit,
                newest=newest,
                sort=sort,
                browse=browse,
                withdrawn=withdrawn,
                progress=progress,
                map=mapfile,
                supplement=supplement,
            )
    except UsageError as error:
        if isinstance(error.__cause__, QueryError):
            _point_at(text, error.__cause__.place)
        raise
    if as_json:
        return output.finish(result, as_json)
    if result.terms:
        rows = [(f"{each.count:,}", each.term) for each in result.terms]
        output.say_table([("Documents", "Term"), *rows], right=(0,))
    if result.hits:
        hits = [
            (
                r.id,
                marked(r, "published", r.published),
                r.disc,
                r.pages or "",
                marked(r, "titles", r.title),
            )
            for r in result.hits
        ]
        output.say_table([("Document", "Published", "Disc", "Pages", "Title"), *hits], right=(3,))
        output.explain_marks(result.hits, "published", "titles")
        output.say_withdrawals(result.hits)
    if found := [(hit.id, match) for hit in result.hits for match in hit.matches[:1]]:
        output.say("")
        places = [(name, m.page or "", m.part or "", m.snippet) for name, m in found]
        output.say_table([("Document", "Page", "Part", "Best match"), *places], right=(1,))
    status = output.finish(result, as_json)
    more = "; --limit 0 lists all"
    if browse is None:
        rest = f", {limit:,} listed{more}" if result.total > len(result.hits) else ""
        output.tell(f"{plural(result.total, 'document')} found{rest}.")
        for hint in result.hints:
            output.tell(f"  {hint.message}")
    elif result.total in (0, limit):
        output.tell(f"{plural(result.total, 'term')} listed{more if result.total else ''}.")
    return status


def serve(
    source: SourcePath,
    port: Annotated[int, Option(metavar="N", help="0 picks a free one.")] = 8040,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen; 0.0.0.0 for the whole network.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A further name by which browsers reach the server."),
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="Stop a query that takes longer; 0 for no limit.")
    ] = 20,
    mapfile: Map = None,
    supplement: Supplement = None,
) -> int:
    """Serve the search and viewing page, its JSON API, and SRU at /sru, until Ctrl-C."""

    with ExitStack() as starting:

        def ready(url: str) -> None:
            starting.close()
            output.say(f"Serving {source} at {url}")
            sys.stdout.flush()

        discmaker.serve(
            source,
            host=host,
            port=port,
            allow_hosts=allow_host or (),
            time_limit=time_limit,
            ready=ready,
            report=lambda finding: output.tell_findings([finding]),
            progress=starting.enter_context(output.progress_bar()),
            map=mapfile,
            supplement=supplement,
        )
    return 0


def _point_at(query: str, place: int) -> None:
    start = max(0, place - 60)
    shown = "".join(each if each.isprintable() else " " for each in query[start : place + 30])
    output.tell(f"  {shown}\n  {' ' * output.width_of(shown[: place - start])}^")
