"""Reading the pages that have no words, on discs that are pressed already."""

import threading
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from discmaker.model.errors import FormatError, InputError, JobError
from discmaker.model.findings import Finding, Rule, plural, summarise
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.model.records import Record, page_numbers
from discmaker.model.results import Result
from discmaker.model.text import PageText
from discmaker.pages.scan import Scan
from discmaker.recognition.cluster import connected
from discmaker.recognition.ocr import Ocr, OcrMode, OcrResult, Unread, open_ocr
from discmaker.sources.discs import SourceDisc, SourceDiscs, with_gaps_softened
from discmaker.sources.overlay import laid_over
from discmaker.sources.pages import OpenDiscs, page_check
from discmaker.sources.source import Source
from discmaker.sources.supplement import files
from discmaker.sources.supplement.readings import DocumentReading, PageWords, Readings
from discmaker.sources.texts import texts_on
from discmaker.supplementing import unfinished
from discmaker.supplementing.unfinished import Journal
from discmaker.support.cores import cores
from discmaker.support.locks import holding_lock
from discmaker.support.log import stage

PASSED_OVER = Rule(
    "ocr.passed-over", "error", None, "A disc or a document is damaged or away, and was not read."
)
BUSY = Rule("ocr.busy", "error", None, "Another `ocr` is adding to the same supplement.")

_SECONDS_A_PAGE = 2.6  # of one core; see the manual's page on performance
_LOOKS_AT_FRONT = 2.5  # two, or three if they disagree
_WORDLESS = PageText("ocr", 2100, 2970, ())


@dataclass(frozen=True, kw_only=True)
class OcrOptions:
    mode: OcrMode
    languages: str | None
    only: Collection[DocumentId] | None  # the documents that a query found
    scheduler: str | None
    dry_run: bool
    jobs: int | None
    progress: Progress


@dataclass(frozen=True, kw_only=True)
class OcrSummary(Result):
    """In a dry run, `pages_read` are those that would be read."""

    supplement: Path
    documents: int  # that were looked at
    pages_read: int
    pages_known: int  # that had words, or were read before
    pages_failed: int
    pages_left: int  # that were not asked for, or are in a language that is not installed
    seconds: int | None  # that a dry run expects the work to take
    written: bool


class _Known(NamedTuple):
    """What is known of a document so far."""

    record: Record  # as pressed
    worded: set[int]  # on the disc
    reading: DocumentReading

    @property
    def unread(self) -> list[int]:
        pages = page_numbers(self.record)
        return [n for n in pages if n not in self.worded and n not in self.reading.pages]

    @property
    def needs_front(self) -> bool:
        """The JPO's text layers leave out the bibliographic block, which is an image."""
        lacks_title = self.record.text == "layer" and not self.record.titles
        is_wanting = 1 not in self.worded or lacks_title
        return bool(self.record.pages) and is_wanting and not self.reading.record

    def needs(self, mode: OcrMode) -> bool:
        return self.needs_front or (mode == "all" and bool(self.unread))


def read_source(source: Source, options: OcrOptions, findings: list[Finding]) -> OcrSummary:
    with ExitStack() as stack:
        cluster = stack.enter_context(connected(options.scheduler))
        held = stack.enter_context(SourceDiscs(source, options.progress, lean=True))
        discs = held.with_rivals()
        findings += with_gaps_softened(held.findings)
        job = _Job(source, options, stack.enter_context(closing(OpenDiscs(source.mapfile))))
        if not options.dry_run:
            stack.enter_context(holding_lock(_prepared(source) / ".ocr.lock", job.refuse))
        job.count(discs)
        ocr = None
        if job.samples and (cluster or not options.dry_run):
            ocr = open_ocr("front", job.samples.values(), options.languages, cluster)
        if ocr and not options.dry_run:
            job.read(ocr)
            if options.mode == "all":
                job.read(replace(ocr, mode="all"))
        return job.result(cluster.threads() if cluster else cores(options.jobs), findings)


def _prepared(source: Source) -> Path:
    try:
        files.prepare(source.supplement)
    except JobError as error:
        (fault,) = error.findings
        message = f"{fault.message.partition(';')[0]}; name another folder with --supplement"
        raise JobError(replace(fault, message=message, path=str(source.supplement))) from error
    return source.supplement


