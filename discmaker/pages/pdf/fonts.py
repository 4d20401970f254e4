"""The fonts of a PDF page. For one that it cannot load, PDFium takes another and says nothing."""

from typing import Any

import pikepdf

from discmaker.pages.pdf import streams

_FILES = ("/FontFile", "/FontFile2", "/FontFile3")


def check(font: Any) -> None:
    for file in _files(font):
        streams.check(file, f"its font {str(font.get('/BaseFont', '')).lstrip('/')}")


def is_borrowed(font: Any) -> bool:
    """Whether it needs a font of the machine. PDFium has its own only for Latin and symbols."""
    return font.get("/Subtype") == "/Type0" and not _files(font)


def _files(font: Any) -> list[Any]:
    return [
        file
        for each in streams.listed(font.get("/DescendantFonts", font))
        if isinstance(each, pikepdf.Dictionary)
        and isinstance(descriptor := each.get("/FontDescriptor"), pikepdf.Dictionary)
        for key in _FILES
        if isinstance(file := descriptor.get(key), pikepdf.Stream)
    ]
