"""What a build's stages share: the series, held and brought up to date."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import date as Date
from functools import cached_property
from pathlib import Path

from discmaker.disc import capacity, profile
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import has_errors
from discmaker.publishing import rules
from discmaker.publishing.corrections import SeriesCorrections
from discmaker.publishing.history import History
from discmaker.publishing.options import BuildOptions, disc_date
from discmaker.series import commit, continuity, settings
from discmaker.series.folder import IMAGE_SUFFIXES, images, is_series
from discmaker.series.series import Series, open_series
from discmaker.series.stored_records import Summary
from discmaker.support.files import writing_to
from discmaker.support.log import stage
from discmaker.support.scratch import scratch_folder
from discmaker.support.workers import Workers
from discmaker.volume.rs03.layers import room
from discmaker.volume.sector import MAX_SECTORS
from discmaker.volume.writer import MIN_SECTORS


@dataclass(frozen=True)
class Run:
    options: BuildOptions
    workers: Workers
    work: Path  # is gone when the run ends
    series: Series
    history: History
    settings: settings.Settings
    profile: profile.Profile
    capacity: int  # in sectors
    today: Date  # or SOURCE_DATE_EPOCH

    @property
    def date(self) -> Date:
        """Issues that are made again keep theirs, unless one is given."""
        kept = self.history.replaced_date
        return self.options.date or (disc_date(kept) if kept else self.today)

    @cached_property
    def corrections(self) -> SeriesCorrections:
        return SeriesCorrections(self.series, self.history)

    @property
    def folder(self) -> Path:
        return self.options.output

    @property
    def raw(self) -> bool:
        """The issues that --replace makes again are in the forms that they had."""
        if self.settings.raw or self.declines_raw:
            return self.settings.raw
        return any(map(self.has_raw, self.history.replaced[:1])) and self.capacity <= MAX_SECTORS

    @property
    def declines_raw(self) -> bool:
        return self.options.settings["raw"] is False

    def has_raw(self, disc: Summary) -> bool:
        return (self.folder / f"{disc.id.name}.bin").exists()


@contextmanager
def open_run(options: BuildOptions, workers: Workers) -> Iterator[Run]:
    folder, day = options.output, options.date or disc_date(None)
    settings.settle(folder, options.settings, options.inputs)  # before anything is made
    with ExitStack() as stack:
        stack.enter_context(writing_to(Path(tempfile.gettempdir()) if options.dry_run else folder))
        work, series = _hold_series(options, stack)
        if has_errors(series.findings):
            raise InputError(*series.findings)
        # Again, as another build may have gone first.
        chosen = settings.settle(folder, options.settings, options.inputs)
        layout, sectors = profile.load(chosen.profile, folder), capacity.sectors(chosen.capacity)
        if chosen.raw and sectors > MAX_SECTORS:
            message = f"--raw is for CDs, and a disc of {chosen.capacity} is larger; give --no-raw"
            raise UsageError(USAGE(message))
        if room(sectors, chosen.recovery) < MIN_SECTORS:
            message = f"{chosen.recovery}% of recovery data leaves no room for a volume"
            raise UsageError(USAGE(f"{message} in {chosen.capacity}; give a larger --capacity"))
        if folder.suffix.lower() in IMAGE_SUFFIXES and not series.discs:
            message = "-o names the series' folder, so this is a folder, with the images inside"
            series.findings.append(rules.FOLDER(message, path=folder))
        history = History(series, chosen.title, options.replace)
        series.findings += continuity.departures(series, chosen, layout.name)
        yield Run(options, workers, work, series, history, chosen, layout, sectors, day)


@stage("open the series")
def _hold_series(options: BuildOptions, stack: ExitStack) -> tuple[Path, Series]:
    folder, progress = options.output, options.progress
    if options.dry_run:
        commit.settle(folder)
        work = stack.enter_context(scratch_folder())
        looking = open_series(folder, mend=False, thorough=True, progress=progress)
        return work, stack.enter_context(looking)
    stack.enter_context(commit.locked(folder, progress=progress))
    work = commit.work_folder(folder)
    # A first build that fails must leave no catalogue behind.
    scratch = None if is_series(folder) or images(folder) else work
    series = stack.enter_context(closing(Series(folder, scratch, progress)))
    series.refresh(thorough=True)
    return work, series
