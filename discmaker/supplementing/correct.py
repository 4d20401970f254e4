"""Making, undoing and listing corrections."""

import pickle
import sqlite3
import tempfile
import weakref
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date as Date
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from discmaker.exchange.source_records import BAD_RECORD, Defaults
from discmaker.exchange.values import normal
from discmaker.intake.spooled_records import SpooledRecords
from discmaker.model.corrections import WITHDRAWN, Correction, Values, changes
from discmaker.model.errors import InputError
from discmaker.model.findings import (
    Finding,
    Rule,
    as_ranges,
    has_errors,
    softened,
    some_of,
    summarise,
)
from discmaker.model.numbers import DocumentId, number_key
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.model.results import Result
from discmaker.series import commit
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.source import Source
from discmaker.sources.supplement import corrections as kept
from discmaker.sources.supplement import files
from discmaker.support.files import writing_to
from discmaker.support.locks import holding_lock, remove_if_alone
from discmaker.support.log import stage
from discmaker.support.scratch import scratch_folder
from discmaker.support.sqlite import writing_databases_to

UNKNOWN = Rule("correct.unknown", "warning", None, "A row is for a document that no disc holds.")
NO_DOCUMENT = Rule(
    "correct.no-document", "error", None, "The number to withdraw fits no document, or several."
)
PARTS = Rule("correct.parts", "error", None, "A row gives a part a page that its document lacks.")
NO_UNDO = Rule(
    "correct.no-undo", "error", None, "There is no such correction to undo, or it is published."
)

_MOST_HELD = 10_000  # corrections that a result has in memory
_LOCK = ".correcting.lock"


@dataclass(frozen=True, kw_only=True)
class CorrectOptions:
    files: list[Path]
    defaults: Defaults
    withdraw: dict[DocumentId, bool]  # or reinstate
    reason: str | None
    date: Date
    skip_bad: bool
    dry_run: bool
    progress: Progress


@dataclass(frozen=True, kw_only=True)
class Corrected(Result):
    corrections: Sequence[Correction]  # by number: those that were made, or else all
    undone: list[int] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        listed = [each.to_json() for each in self.corrections]
        return Result.to_json(replace(self, corrections=[])) | {"corrections": listed}


