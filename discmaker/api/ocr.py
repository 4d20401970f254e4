"""`ocr`: the words of pressed discs' pages, into the supplement."""

from discmaker.api.search import parsed
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress, no_progress
from discmaker.recognition import languages
from discmaker.sources.search.searcher import Searcher
from discmaker.sources.source import open_source
from discmaker.supplementing.ocr import OcrOptions, OcrSummary, read_source
from discmaker.support.cores import cores
from discmaker.support.files import StrPath


def ocr(
    source: StrPath,
    *,
    pages: str = "all",
    ocr_language: str | None = None,
    query: str | None = None,
    scheduler: str | None = None,
    dry_run: bool = False,
    supplement: StrPath | None = None,
    map: StrPath | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> OcrSummary:
    """Read the pages that have no words, `front` or `all`, into the supplement.

    It saves as it goes, and a second call goes on where the first stopped. A damaged page or disc
    is a finding. `scheduler` is the address of a Dask cluster that is to do the reading.
    """
    if (mode := pages.strip().lower()) not in ("front", "all"):
        raise UsageError(USAGE(f"--pages: {pages!r} is not one of front, all"))
    cores(jobs)
    if ocr_language:
        languages.parse(ocr_language)
    opened = open_source(source, map, supplement=supplement, to_add=True)
    if not (supplement or dry_run) and opened.path.is_block_device():
        raise UsageError(USAGE("a drive has no folder; name one with --supplement", path=source))
    only, findings = None, list[Finding]()
    if query is not None:
        with Searcher(opened, progress) as searcher:
            only = {each.id for each in searcher.find(parsed(query), 0, 0).hits}
        findings = searcher.mended
    options = OcrOptions(
        mode="all" if mode == "all" else "front",
        languages=ocr_language,
        only=only,
        scheduler=scheduler,
        dry_run=dry_run,
        jobs=jobs,
        progress=progress,
    )
    return read_source(opened, options, findings)
