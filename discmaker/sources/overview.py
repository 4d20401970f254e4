"""A source's discs in a few words each."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from discmaker.disc import capacity
from discmaker.disc.faults import plain_faults
from discmaker.disc.holdings import holdings
from discmaker.disc.reader import Disc
from discmaker.model.errors import FormatError
from discmaker.model.findings import Rule, summarise
from discmaker.model.progress import Progress
from discmaker.model.results import Result
from discmaker.series import settings
from discmaker.series.gaps import cut_image, missing_issues
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.source import Source
from discmaker.support.cores import in_threads
from discmaker.support.log import stage
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.containers import digest_of, form_in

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
    duplicate_of: Path | None = None  # an earlier image in the list that is of the same disc
    sha256: str | None = None  # of the image's file, if it was asked for


@dataclass(frozen=True, kw_only=True)
class Info(Result):
    series: str | None  # the title of each series; None if the source is one disc
    discs: list[DiscInfo]


def overview(source: Source, digests: bool, progress: Progress) -> Info:
    info = _of_disc(source) if source.form == "disc" else _of_many(source, progress)
    return replace(info, discs=list(_with_digests(info.discs, progress))) if digests else info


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
        )
        return Info(series=None, discs=[summary], findings=summarise(plain_faults(disc)))


def _of_many(source: Source, progress: Progress) -> Info:
    stored = {folder: settings.read(folder) for folder in source.series}
    with SourceDiscs(source, progress) as held:
        by_series, findings, images = held.by_series(), held.findings, _images(source, held)
    titles, discs = [], []
    for series in by_series:
        kept = next((stored[each.series] for each in series if each.series), None)
        titles.append(title := kept.title if kept else series[0].summary.id.title)
        if not any(each.series for each in series):
            findings += missing_issues([each.summary for each in series], None)
        for taken in series:
            firsts: dict[str | None, Path | None] = {}  # by fingerprint
            others = (each for each in images[taken.summary.id.name] if each.path != taken.path)
            for each in (taken, *others):
                first = firsts.setdefault(each.summary.fingerprint, each.path)
                twin = first if first != each.path and each.summary.fingerprint else None
                findings += cut_image(each.path, each.summary)
                if twin and each.path and twin.with_suffix("") != each.path.with_suffix(""):
                    message = f"it is {each.name}, and so is {twin}"
                    findings.append(DUPLICATE(message, path=each.path))
                discs.append(replace(_described(each, title, kept), duplicate_of=twin))
    titles = titles or [each.title for each in stored.values() if each] or [source.path.name]
    return Info(series=", ".join(titles), discs=discs, findings=findings)


def _images(source: Source, held: SourceDiscs) -> dict[str, list[SourceDisc]]:
    """A folder's images of each disc. A series is listed by its issues, each of them once."""
    found: dict[str, list[SourceDisc]] = defaultdict(list)
    if source.form == "folder":
        named: dict[tuple[Path, str], list[Path]] = defaultdict(list)
        for image in source.images:
            named[image.parent, disc.name if (disc := source.named_disc(image)) else ""].append(
                image
            )
        for each in held.seen:
            name = each.summary.id.name
            kept = (replace(each, path=path) for path in named[each.series or Path(), name])
            found[name] += kept if each.series else [each]
    return found


def _described(disc: SourceDisc, title: str, kept: settings.Settings | None) -> DiscInfo:
    summary = disc.summary
    return DiscInfo(
        id=disc.name,
        path=disc.path,
        date=summary.date,
        publisher=kept.publisher if kept else disc.publisher,
        profile=summary.profile,
        documents=summary.documents,
        pages=summary.pages,
        numbers=summary.numbers,
        sectors=summary.sectors,
        capacity=summary.capacity or (capacity.sectors(kept.capacity) if kept else None),
        form=_form(disc.path) if disc.path else None,
        series=title,
    )


def _form(path: Path) -> str | None:
    with suppress(OSError, FormatError):
        return "folder" if path.is_dir() else form_in(cue.data_track(path).path)
    return None


@stage("take the digests")
def _with_digests(discs: list[DiscInfo], progress: Progress) -> Iterator[DiscInfo]:
    digests = in_threads(lambda disc: digest_of(disc.path) if disc.path else None, discs)
    for done, (disc, digest) in enumerate(zip(discs, digests, strict=True), 1):
        progress("Taking digests", done, len(discs))
        yield replace(disc, sha256=digest[1] if digest else None)