class _Spool(Sequence[Correction]):
    """Corrections by number, in a temporary file, as there may be millions."""

    def __init__(self) -> None:
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.execute("CREATE TABLE held (number INTEGER, disc TEXT, correction BLOB)")
        self._db.execute("CREATE INDEX by_number ON held (number)")
        weakref.finalize(self, self._db.close)

    def add(self, disc: str, correction: Correction) -> None:
        row = correction.number, disc, pickle.dumps(correction)
        self._db.execute("INSERT INTO held VALUES (?, ?, ?)", row)

    def with_discs(self, start: int = 0) -> Iterator[tuple[str, Correction]]:
        query = "SELECT disc, correction FROM held ORDER BY number LIMIT -1 OFFSET ?"
        return ((disc, pickle.loads(each)) for disc, each in self._db.execute(query, [start]))

    def result(self) -> Sequence[Correction]:
        return self if len(self) > _MOST_HELD else list(self)

    def __len__(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM held").fetchone()[0])

    def __iter__(self) -> Iterator[Correction]:
        return (correction for _, correction in self.with_discs())

    def __getitem__(self, at: Any) -> Any:
        places = range(len(self))[at]
        if isinstance(places, int):
            return next(self.with_discs(places))[1]
        if places.step != 1:
            return [self[each] for each in places]
        return [each for _, each in islice(self.with_discs(places.start), len(places))]


def list_corrections(source: Source, progress: Progress) -> Corrected:
    with writing_databases_to(Path(tempfile.gettempdir())), _discs(source, progress) as held:
        found, own = _Spool(), {kept.name_of(each.summary.id, each.key) for each in held.in_order()}
        for name in held.corrections.names():
            for each in held.corrections.of(name):
                # A single disc shares the supplement with its neighbours.
                if source.form != "disc" or name in own or each.published_on:
                    found.add(name, each)
        return Corrected(corrections=found.result(), findings=held.findings)


@stage("correct")
def make_corrections(source: Source, options: CorrectOptions) -> Corrected:
    """Nothing is kept if any is at fault. If it is cut short, the same call makes the rest."""
    with ExitStack() as stack:
        work = stack.enter_context(scratch_folder())
        stack.enter_context(writing_databases_to(work))
        rows = stack.enter_context(
            closing(SpooledRecords(options.defaults, work, options.progress))
        )
        if options.files:
            rows.load(options.files)
            if not rows.count and not has_errors(rows.findings):
                raise InputError(BAD_RECORD("no records were found", path=some_of(options.files)))
        held = stack.enter_context(_discs(source, options.progress, not options.dry_run))
        last, made, refusals = held.corrections.last_number(), _Spool(), list[Finding]()
        for disc, record, values in _wanted(held, rows, options, refusals):
            last += 1
            new = Correction(
                last, options.date, record.id, disc.name, record.pages, values, options.reason
            )
            made.add(kept.name_of(disc.summary.id, disc.key), new)
        found = summarise(map(softened, rows.findings) if options.skip_bad else rows.findings)
        found += summarise(
            UNKNOWN("no disc holds it", path=each.where, document=each.source.record.id)
            for each in rows.unasked()
        )
        if has_errors(found + refusals):
            raise InputError(*held.findings, *found, *refusals)
        if made and not options.dry_run:
            _keep(source.supplement, made, last)
        return Corrected(corrections=made.result(), findings=held.findings + found)


def _wanted(
    held: SourceDiscs, rows: SpooledRecords, options: CorrectOptions, refusals: list[Finding]
) -> Iterator[tuple[SourceDisc, Record, Values]]:
    named: dict[DocumentId, list[tuple[SourceDisc, Record]]] = {n: [] for n in options.withdraw}
    by_number = defaultdict(list)
    for each in named:
        by_number[number_key(each.office, each.number)].append(each)
    for done, (disc, records) in enumerate(held.current()):
        options.progress("Comparing records", done, len(held.in_order()))
        for record in records:
            document = record.id.current()
            for each in by_number.get(number_key(document.office, document.number), ()):
                if not each.kind or document.has_kind(each.kind):
                    named[each].append((disc, record))
            if rows.count and (said := rows.said_of(document)):
                values = changes(normal(record), *said)
                if fault := _beyond_its_pages(record, values):
                    rows.findings.append(fault)
                elif values:
                    yield disc, record, values
    yield from _withdrawals(named, options.withdraw, refusals)


def _withdrawals(
    named: dict[DocumentId, list[tuple[SourceDisc, Record]]],
    withdraw: dict[DocumentId, bool],
    refusals: list[Finding],
) -> Iterator[tuple[SourceDisc, Record, Values]]:
    """`named` has the documents that each number fits."""
    taken = set()
    for each, fitting in named.items():
        if len(fitting) != 1:
            ids = " or ".join(sorted(str(record.id) for _, record in fitting))
            why = f"it may be {ids}; give its kind" if fitting else "no disc holds it"
            refusals.append(NO_DOCUMENT(why, document=each))
            continue
        disc, record = fitting[0]
        if bool(record.withdrawn) != withdraw[each] and record.id not in taken:
            taken.add(record.id)
            yield disc, record, {WITHDRAWN: withdraw[each]}


def _beyond_its_pages(record: Record, values: Values) -> Finding | None:
    for name, pages in values.get("parts", {}).items():
        if beyond := [page for page in pages if page > (record.pages or 0)]:
            message = f"its row has {name} on page {as_ranges(beyond)}"
            return PARTS(f"{message}, but it ends at page {record.pages or 0}", document=record.id)
    return None


@stage("keep the corrections")
def _keep(supplement: Path, made: _Spool, last: int) -> None:
    files.prepare(supplement)
    kept.reserve(supplement, last)
    for name, new in groupby(made.with_discs(), lambda each: each[0]):
        kept.store(supplement, name, [*kept.stored(supplement, name), *(each for _, each in new)])


@stage("undo corrections")
def undo_corrections(
    source: Source, numbers: Sequence[range], dry_run: bool, progress: Progress
) -> Corrected:
    def is_named(correction: Correction) -> bool:
        return any(correction.number in each for each in numbers)

    supplement, undone, names, refusals = source.supplement, [], [], []
    with ExitStack() as stack:
        if supplement.parent in source.series and not dry_run:  # a build may be publishing them
            stack.enter_context(commit.locked(supplement.parent, progress=progress))
        held = stack.enter_context(_discs(source, progress, not dry_run))
        own, published = kept.Corrections([supplement]), dict[int, Correction]()
        for name in held.corrections.names():
            chosen, ours = [*filter(is_named, held.corrections.of(name))], own.of(name)
            free = {each.number for each in chosen if not each.published_on}
            published |= {each.number: each for each in chosen if each.published_on}
            if found := [each.number for each in ours if each.number in free]:
                undone += found
                names.append((name, {*found}))
        # A library's own corrections may have the same numbers as a publisher's.
        for number in sorted(published.keys() - {*undone}):
            message = f"correction {number} is published on {published[number].published_on}"
            refusals.append(
                NO_UNDO(f"{message}; correct it again", document=published[number].document)
            )
        for span in numbers:
            if not any(each in span for each in (*undone, *published)):
                which = f"{span[0]}-{span[-1]}" if len(span) > 1 else span[0]
                refusals.append(NO_UNDO(f"there is no correction {which}", path=supplement))
        if refusals:
            raise InputError(*summarise(refusals))
        if not dry_run:
            for name, gone in names:
                left = [each for each in kept.stored(supplement, name) if each.number not in gone]
                kept.store(supplement, name, left)
        return Corrected(corrections=[], undone=sorted(undone), findings=held.findings)


@contextmanager
def _discs(source: Source, progress: Progress, to_write: bool = False) -> Iterator[SourceDiscs]:
    """One job at a time changes a supplement's corrections."""
    with ExitStack() as stack:
        if to_write:
            if not source.path.exists():  # or the lock's folder would be made on the way to it
                SourceDiscs(source, progress)  # says what is wrong
            stack.enter_context(writing_to(source.supplement))
            if not source.supplement.exists():
                stack.callback(_remove_if_empty, source.supplement)
            waiting = partial(progress, "Waiting for another correction", 0, 1)
            stack.enter_context(holding_lock(source.supplement / _LOCK, waiting))
            stack.callback(remove_if_alone, source.supplement / _LOCK)
        yield stack.enter_context(SourceDiscs(source, progress, lean=True))


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
