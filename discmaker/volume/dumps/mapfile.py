"""GNU ddrescue's mapfile, which says where a dump has zeros in place of what the drive lost."""

import codecs
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from discmaker.model.errors import USAGE, FormatError, InputError, UsageError
from discmaker.model.findings import plural
from discmaker.support.files import StrPath, as_paths, cause
from discmaker.volume import rules
from discmaker.volume.dumps.containers import BROKEN
from discmaker.volume.image import Image
from discmaker.volume.iso9660 import SECTOR, sectors_for

_SUFFIXES = (".map", ".mapfile", ".log")
_IMAGE_SUFFIXES = (".iso", ".bin", ".img", ".raw")
_HEAD = 1 << 16  # bytes, in which the comments end
_FINISHED = "+"
_OURS = "# Mapfile. Created by discmaker"
_NUMBER = "0[xX][0-9a-fA-F]{1,16}|0[0-7]{0,22}|[1-9][0-9]{0,19}"  # as in C++
_STATUS_LINE = re.compile(rf"(?:{_NUMBER})\s+[-?*/FG+](?:\s+[0-9]+)?")  # old ones have no pass
_BLOCK_LINE = re.compile(rf"({_NUMBER})\s+({_NUMBER})\s+([-?*/+])")
_HEADING = re.compile(r"#\s*(?:Mapfile|Rescue Logfile)\. Created by GNU ddrescue")


class Rescued(NamedTuple):
    """What a mapfile says, in bytes."""

    unread: list[tuple[int, int]]  # the start and end of each bad or untried range
    end: int


