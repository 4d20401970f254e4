"""The catalogue and the address indexes of a series, regenerated from its discs."""

from dataclasses import dataclass
from pathlib import Path

from discmaker.disc import names
from discmaker.model.errors import InputError
from discmaker.model.findings import summarise
from discmaker.model.progress import Progress
from discmaker.model.results import Result
from discmaker.series import rules
from discmaker.series.collation import Collation
from discmaker.series.commit import Commit, locked, work_folder
from discmaker.series.folder import CATALOGUE, RECORDS
from discmaker.series.series import reporting_no_room
from discmaker.sources.source import Source, open_source
from discmaker.support.files import writing_to
from discmaker.support.log import stage


@dataclass(frozen=True, kw_only=True)
class IndexResult(Result):
    paths: list[Path]  # the address indexes
    discs: list[str]
    without_records: list[str]  # the discs known only from an address index
    documents: int


@stage("regenerate the indexes")
def regenerate(sources: list[Source], folder: Path, progress: Progress) -> IndexResult:
    with (
        writing_to(folder),
        reporting_no_room(folder / CATALOGUE),
        locked(folder, progress=progress),
    ):
        commit, own = Commit(folder, work_folder(folder)), open_source(folder)
        # What the output knows already stays known.
        others = [
            each for each in sources if not (each.path.exists() and folder.samefile(each.path))
        ]
        sources = [*others, own] if own.form == "series" else sources
        mapfiles = {path: each.mapfile for each in sources for path in each.distinct_images}
        images = {path: mapfiles[path] for path in sorted(mapfiles)}
        series = sorted({path for source in sources for path in source.series})
        own_only = all(source.form == "series" for source in sources)
        known = Collation(images, series, commit.work, folder, progress, own_only)
        findings = summarise([*(f for each in sources for f in each.findings), *known.findings])
        if not known.discs:
            raise InputError(
                *findings, rules.MISSING("no disc of a series was found", path=sources[0].path)
            )
        if any(each.rule in (rules.TWO_DISCS.name, rules.STRANGER.name) for each in findings):
            raise InputError(*findings)
        years = sorted({year for year, _ in known.discs})
        indexes = {f"{year}{names.DOCADDR}": year for year in years} | {names.CUMINDEX[1:]: None}
        for name, year in indexes.items():
            commit.stage_bytes(name, known.index(year))
        for path in (
            *sorted((commit.work / RECORDS).glob("*"), reverse=True),
            commit.work / CATALOGUE,
        ):
            commit.adopt(path.relative_to(commit.work).as_posix())
        (folder / f"{CATALOGUE}-journal").unlink(missing_ok=True)  # it would corrupt the new one
        commit.apply()
    return IndexResult(
        paths=[folder / name for name in indexes],
        discs=[str(each.id) for each in known.discs.values()],
        without_records=[str(each.id) for each in known.discs.values() if not each.has_records],
        documents=known.documents,
        findings=findings,
    )
