"""A page image in memory, as every reader gives it: upright, bilevel, in Group 4."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import TYPE_CHECKING, BinaryIO, TypeAlias

from discmaker.model.documents import Ink, Size
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import NO_PARTS, Part
from discmaker.model.text import PageText

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Pixels: TypeAlias = "NDArray[np.bool_]"  # True is black
Grey: TypeAlias = "NDArray[np.uint8]"  # 255 is white

DEFAULT_DPI = 300


class Change(Flag):
    """What a reader did or assumed that the user should hear of."""

    THRESHOLDED = auto()
    RENDERED = auto()
    DPI_ASSUMED = auto()
    EMPTY_RUNS = auto()
    FONT_REPLACED = auto()
    UNKNOWN_LETTERS = auto()
    LAYER_IGNORED = auto()


UNCHANGED = Change(0)


@dataclass(frozen=True, slots=True)
class Scan:
    size: Size
    stream: bytes
    parts: Part = NO_PARTS
    changes: Change = UNCHANGED
    claimed_id: DocumentId | None = None  # the document that the file's own header names
    text: PageText | None = None  # None where it has no usable words
    ink: Ink | None = None  # counted as a user's file is read
    offset: int | None = None  # of this very stream in its file, if the reader knows

    @property
    def is_blank(self) -> bool:
        from discmaker.pages import group4  # loads NumPy

        return group4.check(self.stream, self.size.width, self.size.height).ink.is_blank

    def noting(self, changes: Change) -> "Scan":
        return replace(self, changes=self.changes | changes)


Opener = Callable[[], BinaryIO]  # opens a file anew, for a library that needs its own
PageReader = Callable[[], Scan]  # reads one page of an open file


def resolution(
    x: float | None, y: float | None, *, known_unit: bool = True
) -> tuple[int, int, Change]:
    """Whole dots per inch. Where the file gives none, 300 across, in its proportions if any."""
    x, y = float(x or y or 0), float(y or x or 0)
    if not (x and y and 0.1 <= x / y <= 10):
        return DEFAULT_DPI, DEFAULT_DPI, Change.DPI_ASSUMED
    if known_unit and min(x, y) >= 10 and max(x, y) <= 99_999:
        return round(x), round(y), UNCHANGED
    return DEFAULT_DPI, round(DEFAULT_DPI * y / x), Change.DPI_ASSUMED
