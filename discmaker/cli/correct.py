"""The command that corrects what is pressed already."""

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import Json, KindCode, Map, OfficeCode, SourcePath, Supplement
from discmaker.model.findings import as_ranges, plural

if TYPE_CHECKING:
    from discmaker.supplementing.correct import Corrected

_MOST_SHOWN = 200  # the latest


def correct(
    source: SourcePath,
    files: Annotated[
        list[Path] | None,
        Argument(metavar="FILE", help="Records in any form that `records` reads.", readable=False),
    ] = None,
    withdraw: Annotated[
        list[str] | None, Option(metavar="ID", help="Withdraw a document; repeat it for several.")
    ] = None,
    reinstate: Annotated[
        list[str] | None, Option(metavar="ID", help="End a withdrawal that is published already.")
    ] = None,
    reason: Annotated[str | None, Option(metavar="TEXT", help="Why; readers see it.")] = None,
    date: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="The corrections' date. Default: today.")
    ] = None,
    undo: Annotated[
        list[str] | None,
        Option(metavar="N", help="Undo a correction that no disc carries yet, or a range as 5-9."),
    ] = None,
    office: OfficeCode = None,
    kind: KindCode = None,
    skip_bad: Annotated[
        bool, Option("--skip-bad", help="Leave out bad rows, and take the others.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show what would change, and keep nothing.")
    ] = False,
    supplement: Supplement = None,
    mapfile: Map = None,
    as_json: Json = False,
) -> int:
    """Correct the records of pressed documents, withdraw documents, or list the corrections.

    A row changes only the values that it gives, and no image is changed. A series' next disc
    carries its corrections to those who have only the discs.
    """
    with output.progress_bar() as progress:
        result = discmaker.correct(
            source,
            files or (),
            withdraw=withdraw or (),
            reinstate=reinstate or (),
            reason=reason,
            date=date,
            undo=undo,
            office=office,
            kind=kind,
            skip_bad=skip_bad,
            dry_run=dry_run,
            supplement=supplement,
            map=mapfile,
            progress=progress,
        )
    count = len(result.corrections)
    if as_json:
        _show_json(result)
        return output.finish(result, as_json=False)
    if shown := result.corrections[-_MOST_SHOWN:]:
        rows = [
            (c.number, c.date, c.document, c.what, c.published_on or "", c.reason or "")
            for c in shown
        ]
        head = "No.", "Date", "Document", "Change", "Published on", "Reason"
        output.say_table([head, *rows], right=(0,))
    done = "undone" if undo else "made"
    if dry_run:
        done = f"would be {done}"
    if undo:
        summary = f"{plural(len(result.undone), 'correction')} {done}: {as_ranges(result.undone)}"
    elif files or withdraw or reinstate:
        summary = f"{plural(count, 'correction')} {done}" if count else "Nothing has changed"
    else:
        summary = plural(count, "correction")
    more = f"; the last {len(shown)} are shown, and --json has all" if count > len(shown) else ""
    return output.finish(result, as_json, f"{summary}{more}.")


def _show_json(result: "Corrected") -> None:
    """One at a time, as there may be millions."""
    opening = '"corrections": ['
    head, _, tail = json.dumps(replace(result, corrections=[]).to_json()).partition(opening)
    print(head + opening, end="")
    for at, each in enumerate(result.corrections):
        print(", " if at else "", json.dumps(each.to_json()), sep="", end="")
    print(tail)
