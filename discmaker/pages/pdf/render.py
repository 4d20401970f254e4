"""Drawing with PDFium, which is not thread-safe: call this from one thread of a process."""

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


def page(document: Any, index: int, user_unit: float) -> Grey:
    """A page as a viewer shows it, at 300 dpi."""
    with closing(document[index]) as drawn:
        width, height = (
            round(side * user_unit * DPI / POINTS_PER_INCH) for side in drawn.get_size()
        )
        return _draw(drawn, width, height)


def lone_image(pdf: bytes, width: int, height: int) -> Grey:
    with closing(pdfium.PdfDocument(pdf)) as document, closing(document[0]) as drawn:
        grey = _draw(drawn, width, height)
        if grey.min() == 255:  # a blank page, or an image that PDFium gave up on
            try:
                next(drawn.get_objects()).get_bitmap().close()
            except (pdfium.PdfiumError, StopIteration):
                raise FormatError("its image is damaged and cannot be decoded") from None
        return grey


def _draw(drawn: Any, width: int, height: int) -> Grey:
    check_pixels(width, height)
    with closing(pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_Gray)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        raw.FPDF_RenderPageBitmap(bitmap, drawn, 0, 0, width, height, 0, raw.FPDF_ANNOT)
        if drawn.formenv:
            raw.FPDF_RemoveFormFieldHighlight(drawn.formenv)
            raw.FPDF_FFLDraw(drawn.formenv, bitmap, drawn, 0, 0, width, height, 0, raw.FPDF_ANNOT)
        return np.array(bitmap.to_numpy()).reshape(height, width)
