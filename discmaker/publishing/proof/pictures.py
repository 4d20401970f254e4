"""Small grey pictures of pages, for the proof sheet."""

import io
from base64 import b64encode
from collections.abc import Sequence
from typing import NamedTuple

from discmaker.model.documents import Page, Size, Spooled
from discmaker.model.progress import Progress
from discmaker.pages import spool
from discmaker.support.workers import Workers

# The longer side in pixels, up to so many pictures: the more there are, the smaller each must be.
_SIDES = ((150, 1200), (1_500, 720), (5_000, 400))
_LEAST_SIDE = 240
_WORTH_A_WORKER = 40  # pictures
_GREYS = 4


class Picture(NamedTuple):
    png: str  # in Base64
    width: int
    height: int


def draw(pages: Sequence[Page], jobs: int | None, progress: Progress) -> list[Picture]:
    side = next((side for most, side in _SIDES if len(pages) <= most), _LEAST_SIDE)
    tasks = [(page.size, page.stream, side) for page in pages]
    pictures, count = [], 1 + len(tasks) // _WORTH_A_WORKER
    with Workers(jobs) as workers:
        for each in workers.map(_draw, tasks, lambda _: "drawing the proof sheet", count):
            pictures.append(each)
            progress("Drawing the proof sheet", len(pictures), len(tasks))
    return pictures


def _draw(task: tuple[Size, Spooled, int]) -> Picture:
    import numpy as np
    from PIL import Image

    from discmaker.pages import group4

    size, stream, side = task
    ink = group4.decode(spool.read(stream), size.width, size.height).view(np.uint8)
    ink *= 255
    longer = max(size.width_mm, size.height_mm)
    scale = min(side, max(size.width, size.height)) / longer
    width, height = (max(1, round(mm * scale)) for mm in (size.width_mm, size.height_mm))
    small = Image.fromarray(ink).resize((width, height), Image.Resampling.HAMMING, reducing_gap=1)
    # Rounded towards black, or thin lines would fade.
    levels = small.point(lambda value: min(_GREYS - 1, (value + 24) // 72))
    levels.putpalette([255 - 255 * n // (_GREYS - 1) for n in range(_GREYS) for _ in "rgb"])
    levels.save(png := io.BytesIO(), "PNG", bits=2)
    return Picture(b64encode(png.getvalue()).decode(), width, height)
