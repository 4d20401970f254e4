"""`build`: a batch becomes the next discs of a series."""

import os
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.disc import capacity as capacities
from discmaker.disc import profile as profiles
from discmaker.disc.contents import Addresses, Contents
from discmaker.disc.page_files import select_pages
from discmaker.disc.plan import Plan
from discmaker.disc.ranges import holdings
from discmaker.exchange import st30
from discmaker.exchange.source import Defaults
from discmaker.intake.batch import Batch, read_batch
from discmaker.model.errors import USAGE, FormatError, InputError, JobError, UsageError
from discmaker.model.findings import Finding, has_errors, plural, some_of
from discmaker.model.progress import Progress, no_progress
from discmaker.series import publishing, rules, settings
from discmaker.series.commit import Commit, locked
from discmaker.series.copies import Summary
from discmaker.series.folder import CATALOGUE, SETTINGS, images, is_series
from discmaker.series.gaps import cut_images
from discmaker.series.history import History, batch_digest
from discmaker.series.splitting import Splitter
from discmaker.series.store import Series, reading
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, as_paths, writing_to
from discmaker.volume.sector import MAX_SECTORS

_SURELY_FITS = 50_000  # characters of a record, in ST.30 records, however they are encoded
Date = date  # `build` has an argument of that name


@dataclass(frozen=True, kw_only=True)
class BuiltDisc:
    id: str
    path: Path
    documents: int
    pages: int
    sectors: int
    capacity: int  # in sectors
    numbers: list[str]  # offices, kinds and numbers: a line for each office


@dataclass(frozen=True, kw_only=True)
class BuildResult(Result):
    discs: list[BuiltDisc]
    skipped: list[str] = field(default_factory=list)  # the documents that `skip_bad` left out
    written: bool = False  # not in a dry run, nor for a batch that was built before


