"""Files: their names, and writing them so that they appear whole or not at all."""

import errno
import os
import re
import shutil
import sys
import threading
from collections.abc import Callable, Collection, Container, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO

from discmaker.model.errors import OUTPUT, USAGE, JobError, UsageError

StrPath = str | os.PathLike[str]

_PARTIAL = re.compile(r"\.(.+)\.([0-9]{1,9})\.partial")  # of a name, by a process
_JOURNAL = ".discmaker-unfinished"
_IN_USE = (5, 32, 33)  # Windows: access denied, as when replacing; sharing and lock violations


def as_paths(given: StrPath | Iterable[StrPath]) -> list[Path]:
    """One path or several."""
    paths = (
        [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given]
    )
    if not paths:
        raise UsageError(USAGE("give at least one file or folder"))
    return paths


def names_in(folder: Path) -> list[str]:
    return os.listdir(folder)  # noqa: PTH208 (making a path of each takes ten times as long)


def cause(error: OSError) -> str:
    """The system's words for an error, without Python's number and path."""
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]


def advice(error: OSError) -> str:
    """What to do about a failure to write. Windows renames no file that a program has open."""
    if getattr(error, "winerror", 0) in _IN_USE or error.errno == errno.EBUSY:
        return "close any program that has the file open"
    return "make room there or choose a folder that can be written"


@contextmanager
def writing_to(place: Path) -> Iterator[None]:
    """Report the system's errors inside the block as a failure to write to `place`."""
    try:
        yield
    except OSError as error:
        message = f"cannot write: {cause(error)}; {advice(error)}"
        raise JobError(OUTPUT(message, path=place)) from error


def check_output(
    path: Path, sources: Iterable[Path], *, overwrite: bool, otherwise: str = "give --force"
) -> None:
    """Refuse an output that is an input or lies in one, or that would destroy a file."""
    for source in sources:
        same = path.exists() and source.exists() and path.samefile(source)
        if same or path.resolve().is_relative_to(source.resolve()):
            message = f"the output would change {source}, which is only read; choose another place"
            raise UsageError(USAGE(message, path=path))
    if not overwrite and path.exists():
        message = f"it is there already; choose another name, or {otherwise}"
        raise JobError(OUTPUT(message, path=path))


def sync_folder(folder: Path) -> None:
    """Make renames in a folder last through a power cut, where the system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def lasting_file(path: Path) -> Iterator[BinaryIO]:
    """A new file that is on the disk when the block ends. A large one goes there as it grows."""
    ended = threading.Event()

    def sync_meanwhile() -> None:
        while not ended.wait(0.03):  # often, so that the last sync has little left to write
            os.fsync(file.fileno())

    with path.open("w+b") as file, ThreadPoolExecutor(1) as thread:
        try:
            syncing = thread.submit(sync_meanwhile)
            yield file
        finally:
            ended.set()
        syncing.result()  # the system reports a failed write only once
        file.flush()
        os.fsync(file.fileno())


def partial_of(path: Path) -> Path:
    """The hidden name under which this process writes it."""
    return path.with_name(f".{path.name}.{os.getpid()}.partial")


def remove_leftovers(folder: Path, names: Container[str]) -> None:
    """Remove what a killed process had written of the files or folders with these names."""
    with suppress(OSError):
        for match in filter(None, map(_PARTIAL.fullmatch, names_in(folder))):
            if match[1] in names and not _is_running(int(match[2])):
                shutil.rmtree(folder / match[0], ignore_errors=True)
                with suppress(OSError):
                    (folder / match[0]).unlink()


def _is_running(process: int) -> bool:
    if sys.platform == "win32":  # which removes no open file, and where any signal would kill
        return False
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Write under a hidden name, and rename to `path` only if the block ends well."""
    remove_leftovers(path.parent, {path.name})
    with _renamed_to(path) as file:
        yield file


@contextmanager
def whole_files(
    folder: Path, names: Collection[str], *, overwrite: bool
) -> Iterator[Callable[[str, bytes], None]]:
    """Gives a function that writes one of the named files. A job that is cut short can run again.

    Until the block ends well, a journal lists what was written. Those files may be replaced even
    without `overwrite`, unless they have been changed since.
    """
    journal = folder / _JOURNAL

    def entry(name: str, data: bytes) -> bytes:
        return sha256(data).hexdigest().encode() + b"  " + os.fsencode(name)

    def write(name: str, data: bytes) -> None:
        with _renamed_to(folder / name) as file, journal.open("ab") as entries:
            file.write(data)
            entries.write(b"\n" + entry(name, data))
            entries.flush()
            os.fsync(entries.fileno())

    with writing_to(folder):
        ours = set(journal.read_bytes().splitlines()) if journal.exists() else set()
        if not overwrite:
            for name in names:
                path = folder / name
                if not (ours and path.is_file() and entry(name, path.read_bytes()) in ours):
                    check_output(path, [], overwrite=False)
    remove_leftovers(folder, set(names))
    yield write
    with writing_to(folder):
        journal.unlink(missing_ok=True)


@contextmanager
def _renamed_to(path: Path) -> Iterator[BinaryIO]:
    partial = partial_of(path)
    with writing_to(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with lasting_file(partial) as file:
                yield file
            partial.replace(path)
            sync_folder(path.parent)
        finally:
            with suppress(OSError):
                partial.unlink()


_LITTER = {
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    ".ds_store",
    ".directory",
    ".localized",
    "icon\r",
    "__macosx",
    ".trashes",
    ".fseventsd",
    ".spotlight-v100",
    "@eadir",
    "$recycle.bin",
    "system volume information",
    "lost+found",
}


def is_litter(name: str) -> bool:
    """Whether a file or folder is one that systems and office programs leave behind."""
    name = name.lower()
    return (
        name in _LITTER
        or name.startswith(("._", ".~lock.", "~$"))
        or name.endswith(":zone.identifier")
    )


@lru_cache(1024)  # the pages of one document are named like those of the next
def natural_key(name: str) -> tuple[tuple[str | int, ...], str]:
    """Sorts names as people do: 2 before 10."""
    pieces = re.split("([0-9]{1,40})", name.casefold())
    return tuple(int(each) if index % 2 else each for index, each in enumerate(pieces)), name
