"""`export`: documents and records, from a source to users' files."""

from collections.abc import Iterable
from pathlib import Path

from discmaker.api.search import parsed
from discmaker.exchange.formats import WRITERS
from discmaker.exporting.export import BAGS, GAZETTE, SITE, TAPE, Exported, export_documents
from discmaker.exporting.page_formats import PAGE_FORMATS
from discmaker.exporting.record_files import format_named
from discmaker.exporting.selection import ExportOptions
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.parts import PARTS
from discmaker.model.progress import Progress, no_progress
from discmaker.model.text import ocr_mode
from discmaker.sources.source import open_source
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, check_output


def export(
    source: StrPath,
    output: StrPath,
    *,
    to: str | None = None,
    query: str | None = None,
    parts: str | Iterable[str] = (),
    ocr: str | bool = False,
    ocr_language: str | None = None,
    scheduler: str | None = None,
    salvage: bool = False,
    force: bool = False,
    map: StrPath | None = None,
    supplement: StrPath | None = None,
    base_url: str | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Exported:
    """Write the documents of a source, or those that answer `query`.

    A folder gets every document that is sound and at hand, and the findings name the others.
    A single file is written whole, or InputError is raised. Without `to`, `output` is a file.
    With `salvage`, every page is written, and those that are not whole are marked and named.
    A site that is there already is brought up to date. With its `base_url`, it gets a sitemap.
    """
    path, wanted = Path(output), _parts(parts)
    form = format_named(to, path, [*PAGE_FORMATS, *WRITERS, BAGS, GAZETTE, SITE])
    layout, mode = PAGE_FORMATS.get(form), ocr_mode(ocr)
    to_folder = bool(layout and to) or form in (BAGS, SITE)
    cores(jobs)
    if form == BAGS and (query is not None or wanted or mode != "off"):
        message = "a bag holds a whole disc as it is, so --query, --parts and --ocr do not apply"
        raise UsageError(USAGE(f"{message}; `discmaker ocr` reads its words beforehand"))
    if form == SITE and (wanted or mode != "off"):
        message = "a site has whole documents as they are, so --parts and --ocr do not apply"
        raise UsageError(USAGE(f"{message}; `discmaker ocr` reads their words beforehand"))
    if mode != "off" and not (layout.has_words if layout else form == TAPE):
        raise UsageError(
            USAGE(f"--ocr reads words for pdf, text, alto or st35, and not for {form}")
        )
    if wanted and not (layout or form == TAPE):
        raise UsageError(USAGE(f"--parts chooses pages, and {form} holds none"))
    if base_url is not None and form != SITE:
        raise UsageError(USAGE(f"--base-url is for a site, and not for {form}"))
    if path.exists() and path.is_dir() != to_folder:
        what = "folder, and this is a file" if to_folder else "file, and this is a folder"
        raise UsageError(USAGE(f"{form} is written to a {what}", path=path))
    check_output(path, [Path(source)], overwrite=force or to_folder)
    options = ExportOptions(
        path=path,
        format=form,
        to_folder=to_folder,
        query=None if query is None else parsed(query),
        parts=wanted,
        ocr=mode,
        ocr_language=ocr_language,
        scheduler=scheduler,
        force=force,
        jobs=jobs,
        progress=progress,
        base_url=base_url,
    )
    opened = open_source(source, map, salvage, supplement)
    if form == BAGS:
        from discmaker.api.repair import repair
        from discmaker.exporting.bags.job import export_bags

        return export_bags(opened, options, lambda dump, its, to: repair(dump, to, map=its))
    if form == SITE:
        from discmaker.exporting.site.export import export_site

        return export_site(opened, options)
    return export_documents(opened, options)


def _parts(given: str | Iterable[str]) -> list[str]:
    words = ",".join([given] if isinstance(given, str) else given).lower().split(",")
    names = ["_".join(word.replace("-", " ").split()) for word in words if word.strip()]
    if unknown := [name for name in names if name not in PARTS]:
        message = f"there is no part {unknown[0]!r}; the parts are {', '.join(PARTS)}"
        raise UsageError(USAGE(message))
    return names
