"""A disc or a series, ready to be searched. A series keeps its index in a cache of its own."""

import os
import sqlite3
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from hashlib import sha256
from pathlib import Path
from typing import Self, TypeVar

from discmaker.model.errors import OUTPUT, JobError, UsageError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress, no_progress
from discmaker.searching.index import FORMAT, Index, NewerIndexError
from discmaker.series import rules
from discmaker.series.folder import (
    JOURNAL,
    RECORDS,
    SETTINGS,
    WORK,
    discs_in,
    is_collection,
    is_series,
)

SEARCH_INDEX = "search.sqlite"
_ATTEMPTS = 5
_CANNOT_WRITE = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_BUSY")

T = TypeVar("T")


class Library:
    """Threads may share one. It follows a series as discs are added and replaced."""

    def __init__(self, source: Path, progress: Progress = no_progress) -> None:
        self.source, self._progress = source, progress
        self.is_collection = is_collection(source)
        self.is_series = self.is_collection and is_series(source)
        self.mended: list[Finding] = []  # what had to be made again on the way
        self._stack, self._lock = ExitStack(), threading.Lock()
        self._path = source / SEARCH_INDEX if self.is_series else self._scratch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def read(self, job: Callable[[Index], T]) -> T:
        """Run a job on an index that is up to date, and again if the index proves corrupt."""
        stamp, corrupt = self._stamp(), False
        try:
            for _ in range(_ATTEMPTS):
                try:
                    with closing(Index(self._path)) as index:
                        if index.note("stamp") == stamp:
                            return job(index)
                except sqlite3.DatabaseError as error:
                    corrupt = not _cannot_write(error)
                with self._lock:
                    # Taken first, so that a build that lands meanwhile is seen next time.
                    stamp = self._stamp()
                    self._update(stamp, anew=corrupt)
                corrupt = False
        except NewerIndexError as error:
            message = (
                f"it has format {error}, and this version reads up to {FORMAT}; upgrade "
                "discmaker, or remove the file, which is only a cache"
            )
            raise UsageError(rules.NEWER(message, path=self._path)) from None
        message = "the search index keeps changing or failing; remove it and search again"
        raise JobError(OUTPUT(message, path=self._path))

    def _scratch(self) -> Path:
        import tempfile

        return Path(self._stack.enter_context(tempfile.TemporaryDirectory())) / SEARCH_INDEX

    def _stamp(self) -> str:
        """Changes whenever the records may have, and costs no reading of them."""
        if self.is_series:
            paths = [str(self.source / name) for name in (SETTINGS, f"{WORK}/{JOURNAL}")]
            # An image that comes back may bring records that the series had lost.
            names = [name for name in os.listdir(self.source) if name[-4:] in (".iso", ".bin")]  # noqa: PTH208
            with suppress(OSError):
                for entry in os.scandir(self.source / RECORDS):
                    names.append(entry.name)
                    if entry.name.endswith(".jsonl"):
                        paths.append(entry.path)
        else:
            discs = discs_in(self.source) if self.is_collection else [self.source]
            paths, names = list(map(str, discs)), []
        for path in paths:
            with suppress(OSError):
                status = os.stat(path)  # noqa: PTH116 (thousands of them, on every search)
                names.append(
                    f"{path.removeprefix(str(self.source))} {status.st_size} {status.st_mtime_ns}"
                )
        return sha256(ascii(sorted(names)).encode()).hexdigest()

    def _update(self, stamp: str, anew: bool) -> None:
        import shutil

        from discmaker.series.indexing import update

        while True:
            try:
                self.mended += update(self, self._path, stamp, anew, self._progress)
                return
            except (OSError, sqlite3.DatabaseError) as error:
                if isinstance(error, sqlite3.DatabaseError) and not (anew or _cannot_write(error)):
                    anew = True
                elif self._path.parent == self.source:  # read-only, or full
                    kept, self._path = self._path, self._scratch()
                    with suppress(OSError):
                        if not kept.with_name(f"{SEARCH_INDEX}-journal").exists():
                            shutil.copyfile(kept, self._path)
                else:
                    message = f"cannot write the search index: {error}"
                    raise JobError(OUTPUT(message, path=self._path)) from error


def standing_findings(index: Index) -> list[Finding]:
    """Why a search of this index may miss documents."""
    return [Finding(**finding) for finding in index.note("findings")]


def _cannot_write(error: sqlite3.DatabaseError) -> bool:
    return str(getattr(error, "sqlite_errorname", "")).startswith(_CANNOT_WRITE)
