"""The characters of a PDF page with their places, from PDFium.

It gives them one at a time. A call through ctypes costs ten times the answer, so a kernel asks.
"""

from contextlib import closing
from ctypes import c_void_p, cast
from typing import Any

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

from discmaker.pages.text_lines.words import UNKNOWN, Characters
from discmaker.support.jit import intrinsic, kernel

_FUNCTIONS = (
    raw.FPDFText_GetUnicode,
    raw.FPDFText_IsGenerated,
    raw.FPDFText_HasUnicodeMapError,
    raw.FPDFText_GetLooseCharBox,
    raw.FPDFText_GetMatrix,
)
_INT = 0xFFFFFFFF
_BREAKING_HYPHEN = 2  # PDFium's code for one that ends a line


def of_page(document: Any, index: int) -> Characters:
    """In the page's own space."""
    with closing(document[index]) as page, closing(page.get_textpage()) as text:
        return of_text(text)


def of_text(text: Any) -> Characters:
    count = text.count_chars()
    codes = np.zeros(count, np.uint32)
    boxes, matrices = np.zeros((count, 4), np.float32), np.zeros((count, 6), np.float32)
    _ask(tuple(map(_address, _FUNCTIONS)), _address(text.raw), codes, boxes, matrices)
    codes[codes == _BREAKING_HYPHEN] = ord("-")
    return Characters(codes, boxes, np.ascontiguousarray(matrices[:, :2]))


def owners(text: Any) -> NDArray[np.intp]:
    """The address of each character's text object."""
    found = np.zeros(text.count_chars(), np.intp)
    _ask_each(_address(raw.FPDFText_GetTextObject), _address(text.raw), found)
    return found


def _address(pointer: Any) -> int:
    return cast(pointer, c_void_p).value or 0


@intrinsic
def _call(_context: Any, address: Any, text: Any, index: Any, out: Any) -> Any:
    """`void *function(void *text, int index, void *out)`.

    C lets a function leave `out` alone. If it gives an int, only the low 32 bits are meant.
    """
    from llvmlite import ir
    from numba import types

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(arguments[0].type, [each.type for each in arguments[1:]])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return types.intp(types.intp, types.intp, types.int32, types.intp), generate


@kernel
def _ask(
    functions: tuple[int, ...],
    text: int,
    codes: NDArray[np.uint32],
    boxes: NDArray[np.float32],
    matrices: NDArray[np.float32],
) -> None:
    get_unicode, is_generated, has_map_error, get_box, get_matrix = functions
    for at in range(len(codes)):
        if not _call(is_generated, text, at, 0) & _INT:  # its spaces and line ends are guesses
            is_unknown = _call(has_map_error, text, at, 0) & _INT
            code = _call(get_unicode, text, at, 0) & _INT
            codes[at] = UNKNOWN if is_unknown or not code else code
            _call(get_box, text, at, boxes.ctypes.data + 16 * at)
            _call(get_matrix, text, at, matrices.ctypes.data + 24 * at)


@kernel
def _ask_each(function: int, text: int, found: NDArray[np.intp]) -> None:
    for at in range(len(found)):
        found[at] = _call(function, text, at, 0)