def build(
    inputs: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    title: str | None = None,
    publisher: str | None = None,
    address: str | None = None,
    preparer: str | None = None,
    rights_holder: str | None = None,
    profile: StrPath | None = None,
    capacity: str | None = None,
    date: Date | str | None = None,
    issue: int | None = None,
    office: str | None = None,
    kind: str | None = None,
    raw: bool = False,
    cumulative: bool = False,
    dry_run: bool = False,
    skip_bad: bool = False,
    allow_partial: bool = False,
    republish: bool = False,
    replace: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> BuildResult:
    """Make the next disc of the series in `output`, or as many as the batch needs.

    Raises InputError with every fault of the batch, UsageError or JobError. The series is then
    as it was.
    """
    paths, folder, day, defaults = (
        as_paths(inputs),
        Path(output),
        _day(date),
        Defaults.from_options(office, kind),
    )
    options = {
        "title": title,
        "publisher": publisher,
        "address": address,
        "preparer": preparer,
        "rights_holder": rights_holder,
        "profile": None if profile is None else os.fspath(profile),
        "capacity": capacity,
    }
    cores(jobs)
    settings.settle(folder, options, paths)  # wrong usage is told before anything is made
    with ExitStack() as stack:
        stack.enter_context(writing_to(Path(tempfile.gettempdir()) if dry_run else folder))
        commit = None
        if dry_run:
            work = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            series = stack.enter_context(reading(folder, mend=False, progress=progress))
        else:
            stack.enter_context(locked(folder, progress=progress))
            commit = Commit(folder)
            work = commit.work
            # A first build that fails must leave no catalogue behind.
            series = Series(folder, None if is_series(folder) or images(folder) else work, progress)
            stack.callback(series.close)
            series.refresh(thorough=True)
        if has_errors(series.findings):
            raise InputError(*series.findings)
        chosen = settings.settle(folder, options, paths)  # another build may have gone first
        layout, sectors = profiles.load(chosen.profile, folder), capacities.sectors(chosen.capacity)
        if raw and sectors > MAX_SECTORS:
            raise UsageError(USAGE(f"--raw is for CDs, and a disc of {chosen.capacity} is larger"))
        history = History(series, chosen.title, replace)
        if history.replaced:  # the same issues are made again
            old = history.replaced[0]
            day = _day(old.date) if date is None else day
            raw |= sectors <= MAX_SECTORS and _has_raw(folder, old)

        batch = read_batch(
            paths,
            defaults=defaults,
            work=work,
            output=folder,
            allow_partial=allow_partial,
            cut_frames=layout.format == "st33",
            jobs=jobs,
            progress=progress,
            meanwhile=publishing.load_libraries,
        )
        _apply_profile(batch, layout)
        digest, ids = batch_digest(batch.documents), [each.id for each in batch.documents]
        if same := history.built_before(digest, ids, republish):
            batch.findings += cut_images(folder, same)
            _judge(batch, series, skip_bad)
            told = (
                f"this batch is on {some_of([each.id for each in same])} already; nothing was made"
            )
            if raw and not all(_has_raw(folder, each) for each in same):
                told += ", no raw image either: `discmaker convert` makes one of an .iso"
            note = rules.ALREADY(told)
            return _result(
                [_known_disc(folder, each, sectors) for each in same], series, batch, [note]
            )

        first, due = history.first_disc(day, issue), cumulative or history.cumulative_is_due(day)
        batch.findings += [*history.require_whole(day.year, due), *history.overlaps(ids, republish)]
        previous = history.last.id if history.last else None
        shared = Contents(
            first, day, chosen.imprint, layout, [], Addresses(0, tuple), None, digest, previous
        )
        plans = Splitter(shared, sectors, series.catalogue, history.discs).split(batch, due)
        _judge(batch, series, skip_bad)
        discs = [_planned_disc(folder, plan, sectors) for plan in plans]
        notes = _dropped(series, history, batch)
        if commit is None:
            return _result(discs, series, batch, notes)

        if history.replaced:
            place = publishing.retire(commit, history.replaced)
            notes.append(
                rules.REPLACED(
                    f"the old files of {some_of([each.id for each in history.replaced])} are in "
                    f"{folder / place}"
                )
            )
        for plan in plans:
            notes += publishing.stage_disc(commit, plan, sectors, raw, progress, jobs)
        commit.stage_bytes(SETTINGS, settings.updated_text(folder, chosen, plans[-1].contents.id))
        _judge(batch, series, skip_bad=False)
        series.forget(history.replaced)
        series.close()
        commit.land()
        return _result(discs, series, batch, notes + _catalogue(folder, progress), written=True)


def _day(given: Date | str | None) -> Date:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    try:
        if given is None:
            day = datetime.fromtimestamp(int(epoch), UTC).date() if epoch else Date.today()
        else:
            day = Date.fromisoformat(given if isinstance(given, str) else given.isoformat()[:10])
    except (ValueError, OverflowError, OSError):
        fault = (
            f"SOURCE_DATE_EPOCH {epoch!r} is not a count of seconds"
            if given is None
            else f"--date {given!r} is not a date written YYYY-MM-DD"
        )
        raise UsageError(USAGE(fault)) from None
    if not 1900 <= day.year <= 2155:
        raise UsageError(
            USAGE(f"the date {day} is outside the years 1900 to 2155, which ISO 9660 can record")
        )
    return day


def _has_raw(folder: Path, disc: Summary) -> bool:
    return (folder / f"{disc.id.name}.bin").exists()


def _apply_profile(batch: Batch, profile: profiles.Profile) -> None:
    for document in batch.documents:
        if not profile.holds(document.id):
            message = (
                f"the {profile.name} profile holds only numbers of up to {profile.max_digits} "
                "digits, with no letters; use another profile"
            )
            batch.refuse(document.id, rules.NUMBER(message))
        elif len(str(document.record)) > _SURELY_FITS:
            try:
                st30.write(document.record_on(""), profile.character_set)
            except FormatError as error:
                batch.refuse(document.id, rules.TOO_LARGE(f"{error}; shorten its abstracts"))
    bad = set(batch.bad)
    batch.documents = [
        select_pages(each, profile) for each in batch.documents if each.id not in bad
    ]


def _judge(batch: Batch, series: Series, skip_bad: bool) -> None:
    if skip_bad:
        batch.skip_bad()
    batch.findings += batch.watch.changes()
    if has_errors(batch.findings):
        raise InputError(*series.findings, *batch.findings)


def _dropped(series: Series, history: History, batch: Batch) -> list[Finding]:
    kept = {document.id for document in batch.documents}
    old = [
        each
        for disc in history.replaced
        for each in series.catalogue.documents_on(disc.id.place)
        if each not in kept
    ]
    return (
        [
            rules.DROPPED(
                f"{plural(len(old), 'document')} of the replaced batch not in this one: "
                f"{some_of(old)}"
            )
        ]
        if old
        else []
    )


def _catalogue(folder: Path, progress: Progress) -> list[Finding]:
    """The discs have landed, so a catalogue that cannot be written is no failure."""
    series = Series(folder, None, progress)
    try:
        series.refresh(anew=not (folder / CATALOGUE).exists())
    except (JobError, OSError):
        return [
            rules.REBUILT(
                "the catalogue could not be written, and will be when next it is needed",
                path=folder / CATALOGUE,
            )
        ]
    finally:
        series.close()
    return []


def _planned_disc(folder: Path, plan: Plan, capacity: int) -> BuiltDisc:
    contents = plan.contents
    return BuiltDisc(
        id=str(contents.id),
        path=folder / f"{contents.id.name}.iso",
        documents=len(contents.documents),
        pages=contents.pages,
        sectors=plan.sectors,
        capacity=capacity,
        numbers=[holding.line(3) for holding in holdings(each.id for each in contents.documents)],
    )


def _known_disc(folder: Path, disc: Summary, capacity: int) -> BuiltDisc:
    return BuiltDisc(
        id=str(disc.id),
        path=folder / f"{disc.id.name}.iso",
        documents=disc.documents,
        pages=disc.pages or 0,
        sectors=disc.sectors or 0,
        capacity=disc.capacity or capacity,
        numbers=disc.numbers,
    )


def _result(
    discs: list[BuiltDisc],
    series: Series,
    batch: Batch,
    notes: list[Finding],
    written: bool = False,
) -> BuildResult:
    findings = [*series.findings, *batch.findings, *notes]
    return BuildResult(
        discs=discs,
        findings=findings,
        skipped=[str(each) for each in sorted(batch.bad)],
        written=written,
    )
