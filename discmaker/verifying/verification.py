"""Every check of every disc given, and of a series' discs against each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from discmaker.disc.examination import Scope, examine
from discmaker.model.findings import Finding, plural, softened, summarise
from discmaker.model.progress import Progress
from discmaker.model.results import Result
from discmaker.series import rules
from discmaker.sources.source import Source
from discmaker.support.files import whole_file
from discmaker.support.log import stage
from discmaker.support.scratch import scratch_folder
from discmaker.verifying.verdict import Verdict, as_csv
from discmaker.volume.rules import UNREADABLE


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """`findings` are those about a series as a whole, and about the supplement."""

    discs: list[Verdict]

    @property
    def ok(self) -> bool:
        return super().ok and all(disc.ok for disc in self.discs)


def verify_sources(
    sources: Sequence[Source], scope: Scope, content: bool, html: Path | None, csv: Path | None
) -> Verification:
    """With `content`, only that can fail, or a place where no disc could be looked at."""
    if html:
        from discmaker.verifying import report  # its templates' library is slow to import
    verdicts, sections = [], []
    for path, mapfile in ((each, source.mapfile) for source in sources for each in source.images):
        with stage(f"check {path}"):
            found = examine(path, mapfile, scope)
        verdicts.append(Verdict.of(found, content))
        sections += [report.section(found, verdicts[-1], scope.generic)] if html else []
    together = [each for source in sources for each in source.findings]
    for source in sources:
        if content and not source.images:
            together.append(UNREADABLE("it has no image to check", path=source.path))
        if not scope.generic:
            with stage(f"compare the discs of {source.path}"):
                compared = _against_each_other(source, scope.progress)
                together += map(softened, compared) if content else compared
        if any(map(Path.is_dir, source.supplements)):
            from discmaker.sources.supplement.check import check

            with stage(f"check the supplement of {source.path}"):
                faults = check(source, scope.progress)
                together += map(softened, faults) if content else faults
    result = Verification(discs=verdicts, findings=summarise(dict.fromkeys(together)))
    if html:
        with stage("write the report"), whole_file(html) as file:
            file.write(report.page(sections, result.findings, result.ok, scope))
    if csv:
        with whole_file(csv) as file:
            file.write(as_csv(verdicts))
    return result


def _against_each_other(source: Source, progress: Progress) -> Iterator[Finding]:
    if source.form == "disc":
        return
    from discmaker.series.collation import Collation, in_ranges
    from discmaker.sources.discs import SourceDiscs

    if source.form == "folder":  # which may well hold two makings of a disc
        with SourceDiscs(source, progress, mend=False) as held:
            yield from (softened(f) for f in held.findings if f.rule == rules.TWO_DISCS.name)
    for folder in source.series:
        images = [each for each in source.distinct_images if each.is_relative_to(folder)]
        with scratch_folder() as work:
            known = Collation(dict.fromkeys(images), [folder], work, None, progress, own_only=True)
        yield from known.findings
        if away := [each.id for place, each in known.discs.items() if place not in known.at_hand]:
            count = plural(len(away), "image")
            message = f"{count} not in the folder, and not checked: {in_ranges(away)}"
            yield rules.NOT_AT_HAND(message, path=folder)
