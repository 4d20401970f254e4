"""`index`: the catalogue and the address indexes of a series, regenerated from its discs."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.disc import names
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import summarise
from discmaker.model.progress import Progress, no_progress
from discmaker.series import rules
from discmaker.series.commit import Commit, locked
from discmaker.series.folder import CATALOGUE, RECORDS, is_collection, is_series
from discmaker.series.store import reporting_no_room
from discmaker.series.survey import Survey
from discmaker.support.files import StrPath, as_paths, check_output, writing_to


@dataclass(frozen=True, kw_only=True)
class IndexResult(Result):
    paths: list[Path]  # the address indexes
    discs: list[str]
    without_records: list[str]  # the discs known only from an address index
    documents: int


def index(
    sources: StrPath | Iterable[StrPath],
    output: StrPath | None = None,
    *,
    progress: Progress = no_progress,
) -> IndexResult:
    """Regenerate the catalogue, CUMINDEX.TXT and each YYYY/DOCADDR.TXT, in place for one series.

    Raises InputError, and writes nothing, if two discs have one identifier or are of two series.
    Missing issues and indexes that disagree are errors of the result.
    """
    paths = as_paths(sources)
    if output is None and (len(paths) > 1 or not is_series(paths[0])):
        raise UsageError(
            USAGE("give -o and a folder for the indexes, unless the source is one series")
        )
    folder = paths[0] if output is None else Path(output)
    check_output(folder, [path for path in paths if not is_collection(path)], overwrite=True)
    with (
        writing_to(folder),
        reporting_no_room(folder / CATALOGUE),
        locked(folder, progress=progress),
    ):
        commit = Commit(folder)
        # What the output knows already stays known.
        own = (
            [folder]
            if is_series(folder) and not any(map(folder.samefile, filter(Path.exists, paths)))
            else []
        )
        survey = Survey([*paths, *own], commit.work, folder, progress)
        findings = summarise(survey.findings)
        if not survey.discs:
            raise InputError(
                *findings, rules.MISSING("no disc of a series was found", path=paths[0])
            )
        if any(each.rule in (rules.TWO_DISCS.name, rules.STRANGER.name) for each in findings):
            raise InputError(*findings)
        years = sorted({year for year, _ in survey.discs})
        indexes = {f"{year}{names.DOCADDR}": year for year in years} | {names.CUMINDEX[1:]: None}
        for name, year in indexes.items():
            commit.stage_bytes(name, survey.index(year))
        for path in (
            *sorted((commit.work / RECORDS).glob("*"), reverse=True),
            commit.work / CATALOGUE,
        ):
            commit.adopt(path.relative_to(commit.work).as_posix())
        (folder / f"{CATALOGUE}-journal").unlink(missing_ok=True)  # it would corrupt the new one
        commit.land()
    return IndexResult(
        paths=[folder / name for name in indexes],
        discs=[str(each.id) for each in survey.discs.values()],
        without_records=[str(each.id) for each in survey.discs.values() if not each.has_records],
        documents=survey.documents,
        findings=findings,
    )
