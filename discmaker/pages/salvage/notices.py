"""A page that is not whole says so: in words for people, and in its last row for a build.

Group 4 codes that row the same way on any page, so the mark lasts through every format that keeps
the pixels, and shows in the stream's last bits.
"""

from functools import cache

import numpy as np

from discmaker.model.documents import Size
from discmaker.pages import group4
from discmaker.pages.scan import Pixels, Scan

_A4 = Size(1654, 2339, 200, 200)
_RUNS = (3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4)  # white first
_LEAST_WIDTH = 240
_HATCHING = 48  # pixels from one line to the next


def is_marked(stream: bytes) -> bool:
    return _bits(stream[-64:]).endswith(_mark())


def hatched(rows: Pixels, height: int) -> Pixels:
    """With hatching for the rows that it lacks."""
    width = rows.shape[1]
    line = np.arange(width + _HATCHING) % _HATCHING < 2
    period = np.array([line[shift : shift + width] for shift in range(_HATCHING)])
    return np.concatenate([rows, period[np.arange(len(rows), height) % _HATCHING]])


def with_notice(pixels: Pixels, size: Size, lines: list[str], at: int | None = None) -> Scan:
    """The notice covers the rows from `at` on, which hold nothing. Else it is added below."""
    width = max(pixels.shape[1], _LEAST_WIDTH)
    page = np.pad(pixels, ((0, 0), (0, width - pixels.shape[1])))
    notice, last = _notice(lines, width), _last_rows(width)
    at = len(page) if at is None else at
    page = np.pad(page, ((0, max(0, at + len(notice) + len(last) - len(page))), (0, 0)))
    page[at : at + len(notice)], page[-len(last) :] = notice, last
    return Scan(size._replace(width=width, height=len(page)), group4.encode(page))


def lost_sheet(lines: list[str]) -> Scan:
    pixels = hatched(np.zeros((0, _A4.width), np.bool_), _A4.height)
    return with_notice(pixels, _A4, lines, _A4.height // 3)


def _notice(lines: list[str], width: int) -> Pixels:
    from PIL import Image, ImageDraw, ImageFont

    unit = width // 60
    image = Image.new("1", (width, unit * (5 + 3 * len(lines))))
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, width - 1, image.height - 1), outline=1, width=max(1, unit // 3))
    for number, line in enumerate(lines):
        font = ImageFont.load_default(unit * (1.6 if number else 3.5))
        draw.text((width / 2, unit * (3 * number + (4.5 if number else 3.5))), line, 1, font, "mm")
    return np.asarray(image)


def _last_rows(width: int) -> Pixels:
    rows = np.zeros((2, width), np.bool_)
    rows[1, : sum(_RUNS)] = np.repeat(np.arange(len(_RUNS)) % 2, _RUNS)
    return rows


@cache
def _mark() -> str:
    return _bits(group4.encode(_last_rows(_LEAST_WIDTH)))[1:]  # a white row is one bit


def _bits(data: bytes) -> str:
    return f"{int.from_bytes(data):0{8 * len(data)}b}".rstrip("0")
