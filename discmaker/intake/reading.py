"""Reading every page of a batch on all cores: checked, made Group 4, and spooled."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from discmaker.intake import rules
from discmaker.intake.candidates import Source
from discmaker.model.documents import Frame, Page
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.pages import formats, spool
from discmaker.pages.scan import Change, PageReader, Scan
from discmaker.pages.st33 import fits_one_frame
from discmaker.support.cores import cores
from discmaker.support.files import cause
from discmaker.support.workers import Died, Early, run_all

_LARGE_FILE = 8 << 20
_WORTH_A_WORKER = 300_000  # bytes of sources


class ReadPage(NamedTuple):
    page: Page
    changes: Change
    claimed_id: DocumentId | None


@dataclass
class Reading:
    """What came of one source."""

    pages: dict[int, ReadPage] = field(default_factory=dict)  # by number in the source, from 1
    faults: list[Finding] = field(default_factory=list)


class _Task(NamedTuple):
    source: Source
    share: slice  # of its pages
    work: Path
    cut_frames: bool


def read_sources(
    sources: Sequence[Source],
    work: Path,
    cut_frames: bool,
    jobs: int | None,
    progress: Progress,
    meanwhile: Callable[[], object],
    early: Early,
) -> dict[Source, Reading]:
    sizes = {source.path: _size(source.path) for source in sources}
    count = min(cores(jobs), 1 + sum(sizes.values()) // _WORTH_A_WORKER)
    tasks = []
    for source in sources:
        # Each core takes every n-th page of a file, where whole files would leave some idle.
        shares = (
            count
            if not (source.frames or source.plan)
            and (len(sources) < 4 * count or sizes[source.path] > _LARGE_FILE)
            else 1
        )
        tasks += [
            _Task(source, slice(share, None, shares), work, cut_frames) for share in range(shares)
        ]
    readings = {source: Reading() for source in sources}
    progress("Reading pages", 0, len(tasks))
    results = run_all(_read, tasks, jobs, count, meanwhile, early)
    for done, (task, result) in enumerate(zip(tasks, results, strict=True), 1):
        if isinstance(result, Died):
            message = (
                f"the process that read it ended with {result}; the file is probably damaged, or "
                "too large for the memory"
            )
            result = Reading(faults=[rules.BAD_PAGE(message, path=task.source.label)])
        reading = readings[task.source]
        reading.pages |= result.pages
        reading.faults += [
            fault for fault in result.faults if fault.page or fault not in reading.faults
        ]
        progress("Reading pages", done, len(tasks))
    return readings


def load_kernels() -> None:
    """Numba takes most of a second to start."""
    from discmaker.pages import group4

    group4.check(b"\x80", 1, 1)


def _size(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_size
    return 0


def _read(task: _Task) -> Reading:
    """Runs in a worker. An OSError from here is the spool's, never the source's."""
    reading = Reading()
    path = f"{task.work}{os.sep}spool-{os.getpid()}"
    for number, scan in _scans(task, reading.faults):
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
                    rules.BAD_PAGE(str(error), path=task.source.label, page=number)
                )
        page = Page(scan.size, spool.append(path, scan.stream), scan.parts, tuple(frames))
        reading.pages[number] = ReadPage(page, scan.changes, scan.claimed_id)
    return reading


def _scans(task: _Task, faults: list[Finding]) -> Iterator[tuple[int, Scan]]:
    source = task.source

    def of(readers: list[tuple[int, PageReader]]) -> Iterator[tuple[int, Scan]]:
        for number, read in readers:
            try:
                yield number, read()
            except FormatError as error:
                faults.append(rules.BAD_PAGE(str(error), path=source.label, page=number))

    try:
        if source.frames:
            yield from of([(source.frames[0][1].prefix.page, partial(_joined, source))])
        elif source.plan:
            from discmaker.exchange.st35.images import read_page

            yield from of([(source.plan.number, partial(read_page, source.plan))])
        else:
            with formats.open_pages(source.path) as readers:
                yield from of(list(enumerate(readers, 1))[task.share])
    except FormatError as error:
        faults.append(rules.BAD_PAGE(str(error), path=source.label))
    except OSError as error:
        faults.append(rules.UNREADABLE(f"it cannot be read: {cause(error)}", path=source.label))


def _joined(source: Source) -> Scan:
    from discmaker.pages.st33.frames import join

    frames = []
    for path, frame in source.frames:
        with path.open("rb") as file:
            frames.append((frame.prefix, frame.stream(file)))
    return join(frames)
