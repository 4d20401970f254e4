"""The files that a dump is kept in: numbered pieces, packed files, or a drive."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import re
import sys
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO

from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, some_of
from discmaker.support.files import is_litter, names_in, writing_to
from discmaker.support.log import stage
from discmaker.volume import rules
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.framing import form_of
from discmaker.volume.dumps.spliced import ReadAt, as_file, joined, reader_of

_PIECE = re.compile(r"(.+)\.([0-9]{3})")
_ZIP = b"PK\3\4"
_STREAMS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
BROKEN = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
_HEAD = 1 << 16  # bytes that tell an image
_LARGEST = 1 << 34
_IMAGE_SUFFIXES = (".iso", ".bin", ".img", ".raw", ".mdf")


def open_dump(path: Path, findings: list[Finding]) -> BinaryIO:
    """The dump in a file, joined and unpacked. What is missing of it goes to `findings`."""
    file = _open_pieces(path, findings)
    with ExitStack() as stack:
        stack.callback(file.close)
        if not (path.is_file() and _is_packed(file)):
            stack.pop_all()
            return file
    changed = tuple(each.stat().st_mtime_ns for each in pieces(path).values())
    read, length, fault = _unpacked(path.resolve(), changed, path.stat().st_size)
    findings += [rules.CONTAINER(fault)] if fault else []
    return as_file(read, length)


def pieces(path: Path) -> dict[int, Path]:
    """By number: `disc.iso.001` and the others, or just this file."""
    found = {}
    if (match := _PIECE.fullmatch(path.name)) and path.is_file():
        for name in names_in(path.parent):
            if (other := _PIECE.fullmatch(name)) and other[1] == match[1]:
                found[int(other[2])] = path.with_name(name)
    # Copies of a whole image may be numbered too.
    is_split = len(found) > 1 and min(found) <= 1 and not _begins_an_image(found[sorted(found)[1]])
    return dict(sorted(found.items())) if is_split else {1: path}


def form_in(path: Path) -> str | None:
    """`iso` or `raw`, from as little of a file as will tell. None for a later piece."""
    if next(iter(pieces(path).values())) != path:
        return None
    with _open_pieces(path, []) as file:
        if not _is_packed(file):
            return form_of(file)
        with suppress(FormatError, *BROKEN), _unpacking(file) as inner:
            return form_of(io.BytesIO(inner.read(_HEAD)))
    return None


def digest_of(path: Path) -> tuple[str, str] | None:
    """What holds a dump's bytes, and its SHA-256. None for a folder, or if it cannot be read."""
    with suppress(OSError, FormatError):
        path, digest = cue.data_track(path).path, hashlib.sha256()
        held = list(pieces(path).values())
        for piece in held:
            with piece.open("rb") as file:
                while block := file.read(1 << 20):
                    digest.update(block)
        name = f"{held[0].name} to {held[-1].name}, joined" if held[1:] else path.name
        return name, digest.hexdigest()
    return None


def _begins_an_image(path: Path) -> bool:
    with path.open("rb") as file:
        return any(reader_of(file)(at, 6) == b"\1CD001" for at in (16 * 2048, 16 * 2352 + 16))


def _open_pieces(path: Path, findings: list[Finding]) -> BinaryIO:
    if len(held := pieces(path)) == 1:
        return open_file_or_drive(path)
    numbers = range(min(held), max(held) + 1)
    # All but the last are of one size, so a fault of one does not move the others.
    sizes = [each.stat().st_size for each in held.values()]
    usual = max(sizes[:-1])
    is_even = sizes[:-1].count(usual) * 2 > len(sizes) - 1 or len(held) < len(numbers)
    parts, faulty = [], []
    with ExitStack() as stack:
        for number in numbers:
            file = stack.enter_context(held[number].open("rb")) if number in held else io.BytesIO()
            length = file.seek(0, 2)
            if is_even and length < usual and number != numbers[-1]:
                faulty.append(f"{path.stem}.{number:03}")
                length = usual
            parts.append((reader_of(file), length))
        if faulty:
            message = f"zeros stand for the pieces that are missing or cut off: {some_of(faulty)}"
            findings.append(rules.CONTAINER(message))
        return as_file(joined(parts), sum(length for _, length in parts), stack.pop_all().close)


