"""`info`: a summary of a source."""

from pathlib import Path

from discmaker.exporting.inventory import write_inventory
from discmaker.model.progress import Progress, no_progress
from discmaker.sources.overview import Info, overview
from discmaker.sources.source import open_source
from discmaker.support.files import StrPath, check_output


def info(
    source: StrPath,
    *,
    digests: bool = False,
    csv: StrPath | None = None,
    force: bool = False,
    map: StrPath | None = None,
    progress: Progress = no_progress,
) -> Info:
    """Summarise a disc, each disc of a series, or every image below a folder.

    `digests` adds each image's SHA-256. Only `force` lets `csv` overwrite a file.
    """
    opened = open_source(source, map)
    if table := None if csv is None else Path(csv):
        check_output(table, opened.images, overwrite=force)
    result = overview(opened, digests, progress)
    if table:
        write_inventory(result, table)
    return result
