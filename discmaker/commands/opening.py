"""Opening the one disc that a command is given."""

from pathlib import Path

from discmaker.disc.reader import Disc
from discmaker.model.errors import USAGE, UsageError
from discmaker.series.folder import discs_in, is_collection
from discmaker.support.files import StrPath


def open_disc(given: StrPath) -> Disc:
    path = Path(given)
    if is_collection(path):
        example = "".join(f", such as {each}" for each in discs_in(path)[-1:])
        raise UsageError(USAGE(f"this is a folder of discs; give one of them{example}", path=path))
    return Disc(path)
