"""Temporary folders. One that a killed command left behind is removed by the next command."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from discmaker.support.locks import holding_lock

_PREFIX, _LOCK, _WORK = "discmaker-scratch-", "lock", "work"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    for each in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            _remove_if_abandoned(each)
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as root,
        holding_lock(Path(root, _LOCK), lambda: None),
    ):
        (work := Path(root, _WORK)).mkdir()  # only now, so that it proves that the lock was taken
        yield work


def _remove_if_abandoned(root: Path) -> None:
    def in_use() -> None:
        raise BlockingIOError

    is_mine = not hasattr(os, "getuid") or root.lstat().st_uid == os.getuid()
    if is_mine and not root.is_symlink() and (root / _WORK).exists():
        with holding_lock(root / _LOCK, in_use):
            shutil.rmtree(root / _WORK, ignore_errors=True)
        shutil.rmtree(root, ignore_errors=True)
