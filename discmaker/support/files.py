"""Writing files so that they appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from discmaker.model.errors import OUTPUT, JobError

StrPath = str | os.PathLike[str]


def cause(error: OSError) -> str:
    """The system's words for an error, without Python's number and path."""
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]


@contextmanager
def writing_to(place: Path) -> Iterator[None]:
    """Report the system's errors inside the block as a failure to write to `place`."""
    try:
        yield
    except OSError as error:
        advice = "make room there or choose a folder that can be written"
        raise JobError(OUTPUT(f"cannot write: {cause(error)}; {advice}", path=place)) from error


def sync_folder(folder: Path) -> None:
    """Make renames in a folder last through a power cut, where the system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Write under a hidden name, and rename to `path` only if the block ends well."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    with writing_to(path):
        try:
            with partial.open("w+b") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
            sync_folder(path.parent)
        finally:
            with suppress(OSError):
                partial.unlink()
