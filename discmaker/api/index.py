"""`index`: a series' catalogue and address indexes, regenerated from its discs."""

from collections.abc import Iterable
from pathlib import Path

from discmaker.model.errors import USAGE, UsageError
from discmaker.model.progress import Progress, no_progress
from discmaker.publishing.series_indexes import IndexResult, regenerate
from discmaker.sources.source import open_sources
from discmaker.support.files import StrPath, check_output


def index(
    sources: StrPath | Iterable[StrPath],
    output: StrPath | None = None,
    *,
    map: StrPath | Iterable[StrPath] | None = None,
    progress: Progress = no_progress,
) -> IndexResult:
    """Regenerate the catalogue, CUMINDEX.TXT and each YYYY/DOCADDR.TXT, in place for one series.

    Raises InputError, and writes nothing, if two discs have one identifier or are of two series.
    Missing issues and indexes that disagree are errors of the result.
    """
    opened = open_sources(sources, map)
    if output is None and [each.form for each in opened] != ["series"]:
        message = "give -o and a folder for the indexes, unless the source is one series"
        raise UsageError(USAGE(message))
    folder = opened[0].path if output is None else Path(output)
    check_output(folder, [image for each in opened for image in each.images], overwrite=True)
    return regenerate(opened, folder, progress)
