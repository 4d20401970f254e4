"""`verify`: every check of every disc given."""

from collections.abc import Iterable
from pathlib import Path

from discmaker.disc.examination import Scope
from discmaker.model.progress import Progress, no_progress
from discmaker.sources.source import open_sources
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, check_output
from discmaker.verifying.verification import Verification, verify_sources


def verify(
    sources: StrPath | Iterable[StrPath],
    *,
    quick: bool = False,
    generic: bool = False,
    content: bool = False,
    html: StrPath | None = None,
    csv: StrPath | None = None,
    force: bool = False,
    jobs: int | None = None,
    map: StrPath | Iterable[StrPath] | None = None,
    supplement: StrPath | None = None,
    progress: Progress = no_progress,
) -> Verification:
    """Check discs and series. A fault of a disc is a finding, never an exception.

    With `content`, the result is `ok` if each disc's content is sound, whatever rules it breaks.
    """
    cores(jobs)
    opened = open_sources(sources, map, supplement)
    images = [image for source in opened for image in source.images]
    if report := None if html is None else Path(html):
        is_page = report.suffix.lower() in (".html", ".htm")
        check_output(report, images, overwrite=is_page or force)
    if table := None if csv is None else Path(csv):
        check_output(table, images, overwrite=force)
    return verify_sources(opened, Scope(quick, generic, jobs, progress), content, report, table)
