"""From a place on a disc to the document and page that it belongs to."""

import re
from contextlib import suppress
from dataclasses import replace

from discmaker.disc import names
from discmaker.disc.reader import Disc
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.pages import stored
from discmaker.pages.tiff.headers import read_directories
from discmaker.volume.image import DamagedError
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.tree import File

_LARGEST_SEARCHED = 1 << 28
_TEXT_FILE = re.compile(rf"{names.FULLTEXT}/(\w\w)(\w+)/(\w+)\.\w+")


def locate(disc: Disc, file: File, finding: Finding) -> Finding:
    """The finding with this file's path, sector, document and page, where it has none."""
    lines = disc.lines_by_path.get(file.path.upper())
    document, page = None, None
    if lines:
        document = str(disc.document_of(lines[0]))
        page = lines[0].page if len(lines) == 1 else None
        if not (page or finding.page):
            page = _page_by_headers(disc, file, finding.sector)
    elif match := _TEXT_FILE.fullmatch(file.path.upper()):
        record = (disc.records or {}).get((match[1], match[2], match[3]))
        document = str(record.id) if record else None
    return replace(
        finding,
        path=file.path,
        sector=file.sector if finding.sector is None else finding.sector,
        document=finding.document or document,
        page=finding.page or page or None,
    )


def _page_by_headers(disc: Disc, file: File, sector: int | None) -> int | None:
    """Which page of a TIFF file holds a sector, as far as the file's directories can be read."""
    if file.length > _LARGEST_SEARCHED:
        return None
    data = bytearray(file.length)
    for offset in range(0, file.length, SECTOR):
        with suppress(DamagedError):
            data[offset : offset + SECTOR] = disc.tree.read(file, offset, SECTOR)
    with suppress(FormatError):
        images = stored.read_images(bytes(data))
        if len(images) == 1 and images[0].prefix:
            return images[0].prefix.page
    if sector is None or file.offset is None:
        return None
    whole = 0
    with suppress(FormatError):
        for tags in read_directories(bytes(data)):
            start, length = tags.get(273), tags.get(279)
            if not (isinstance(start, int) and isinstance(length, int)):
                break
            if start + length > sector * SECTOR - file.offset:
                return whole + 1
            whole += 1
        else:  # it lies in the last directory, or after it
            return whole or None
    return whole + 1 if whole else None
