"""The commands that look into discs and rescue them."""

import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import (
    DiscPath,
    Force,
    Jobs,
    Json,
    Map,
    Maps,
    Salvage,
    SourcePaths,
    Supplement,
)
from discmaker.cli.output import marked
from discmaker.model.findings import Finding, by_severity, has_errors, numbered, plural

if TYPE_CHECKING:
    from discmaker.verifying.verification import Verification


def verify(
    sources: SourcePaths,
    quick: Annotated[bool, Option("--quick", help="Leave out the pages' Group 4 streams.")] = False,
    generic: Annotated[
        bool, Option("--generic", help="Leave out streams and ST.40 rules, for any ISO 9660 disc.")
    ] = False,
    content: Annotated[
        bool, Option("--content", help="Exit with 0 if the content is sound, and only then.")
    ] = False,
    html: Annotated[
        Path | None, Option(metavar="FILE", help="Write a report with a map of each disc.")
    ] = None,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Write the verdicts for a spreadsheet.")
    ] = None,
    force: Force = False,
    jobs: Jobs = None,
    mapfile: Maps = None,
    supplement: Supplement = None,
    as_json: Json = False,
) -> int:
    """Say whether each disc is whole, which pages are not, and whether it conforms to ST.40."""
    with output.progress_bar() as progress:
        result = discmaker.verify(
            sources,
            quick=quick,
            generic=generic,
            content=content,
            html=html,
            csv=csv,
            force=force,
            jobs=jobs,
            progress=progress,
            map=mapfile,
            supplement=supplement,
        )
    if as_json:
        output.show_json(result)
    else:
        _show_verification(result, generic)
    return output.status(result)


def _show_verification(result: "Verification", generic: bool) -> None:
    from discmaker.verifying.verdict import in_words, next_step, summary

    for disc in result.discs:
        name = f"{disc.path} ({disc.id})" if disc.id else str(disc.path)
        _report(name, disc.ok, disc.findings, in_words(disc, generic))
        if disc.recovery and not disc.recovery.damaged and disc.recovery.repairable:
            output.say(f"  {disc.recovery.percent}% of recovery data; {disc.recovery}")
        for hit in disc.affected:
            output.say(f"  affected: {hit.document}, {numbered('page', hit.pages)}")
        if step := next_step(disc):
            output.say(f"  {step}")
    own = [each for each in result.findings if each.rule.startswith("supplement.")]
    others = [each for each in result.findings if each not in own]
    for name, findings in (("The series", others), ("The supplement", own)):
        if findings:
            _report(name, not has_errors(findings), findings)
    if len(result.discs) > 1:
        output.say()
        for disc in sorted(result.discs, key=lambda disc: disc.content, reverse=True):
            if disc.content != "sound":
                output.say(f"{disc.content}: {disc.path}")
        output.say(summary(result.discs))


def _report(name: str, ok: bool, findings: list[Finding], verdicts: str = "") -> None:
    line = f"{name}: {'ok' if ok else 'FAILED'}", verdicts, output.tally(findings)
    output.say("; ".join(filter(None, line)))
    for finding in by_severity(findings):
        output.say(f"  {output.describe(finding)}")


def ls(
    disc: DiscPath,
    files: Annotated[
        bool, Option("--files", help="List the files and their addresses instead.")
    ] = False,
    mapfile: Map = None,
    supplement: Supplement = None,
    as_json: Json = False,
) -> int:
    """List a disc's documents."""
    result = discmaker.ls(disc, files=files, map=mapfile, supplement=supplement)
    if files and not as_json:
        rows = [(f.sector or "-", f.address or "-", f.length, f.path) for f in result.files]
        output.say_table([("Sector", "Address", "Length", "Path"), *rows], right=(0, 1, 2))
    elif result.documents and not as_json:
        listed = [
            (r.id, marked(r, "published", r.published), r.pages or 0, marked(r, "titles", r.title))
            for r in result.documents
        ]
        output.say_table([("Document", "Published", "Pages", "Title"), *listed], right=(2,))
        output.explain_marks(result.documents, "published", "titles")
        output.say_withdrawals(result.documents)
    elif result.ok and not as_json:
        output.tell("The disc holds no patent documents; --files lists its files.")
    return output.finish(result, as_json)


def extract(
    disc: DiscPath,
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to fill.")],
    long_names: Annotated[
        bool, Option("--long-names", help="Use the Rock Ridge or Joliet names of a general disc.")
    ] = False,
    salvage: Salvage = False,
    force: Force = False,
    mapfile: Map = None,
    as_json: Json = False,
) -> int:
    """Copy out a disc's sound files, and name the others."""
    with output.progress_bar() as progress:
        result = discmaker.extract(
            disc,
            folder,
            force=force,
            long_names=long_names,
            salvage=salvage,
            progress=progress,
            map=mapfile,
        )
    lost = f"; {plural(len(result.lost), 'file')} lost" if result.lost else ""
    summary = f"Extracted {plural(result.files, 'file')} to {folder}{lost}"
    return output.finish(result, as_json, summary, tried="salvage" if salvage else "")


def mount(
    disc: DiscPath,
    folder: Annotated[Path, Argument(metavar="DIR", help="An empty folder.")],
    documents: Annotated[
        bool, Option("--documents", help="Show one PDF for each document instead of the files.")
    ] = False,
    mapfile: Map = None,
    supplement: Supplement = None,
) -> int:
    """Mount a disc read-only through FUSE, until Ctrl-C or `fusermount3 -u DIR`."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # FUSE unmounts only on signals left to it
    discmaker.mount(
        disc,
        folder,
        documents=documents,
        report=lambda finding: output.tell_findings([finding]),
        map=mapfile,
        supplement=supplement,
    )
    return 0


def convert(
    disc: DiscPath,
    image: Annotated[Path, Argument(metavar="OUT", help="A name ending in .iso, .bin or .cue.")],
    force: Force = False,
    mapfile: Map = None,
    as_json: Json = False,
) -> int:
    """Convert ISO to BIN and CUE or back, sector for sector."""
    with output.progress_bar() as progress:
        result = discmaker.convert(disc, image, force=force, progress=progress, map=mapfile)
    written = " and ".join(map(str, result.paths))
    return output.finish(result, as_json, f"Wrote {written}: {plural(result.sectors, 'sector')}")


def repair(
    discs: Annotated[
        list[Path],
        Argument(metavar="DISC", help="Dumps of one disc, raw or ISO.", readable=False),
    ],
    image: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="A name ending in .iso, .bin or .cue.")
    ],
    force: Force = False,
    mapfile: Maps = None,
    as_json: Json = False,
) -> int:
    """Mend a dump from its parity, its recovery data and further dumps of the disc."""
    with output.progress_bar() as progress:
        result = discmaker.repair(discs, image, force=force, progress=progress, map=mapfile)
    summary = (
        f"Wrote {' and '.join(map(str, result.paths))}: {plural(result.sectors, 'sector')}, "
        f"{result.corrected:,} corrected, {result.filled:,} from other dumps, "
        + (f"{result.recovered:,} from recovery data, " if result.recovered else "")
        + f"{result.lost:,} lost"
    )
    summary += f", {result.doubtful:,} in doubt" if result.doubtful else ""
    summary += "" if result.ok else "; the disc is not whole"
    summary += f", and {result.mapfile} lists the lost sectors" if result.mapfile else ""
    return output.finish(result, as_json, summary, tried="repair")
