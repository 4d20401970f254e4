"""A disc image of any kind as a run of 2048-byte sectors, which is only ever read."""

import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple, Self

from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress, no_progress
from discmaker.support.files import cause
from discmaker.volume.iso9660 import SECTOR, sectors_for

CHUNK = 512  # sectors worked on at a time


class DamagedError(FormatError):
    """Bytes that cannot be vouched for."""

    def __init__(self, sector: int | None, message: str) -> None:
        super().__init__(message)
        self.sector = sector

    def __reduce__(self) -> tuple[type, tuple[int | None, str]]:
        return DamagedError, (self.sector, str(self))


class Damage(NamedTuple):
    """Consecutive sectors with the same fault."""

    first: int
    end: int  # the sector after the last
    kind: str  # parity, corrected, lost or misplaced


class Image:
    """An ISO image or a drive: user data only, with nothing to check it by."""

    is_raw = False

    def __init__(self, path: Path, file: BinaryIO, start: int, length: int) -> None:
        self.path = path
        self.size = length  # bytes of user data
        self.findings: list[Finding] = []  # what was plain on opening
        self.corrected: set[int] = set()  # sectors mended while reading
        self._file, self._start, self._length = file, start, length
        self._lock = threading.Lock()

    @property
    def sectors(self) -> int:
        return sectors_for(self.size)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._file.close()

    def read(self, offset: int, length: int) -> bytes:
        """Exactly these bytes, or DamagedError."""
        if length and offset + length > self.size:
            raise DamagedError(max(offset, self.size) // SECTOR, "the image ends before it")
        return self._read(offset, length) if length else b""

    def scan(self, progress: Progress = no_progress) -> list[Damage]:
        """Every damaged sector. Only a drive, which fails to read them, shows any here."""
        found: list[Damage] = []
        if not self.path.is_file():
            for first, count in chunks(self.sectors):
                progress("Reading sectors", first, self.sectors)
                if not self._is_readable(first, count):
                    for sector in range(first, first + count):
                        if not self._is_readable(sector, 1):
                            add_damage(found, sector, "lost")
        return found

    def _is_readable(self, first: int, count: int) -> bool:
        try:
            self._read(first * SECTOR, min(count * SECTOR, self.size - first * SECTOR))
        except DamagedError:
            return False
        return True

    def _read(self, offset: int, length: int) -> bytes:
        data = self._stored(offset, length, offset // SECTOR)
        if len(data) < length:
            raise DamagedError((offset + len(data)) // SECTOR, "the image ends before it")
        return data

    def _stored(self, offset: int, length: int, sector: int) -> bytes:
        length = max(0, min(length, self._length - offset))
        try:
            if hasattr(os, "pread"):  # threads need not wait for each other
                return os.pread(self._file.fileno(), length, self._start + offset)
            with self._lock:
                self._file.seek(self._start + offset)
                return self._file.read(length)
        except OSError as error:
            raise DamagedError(sector, f"reading it failed: {cause(error)}") from error


def chunks(sectors: int) -> Iterator[tuple[int, int]]:
    """The first sector and the count of each chunk."""
    for first in range(0, sectors, CHUNK):
        yield first, min(CHUNK, sectors - first)


def add_damage(found: list[Damage], sector: int, kind: str) -> None:
    if found and found[-1].kind == kind and found[-1].end == sector:
        found[-1] = found[-1]._replace(end=sector + 1)
    else:
        found.append(Damage(sector, sector + 1, kind))
