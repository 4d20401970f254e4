"""`info`: one disc, the issues of a series, or the images on a shelf."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import discmaker
from discmaker.cli import output
from discmaker.cli.options import Force, Json, Map, SourcePath
from discmaker.model.findings import plural

if TYPE_CHECKING:
    from discmaker.sources.overview import DiscInfo

_FORMS = {"iso": "ISO image", "raw": "raw Mode 1 image", "folder": "folder"}


def info(
    source: SourcePath,
    digests: Annotated[
        bool, Option("--digests", help="Add each image's SHA-256, and whether it is sound.")
    ] = False,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the list for a spreadsheet.")
    ] = None,
    force: Force = False,
    mapfile: Map = None,
    as_json: Json = False,
) -> int:
    """Summarise a disc or a series, or list every image below a folder."""
    with output.progress_bar() as progress:
        result = discmaker.info(
            source, digests=digests, csv=csv, force=force, map=mapfile, progress=progress
        )
    if not as_json and result.series is None:
        _show_disc(*result.discs)
    elif not as_json:
        by_series = [
            (title, list(held)) for title, held in groupby(result.discs, lambda d: d.series)
        ]
        for number, (title, held) in enumerate(by_series or [(result.series, [])]):
            _show_series(
                "\n" * bool(number) + (title or "Documents not known"), held, source, digests
            )
    return output.finish(result, as_json)


def _show_disc(disc: "DiscInfo") -> None:
    rows = {
        "Disc": disc.id or "no ST.40 identifier",
        "Label": None if disc.id else disc.label,
        "Form": _FORMS.get(disc.form or ""),
        "Date": disc.date,
        "Publisher": disc.publisher,
        "Profile": disc.profile,
        "Size": disc.sectors and output.size(disc.sectors),
        "SHA-256": disc.sha256,
        "Content": disc.content,
        "Files": f"{disc.files:,}",
        "Documents": f"{disc.documents:,}, with {plural(disc.pages or 0, 'page')}",
    }
    output.say_table(
        [*(row for row in rows.items() if row[1]), *(("", line) for line in disc.numbers)]
    )


def _show_series(title: str, images: list["DiscInfo"], source: Path, digests: bool) -> None:
    discs = {each.id if each.series else each.path: each for each in reversed(images)}.values()
    documents = plural(sum(disc.documents for disc in discs), "document")
    more = f", in {len(images):,} images" if len(images) > len(discs) else ""
    output.say(f"{title}: {plural(len(discs), 'disc')}, {documents}{more}")
    rows = [
        (
            disc.id,
            disc.date or "",
            f"{disc.documents:,}",
            "" if disc.pages is None else f"{disc.pages:,}",
            f"{disc.sectors / disc.capacity:.1%}" if disc.sectors and disc.capacity else "",
            disc.form or "",
            _whereabouts(disc.id, disc.path, source),
            *([disc.sha256 or "", disc.content or ""] if digests else []),
            "duplicate" if disc.duplicate_of else _numbers(disc),
        )
        for disc in images
    ]
    heading = ["Issue", "Date", "Documents", "Pages", "Full", "Form", "Image"]
    if digests:
        heading += ["SHA-256", "Content"]
    output.say_table([(*heading, "Numbers"), *rows], right=(2, 3, 4))


def _numbers(disc: "DiscInfo") -> str:
    return "; ".join(disc.numbers) or ("cumulative index" if disc.series else "")


def _whereabouts(disc: str | None, image: Path | None, source: Path) -> str:
    if not image:
        return "away"
    is_named = image.parent == source and image.stem == str(disc).upper().replace(" ", "_")
    return "here" if is_named else str(image.relative_to(source))
