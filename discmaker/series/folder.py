"""What lies where in a series' folder."""

from pathlib import Path

from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import is_open_index
from discmaker.model.errors import UsageError
from discmaker.series import rules
from discmaker.support.files import is_litter
from discmaker.support.natural import natural_key

FORMAT = 1  # of series.toml, the copies under records/, and the catalogue

SETTINGS = "series.toml"
CATALOGUE = "catalogue.sqlite"
RECORDS = "records"
REPLACED = "replaced"
WORK = ".work"
JOURNAL = "journal.json"  # in WORK
LOCK = ".lock"

IMAGE_SUFFIXES = (".iso", ".cue", ".bin")  # in the order of preference for reading
LABEL_SUFFIX = ".pdf"


def is_series(path: Path) -> bool:
    return (
        (path / SETTINGS).is_file()
        or (path / CATALOGUE).is_file()
        or any((path / RECORDS).glob("*_*_*.json"))
        or (path / WORK / JOURNAL).is_file()
    )


def is_collection(path: Path) -> bool:
    """Whether a path is a series or a folder of discs, and not itself a disc."""
    return path.is_dir() and not _is_disc(path) and bool(is_series(path) or discs_in(path))


def discs_in(folder: Path, every_form: bool = False) -> list[Path]:
    """The images and the copied discs in a folder. A cue sheet stands for its .bin file."""
    found: dict[tuple[str, bool], Path] = {}
    paths = [path for path in folder.glob("[!.]*") if not is_litter(path.name)]
    for suffix in IMAGE_SUFFIXES:
        for path in (each for each in paths if each.suffix.lower() == suffix and each.is_file()):
            found.setdefault((path.stem, every_form and suffix == ".iso"), path)
    copied = [path for path in paths if path.is_dir() and _is_disc(path)]
    return sorted([*found.values(), *copied], key=lambda path: natural_key(path.name))


def _is_disc(folder: Path) -> bool:
    return any(is_open_index(path.name) for path in folder.glob("*"))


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


def require_known_format(version: int, path: Path) -> None:
    if version > FORMAT:
        message = (
            f"it has format {version}, and this version reads up to {FORMAT}; upgrade discmaker"
        )
        raise UsageError(rules.NEWER(message, path=path))
