"""Writing an ISO 9660 level 1 volume with pycdlib, and correcting what it emits."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from discmaker.volume import iso9660 as iso
from discmaker.volume.iso9660 import DIRECTORY_RECORD, PRIMARY_DESCRIPTOR, SECTOR, sectors_for

MIN_SECTORS = 300  # a CD track lasts four seconds at least
_BEFORE_PATH_TABLES = 19  # system area, descriptor, terminator, and a sector that pycdlib keeps


@dataclass(frozen=True, slots=True)
class NewFile:
    path: str  # as `/IMAGES/A.TIF`
    length: int
    content: Callable[[], Iterable[bytes]]  # called only when the file is written


class Measure(NamedTuple):
    sectors: int
    directories: int


def measure(files: Sequence[NewFile]) -> Measure:
    """The exact size of the volume that would hold these files, without laying it out."""
    return _measure(files, _tree(files))


def _measure(files: Sequence[NewFile], tree: dict[str, list[str]]) -> Measure:
    table = sum(8 + _even(len(path.rpartition("/")[2]) or 1) for path in tree)
    # pycdlib gives each table whole pairs of sectors; the optional copies get what they need.
    tables = 2 * _even(sectors_for(table)) + 2 * sectors_for(table)
    directories = sum(map(_directory_sectors, tree.values()))
    data = sum(sectors_for(file.length) for file in files)
    return Measure(max(MIN_SECTORS, _BEFORE_PATH_TABLES + tables + directories + data), len(tree))


class NewVolume:
    """A volume laid out, so that `extents` is known before a byte is written.

    Give `files` sorted, or nearly: pycdlib takes quadratic time over a directory filled backwards.
    """

    def __init__(self, files: Sequence[NewFile]) -> None:
        from pycdlib.pycdlib import PyCdlib

        if len({file.path for file in files}) < len(files):
            raise ValueError("two files share a path")  # pycdlib would join them as one
        tree = _tree(files)
        self.sectors = _measure(files, tree).sectors
        self._iso = PyCdlib()
        self._iso.new(interchange_level=1)
        for path in sorted(tree)[1:]:
            self._iso.add_directory(path)
        nothing = io.BytesIO()  # `write_files` brings the contents
        for file in files:
            self._iso.add_fp(nothing, file.length, _recorded(file.path))
        self._iso.force_consistency()
        self._directories: list[tuple[int, int]] = []  # extent and length
        self.extents: dict[str, int] = {}
        for path in tree:
            record: Any = self._iso.get_record(iso_path=path or "/")
            self._directories.append((record.extent_location(), record.get_data_length()))
            for child in (each for each in record.children if each.is_file()):
                name = iso.bare_name(child.file_identifier().decode("ascii"))
                self.extents[f"{path}/{name}"] = child.extent_location()

    def write_structure(self, out: BinaryIO, identifiers: Mapping[str, str], day: date) -> None:
        """All but the files. `identifiers` are text fields of the primary volume descriptor."""
        head = _Head(max(extent * SECTOR + length for extent, length in self._directories))
        self._iso.write_fp(head, blocksize=1 << 30)
        recorded = {"recorded": iso.record_date(day)}
        lengths = dict(self._directories)
        for extent, length in self._directories:
            _write(head, extent, _corrected(_read(head, extent, length), lengths, day))
        _write(out, 0, head.getvalue())

        descriptor = _read(head, iso.FIRST_DESCRIPTOR, SECTOR)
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
            _write(out, end, _read(head, old[name], old["path_table_size"]))
            new[f"optional_{name}"] = end
            end += sectors_for(old["path_table_size"])
        if max(end, MIN_SECTORS) != self.sectors:
            raise ValueError(f"the volume has {end} sectors where {self.sectors} were planned")
        out.write(bytes(self.sectors * SECTOR - out.tell()))
        _write(out, iso.FIRST_DESCRIPTOR, PRIMARY_DESCRIPTOR.pack(new, over=descriptor))


def write_files(task: tuple[str, Sequence[tuple[NewFile, int]]]) -> dict[str, str]:
    """Put files at their extents in the image at a path. Gives the SHA-256 of each."""
    image, placed = task
    digests = {}
    with Path(image).open("r+b", buffering=1 << 20) as out:
        for file, extent in placed:
            digest, length = sha256(), 0
            out.seek(extent * SECTOR)
            for chunk in file.content():
                digest.update(chunk)
                length += out.write(chunk)
            if length != file.length:
                raise ValueError(f"{file.path} does not have its planned length")
            out.write(bytes(-length % SECTOR))
            digests[file.path] = digest.hexdigest()
    return digests


def _corrected(directory: bytes, lengths: Mapping[int, int], day: date) -> bytes:
    """pycdlib stamps the clock, may leave a parent's length stale, and sorts by bytes (9.3)."""
    stamp, today = DIRECTORY_RECORD["recorded"].span, iso.record_date(day)
    records, at = [], 0
    while at < len(directory):
        if record := bytearray(directory[at : at + directory[at]]):
            record[stamp] = today
            records.append(bytes(record))
        at += len(record) or SECTOR - at % SECTOR
    length = lengths[DIRECTORY_RECORD.unpack(records[1])["extent"]]
    records[1] = DIRECTORY_RECORD.pack(iso.both(data_length=length), over=records[1])
    records.sort(key=lambda each: iso.order(each[33 : 33 + each[32]].decode("ascii")))
    packed = bytearray()
    for each in records:
        room = -len(packed) % SECTOR
        packed += each if len(each) <= room else bytes(room) + each
    if sectors_for(len(packed)) * SECTOR != len(directory):
        raise ValueError("a directory does not have its planned length")
    return bytes(packed).ljust(len(directory), b"\0")


class _Head(io.BytesIO):
    """Keeps what is written before the files begin."""

    def __init__(self, length: int) -> None:
        super().__init__(bytes(length))
        self._length = length

    def write(self, data: Any) -> int:
        return super().write(data) if self.tell() < self._length else len(data)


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
