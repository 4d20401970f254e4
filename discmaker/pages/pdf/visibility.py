"""Which of a page's letters leave no mark: clipped, covered, switched off, or white on white.

PDFium lists them like any others. So it draws the page with and without its text, and a letter is
seen if that makes a difference where it lies.
"""

from ctypes import cast
from typing import Any

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray
from pikepdf import Matrix

from discmaker.pages.pdf import marks, render
from discmaker.pages.pdf.characters import Glyphs
from discmaker.pages.scan import Grey
from discmaker.pages.text_lines.words import Flags, Floats, Table
from discmaker.support.jit import kernel

_SIDE = 1200  # pixels on the longer side, about 100 dpi
_FAINTEST = 6  # of 255 greys
_MOST_GROUPS = 8
_SCANNED = 0.5  # of the page is under images


def unseen(page: Any, places: Floats, glyphs: Glyphs, images: list[marks.Placed]) -> Flags:
    """The page is left with its text switched off."""
    scale = _SIDE / max(page.get_size())
    width, height = (max(1, round(side * scale)) for side in page.get_size())
    sheet = marks.sheet_of(page)
    matrix = marks.to_upright(sheet, page.get_rotation()) @ Matrix().scaled(width, height)
    boxes = _in_pixels(places, matrix, width, height)
    painted = ~glyphs.hidden & ~glyphs.empty
    # Texts that lie on each other are drawn apart, or the one would vouch for the other.
    groups = np.zeros(len(boxes), np.uint8)
    _group(glyphs.owners * painted, boxes, np.zeros((height, width), np.uint8), groups)

    for each in render.objects(page, raw.FPDF_PAGEOBJ_TEXT):
        raw.FPDFPageObj_SetIsActive(each, False)
    bare = render.draw(page, width, height)
    contrast = np.zeros(len(boxes), np.uint8)
    for group in np.unique(groups[painted]).tolist():
        members = painted & (groups == group)
        _switch(glyphs.owners[members], True)
        drawn = render.draw(page, width, height)
        _switch(glyphs.owners[members], False)
        _greatest(np.maximum(drawn, bare) - np.minimum(drawn, bare), boxes, members, contrast)
    lost = painted & (contrast < _FAINTEST)

    # Hidden text stands for what else is drawn there: a scan, or letters as outlines.
    ink = bare.max() - bare
    _greatest(ink, boxes, glyphs.hidden, contrast)
    pictured = np.zeros(len(boxes), np.bool_)
    x, y = (places[:, :2] + places[:, 2:]).T / 2
    for box in (marks.extent([each]) for each in images):
        pictured |= (box.llx <= x) & (x <= box.urx) & (box.lly <= y) & (y <= box.ury)
    is_scan = sum(map(marks.shown_area, images)) > _SCANNED * marks.area(sheet)
    if is_scan and 2 * lost.sum() > painted.sum():  # a layer under its scan, or with no colour
        lost &= ~pictured
    stray = glyphs.hidden & ~pictured
    if 2 * np.count_nonzero(contrast[stray] < _FAINTEST) > stray.sum():
        lost |= stray
    return lost


def _in_pixels(places: Floats, matrix: Matrix, width: int, height: int) -> Table:
    a, b, c, d, e, f = matrix.shorthand
    corners = np.nan_to_num(places.reshape(-1, 2, 2) @ [[a, b], [c, d]] + [e, f])
    boxes = np.hstack((np.floor(corners.min(axis=1)), np.ceil(corners.max(axis=1))))
    return np.asarray(np.clip(boxes, 0, [width, height] * 2), np.int32)


def _switch(owners: NDArray[np.uintp], on: bool) -> None:
    for address in np.unique(owners).tolist():
        raw.FPDFPageObj_SetIsActive(cast(address, raw.FPDF_PAGEOBJECT), on)


@kernel
def _group(owners: NDArray[np.uintp], boxes: Table, taken: Grey, groups: Grey) -> None:
    """Put each text object in the first group that has nothing yet where its letters lie."""
    first = 0
    while first < len(owners):
        end, used = first, 0
        while end < len(owners) and owners[end] in (owners[first], np.uintp(0)):
            if owners[end]:
                for y in range(boxes[end, 1], boxes[end, 3]):
                    for x in range(boxes[end, 0] + 1, boxes[end, 2] - 1):
                        used |= taken[y, x]
            end += 1
        group = 0
        while used >> group & 1 and group < _MOST_GROUPS - 1:
            group += 1
        for at in range(first, end):
            groups[at] = group
            if owners[at]:
                for y in range(boxes[at, 1], boxes[at, 3]):
                    for x in range(boxes[at, 0], boxes[at, 2]):
                        taken[y, x] |= 1 << group
        first = end


@kernel
def _greatest(values: Grey, boxes: Table, wanted: Flags, found: Grey) -> None:
    for at in range(len(boxes)):
        if wanted[at]:
            for y in range(boxes[at, 1], boxes[at, 3]):
                for x in range(boxes[at, 0], boxes[at, 2]):
                    found[at] = max(found[at], values[y, x])
