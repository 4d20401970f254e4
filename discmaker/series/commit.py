"""Changing a series whole or not at all.

New files are staged in the work folder. Writing the journal, a list of renames, is the moment
of commitment: before it the series is untouched, and after it whoever next holds the lock
finishes the renames. But a commit whose own renames are refused takes them back, since a job
that has said that it failed must not take effect later.
"""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from discmaker.model.errors import OUTPUT, JobError
from discmaker.model.progress import Progress, no_progress
from discmaker.series.folder import JOURNAL, LOCK, WORK
from discmaker.support.files import advice, cause, lasting_file, sync_folder, whole_file
from discmaker.support.locks import holding_lock, remove_if_alone


def work_folder(folder: Path) -> Path:
    """A new one, as a worker of a killed build may still be writing into the old."""
    # Not by mkdtemp: on Windows, finished files would keep its owner-only rights.
    (work := folder / WORK / secrets.token_hex(6)).mkdir(parents=True)
    return work


class Commit:
    def __init__(self, folder: Path, work: Path) -> None:
        self.folder, self.work = folder, work
        self._retired: list[tuple[str, str]] = []
        self._staged: list[tuple[str, str]] = []

    @contextmanager
    def stage(self, name: str) -> Iterator[BinaryIO]:
        """Write the file that will have this path in the series."""
        path = self.work / f"staged-{len(self._staged)}"
        self._staged.append((path.relative_to(self.folder).as_posix(), name))
        with lasting_file(path) as file:
            yield file

    def stage_bytes(self, name: str, data: bytes) -> None:
        with self.stage(name) as file:
            file.write(data)

    def staged(self, name: str) -> Path | None:
        return next((self.folder / path for path, each in self._staged if each == name), None)

    def adopt(self, name: str) -> None:
        """Stage a file that lies in the work folder under the path that it will have."""
        with (self.work / name).open("r+b") as file:
            os.fsync(file.fileno())
        self._staged.append(((self.work / name).relative_to(self.folder).as_posix(), name))

    def retire(self, name: str, new_name: str) -> None:
        """Move a file out of the way first. Nothing may be at `new_name`."""
        self._retired.append((name, new_name))

    def apply(self) -> None:
        for _, name in self._retired + self._staged:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        sync_folder(self.work)
        with whole_file(self.folder / WORK / JOURNAL) as file:
            file.write(json.dumps({"retire": self._retired, "stage": self._staged}).encode())
        done: list[tuple[Path, Path]] = []
        has_overwritten = False
        for names in self._retired + self._staged:
            old, new = (self.folder / name for name in names)
            overwrites = new.exists()
            try:
                old.replace(new)
            except OSError as error:
                is_undone = not has_overwritten and self._take_back(done)
                state = "the series is as it was" if is_undone else "the next command will go on"
                path = new if old.is_relative_to(self.work) else old
                message = f"cannot write: {cause(error)}; {advice(error)}; {state}"
                raise JobError(OUTPUT(message, path=path)) from error
            done.append((old, new))
            has_overwritten |= overwrites
        finish(self.folder)

    def _take_back(self, done: list[tuple[Path, Path]]) -> bool:
        """Last first, so that if this is cut short, the journal can still be carried out."""
        try:
            for old, new in reversed(done):
                new.replace(old)
            for parent in {path.parent for paths in done for path in paths}:
                sync_folder(parent)
            (self.folder / WORK / JOURNAL).unlink()
        except OSError:
            return False
        sync_folder(self.folder / WORK)
        for _, name in self._retired + self._staged:
            if (parent := (self.folder / name).parent) != self.folder:
                with suppress(OSError):
                    parent.rmdir()  # if it was made for this commit
        return True


def settle(folder: Path) -> None:
    """Before reading a series: finish a commit that was cut short, if the folder can be written."""
    if (folder / WORK / JOURNAL).exists():
        with suppress(OSError), locked(folder):
            pass


def finish(folder: Path) -> None:
    """Carry out a journal, if there is one, and clear the work folder. Safe to repeat."""
    journal = folder / WORK / JOURNAL
    if journal.exists():
        renames = json.loads(journal.read_bytes())
        for old, new in renames["retire"]:
            # If it has moved already, the file now at `old` is its successor.
            if (folder / old).exists() and not (folder / new).exists():
                (folder / old).replace(folder / new)
        for old, new in renames["stage"]:
            if (folder / old).exists():
                (folder / old).replace(folder / new)
        for parent in {(folder / new).parent for _, new in renames["retire"] + renames["stage"]}:
            sync_folder(parent)
        journal.unlink()
    shutil.rmtree(folder / WORK, ignore_errors=True)


@contextmanager
def locked(folder: Path, *, wait: bool = True, progress: Progress = no_progress) -> Iterator[None]:
    """Hold the series, with any earlier commit finished. Without `wait`, raises OSError if held."""

    def while_waiting() -> None:
        if not wait:
            raise BlockingIOError
        progress("Waiting for another build", 0, 1)

    made = [each for each in (folder, *folder.parents) if not each.exists()]
    try:
        with holding_lock(folder / LOCK, while_waiting):
            finish(folder)
            try:
                yield
            finally:
                with suppress(OSError):  # `apply` has told of it
                    finish(folder)
                remove_if_alone(folder / LOCK)  # a first build that fails leaves nothing behind
    finally:
        with suppress(OSError):
            for each in made:
                each.rmdir()
