"""`export`: documents and records, from a disc or a series to users' files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.exchange import jsonlines
from discmaker.exchange.formats import WRITERS
from discmaker.exporting import rules
from discmaker.exporting.holdings import Holding, holding_of, pages_of, retrieve
from discmaker.exporting.page_files import PAGE_FORMATS, PageFormat, Retrieved
from discmaker.exporting.record_files import format_named, write_records
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import Finding, has_errors, plural, softened, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import PARTS
from discmaker.model.progress import Progress, no_progress
from discmaker.series.folder import discs_in, image_of, is_collection, is_series
from discmaker.series.gaps import missing_issues
from discmaker.series.rules import MISSING
from discmaker.series.store import reading
from discmaker.support.files import StrPath, check_output, whole_file

_TAPE = "st35"


@dataclass(frozen=True, kw_only=True)
class Exported(Result):
    path: Path
    format: str
    documents: int
    files: int


def export(
    source: StrPath,
    output: StrPath,
    *,
    to: str | None = None,
    query: str | None = None,
    parts: str | Iterable[str] = (),
    force: bool = False,
    progress: Progress = no_progress,
) -> Exported:
    """Write the documents of a disc or a series, or those that answer `query`.

    A folder gets every document that is sound and at hand, and the findings name the others.
    A single file is written whole, or InputError is raised.
    """
    path, target, wanted = Path(source), Path(output), _parts(parts)
    form = format_named(to, target, [*PAGE_FORMATS, *WRITERS])
    has_pages = form in PAGE_FORMATS or form == _TAPE
    if wanted and not has_pages:
        raise UsageError(USAGE(f"--parts chooses pages, and {form} holds none"))
    if target.exists() and target.is_dir() != (form in PAGE_FORMATS):
        what = (
            "folder, and this is a file" if form in PAGE_FORMATS else "file, and this is a folder"
        )
        raise UsageError(USAGE(f"{form} is written to a {what}", path=target))
    check_output(target, [path], overwrite=force or form in PAGE_FORMATS)

    findings: list[Finding] = []
    holdings = _chosen(path, query, wanted, findings, progress)
    records = sorted(
        (each for one in holdings for each in one.records), key=lambda r: r.id.sort_key
    )
    documents, files = len(records), 1
    if form in PAGE_FORMATS:
        layout = PAGE_FORMATS[form]
        for record in () if force else records:
            for name in layout.names(record, pages_of(record, wanted)):
                check_output(target / name, [], overwrite=False)
        documents, files = _to_folder(
            _retrieved(holdings, wanted, findings, progress), layout, target
        )
    elif has_errors(findings):
        raise InputError(*findings)
    elif has_pages:
        _to_tape(_retrieved(holdings, wanted, findings, progress), findings, target)
    else:
        write_records(records, form, target)
    return Exported(path=target, format=form, documents=documents, files=files, findings=findings)


def _parts(given: str | Iterable[str]) -> list[str]:
    words = ",".join([given] if isinstance(given, str) else given).lower().split(",")
    names = ["_".join(word.replace("-", " ").split()) for word in words if word.strip()]
    if unknown := [name for name in names if name not in PARTS]:
        raise UsageError(
            USAGE(f"there is no part {unknown[0]!r}; the parts are {', '.join(PARTS)}")
        )
    return names


def _chosen(
    path: Path, query: str | None, parts: list[str], findings: list[Finding], progress: Progress
) -> list[Holding]:
    """Each document once, on its latest disc."""
    hits = None
    if query is not None:
        from discmaker.commands.search import search

        found = search(path, query, limit=0, progress=progress)
        hits = {each.id for each in found.hits}
        findings += found.findings
    seen: set[DocumentId] = set()
    holdings: list[Holding] = []
    without = []
    for holding in _latest_first(path, findings, progress):
        records = [
            r for r in holding.records if r.id not in seen and (hits is None or r.id in hits)
        ]
        seen.update(each.id for each in records)
        without += [each.id for each in records if parts and not pages_of(each, parts)]
        if records := [each for each in records if not parts or pages_of(each, parts)]:
            holdings.insert(0, replace(holding, records=records))
    # A gap in a series is no reason to withhold what it has. The search may report it too.
    findings[:] = dict.fromkeys(
        softened(each) if each.rule == MISSING.name else each for each in findings
    )
    named = " or ".join(parts)
    if not holdings:
        why = "answers the query" if hits is not None else "is there to export"
        message = f"no document {f'has pages marked as {named}' if without else why}"
        raise InputError(*findings, rules.NOTHING(message, path=path))
    if without:
        message = f"{plural(len(without), 'document')} with no pages marked as {named} left out"
        findings.append(rules.NO_SUCH_PARTS(f"{message}: {some_of(sorted(without))}"))
    return holdings


def _latest_first(path: Path, findings: list[Finding], progress: Progress) -> Iterator[Holding]:
    collection = is_collection(path)
    if not (collection and is_series(path)):
        holdings = [
            holding_of(each, findings) for each in (discs_in(path) if collection else [path])
        ]
        yield from sorted(holdings, key=lambda each: each.place, reverse=True)
        return
    with reading(path, progress=progress) as series:
        discs = list(series.discs.values())
        for summary in reversed(discs):
            if copy := series.copy_of(summary):
                disc, records = summary.id, list(jsonlines.read(copy.records))
                yield Holding(str(disc), disc.place, image_of(path, disc), records)
            else:
                message = f"get the disc {summary.id}: the copy of its records is damaged"
                findings.append(rules.NOT_AT_HAND(message, path=path))
        findings += [*series.findings, *missing_issues(discs, series.latest)]


def _retrieved(
    holdings: Sequence[Holding], parts: list[str], findings: list[Finding], progress: Progress
) -> Iterator[Retrieved]:
    total = sum(len(each.records) for each in holdings)
    documents = (each for holding in holdings for each in retrieve(holding, parts, findings))
    for done, document in enumerate(documents):
        progress("Exporting", done, total)
        yield document


def _to_folder(documents: Iterable[Retrieved], layout: PageFormat, folder: Path) -> tuple[int, int]:
    counts = []
    for document in documents:
        names = layout.names(document.record, list(document.pages))
        for name, data in zip(names, layout.write(document), strict=True):
            with whole_file(folder / name) as file:
                file.write(data)
        counts.append(len(names))
    return len(counts), sum(counts)


def _to_tape(documents: Iterable[Retrieved], findings: list[Finding], path: Path) -> None:
    from discmaker.exchange.st35.writing import in_blocks, physical_records

    with whole_file(path) as file:
        file.writelines(
            in_blocks(
                physical
                for record, pages, made in documents
                for physical in physical_records(record, pages, made or date.today())
            )
        )
        if has_errors(findings):
            raise InputError(*findings)
