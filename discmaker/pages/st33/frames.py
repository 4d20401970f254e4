"""Cutting an oversize page into A4 frames (ST.40 §18.1), and joining frames again."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from PIL import Image

from discmaker.model.documents import MM_PER_INCH, Size, check_pixels
from discmaker.model.errors import FormatError
from discmaker.model.findings import as_ranges
from discmaker.pages import group4, upright
from discmaker.pages.scan import Pixels, Scan
from discmaker.pages.st33 import ROTATIONS
from discmaker.pages.st33.prefix import Prefix

A4_MM = (210, 297)
_SLACK_MM = 0.4  # so that A3, in whole pixels, is two frames
_MOST_FRAMES = 9_999


def cut(page: Scan) -> Iterator[tuple[int, int, Scan]]:
    """The reduced whole page, then equal frames row by row, each with its x and y."""
    size = page.size
    across, down = min(
        (
            (
                math.ceil(size.width_mm / (w + _SLACK_MM)),
                math.ceil(size.height_mm / (h + _SLACK_MM)),
            )
            for w, h in (A4_MM, A4_MM[::-1])
        ),
        key=math.prod,
    )
    if across * down > _MOST_FRAMES:
        raise FormatError(f"the page would need over {_MOST_FRAMES:,} frames; check its resolution")
    pixels = group4.decode(page.stream, size.width, size.height)
    yield 0, 0, _frame(_reduced(pixels, size), size)
    for top, bottom in pairwise(size.height * n // down for n in range(down + 1)):
        for left, right in pairwise(size.width * n // across for n in range(across + 1)):
            yield left, top, _frame(pixels[top:bottom, left:right], size)


def join(frames: Sequence[tuple[Prefix, bytes]]) -> Scan:
    """One page from its frames. Frame 0 counts only where there are no others."""
    numbers = {prefix.frame for prefix, _ in frames}
    last = max(max(prefix.last_frame, prefix.frame) for prefix, _ in frames)
    # Some producers count a page's only frame as 0, and still give 1 as the last.
    if numbers != {0} or last > 1:
        if missing := set(range(1, last + 1)) - numbers:
            raise FormatError(f"frame {as_ranges(missing)} of {last} is missing")
        frames = [frame for frame in frames if frame[0].frame]
    first, stream = frames[0]
    turn = upright.ORIENTATIONS.get(ROTATIONS.get(first.rotation, 1), upright.NO_TURN)
    parts = first.parts
    if len(frames) == 1:
        return replace(
            upright.from_fax(stream, group4.GROUP4, False, first.size, turn), parts=parts
        )

    width = max(prefix.x + prefix.size.width for prefix, _ in frames)
    height = max(prefix.y + prefix.size.height for prefix, _ in frames)
    check_pixels(width, height)
    if len({(prefix.x, prefix.y) for prefix, _ in frames}) < len(frames):
        raise FormatError("its frames cannot be joined, as two give the same place on the page")
    if len({(each.size.x_dpi, each.size.y_dpi, each.rotation) for each, _ in frames}) > 1:
        raise FormatError("its frames cannot be joined, as they differ in resolution or rotation")
    pixels = np.zeros((height, width), np.bool_)
    for prefix, stream in frames:
        size = prefix.size
        try:
            piece = group4.decode(stream, size.width, size.height)
        except FormatError as error:
            raise FormatError(f"in frame {prefix.frame}, {error}") from error
        pixels[prefix.y : prefix.y + size.height, prefix.x : prefix.x + size.width] |= piece
        parts |= prefix.parts
    size = first.size._replace(width=width, height=height)
    return replace(upright.from_pixels(pixels, size, turn), parts=parts)


def _frame(pixels: Pixels, page: Size) -> Scan:
    size = page._replace(width=pixels.shape[1], height=pixels.shape[0])
    return Scan(size, group4.encode(pixels))


def _reduced(pixels: Pixels, size: Size) -> Pixels:
    width_mm, height_mm = A4_MM if size.width_mm <= size.height_mm else A4_MM[::-1]
    scale = min(
        width_mm * size.x_dpi / MM_PER_INCH / size.width,
        height_mm * size.y_dpi / MM_PER_INCH / size.height,
    )
    smaller = (max(1, int(size.width * scale)), max(1, int(size.height * scale)))
    ink = Image.fromarray(pixels.astype(np.uint8) * 255).resize(smaller, Image.Resampling.BILINEAR)
    # Less than half covered is enough, or thin lines would vanish.
    return np.asarray(ink) >= max(1, min(96, int(120 * scale)))
