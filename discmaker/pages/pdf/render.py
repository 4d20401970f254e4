"""Drawing with PDFium, which is not thread-safe: hold `LOCK` for every use of it."""

import threading
from collections.abc import Iterator
from contextlib import closing
from ctypes import addressof, c_size_t
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from discmaker.model.documents import check_pixels
from discmaker.model.errors import FormatError
from discmaker.pages.scan import Grey

DPI = 300
POINTS_PER_INCH = 72
LOCK = threading.RLock()


def page(document: Any, index: int, user_unit: float, *, images: bool, letters: bool) -> Grey:
    """A page as a viewer shows it, at 300 dpi, after the checks of its `images` and `letters`."""
    if letters:
        with closing(document[index]) as copy:
            _check_letters(copy)
    with closing(document[index]) as drawn:
        if images:
            _check_images(drawn)
        width, height = (
            round(side * user_unit * DPI / POINTS_PER_INCH) for side in drawn.get_size()
        )
        return _draw(drawn, width, height)


def lone_image(pdf: bytes, width: int, height: int) -> Grey:
    with closing(pdfium.PdfDocument(pdf)) as document, closing(document[0]) as drawn:
        grey = _draw(drawn, width, height)
        if grey.min() == 255:  # a blank page, or an image that PDFium gave up on
            _check_images(drawn)
        return grey


def _check_images(drawn: Any) -> None:
    """PDFium leaves out an image that it cannot decode."""
    for image in _objects(drawn, raw.FPDF_PAGEOBJ_IMAGE):
        if not (bitmap := raw.FPDFImageObj_GetBitmap(image)):
            raise FormatError("its image is damaged and cannot be decoded")
        raw.FPDFBitmap_Destroy(bitmap)


def _objects(holder: Any, wanted: int, is_form: bool = False) -> Iterator[Any]:
    count = raw.FPDFFormObj_CountObjects if is_form else raw.FPDFPage_CountObjects
    get = raw.FPDFFormObj_GetObject if is_form else raw.FPDFPage_GetObject
    for number in range(count(holder)):
        kind = raw.FPDFPageObj_GetType(each := get(holder, number))
        if kind == wanted:
            yield each
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            yield from _objects(each, wanted, is_form=True)


def _check_letters(drawn: Any) -> None:
    """Without its font, a letter is left out if the machine lacks it, or drawn as another."""
    # A lone letter with no shape has no width, and is listed only once an outline gives it some.
    for each in _objects(drawn, raw.FPDF_PAGEOBJ_TEXT):
        if raw.FPDFTextObj_GetTextRenderMode(each) != raw.FPDF_TEXTRENDERMODE_INVISIBLE:
            raw.FPDFTextObj_SetTextRenderMode(each, raw.FPDF_TEXTRENDERMODE_STROKE)
            raw.FPDFPageObj_SetStrokeWidth(each, 1)
            raw.FPDFPageObj_Transform(each, 1, 0, 0, 1, 0, 0)
    seen = set()
    with closing(drawn.get_textpage()) as text:
        for at in range(text.count_chars()):
            owner, letter = raw.FPDFText_GetTextObject(text, at), raw.FPDFText_GetUnicode(text, at)
            if not owner or raw.FPDFText_IsGenerated(text, at) or raw.FPDFText_IsHyphen(text, at):
                continue
            font = raw.FPDFTextObj_GetFont(owner)
            hidden = raw.FPDFTextObj_GetTextRenderMode(owner) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
            raw.FPDFFont_GetFontData(font, None, 0, size := c_size_t())  # none for Type 3
            if hidden or raw.FPDFFont_GetIsEmbedded(font) or not size.value:
                continue
            if raw.FPDFText_HasUnicodeMapError(text, at):
                raise FormatError(
                    "a font is not embedded, and its letters are unknown without it; "
                    "save the PDF with its fonts"
                )
            sign, key = chr(letter), (addressof(font.contents), letter)
            if (
                key not in seen
                and sign.isalnum()
                and not raw.FPDFFont_GetGlyphPath(font, letter, 1)
            ):
                raise FormatError(
                    f"a font is not embedded, and none on this machine has its letter {sign}; "
                    "install one, or save the PDF with its fonts"
                )
            seen.add(key)


def _draw(drawn: Any, width: int, height: int) -> Grey:
    check_pixels(width, height)
    with closing(pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_Gray)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        raw.FPDF_RenderPageBitmap(bitmap, drawn, 0, 0, width, height, 0, raw.FPDF_ANNOT)
        if drawn.formenv:
            raw.FPDF_RemoveFormFieldHighlight(drawn.formenv)
            raw.FPDF_FFLDraw(drawn.formenv, bitmap, drawn, 0, 0, width, height, 0, raw.FPDF_ANNOT)
        return np.array(bitmap.to_numpy()).reshape(height, width)