def _is_packed(file: BinaryIO) -> bool:
    with suppress(OSError):
        return reader_of(file)(0, 8).startswith((_ZIP, *_STREAMS)) and not _has_volume(file)
    return False


def _has_volume(file: BinaryIO) -> bool:
    """An image's system area may begin with anything."""
    return reader_of(file)(16 * 2048 + 1, 5) == b"CD001"


@contextmanager
def _unpacking(file: BinaryIO) -> Iterator[Any]:
    head = reader_of(file)(0, 8)
    file.seek(0)
    if not head.startswith(_ZIP):
        with next(each for mark, each in _STREAMS.items() if head.startswith(mark))(file) as inner:
            if (first := inner.peek(512)[:512])[257:262] == b"ustar" or first.startswith(_ZIP):
                raise FormatError("this is an archive inside a packed file; unpack it first")
            yield inner
        return
    with zipfile.ZipFile(file) as archive, archive.open(_image_in(archive)) as inner:
        yield inner


def _image_in(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    def is_image(member: zipfile.ZipInfo) -> bool:
        with archive.open(member) as file:
            return bool(form_of(io.BytesIO(file.read(_HEAD))))

    members = [
        each for each in archive.infolist() if not any(map(is_litter, each.filename.split("/")))
    ]
    named = [each for each in members if each.filename.lower().endswith(_IMAGE_SUFFIXES)]
    largest = sorted(members, key=lambda each: each.file_size)[-1:]
    found = list(filter(is_image, named or largest)) or named
    if not found:
        raise FormatError("this ZIP file holds no disc image")
    # One disc may be here in several forms.
    if len({each.filename.rpartition(".")[0] for each in found}) > 1:
        listed = some_of([each.filename for each in found])
        raise FormatError(f"this ZIP file holds several images; unpack it to read {listed}")
    return max(found, key=lambda each: each.file_size)


@lru_cache(2)  # a command opens a disc several times
@stage("unpack the image")
def _unpacked(path: Path, changed: tuple[int, ...], size: int) -> tuple[ReadAt, int, str]:
    """Into a file with no name. With its length, and why it may be too short."""
    with writing_to(place := Path(tempfile.gettempdir())):
        copy = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as its reader)
    weakref.finalize(read := reader_of(copy), copy.close)
    try:
        with _open_pieces(path, []) as file, _unpacking(file) as inner:
            while block := inner.read1(1 << 20):
                with writing_to(place):
                    copy.write(block)
                if copy.tell() > _LARGEST:
                    raise FormatError("it unpacks to more than a disc of ST.40 can hold")
    except BROKEN as error:
        if not copy.tell():
            raise FormatError(f"it is a packed file, and cannot be unpacked: {error}") from error
        return read, copy.tell(), f"unpacking it failed after {copy.tell():,} bytes: {error}"
    return read, copy.tell(), ""


_BLOCK_SIZE, _BLOCK_COUNT = 0x40046418, 0x40086419  # DKIOCGET..., in <sys/disk.h>


def open_file_or_drive(path: Path) -> BinaryIO:
    """On macOS a drive has no length, and its raw device reads only whole blocks."""
    file = path.open("rb", buffering=0)
    if sys.platform == "darwin":
        with suppress(OSError):  # an empty file, or no disc
            if not os.fstat(file.fileno()).st_size:
                return _in_blocks(file)
    return file


def _in_blocks(file: BinaryIO) -> BinaryIO:
    from fcntl import ioctl

    size = int.from_bytes(ioctl(file, _BLOCK_SIZE, bytes(4)), sys.byteorder)
    count = int.from_bytes(ioctl(file, _BLOCK_COUNT, bytes(8)), sys.byteorder)

    def read(offset: int, length: int) -> bytes:
        before, after = offset % size, -(offset + length) % size
        blocks = os.pread(file.fileno(), before + length + after, offset - before)
        return blocks[before : before + length]

    return as_file(read, size * count, file.close)
