"""Telling whether an index is still in step with its source, without reading the source."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from discmaker.model.findings import Finding
from discmaker.searching.index import Index, UnusableIndexError, watched
from discmaker.searching.schema import sealed, unsealed
from discmaker.series.folder import JOURNAL, RECORDS, SETTINGS, WORK
from discmaker.sources.source import Source
from discmaker.sources.supplement.files import CORRECTIONS, READINGS
from discmaker.sources.supplement.files import watched as watched_files

_FILE = "standing-2"


@dataclass(frozen=True)
class CurrentIndex:
    index: Index
    stamp: str  # of the source's files at the time
    images: dict[str, list[str]]  # each disc's copies, in order, and relative to the source
    findings: list[Finding]  # why a search may miss documents

    def save(self) -> None:
        """So that the next search of a series need not read what the series holds."""
        findings = [each.to_json() for each in self.findings]
        values = self.stamp, self.index.notes, self.images, findings
        (self.index.folder / _FILE).write_bytes(sealed(json.dumps(values).encode()))

    @classmethod
    def load(cls, folder: Path, stamp: str) -> "CurrentIndex | None":
        with suppress(OSError, UnusableIndexError), watched():
            saved, notes, images, findings = unsealed((folder / _FILE).read_bytes())
            if saved == stamp and (index := Index(folder)).notes == notes:
                return cls(index, stamp, images, [Finding(**each) for each in findings])
        return None


_TICK = 3 * 10**9  # ns; more than the coarsest step of a file system's clock


def stamp_of(source: Source) -> str:
    """Changes whenever the records or the images' places may have."""
    paths, marks = list(map(str, source.images)), [each.message for each in source.findings]
    for folder in source.series:
        paths += (str(folder / name) for name in (SETTINGS, f"{WORK}/{JOURNAL}"))
        with suppress(OSError):
            paths += (entry.path for entry in os.scandir(folder / RECORDS))
    paths += (path for folder in source.supplements for path in watched_files(folder))
    top = "" if source.path == Path() else os.path.join(source.path, "")  # noqa: PTH118
    for path, size, changed in _marks(paths):
        marks.append(f"{path.removeprefix(top)} {size} {changed}")
    return sha256(ascii(sorted(marks)).encode()).hexdigest()


@dataclass(frozen=True)
class Glance:
    """Quicker than a stamp: a series' files are renamed into place, as folders' times show."""

    paths: list[str]
    marks: list[tuple[str, int, int]]

    @classmethod
    def at(cls, source: Source, opened: int) -> "Glance | None":
        """None if it changed so shortly before it was `opened` that another change may not show."""
        if source.form != "series" or not all(map(source.named_disc, source.images)):
            return None
        within = (source.path / name for name in (SETTINGS, RECORDS, WORK))
        paths = [*map(str, (*source.folders, *within))]
        for folder in source.supplements:
            paths += [str(folder / READINGS), str(folder / CORRECTIONS), *watched_files(folder)]
        marks = _marks(paths)
        return cls(paths, marks) if all(each[2] < opened - _TICK for each in marks) else None

    @property
    def holds(self) -> bool:
        return _marks(self.paths) == self.marks


def _marks(paths: Iterable[str]) -> list[tuple[str, int, int]]:
    marks = []
    for path in paths:
        try:
            status = os.stat(path)  # noqa: PTH116 (there may be thousands)
        except OSError:
            continue
        marks.append((path, status.st_size, status.st_mtime_ns))
    return marks
