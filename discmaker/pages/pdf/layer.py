"""A PDF page's text layer as the words of the stored page, if they are of any use."""

import re
from contextlib import closing
from ctypes import create_string_buffer
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pypdfium2.raw as raw
from pikepdf import Matrix, Rectangle

from discmaker.model.text import UNITS_PER_INCH, PageText
from discmaker.pages import print_lines, text_lines
from discmaker.pages.pdf import characters, fonts, marks, visibility
from discmaker.pages.pdf.fonts import glyph_names, supply
from discmaker.pages.pdf.render import POINTS_PER_INCH
from discmaker.pages.scan import Change, Scan
from discmaker.pages.text_lines.words import (
    SOFT_HYPHEN,
    UNKNOWN,
    Characters,
    Flags,
    find_words,
    says_no_letter,
)

_MOST_UNKNOWN = 0.25  # of the characters
_LEAST_ALPHANUMERIC = 0.3
_WORDS_IN_A_STAMP, _LETTERS_IN_A_HEAD = 25, 200
# Shares of the page under images.
_PICTURED, _SCANNED = 0.05, 0.85
_BAR_CODE = re.compile(r"(?i)C39|Code.?(39|128)|3.?of.?9|Bar.?code")  # in a font's name


def read(
    document: Any,
    index: int,
    found: marks.Marks,
    stored: Rectangle,
    rotate: int,
    scan: Scan,
    is_ours: bool,
) -> Scan:
    """The scan with its words. `stored` is the part of the PDF's page that it shows."""
    if not marks.area(stored):
        return scan
    width = round(scan.size.width * UNITS_PER_INCH / scan.size.x_dpi)
    height = round(scan.size.height * UNITS_PER_INCH / scan.size.y_dpi)
    matrix = marks.to_upright(stored, rotate) @ Matrix().scaled(width, height)
    with closing(document[index]) as page:
        printed = _printed(page, found, Change.RENDERED in scan.changes)
    words = find_words(printed, matrix.shorthand, width, height)
    if not (spelt := "".join(words.texts)):
        return scan
    if is_ours:  # we set it, so however few its words are beside its images, they are right
        return replace(scan, text=text_lines.lay_out(words, width, height)[0])
    if _is_nonsense(spelt):
        return scan.noting(Change.LAYER_IGNORED)
    text, in_body = text_lines.lay_out(words, width, height)
    pictured = sum(map(marks.shown_area, found.images)) / marks.area(stored)
    # A stamp or a typeset head on an image says nothing of what the image says.
    is_stamp = in_body <= _WORDS_IN_A_STAMP and (
        pictured > _SCANNED or (pictured > _PICTURED and not in_body)
    )
    if found.fonts and is_stamp:
        return scan
    is_typeset = found.fonts and pictured <= _SCANNED and len(spelt) > _LETTERS_IN_A_HEAD
    if not is_typeset and print_lines.is_too_thin(words.table[:, :4], len(spelt), scan):
        return scan.noting(Change.LAYER_IGNORED)
    scan = replace(scan, text=text)
    return scan.noting(Change.UNKNOWN_LETTERS) if chr(UNKNOWN) in spelt else scan


def of_sheet(document: Any, index: int) -> PageText:
    """All the text of a page as PDFium has it, useful or not, placed on its sheet as shown."""
    with closing(document[index]) as page, closing(page.get_textpage()) as text:
        width, height = (round(side * UNITS_PER_INCH / POINTS_PER_INCH) for side in page.get_size())
        matrix = marks.to_upright(marks.sheet_of(page), page.get_rotation())
        matrix @= Matrix().scaled(width, height)
        words = find_words(characters.of_text(text), matrix.shorthand, width, height)
    return text_lines.lay_out(words, width, height)[0]


def _printed(page: Any, found: marks.Marks, is_rendered: bool) -> Characters:
    """The characters that a reader sees, each as the letter that it shows."""
    with closing(page.get_textpage()) as text:
        given = characters.of_text(text)
        codes = given.codes
        if found.fonts or is_rendered:
            glyphs = characters.glyphs_of(text, given)
            given = given._replace(hidden=glyphs.hidden)
            codes[glyphs.empty & (says_no_letter(codes) | (codes == SOFT_HYPHEN))] = 0
            if is_rendered and (found.may_hide_text or found.effects):
                codes[visibility.unseen(page, given.boxes, glyphs, found.images)] = 0
        odd = says_no_letter(codes) | (~given.hidden & np.isin(codes, (0x200B, 0xFEFF)))
        return _respelt(text, given, odd, found.fonts) if found.fonts or odd.any() else given


def _respelt(text: Any, given: Characters, odd: Flags, used: list[Any]) -> Characters:
    """Ask the fonts about the `odd` codes, and about Latin letters if one of them is Symbol."""
    used = list({font.unparse(): font for font in used}.values())
    asked = odd
    if any(glyph_names.SYMBOL.fullmatch(fonts.name_of(font)) for font in used):
        asked = odd | ((given.codes | 0x20) - ord("a") < 26)

    @cache
    def letters(font: str, code: int, is_unicode: bool) -> str:
        if _BAR_CODE.search(font):
            return " "
        return glyph_names.letters(font, used, code, is_unicode) or chr(UNKNOWN)

    mended, name = {}, create_string_buffer(256)
    for at in np.flatnonzero(asked).tolist():
        name.value = b""
        raw.FPDFText_GetFontInfo(text.raw, at, name, len(name), None)
        font = supply.own_name(name.value.decode("ascii", "replace"))
        if odd[at]:
            is_unicode = not raw.FPDFText_HasUnicodeMapError(text.raw, at)
            mended[at] = letters(font, raw.FPDFText_GetUnicode(text.raw, at), is_unicode)
        elif glyph_names.SYMBOL.fullmatch(font):
            mended[at] = glyph_names.in_symbol(int(given.codes[at]))
    if not mended:
        return given
    counts = np.ones(len(odd), np.intp)
    counts[list(mended)] = list(map(len, mended.values()))  # a ligature is several letters
    longer = Characters._make(np.repeat(each, counts, axis=0) for each in given)
    for end, spelt in zip(counts.cumsum()[list(mended)], mended.values(), strict=True):
        longer.codes[end - len(spelt) : end] = list(map(ord, spelt))
    return longer


def _is_nonsense(spelt: str) -> bool:
    """A font with no Unicode map gives no characters, or its own codes as if they were some."""
    if spelt.count(chr(UNKNOWN)) > _MOST_UNKNOWN * len(spelt):
        return True
    sample = spelt[:: len(spelt) // 200 + 1].replace(".", "")  # less the leaders of a table
    return sum(map(str.isalnum, sample)) <= _LEAST_ALPHANUMERIC * len(sample)
