"""Reading every page of a batch on all cores: checked, made Group 4, and spooled."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from discmaker.disc.text_files import spool_words
from discmaker.intake import rules
from discmaker.intake.candidates import PageInput
from discmaker.model.documents import Frame, Page
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.pages import formats, spool
from discmaker.pages.scan import UNCHANGED, Change, PageReader, Scan
from discmaker.pages.st33 import fits_one_frame
from discmaker.support.cores import cores
from discmaker.support.files import cause
from discmaker.support.log import stage
from discmaker.support.workers import Workers

_LARGE_FILE = 8 << 20
_WORTH_A_WORKER = 300_000  # bytes of inputs


class ReadPage(NamedTuple):
    page: Page
    changes: Change
    claimed_id: DocumentId | None


@dataclass
class PagesRead:
    """What came of one input."""

    pages: dict[int, ReadPage] = field(default_factory=dict)  # by number in the input, from 1
    faults: list[Finding] = field(default_factory=list)
    record: Record | None = None  # that the file itself carries


class _Task(NamedTuple):
    given: PageInput
    share: slice  # of its pages
    work: Path
    cut_frames: bool


@dataclass(frozen=True)
class PageReaders:
    workers: Workers
    work: Path
    progress: Progress
    cut_frames: bool = False

    @stage("read pages")
    def read(self, inputs: Sequence[PageInput]) -> dict[PageInput, PagesRead]:
        sizes = {each.path: _size(each.path) for each in inputs}
        count = min(cores(self.workers.jobs), 1 + sum(sizes.values()) // _WORTH_A_WORKER)
        tasks = []
        for each in inputs:
            # Each core takes every n-th page of a file, where whole files would leave some idle.
            is_large = len(inputs) < 4 * count or sizes[each.path] > _LARGE_FILE
            step = count if is_large and not (each.frames or each.plan) else 1
            shares = (slice(first, None, step) for first in range(step))
            tasks += [_Task(each, share, self.work, self.cut_frames) for share in shares]
        pages = {each: PagesRead() for each in inputs}
        self.progress("Reading pages", 0, len(tasks))
        outcomes = self.workers.map(_read, tasks, lambda task: f"reading {task.given.label}", count)
        for done, (task, read) in enumerate(zip(tasks, outcomes, strict=True), 1):
            whole = pages[task.given]
            whole.pages |= read.pages
            whole.record = whole.record or read.record
            whole.faults += [each for each in read.faults if each.page or each not in whole.faults]
            self.progress("Reading pages", done, len(tasks))
        return pages


def _size(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_size
    return 0


def _read(task: _Task) -> PagesRead:
    """Runs in a worker. An OSError from here is the spool's, never the input's."""
    from discmaker.pages.salvage.notices import is_marked

    reading, is_whole_file = PagesRead(), not (task.given.frames or task.given.plan)
    path = f"{task.work}{os.sep}spool-{os.getpid()}"
    for number, scan in scans_of(task.given, task.share, reading.faults):
        if is_marked(scan.stream):
            message = "salvage marked this page as damaged or lost; get it from a sound copy"
            reading.faults.append(rules.SALVAGED(message, path=task.given.label, page=number))
            continue
        frames: list[Frame] = []
        if task.cut_frames and not fits_one_frame(scan.size):
            from discmaker.pages.st33.frames import cut

            try:
                frames = [
                    Frame(n, x, y, each.size, spool.append(path, each.stream))
                    for n, (x, y, each) in enumerate(cut(scan))
                ]
            except FormatError as error:
                reading.faults.append(
                    rules.BAD_PAGE(str(error), path=task.given.label, page=number)
                )
        if scan.offset is None or not is_whole_file:
            stream = spool.append(path, scan.stream)
        else:
            stream = spool.in_place(str(task.given.path), scan.offset, scan.stream)
        words = spool_words(path, scan.text)
        page = Page(scan.size, stream, scan.parts, tuple(frames), words, scan.ink)
        changes = UNCHANGED if task.given.typeset else scan.changes
        reading.pages[number] = ReadPage(page, changes, scan.claimed_id)
    # Only a TIFF file keeps its pages in place, and it carries no record.
    if is_whole_file and 1 in reading.pages and reading.pages[1].page.stream.path == path:
        reading.record = None if task.given.typeset else own_record(task.given.path)
    return reading


def own_record(path: Path) -> Record | None:
    """The EPO's PDF files and ours carry their record as XMP metadata."""
    with suppress(OSError), path.open("rb") as file:
        if formats.format_of(file.read(formats.HEAD)) == "PDF":
            from discmaker.exchange import xmp
            from discmaker.exchange.source_records import Defaults, SourceRecord
            from discmaker.pages.pdf.reader import xmp_of

            found = xmp.read(xmp_of(path), Defaults())
            return next((each.record for each in found if isinstance(each, SourceRecord)), None)
    return None


def scans_of(given: PageInput, share: slice, faults: list[Finding]) -> Iterator[tuple[int, Scan]]:
    """A share of its pages, with their numbers in it."""

    def of(readers: list[tuple[int, PageReader]]) -> Iterator[tuple[int, Scan]]:
        for number, read in readers:
            try:
                yield number, read()
            except FormatError as error:
                faults.append(rules.BAD_PAGE(str(error), path=given.label, page=number))

    try:
        if given.frames:
            yield from of([(given.frames[0][1].prefix.page, partial(_joined, given))])
        elif given.plan:
            from discmaker.exchange.st35.images import read_page

            yield from of([(given.plan.number, partial(read_page, given.plan))])
        else:
            with formats.open_pages(given.path, is_ours=bool(given.typeset)) as readers:
                wanted = given.typeset or range(len(readers))
                yield from of([(index + 1, readers[index]) for index in wanted[share]])
    except FormatError as error:
        faults.append(rules.BAD_PAGE(str(error), path=given.label))
    except OSError as error:
        faults.append(rules.UNREADABLE(f"it cannot be read: {cause(error)}", path=given.label))


def _joined(given: PageInput) -> Scan:
    from discmaker.pages.st33.frames import join

    frames = []
    for path, frame in given.frames:
        with path.open("rb") as file:
            frames.append((frame.prefix, frame.stream(file)))
    return join(frames)
