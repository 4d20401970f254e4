"""The commands that convert records and documents."""

import shutil
import textwrap
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import (
    Force,
    Jobs,
    Json,
    KindCode,
    Map,
    OcrLanguage,
    OcrMode,
    OfficeCode,
    Salvage,
    Scheduler,
    SourcePath,
    Supplement,
)
from discmaker.model.findings import numbered, plural
from discmaker.model.records import LISTS, Record

_RECORD_FORMATS = "csv, json, marc, marcxml, st30, st35 or st96"
_MOST_IN_FULL = 3  # records
_HEADINGS = 20  # columns
_WIDEST = 60  # characters of a cell in the list


def records(
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE", help="Files of records, documents, folders or archives.", readable=False
        ),
    ],
    to: Annotated[
        str | None, Option(metavar="FORMAT", help=f"{_RECORD_FORMATS}. Default: by OUT's suffix.")
    ] = None,
    out: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT", help="The file to write.")
    ] = None,
    office: OfficeCode = None,
    kind: KindCode = None,
    ocr: OcrMode = None,
    ocr_language: OcrLanguage = None,
    skip_bad: Annotated[
        bool, Option("--skip-bad", help="Go on without the records that cannot be read.")
    ] = False,
    force: Force = False,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Show or convert records, or what documents' pages say, merged as a build would.

    Reads CSV, Excel, JSON, the lists of Espacenet, Google Patents, Lens and the DPMA, the offices'
    XML and JSON, the USPTO's APS text, ST.30, ST.32, ST.35, ST.96 and MARC 21.
    """

    with output.progress_bar() as progress:
        result = discmaker.records(
            files,
            out,
            to=to,
            office=office,
            kind=kind,
            ocr=ocr or False,
            ocr_language=ocr_language,
            jobs=jobs,
            skip_bad=skip_bad,
            force=force,
            progress=progress,
        )
    count = plural(len(result.records), "record")
    if not (as_json or out):
        _show(result.records)
    summary = f"{result.path}: {count}" if result.path else count
    if out and not result.path:
        summary = "Nothing was written. Mend the bad records, or give --skip-bad."
    return output.finish(result, as_json, summary)


def _show(held: list[Record]) -> None:
    if len(held) > _MOST_IN_FULL:
        rows = [
            (
                each.id,
                output.marked(each, "published", each.published),
                output.marked(each, "applicants", _cut("; ".join(each.applicants), 30)),
                output.marked(each, "titles", _cut(each.title)),
            )
            for each in held
        ]
        output.say_table([("Document", "Published", "Applicants", "Title"), *rows])
        output.explain_marks(held, "published", "applicants", "titles")
        return
    for record in held:
        application = (record.application_number, record.application_date)
        fields = [
            ("Document", record.id),
            ("Published", record.published),
            ("Language", record.language),
            ("Application", _words(*application)),
            *(
                ("Priority", _words(each.office, each.number, each.date))
                for each in record.priorities
            ),
            *((f"Title ({code})", text) for code, text in record.titles.items()),
            *((_heading(name), "; ".join(getattr(record, name))) for name in LISTS),
            *((f"Abstract ({code})", text) for code, text in record.abstracts.items()),
            ("Read from pages", ", ".join(record.from_pages).replace("_", " ")),
            ("Corrected", ", ".join(record.corrected).replace("_", " ")),
            ("Disc", record.disc),
            ("Source disc", record.source_disc),
            ("Pages", record.pages),
            *((_heading(name), numbered("page", on)) for name, on in record.parts.items()),
        ]
        width = max(shutil.get_terminal_size().columns - _HEADINGS, _WIDEST)
        output.say_table(
            [
                ("" if number else heading, line)
                for heading, value in fields
                for number, line in enumerate(textwrap.wrap(str(value or ""), width))
            ]
        )
        output.say()


def _words(*values: object) -> str:
    return " ".join(str(value) for value in values if value)


def _heading(name: str) -> str:
    return name.upper() if name in ("ipc", "cpc") else name.replace("_", " ").capitalize()


def _cut(text: str, width: int = _WIDEST) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def export(
    source: SourcePath,
    out: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="The folder or the file to write.")
    ],
    to: Annotated[
        str | None,
        Option(
            metavar="FORMAT",
            help=f"To a folder: pdf, tiff, png, st33, text, alto, bagit or site. To a file: "
            f"gazette, {_RECORD_FORMATS}. Default: one file, by OUT's suffix. "
            "With .aws, st30 or st35 is a labelled tape.",
        ),
    ] = None,
    query: Annotated[
        str | None, Option(metavar="Q", help="Only the documents that this search finds.")
    ] = None,
    parts: Annotated[
        list[str] | None,
        Option(metavar="PART,...", help="Only the pages of these parts, as claims,drawings."),
    ] = None,
    base_url: Annotated[
        str | None, Option(metavar="URL", help="Where a site will be published, for its sitemap.")
    ] = None,
    salvage: Salvage = False,
    ocr: OcrMode = None,
    ocr_language: OcrLanguage = None,
    scheduler: Scheduler = None,
    force: Force = False,
    mapfile: Map = None,
    supplement: Supplement = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Write the documents or the records of a disc or a series in another format."""

    with output.progress_bar() as progress:
        result = discmaker.export(
            source,
            out,
            to=to,
            query=query,
            parts=parts or (),
            base_url=base_url,
            salvage=salvage,
            scheduler=scheduler,
            ocr=ocr or False,
            ocr_language=ocr_language,
            force=force,
            jobs=jobs,
            progress=progress,
            map=mapfile,
            supplement=supplement,
        )
    summary = f"{result.path}: {plural(result.documents, 'document')} as {result.format}"
    if result.format == "site":
        summary += f", {plural(result.files, 'file')} written"
    elif result.path.is_dir():
        summary += f", {plural(result.files, 'file')} in that folder"
    if result.format == "bagit":
        summary = _bags_summary(result.to_json())
    return output.finish(result, as_json, summary, tried="salvage" if salvage else "")


def _bags_summary(result: dict[str, Any]) -> str:
    made = f"{plural(len(result['bags']), 'bag')} of {plural(result['documents'], 'document')}"
    skipped = f"; {len(result['skipped']):,} done before" if result["skipped"] else ""
    return f"{result['path']}: made {made if result['bags'] else 'no bags'}{skipped}"
