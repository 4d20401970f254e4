"""`verify`: every check of every disc given."""

from collections.abc import Iterable
from pathlib import Path

from discmaker.model.progress import Progress, no_progress
from discmaker.sources.source import open_sources
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, check_output
from discmaker.verifying.examination import VerifyOptions
from discmaker.verifying.verification import Verification, verify_sources


def verify(
    sources: StrPath | Iterable[StrPath],
    *,
    quick: bool = False,
    generic: bool = False,
    html: StrPath | None = None,
    jobs: int | None = None,
    map: StrPath | Iterable[StrPath] | None = None,
    progress: Progress = no_progress,
) -> Verification:
    """Check discs and series. A fault of a disc is a finding, never an exception."""
    cores(jobs)
    opened = open_sources(sources, map)
    if report := None if html is None else Path(html):
        images = [image for source in opened for image in source.images]
        is_page = report.suffix.lower() in (".html", ".htm")
        check_output(report, images, overwrite=is_page, otherwise="remove it")
    return verify_sources(opened, VerifyOptions(quick, generic, report, jobs, progress))
