"""Telling a dump's form from its content, and opening it or saying why it cannot be."""

import stat
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO

from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding
from discmaker.support.files import cause
from discmaker.volume import rules
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.containers import open_dump, pieces
from discmaker.volume.dumps.framing import WITH_SUBCHANNELS, Framing, form_of, framing_of, plain
from discmaker.volume.dumps.mapfile import apply as apply_mapfile
from discmaker.volume.dumps.mapfile import is_mapfile
from discmaker.volume.dumps.spliced import ReadAt, as_file, reader_of
from discmaker.volume.image import Image
from discmaker.volume.iso9660 import FIRST_DESCRIPTOR, SECTOR
from discmaker.volume.sector import RAW_SECTOR
from discmaker.volume.sessions import HIGH_SIERRA


def is_image(file: BinaryIO) -> bool:
    """Whether a file is an ISO or raw image with a volume in it."""
    return form_of(file) is not None


def open_image(path: Path, mapfile: Path | None = None) -> Image:
    """Open a dump in any form, a drive, or the data track that a cue sheet or its like describes.

    Without `mapfile`, one is looked for beside the image.
    """
    rule = rules.UNREADABLE
    try:
        with ExitStack() as stack:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                raise FormatError("a folder has no sectors; give the disc's image or its drive")
            if stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode):
                raise FormatError("a pipe cannot be read out of order; save the image to a file")
            rule = rules.CUE
            track, findings = cue.data_track(path), list[Finding]()
            rule = rules.UNREADABLE
            file = stack.enter_context(open_dump(track.path, findings))
            if (length := file.seek(0, 2)) <= track.start and track.path != path:
                rule = rules.CUE
                raise FormatError(f"{track.path.name} ends before its data track begins")
            image = _open(
                track.path, file, track.start, min(track.end or length, length) - track.start
            )
            image.findings[:0] = findings
            apply_mapfile(image, mapfile, track.start)
            stack.pop_all()
            return image
    except OSError as error:
        raise InputError(
            rule(f"it cannot be read: {cause(error)}", path=error.filename or path)
        ) from error
    except FormatError as error:
        raise InputError(rule(str(error), path=path)) from error


def files_of(path: Path, mapfile: Path | None = None) -> dict[str, Path]:
    """The files that a dump is kept in, by the names under which it opens in one folder."""
    if not path.is_file():  # a folder, or a drive
        return {}
    with open_image(path, mapfile) as image:
        found = {each.name: each for each in (path, *pieces(image.path).values())}
        return found | ({f"{image.path.name}.map": image.mapfile} if image.mapfile else {})


def _open(path: Path, file: BinaryIO, start: int, length: int) -> Image:
    if not length:
        raise FormatError("the file is empty")
    read = reader_of(file, start)
    framing = framing_of(read, length)
    if framing is None or framing.has_slipped:
        _refuse_others(path, read, length, is_framed=framing is not None)
    if framing is None:  # as one that has lost its descriptor
        return Image(path, file, start, length)
    if framing._replace(mode=1) not in (Framing(SECTOR), Framing(RAW_SECTOR)):
        read, length = plain(read, length, framing)
        file, start = as_file(read, length, file.close), 0
    if framing.size == SECTOR:
        image = Image(path, file, start, length)
    else:
        from discmaker.volume.dumps.mode2 import Mode2Image
        from discmaker.volume.dumps.raw import RawImage

        image = (Mode2Image if framing.mode == 2 else RawImage)(path, file, start, length)
    image.findings += _oddities(path, framing)
    return image


def _refuse_others(path: Path, read: ReadAt, length: int, is_framed: bool) -> None:
    with suppress(OSError):
        if what := _other_image(read, length):
            raise FormatError(f"this is {what}")
        if not is_framed and (what := _document(read)):
            raise FormatError(f"this is {what}, not a disc image")
    if is_mapfile(path):
        raise FormatError("this is a mapfile of ddrescue; give its image, and --map")


def _oddities(path: Path, framing: Framing) -> Iterator[Finding]:
    is_raw = framing.size != SECTOR
    if path.suffix.lower() == (".iso" if is_raw else ".bin"):
        kind = f"{'a raw' if is_raw else 'an ISO'} image of {framing.size}-byte sectors"
        yield rules.SUFFIX(f"despite its name, this is {kind}, and is read as one")
    if framing.mode == 2:
        yield rules.MODE_2("its sectors are Mode 2 Form 1, and were read; ST.40 asks for Mode 1")
    traits = {
        "has subchannels, which were passed over": framing.size == WITH_SUBCHANNELS,
        "is scrambled, as on the disc itself, and was descrambled": framing.is_scrambled,
        "has slipped by some bytes, and its sectors were put back in step": framing.has_slipped,
    }
    yield from (rules.FRAMING(f"the dump {trait}") for trait, has in traits.items() if has)


# Files that are not read as dumps: what each is, and the way to one that is.
_IMAGES = {
    b"MComprHD": "a CHD file of MAME; `chdman extractcd` converts it to BIN and CUE",
    b"ECM\0": "an ECM file; `ecm2bin` (or `unecm`) converts it to a raw image",
    b"DAA\0": "a DAA image of PowerISO; `daa2iso` converts it",
    b"IsZ!": "an ISZ image of UltraISO, which converts it to ISO",
    b"MEDIA DESCRIPTOR\2": "an MDX image of DAEMON Tools, which converts it to ISO",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive; `7z x` unpacks it",
    b"Rar!\x1a\x07": "a RAR archive; `unrar x` unpacks it",
    b"\x28\xb5\x2f\xfd": "a Zstandard file; `zstd -d` unpacks it",
}
_DOCUMENTS = {
    b"%PDF-": "a PDF file",
    b"II*\0": "a TIFF file",
    b"MM\0*": "a TIFF file",
    b"\x89PNG": "a PNG file",
    b"\xff\xd8\xff": "a JPEG file",
    b"<?xml": "an XML file",
}


def _other_image(read: ReadAt, length: int) -> str | None:
    """For a file that has no volume descriptor in its place."""
    head, tail = read(0, 32), read(max(0, length - 12), 12)
    if tail.startswith(b"NER5") or tail.startswith(b"NERO", 4):
        return "an NRG image of Nero; `nrg2iso` or `iat` converts it"
    if read(FIRST_DESCRIPTOR * SECTOR + 9, 5) == b"CDROM":
        return f"an image that {HIGH_SIERRA}"
    return next((what for mark, what in _IMAGES.items() if head.startswith(mark)), None)


def _document(read: ReadAt) -> str | None:
    head = read(0, 8)
    return next((what for mark, what in _DOCUMENTS.items() if head.startswith(mark)), None)
