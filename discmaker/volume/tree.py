"""A disc's files, whether it is an image or a folder where it was mounted or copied."""

import os
from collections.abc import Container, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.support.files import cause, is_litter
from discmaker.volume import iso9660, rules
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.dumps.left_out import realigned
from discmaker.volume.image import DamagedError, Image
from discmaker.volume.reader import Entry, Volume

_BLOCK = 1 << 20


class File(NamedTuple):
    path: str  # as `/IMAGES/A.TIF`
    length: int
    pieces: tuple[tuple[int, int], ...] = ()  # offset and length in the image
    host: Path | None = None  # where it is, in a folder
    fault: str | None = None  # why it cannot be read, if that is known beforehand
    recorded: bytes = b""  # its date, as its directory record has it

    @property
    def offset(self) -> int | None:
        return self.pieces[0][0] if self.pieces else None

    @property
    def sector(self) -> int | None:
        return self.pieces[0][0] // iso9660.SECTOR if self.pieces else None


class Tree:
    """`files` is keyed by upper-case path, as systems differ in how they show a disc's names."""

    is_pooled = False  # its files may come from other copies than its image

    def __init__(
        self,
        path: Path,
        image: Image | None = None,
        skip: Container[str] = (),
        mapfile: Path | None = None,
    ) -> None:
        self.path = path
        self.findings: list[Finding] = []  # about a folder; a volume has its own
        self.directories: list[str] = []
        self.files: dict[str, File] = {}
        self.volume: Volume | None = None
        if image is None and path.is_dir():
            self._walk(path, "", skip)
            return
        self._own_image = image is None  # one that is given stays open
        image = image or open_image(path, mapfile)
        try:
            self.volume = volume = _volume(image, skip) if self._own_image else Volume(image, skip)
        except InputError as error:
            if self._own_image:
                image.close()
            raise InputError(*image.findings, *error.findings).about(path) from None
        self.directories = [entry.path for entry in volume.directories[1:]]
        for entry in volume.files:
            self.add(file_of(volume, entry))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.volume and self._own_image:
            self.volume.image.close()

    def add(self, file: File) -> None:
        self.files.setdefault(file.path if file.path.isupper() else file.path.upper(), file)

    def read(self, file: File, offset: int = 0, length: int | None = None) -> bytes:
        """Bytes of a file, or DamagedError."""
        return _read(self.image, file, offset, length)

    def blocks(self, file: File) -> Iterator[bytes]:
        return blocks_of(self.image, file)

    @property
    def image(self) -> Image | None:
        return self.volume.image if self.volume else None

    @property
    def reachable(self) -> set[str]:
        """The keys of the files that the directories lead to, from the root down."""
        if not self.volume:
            return set(self.files)
        adrift = tuple(f"{path}/" for path in self.volume.adrift)
        return {each.path.upper() for each in self.volume.files if not each.path.startswith(adrift)}

    def _walk(self, folder: Path, path: str, skip: Container[str]) -> None:
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
            for entry in entries:
                name = f"{path}/{iso9660.bare_name(entry.name).upper()}"
                if is_litter(entry.name):
                    continue
                if entry.is_dir(follow_symlinks=False):
                    self.directories.append(name)
                    if name not in skip:
                        self._walk(Path(entry), name, skip)
                elif entry.is_file():
                    self.add(File(name, entry.stat().st_size, host=Path(entry)))
        except OSError as error:
            self.findings.append(
                rules.DIRECTORY(f"it cannot be read: {cause(error)}", path=path or "/")
            )


def file_of(volume: Volume, entry: Entry) -> File:
    fault = None
    if any(length and offset + length > volume.size for offset, length in entry.pieces):
        fault = "it lies outside the volume"
    elif entry.interleaved:
        fault = "it is recorded interleaved, which is not supported"
    elif entry.pieces:
        fault = volume.image.doubt(*entry.pieces[0])
    return File(entry.path, entry.length, tuple(entry.pieces), None, fault, entry.recorded)


def _volume(image: Image, skip: Container[str]) -> Volume:
    """An image that is too short may lack sectors in its middle, and not at its end."""
    with suppress(InputError):
        volume = Volume(image, skip)
        if volume.size <= image.size and volume.whole:
            return volume
    return Volume(realigned(image), skip)


def blocks_of(image: Image | None, file: File) -> Iterator[bytes]:
    """A file in a folder has no image."""
    for offset in range(0, file.length, _BLOCK):
        yield _read(image, file, offset, _BLOCK)


def _read(image: Image | None, file: File, offset: int, length: int | None) -> bytes:
    left = max(0, file.length - offset)
    length = left if length is None else min(length, left)
    if file.fault:
        raise DamagedError(file.sector, file.fault)
    if image is None:
        return _read_host(file, offset, length)
    data = []
    for start, size in file.pieces:
        if offset < size and length:
            data.append(image.read(start + offset, min(length, size - offset)))
            length -= len(data[-1])
        offset = max(0, offset - size)
    return b"".join(data)


def _read_host(file: File, offset: int, length: int) -> bytes:
    try:
        with Path(file.host or "").open("rb") as host:
            host.seek(offset)
            data = host.read(length)
    except OSError as error:
        raise DamagedError(None, f"reading it failed: {cause(error)}") from error
    if len(data) < length:
        raise DamagedError(None, "it became shorter while it was read")
    return data
