"""A document's words: those of each page with their places, and the office's own text by part."""

import re
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from discmaker.model.errors import USAGE, UsageError

UNITS_PER_INCH = 254  # places are in tenths of a millimetre, as in ST.33 and ALTO

OCR_MODES = ("off", "front", "all")
RIGHT_TO_LEFT = re.compile("[\u05d0-\u05f2\u0620-\u064a\u066e-\u06d3]")  # Hebrew, Arabic

Origin = Literal["layer", "ocr", "xml"]
# The text of an office's XML or SGML, by the name of its part. Each paragraph is a line.
OfficeText = Mapping[str, str]
FORMULA_LEFT_OUT = "[∑]"  # where it has only a picture of one; no word, so that no query finds it


class Word(NamedTuple):
    """Its box counts from the top left corner of the upright page, whatever the resolution.

    `text` has no white space. In a script without spaces, it is a run of characters that abut.
    """

    text: str
    left: int
    top: int
    right: int
    bottom: int


class PageText(NamedTuple):
    origin: Origin
    width: int  # of the page
    height: int
    lines: tuple[tuple[Word, ...], ...]  # in reading order; none is empty
    engine: str = ""  # of OCR, with its version. A disc keeps neither this nor the next.
    confidences: tuple[int, ...] = ()  # of each word in turn, from 0 to 100

    @property
    def words(self) -> Iterator[Word]:
        return (word for line in self.lines for word in line)

    def __str__(self) -> str:
        return "".join(" ".join(word.text for word in line) + "\n" for line in self.lines)


def ocr_mode(given: str | bool) -> str:
    mode = given.strip().lower() if isinstance(given, str) else "all" if given else "off"
    if mode not in OCR_MODES:
        raise UsageError(USAGE(f"--ocr: {given!r} is not one of {', '.join(OCR_MODES)}"))
    return mode
