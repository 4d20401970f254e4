"""`extract`: a disc's files into a folder."""

from pathlib import Path

from discmaker.model.progress import Progress, no_progress
from discmaker.rescue.extraction import Extraction, extract_files
from discmaker.sources.source import open_disc
from discmaker.support.files import StrPath


def extract(
    disc: StrPath,
    output: StrPath,
    *,
    force: bool = False,
    long_names: bool = False,
    salvage: bool = False,
    map: StrPath | None = None,
    progress: Progress = no_progress,
) -> Extraction:
    """Copy out every sound file, and name the others. Only `force` overwrites a different file.

    With `long_names`, files get their Rock Ridge or Joliet names. With `salvage`, files are
    also sought by their checksums, and what is left of the other pages goes to `SALVAGED`.
    """
    with open_disc(disc, map, salvage) as opened:
        if salvage:
            from discmaker.rescue.salvage import salvage_files

            return salvage_files(opened, Path(output), force, long_names, progress)
        return extract_files(opened, Path(output), force, long_names, progress)
