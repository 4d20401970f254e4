"""Whether PDFium can draw the letters of a page's absent fonts. Those it cannot, it leaves out."""

import unicodedata
from collections.abc import Iterator
from contextlib import closing
from ctypes import addressof, c_size_t, create_string_buffer
from typing import Any

import numpy as np
import pypdfium2.raw as raw

from discmaker.pages.pdf import characters, render
from discmaker.pages.pdf.fonts import differences, supply
from discmaker.pages.text_lines.words import UNKNOWN

_INKLESS = ("Zs", "Zl", "Zp", "Cc", "Cf")


def first_lost(document: Any, index: int, lacking: list[Any]) -> str | None:
    """Says which of these fonts and which letter, if any would be lost or drawn as another."""
    stray = set(range(ord(" "))).difference(*map(_codes_in_use, lacking))
    with closing(document[index]) as page:
        absent = _outline_absent(page)
        with closing(page.get_textpage()) as text:
            codes = characters.of_text(text).codes
            objects = (raw.FPDFText_GetTextObject(text.raw, at) for at in range(len(codes)))
            owners = [addressof(each.contents) if each else 0 for each in objects]
            for at in np.flatnonzero(codes == UNKNOWN).tolist():
                if raw.FPDFText_GetUnicode(text, at) in stray:  # the code itself, for these
                    codes[at] = 0
        fonts = {addressof(font.contents): font for font in absent.values()}
        places = {owner: addressof(font.contents) for owner, font in absent.items()}
        for place, code in dict.fromkeys(zip(map(places.get, owners), codes.tolist(), strict=True)):
            if place and (fault := _fault(fonts[place], code)):
                return f"its font {_name(fonts[place])} is not embedded, and {fault}"
    return None


def _codes_in_use(font: Any) -> Iterator[int]:
    """Those that it gives a meaning of its own, though they may be control codes elsewhere."""
    if font.get("/Subtype") == "/Type0":
        yield from range(ord(" "))
    else:
        yield from (code for code, name in differences(font).items() if name != ".notdef")


def _outline_absent(page: Any) -> dict[int, Any]:
    """The absent font of each visible text object, by that object's address.

    A lone letter with no shape has no width, and is listed only once an outline gives it some.
    """
    found = {}
    for each in render.objects(page, raw.FPDF_PAGEOBJ_TEXT):
        font = raw.FPDFTextObj_GetFont(each)
        if raw.FPDFFont_GetIsEmbedded(font):
            continue
        if raw.FPDFTextObj_GetTextRenderMode(each) != raw.FPDF_TEXTRENDERMODE_INVISIBLE:
            found[addressof(each.contents)] = font
            raw.FPDFTextObj_SetTextRenderMode(each, raw.FPDF_TEXTRENDERMODE_STROKE)
            raw.FPDFPageObj_SetStrokeWidth(each, 1)
            raw.FPDFPageObj_Transform(each, 1, 0, 0, 1, 0, 0)
    return found


def _fault(font: Any, code: int) -> str | None:
    raw.FPDFFont_GetFontData(font, None, 0, size := c_size_t())
    category = unicodedata.category(chr(code))
    if not size.value or category in _INKLESS:  # a Type 3 font has no file
        return None
    if code == UNKNOWN or (category == "Co" and not supply.SYMBOLS.search(_name(font))):
        return "its letters are unknown without it"
    # Our fonts have a box to draw for what they lack, and PDFium's have nothing.
    ours = supply.characters_of(size.value)
    has_it = raw.FPDFFont_GetGlyphPath(font, code, 1) if ours is None else code in ours
    return None if has_it else f"no font of discmaker has its letter {chr(code)} (U+{code:04X})"


def _name(font: Any) -> str:
    raw.FPDFFont_GetBaseFontName(font, name := create_string_buffer(256), len(name))
    return supply.own_name(name.value.decode("ascii", "replace"))
