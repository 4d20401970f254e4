"""OCR of whole documents: which pages are read, in which language, on all cores."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import filterfalse
from typing import TYPE_CHECKING, Literal, NamedTuple

from discmaker.model.errors import WORKER, FormatError, JobError
from discmaker.model.findings import Finding, Rule, plural
from discmaker.model.parts import Part, pages_by_part
from discmaker.model.progress import Progress, no_progress
from discmaker.model.records import Record
from discmaker.model.text import PageText, Word
from discmaker.pages.scan import Scan
from discmaker.recognition import languages as languages_
from discmaker.recognition.captions import sheet_caption
from discmaker.recognition.consensus import Witness, agreed, is_settled
from discmaker.recognition.documents import (
    STUMBLES,
    fill_gaps,
    front_page,
    read_document,
    record_on,
)
from discmaker.recognition.engine import Engine, OcrEngine, Sight, how_to_install, require
from discmaker.recognition.front.record import (
    lacks_printed_values,
    language_on,
    places_without_values,
    read_record,
)
from discmaker.recognition.front.us_heading import has_codes, has_heading, may_have_heading
from discmaker.recognition.parts.pages import read_parts
from discmaker.recognition.spelling import tokens
from discmaker.recognition.tesseract import Look

if TYPE_CHECKING:
    from discmaker.recognition.cluster import Cluster

OcrMode = Literal["front", "all"]

OCR_FAILED = Rule(
    "ocr.failed", "warning", None, "OCR failed or hung on a page. Its document is still built."
)
OCR_LANGUAGE = Rule(
    "ocr.language",
    "warning",
    None,
    "Tesseract has no data for a language that a document may be in.",
)
OCR_POOR = Rule(
    "ocr.poor", "warning", None, "Pages read poorly in the language chosen, so no words were kept."
)
_OTHER_LOOKS = (Look(segmentation="11", dpi=260), Look(segmentation="6", dpi=220))
_PAGES_OF_PROSE = 8  # that are searched for a title
_MOST_SHEETS = 40  # that are read in search of an old US patent's heading


class Unread(NamedTuple):
    """A document for OCR. Its pages count from 0, and are asked for from several threads."""

    record: Record  # what the office says, be it only the number
    has_words: Sequence[bool]
    text: Callable[[int], PageText | None]
    scan: Callable[[int], Scan]
    look: Callable[[Scan, Sequence[str], Look | None], Sight] | None = None  # for the engine's own


class OcrResult(NamedTuple):
    texts: dict[int, PageText]  # of the pages that had no words, and now have
    read: Record  # as from `read_document`, less what OCR is in doubt of
    findings: list[Finding]
    wordless: Sequence[int] = ()  # the pages that were read, and have none
    failed: Sequence[int] = ()  # those that could not be read, or read poorly
    stumble: str | None = None  # what went wrong in our own rules, which leaves no result


@dataclass(frozen=True)
class Ocr:
    engine: Engine
    mode: OcrMode
    languages: tuple[str, ...] = ()  # the user's choice, for every document

    def read_all(
        self, documents: Sequence[Unread], jobs: int | None = None, progress: Progress = no_progress
    ) -> Iterator[OcrResult]:
        total, done = sum(map(self._steps, documents)), 0

        def advance(steps: int) -> None:
            nonlocal done
            progress("OCR", done := done + steps, total)

        return self.read_each(documents, jobs, advance)

    def read_each(
        self,
        documents: Iterable[Unread],
        jobs: int | None,
        advance: Callable[[int], None] = lambda steps: None,
    ) -> Iterator[OcrResult]:
        """In the order of the documents, of which only a few are in hand at a time."""
        waiting: deque[tuple[_Reading, Future[list[Future[None]]]]] = deque()
        coming, pools, size = iter(documents), list[ThreadPoolExecutor](), 0

        def start(reading: _Reading) -> list[Future[None]]:
            reading.find_front()
            others = set(reading.unread() if self.mode == "all" else []) - {reading.front}
            pages = [pools[-1].submit(reading.read_page, at) for at in sorted(others)]
            reading.read_front()
            return pages

        try:
            while True:
                wanted = self.engine.at_once(jobs)
                if wanted >= 2 * size:  # at first, and as workers join a cluster
                    pools.append(ThreadPoolExecutor(size := wanted))
                while len(waiting) <= 2 * size and (document := next(coming, None)):
                    reading = _Reading(self, document)
                    waiting.append((reading, pools[-1].submit(start, reading)))
                if not waiting:
                    return
                advance(0)
                yield self._finished(*waiting.popleft(), advance)
        finally:
            for pool in pools:  # a cluster's threads end when it is closed
                pool.shutdown(wait=isinstance(self.engine, OcrEngine), cancel_futures=True)

    def _finished(
        self,
        reading: "_Reading",
        started: Future[list[Future[None]]],
        advance: Callable[[int], None],
    ) -> OcrResult:
        try:
            pages = started.result()
            advance(self._steps(reading.document) - len(pages))
            for page in pages:
                page.result()
                advance(1)
            return reading.result()
        except STUMBLES as error:
            return OcrResult({}, Record(reading.document.record.id), [], stumble=repr(error))

    def _steps(self, document: Unread) -> int:
        return max(1, list(document.has_words).count(False)) if self.mode == "all" else 1


def open_ocr(
    mode: OcrMode,
    records: Iterable[Record],
    languages: str | None = None,
    cluster: "Cluster | None" = None,
) -> Ocr:
    """For the documents of these records. Raises JobError if anything they need is missing."""
    chosen = languages_.parse(languages) if languages else ()
    wanted = {_models(languages_.languages_of(each), each) for each in ([] if chosen else records)}
    # Where a document may be in one of several languages, any of them lets the work begin.
    sure = (languages_.with_english(names) for names in wanted if len(names) < 2)
    find = cluster.require if cluster else require
    engine = find(chosen or filter(languages_.exists, (name for each in sure for name in each)))
    for names in sorted(wanted):
        if len(names) > 1 and engine.installed.isdisjoint(names):
            find(languages_.with_english(names))
    if cluster and (used := engine.installed & {name for names in wanted for name in names}):
        find(languages_.with_english(tuple(used)))  # what any machine has, each must have
    return Ocr(engine, mode, tuple(languages_.as_installed(n, engine.installed) for n in chosen))


def _models(languages: Iterable[str], record: Record) -> tuple[str, ...]:
    return languages_.for_tesseract(languages, record.id.office)


def _with_words_of(first: Sight, boxes: Sequence[Word], later: Sight) -> Sight:
    """The first look's words where a later one saw blank paper, so that the layout is the same."""

    def is_inside(word: Word) -> bool:
        x, y = (word.left + word.right) / 2, (word.top + word.bottom) / 2
        return any(box.left < x < box.right and box.top < y < box.bottom for box in boxes)

    lines = (
        *(tuple(filterfalse(is_inside, line)) for line in later.text.lines),
        *(tuple(filter(is_inside, line)) for line in first.text.lines),
    )
    text = PageText("ocr", later.text.width, later.text.height, tuple(filter(None, lines)))
    return later._replace(text=text)


