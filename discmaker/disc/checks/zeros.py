"""Sectors of zeros where a file cannot have them: the trace of a dump whose mapfile is gone."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from discmaker.disc.checks.inspection import LARGEST_PAGE_FILE, damage_in
from discmaker.disc.places import locate
from discmaker.disc.reader import NOT_TEXT, Disc
from discmaker.model.findings import Finding, plural
from discmaker.pages import formats, stored
from discmaker.volume import rules
from discmaker.volume.image import DamagedError
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.tree import File

_BLANK = bytes(SECTOR)
_TEXT_NAME = re.compile(r"(?i)\.(TXT|IDX|JSN|JSON|HTML?|XML|SGML?|CSV|S30|INF|INI|BAT)$")
# Of the formats that begin with a signature.
_SIGNED_NAME = re.compile(r"(?i)\.(TIFF?|S33|PDF|PNG|JPE?G|GIF|BMP|ZIP|CAB|EXE|DLL|DBF)$")


def zeroed_sectors(disc: Disc, files: Iterable[File]) -> Iterator[Finding]:
    for file in files:
        with suppress(DamagedError):  # which has a finding of its own
            zeroed = _zeroed(disc, file)
            if zeroed and (_is_broken(disc, file, zeroed) or _is_text(disc, file, zeroed)):
                message = (
                    f"{plural(len(zeroed), 'sector')} of zeros, as rescue tools write for what "
                    "they cannot read; give the dump's mapfile with --map, or dump the disc again"
                )
                yield locate(disc, file, rules.ZEROS(message, sector=_sector(file, zeroed[0])))


def _zeroed(disc: Disc, file: File) -> list[int]:
    """Their offsets in the file."""
    found, offset = [], 0
    for block in disc.tree.blocks(file):
        for at, first in enumerate(block[::SECTOR]):
            if not first and _BLANK.startswith(block[at * SECTOR : (at + 1) * SECTOR]):
                found.append(offset + at * SECTOR)
        offset += len(block)
    return found


def _is_broken(disc: Disc, file: File, zeroed: list[int]) -> bool:
    """An uncompressed or padded page file has zeros of its own, and is not broken by them."""
    if not zeroed[0]:
        return bool(_SIGNED_NAME.search(file.path)) or file.path.upper() in disc.lines_by_path
    is_page = stored.format_of(disc.tree.read(file, 0, formats.HEAD))
    return bool(
        is_page and file.length <= LARGEST_PAGE_FILE and any(damage_in(disc.tree.read(file)))
    )


def _is_text(disc: Disc, file: File, zeroed: list[int]) -> bool:
    """By all its other sectors, or if it has none, by its name or its place (§15)."""
    blank, others = set(zeroed), 0
    for offset in range(0, file.length, SECTOR):
        if offset not in blank:
            sector = disc.tree.read(file, offset, SECTOR)
            if NOT_TEXT.search(sector.rstrip(b"\0") if len(sector) < SECTOR else sector):
                return False
            others += 1
    is_descriptor = file.path.count("/") == 1 and "." not in file.path and disc.locations
    return bool(others or _TEXT_NAME.search(file.path) or is_descriptor)


def _sector(file: File, offset: int) -> int | None:
    for start, length in file.pieces:
        if offset < length:
            return (start + offset) // SECTOR
        offset -= length
    return None
