"""`correct`: change the records of documents that are pressed already, or withdraw them."""

import re
from collections.abc import Iterable
from datetime import date as Date

from discmaker.exchange.source_records import Defaults
from discmaker.exchange.values import document_id, one_line
from discmaker.model.errors import USAGE, FormatError, UsageError
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress, no_progress
from discmaker.publishing.options import disc_date
from discmaker.sources.source import open_source
from discmaker.supplementing.correct import (
    Corrected,
    CorrectOptions,
    list_corrections,
    make_corrections,
    undo_corrections,
)
from discmaker.support.files import StrPath, as_paths


def correct(
    source: StrPath,
    files: StrPath | Iterable[StrPath] = (),
    *,
    withdraw: str | Iterable[str] = (),
    reinstate: str | Iterable[str] = (),
    reason: str | None = None,
    date: Date | str | None = None,
    undo: int | str | Iterable[int | str] | None = None,
    office: str | None = None,
    kind: str | None = None,
    skip_bad: bool = False,
    dry_run: bool = False,
    supplement: StrPath | None = None,
    map: StrPath | None = None,
    progress: Progress = no_progress,
) -> Corrected:
    """Keep what `files` change, and the withdrawals, as corrections in the source's supplement.

    The result has the new corrections. With nothing to do, it lists all. `undo` takes numbers, or
    ranges such as `"5-9"`, of corrections that no disc carries yet.
    """
    paths, defaults = as_paths(files) if files else [], Defaults.from_options(office, kind)
    gone, back = (_documents(each, defaults) for each in (withdraw, reinstate))
    undone = [undo] if isinstance(undo, int | str) else list(undo or ())
    numbers, is_new = [_span(each) for each in undone], bool(paths or gone or back)
    if both := {*gone} & {*back}:
        raise UsageError(USAGE(f"{min(both)} cannot be both withdrawn and reinstated"))
    if numbers and is_new:
        raise UsageError(USAGE("--undo goes with no file or withdrawal; give two commands"))
    if (reason or date) and not is_new:
        raise UsageError(USAGE("--reason and --date need a file of records, or --withdraw"))
    opened = open_source(source, map, supplement=supplement, to_add=is_new)
    if numbers:
        return undo_corrections(opened, numbers, dry_run, progress)
    if not is_new:
        return list_corrections(opened, progress)
    options = CorrectOptions(
        files=paths,
        defaults=defaults,
        withdraw=dict.fromkeys(gone, True) | dict.fromkeys(back, False),
        reason=one_line(reason or "") or None,
        date=disc_date(date),
        skip_bad=skip_bad,
        dry_run=dry_run,
        progress=progress,
    )
    return make_corrections(opened, options)


def _documents(given: str | Iterable[str], defaults: Defaults) -> list[DocumentId]:
    try:
        return [document_id(n, defaults) for n in ([given] if isinstance(given, str) else given)]
    except FormatError as error:
        raise UsageError(USAGE(str(error))) from error


def _span(given: int | str) -> range:
    match = re.fullmatch("([0-9]{1,18})(?:-([0-9]{1,18}))?", str(given).strip())
    if not (match and (span := range(int(match[1]), int(match[2] or match[1]) + 1))):
        raise UsageError(USAGE(f"--undo {given!r} is not a number, or a range such as 5-9"))
    return span