class _Job:
    """It holds one disc's records at a time, and the documents that are in hand."""

    def __init__(self, source: Source, options: OcrOptions, discs: OpenDiscs) -> None:
        self.samples: dict[object, Record] = {}  # a document for each need of languages
        self._source, self._options, self._open = source, options, discs
        self._discs: dict[OcrMode, list[SourceDisc]] = {"front": [], "all": []}  # that have work
        self._findings: dict[Finding, None] = {}
        self._failed: set[tuple[str | None, DocumentId, int]] = set()
        self._documents = self._pages = self._known = self._fronts = 0
        self._total = self._done = self._read = 0

    def refuse(self) -> None:
        message = "another `discmaker ocr` is at work here; let it finish, or stop it"
        raise JobError(BUSY(message, path=self._source.supplement))

    @stage("count the pages that have no words")
    def count(self, discs: list[SourceDisc]) -> None:
        mode = self._options.mode
        for done, disc in enumerate(discs):
            self._options.progress("Counting pages", done, len(discs))
            documents, pages, fronts = 0, 0, 0
            for known in self._known_on(disc):
                record, unread = known.record, known.unread
                self._documents += 1
                self._pages += record.pages or 0
                self._known += (record.pages or 0) - len(unread)
                if known.needs(mode):
                    documents, fronts = documents + 1, fronts + known.needs_front
                    pages += len(unread) if mode == "all" else min(1, len(unread))
                    self.samples[record.id.office, record.id.kind, record.language] = record
            if documents and not (disc.path and disc.key):
                state = "is damaged in its index" if disc.path else "is not at hand"
                message = f"{disc.name} {state}, so {plural(pages, 'page')} could not be read"
                self._note(PASSED_OVER(message, path=disc.path or disc.series))
            elif documents:
                self._total, self._fronts = self._total + pages, self._fronts + fronts
                self._discs["all"].append(disc)
                if fronts:
                    self._discs["front"].append(disc)

    def read(self, ocr: Ocr) -> None:
        in_hand: deque[_Document] = deque()

        def documents() -> Iterator[Unread]:
            for disc in self._discs[ocr.mode]:
                for document in self._documents_on(disc, ocr):
                    in_hand.append(document)
                    yield document.unread()

        def show(steps: int) -> None:
            self._options.progress("OCR", min(self._done, self._total), self._total)

        with stage(f"read {ocr.mode} pages"):
            for result in ocr.read_each(documents(), self._options.jobs, show):
                self._save(in_hand.popleft(), result, str(ocr.engine))

    def result(self, threads: int, findings: list[Finding]) -> OcrSummary:
        is_dry = self._options.dry_run
        read = self._total if is_dry else self._read
        looks = self._total + self._fronts * (_LOOKS_AT_FRONT - 1)
        if self._read:
            for folder in (self._source.supplement / unfinished.FOLDER).glob("*"):
                with suppress(OSError):  # it is not empty
                    folder.rmdir()
        return OcrSummary(
            supplement=self._source.supplement,
            documents=self._documents,
            pages_read=read,
            pages_known=self._known,
            pages_failed=len(self._failed),
            pages_left=self._pages - self._known - read - len(self._failed),
            seconds=round(looks * _SECONDS_A_PAGE / threads) if is_dry else None,
            written=not is_dry,
            findings=summarise([*findings, *self._findings], 1000),
        )

    def _note(self, *findings: Finding) -> None:
        self._findings.update(dict.fromkeys(findings))

    def _readings(self, disc: SourceDisc) -> Readings:
        return Readings(self._source.supplements, disc.key or "-")

    def _known_on(self, disc: SourceDisc) -> Iterator[_Known]:
        only, readings, mended = self._options.only, self._readings(disc), list[Finding]()
        records = list(disc.records(disc.lines()))
        with texts_on(disc, records, mended) as text_of, page_check(disc) as is_other:
            for record in records:
                if only is None or record.id in only:
                    text = text_of(record)
                    reading = readings.read(record.id, partial(is_other, record))
                    yield _Known(record, text.worded if text else set(), reading)
        for fault in readings.faults:
            self._note(
                replace(fault, message=f"{fault.message.partition(';')[0]}, and is read again")
            )
        self._note(*mended)

    def _documents_on(self, disc: SourceDisc, ocr: Ocr) -> "Iterator[_Document]":
        folder = self._source.supplement / unfinished.FOLDER / (disc.key or "")[:32]
        for known in self._known_on(disc):
            if known.needs(ocr.mode):
                journal = Journal(folder / str(known.record.id), ocr.engine, self._advance)
                failed = {n for n in known.unread if (disc.key, known.record.id, n) in self._failed}
                try:
                    yield _Document(disc, self._open, known, journal, failed)
                except (InputError, OSError) as error:
                    message = f"{error}, so it was not read"
                    self._note(PASSED_OVER(message, path=disc.path, document=known.record.id))
                    self._failed.update((disc.key, known.record.id, n) for n in known.unread)

    def _advance(self) -> None:
        self._done += 1

    def _save(self, document: "_Document", result: OcrResult, engine: str) -> None:
        disc, known = document.disc, document.known
        record, reading, unread = known.record, known.reading, {*known.unread}
        texts = {**dict.fromkeys(result.wordless), **result.texts}
        for at, text in texts.items():
            reading.pages[at + 1] = PageWords.of(document.digests[at + 1], engine, text)
        failed = {at + 1 for at in result.failed} & unread
        if result.stumble:
            message = f"reading its pages' words failed ({result.stumble}), so none were kept"
            self._note(PASSED_OVER(message, path=disc.path, document=record.id))
            failed = unread
        self._failed.update((disc.key, record.id, number) for number in failed)
        self._read += len(unread - {*known.unread})
        self._note(*document.faults.values())
        self._note(
            *(
                replace(each, path=str(disc.path))
                for each in result.findings
                if each.page not in (*document.faults, *document.failed)
            )
        )
        if not result.stumble and (texts or not failed):
            read = result.read
            if reading.record and not document.is_read_anew:
                read = replace(reading.record, parts=read.parts or reading.record.parts)
            has_words = any(page.words for page in reading.pages.values())
            reading.first_page = document.digests.get(1, reading.first_page)
            self._readings(disc).write(replace(read, text="ocr" if has_words else None), reading)
        if not known.unread:
            document.journal.remove()


