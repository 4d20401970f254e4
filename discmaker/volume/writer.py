"""Writing an ISO 9660 level 1 volume with pycdlib, and correcting what it emits."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, BinaryIO, NamedTuple, cast

from discmaker.volume import iso9660 as iso
from discmaker.volume.iso9660 import DIRECTORY_RECORD, PRIMARY_DESCRIPTOR, SECTOR, sectors_for

MIN_SECTORS = 300  # a CD track lasts four seconds at least
_BEFORE_PATH_TABLES = 19  # system area, descriptor, terminator, and a sector that pycdlib keeps


@dataclass(frozen=True, slots=True)
class NewFile:
    path: str  # as `/IMAGES/A.TIF`
    length: int
    content: Callable[[], Iterable[bytes]]  # called once, when the file's turn comes


class Measure(NamedTuple):
    sectors: int
    directories: int


def measure(files: Sequence[NewFile]) -> Measure:
    """The exact size of the volume that would hold these files, without laying it out."""
    tree = _tree(files)
    table = sum(8 + _even(len(path.rpartition("/")[2]) or 1) for path in tree)
    # pycdlib gives each table whole pairs of sectors; the optional copies get what they need.
    tables = 2 * _even(sectors_for(table)) + 2 * sectors_for(table)
    directories = sum(map(_directory_sectors, tree.values()))
    data = sum(sectors_for(file.length) for file in files)
    return Measure(max(MIN_SECTORS, _BEFORE_PATH_TABLES + tables + directories + data), len(tree))


class NewVolume:
    """A volume laid out, so that `extents` is known before a byte is written.

    Contents are asked for in the order of `files`. Give them sorted, or nearly: pycdlib takes
    quadratic time over a directory filled backwards.
    """

    def __init__(self, files: Sequence[NewFile]) -> None:
        from pycdlib.pycdlib import PyCdlib

        if len({file.path for file in files}) < len(files):
            raise ValueError("two files share a path")  # pycdlib would join them as one
        self.sectors = measure(files).sectors
        self._iso = PyCdlib()
        self._iso.new(interchange_level=1)
        self._directories = sorted(_tree(files))
        for path in self._directories[1:]:
            self._iso.add_directory(path)
        for file in files:
            self._iso.add_fp(cast(BinaryIO, _Content(file)), file.length, _recorded(file.path))
        self._iso.force_consistency()
        self.extents = {file.path: self._record(_recorded(file.path))[0] for file in files}

    def write(self, out: BinaryIO, identifiers: Mapping[str, str], day: date) -> None:
        """`identifiers` are text fields of the primary volume descriptor."""
        self._iso.write_fp(out, blocksize=1 << 20)
        recorded = {"recorded": iso.record_date(day)}
        # pycdlib stamps the clock and the local zone on every record.
        for path in self._directories:
            extent, length = self._record(path or "/")
            records = bytearray(_read(out, extent, length))
            for start in range(0, length, SECTOR):
                at = start
                while at < start + SECTOR and records[at]:
                    span = slice(at, at + DIRECTORY_RECORD.size)
                    records[span] = DIRECTORY_RECORD.pack(recorded, over=bytes(records[span]))
                    at += records[at]
            _write(out, extent, bytes(records))

        descriptor = _read(out, iso.FIRST_DESCRIPTOR, SECTOR)
        old = PRIMARY_DESCRIPTOR.unpack(descriptor)
        new: dict[str, Any] = {
            **identifiers,
            **iso.both(volume_space_size=self.sectors),
            "root_directory": DIRECTORY_RECORD.pack(recorded, over=old["root_directory"]),
            "creation_date": iso.descriptor_date(day),
            "modification_date": iso.descriptor_date(day),
            "expiration_date": iso.NOT_RECORDED,
            "effective_date": iso.NOT_RECORDED,
        }
        # It writes no optional path tables: they go after the last file.
        end = old["volume_space_size"]
        for name in ("l_path_table", "m_path_table"):
            _write(out, end, _read(out, old[name], old["path_table_size"]))
            new[f"optional_{name}"] = end
            end += sectors_for(old["path_table_size"])
        if max(end, MIN_SECTORS) != self.sectors:
            raise ValueError(f"the volume has {end} sectors where {self.sectors} were planned")
        out.write(bytes(self.sectors * SECTOR - out.tell()))
        _write(out, iso.FIRST_DESCRIPTOR, PRIMARY_DESCRIPTOR.pack(new, over=descriptor))

    def _record(self, path: str) -> tuple[int, int]:
        record = self._iso.get_record(iso_path=path)
        return record.extent_location(), record.get_data_length()


class _Content(io.RawIOBase):
    """A file's bytes, made when pycdlib reads them. It would pad a short file silently."""

    def __init__(self, file: NewFile) -> None:
        self._file = file
        self._left = file.length
        self._chunks: Iterator[bytes] | None = None
        self._buffer = b""

    def seek(self, offset: int, whence: int = 0) -> int:
        return 0

    def read(self, size: int = -1) -> bytes:
        self._chunks = self._chunks or iter(self._file.content())
        self._left -= size
        pieces, held = [self._buffer], len(self._buffer)
        # At the end, look for one byte too many.
        while held < size + (self._left == 0) and (chunk := next(self._chunks, None)) is not None:
            pieces.append(chunk)
            held += len(chunk)
        whole = b"".join(pieces)
        data, self._buffer = whole[:size], whole[size:]
        if len(data) < size or (self._left == 0 and self._buffer):
            raise ValueError(f"{self._file.path} does not have its planned length")
        return data


def _tree(files: Sequence[NewFile]) -> dict[str, list[str]]:
    """The identifiers in each directory. The root's path is empty."""
    tree: dict[str, list[str]] = defaultdict(list, {"": []})
    for file in files:
        path = _recorded(file.path)
        while True:
            path, _, name = path.rpartition("/")
            known = path in tree
            tree[path].append(name)
            if known:
                break
    return tree


def _directory_sectors(identifiers: list[str]) -> int:
    sectors, used = 1, 2 * 34  # the records of the directory itself and its parent
    for name in sorted(identifiers, key=iso.order):
        length = _even(DIRECTORY_RECORD.size + len(name))
        if used + length > SECTOR:
            sectors, used = sectors + 1, 0
        used += length
    return sectors


def _recorded(path: str) -> str:
    directory, _, name = path.rpartition("/")
    return f"{directory}/{iso.identifier(name)}"


def _even(number: int) -> int:
    return number + number % 2


def _read(file: BinaryIO, sector: int, length: int) -> bytes:
    file.seek(sector * SECTOR)
    return file.read(length)


def _write(file: BinaryIO, sector: int, data: bytes) -> None:
    file.seek(sector * SECTOR)
    file.write(data)
