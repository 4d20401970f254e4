"""`info`: a summary of a disc or a series."""

from dataclasses import dataclass
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.disc import capacity
from discmaker.disc.faults import plain_faults
from discmaker.disc.ranges import holdings
from discmaker.disc.reader import Disc
from discmaker.model.findings import summarise
from discmaker.model.progress import Progress, no_progress
from discmaker.series import settings
from discmaker.series.folder import image_of, is_collection
from discmaker.series.gaps import cut_images, missing_issues
from discmaker.series.store import reading
from discmaker.support.files import StrPath
from discmaker.volume.iso9660 import sectors_for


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


@dataclass(frozen=True, kw_only=True)
class Info(Result):
    series: str | None  # its title, if the source is a series
    discs: list[DiscInfo]


def info(source: StrPath, *, progress: Progress = no_progress) -> Info:
    """Summarise a disc, or each issue of a series."""
    path = Path(source)
    return _of_series(path, progress) if is_collection(path) else _of_disc(path)


def _of_disc(path: Path) -> Info:
    with Disc(path) as disc:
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
            sectors=sectors_for(volume.size) if volume else None,
            capacity=None,
            files=len(disc.tree.files),
            form="folder" if not volume else "raw" if volume.image.is_raw else "iso",
        )
        return Info(series=None, discs=[summary], findings=summarise(plain_faults(disc)))


def _of_series(folder: Path, progress: Progress) -> Info:
    stored = settings.read(folder)
    with reading(folder, progress=progress) as series:
        known = list(series.discs.values())
        usual = capacity.sectors(stored.capacity) if stored else None
        discs = [
            DiscInfo(
                id=str(each.id),
                path=image_of(folder, each.id),
                date=each.date,
                publisher=stored.publisher if stored else None,
                profile=each.profile,
                documents=each.documents,
                pages=each.pages,
                numbers=each.numbers,
                sectors=each.sectors,
                capacity=each.capacity or usual,
            )
            for each in known
        ]
        title = stored.title if stored else known[0].id.title if known else folder.name
        findings = [
            *series.findings,
            *missing_issues(known, series.latest),
            *cut_images(folder, known),
        ]
        return Info(series=title, discs=discs, findings=findings)
