"""The characters of a PDF page with their places, from PDFium.

It tells one thing about one character in each call. From Python those calls would take longer than
all the rest of a build, so the loop over a page's characters is a kernel.
"""

from collections.abc import Callable
from contextlib import closing
from ctypes import CFUNCTYPE, c_int, c_uint, c_void_p, cast
from typing import Any

import numpy as np
import pypdfium2.raw as raw

from discmaker.pages.text_lines.words import UNKNOWN, Characters, Codes, Floats
from discmaker.support.jit import kernel

_BREAKING_HYPHEN = 2  # PDFium's code for one that ends a line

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


def of_page(document: Any, index: int) -> Characters:
    """In the page's own space."""
    with closing(document[index]) as page, closing(page.get_textpage()) as text:
        return of_text(text)


def of_text(text: Any) -> Characters:
    count = text.count_chars()
    codes = np.zeros(count, np.uint32)
    boxes, matrices = np.zeros((count, 4), np.float32), np.zeros((count, 6), np.float32)
    _ask(_FUNCTIONS, cast(text.raw, c_void_p).value, codes, boxes, matrices)
    codes[codes == _BREAKING_HYPHEN] = ord("-")
    return Characters(codes, boxes, np.ascontiguousarray(matrices[:, :2]))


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
