"""The discs and series anywhere below a folder, told by their content."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.identifier import DiscId
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.series import rules
from discmaker.series.folder import (
    IMAGE_SUFFIXES,
    LABEL_SUFFIX,
    RECORDS,
    REPLACED,
    SEARCH_INDEX,
    is_series,
)
from discmaker.sources.supplement.files import CORRECTIONS, READINGS, is_supplement
from discmaker.support.files import cause, is_litter
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.containers import form_in
from discmaker.volume.iso9660 import bare_name

# Such a file is meant as an image, even if it is none, or none that is read.
_MEANT = re.compile(
    r"(?i).*\.((iso|bin|img|mdf)(\.(gz|bz2|xz|zip|7z|001))?|nrg|chd|ecm|daa|isz|mdx)"
)


def is_copied_disc(held: Iterable[str]) -> bool:
    """Whether a folder with files of these names, as any system shows them, is a disc's root."""
    return any(f"/{bare_name(name).upper()}" in names.OPEN_INDEXES for name in held)


class FolderScan:
    """A cue sheet stands for its image. What `--replace` took back is not looked at."""

    def __init__(self, top: Path) -> None:
        self.discs: list[Path] = []
        self.doubtful: list[Path] = []  # named like images, though nothing in them says so
        self.series: list[Path] = []
        self.supplements: list[Path] = []
        self.findings: list[Finding] = []
        self.folders: set[Path] = set()
        self._visit(top)
        tracks = {_track_of(path) for path in self.discs if path.suffix.lower() == ".cue"}
        self.discs = [path for path in self.discs if path not in tracks]
        self.doubtful = [path for path in self.doubtful if path not in tracks]

    def _visit(self, folder: Path) -> None:
        if (real := folder.resolve()) in self.folders:  # through a link
            return
        self.folders.add(real)
        try:
            entries = [e for e in os.scandir(folder) if e.name[0] != "." and not is_litter(e.name)]
        except OSError as error:
            message = f"it cannot be read, nor any disc in it: {cause(error)}"
            self.findings.append(rules.UNREADABLE(message, path=folder))
            return
        if is_copied_disc(entry.name for entry in entries):
            self.discs.append(folder)
            return
        if is_supplement(folder, {entry.name for entry in entries}):
            self.supplements.append(folder)
            entries = [each for each in entries if each.name not in (READINGS, CORRECTIONS)]
        if of_series := is_series(folder):
            self.series.append(folder)
        for entry in sorted(entries, key=lambda entry: entry.name):
            stem, suffix = os.path.splitext(entry.name)  # noqa: PTH122 (thousands, on every search)
            if os.path.isdir(entry):  # noqa: PTH112
                if not (of_series and entry.name in (RECORDS, REPLACED, SEARCH_INDEX)):
                    self._visit(Path(entry))
            elif of_series and suffix in (*IMAGE_SUFFIXES, LABEL_SUFFIX) and DiscId.parse(stem):
                self.discs += [Path(entry)] if suffix != LABEL_SUFFIX else []
            elif suffix.lower() == ".cue" or _holds_image(entry):
                self.discs.append(Path(entry))
            elif _MEANT.fullmatch(entry.name):
                self.doubtful.append(Path(entry))


def _holds_image(entry: os.DirEntry[str]) -> bool:
    with suppress(OSError):
        status = entry.stat()
        return entry.is_file() and _sniff(entry.path, status.st_size, status.st_mtime_ns)
    return False


@lru_cache(1 << 16)  # a server looks again for each request
def _sniff(path: str, size: int, changed: int) -> bool:
    return form_in(Path(path)) is not None


def _track_of(sheet: Path) -> Path | None:
    with suppress(OSError, FormatError):
        return track if (track := cue.data_track(sheet).path) != sheet else None
    return None
