"""The last step of every reader: from what a file holds to an upright Group 4 scan."""

from typing import NamedTuple

from discmaker.model.documents import Size
from discmaker.pages import group4
from discmaker.pages.scan import UNCHANGED, Change, Grey, Pixels, Scan
from discmaker.pages.threshold import to_bilevel


class Turn(NamedTuple):
    """What makes a stored image upright, in this order."""

    transpose: bool = False
    mirror: bool = False  # left and right
    flip: bool = False  # top and bottom


NO_TURN = Turn()
# By the Orientation tag of TIFF and Exif.
ORIENTATIONS = {
    2: Turn(mirror=True),
    3: Turn(mirror=True, flip=True),
    4: Turn(flip=True),
    5: Turn(transpose=True),
    6: Turn(transpose=True, mirror=True),
    7: Turn(transpose=True, mirror=True, flip=True),
    8: Turn(transpose=True, flip=True),
}


def from_pixels(pixels: Pixels, size: Size, turn: Turn, changes: Change = UNCHANGED) -> Scan:
    if turn.transpose:
        pixels, size = pixels.T, size.turned()
    pixels = pixels[:: -1 if turn.flip else 1, :: -1 if turn.mirror else 1]
    return Scan(size, group4.encode(pixels), changes=changes)


def from_grey(grey: Grey, size: Size, turn: Turn) -> Scan:
    pixels, thresholded = to_bilevel(grey, max(size.x_dpi, size.y_dpi))
    return from_pixels(pixels, size, turn, Change.THRESHOLDED if thresholded else UNCHANGED)


def from_rows(rows: group4.Rows, invert: bool, size: Size, turn: Turn) -> Scan:
    changes = Change.EMPTY_RUNS if rows.empty_runs else UNCHANGED
    if turn == NO_TURN and rows.width == size.width and rows.height == size.height:
        return Scan(size, rows.encode(invert), changes=changes)
    return from_pixels(rows.pixels()[: size.height, : size.width] ^ invert, size, turn, changes)


def from_fax(stream: bytes, coding: group4.Coding, invert: bool, size: Size, turn: Turn) -> Scan:
    """Copy a sound stream that is already as the disc wants it, and recode any other."""
    if coding == group4.GROUP4 and not invert and turn == NO_TURN:
        checked = group4.check(stream, size.width, size.height)
        if not checked.empty_runs:
            return Scan(size, checked.stream)
    return from_rows(group4.read(stream, size.width, size.height, coding), invert, size, turn)
