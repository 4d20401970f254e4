"""What an export is asked for: which documents it takes, and which of their pages."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from discmaker.exporting import rules
from discmaker.exporting.record_spool import RecordSpool
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, as_ranges, plural, softened, some_of, summarise
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.model.records import Record, page_numbers
from discmaker.searching.query import Query
from discmaker.sources.coverage import coverage_on
from discmaker.sources.discs import SourceDisc, SourceDiscs, with_gaps_softened
from discmaker.sources.search.searcher import Searcher
from discmaker.sources.source import Source
from discmaker.support.log import stage


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    path: Path
    format: str
    to_folder: bool
    query: Query | None
    parts: list[str]
    ocr: str
    ocr_language: str | None
    scheduler: str | None
    force: bool
    jobs: int | None
    progress: Progress
    base_url: str | None = None  # of a site


Selected = tuple[SourceDisc, Collection[Record]]


@stage("select documents")
def select(
    source: Source, query: Query | None, parts: list[str], progress: Progress
) -> tuple[list[Selected], list[Finding]]:
    """Each document once, on its latest disc. Raises InputError if there is none."""
    findings: list[Finding] = []
    spool, chosen = RecordSpool(), each_selected(source, query, parts, progress, findings)
    return [(disc, spool.keep(records)) for disc, records in chosen][::-1], findings


def each_selected(
    source: Source,
    query: Query | None,
    parts: list[str],
    progress: Progress,
    findings: list[Finding],
) -> Iterator[tuple[SourceDisc, list[Record]]]:
    """The same a disc at a time, the latest first, so that memory holds one disc's records."""
    hits, found = None, list[Finding]()
    if query:
        with Searcher(source, progress) as searcher:
            answer = searcher.find(query, 0, 0)
        hits, found = {each.id for each in answer.hits}, searcher.mended + answer.findings
    has_any, without, unknown = False, [], list[Finding]()
    withdrawn: list[DocumentId] = []
    with SourceDiscs(source, progress, lean=source.form != "disc") as held:
        for disc, current in held.current():
            records = [each for each in current if hits is None or each.id in hits]
            withdrawn += [each.id for each in records if each.withdrawn]
            records = [each for each in records if not each.withdrawn]
            unknown[:0] = _unknown_parts(disc, records, parts, found) if parts else ()
            without += [each.id for each in records if parts and not pages_of(each, parts)]
            if records := [each for each in records if not parts or pages_of(each, parts)]:
                has_any = True
                yield disc, records
        own = with_gaps_softened(held.findings)
        findings += [each for each in found if each not in map(softened, own)] + own
        for lost in held.damaged:
            message = f"get the disc {lost}: the copy of its records is damaged"
            findings.append(rules.NOT_AT_HAND(message, path=source.path))
    if withdrawn:
        count = plural(len(withdrawn), "withdrawn document")
        findings.append(rules.WITHDRAWN(f"{count} left out: {some_of(sorted(withdrawn))}"))
    named = " or ".join(parts)
    if not has_any:
        why = "answers the query" if query else "is there to export"
        message = f"no document {f'has pages marked as {named}' if without else why}"
        raise InputError(*findings, *summarise(unknown), rules.NOTHING(message, path=source.path))
    if without:
        message = f"{plural(len(without), 'document')} with no pages marked as {named} left out"
        findings.append(rules.NO_SUCH_PARTS(f"{message}: {some_of(sorted(without))}"))
    findings += unknown


def _unknown_parts(
    disc: SourceDisc, records: list[Record], parts: list[str], mended: list[Finding]
) -> Iterator[Finding]:
    def fault(record: Record, part: str) -> str:
        name, known = part.replace("_", " "), as_ranges(record.parts.get(part, ()))
        if known:
            return f"its {name} may have other pages than {known}"
        return f"the pages of its {name} are not known"

    with coverage_on(disc, records, mended) as covered:
        for record in records:
            unknown = covered(record)[1].unknown_parts
            if faults := [fault(record, part) for part in unknown if part in parts]:
                yield rules.PART_UNKNOWN("; ".join(faults), document=record.id)


def pages_of(record: Record, parts: Sequence[str]) -> list[int]:
    """The numbers of the pages that hold any of these parts; with none named, of all."""
    if not parts:
        return list(page_numbers(record))
    return sorted({page for part in parts for page in record.parts.get(part, ())})
