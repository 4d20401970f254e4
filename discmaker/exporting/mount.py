"""A disc as a read-only folder, through FUSE: its files, or one PDF for each document."""

import errno
import os
import stat
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from discmaker.disc.faults import plain_faults
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval, with_words
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved
from discmaker.model.errors import InputError, JobError
from discmaker.model.findings import Finding, Rule, summarise
from discmaker.sources.discs import supplemented
from discmaker.sources.pages import OpenDisc
from discmaker.sources.source import Source
from discmaker.sources.supplement.readings import Readings
from discmaker.volume.image import DamagedError

Report = Callable[[Finding], None]


class Files:
    """The operations of FUSE. Names are found in any letter case, as on other systems."""

    use_ns = True

    def __init__(self, disc: Disc, report: Report) -> None:
        self._disc, self._retrieval, self._report = disc, Retrieval(disc), report
        self._sound: set[str] = set()
        self._listings: dict[str, dict[str, None]] = defaultdict(dict, {"/": {}})
        day = datetime.fromisoformat(disc.date or "1970-01-01").replace(tzinfo=UTC)
        self._time = max(0, int(day.timestamp())) * 10**9
        self._list()

    def getattr(self, path: str, fh: int | None = None) -> dict[str, Any]:
        key = path.upper()
        is_directory = key in self._listings
        try:
            size = 0 if is_directory else self._size(key)
        except KeyError:
            raise OSError(errno.ENOENT, os.strerror(errno.ENOENT)) from None
        return {
            "st_mode": stat.S_IFDIR | 0o555 if is_directory else stat.S_IFREG | 0o444,
            "st_nlink": 1,
            "st_size": size,
            "st_blocks": -(-size // 512),
            "st_uid": os.getuid(),
            "st_gid": os.getgid(),
            **dict.fromkeys(("st_atime", "st_mtime", "st_ctime"), self._time),
        }

    def readdir(self, path: str, fh: int) -> list[str]:
        return [".", "..", *self._listings[path.upper()]]

    def open(self, path: str, flags: int) -> int:
        """A check vouches only for a whole file, so that is read before any of it is given."""
        key = path.upper()
        if key not in self._sound and self._retrieval.can_check(self._disc.tree.files[key]):
            with self._as_eio():
                self._retrieval.check(self._disc.tree.files[key])
            self._sound.add(key)
        return 0

    def read(self, path: str, size: int, offset: int, fh: int) -> bytes:
        with self._as_eio():
            return self._disc.tree.read(self._disc.tree.files[path.upper()], offset, size)

    def _list(self) -> None:
        tree = self._disc.tree
        for path in tree.directories:
            self._listings.setdefault(path.upper(), {})
        for path in (*tree.directories, *(file.path for file in tree.files.values())):
            while path:
                path, _, name = path.rpartition("/")
                self._listings[path.upper() or "/"][name] = None

    def _size(self, key: str) -> int:
        return self._disc.tree.files[key].length

    @contextmanager
    def _as_eio(self) -> Iterator[None]:
        try:
            yield
        except (InputError, DamagedError) as error:
            for finding in getattr(error, "findings", ()):
                self._report(finding)
            raise OSError(errno.EIO, os.strerror(errno.EIO)) from error


class Documents(Files):
    def __init__(self, disc: Disc, report: Report, source: Source | None = None) -> None:
        faults: list[Finding] = []
        self._seen, self._supplemented = supplemented(source, faults) if source else {}, None
        if source and self._seen:
            with suppress(InputError):  # of a damaged index
                self._supplemented = opened = OpenDisc([disc.path], disc.name, source.mapfile)
                opened.readings = Readings(source.supplements, opened.key or "")
        for fault in summarise(faults):
            report(fault)
        super().__init__(disc, report)

    def destroy(self, path: str) -> None:
        if self._supplemented:
            self._supplemented.close()

    def open(self, path: str, flags: int) -> int:
        with self._as_eio():
            self._pdf(path.upper())
        # If it could not be read before, the kernel still has it as empty, and would give it so.
        if self._sizes.get(path.upper()) == 0:
            del self._sizes[path.upper()]
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))  # to have it looked up again
        return 0

    def read(self, path: str, size: int, offset: int, fh: int) -> bytes:
        with self._as_eio():
            return self._pdf(path.upper())[offset : offset + size]

    def _list(self) -> None:
        withdrawn = {each.id for each in self._seen.values() if each.withdrawn}
        held = [each for each in self._disc.documents if each.record.id not in withdrawn]
        self._documents = {f"/{each.record.id}.PDF": each for each in held}
        self._listings["/"] = {f"{each.record.id}.pdf": None for each in held}
        self._sizes: dict[str, int] = {}
        self._pdf = lru_cache(8)(self._make_pdf)

    def _size(self, key: str) -> int:
        if key not in self._sizes:
            try:
                self._sizes[key] = len(self._pdf(key))
            except InputError:  # it is listed, and fails when it is opened
                self._sizes[key] = 0
        return self._sizes[key]

    def _make_pdf(self, key: str) -> bytes:
        pressed, opened = self._documents[key], self._supplemented
        record = self._seen.get(pressed.record.id, pressed.record)
        scans = self._retrieval.pages(replace(pressed, record=record))
        text = (
            partial(opened.text, record)
            if opened
            else partial(self._retrieval.text, pressed.record)
        )
        pages = dict(enumerate(with_words(scans, text, self._report), 1))
        while opened and opened.readings is not None and opened.readings.faults:
            self._report(opened.readings.faults.pop())
        return PAGE_FORMATS["pdf"].one_file(Retrieved(record, pages))


NO_FUSE = Rule("mount.fuse", "error", None, "FUSE is not installed, or refused the mount.")
_ENDED_BY_SIGNAL = 8  # from libfuse 3, after it has unmounted
_ADVICE = (
    "install fuse3 (Linux) or macFUSE (macOS) and make sure that you may use /dev/fuse, "
    "or copy the files out with `discmaker extract`"
)


def mount_disc(disc: Disc, folder: Path, documents: Source | None, report: Report) -> None:
    """`documents` is the disc as a source, if they are wanted rather than its files."""
    fuse = _fuse()
    operations = Documents(disc, report, documents) if documents else Files(disc, report)
    for finding in summarise(plain_faults(disc), 0):
        report(finding)
    try:
        # The image's name stays out of the options, where a comma would end it.
        options = {"foreground": True, "nothreads": True, "ro": True, "fsname": "discmaker"}
        fuse.FUSE(operations, str(folder.resolve()), **options)
    except RuntimeError as error:
        if error.args != (_ENDED_BY_SIGNAL,):
            raise JobError(NO_FUSE(f"FUSE refused the mount; {_ADVICE}", path=folder)) from error


def _fuse() -> Any:
    try:
        import mfusepy
    except (ImportError, OSError) as error:
        raise JobError(NO_FUSE(f"mounting needs FUSE, which is missing; {_ADVICE}")) from error
    return mfusepy
