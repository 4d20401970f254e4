"""What every cache in an SQLite file needs."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

from discmaker.support.files import writing_to

_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_BUSY")


def cannot_write(error: Exception) -> bool:
    """Whether the fault is the storage's, and not the file's."""
    return str(getattr(error, "sqlite_errorname", "")).startswith(_NO_ROOM)


@contextmanager
def writing_databases_to(place: Path) -> Iterator[None]:
    """Like `writing_to`, for SQLite's errors too."""
    with writing_to(place):
        try:
            yield
        except sqlite3.OperationalError as error:
            raise OSError(str(error)) from error


def uri(path: PurePath, mode: str) -> str:
    """An absolute path for SQLite, which may take a plain name with `file:` for a URI anyway."""
    rest = path.as_uri().removeprefix("file:")
    # SQLite refuses a host, so a Windows share goes in the path.
    return f"file:{'' if rest.startswith('///') else '//'}{rest}?mode={mode}"
