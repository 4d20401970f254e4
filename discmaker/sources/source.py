"""The one place that tells a disc from a series from a folder."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from discmaker.disc.identifier import DiscId
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding
from discmaker.series.folder import JOURNAL, WORK, image_of
from discmaker.sources.folder_scan import FolderScan
from discmaker.sources.supplement.files import FOLDER
from discmaker.support.files import StrPath, as_paths, natural_key
from discmaker.support.log import stage
from discmaker.volume.dumps.mapfile import paired

if TYPE_CHECKING:
    from discmaker.disc.reader import Disc


@dataclass(frozen=True)
class Source:
    """Where its discs and series lie. `sources.discs` reads what they hold."""

    path: Path
    form: Literal["disc", "series", "folder"]
    images: list[Path]  # or drives, or copied discs. A disc may be here in several forms.
    series: list[Path] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)  # what could not be looked into
    mapfile: Path | None = None  # one that was given for a disc's image
    salvage: bool = False  # its discs are read for whatever is still sound on them
    folders: list[Path] = field(default_factory=list)  # of a series: all that were looked in
    others: list[Path] = field(default_factory=list)  # supplements in the folders below
    elsewhere: Path | None = None  # a supplement that was named, and stands for all those

    @property
    def supplement(self) -> Path:
        """Where to add to the supplement. It may not be there yet."""
        if self.elsewhere:
            return self.elsewhere
        if self.form != "disc":
            return self.path / FOLDER
        return (
            self.path if self.path.name not in ("", "..") else self.path.resolve()
        ).parent / FOLDER

    @property
    def supplements(self) -> list[Path]:
        """All that are read."""
        return list(dict.fromkeys([self.supplement, *([] if self.elsewhere else self.others)]))

    def title(self, discs: list[str]) -> str:
        """What its search page is called, given the names of its discs."""
        if discs and self.form == "disc":
            return discs[0]
        first = DiscId.parse(discs[0]) if discs and self.form == "series" else None
        return (
            first.title if first else os.fsencode(self.path.resolve().name).decode(errors="replace")
        )

    def again(self) -> "Source":
        """As it is now."""
        return replace(
            _source(self.path, self.mapfile), salvage=self.salvage, elsewhere=self.elsewhere
        )

    def named_disc(self, image: Path) -> DiscId | None:
        """The disc that a series keeps under this name."""
        disc = DiscId.parse(image.stem) if image.parent in self.series else None
        return disc if disc and image.stem == disc.name and image_of(image.parent, disc) else None

    @property
    def distinct_images(self) -> list[Path]:
        """Without the raw images that a series keeps beside its ISO images."""
        named = ((image, self.named_disc(image)) for image in self.images)
        return [image for image, disc in named if not disc or image_of(image.parent, disc) == image]


def open_sources(
    given: StrPath | Iterable[StrPath],
    mapfiles: StrPath | Iterable[StrPath] | None,
    supplement: StrPath | None = None,
) -> list[Source]:
    return [open_source(*pair, supplement=supplement) for pair in paired(as_paths(given), mapfiles)]


def open_source(
    given: StrPath,
    mapfile: StrPath | None = None,
    salvage: bool = False,
    supplement: StrPath | None = None,
    *,
    to_add: bool = False,
) -> Source:
    """Only a job that is `to_add` to the supplement may name one that is not there."""
    elsewhere = None if supplement is None else Path(supplement)
    if elsewhere and not elsewhere.is_dir() and (elsewhere.exists() or not to_add):
        raise UsageError(USAGE("--supplement: there is no such folder", path=elsewhere))
    return replace(_source(Path(given), mapfile), salvage=salvage, elsewhere=elsewhere)


def _source(path: Path, mapfile: StrPath | None) -> Source:
    if not path.is_dir():
        return Source(path, "disc", [path], mapfile=None if mapfile is None else Path(mapfile))
    if mapfile is not None:
        message = (
            "--map is for one image; in a folder, put each mapfile beside its image as NAME.map"
        )
        raise UsageError(USAGE(message, path=path))
    scan = FolderScan(path)
    if unsettled := [folder for folder in scan.series if (folder / WORK / JOURNAL).exists()]:
        from discmaker.series.commit import settle

        for folder in unsettled:
            settle(folder)
        scan = FolderScan(path)
    # Any other folder is taken for a copy of a disc, which has no open index.
    holds_discs = scan.series or scan.discs or any(each.parent == path for each in scan.doubtful)
    if scan.discs == [path] or not holds_discs:
        return Source(path, "disc", [path])
    images = sorted(scan.discs + scan.doubtful, key=lambda each: natural_key(str(each)))
    source = Source(path, "folder", images, scan.series, scan.findings, others=scan.supplements)
    if path in scan.series:
        return replace(source, form="series", series=[path], folders=[*scan.folders])
    return source


@stage("open the disc")
def open_disc(given: StrPath, mapfile: StrPath | None = None, salvage: bool = False) -> "Disc":
    """For the commands that take only one."""
    from discmaker.disc.reader import Disc

    if (source := open_source(given, mapfile)).form != "disc":
        example = "".join(f", such as {each}" for each in source.distinct_images[-1:])
        raise UsageError(USAGE(f"this is a folder of discs; give one of them{example}", path=given))
    if salvage:
        from discmaker.disc.salvage.reader import SalvagedDisc

        return SalvagedDisc(source.path, source.mapfile)
    return Disc(source.path, mapfile=source.mapfile)
