"""The copy of each disc's text under records/: a ZIP of its words, without their places.

Each file has ZIP's CRC-32, and the comment is the disc's fingerprint.
"""

import shutil
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from discmaker.disc import names
from discmaker.disc.copies import open_copies
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.disc.text_files import BY_PART, WORDS, text_path
from discmaker.exchange import jsonlines
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.series.rules import NO_TEXT
from discmaker.series.stored_records import StoredRecords, Summary, text_copy

# What zipfile makes of damage.
_DAMAGE = (BadZipFile, OSError, zlib.error, EOFError, RuntimeError, ValueError)

Read = Callable[[str], bytes | None]  # by a file's path on the disc; None if there is no such file


def with_text(stored: StoredRecords) -> list[Record]:
    if b'"text"' not in stored.records:
        return []
    lines = (line for line in stored.records.splitlines() if b'"text"' in line)
    return [record for line in lines for record in jsonlines.read(line) if record.text]


def write(
    file: BinaryIO, stored: StoredRecords, copies: Sequence[Path], mapfile: Path | None = None
) -> None:
    """Raises InputError if any of the text is damaged in all of a disc's copies."""
    disc = open_copies(copies, {names.IMAGES}, mapfile)
    with on_disc(disc) as read, ZipFile(file, "w") as archive:
        archive.comment = _comment(stored.summary)
        for record in with_text(stored):
            for path in (text_path(record.id, suffix) for suffix in (WORDS, BY_PART)):
                if (data := read(path)) is not None:
                    archive.writestr(ZipInfo(path[1:]), data, ZIP_DEFLATED, 1)


def is_sound(folder: Path, summary: Summary, records: list[Record] | None = None) -> bool:
    """Whether the series has this disc's copy, whole, and with these records' text."""
    with suppress(*_DAMAGE), ZipFile(folder / text_copy(summary.id)) as archive:
        held = {f"/{name}"[: -len(WORDS)] for name in archive.namelist()}
        return (
            archive.comment == _comment(summary)
            and all(text_path(each.id, "") in held for each in records or ())
            and archive.testzip() is None
        )
    return False


@contextmanager
def in_copy(folder: Path, summary: Summary) -> Iterator[Read]:
    with ZipFile(folder / text_copy(summary.id)) as archive:
        held = set(archive.namelist())
        yield lambda path: archive.read(path[1:]) if path[1:] in held else None


@contextmanager
def on_disc(disc: Disc) -> Iterator[Read]:
    """Reading raises InputError for a file that is damaged, or is listed and lost."""
    with disc:
        retrieval = Retrieval(disc)
        yield (
            lambda path: (
                retrieval.read(path) if path in retrieval.digests or disc.file(path) else None
            )
        )


def carry(
    stored: StoredRecords, origins: Sequence[Path], mapfile: Path | None, output: Path, work: Path
) -> Iterator[Finding]:
    """Put in `work` the copy that `output` lacks, from a disc's copies or from another series."""
    origin = origins[0]
    records, target = with_text(stored), work / text_copy(stored.summary.id)
    target.unlink(missing_ok=True)
    if not records or is_sound(output, stored.summary, records):
        return
    target.parent.mkdir(exist_ok=True)
    if is_sound(origin, stored.summary, records):
        shutil.copyfile(origin / text_copy(stored.summary.id), target)
        return
    try:
        with target.open("wb") as file:
            write(file, stored, origins, mapfile)
    except InputError:
        target.unlink()
        message = f"the text of {stored.summary.id} is damaged or absent there, and was not copied"
        yield NO_TEXT(f"{message}; index a sound image of that disc", path=origin)


def _comment(summary: Summary) -> bytes:
    return (summary.fingerprint or "").encode()
