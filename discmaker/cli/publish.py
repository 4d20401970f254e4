"""The publisher's commands."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import (
    DiscPath,
    Force,
    Jobs,
    Json,
    KindCode,
    Map,
    Maps,
    OcrLanguage,
    OcrMode,
    OfficeCode,
    Scheduler,
    SourcePaths,
)
from discmaker.model.findings import plural, some_of

_LEFT_OUT = 3


def build(
    inputs: Annotated[
        list[Path],
        Argument(metavar="INPUT", help="Files, folders, archives or discs.", readable=False),
    ],
    series: Annotated[Path, Option("--output", "-o", metavar="SERIES", help="The series' folder.")],
    title: Annotated[
        str | None,
        Option(
            metavar="TEXT",
            help="The series' title, up to eight characters. Needed on the first build.",
        ),
    ] = None,
    publisher: Annotated[
        str | None, Option(metavar="NAME", help="Needed on the first build.")
    ] = None,
    address: Annotated[str | None, Option(metavar="TEXT", help="The publisher's address.")] = None,
    preparer: Annotated[
        str | None, Option(metavar="NAME", help="Who prepared the data. Default: the publisher.")
    ] = None,
    rights_holder: Annotated[
        str | None, Option(metavar="NAME", help="Who holds the rights. Default: the publisher.")
    ] = None,
    profile: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The layout: a built-in profile, or a TOML file of your own. Default: st40.",
        ),
    ] = None,
    capacity: Annotated[
        str | None,
        Option(
            metavar="SIZE", help="cd60, cd74, cd80, dvd, or a size such as 200MB. Default: cd74."
        ),
    ] = None,
    recovery: Annotated[
        int | None,
        Option(
            metavar="PERCENT",
            parser=lambda text: int(text.strip().removesuffix("%")),
            help="Append RS03 recovery data: 5 to 200, or 0 for none. 20 is a good choice.",
        ),
    ] = None,
    date: Annotated[
        str | None,
        Option(
            metavar="YYYY-MM-DD", help="The disc's date. Default: SOURCE_DATE_EPOCH, else today."
        ),
    ] = None,
    issue: Annotated[
        int | None, Option(metavar="N", help="The issue number. Default: the year's next.")
    ] = None,
    office: OfficeCode = None,
    kind: KindCode = None,
    ocr: OcrMode = None,
    ocr_language: OcrLanguage = None,
    scheduler: Scheduler = None,
    no_text: Annotated[
        bool | None,
        Option("--no-text/--text", help="Use the documents' words, but keep them off the disc."),
    ] = None,
    raw: Annotated[
        bool, Option("--raw", help="Also write Mode 1 sectors, as BIN and CUE, from now on.")
    ] = False,
    no_raw: Annotated[bool, Option("--no-raw", help="Write no BIN and CUE in this build.")] = False,
    typeset: Annotated[
        bool | None,
        Option(
            "--typeset/--no-typeset",
            help="Make pages for documents that have full text and no facsimile, from now on.",
        ),
    ] = None,
    template: Annotated[
        Path | None, Option(metavar="FILE", help="Typeset with your own Typst template.")
    ] = None,
    cumulative: Annotated[
        bool, Option("--cumulative", help="Add the index of all years, CUMINDEX.TXT.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check the batch and print the plan; write nothing.")
    ] = False,
    skip_bad: Annotated[
        bool, Option("--skip-bad", help="Leave out bad documents, and exit 3.")
    ] = False,
    strict: Annotated[
        bool, Option("--strict", help="Let any warning stop the build, with exit 1.")
    ] = False,
    allow: Annotated[
        list[str] | None,
        Option(
            metavar="RULE", help="Let this rule's warnings pass --strict, from now on. Repeatable."
        ),
    ] = None,
    html: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a proof sheet, also if the batch is refused."),
    ] = None,
    allow_partial: Annotated[
        bool,
        Option(
            "--allow-partial", help="Build what images there are of a document with no facsimile."
        ),
    ] = False,
    republish: Annotated[
        bool, Option("--republish", help="Allow documents that are on earlier discs.")
    ] = False,
    replace: Annotated[
        bool, Option("--replace", help="Remake the latest batch, before it is sent out.")
    ] = False,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Make the next disc of a series, or as many as the batch needs."""
    # The function's keywords are these options, under the same names.
    options = {k: v for k, v in locals().items() if k not in ("series", "as_json")}
    with output.progress_bar() as progress:
        result = discmaker.build(output=series, progress=progress, **options)
    output.tell_findings(result.findings)
    if as_json:
        output.show_json(result)
    else:
        verb = "Built" if result.written else "Planned" if dry_run else "Already built:"
        for disc in result.discs:
            output.say(f"{verb} {disc.id}: {disc.path}")
            output.say(
                f"  {plural(disc.documents, 'document')}, {plural(disc.pages, 'page')}, "
                f"{output.size(disc.sectors)}, {disc.sectors / disc.capacity:.1%} full"
            )
            for line in disc.numbers:
                output.say(f"  {line}")
        if result.skipped:
            output.say(f"Left out: {some_of(result.skipped, len(result.skipped))}")
        if html:
            output.say(f"Proof sheet: {html}")
        if dry_run:
            output.say("Nothing else was written." if html else "Nothing was written.")
    return _LEFT_OUT if result.skipped else 0


def index(
    sources: SourcePaths,
    folder: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="DIR", help="Where to write. Default: the one series given."
        ),
    ] = None,
    mapfile: Maps = None,
    as_json: Json = False,
) -> int:
    """Regenerate the catalogue and all address indexes from discs."""
    with output.progress_bar() as progress:
        result = discmaker.index(sources, folder, progress=progress, map=mapfile)
    counts = f"{plural(result.documents, 'document')} on {plural(len(result.discs), 'disc')}"
    return output.finish(
        result, as_json, "\n  ".join([f"Indexed {counts}:", *map(str, result.paths)])
    )


def label(
    disc: DiscPath,
    pdf: Annotated[Path, Option("--output", "-o", metavar="FILE.pdf", help="The PDF to write.")],
    force: Force = False,
    mapfile: Map = None,
    as_json: Json = False,
) -> int:
    """Draw a disc's face, case insert and spines, at true size."""
    result = discmaker.label(disc, pdf, force=force, map=mapfile)
    return output.finish(result, as_json, f"Wrote the labels of {result.id}: {result.path}")
