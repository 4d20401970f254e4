"""A short cut for the usual OCR layer: invisible text in plain fonts, lifted out of the content.

qpdf and PDFium each take longer over such text than the scan's own check does. Any doubt is left
to them.
"""

from contextlib import suppress
from typing import Any

import numpy as np
import pikepdf

from discmaker.pages.pdf.hidden import glyphs, operators, tokens
from discmaker.pages.text_lines.words import Characters

_LARGEST = 1 << 21  # bytes of content
_MOST_FONTS = 64  # kept for a file


class Lifter:
    """For the content streams of one file, which share their fonts."""

    def __init__(self, scratch: pikepdf.Pdf) -> None:
        self._scratch = scratch  # to add an object to the file itself, qpdf would read all of it
        self._fonts: dict[object, glyphs.Glyphs | None] = {}

    def lift(
        self, content: bytes, fonts: Any, matrix: pikepdf.Matrix
    ) -> tuple[pikepdf.Object, Characters] | None:
        """The content without its text, and that text in the page's space, if it is all hidden."""
        is_usual = b"3 Tr" in content and b"/ActualText" not in content and len(content) < _LARGEST
        if not (is_usual and isinstance(fonts, pikepdf.Dictionary)):
            return None
        data = np.frombuffer(content + b"\n", np.uint8)
        size = len(data)
        spans, values = np.empty((size, 3), np.int32), np.empty(size, np.float64)
        count = tokens.cut(data, spans, values, strings := np.empty(size, np.uint8))
        if count == tokens.GIVE_UP or not (tables := self._tables(fonts)):
            return None
        codes, boxes = np.empty(size, np.uint32), np.empty((size, 4), np.float32)
        found = codes, boxes, (baselines := np.empty((size, 2), np.float32))
        rest, room = np.empty(2 * size, np.uint8), operators.scratch()
        kept, count = operators.follow(
            data, (spans[:count], values, strings), tables, matrix.shorthand, rest, found, room
        )
        if kept == tokens.GIVE_UP:
            return None
        stream = self._scratch.make_stream(rest[:kept].tobytes())
        return stream, Characters(codes[:count], boxes[:count], baselines[:count])

    def _tables(self, fonts: Any) -> Any:
        usable = {name: each for name, font in fonts.items() if (each := self._glyphs(font))}
        rows, first = [], 0
        for name, each in usable.items():
            key, count = tokens.key(name.encode(errors="replace")), len(each.unicodes)
            rows.append((key, first, 1 if count == 256 else 2, each.ascent, each.descent))
            first += count
        return usable and (
            np.array(rows, np.float64),
            np.concatenate([each.unicodes for each in usable.values()]),
            np.concatenate([each.widths for each in usable.values()]),
        )

    def _glyphs(self, font: Any) -> glyphs.Glyphs | None:
        if not isinstance(font, pikepdf.Dictionary):
            return None
        key = font.unparse()  # a reference, or the dictionary where each page has its own
        if key not in self._fonts:
            if len(self._fonts) >= _MOST_FONTS:
                self._fonts.clear()
            self._fonts[key] = None
            with suppress(Exception):  # a font may hold anything, and PDFium makes the best of it
                self._fonts[key] = glyphs.of_font(font)
        return self._fonts[key]