class _Document:
    """One that is in hand. Its pages are asked for from several threads."""

    def __init__(
        self, disc: SourceDisc, discs: OpenDiscs, known: _Known, journal: Journal, failed: set[int]
    ) -> None:
        self.disc, self.known, self.journal, self.failed = disc, known, journal, failed
        self.digests: dict[int, str] = {}
        self.faults: dict[int, Finding] = {}
        # So that the record comes of all the pages at once, as in a build.
        self.is_read_anew = bool(journal) or not known.reading.record
        self._opened, self._lock = partial(discs.using, disc.copies, disc.name), threading.Lock()
        self._scans: list[Scan] = []
        with self._opened() as opened:
            self._pressed = opened.text(known.record).pages
            self._has_page_files = opened.has_page_files(known.record)

    def unread(self) -> Unread:
        record, worded, reading = self.known
        kept = set() if self.journal else set(reading.pages)
        if self.is_read_anew:
            kept.discard(1)
        has_words = [n in worded or n in kept for n in page_numbers(record)]
        given = record if self.is_read_anew else laid_over(record, reading.record)
        return Unread(given, has_words, self._text, self._scan, self.journal.look)

    def _text(self, at: int) -> PageText | None:
        if at + 1 in self.known.worded:
            return self._pressed[at]
        return self.known.reading.pages[at + 1].text() or _WORDLESS

    def _scan(self, at: int) -> Scan:
        record, number = self.known.record, at + 1
        if number in self.failed:
            raise FormatError("it failed before")
        try:
            with self._lock, self._opened() as opened:
                if self._has_page_files:
                    scan, digest = opened.page(record, number), opened.digest(record, number)
                    self.digests[number] = digest or ""
                    return scan
                if not self._scans:
                    self._scans, digest = opened.pages(record), opened.digest(record, number)
                    self.digests = dict.fromkeys(range(1, len(self._scans) + 1), digest or "")
                return self._scans[at]
        except (InputError, OSError) as error:
            why = error.findings[0].message if isinstance(error, InputError) else error
            self.faults[number] = PASSED_OVER(
                f"{why}; it was not read", path=self.disc.path, document=record.id, page=number
            )
            raise FormatError(str(why)) from error
