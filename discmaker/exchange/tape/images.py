"""A volume's blocks, from an AWS or SIMH image, or from a file that has them end to end."""

import re
import struct
from collections.abc import Callable, Iterator
from mmap import mmap
from typing import NamedTuple

from discmaker.exchange.tape import EBCDIC, is_ebcdic, labels

Data = bytes | mmap

# Before each chunk: its length, that of the one before it, and flags.
AWS = struct.Struct("<HHBB")
BEGINS_BLOCK, TAPE_MARK, ENDS_BLOCK, _COMPRESSED = 0x80, 0x40, 0x20, 0x03
_SIMH_BAD, _SIMH_GAP, _SIMH_END = 0x8000_0000, 0xFFFF_FFFE, 0xFFFF_FFFF
_SIMH_LONGEST = 0xFF_FFFF
_MOST_ZEROS = 32  # in SIMH they are tape marks, but so many are a hole in the image
_NOT_ZERO = re.compile(b"[^\0]")
_CUT = "the image is cut off within this block"


class Chunk(NamedTuple):
    """A block or a piece of one. A tape mark has no length."""

    offset: int
    length: int
    begins_block: bool | None = True  # None where the blocks are not known
    fault: str = ""


# Each gives the chunk at an offset and where the next begins, or None if none can be there.
Step = Callable[[Data, int], tuple[Chunk, int] | None]


def is_image(data: Data) -> bool:
    return _form(data) is not None


def chunks(data: Data) -> Iterator[Chunk]:
    if not (form := _form(data)):
        yield from _end_to_end(data)
        return
    step, likely = form
    at = 0
    while (ahead := _NOT_ZERO.search(data, at)) and data[
        ahead.start() : ahead.end() + 4
    ] != b"\xff" * 4:
        found = step(data, at) if ahead.start() - at <= _MOST_ZEROS else None
        if found and found[0].fault != _CUT and (step is _simh or _goes_on(step, data, found[1])):
            chunk, at = found
        else:
            starts = (each.start() for each in likely.finditer(data, at + 1))
            end = next((each for each in starts if _is_sure(step, data, each)), len(data))
            is_cut = end == len(data) and (found[0].fault == _CUT if found else end - at < AWS.size)
            why = f"the image's lengths make no sense for {end - at:,} bytes from here"
            chunk, at = Chunk(at, end - at, fault=_CUT if is_cut else why), end
        yield chunk


def _form(data: Data) -> tuple[Step, re.Pattern[bytes]] | None:
    """With the pattern of a likely start of a block. IBM's length words can look like either."""
    if data[2:4] == b"\0\0" and (found := _aws(data, 0)) and data[4] & (BEGINS_BLOCK | TAPE_MARK):
        after = data[found[1] : found[1] + AWS.size]
        is_linked = after[2:4] == data[:2] and _aws(data, found[1])
        if is_linked or labels.is_label(data[AWS.size : found[1]]):
            return _aws, re.compile(rb"(?s)(?=....[\xa0\x80\x40]\0)")
    first = next((at for at in (0, 4, 8) if any(data[at : at + 4])), 0)
    if _is_sure(_simh, data, first):
        return _simh, re.compile(rb"(?s)(?=(?!\0\0)..\0\0)")
    return None


def _goes_on(step: Step, data: Data, at: int) -> bool:
    """A block that has lost bytes shows only in what follows it."""
    return len(data) - at < AWS.size or bool(step(data, at)) or not _NOT_ZERO.search(data, at)


def _is_sure(step: Step, data: Data, at: int) -> bool:
    found = step(data, at)
    if not found or found[0].fault == _CUT or not _goes_on(step, data, found[1]):
        return False
    if step is _simh:
        return found[0].length > 0
    return data[found[1] + 2 : found[1] + 4] in (data[at : at + 2], b"")


def _aws(data: Data, at: int) -> tuple[Chunk, int] | None:
    if at + AWS.size > len(data):
        return None
    length, _, flags, more = AWS.unpack_from(data, at)
    start = at + AWS.size
    if more or flags & ~(BEGINS_BLOCK | ENDS_BLOCK | _COMPRESSED) != (0 if length else TAPE_MARK):
        return None
    fault = "it is compressed; `hetupd -d` of Hercules expands it" if flags & _COMPRESSED else ""
    fault = _CUT if start + length > len(data) else fault
    return Chunk(start, length, bool(flags & BEGINS_BLOCK), fault), start + length


def _simh(data: Data, at: int) -> tuple[Chunk, int] | None:
    """A block has its length on both sides."""
    while (word := int.from_bytes(stated := data[at : at + 4], "little")) == _SIMH_GAP:
        at += 4
    start, length = at + 4, word & ~_SIMH_BAD
    if word in (0, _SIMH_END):
        return Chunk(start, 0), start
    if length > _SIMH_LONGEST or len(stated) < 4:
        return None
    for end in (start + length + length % 2, start + length):  # not every program pads
        if data[end : end + 4] == stated:
            fault = "the drive could not read this block" if word & _SIMH_BAD else ""
            return Chunk(start, length, fault=fault), end + 4
    is_cut = start + length + length % 2 + 4 > len(data)
    return (Chunk(start, length, fault=_CUT), len(data)) if is_cut else None


def _end_to_end(data: Data) -> Iterator[Chunk]:
    at, encoding = 0, None
    while at < len(data):
        if (skipped := labels.next_label(data[at : at + (1 << 12)])) is not None:
            yield Chunk(at + skipped, labels.SIZE)
            at += skipped + labels.SIZE
            encoding = EBCDIC if is_ebcdic(data[at - labels.SIZE : at]) else "ascii"
        else:
            end = _trailer(data, at, encoding) if encoding else len(data)
            while encoding and at < end and (length := min(_ibm_block(data, at), end - at)):
                yield Chunk(at, length)
                at += length
            if at < end:
                yield Chunk(at, end - at, None)
            at = end


def _ibm_block(data: Data, at: int) -> int:
    """The length of a block that begins with its own length word and a record's, or 0."""
    block, zero, record, flags, nul = struct.unpack(">HHHBB", data[at : at + 8].ljust(8, b"\0"))
    return block if 4 < record <= block - 4 and flags < 4 and not (zero or nul) else 0


def _trailer(data: Data, at: int, encoding: str) -> int:
    """Where the trailer labels begin. Text may have EOF1 too, but not before a label or the end."""
    names = re.compile(b"|".join(name.encode(encoding) for name in ("EOF1", "EOV1")))
    for match in names.finditer(data, at + 1):
        start, end = match.start(), match.start() + labels.SIZE
        if names.search(data, start + 1, end + 4):
            continue
        after = data[end : end + (1 << 12)]
        is_last = not after.strip(labels.FILLER) or len(after) < labels.SIZE
        if labels.is_label(data[start:end]) and (is_last or labels.next_label(after) is not None):
            worded = (n for n in (8, 4) if labels.WORDS.fullmatch(data[start - n : start]))
            return max(start - next(worded, 0), at + 1)
    return len(data)
