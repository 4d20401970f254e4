"""The records of a batch's files and documents, for a command that builds nothing."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from discmaker.disc.fulltext import decode_parts
from discmaker.disc.text_files import DocumentText, office_text, words_of
from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.source_records import BAD_RECORD, Defaults
from discmaker.intake import rules
from discmaker.intake.batch import join_records
from discmaker.intake.candidates import Candidate
from discmaker.intake.delivery import Delivered, unnamed_in
from discmaker.intake.discovery import discover
from discmaker.intake.file_tree import FileTree, Item, Kind
from discmaker.intake.from_pages import recognise
from discmaker.intake.given_records import GivenRecords
from discmaker.intake.name_hints import numbers_in
from discmaker.intake.page_readers import PageReaders
from discmaker.intake.watch import blaming_changes
from discmaker.model.documents import Document
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.model.text import OfficeText
from discmaker.pages import spool
from discmaker.pages.scan import Scan
from discmaker.sources.text_by_part import text_by_part
from discmaker.support.files import writing_to
from discmaker.support.log import stage
from discmaker.support.scratch import scratch_folder
from discmaker.support.workers import Workers

PAGE_KINDS = (Kind.PAGES, Kind.ST33)
_FORMATS = "CSV, Excel, ODS, JSON, an office's XML, APS, ST.30, ST.32, ST.35, ST.96 or MARC 21"


@dataclass(frozen=True, kw_only=True)
class RecordsOptions:
    paths: list[Path]
    target: Path | None  # the file that will be written, which is no input
    defaults: Defaults
    ocr: str
    ocr_language: str | None
    jobs: int | None
    progress: Progress


@stage("read records")
def read_records(
    options: RecordsOptions, outgoing: Outgoing | None = None
) -> tuple[list[Record], list[Finding]]:
    """`outgoing` is given the documents' texts."""
    with writing_to(Path(tempfile.gettempdir())), scratch_folder() as work:
        return _read(options, work, outgoing)


def _read(
    options: RecordsOptions, work: Path, outgoing: Outgoing | None
) -> tuple[list[Record], list[Finding]]:
    tree = FileTree(options.paths, work, options.target)
    defaults = replace(options.defaults, wants_text=bool(outgoing))
    given = GivenRecords(defaults, work, wants_all=True)
    unread = read_files(tree, given, options)
    merged, conflicts = given.every_record()
    findings = [*given.findings, *conflicts, *unread]
    items = [item for folder in tree.root.walk() for item in folder.items]
    documents: dict[DocumentId, Document] = {}
    if any(item.kind in PAGE_KINDS for item in items):
        for item in items:
            item.used = item.used or item.kind == Kind.DISC
        documents, remarks = _of_documents(tree, given, options, work)
        read = [replace(each.record_on(""), disc=None) for each in documents.values()]
        # A record without a kind stands for the documents of its number.
        taken = {*documents, *(replace(each, kind="") for each in documents)}
        merged = [each for each in merged if each.id not in taken]
        merged = sorted([*merged, *read], key=lambda record: record.id.sort_key)
        findings += remarks
    for record in merged:
        if outgoing and (document := documents.get(record.id)):
            outgoing.keep(record.id, _text_of(document, outgoing))
        elif outgoing and (text := given.text_for(record.id)):
            outgoing.keep(record.id, decode_parts(spool.read(text)))
    return merged, findings


def _text_of(document: Document, outgoing: Outgoing) -> OfficeText:
    def is_blank(number: int) -> bool:
        page = document.pages[number - 1]
        return Scan(page.size, spool.read(page.stream)).is_blank

    text = DocumentText([*map(words_of, document.pages)], office_text(document))
    return text_by_part(document.record_on(""), text, is_blank, outgoing)


def read_files(tree: FileTree, given: GivenRecords, options: RecordsOptions) -> list[Finding]:
    """Read the files of records into `given`. The findings are of the other files."""
    written = options.target and options.target.resolve()
    items = [(item, folder) for folder in tree.root.walk() for item in folder.items]
    for item, _ in items:
        item.used = item.used or item.path.resolve() == written
    files = [each for each in items if each[0].kind == Kind.RECORDS and not each[0].used]
    given.read_all(files, options.progress)
    return [*tree.findings, *_unused([item for item, _ in items if not item.used], options)]


def _unused(items: list[Item], options: RecordsOptions) -> Iterator[Finding]:
    """The lists of pages are at home in a batch's folder."""
    named, odd = set(map(str, options.paths)), (Kind.OTHER, Kind.BROKEN, Kind.DISC)
    for item in items:
        if item.label in named and item.kind not in PAGE_KINDS:
            yield BAD_RECORD(_why_not(item), path=item.label)
    if unused := [each.label for each in items if each.label not in named and each.kind in odd]:
        yield rules.UNUSED(f"{plural(len(unused), 'file')} not used: {some_of(unused)}")


def _of_documents(
    tree: FileTree, given: GivenRecords, options: RecordsOptions, work: Path
) -> tuple[dict[DocumentId, Document], list[Finding]]:
    """Pages are read where they were named, or where no file gives their document a title."""
    named, has_records = set(map(str, options.paths)), any(True for _ in given)
    discovery = discover(tree, given, work)
    unnamed = unnamed_in(tree, discovery.findings)
    candidates = [
        each
        for each in discovery.candidates
        if each.label in named or not given.record_for(each.id)[0].titles
    ]
    delivered = Delivered(candidates, given, [], tree.watch, [], unnamed)
    with Workers(options.jobs) as workers, blaming_changes(work):
        readers = PageReaders(workers, work, options.progress)
        ocr, faults = delivered.ocr(options.ocr, options.ocr_language), list(discovery.findings)
        numbers = numbers_in([each.path for each in unnamed.values()], readers, ocr)
        for (fault, file), number in zip(unnamed.items(), numbers, strict=True):
            if number:
                faults.remove(fault)
                candidates.append(Candidate(number, file.label, [[file]]))
        ocr = delivered.ocr(options.ocr, options.ocr_language)  # with those documents' languages
        batch = recognise(
            join_records(delivered, readers.read(delivered.page_inputs)), readers, ocr
        )
    # Beside files of records, pages that say nothing or cannot be read are no one's concern.
    wanted = {each.id for each in candidates if each.label in named or not has_records}
    read = {
        each.id: each
        for each in batch.documents
        if each.id in wanted or each.record != given.record_for(each.id)[0]
    }
    found = [
        each
        for each in (*faults, *batch.findings)
        if (each.severity == "error" and (each.path in named or not has_records))
        or each.rule.startswith(("ocr.", rules.OTHER_NAME.name))
        or (each.rule == rules.NO_RECORD.name and wanted)
    ]
    return read, found


def _why_not(item: Item) -> str:
    if item.kind == Kind.DISC:
        return "it is a disc; `discmaker export` writes its records"
    if item.path.is_file() and not item.path.stat().st_size:
        return "the file is empty"
    return item.fault or f"it holds no patent records that can be read: it is not {_FORMATS}"
