"""Cue sheets: writing ours, and finding the data track in anyone's, or in their like."""

import codecs
import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from discmaker.model.errors import FormatError
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.sector import RAW_SECTOR

MAX_BYTES = 1 << 20
_DATA_MODES = {
    f"MODE{mode}/{size}": size for mode in (1, 2) for size in (SECTOR, 2336, RAW_SECTOR, 2448)
}
_SECTOR_SIZES = _DATA_MODES | {"CDG": 2448}
_IMAGE_SUFFIXES = (".bin", ".img", ".raw", ".mdf", ".dat")


@dataclass
class Track:
    mode: str
    line: int
    indexes: dict[int, tuple[str, int]] = field(default_factory=dict)  # file and sector


@dataclass(frozen=True)
class DataTrack:
    path: Path
    start: int  # in bytes
    end: int | None  # None where it runs to the end of the file


def sheet(bin_name: str) -> bytes:
    lines = (f'FILE "{bin_name}" BINARY', "  TRACK 01 MODE1/2352", "    INDEX 01 00:00:00")
    return "".join(f"{line}\r\n" for line in lines).encode("utf-8", "surrogateescape")


def as_sheet(data: bytes) -> str | None:
    """The text of a cue sheet or cdrdao TOC; None if the data is neither."""
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = re.sub("\r\n?", "\n", data.decode("utf-16", "replace") if is_wide else _decoded(data))
    is_sheet = "\0" not in text.rstrip("\0") and re.search(r"(?im)^[ \t]*(TRACK|FILE)\s", text)
    return text if is_sheet else None


def data_track(path: Path) -> DataTrack:
    """What a cue sheet, or a CCD, MDS or TOC file, describes. Any other file is its own track."""
    if not (path.is_file() and path.stat().st_size < MAX_BYTES):
        return DataTrack(path, 0, None)
    data = path.read_bytes()
    text = as_sheet(data)
    # These three begin their data file with the first track, which on a data disc is the data.
    if data.removeprefix(codecs.BOM_UTF8).lstrip()[:9].lower() == b"[clonecd]":
        name = f"{path.stem}.img"
    elif data.startswith(b"MEDIA DESCRIPTOR\1"):
        name = f"{path.stem}.mdf"
    elif text and re.search(r"(?m)^[ \t]*(CD_ROM|CD_DA|CD_ROM_XA)\s*$", text):
        if not (
            track := re.search(
                r'(?ms)^[ \t]*TRACK\s+MODE.*?FILE\s+"([^"]+)"(?:\s+#([0-9]+))?', text
            )
        ):
            raise FormatError("this cdrdao TOC lists no data track")
        return DataTrack(_find_file(path, track[1], True), int(track[2] or 0), None)
    else:
        return _track_of_sheet(path, text) if text else DataTrack(path, 0, None)
    return DataTrack(_find_file(path, name, True), 0, None)


def _track_of_sheet(path: Path, text: str) -> DataTrack:
    tracks = _tracks(text)
    modes = {track.mode for track in tracks}
    data = next((track for track in tracks if track.mode in _DATA_MODES), None)
    if data is None:
        if not tracks:
            raise FormatError("the cue sheet lists no track")
        if modes <= {"AUDIO", "CDG"}:
            raise FormatError("the cue sheet lists only audio tracks, and no data")
        track = next(track for track in tracks if track.mode not in ("AUDIO", "CDG"))
        if track.mode.startswith(("MODE2/", "CDI/")):
            raise FormatError(f"line {track.line}: a track of {track.mode} holds no volume")
        raise FormatError(f"line {track.line}: {track.mode} is not a track mode")
    if 1 not in data.indexes:
        raise FormatError(f"line {data.line}: the data track has no INDEX 01")

    name, first = data.indexes[1]
    # Times count sectors, whose size is that of the track they are in.
    marks = sorted(
        (sector, _SECTOR_SIZES.get(track.mode, RAW_SECTOR), track is data)
        for track in tracks
        for file, sector in track.indexes.values()
        if file == name
    )
    start, end, offset, (before, size) = 0, None, 0, (0, marks[0][1])
    for sector, next_size, ours in marks:
        offset += (sector - before) * size
        before, size = sector, next_size
        if sector == first:
            start = offset
        elif sector > first and not ours and end is None:
            end = offset
    only_file = len({file for track in tracks for file, _ in track.indexes.values()}) == 1
    return DataTrack(_find_file(path, name, only_file), start, end)


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _tracks(text: str) -> list[Track]:
    tracks: list[Track] = []
    file = None
    for number, line in enumerate(text.split("\n"), 1):
        command, _, rest = line.strip().replace("\t", " ").partition(" ")
        command, rest = command.upper(), rest.strip()
        if command == "FILE":
            file = (
                rest[1:].rpartition('"')[0]
                if rest.startswith('"')
                else rest.rsplit(" ", 1)[0].strip()
            )
        elif command == "TRACK":
            tracks.append(Track(rest.rpartition(" ")[2].upper(), number))
        elif command == "INDEX":
            match = re.fullmatch("([0-9]{1,2}) +([0-9]{1,3}):([0-9]{1,2}):([0-9]{1,2})", rest)
            if not match or not tracks or not file:
                raise FormatError(
                    f"line {number}: INDEX needs a FILE, a TRACK and a time as 00:02:00"
                )
            index, minute, second, frame = map(int, match.groups())
            tracks[-1].indexes[index] = file, (minute * 60 + second) * 75 + frame
    return tracks


def _find_file(sheet_path: Path, written: str, only_file: bool) -> Path:
    """Sheets outlive the folder, the letter case and often the name that they were made with."""
    name = PureWindowsPath(written)
    with suppress(OSError):  # as for each of a series' many sheets
        if written == name.name != sheet_path.name and (sheet_path.parent / written).is_file():
            return sheet_path.parent / written
    # Names are decoded as the sheet was, whatever the locale.
    beside = {
        _decoded(os.fsencode(path.name)): path
        for path in sorted(sheet_path.parent.iterdir())
        if path.is_file() and path.name != sheet_path.name
    }
    for wanted in (written, name.name):  # outside Windows, : and \ may be part of a name
        if wanted in beside:
            return beside[wanted]
    below = sheet_path.parent.joinpath(*name.parts)
    if not name.anchor and len(name.parts) > 1 and ".." not in name.parts and below.is_file():
        return below
    folded = {_folded(key): path for key, path in beside.items()}
    stems = [name.stem, _decoded(os.fsencode(sheet_path.stem))] if only_file else [name.stem]
    for wanted in [name.name, *(stem + suffix for stem in stems for suffix in _IMAGE_SUFFIXES)]:
        if _folded(wanted) in folded:
            return folded[_folded(wanted)]
    raise FormatError(
        f"the file of its data track, {name.name!r}, is missing; put it beside this file"
    )


def _folded(name: str) -> str:
    """macOS may store an accent apart from its letter."""
    return unicodedata.normalize("NFD", name).casefold()
