"""The characters of a PDF page with their places, from PDFium.

It tells one thing about one character in each call. From Python those calls would take longer than
all the rest of a build, so the loops over a page's characters are kernels.
"""

from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int, c_size_t, c_uint, c_void_p, cast
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

from discmaker.pages.text_lines.words import UNKNOWN, Characters, Codes, Flags, Floats
from discmaker.support.jit import kernel

_BREAKING_HYPHEN = 2  # PDFium's code for one that ends a line
_NOT_PAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_THINNEST = 0.01  # of a line's height. PDFium gives an empty glyph a tenth of that.

# As in fpdf_text.h. Numba knows no structures, so a pointer to one is declared as `void *`.
_GET_CODE = CFUNCTYPE(c_uint, c_void_p, c_int)
_GET_FLAG = CFUNCTYPE(c_int, c_void_p, c_int)
_GET_FLOATS = CFUNCTYPE(c_int, c_void_p, c_int, c_void_p)
_FUNCTIONS = (
    cast(raw.FPDFText_GetUnicode, _GET_CODE),
    cast(raw.FPDFText_IsGenerated, _GET_FLAG),
    cast(raw.FPDFText_HasUnicodeMapError, _GET_FLAG),
    cast(raw.FPDFText_GetLooseCharBox, _GET_FLOATS),  # fills an FS_RECTF: four floats
    cast(raw.FPDFText_GetMatrix, _GET_FLOATS),  # fills an FS_MATRIX: six floats
)
_GLYPH_FUNCTIONS = (
    cast(raw.FPDFText_GetTextObject, CFUNCTYPE(c_size_t, c_void_p, c_int)),
    cast(raw.FPDFTextObj_GetTextRenderMode, CFUNCTYPE(c_int, c_size_t)),
    cast(raw.FPDFText_GetCharBox, CFUNCTYPE(c_int, c_void_p, c_int, *[c_void_p] * 4)),
)


class Glyphs(NamedTuple):
    """How each character is drawn."""

    owners: NDArray[np.uintp]  # the address of its text object
    hidden: Flags  # its mode paints nothing, as in an OCR layer
    empty: Flags  # it is painted, but has no shape


def of_text(text: Any) -> Characters:
    """In the page's own space. All count as hidden, until `glyphs_of` is asked."""
    count = text.count_chars()
    codes = np.zeros(count, np.uint32)
    boxes, matrices = np.zeros((count, 4), np.float32), np.zeros((count, 6), np.float32)
    _ask(_FUNCTIONS, cast(text.raw, c_void_p).value, codes, boxes, matrices)
    codes[codes == _BREAKING_HYPHEN] = ord("-")
    return Characters(codes, boxes, np.ascontiguousarray(matrices[:, :2]), np.ones(count, np.bool_))


def glyphs_of(text: Any, characters: Characters) -> Glyphs:
    codes, boxes = characters.codes, characters.boxes
    owners, modes = np.zeros(len(codes), np.uintp), np.zeros(len(codes), np.int32)
    outlines = np.zeros((len(codes), 4))  # left, bottom, right and top
    _ask_glyphs(_GLYPH_FUNCTIONS, cast(text.raw, c_void_p).value, codes, owners, modes, outlines)
    hidden = np.isin(modes, _NOT_PAINTED)
    thickness = np.minimum(*(outlines[:, 2:] - outlines[:, :2]).T)
    size = np.maximum(*np.abs(boxes[:, 2:] - boxes[:, :2]).T)
    return Glyphs(owners, hidden, ~hidden & (thickness <= _THINNEST * size))


@kernel
def _ask(
    functions: tuple[Callable[..., int], ...],
    text: int | None,
    codes: Codes,
    boxes: Floats,
    matrices: Floats,
) -> None:
    get_unicode, is_generated, has_map_error, get_box, get_matrix = functions
    for at in range(len(codes)):
        if not is_generated(text, at):  # its spaces and line ends are guesses
            code = get_unicode(text, at)
            codes[at] = UNKNOWN if has_map_error(text, at) or not code else code
            get_box(text, at, boxes[at].ctypes)
            get_matrix(text, at, matrices[at].ctypes)


@kernel
def _ask_glyphs(
    functions: tuple[Callable[..., int], ...],
    text: int | None,
    codes: Codes,
    owners: NDArray[np.uintp],
    modes: NDArray[np.int32],
    outlines: NDArray[np.float64],
) -> None:
    get_owner, get_mode, get_outline = functions
    for at in range(len(codes)):
        if codes[at]:
            owners[at] = get_owner(text, at)
            modes[at] = get_mode(owners[at])
            box = outlines[at]
            get_outline(text, at, box[0:].ctypes, box[2:].ctypes, box[1:].ctypes, box[3:].ctypes)
