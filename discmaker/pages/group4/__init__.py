"""Group 4 (ITU-T T.6) as ST.35 appendix 3 uses it: a strict check, a decoder and an encoder.

The decoder also reads the Group 3 forms found in TIFF and PDF. Importing this loads NumPy.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discmaker.model.documents import Ink
from discmaker.model.errors import FormatError
from discmaker.pages.group4 import decoder, encoder
from discmaker.pages.group4.codes import EOFB
from discmaker.pages.scan import Pixels

_SOLID_MARKED = 0.95, 0.002  # shares of a row that are black
_CAUSES = {
    decoder.BAD_CODE: "an invalid code",
    decoder.TOO_WIDE: "runs past the right edge",
    decoder.BACKWARDS: "a run of negative length",
}


class StreamError(FormatError):
    """A damaged stream, and the row from 1 where that shows."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(row, cause)
        self.row, self.cause = row, cause

    def __str__(self) -> str:
        return f"the fax stream is damaged at row {self.row}: {self.cause}"


class Coding(NamedTuple):
    k: int = -1  # as in PDF: below 0 Group 4, 0 one-dimensional Group 3, above 0 mixed
    align: int = 1  # rows start on multiples of this many bits
    eol: bool = False  # an EOL code may come before each row


GROUP4 = Coding()


class Checked(NamedTuple):
    stream: bytes  # the same codes, ending in EOFB and padding and nothing else
    ended: bool  # EOFB was there already
    empty_runs: bool  # some runs have no length, and decoders differ on those
    ink: Ink


@dataclass(frozen=True)
class Rows:
    """A decoded image, as the columns where each row changes colour."""

    width: int
    height: int
    changes: decoder.Changes
    empty_runs: bool = False
    black: decoder.Counts | None = None  # if they were counted on the way

    def pixels(self) -> Pixels:
        pixels = np.zeros((self.height, self.width), np.bool_)
        decoder.paint(self.changes, pixels)
        return pixels

    def ink(self, invert: bool = False) -> Ink:
        if (black := self.black) is None:
            decoder.count_black(self.changes, self.width, black := np.empty(self.height, np.int32))
        return _ink(self.width - black if invert else black, self.width)

    def encode(self, invert: bool = False) -> bytes:
        if self.empty_runs:
            return encode(self.pixels() ^ invert)
        white = np.array([0, self.width, self.width, self.width], np.int32)
        changes = np.concatenate((white, self.changes))
        # At most 30 bits a change, its pass code included, and 12 for each longest run.
        out = np.empty(4 * len(changes) + self.height * (self.width // 1024) + 16, np.uint8)
        return out[: encoder.emit(changes, self.width, self.height, invert, out)].tobytes()


def check(stream: bytes, width: int, height: int) -> Checked:
    """Walk the codes of a Group 4 stream without making pixels. Raises StreamError."""
    _, position, empty_runs, black = _walk(stream, width, height, GROUP4, keep=False)
    whole, used = divmod(position, 8)
    tail = (_bits(stream, whole * 8, used) << 24 | EOFB) << (-used % 8)
    clean = stream[:whole] + tail.to_bytes(4 if used else 3, "big")
    return Checked(clean, _bits(stream, position, 24) == EOFB, empty_runs, _ink(black, width))


def read(stream: bytes, width: int, height: int, coding: Coding = GROUP4) -> Rows:
    """Decode, as strictly as `check`."""
    changes, _, empty_runs, black = _walk(stream, width, height, coding, keep=True)
    return Rows(width, height, changes[4:], empty_runs, black)


def leading_rows(stream: bytes, width: int, height: int) -> Pixels:
    """The rows of a damaged stream that come before the damage shows."""
    try:
        return decode(stream, width, height)
    except StreamError as error:
        rows = max(0, error.row - 2)  # the one before may have ended in the damage
    changes, *_ = _walk(stream, width, rows, GROUP4, keep=True, must_end=False)
    return Rows(width, rows, changes[4:]).pixels()


def stack(strips: Iterable[Rows]) -> Rows:
    """Join images of one width from top to bottom."""
    strips = list(strips)
    changes = np.concatenate([strip.changes for strip in strips])
    height = sum(strip.height for strip in strips)
    counted = [strip.black for strip in strips if strip.black is not None]
    black = np.concatenate(counted) if len(counted) == len(strips) else None
    return Rows(strips[0].width, height, changes, any(strip.empty_runs for strip in strips), black)


def decode(stream: bytes, width: int, height: int) -> Pixels:
    return read(stream, width, height).pixels()


def encode(pixels: Pixels) -> bytes:
    return trace(pixels).encode()


def trace(pixels: Pixels) -> Rows:
    height, width = pixels.shape
    packed = np.ascontiguousarray(np.packbits(pixels, axis=1))
    changes = np.empty(8 * _mixed_bytes(packed) + 5 * height, np.int32)
    return Rows(width, height, changes[: encoder.trace(packed, width, changes)])


def _ink(black: decoder.Counts, width: int) -> Ink:
    rows = len(black)
    solid, marked = (int(np.count_nonzero(black > int(share * width))) for share in _SOLID_MARKED)
    return Ink(int(black.sum()) / (rows * width), solid / rows, (marked - solid) / rows)


def _mixed_bytes(packed: decoder.Bytes) -> int:
    """How many bytes can hold a change: those with black, and those right after them."""
    return min(2 * int(np.count_nonzero(packed)), packed.size)


def _walk(
    stream: bytes, width: int, height: int, coding: Coding, keep: bool, must_end: bool = True
) -> tuple[decoder.Changes, int, bool, decoder.Counts]:
    data = np.frombuffer(stream + bytes(decoder.PADDING), np.uint8)
    out = np.empty(decoder.room_for(width, height, len(stream), keep), np.int32)
    black = np.empty(height, np.int32)
    status, row, position, count, empty_runs = decoder.walk(
        data, width, black, coding.k, coding.align, coding.eol, out, keep
    )
    if status != decoder.SOUND:
        cause = _CAUSES[status]
        if position + 13 > 8 * len(stream):
            cause = f"it is cut off there, short of its {height} rows"
        elif _bits(stream, position, 24) == EOFB:
            cause = f"it ends there, short of its {height} rows"
        raise StreamError(row + 1, cause)
    # Damage that happens to be valid code leaves codes over. An EOL or zeros may follow.
    aligned = position + -position % coding.align
    if must_end and coding.k < 0 and not (_is_end(stream, position) or _is_end(stream, aligned)):
        raise StreamError(height, "the last row is not followed by the end code, EOFB")
    return out[:count], position, empty_runs, black


def _is_end(stream: bytes, position: int) -> bool:
    """Whether EOFB follows, or just its first half, or nothing but zeros."""
    following = _bits(stream, position, 24)
    if following == EOFB:
        return True
    return following in (0, EOFB & 0xFFF000) and not stream[(position + 24) // 8 :].strip(b"\0")


def _bits(stream: bytes, position: int, count: int) -> int:
    """Up to 24 bits from a bit position, with zeros past the end."""
    word = int.from_bytes(stream[position // 8 : position // 8 + 4].ljust(4, b"\0"), "big")
    return word >> (32 - position % 8 - count) & ((1 << count) - 1)
