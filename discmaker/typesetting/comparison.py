"""Whether a PDF shows every character and image of a manuscript, in order and on the paper.

The PDF's tags give the reading order, and tell the text from running heads, line numbers and the
repeated heads of tables. PDFium, and not Typst, says what the characters are.
"""

import io
import unicodedata
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from ctypes import c_float
from itertools import accumulate, takewhile
from typing import Any

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from discmaker.model.errors import FormatError
from discmaker.pages.pdf import characters, render
from discmaker.typesetting.tree import Block, Manuscript, Paragraph, TextSection, text_of

_EDGE = 8.5  # points: 3 mm, which printers leave blank
_ANCHOR = 40  # characters by which the beginning of a section is found


def compare(pdf: bytes, manuscript: Manuscript, values: Iterable[str]) -> int:
    """The count of pages, or FormatError at the first difference. `values` are the front page's."""
    with render.LOCK, closing(pdfium.PdfDocument(pdf)) as document:
        marked = [_marked_text(document, index) for index in range(len(document))]
        images = sum(_images_on(document, index) for index in range(len(document)))
    pieces = [(page, letters(marked[page].get(mark, ""))) for page, mark in _reading_order(pdf)]
    shown = "".join(text for _, text in pieces)
    ends = list(accumulate(len(text) for _, text in pieces))
    for sections in (manuscript.abstracts, manuscript.sections):
        at = 0
        for section in sections:
            wanted = letters(text_of(section.blocks))
            if (start := shown.find(wanted, at)) < 0:
                start, same = _best_match(shown, wanted, at)
                page = (
                    pieces[min(bisect_right(ends, start + same), len(ends) - 1)][0] if ends else 0
                )
                raise FormatError(
                    f"page {page + 1} differs from {_place(section, same)}: it has "
                    f"{shown[start + same :][:20]!r} for {wanted[same:][:20]!r}"
                )
            at = start + len(wanted)
    if lost := next((each for each in values if letters(each) not in shown), None):
        raise FormatError(f"its front page lacks {lost[:60]!r}")
    if images < (given := sum(bool(each.file) for each in manuscript.images())):
        raise FormatError(f"its pages show {images} of its {given} images")
    return len(marked)


def letters(text: str) -> str:
    """Without blanks, and without what tells apart two codes of one glyph."""
    text = "".join(unicodedata.normalize("NFKD", text).split())
    return (
        text if text.isprintable() else "".join(c for c in text if unicodedata.category(c) != "Cf")
    )


def place_of(manuscript: Manuscript, text: str) -> str:
    """Of the first occurrence of some characters."""
    for section in (*manuscript.abstracts, *manuscript.sections):
        if (at := (whole := text_of(section.blocks)).find(text)) >= 0:
            return _place(section, len(letters(whole[:at])))
    return "its front page"


def _place(section: TextSection, offset: int) -> str:
    """The nearest number before so many letters, and the first words of their block."""
    label, last = "", list[Block]()
    for block in section.blocks:
        label, last = (isinstance(block, Paragraph) and block.label) or label, [block]
        if (offset := offset - len(letters(text_of(last)))) < 0:
            break
    words = " ".join(text_of(last).removeprefix(label).split())[:40]
    return f"its {section.part.replace('_', ' ')}{f' at {label}' if label else ''} ({words!r})"


def _best_match(shown: str, wanted: str, at: int) -> tuple[int, int]:
    """Where `wanted` seems to begin, and how many characters agree from there."""
    starts = (shown.find(wanted[:length], at) for length in range(_ANCHOR, -1, -1))
    start = next(each for each in starts if each >= 0)
    agreed = takewhile(bool, map(str.__eq__, shown[start:], wanted))
    return start, sum(agreed)


def _reading_order(pdf: bytes) -> list[tuple[int, int]]:
    """The page and the number of each piece of marked content (ISO 32000-1 §14.7.4)."""
    with pikepdf.open(io.BytesIO(pdf)) as file:
        pages = {page.obj.objgen: index for index, page in enumerate(file.pages)}

        def walk(node: Any, page: int) -> Iterator[tuple[int, int]]:
            if isinstance(node, int):
                yield page, node
            elif isinstance(node, pikepdf.Array):
                for each in node.as_list():
                    yield from walk(each, page)
            elif node is not None:
                own = node.get("/Pg")
                page = page if own is None else pages[own.objgen]
                yield from walk(node.get("/K", node.get("/MCID")), page)

        return list(walk(file.Root.get("/StructTreeRoot"), 0))


def _marked_text(document: Any, index: int) -> dict[int, str]:
    """By the number of its mark. Raises FormatError if any text runs off the page."""
    found: dict[int, str] = defaultdict(str)
    with closing(document[index]) as page, closing(page.get_textpage()) as text:
        drawn, (width, height) = characters.of_text(text), page.get_size()
        owners, shown = characters.glyphs_of(text, drawn).owners, np.flatnonzero(drawn.codes > 32)
        left, top, right, low = drawn.boxes[shown].T
        if len(off := shown[np.min([left, low, width - right, height - top], 0) < _EDGE]):
            words = text.get_text_range(max(0, int(off[0]) - 30), min(int(off[0]), 30) + 1).split()
            raise FormatError(f"text runs off page {index + 1}, at {' '.join(words)!r}")
        for run in (
            np.split(shown, 1 + np.flatnonzero(np.diff(owners[shown]))) if len(shown) else ()
        ):
            mark = raw.FPDFPageObj_GetMarkedContentID(raw.FPDFText_GetTextObject(text, int(run[0])))
            found[mark] += "".join(map(chr, drawn.codes[run].tolist()))
    # PDFium gives a character beyond U+FFFF in two halves.
    joined = {mark: each.encode("utf-16", "surrogatepass") for mark, each in found.items()}
    return {mark: each.decode("utf-16", "replace") for mark, each in joined.items()}


def _images_on(document: Any, index: int) -> int:
    with closing(document[index]) as page:
        images = list(render.objects(page, raw.FPDF_PAGEOBJ_IMAGE))
        for image in images:
            raw.FPDFPageObj_GetBounds(image, *(bounds := [c_float() for _ in range(4)]))
            (left, low, right, top), (width, height) = (c.value for c in bounds), page.get_size()
            if min(left, low, width - right, height - top) < _EDGE:
                raise FormatError(f"an image runs off page {index + 1}")
        return len(images)
