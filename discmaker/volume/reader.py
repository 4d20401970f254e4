"""Reading an ISO 9660 volume: all that can be read, with a finding for all that cannot.

No sector is read as a directory twice, which bounds time and memory whatever the image holds.
"""

import re
from collections import defaultdict, deque
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

from discmaker.model.findings import Finding
from discmaker.model.layout import Form
from discmaker.volume import iso9660 as iso
from discmaker.volume import rules
from discmaker.volume.image import DamagedError, Image
from discmaker.volume.iso9660 import DIRECTORY_RECORD, PRIMARY_DESCRIPTOR, SECTOR
from discmaker.volume.sessions import read_sessions

_PATH_TABLES = {
    "l_path_table": ("L path table", Form.LITTLE),
    "m_path_table": ("M path table", Form.BIG),
    "optional_l_path_table": ("optional L path table", Form.LITTLE),
    "optional_m_path_table": ("optional M path table", Form.BIG),
}
_LARGEST = 64 << 20


class PathTable(NamedTuple):
    title: str
    form: Form
    offset: int
    size: int
    block_size: int

    @property
    def sector(self) -> int:
        return self.offset // SECTOR

    def is_garbled(self, image: Image) -> bool:
        """Whether it cannot be read, has a blank sector, or has names that are no text."""
        try:
            table, records = image.read(self.offset, min(self.size, _LARGEST)), self.read(image)
        except DamagedError:
            return True
        is_blank = not all(any(table[at : at + SECTOR]) for at in range(0, len(table), SECTOR))
        names = "".join(name for _, name, _ in records)
        return is_blank or not (names.startswith("\0") and names[1:].isprintable())

    def read(self, image: Image) -> list[tuple[int, str, int]]:
        """The parent's number, the identifier and the offset of each directory, or DamagedError."""
        table = image.read(self.offset, min(self.size, _LARGEST))
        layout, at, records = iso.PATH_TABLE_RECORD[self.form], 0, []
        while at + layout.size < len(table) and table[at]:
            record = layout.unpack(table[at : at + layout.size])
            at += layout.size
            length = record["identifier_length"]
            offset = (record["extent"] + record["attribute_length"]) * self.block_size
            records.append((record["parent"], table[at : at + length].decode("latin-1"), offset))
            at += length + length % 2
        return records


def path_tables(primary: dict[str, Any]) -> list[PathTable]:
    block, size = primary["logical_block_size"], primary["path_table_size"]
    return [
        PathTable(title, form, primary[name] * block, size, block)
        for name, (title, form) in _PATH_TABLES.items()
        if primary[name]
    ]


MAX_NESTING = 64
MAX_ENTRIES = 2_000_000
_LONGEST_RECORD = 255
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f/\\]")


@dataclass(slots=True, eq=False)
class Entry:
    """A file or directory."""

    path: str  # without versions, and safe to join to a folder
    identifier: str  # as recorded
    pieces: list[tuple[int, int]]  # offset and length, in bytes
    flags: int = 0
    attribute_length: int = 0
    interleaved: bool = False
    recorded: bytes = b""
    system_use: bytes = b""  # where Rock Ridge has its entries
    children: list["Entry"] = field(default_factory=list)

    @property
    def is_directory(self) -> bool:
        return bool(self.flags & iso.DIRECTORY)

    @property
    def offset(self) -> int:
        return self.pieces[0][0]

    @property
    def length(self) -> int:
        return sum(length for _, length in self.pieces)


