"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

DISC_HELP = "An .iso, .cue or .bin image, a drive, or a folder where a disc is mounted or copied."

Json = Annotated[bool, Option("--json", help="Print one JSON object, on failure too.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Cores to use. Default: all.")]
Salvage = Annotated[
    bool,
    Option(
        "--salvage", help="Take all that is sound on a damaged disc, and mark pages that are not."
    ),
]
Force = Annotated[bool, Option("--force", help="Overwrite files that are there already.")]
OfficeCode = Annotated[
    str | None, Option(metavar="XX", help="The office of numbers that name none.")
]
KindCode = Annotated[str | None, Option(metavar="A1", help="The kind of numbers that name none.")]
OcrMode = Annotated[
    str | None,
    Option(
        "--ocr",
        metavar="off|front|all",
        help="Read pages that have no words with Tesseract: front pages, or all. Alone, all.",
    ),
]
OcrLanguage = Annotated[
    str | None,
    Option(metavar="CODES", help="Languages to read, as en,de. Default: by office and record."),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Let a Dask cluster do the OCR, as tcp://head:8786."),
]
DiscPath = Annotated[Path, Argument(metavar="DISC", help=DISC_HELP, readable=False)]
SourcePath = Annotated[
    Path, Argument(metavar="SOURCE", help="A disc, a series, or a folder of discs.", readable=False)
]
SourcePaths = Annotated[
    list[Path],
    Argument(metavar="SOURCE", help="Discs, series, or folders of discs.", readable=False),
]
Map = Annotated[
    Path | None,
    Option("--map", metavar="FILE", help="The image's ddrescue mapfile. Default: one beside it."),
]
Supplement = Annotated[
    Path | None,
    Option(metavar="DIR", help="Where the supplement is. Default: supplement/ beside the discs."),
]
Maps = Annotated[
    list[Path] | None,
    Option("--map", metavar="FILE", help="An image's ddrescue mapfile; repeat it for several."),
]
