"""What lies where in a series' folder."""

from pathlib import Path

from discmaker.disc.identifier import DiscId

FORMAT = 1  # of series.toml, the copies under records/, and the catalogue

SETTINGS = "series.toml"
CATALOGUE = "catalogue.sqlite"
RECORDS = "records"
REPLACED = "replaced"
WORK = ".work"
LOCK = ".lock"

IMAGE_SUFFIXES = (".iso", ".cue", ".bin")  # in the order of preference for reading
LABEL_SUFFIX = ".pdf"


def is_series(path: Path) -> bool:
    return (
        (path / SETTINGS).is_file()
        or (path / CATALOGUE).is_file()
        or any((path / RECORDS).glob("*_*_*.json"))
    )


def images(folder: Path) -> dict[DiscId, Path]:
    """One image of each disc in a folder, by the identifier that its name gives, in order."""
    found: dict[DiscId, Path] = {}
    for suffix in IMAGE_SUFFIXES:
        for path in folder.glob(f"[!.]*{suffix}"):
            if (disc := DiscId.parse(path.stem)) and path.is_file():
                found.setdefault(disc, path)
    return dict(sorted(found.items(), key=lambda item: item[0].place))


def image_of(folder: Path, disc: DiscId) -> Path | None:
    paths = (folder / f"{disc.name}{suffix}" for suffix in IMAGE_SUFFIXES)
    return next((path for path in paths if path.is_file()), None)
