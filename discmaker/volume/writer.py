"""Writing an ISO 9660 level 1 volume. pycdlib lays it out, and writes every directory and file.

One pass afterwards, `_finish`, sets what pycdlib cannot: the dates, the descriptor's fields, the
order of §9.3 and the optional path tables. It moves nothing, and touches no file's data.
"""

import gc
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from typing import BinaryIO, NamedTuple, cast

from discmaker.volume import iso9660 as iso
from discmaker.volume.iso9660 import DIRECTORY_RECORD, PRIMARY_DESCRIPTOR, SECTOR, sectors_for

MIN_SECTORS = 300  # a CD track lasts four seconds at least
_FIRST_PATH_TABLE = 19  # after the system area, descriptor, terminator and a sector of pycdlib's
_MANY_FILES = 5_000
_BLOCK = 1 << 20  # bytes that pycdlib asks for at a time


@dataclass(frozen=True, slots=True)
class NewFile:
    path: str  # as `/IMAGES/A.TIF`
    length: int
    content: Callable[[], Iterable[bytes]]  # called only when the file is written


class Measure(NamedTuple):
    sectors: int
    directories: int


def measure(files: Sequence[NewFile]) -> Measure:
    """The size of the volume that pycdlib would make of these files, by arithmetic alone."""
    tree = _tree(files)
    table = sectors_for(sum(8 + _even(len(path.rpartition("/")[2]) or 1) for path in tree))
    # pycdlib gives each path table whole pairs of sectors; the optional ones get what they need.
    tables = 2 * _even(table) + 2 * table
    directories = sum(map(_directory_sectors, tree.values()))
    data = sum(sectors_for(file.length) for file in files)
    return Measure(max(MIN_SECTORS, _FIRST_PATH_TABLE + tables + directories + data), len(tree))


