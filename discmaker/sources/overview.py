"""A source's discs in a few words each."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from discmaker.disc import capacity
from discmaker.disc.faults import plain_faults
from discmaker.disc.holdings import holdings
from discmaker.disc.reader import Disc
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, Rule, has_errors, summarise
from discmaker.model.progress import Progress
from discmaker.model.results import Result
from discmaker.series import rules, settings
from discmaker.series.gaps import cut_image, missing_issues
from discmaker.sources.copies import NO_INDEX, Copy
from discmaker.sources.copy_comparison import CopyState, are_twins, compared, states_of
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.source import Source
from discmaker.support.log import stage
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.containers import form_in
from discmaker.volume.rules import TRUNCATED

DUPLICATE = Rule("series.duplicate", "note", None, "A folder holds one disc more than once.")


@dataclass(frozen=True, kw_only=True)
class DiscInfo:
    """What is not known is None."""

    id: str | None
    path: Path | None  # None if the image has moved to other storage
    date: str | None
    publisher: str | None
    profile: str | None
    documents: int
    pages: int | None
    numbers: list[str]  # offices, kinds and numbers: a line for each office
    sectors: int | None
    capacity: int | None  # in sectors; known only in a series
    files: int | None = None
    form: str | None = None  # iso, raw or folder
    series: str | None = None  # its title
    duplicate_of: Path | None = None  # another image of the same disc, which makes it needless
    sha256: str | None = None  # of the image's file, if it was asked for
    content: str | None = None  # as `verify` gives it, if digests were asked for
    label: str | None = None  # its volume identifier


@dataclass(frozen=True, kw_only=True)
class Info(Result):
    series: str | None  # the title of each series; None if the source is one disc
    discs: list[DiscInfo]


def overview(source: Source, digests: bool, progress: Progress) -> Info:
    if source.form != "disc":
        return _of_many(source, digests, progress)
    info = _of_disc(source)
    if digests:
        (state,) = states_of([source.path], source.mapfile, progress).values()
        return replace(info, discs=[_with_state(info.discs[0], state)])
    return info


@stage("read the disc")
def _of_disc(source: Source) -> Info:
    with Disc(path := source.path, mapfile=source.mapfile) as disc:
        records, volume = [each.record for each in disc.documents], disc.tree.volume
        summary = DiscInfo(
            id=str(disc.id) if disc.id else None,
            path=path,
            date=disc.date,
            publisher=disc.publisher,
            profile=disc.info.get("profile"),
            documents=len(records),
            pages=sum(record.pages or 0 for record in records),
            numbers=[holding.line() for holding in holdings(record.id for record in records)],
            sectors=disc.sectors,
            capacity=None,
            files=len(disc.tree.files),
            form="folder" if not volume else "raw" if volume.image.is_raw else "iso",
            series=disc.id.title if disc.id else None,
            label=disc.label,
        )
        findings = summarise(plain_faults(disc), 0)
        if not (records or disc.locations or has_errors(findings)):
            findings.append(rules.NO_INDEX(NO_INDEX, path=path))
        return Info(series=None, discs=[summary], findings=findings)


def _of_many(source: Source, digests: bool, progress: Progress) -> Info:
    stored = {folder: settings.read(folder) for folder in source.series}
    with SourceDiscs(source, progress) as held:
        by_series, findings = held.by_series(), held.findings
    titles, by_disc = [], list[list[DiscInfo]]()
    for series in by_series:
        kept = next((stored[each.series] for each in series if each.series), None)
        titles.append(title := kept.title if kept else series[0].summary.id.title)
        if not any(each.series for each in series):
            findings += missing_issues([each.summary for each in series], None)
        for taken in series:
            for disc, paths in _to_list(taken, held, source):
                by_disc.append([_described(disc, path, title, kept, held) for path in paths])
                for cut in (f for path in paths for f in cut_image(path, disc.summary)):
                    vaguer = cut.path, TRUNCATED.name
                    findings = [*(f for f in findings if (f.path, f.rule) != vaguer), cut]
    listed = {each.path for copies in by_disc for each in copies}
    for copy in held.opened.values():
        if copy.name and not copy.stored and copy.path not in listed:
            by_disc.append([_bare(copy)])
    images = ([each.path for each in copies if each.path] for copies in by_disc)
    # No copy is called a duplicate unseen.
    checked = [each for each in images if digests or (each[1:] and not are_twins(each))]
    states = states_of([*chain(*checked)], None, progress) if checked else {}
    discs = [each for copies in by_disc for each in _ranked(copies, states, findings)]
    if digests:
        discs = [_with_state(each, states[each.path]) if each.path else each for each in discs]
    titles = titles or [each.title for each in stored.values() if each] or [source.path.name]
    # To other commands such a disc is unreadable, but here it has its row.
    findings = [
        rules.NO_INDEX(NO_INDEX, path=f.path) if f.message == NO_INDEX else f for f in findings
    ]
    return Info(series=", ".join(titles), discs=discs, findings=findings)


def _to_list(
    taken: SourceDisc, held: SourceDiscs, source: Source
) -> list[tuple[SourceDisc, Sequence[Path | None]]]:
    """A folder lists every image, and a series each issue once. An image that is away is None."""
    if source.form != "folder":
        return [(taken, taken.copies[:1] or [None])]
    rivals = [each for each in held.rivals if each.summary.id.name == taken.summary.id.name]
    return [(disc, disc.copies or [None]) for disc in (taken, *rivals)]


def _ranked(
    copies: list[DiscInfo], states: dict[Path, CopyState], findings: list[Finding]
) -> list[DiscInfo]:
    """One disc's copies, the best first, with those marked that could be done without."""
    rows = {each.path: each for each in copies if each.path}
    if not rows:
        return copies
    twins: dict[Path, Path | None] = dict.fromkeys(rows, first := next(iter(rows))) | {first: None}
    if first in states:
        twins = compared({path: states[path] for path in rows}, findings)
    for path, twin in twins.items():
        if twin and twin.with_suffix("") != path.with_suffix(""):
            findings.append(DUPLICATE(f"it is {rows[path].id}, and so is {twin}", path=path))
    return [replace(rows[path], duplicate_of=twin) for path, twin in twins.items()]


def _with_state(disc: DiscInfo, state: CopyState) -> DiscInfo:
    return replace(disc, sha256=state.sha256, content=state.content)


def _bare(copy: Copy) -> DiscInfo:
    """An image whose documents are not known."""
    return DiscInfo(
        id=copy.name,
        path=copy.path,
        date=copy.date,
        publisher=copy.publisher,
        profile=None,
        documents=0,
        pages=None,
        numbers=[],
        sectors=copy.sectors,
        capacity=None,
        form=_form(copy.path),
        label=copy.label,
    )


def _described(
    disc: SourceDisc,
    path: Path | None,
    title: str,
    kept: settings.Settings | None,
    held: SourceDiscs,
) -> DiscInfo:
    summary, copy = disc.summary, held.opened.get(path) if path else None
    return DiscInfo(
        id=disc.name,
        path=path,
        date=summary.date,
        publisher=kept.publisher if kept else disc.publisher,
        profile=summary.profile,
        documents=summary.documents,
        pages=summary.pages,
        numbers=summary.numbers,
        sectors=summary.sectors,
        capacity=summary.capacity or (capacity.sectors(kept.capacity) if kept else None),
        form=_form(path) if path else None,
        series=title,
        label=copy.label if copy else summary.id.name if path else None,
    )


def _form(path: Path) -> str | None:
    with suppress(OSError, FormatError):
        return "folder" if path.is_dir() else form_in(cue.data_track(path).path)
    return None