def is_mapfile(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return _begins_as_one(file.read(_HEAD))
    return False


def is_ours(path: Path) -> bool:
    return is_mapfile(path) and path.read_bytes().startswith(_OURS.encode())


def read(path: Path) -> Rescued:
    try:
        with path.open("rb") as file:
            if not _begins_as_one(head := file.read(_HEAD)):
                raise FormatError("it is not a mapfile of ddrescue")
            return _parse(_decoded(head + file.read()))
    except OSError as error:
        raise InputError(rules.MAPFILE(f"it cannot be read: {cause(error)}", path=path)) from error
    except FormatError as error:
        raise InputError(rules.MAPFILE(str(error), path=path)) from error


def text(lost: Iterable[tuple[int, int]], size: int) -> bytes:
    """A mapfile for an ISO image of `size` bytes, from the first and end sector of each loss."""
    lines, at = [_OURS, "0x00000000  +  1"], 0
    for first, end in (*lost, (size, size)):
        for upto, status in ((first * SECTOR, _FINISHED), (end * SECTOR, "-")):
            if (length := min(upto, size) - at) > 0:
                lines.append(f"0x{at:08X}  0x{length:08X}  {status}")
                at += length
    return "".join(f"{line}\n" for line in lines).encode()


def apply(image: Image, given: Path | None, start: int) -> None:
    """Mark what the given mapfile, or one beside the image, says was not read.

    The image begins at byte `start` of its file. A raw one is left to its EDC, which says more.
    """
    if image.is_raw and given:
        read(given)
    if image.is_raw or not (path := given or _beside(image)):
        return
    unread, end = read(path)
    image.mapfile = path
    for low, high in unread:
        first, after = max(0, low - start) // SECTOR, min(sectors_for(high - start), image.sectors)
        if image.unread and first <= image.unread[-1][1]:
            first = image.unread.pop()[0]
        if first < after:
            image.unread.append((first, after))
    if lost := sum(after - first for first, after in image.unread):
        message = f"{path.name} says that {plural(lost, 'sector')} of the image could not be read"
        image.findings.append(rules.UNREAD(message, sector=image.unread[0][0]))
    if end < start + image.size:
        message = (
            f"it ends at byte {end:,} of an image of {start + image.size:,}, so it is cut off or "
            "of another dump, and says nothing of the rest"
        )
        image.findings.append(rules.DOUBTFUL_MAPFILE(message, path=path))


def paired(
    paths: Sequence[Path], mapfiles: StrPath | Iterable[StrPath] | None
) -> list[tuple[Path, Path | None]]:
    """Each dump with its mapfile, which may stand among the dumps too.

    A mapfile goes with the dump that it is named after. Failing that, one among the dumps goes
    with the dump before it, and the others with the remaining dumps in order.
    """
    dumps: list[Path] = []
    waiting: list[tuple[Path, int | None]] = []
    for path in paths:
        if is_mapfile(path):
            waiting.append((path, len(dumps) - 1 if dumps else None))
        else:
            dumps.append(path)
    waiting += [(path, None) for path in as_paths(mapfiles)] if mapfiles else []
    found: dict[int, Path] = {}
    unnamed = []
    for path, before in waiting:
        named = [
            number
            for number, dump in enumerate(dumps)
            if number not in found and path.name.lower() in map(str.lower, _names(dump))
        ]
        if named:
            found[min(named, key=lambda number: dumps[number].parent != path.parent)] = path
        else:
            unnamed.append((path, before))
    for path, before in unnamed:
        if not (free := [number for number in range(len(dumps)) if number not in found]):
            message = "this is a mapfile of ddrescue; give one image for each mapfile"
            raise UsageError(USAGE(message, path=path))
        found[before if before is not None and before in free else free[0]] = path
    return [(dump, found.get(number)) for number, dump in enumerate(dumps)]


def _names(image: Path) -> list[str]:
    suffixes = (*_SUFFIXES, *map(str.upper, _SUFFIXES))
    stems = [image.name, image.stem]
    if Path(image.stem).suffix.lower() in _IMAGE_SUFFIXES:  # as disc.iso.gz, or disc.iso.001
        stems.append(Path(image.stem).stem)
    return [stem + suffix for stem in stems for suffix in suffixes]


def _beside(image: Image) -> Path | None:
    for name in _names(image.path) if image.path.is_file() else ():
        if is_mapfile(path := image.path.with_name(name)):
            if path.stem == image.path.name or not _is_of_sibling(path, image.path):
                return path
        elif path.suffix.lower() != ".log" and path.is_file():  # many programs write a log
            message = "it cannot be read as a mapfile of ddrescue, and was passed over"
            image.findings.append(rules.DOUBTFUL_MAPFILE(message, path=path))
    if packed := _packed_in(image.path):
        message = f"the mapfile in it, {packed}, was not used; unpack that, and give it with --map"
        image.findings.append(rules.DOUBTFUL_MAPFILE(message, path=image.path))
    return None


def _packed_in(path: Path) -> str | None:
    """The name of a mapfile in a ZIP file."""
    if path.suffix.lower() == ".zip":
        with suppress(*BROKEN), zipfile.ZipFile(path) as archive:
            for name in (each for each in archive.namelist() if each.lower().endswith(_SUFFIXES)):
                with archive.open(name) as file:
                    if _begins_as_one(file.read(_HEAD)):
                        return name
    return None


def _is_of_sibling(mapfile: Path, image: Path) -> bool:
    """As `disc.map` is of `disc.bin`, and not of the `disc.iso` that was made from it."""
    sizes = {
        each.stat().st_size for each in map(image.with_suffix, _IMAGE_SUFFIXES) if each.is_file()
    }
    others = sizes - {image.stat().st_size}
    return bool(others) and read(mapfile).end in others


def _begins_as_one(head: bytes) -> bool:
    _, first = next(_lines(content := _decoded(head)), (0, ""))
    is_line = _STATUS_LINE.fullmatch(first) or _BLOCK_LINE.fullmatch(first)
    return bool(is_line or _HEADING.match(content))


def _parse(content: str) -> Rescued:
    unread, end = [], 0
    for place, (number, line) in enumerate(_lines(content)):
        if not place and _STATUS_LINE.fullmatch(line):
            continue
        if not (block := _BLOCK_LINE.fullmatch(line)):
            raise FormatError(f"line {number} is not a position, a size and one of ? * / - +")
        start, size = _integer(block[1]), _integer(block[2])
        if start < end:
            raise FormatError(f"the block on line {number} overlaps the one before")
        if start > end:  # what is not listed was not tried
            unread.append((end, start))
        end = start + size
        if size and block[3] != _FINISHED:
            unread.append((start, end))
    if not end:
        raise FormatError("it lists no blocks, so it is cut off")
    return Rescued(unread, end)


def _integer(digits: str) -> int:
    return int(digits, 16 if digits[:2].lower() == "0x" else 8 if digits[0] == "0" else 10)


def _decoded(data: bytes) -> str:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_wide else "utf-8-sig", "replace")


def _lines(content: str) -> Iterator[tuple[int, str]]:
    """With their numbers, and without comments."""
    for number, line in enumerate(re.split("\r\n?|\n", content), 1):
        if kept := line.partition("#")[0].strip(" \t\x1a\xa0"):
            yield number, kept