class NewVolume:
    """A volume laid out, so that `extents` is known before a byte is written.

    Files are read in the order given. That should be nearly sorted, as pycdlib takes quadratic
    time over a directory that is filled backwards.
    """

    def __init__(self, files: Sequence[NewFile]) -> None:
        from pycdlib.pycdlib import PyCdlib  # only a build needs it

        tree, paths = _tree(files), {file.path for file in files}
        if len(paths) < len(files) or not paths.isdisjoint(tree):  # pycdlib would join them
            raise ValueError("two files, or a file and a directory, share a path")
        self.digests: dict[str, str] = {}  # the SHA-256 of each file that has been written
        self._empty = [file for file in files if not file.length]
        self._iso = PyCdlib()
        self._iso.new(interchange_level=1)
        for path in sorted(tree)[1:]:
            self._iso.add_directory(path)
        for file in files:
            reader = cast(BinaryIO, _Reader(file, self.digests))
            self._iso.add_fp(reader, file.length, _recorded(file.path))
        self._iso.force_consistency()
        self.extents: dict[str, int] = {}
        self._directories: dict[int, int] = {}  # each one's length, by its extent
        for path in tree:
            directory = self._iso.get_record(iso_path=path or "/")
            self._directories[directory.extent_location()] = directory.get_data_length()
            for child in self._iso.list_children(iso_path=path or "/"):
                if child and child.is_file():
                    name = iso.bare_name(child.file_identifier().decode("ascii"))
                    self.extents[f"{path}/{name}"] = child.extent_location()

    def write(
        self,
        out: BinaryIO,
        identifiers: Mapping[str, str],
        day: date,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        """Once, to a file that can be read too. `identifiers` are the descriptor's text fields."""
        for file in self._empty:  # which pycdlib does not read
            _Reader(file, self.digests).read(0)
        self._iso.write_fp(out, _BLOCK, lambda done, total, _: progress(done, total))
        self._iso.close()
        del self._iso
        if len(self.extents) > _MANY_FILES:
            gc.collect()  # its records refer to one another, and take 3 kB for each document
        _finish(out, self._directories, identifiers, day)


class _Reader:
    """A file as pycdlib reads it: made only then, and hashed on the way.

    pycdlib would fill a short file with zeros and cut a long one, in silence.
    """

    __slots__ = ("_digests", "_file", "_pieces")
    mode = "rb"

    def __init__(self, file: NewFile, digests: dict[str, str]) -> None:
        self._file, self._digests = file, digests
        self._pieces: Iterator[bytes] | None = None

    def seek(self, offset: int) -> None:
        assert offset == 0

    def read(self, size: int) -> bytes:
        self._pieces = self._pieces or self._in_blocks()
        piece = next(self._pieces)
        assert len(piece) == size
        if self._file.path in self._digests:
            self._pieces = None  # and with it the file's bytes
        return piece

    def _in_blocks(self) -> Iterator[bytes]:
        """The last is held back until the whole length is known to be right."""
        digest, length, held = sha256(), 0, bytearray()
        for chunk in self._file.content():
            length += len(chunk)
            if length > self._file.length:
                break
            digest.update(chunk)
            held += chunk
            while len(held) > _BLOCK:
                yield bytes(held[:_BLOCK])
                del held[:_BLOCK]
        if length != self._file.length:
            raise ValueError(f"{self._file.path} does not have its planned length")
        self._digests[self._file.path] = digest.hexdigest()
        yield bytes(held)


def _finish(
    image: BinaryIO, directories: Mapping[int, int], identifiers: Mapping[str, str], day: date
) -> None:
    for extent, length in directories.items():
        _write(image, extent, _corrected(_read(image, extent, length), directories, day))
    descriptor = _read(image, iso.FIRST_DESCRIPTOR, SECTOR)
    written = PRIMARY_DESCRIPTOR.unpack(descriptor)
    end, optional = written["volume_space_size"], {}
    for name in ("l_path_table", "m_path_table"):  # Annex B §15: their copies follow the files
        _write(image, end, _read(image, written[name], written["path_table_size"]))
        optional[f"optional_{name}"] = end
        end += sectors_for(written["path_table_size"])
    sectors, recorded = max(end, MIN_SECTORS), {"recorded": iso.record_date(day)}
    image.write(bytes(sectors * SECTOR - image.tell()))
    fields = {
        **identifiers,
        **optional,
        **iso.both(volume_space_size=sectors),
        "root_directory": DIRECTORY_RECORD.pack(recorded, over=written["root_directory"]),
        "creation_date": iso.descriptor_date(day),
        "modification_date": iso.descriptor_date(day),
        "expiration_date": iso.NOT_RECORDED,
        "effective_date": iso.NOT_RECORDED,
    }
    _write(image, iso.FIRST_DESCRIPTOR, PRIMARY_DESCRIPTOR.pack(fields, over=descriptor))
    image.flush()


def _corrected(directory: bytes, lengths: Mapping[int, int], day: date) -> bytes:
    """pycdlib stamps the clock, may leave the parent's length stale, and sorts by bytes."""
    stamp, recorded = DIRECTORY_RECORD["recorded"].span, iso.record_date(day)
    records, at = [], 0
    while at < len(directory):
        if record := bytearray(directory[at : at + directory[at]]):
            record[stamp] = recorded
            records.append(bytes(record))
        at += len(record) or SECTOR - at % SECTOR
    parent = lengths[DIRECTORY_RECORD.unpack(records[1])["extent"]]
    records[1] = DIRECTORY_RECORD.pack(iso.both(data_length=parent), over=records[1])
    records.sort(key=lambda each: iso.order(each[33 : 33 + each[32]].decode("ascii")))
    ordered = bytearray()
    for each in records:
        room = -len(ordered) % SECTOR  # no record crosses a sector's end (6.8.1.1)
        ordered += each if len(each) <= room else bytes(room) + each
    if len(ordered) > len(directory):
        raise ValueError("a directory does not fit its sectors in the order of ISO 9660")
    return bytes(ordered).ljust(len(directory), b"\0")


def _tree(files: Sequence[NewFile]) -> dict[str, list[str]]:
    """The identifiers in each directory. The root's path is empty."""
    tree: dict[str, list[str]] = defaultdict(list, {"": []})
    for file in files:
        path, _, name = _recorded(file.path).rpartition("/")
        while path not in tree:
            tree[path].append(name)
            path, _, name = path.rpartition("/")
        tree[path].append(name)
    return tree


def _directory_sectors(identifiers: list[str]) -> int:
    sectors, used = 1, 2 * 34  # the records of the directory itself and its parent
    for name in sorted(identifiers):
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


def _read(image: BinaryIO, sector: int, length: int) -> bytes:
    image.seek(sector * SECTOR)
    return image.read(length)


def _write(image: BinaryIO, sector: int, data: bytes) -> None:
    image.seek(sector * SECTOR)
    image.write(data)
