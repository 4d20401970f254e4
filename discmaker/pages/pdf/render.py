"""Drawing with PDFium, which is not thread-safe: hold `LOCK` for every use of it."""

import threading
from collections.abc import Iterator
from contextlib import closing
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


def page(document: Any, index: int, user_unit: float, *, images: bool) -> Grey:
    """A page as a viewer shows it, at 300 dpi, after the check of its `images`."""
    with closing(document[index]) as drawn:
        if images:
            _check_images(drawn)
        width, height = (
            round(side * user_unit * DPI / POINTS_PER_INCH) for side in drawn.get_size()
        )
        return draw(drawn, width, height)


def lone_image(pdf: bytes, width: int, height: int) -> Grey:
    with closing(pdfium.PdfDocument(pdf)) as document, closing(document[0]) as drawn:
        grey = draw(drawn, width, height)
        if grey.min() == 255:  # a blank page, or an image that PDFium gave up on
            _check_images(drawn)
        return grey


def flatten(drawn: Any) -> None:
    """Make the annotations that a viewer shows part of the page, from when it is next loaded."""
    for number in reversed(range(raw.FPDFPage_GetAnnotCount(drawn))):
        flags = raw.FPDFAnnot_GetFlags(annotation := raw.FPDFPage_GetAnnot(drawn, number))
        raw.FPDFPage_CloseAnnot(annotation)
        if flags & raw.FPDF_ANNOT_FLAG_NOVIEW:
            raw.FPDFPage_RemoveAnnot(drawn, number)
    raw.FPDFPage_Flatten(drawn, raw.FLAT_NORMALDISPLAY)


def _check_images(drawn: Any) -> None:
    """PDFium leaves out an image that it cannot decode."""
    for image in objects(drawn, raw.FPDF_PAGEOBJ_IMAGE):
        if not (bitmap := raw.FPDFImageObj_GetBitmap(image)):
            raise FormatError("its image is damaged and cannot be decoded")
        raw.FPDFBitmap_Destroy(bitmap)


def objects(holder: Any, wanted: int, is_form: bool = False) -> Iterator[Any]:
    count = raw.FPDFFormObj_CountObjects if is_form else raw.FPDFPage_CountObjects
    get = raw.FPDFFormObj_GetObject if is_form else raw.FPDFPage_GetObject
    for number in range(count(holder)):
        kind = raw.FPDFPageObj_GetType(each := get(holder, number))
        if kind == wanted:
            yield each
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            yield from objects(each, wanted, is_form=True)


def draw(drawn: Any, width: int, height: int) -> Grey:
    check_pixels(width, height)
    with closing(pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_Gray)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        raw.FPDF_RenderPageBitmap(bitmap, drawn, 0, 0, width, height, 0, raw.FPDF_ANNOT)
        if drawn.formenv:
            raw.FPDF_RemoveFormFieldHighlight(drawn.formenv)
            raw.FPDF_FFLDraw(drawn.formenv, bitmap, drawn, 0, 0, width, height, 0, raw.FPDF_ANNOT)
        return np.array(bitmap.to_numpy()).reshape(height, width)
