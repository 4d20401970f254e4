"""What lies where in a series' folder."""

import re
from collections.abc import Iterable
from pathlib import Path

from discmaker.disc.identifier import DiscId
from discmaker.model.errors import UsageError
from discmaker.series import rules

FORMAT = 3  # the latest; a file of a series states the earliest that can hold it

SETTINGS = "series.toml"
CATALOGUE = "catalogue.sqlite"
SEARCH_INDEX = "search.index"
RECORDS = "records"
REPLACED = "replaced"
WORK = ".work"
JOURNAL = "journal.json"  # in WORK
LOCK = ".lock"

IMAGE_SUFFIXES = (".iso", ".cue", ".bin")  # in the order of preference for reading
LABEL_SUFFIX = ".pdf"
_MADE = re.compile(
    r"series\.toml|\w+\.sqlite\S*|search\.index|records|replaced|supplement|CUMINDEX\.TXT"
    r"|\S*\.lock|\.work"
)


def is_series(path: Path) -> bool:
    return (
        (path / SETTINGS).is_file()
        or (path / CATALOGUE).is_file()
        or any((path / RECORDS).glob("*_*_*.json"))
        or (path / WORK / JOURNAL).is_file()
    )


def made_files(folder: Path, names: Iterable[str]) -> set[str]:
    """Those of the names in a series' folder that discmaker made."""
    discs = {path.stem for path in (*folder.glob(f"{RECORDS}/*.json"), *folder.glob("*.iso"))}
    return {name for name in names if Path(name).stem in discs or _MADE.fullmatch(name)}


def images(folder: Path) -> dict[DiscId, Path]:
    """One image of each disc in a folder, by the identifier that its name gives, in order."""
    found: dict[DiscId, Path] = {}
    for suffix in IMAGE_SUFFIXES:
        for path in folder.glob(f"[!.]*{suffix}"):
            if (disc := DiscId.parse(path.stem)) and path.is_file():
                found.setdefault(disc, path)
    return dict(sorted(found.items(), key=lambda item: item[0].place))


def images_of(folder: Path, disc: DiscId) -> tuple[Path, ...]:
    """Its ISO image and its raw image, for which a cue sheet stands."""
    iso, *raw = (folder / f"{disc.name}{suffix}" for suffix in IMAGE_SUFFIXES)
    return (*filter(Path.is_file, [iso]), *[*filter(Path.is_file, raw)][:1])


def image_of(folder: Path, disc: DiscId) -> Path | None:
    paths = (folder / f"{disc.name}{suffix}" for suffix in IMAGE_SUFFIXES)
    return next((path for path in paths if path.is_file()), None)


def require_known_format(version: int, path: Path) -> None:
    if version > FORMAT:
        message = (
            f"it has format {version}, and this version reads up to {FORMAT}; upgrade discmaker"
        )
        if path.name == CATALOGUE:
            message += ", or remove the file, which is only a cache"
        raise UsageError(rules.NEWER(message, path=path))
