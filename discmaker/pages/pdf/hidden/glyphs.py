"""What each code of a font stands for, and its width, for the kinds of font that OCR layers use."""

import re
from contextlib import closing
from ctypes import c_float
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from discmaker.pages.text_lines.words import Codes, Floats

_WIN_ANSI = [ord(bytes([code]).decode("cp1252", "ignore") or "\0") for code in range(32, 256)]
_STANDARD = re.compile("/(Courier|Helvetica|Times)(-Roman|-(Bold)?(Italic|Oblique)?)?")
_USUAL_EXTENT = 0.78, -0.22
_SECTION = re.compile(rb"beginbf(char|range)(.*?)endbf", re.DOTALL)
_ENTRIES = {
    b"char": re.compile(rb"<(\w+)>()\s*<(\w*)>"),
    b"range": re.compile(rb"<(\w+)>\s*<(\w+)>\s*(?:<(\w*)>|\[[^\]]*\])"),
}
# Files hold these in either order, which PDFium tells apart.
_RIGHT_TO_LEFT = (0x590, 0x8FF), (0xFB1D, 0xFDFF), (0xFE70, 0xFEFC)


class Glyphs(NamedTuple):
    """Lengths are shares of the font's size."""

    unicodes: Codes  # by code; 0 for one that is left to PDFium
    widths: Floats
    ascent: float
    descent: float


def of_font(font: Any) -> Glyphs | None:
    """None for a font of another kind. One with a fault may raise anything."""
    encoding = font.get("/Encoding")
    if font.Subtype == "/Type0" and encoding == "/Identity-H":
        inner = font.DescendantFonts[0]
        unicodes, widths = np.zeros(1 << 16, np.uint32), _composite_widths(inner)
    elif font.Subtype in ("/Type1", "/TrueType"):
        inner = font
        unicodes, widths = np.zeros(256, np.uint32), np.zeros(256, np.float32)
        if encoding == "/WinAnsiEncoding":
            unicodes[32:] = _WIN_ANSI
        if "/Widths" in font:
            widths[int(font.FirstChar) :][: len(font.Widths)] = list(map(float, font.Widths))
        elif encoding == "/WinAnsiEncoding" and _STANDARD.fullmatch(name := str(font.BaseFont)):
            widths[32:] = _standard_widths(name[1:])
        else:
            return None
    else:
        return None
    if "/ToUnicode" in font:
        _read_map(font.ToUnicode.read_bytes(), unicodes)
    for first, last in _RIGHT_TO_LEFT:
        unicodes[(unicodes >= first) & (unicodes <= last)] = 0
    described = inner.get("/FontDescriptor", {})
    ascent, descent = (float(described.get(key, 0)) / 1000 for key in ("/Ascent", "/Descent"))
    extent = (ascent, -abs(descent)) if 0.5 < ascent < 1.5 else _USUAL_EXTENT
    return Glyphs(unicodes, widths / np.float32(1000), *extent)


def _composite_widths(font: Any) -> Floats:
    widths = np.full(1 << 16, float(font.get("/DW", 1000)), np.float32)
    entries = iter(font.get("/W", ()))
    for first in entries:
        if isinstance(second := next(entries), pikepdf.Array):
            widths[first : first + len(second)] = list(map(float, second.as_list()))
        else:
            widths[first : second + 1] = float(next(entries))
    return widths


@cache
def _standard_widths(name: str) -> list[float]:
    with closing(pdfium.PdfDocument.new()) as document:
        font, width, widths = raw.FPDFText_LoadStandardFont(document, name.encode()), c_float(), []
        for letter in _WIN_ANSI:
            raw.FPDFFont_GetGlyphWidth(font, letter, 1000, width)
            widths.append(width.value)
        raw.FPDFFont_Close(font)
    return widths


def _read_map(cmap: bytes, unicodes: Codes) -> None:
    """A ToUnicode map, less its lists and its codes for several characters."""
    for kind, section in _SECTION.findall(cmap):
        for low, high, target in _ENTRIES[kind].findall(section):
            first, last = int(low, 16), int(high or low, 16)
            text = bytes.fromhex(target.decode()).decode("utf-16-be", "ignore")
            codes = unicodes[first : last + 1]
            codes[:] = np.arange(ord(text), ord(text) + len(codes)) if len(text) == 1 else 0
