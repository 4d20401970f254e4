"""A PDF page's text layer as the words of the stored page, if they are of any use."""

from contextlib import closing
from typing import Any

from pikepdf import Matrix, Rectangle

from discmaker.model.documents import Size
from discmaker.model.text import UNITS_PER_INCH, PageText
from discmaker.pages import text_lines
from discmaker.pages.pdf import characters, marks
from discmaker.pages.pdf.render import POINTS_PER_INCH
from discmaker.pages.text_lines.words import Words, find_words

_MOST_UNREADABLE = 0.25  # of the characters
_LEAST_ALPHANUMERIC = 0.3
_WORDS_IN_A_STAMP = 25
# Shares of the page under images.
_PICTURED, _SCANNED = 0.05, 0.85


def read(
    document: Any, index: int, found: marks.Marks, stored: Rectangle, rotate: int, size: Size
) -> PageText | None:
    """`stored` is the part of the PDF's page that the scan of this `size` shows."""
    if not marks.area(stored):
        return None
    width = round(size.width * UNITS_PER_INCH / size.x_dpi)
    height = round(size.height * UNITS_PER_INCH / size.y_dpi)
    matrix = _to_upright(stored, rotate) @ Matrix().scaled(width, height)
    words = find_words(characters.of_page(document, index), matrix.shorthand, width, height)
    if not words.texts or _is_nonsense(words):
        return None
    text, in_body = text_lines.lay_out(words, width, height)
    if in_body > _WORDS_IN_A_STAMP or not found.fonts:
        return text
    # A stamp or a typeset head on an image says nothing of what the image says.
    pictured = sum(map(marks.shown_area, found.images)) / marks.area(stored)
    return None if pictured > _SCANNED or (pictured > _PICTURED and not in_body) else text


def of_sheet(document: Any, index: int) -> PageText:
    """All the text of a page as PDFium has it, useful or not, placed on its sheet as shown."""
    with closing(document[index]) as page:
        box, rotate = Rectangle(*page.get_bbox()), page.get_rotation()
        width, height = (round(side * UNITS_PER_INCH / POINTS_PER_INCH) for side in page.get_size())
    matrix = _to_upright(box, rotate) @ Matrix().scaled(width, height)
    words = find_words(characters.of_page(document, index), matrix.shorthand, width, height)
    return text_lines.lay_out(words, width, height)[0]


def _to_upright(box: Rectangle, rotate: int) -> Matrix:
    """From the box to a unit square that is turned upright and counts from its top left."""
    matrix = marks.inverse(Matrix(box.width, 0, 0, -box.height, box.llx, box.ury))
    for _ in range(rotate // 90 % 4):
        matrix @= Matrix(0, 1, -1, 0, 1, 0)
    return matrix


def _is_nonsense(words: Words) -> bool:
    """A font with no Unicode map gives no characters, or its own codes as if they were some."""
    spelt = "".join(words.texts)
    if words.unreadable > _MOST_UNREADABLE * (words.unreadable + len(spelt)):
        return True
    sample = spelt[:: len(spelt) // 200 + 1].replace(".", "")  # less the leaders of a table
    return sum(map(str.isalnum, sample)) <= _LEAST_ALPHANUMERIC * len(sample)
