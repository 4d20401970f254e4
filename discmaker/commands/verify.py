"""`verify`: every check of every disc given, and of a series' discs against each other."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.disc.verification import examine
from discmaker.model.findings import Finding, plural, summarise
from discmaker.model.progress import Progress, no_progress
from discmaker.series import rules
from discmaker.series.commit import settle
from discmaker.series.folder import discs_in, is_collection, is_series
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, as_paths, check_output, whole_file


@dataclass(frozen=True, kw_only=True)
class Verdict(Result):
    path: Path
    id: str | None


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """`findings` are those about a series as a whole."""

    discs: list[Verdict]

    @property
    def ok(self) -> bool:
        return super().ok and all(disc.ok for disc in self.discs)


def verify(
    sources: StrPath | Iterable[StrPath],
    *,
    quick: bool = False,
    generic: bool = False,
    html: StrPath | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Verification:
    """Check discs and series. A fault of a disc is a finding, never an exception."""
    cores(jobs)
    paths, series = [], []
    for source in as_paths(sources):
        if is_series(source):
            settle(source)
            series.append(source)
        paths += discs_in(source, every_form=True) if is_collection(source) else [source]
    if html is not None:
        from discmaker.disc import report  # its templates' library is slow to import

        is_page = Path(html).suffix.lower() in (".html", ".htm")
        check_output(Path(html), paths, overwrite=is_page, otherwise="remove it")
    verdicts, sections = [], []
    for path in paths:
        found = examine(
            path,
            quick=quick,
            generic=generic,
            for_map=html is not None,
            progress=progress,
            jobs=jobs,
        )
        disc = str(found.id) if found.id else None
        verdicts.append(Verdict(path=path, id=disc, findings=summarise(found.findings)))
        if html is not None:
            sections.append(report.section(found))
    together = [] if generic else [each for folder in series for each in _series(folder, progress)]
    result = Verification(discs=verdicts, findings=summarise(together))
    if html is not None:
        with whole_file(Path(html)) as file:
            file.write(report.page(sections, result.findings, quick, generic))
    return result


def _series(folder: Path, progress: Progress) -> Iterator[Finding]:
    from discmaker.series.survey import Survey, in_ranges

    with tempfile.TemporaryDirectory() as work:
        survey = Survey([folder], Path(work), None, progress)
    yield from survey.findings
    if away := [each.id for place, each in survey.discs.items() if place not in survey.at_hand]:
        message = (
            f"{plural(len(away), 'image')} not in the folder, and not checked: {in_ranges(away)}"
        )
        yield rules.NOT_AT_HAND(message, path=folder)