class Volume:
    """Raises InputError where there is no volume at all. Directories in `skip` are not read.

    With a `supplementary` descriptor, its directories are read in place of the primary's.
    """

    def __init__(
        self, image: Image, skip: Container[str] = (), supplementary: bytes | None = None
    ) -> None:
        self.image = image
        session, self.gaps, self.findings = read_sessions(image)
        self.first_descriptor = session.start + iso.FIRST_DESCRIPTOR
        self.descriptors, self.primary = session.descriptors, session.primary
        self.block_size: int = self.primary["logical_block_size"]
        if supplementary:
            self.primary = PRIMARY_DESCRIPTOR.unpack(supplementary)
        stated = session.end(image.size)
        self.size = max(stated, image.size)  # until the directories are read
        self.root = self._entry("", "", DIRECTORY_RECORD.unpack(self.primary["root_directory"]))
        self.root.flags |= iso.DIRECTORY
        self.directories: list[Entry] = []  # level by level, as in a path table
        self.files: list[Entry] = []
        self.whole = True  # every directory could be read
        self.adrift: list[str] = []  # the directories that only the path tables lead to
        self._claimed: dict[int, Entry] = {}
        waiting = deque([(self.root, self.root)])
        while waiting:
            directory, parent = waiting.popleft()
            self.directories.append(directory)
            if directory.path not in skip:
                faults = len(self.findings)
                self._read_directory(directory, parent)
                if any(each.rule == rules.DIRECTORY.name for each in self.findings[faults:]):
                    self._recover_subdirectories(directory)
            self.files += [child for child in directory.children if not child.is_directory]
            waiting += [(child, directory) for child in directory.children if child.is_directory]
        self.size = self._settle_size(stated)

    def _settle_size(self, stated: int) -> int:
        """Some writers state too small a size, and the files beyond it are there all the same."""
        pieces = (piece for each in (*self.directories, *self.files) for piece in each.pieces)
        beyond = (
            at + size for at, size in pieces if size and stated < at + size <= self.image.size
        )
        if not (end := max(beyond, default=0)):
            return stated
        size = min(iso.sectors_for(end) * SECTOR, self.image.size)
        message = (
            f"the descriptor gives the volume {stated:,} bytes, but its files fill {size:,}; "
            "they were read all the same"
        )
        self.findings.append(rules.SMALL_SIZE(message, sector=self.first_descriptor))
        return size

    def _entry(self, path: str, identifier: str, record: dict[str, Any]) -> Entry:
        offset = (record["extent"] + record["attribute_length"]) * self.block_size
        return Entry(
            path,
            identifier,
            [(offset, record["data_length"])],
            record["flags"],
            record["attribute_length"],
            bool(record["file_unit_size"]),
            record["recorded"],
            record.get("system_use", b""),
        )

    def _lose(self, finding: Finding) -> None:
        self.whole = False
        self.findings.append(finding)

    def _read_directory(self, directory: Entry, parent: Entry) -> None:
        where = directory.path or "/"
        if (
            directory.path.count("/") > MAX_NESTING
            or len(self.files) + len(self.directories) > MAX_ENTRIES
        ):
            limits = f"{MAX_NESTING} levels or {MAX_ENTRIES:,} entries"
            return self._lose(rules.LOOP(f"the directories exceed {limits}", path=where))
        names: set[str] = set()
        continued = None
        for sector, identifier, record in self._records(directory):
            if odd := differing_halves(record):
                message = f"the {odd} of {identifier!r} differs between its two byte orders"
                self.findings.append(rules.BYTE_ORDER(message, path=where, sector=sector))
            entry = self._entry(f"{directory.path}/{_safe(identifier)}", identifier, record)
            if identifier in ("\0", "\1"):
                own, name = (directory, "itself") if identifier == "\0" else (parent, "its parent")
                if entry.offset != own.offset:
                    message = f"its record of {name} points to sector {entry.offset // SECTOR:,}"
                    rule = rules.DIRECTORY if identifier == "\0" else rules.PARENT
                    self.findings.append(rule(message, path=where, sector=sector))
                elif entry.pieces[0] != own.pieces[0]:
                    message = f"its record of {name} has {entry.length:,} bytes, not {own.length:,}"
                    self.findings.append(rules.PARENT(message, path=where, sector=sector))
            elif continued and continued.identifier == identifier:
                continued.pieces += entry.pieces
                continued = continued if entry.flags & iso.MULTI_EXTENT else None
            else:
                continued = entry if entry.flags & iso.MULTI_EXTENT else None
                if entry.flags & iso.ASSOCIATED:
                    entry.path += "~RSRC"
                if entry.path.upper() in names:  # another version, letter case, or a fault
                    entry.path += f"~{len(names)}"
                names.add(entry.path.upper())
                directory.children.append(entry)
        return None

    def _recover_subdirectories(self, directory: Entry) -> None:
        """A damaged directory loses its files, but the path tables still know what lies below."""
        known = {child.identifier for child in directory.children}
        for identifier, offset in self._tabled.pop(directory.offset, ()):
            with suppress(DamagedError):
                own = self.image.read(offset, 34)
                if identifier not in known and own[32:] == b"\1\0" and offset not in self._claimed:
                    path = f"{directory.path}/{_safe(identifier)}"
                    entry = self._entry(path, identifier, DIRECTORY_RECORD.unpack(own))
                    entry.flags |= iso.DIRECTORY
                    self.adrift.append(path)
                    directory.children.append(entry)

    @cached_property
    def _tabled(self) -> dict[int, list[tuple[str, int]]]:
        """By a directory's offset, the identifier and offset of each directory in it."""
        found = defaultdict(list)
        for table in path_tables(self.primary):
            with suppress(DamagedError):
                records = table.read(self.image)
                for parent, identifier, offset in records[1:]:
                    if 0 < parent <= len(records):
                        found[records[parent - 1][2]].append((identifier, offset))
            if found:
                break
        return found

    def _records(self, directory: Entry) -> Iterator[tuple[int, str, dict[str, Any]]]:
        """The sector, identifier and fields of each record."""
        where = directory.path or "/"
        offset, length = directory.pieces[0]
        inside = offset + length <= self.size
        end = min(offset + max(length, 34), self.size)
        empty = None
        spare = longest = 0  # bytes: left in the last sector with records, and of any record
        self.whole &= inside
        at = offset
        while at < end:
            sector, start, at = at // SECTOR, at, min(end, (at // SECTOR + 1) * SECTOR)
            owner = self._claimed.setdefault(start, directory)
            if owner is not directory:
                if inside:
                    message = f"it leads back into the directory {owner.path or '/'}"
                    self._lose(rules.LOOP(message, path=where, sector=sector))
                return
            try:
                data = self.image.read(start, at - start)
            except DamagedError as error:
                message = f"the directory is lost, with the files it lists: {error}"
                self._lose(rules.DIRECTORY(message, path=where, sector=sector))
                if at > self.image.size or not inside:
                    return
                continue
            if start == offset and data[32:34] != b"\1\0":
                self._lose(rules.DIRECTORY("no directory begins here", path=where, sector=sector))
                if data.strip(b"\0") or not inside:
                    return
            elif not data[0]:
                empty = sector if empty is None else empty
                if not inside:
                    return
            elif empty is not None:
                message = "a sector of the directory is blank, and the files it listed are lost"
                self._lose(rules.DIRECTORY(message, path=where, sector=empty))
                empty = None
            position = 0
            while position < len(data) and (size := data[position]):
                record = data[position : position + size]
                if len(record) < max(size, 34) or not 0 < record[32] <= size - 33:
                    message = (
                        f"the record at byte {position} is malformed, and the rest of its sector "
                        "is lost"
                    )
                    self._lose(rules.DIRECTORY(message, path=where, sector=sector))
                    if not inside:
                        return
                    break
                fields = DIRECTORY_RECORD.unpack(record)
                fields["system_use"] = record[33 + (record[32] | 1) :]
                yield sector, record[33 : 33 + record[32]].decode("latin-1"), fields
                position += size
                spare, longest = len(data) - position, max(longest, size)
        # Writers may keep sectors in reserve, but begin a new one only when a record does not fit.
        if empty is not None and spare <= longest:
            message = "the directory's last sector is blank, and the files it listed are lost"
            self._lose(rules.DIRECTORY(message, path=where, sector=empty))
        elif empty is not None and spare <= _LONGEST_RECORD:
            message = "the directory's last sector is blank; any files that it listed are lost"
            self.findings.append(rules.BLANK_END(message, path=where, sector=empty))


def _safe(identifier: str) -> str:
    return safe_name(iso.bare_name(identifier))


def safe_name(name: str) -> str:
    """One that is safe to join to a folder."""
    name = _UNSAFE.sub("_", name)
    return name if name.strip(". ") else "_"


def differing_halves(fields: dict[str, Any]) -> str:
    """The names of the numbers whose two byte orders disagree."""
    names = [name for name, big in _halves(*fields) if fields[name] != fields[big]]
    return " and ".join(name.replace("_", " ") for name in names)


@cache
def _halves(*names: str) -> list[tuple[str, str]]:
    return [(name.removesuffix("_big"), name) for name in names if name.endswith("_big")]
