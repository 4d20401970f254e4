"""Checks of a volume: that it is whole, and that it keeps to interchange level 1."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from discmaker.model.findings import Finding, plural, some_of
from discmaker.volume import iso9660 as iso
from discmaker.volume import rules
from discmaker.volume.image import DamagedError
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.reader import Entry, Volume, differing_halves, path_tables


class Region(NamedTuple):
    """Bytes of the volume that have a purpose."""

    offset: int
    end: int
    name: str  # a path, or what the structure is called
    entry: Entry | None = None


def regions(volume: Volume) -> list[Region]:
    """All that the volume holds, by address."""
    start = volume.first_descriptor * SECTOR
    found = [
        Region(0, iso.FIRST_DESCRIPTOR * SECTOR, "the system area"),
        Region(start, start + len(volume.descriptors) * SECTOR, "the volume descriptors"),
    ]
    for table in path_tables(volume.primary):
        found.append(Region(table.offset, table.offset + table.size, f"the {table.title}"))
    for entry in (*volume.directories, *volume.files):
        found += [
            Region(at, at + size, entry.path or "/", entry) for at, size in entry.pieces if size
        ]
    return sorted(found, key=lambda region: region[:2])


def check_whole(volume: Volume) -> Iterator[Finding]:
    """What any ISO 9660 volume must keep to, whatever its level and extensions."""
    yield from volume.findings
    for check in (_descriptor, check_length, _extents, _tables, _directories):
        yield from check(volume)


def check_level_1(volume: Volume) -> Iterator[Finding]:
    for entry in (*volume.directories[1:], *volume.files):
        yield from check_name(entry.path, entry.identifier, entry.is_directory)
        if entry.flags & iso.MULTI_EXTENT:
            yield rules.SECTIONS(f"it is recorded in {len(entry.pieces)} extents", path=entry.path)
    for first, second in pairwise(regions(volume)):
        if _are_linked(first, second):
            message = f"it is the same extent as {first.name}"
            yield rules.SHARED(message, path=second.name, sector=second.offset // SECTOR)


def check_name(path: str, identifier: str, is_directory: bool) -> Iterator[Finding]:
    if not (iso.DIRECTORY_NAME if is_directory else iso.FILE_NAME).fullmatch(identifier):
        form = "up to 8" if is_directory else "8.3, then ;1,"
        yield rules.NAME(f"the name {identifier!r} is not {form} of A-Z, 0-9 and _", path=path)
    if is_directory and path.count("/") == iso.MAX_DEPTH:
        yield rules.DEPTH(f"it is at level {iso.MAX_DEPTH + 1} of the directories", path=path)


def _descriptor(volume: Volume) -> Iterator[Finding]:
    primary, sector = volume.primary, volume.first_descriptor
    root = iso.DIRECTORY_RECORD.unpack(primary["root_directory"])
    if odd := differing_halves(primary) or differing_halves(root):
        yield rules.BYTE_ORDER(
            f"the descriptor's {odd} differs between its two byte orders", sector=sector
        )
    if volume.descriptors[-1][0] != iso.TERMINATOR:
        yield rules.TERMINATOR(
            "the volume descriptors end without a terminator",
            sector=sector + len(volume.descriptors),
        )
    for name, value in primary.items():
        if name.startswith("unused_") and any(value):
            yield rules.RESERVED(
                f"the descriptor's reserved bytes from {name[7:]} are not zero", sector=sector
            )
        elif name.endswith("version") and value != 1:
            yield rules.RESERVED(
                f"the descriptor's {name.replace('_', ' ')} is {value}, not 1", sector=sector
            )
        elif name.endswith("_date") and value[:16] != iso.NOT_RECORDED[:16] and not _is_date(value):
            yield rules.DATE(
                f"the {name.replace('_', ' ')} is no date: {value[:16].decode('latin-1')!r}",
                sector=sector,
            )
    if root["record_length"] != 34:
        yield rules.RESERVED(
            f"the root directory's record has {root['record_length']} bytes, not 34", sector=sector
        )


def _is_date(value: bytes) -> bool:
    try:
        datetime.strptime(value[:14].decode("ascii"), "%Y%m%d%H%M%S")
    except ValueError:
        return False
    return True


def check_length(volume: Volume) -> Iterator[Finding]:
    size = volume.image.size
    if size < volume.size:
        message = f"the image is cut off: it has {size:,} of the volume's {volume.size:,} bytes"
        yield rules.TRUNCATED(message, sector=size // SECTOR)
    elif extra := volume.image.sectors - iso.sectors_for(volume.size):
        yield rules.LONGER(f"the image runs on for {plural(extra, 'sector')} after its volume")


def _extents(volume: Volume) -> Iterator[Finding]:
    reach = None
    for region in regions(volume):
        sector = region.offset // SECTOR
        if region.end > volume.size:
            message = f"its {region.end - region.offset:,} bytes reach past the volume's end"
            yield rules.EXTENT(message, path=region.name, sector=sector)
            continue
        # A hybrid disc may keep a boot file in the system area.
        exclusive = reach is not None and (reach.offset or reach.entry)
        if reach and exclusive and region.offset < reach.end and not _are_linked(reach, region):
            yield rules.OVERLAP(f"it overlaps {reach.name}", path=region.name, sector=sector)
        if reach is None or region.end >= reach.end:
            reach = region
    for file in volume.files:
        if not file.length and file.offset > volume.size:
            yield rules.EMPTY_EXTENT("this empty file points outside the volume", path=file.path)


def _are_linked(a: Region, b: Region) -> bool:
    files = all(region.entry and not region.entry.is_directory for region in (a, b))
    return files and a[:2] == b[:2]


def _directories(volume: Volume) -> Iterator[Finding]:
    for directory in volume.directories:
        where = directory.path or "/"
        children = [child for child in directory.children if not child.flags & iso.ASSOCIATED]
        names = [child.identifier for child in children]
        for name, count in Counter(names).items():
            if count > 1:
                yield rules.DUPLICATE(f"it lists {name!r} {count} times", path=where)
        for before, after in pairwise(names):
            if iso.order(before) > iso.order(after):
                yield rules.ORDER(f"it lists {before!r} before {after!r}", path=where)
                break
        for child in children:
            _, month, day, hour, minute, second, _ = child.recorded
            if any(child.recorded) and not (
                1 <= month <= 12 and 1 <= day <= 31 and hour < 24 and max(minute, second) < 60
            ):
                yield rules.DATE(
                    f"its date {tuple(child.recorded[:6])} is no date", path=child.path
                )


def _tables(volume: Volume) -> Iterator[Finding]:
    # A directory's place in the tree is its parent's extent and its own name.
    expected = {(volume.root.offset, "\0", volume.root.offset): "/"}
    for parent in volume.directories:
        for child in parent.children:
            if child.is_directory:
                expected[parent.offset, child.identifier, child.offset] = child.path
    tables = path_tables(volume.primary)
    if not tables:
        yield rules.PATH_TABLE("the volume has no path table", sector=volume.first_descriptor)
    for table in tables:
        title, sector = table.title, table.sector
        try:
            records = table.read(volume.image)
        except DamagedError as error:
            yield rules.PATH_TABLE(f"the {title} is lost: {error}", sector=sector)
            continue
        listed = {
            (records[parent - 1][2] if 0 < parent <= len(records) else -1, identifier, at)
            for parent, identifier, at in records
        }
        if missing := [path for place, path in expected.items() if place not in listed]:
            yield rules.PATH_TABLE(
                f"the {title} lacks or misplaces {some_of(missing)}", sector=sector
            )
        elif volume.whole and len(records) > len(expected):
            extra = plural(len(records) - len(expected), "record")
            yield rules.PATH_TABLE(f"the {title} has {extra} too many", sector=sector)
        elif any(before[:2] > after[:2] for before, after in pairwise(records)):
            yield rules.ORDER(f"the {title} is not sorted", sector=sector)