@dataclass
class _Reading:
    """One document's OCR. Its front page comes first, since that may tell its language."""

    ocr: Ocr
    document: Unread
    sights: dict[int, Sight | None] = field(default_factory=dict)
    looks: list[Sight] = field(default_factory=list)  # at the front page
    front: int | None = None
    languages: tuple[str, ...] = ()  # of the other pages; none if those cannot be read
    findings: list[Finding] = field(default_factory=list)

    def find_front(self) -> None:
        record = self.document.record
        self.languages = self.ocr.languages or (languages_.ENGLISH,)
        if not self.ocr.languages:
            self._choose(languages_.languages_of(record) or self._language_on_front())
        self.front = self._find_heading() if may_have_heading(record.id) else 0

    def read_front(self) -> None:
        record, names = self.document.record, self.languages or (languages_.ENGLISH,)
        if self.front is None:
            return
        if self.document.has_words[self.front] and (record.titles or self._layer_suffices()):
            return
        first = self._look(self.front, names, Look())
        if not self.document.has_words[self.front]:
            self.sights[self.front] = first
        if first and first.text.lines and not first.is_poor:
            self._look_again(first, names)

    def _layer_suffices(self) -> bool:
        """It may be poor. The JPO's leave out the bibliographic block, which is an image."""
        texts = self._given()
        layer = texts[self.front or 0]
        read = fill_gaps(self.document.record, read_document(self.document.record.id, texts))
        return bool(layer and not lacks_printed_values(read, layer))

    def _given(self) -> list[PageText | None]:
        pages = enumerate(self.document.has_words)
        return [self.document.text(at) if has_words else None for at, has_words in pages]

    def _language_on_front(self) -> list[str]:
        text = self._text(0)
        language = language_on(text, self.document.record.id.office) if text else None
        return [language or "en"]

    def _choose(self, languages: list[str]) -> None:
        wanted = _models(languages, self.document.record)
        usable = tuple(name for name in wanted if name in self.ocr.engine.installed)
        self.languages = languages_.with_english(usable)
        lacking = [name for name in wanted if name not in usable]
        has_work = (self.ocr.mode == "all" and self.unread()) or not self.document.has_words[0]
        if not (lacking and has_work):
            return
        known = list(filter(languages_.exists, lacking))
        outcome = f"it was read as {'+'.join(self.languages)}"
        if not usable and known and not languages_.is_latin(known[0]):
            self.languages, outcome = (), "only its front page was read"
        advice = how_to_install(known) if known else "name a model with --ocr-language"
        message = f"Tesseract has no data for {', '.join(lacking)}, so {outcome}; {advice}"
        self.findings.append(OCR_LANGUAGE(message, document=self.document.record.id))

    def _find_heading(self) -> int | None:
        """The first sheet says how many there are. If it does not, each is read in turn."""
        count, first = len(self.document.has_words), self._text(0)
        caption = sheet_caption(first) if first else None
        likely = [caption[1]] if caption and caption[1] < count else []
        for at in (*likely, *range(min(count, _MOST_SHEETS))):
            if (text := self._text(at)) and (
                has_heading(text) if at else has_codes(text) or has_heading(text)
            ):
                return at
        return None

    def _look_again(self, first: Sight, names: Sequence[str]) -> None:
        """At the parts of the front page that hold values, until those are settled."""
        given, self.looks = self.document.record, [first]
        seen = [Witness(read_record(given.id, first.text), first.sure)]
        blank = () if first.turned else places_without_values(seen[0].record, first.text)
        for look in _OTHER_LOOKS:
            if self.front is None or is_settled(seen, given):
                return
            look = look._replace(turned=first.turned, blank=blank)
            if sight := self._look(self.front, names, look):
                self.looks.append(sight := _with_words_of(first, blank, sight))
                seen.append(Witness(read_record(given.id, sight.text), sight.sure))

    def _text(self, at: int) -> PageText | None:
        if self.document.has_words[at]:
            return self.document.text(at)
        if at not in self.sights:
            self.sights[at] = self._look(at, self.languages, Look())  # it may be the front page
        return sight.text if (sight := self.sights[at]) else None

    def unread(self) -> list[int]:
        pages = enumerate(self.document.has_words if self.languages else ())
        return [at for at, has_words in pages if not has_words and at not in self.sights]

    def read_page(self, at: int) -> None:
        self.sights[at] = self._look(at, self.languages)

    def _look(self, at: int, names: Sequence[str], look: Look | None = None) -> Sight | None:
        if any(each.page == at + 1 for each in self.findings):  # it would only hang again
            return None
        look_at, document = self.document.look or self.ocr.engine.look, self.document.record.id
        try:
            return look_at(self.document.scan(at), names, look)
        except FormatError as error:
            self.findings.append(OCR_FAILED(str(error), document=document, page=at + 1))
            return None
        except JobError as error:
            if error.findings[0].rule != WORKER.name:  # the page has no part in it
                raise
            placed = (replace(each, document=str(document), page=at + 1) for each in error.findings)
            raise JobError(*placed) from error

    def result(self) -> OcrResult:
        document = self.document.record.id
        given = self._given()
        seen = {at: sight.text for at, sight in sorted(self.sights.items()) if sight}
        if poor := [at for at in seen if (sight := self.sights[at]) and sight.is_poor]:
            self.findings.append(self._poorly_read(poor))
            seen = {at: text for at, text in seen.items() if at not in poor}
        texts = [seen.get(at, text) for at, text in enumerate(given)]
        new = {at: text for at, text in seen.items() if text.lines}
        findings = sorted(self.findings, key=lambda each: each.page or 0)
        wordless, failed = [*seen.keys() - new], [*self.sights.keys() - seen]
        front = front_page(document, texts)
        if front is None or not self.looks:
            return OcrResult(new, read_document(document, texts), findings, wordless, failed)
        parts = read_parts(document, texts, front)
        record = self._voted(texts, front, parts)
        if given[front]:
            record = fill_gaps(record_on(document, texts, front, parts), record)
        record = replace(record, pages=len(texts), parts=pages_by_part(parts), from_pages=())
        return OcrResult(new, record, findings, wordless, failed)

    def _poorly_read(self, pages: list[int]) -> Finding:
        which = f"it and {plural(len(pages) - 1, 'later page')} read" if pages[1:] else "it reads"
        names = "+".join(self.languages) or languages_.ENGLISH
        message = (
            f"{which} poorly as {names}, so no words were kept; "
            "if the print is in another language or script, name that with --ocr-language"
        )
        return OCR_POOR(message, document=self.document.record.id, page=pages[0] + 1)

    def _voted(self, texts: list[PageText | None], front: int, parts: list[Part]) -> Record:
        continued = {at for at, part in enumerate(parts) if part == Part.BIBLIOGRAPHY} - {front}
        also_sure: set[str] = set()
        for at in continued:
            sight = self.sights.get(at)
            also_sure.update(sight.sure if sight else tokens(str(texts[at])))
        witnesses = []
        for text, sure, *_ in self.looks:
            pages = [*texts[:front], text, *texts[front + 1 :]]
            record = record_on(self.document.record.id, pages, front, parts)
            witnesses.append(Witness(record, sure.union(also_sure)))
        prose = [text for text, part in zip(texts, parts, strict=True) if part != Part.DRAWINGS]
        record = agreed(witnesses, "".join(map(str, list(filter(None, prose))[:_PAGES_OF_PROSE])))
        titles, abstracts = (
            {key: text for key, text in each.items() if languages_.is_read_by(key, self.languages)}
            for each in (record.titles, record.abstracts)
        )
        return replace(record, titles=titles, abstracts=abstracts)
