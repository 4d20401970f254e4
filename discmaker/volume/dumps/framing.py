"""How sectors lie in a dump, and the plain form of one that has them otherwise.

The plain forms are 2048 bytes a sector, or 2352 and not scrambled, from the first byte on.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import BinaryIO, NamedTuple

from discmaker.volume.dumps.spliced import ReadAt, joined, reader_of
from discmaker.volume.iso9660 import FIRST_DESCRIPTOR, SECTOR, STANDARD_IDENTIFIER
from discmaker.volume.sector import DATA, HEADER, PREGAP, RAW_SECTOR, SYNC

WITH_SUBCHANNELS = 2448
WITHOUT_HEADER = RAW_SECTOR - DATA  # Mode 2, as some tools store it
_SUBHEADER = 8
_SCRAMBLED_MODE = 0x60
_SAMPLES = 64
_WINDOW = 2 * WITH_SUBCHANNELS + DATA  # holds two syncs wherever it begins
_FURTHEST_SLIP = 64  # sectors by which a header may contradict its place, and be believed


class Framing(NamedTuple):
    size: int  # bytes a sector
    mode: int = 1
    is_scrambled: bool = False
    has_slipped: bool = False
    skew: int = 0  # bytes by which an ISO image has slipped


def form_of(file: BinaryIO) -> str | None:
    """`iso` or `raw`; None if it shows neither a volume descriptor nor raw sectors."""
    framing = framing_of(reader_of(file), file.seek(0, 2), samples=8)
    return framing and ("iso" if framing.size == SECTOR else "raw")


def framing_of(read: ReadAt, length: int, samples: int = _SAMPLES) -> Framing | None:
    def tried(offset: int, count: int) -> bytes:
        with suppress(OSError):  # a bad sector in a drive: the checks will say so
            return read(offset, count)
        return b""

    if tried(FIRST_DESCRIPTOR * SECTOR + 1, 5) == STANDARD_IDENTIFIER:
        return Framing(SECTOR)
    if tried(FIRST_DESCRIPTOR * WITHOUT_HEADER + _SUBHEADER + 1, 5) == STANDARD_IDENTIFIER:
        return Framing(WITHOUT_HEADER, mode=2)
    starts = {*range(0, length, length // samples + 1), max(0, length - _WINDOW)}
    windows = {at: data for at in sorted(starts) if any(data := tried(at, _WINDOW))}
    pairs = [
        (at + n, size, data[n + DATA - 1])
        for at, data in windows.items()
        for n, size in _pair(data)
    ]
    # Raw sectors here and there may be those of a file on the disc, unless they are in step.
    if pairs and (2 * len(pairs) > len(windows) or all(at % size == 0 for at, size, _ in pairs)):
        size = Counter(size for _, size, _ in pairs).most_common(1)[0][0]
        mode = Counter(mode for *_, mode in pairs).most_common(1)[0][0]
        has_slipped = any(at % size for at, *_ in pairs)
        return Framing(size, 2 if mode & 3 == 2 else 1, mode >= _SCRAMBLED_MODE, has_slipped)
    if any(tried(n * RAW_SECTOR, len(SYNC)) == SYNC for n in range(20)):
        return Framing(RAW_SECTOR)
    near = tried((FIRST_DESCRIPTOR - 1) * SECTOR + 1, 3 * SECTOR)
    at = near.find(b"\1" + STANDARD_IDENTIFIER + b"\1", 0, 2 * SECTOR + 5)
    if at >= 0 and near.startswith(STANDARD_IDENTIFIER, at + SECTOR + 1):
        return Framing(SECTOR, has_slipped=True, skew=at + 1 - SECTOR)
    return None


def plain(read: ReadAt, length: int, framing: Framing) -> tuple[ReadAt, int]:
    """The dump in its plain form, and the length of that."""
    if framing.size == SECTOR:
        return (lambda at, count: read(at + framing.skew, count)), length - framing.skew
    if framing.has_slipped:
        read, length = _in_step(read, length, framing)

    def sectors(offset: int, count: int) -> bytes:
        first, end = offset // RAW_SECTOR, -(-(offset + count) // RAW_SECTOR)
        data = read(first * framing.size, (end - first) * framing.size)
        cut = (
            data[at : at + min(framing.size, RAW_SECTOR)]
            for at in range(0, len(data), framing.size)
        )
        if framing.size == WITHOUT_HEADER:
            cut = (_header(number) + each for number, each in enumerate(cut, first))
        elif framing.is_scrambled:
            cut = (_descrambled(each) for each in cut)
        return b"".join(cut)[offset % RAW_SECTOR :][:count]

    whole, rest = divmod(length, framing.size)
    return sectors, whole * RAW_SECTOR + min(rest, RAW_SECTOR)


def _pair(data: bytes) -> Iterator[tuple[int, int]]:
    """The first sync that another follows, and the bytes between them."""
    at = data.find(SYNC)
    while at >= 0:
        for size in (RAW_SECTOR, WITH_SUBCHANNELS):
            if data.startswith(SYNC, at + size):
                yield at, size
                return
        at = data.find(SYNC, at + 1)


def _in_step(read: ReadAt, length: int, framing: Framing) -> tuple[ReadAt, int]:
    """Wherever the syncs change step, the sectors from there on are put back in their places."""
    size = framing.size
    runs = [(0, 0)]  # the first sector of each, and its offset
    last = (0, 0, 0)  # the sector, offset and address of the latest sync
    for start in range(0, length, step := 256 * size):
        data, at = read(start, step + _WINDOW), -1
        while 0 <= (at := data.find(SYNC, at + 1)) < step:
            if not data.startswith(SYNC, at + size) and start + at + size + HEADER <= length:
                continue  # it may be data
            head, offset = data[at : at + DATA], start + at
            address = _address(_descrambled(head) if framing.is_scrambled else head)
            sector = last[0] + round((offset - last[1]) / size)
            if (offset - runs[-1][1]) % size:
                stated = last[0] + address - last[2]
                sector = stated if abs(stated - sector) <= _FURTHEST_SLIP else sector
                runs.append((sector := max(sector, runs[-1][0]), offset))
            last = sector, offset, address
    if runs[1:] and runs[1][0] <= 1:  # the first sector, if it is there in part
        runs[:2] = [(0, runs[1][1] - runs[1][0] * size)]
    ends = [sector * size for sector, _ in runs[1:]] + [runs[-1][0] * size + length - runs[-1][1]]
    parts = [
        (_from(read, at), end - sector * size) for (sector, at), end in zip(runs, ends, strict=True)
    ]
    return joined(parts), ends[-1]


def _from(read: ReadAt, start: int) -> ReadAt:
    return lambda at, count: read(start + at, count)


def _address(head: bytes) -> int:
    minute, second, frame = ((each >> 4) * 10 + (each & 15) for each in head[HEADER:].ljust(3)[:3])
    return (minute * 60 + second) * 75 + frame - PREGAP


def _header(sector: int) -> bytes:
    seconds, frame = divmod(sector + PREGAP, 75)
    return SYNC + bytes.fromhex(f"{seconds // 60 % 100:02}{seconds % 60:02}{frame:02}02")


def _descrambled(sector: bytes) -> bytes:
    if not sector.strip(b"\0"):  # stands for one that was not read
        return sector
    return (int.from_bytes(sector, "little") ^ _scrambler()).to_bytes(RAW_SECTOR, "little")[
        : len(sector)
    ]


@cache
def _scrambler() -> int:
    """ISO/IEC 10149 Annex B: the bits of x^15 + x + 1, over all that follows the sync."""
    register, bits = 1, 0
    for place in range(8 * len(SYNC), 8 * RAW_SECTOR):
        bits |= (register & 1) << place
        register = register >> 1 | ((register ^ register >> 1) & 1) << 14
    return bits
