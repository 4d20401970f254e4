"""`ocr`: making pressed discs searchable."""

from typing import Annotated

from typer import Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import Jobs, Json, Map, OcrLanguage, Scheduler, SourcePath, Supplement
from discmaker.model.findings import plural


def ocr(
    source: SourcePath,
    pages: Annotated[str, Option(metavar="front|all", help="Front pages only, or all.")] = "all",
    ocr_language: OcrLanguage = None,
    query: Annotated[
        str | None, Option(metavar="Q", help="Only the documents that this search finds.")
    ] = None,
    scheduler: Scheduler = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Count the pages and estimate the time. Read none.")
    ] = False,
    supplement: Supplement = None,
    mapfile: Map = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Read the pages that have no words, on discs that are pressed already.

    Words, records and parts go into the supplement, a folder beside the discs that the other
    commands see. No image is changed. Stop at any time; the same command goes on from there.
    """
    with output.progress_bar() as progress:
        result = discmaker.ocr(
            source,
            pages=pages,
            ocr_language=ocr_language,
            query=query,
            scheduler=scheduler,
            dry_run=dry_run,
            supplement=supplement,
            map=mapfile,
            jobs=jobs,
            progress=progress,
        )
    work = f"{plural(result.pages_read, 'page')} of {plural(result.documents, 'document')}"
    if result.seconds is None:
        summary = f"Read {work} into {result.supplement}"
    else:
        summary = f"Would read {work}, in about {output.duration(result.seconds)}"
    counts = {"known already": result.pages_known, "failed": result.pages_failed}
    counts["left unread"] = result.pages_left
    summary += "".join(f"; {count:,} {what}" for what, count in counts.items() if count)
    return output.finish(result, as_json, summary)
