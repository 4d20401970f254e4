"""The last stage of a build: all its files enter the series together."""

from collections.abc import Sequence
from contextlib import closing
from itertools import count
from pathlib import Path

from discmaker.disc.plan import Plan
from discmaker.intake.batch import Batch
from discmaker.model.errors import InputError, JobError
from discmaker.model.findings import Finding, some_of
from discmaker.publishing import rules
from discmaker.publishing.acceptance import require_sound
from discmaker.publishing.run import Run
from discmaker.series import continuity, settings, stored_records
from discmaker.series.commit import Commit
from discmaker.series.folder import CATALOGUE, IMAGE_SUFFIXES, LABEL_SUFFIX, REPLACED, SETTINGS
from discmaker.series.rules import REBUILT
from discmaker.series.series import Series, reporting_no_room
from discmaker.series.stored_records import Summary
from discmaker.support.files import whole_file
from discmaker.support.log import stage


@stage("commit")
def commit_discs(run: Run, batch: Batch, plans: list[Plan], commit: Commit) -> Batch:
    require_sound(run, batch)  # an input may have changed while the discs were written
    if (replaced := run.history.replaced) and run.history.is_resumed:
        batch = batch.noting([_finished(run, commit)])
    elif replaced:
        old, place = some_of([each.id for each in replaced]), run.folder / _retire(commit, replaced)
        batch = batch.noting([rules.REPLACED(f"the old files of {old} are in {place}")])
    latest, version = plans[-1].contents.id, max(plan.info["format"] for plan in plans)
    commit.stage_bytes(SETTINGS, settings.updated_text(run.folder, run.settings, latest, version))
    run.series.forget(replaced)
    run.series.close()
    commit.apply()
    return batch.noting(_catalogue(run))


def record_latest(run: Run) -> None:
    """series.toml is a build's last file, so it may be all that one has failed to write."""
    last, named = run.history.last, run.series.latest
    if last and not run.options.dry_run and (not named or named.place < last.id.place):
        version = max(each.format for each in run.history.discs)
        text = settings.updated_text(run.folder, run.settings, last.id, version)
        with whole_file(run.folder / SETTINGS) as file:
            file.write(text)


def _finished(run: Run, commit: Commit) -> Finding:
    """The discs that had landed may be on their way to the plant, so they must not change."""
    for disc in run.history.replaced:
        name = stored_records.paths(disc.id)[0]
        new = commit.staged(name)
        if not new or Summary.from_json(new.read_bytes(), new).fingerprint != disc.fingerprint:
            message = (
                f"the build of this batch was cut short after {disc.id}, which would now come out "
                "otherwise; give the same options as then, or --replace to make it again"
            )
            raise InputError(rules.UNFINISHED(message, path=run.folder))
    held = some_of([each.id for each in run.history.replaced])
    return rules.FINISHED(
        f"an earlier build of this batch was cut short at {held}; it is now whole"
    )


def _catalogue(run: Run) -> list[Finding]:
    """The discs have landed, so a catalogue that cannot be written is no failure."""
    path = run.folder / CATALOGUE
    try:
        with closing(Series(run.folder, None, run.options.progress)) as series:
            series.refresh(anew=not path.exists())
            with reporting_no_room(path):
                continuity.note(series)
    except (JobError, OSError):
        message = "the catalogue could not be written, and will be when next it is needed"
        return [REBUILT(message, path=path)]
    return []


def _retire(commit: Commit, discs: Sequence[Summary]) -> str:
    """Move these discs' files to replaced/, or to a folder in it if their names are taken there."""
    names = [
        name
        for disc in discs
        for name in (
            *(disc.id.name + suffix for suffix in (*IMAGE_SUFFIXES, LABEL_SUFFIX)),
            *stored_records.paths(disc.id),
            stored_records.text_copy(disc.id),
            stored_records.corrections_copy(disc.id),
        )
        if (commit.folder / name).exists()
    ]
    places = (REPLACED if number == 1 else f"{REPLACED}/{number}" for number in count(1))
    place = next(
        each
        for each in places
        if not any((commit.folder / each / Path(name).name).exists() for name in names)
    )
    for name in names:
        commit.retire(name, f"{place}/{Path(name).name}")
    return place
