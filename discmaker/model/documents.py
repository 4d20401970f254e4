"""Documents and their pages. Streams stay in files, so memory does not grow with them."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import NO_PARTS, Part, pages_by_part
from discmaker.model.records import Record
from discmaker.model.text import Origin

MAX_PAGES = 9_999  # the indexes' four digits
MAX_PIXELS = 200_000_000
MAX_SIDE = 99_999  # the ST.33 prefix's five digits
MM_PER_INCH = 25.4

_SPECKS = 0.0004  # of the pixels; a third of one line of text
_LEAST_MARKED = 0.003  # of the rows; a quarter of that line's height


class Size(NamedTuple):
    """An image's pixels and resolution."""

    width: int
    height: int
    x_dpi: int
    y_dpi: int

    @property
    def width_mm(self) -> float:
        return self.width * MM_PER_INCH / self.x_dpi

    @property
    def height_mm(self) -> float:
        return self.height * MM_PER_INCH / self.y_dpi

    def turned(self) -> "Size":
        return Size(self.height, self.width, self.y_dpi, self.x_dpi)


class Ink(NamedTuple):
    """What tells a blank, negative or blackened page from a true one. Each is from 0 to 1."""

    black: float  # of the pixels
    solid: float  # of the rows: those that are black from side to side
    marked: float  # of the rows: the others that hold more than a speck

    @property
    def is_blank(self) -> bool:
        return self.black < _SPECKS or self.marked + self.solid < _LEAST_MARKED


class Spooled(NamedTuple):
    """Where a Group 4 stream or a text waits to be written."""

    path: str
    offset: int
    length: int
    sha256: bytes  # tells one page from another
    crc: int  # shows a change while it waits, at an eighth of the cost


class SpooledWords(NamedTuple):
    origin: Origin
    length: int  # of the words, which their places follow
    data: Spooled


@dataclass(frozen=True, slots=True)
class Frame:
    """A piece of an oversize page from 1, or the reduced whole as 0 (ST.40 §18.1)."""

    number: int
    x: int
    y: int
    size: Size
    stream: Spooled


@dataclass(frozen=True, slots=True)
class Page:
    size: Size
    stream: Spooled
    parts: Part = NO_PARTS
    frames: tuple[Frame, ...] = ()  # only where the profile cuts this page
    words: SpooledWords | None = None
    ink: Ink | None = None

    @property
    def is_blank(self) -> bool:
        return self.ink is not None and self.ink.is_blank


class SheetCaption(NamedTuple):
    """A page that says "Sheet 3 of 7"."""

    page: int
    sheet: int
    of: int


class Captions(NamedTuple):
    """What a document's words say of its pages, which count from 1."""

    other_number: tuple[int, DocumentId] | None = None  # a front page that names another document
    sheets: tuple[SheetCaption, ...] = ()
    upside_down: tuple[int, ...] = ()
    has_own_number: bool = False  # on its front page
    pages_read: tuple[int, ...] = ()


NO_CAPTIONS = Captions()


@dataclass(frozen=True, slots=True)
class Document:
    record: Record  # bare if the batch had none
    pages: tuple[Page, ...]
    office_text: Spooled | None = None
    engines: tuple[str, ...] = ()  # of OCR, with their versions, that read any of its pages
    # Only for the proof.
    stated_pages: int | None = None  # by its record
    captions: Captions = NO_CAPTIONS

    @property
    def id(self) -> DocumentId:
        return self.record.id

    def record_on(self, disc: str) -> Record:
        parts = pages_by_part(page.parts for page in self.pages)
        return replace(self.record, disc=disc, pages=len(self.pages), parts=parts, text=self.origin)

    @property
    def origin(self) -> Origin | None:
        """Of most of its text, by length, as some scripts part no words."""
        lengths = Counter[Origin]({"xml": self.office_text.length} if self.office_text else {})
        for words in filter(None, (page.words for page in self.pages)):
            lengths[words.origin] += words.length
        return max(lengths, key=lengths.__getitem__, default=None)

    def as_given(self) -> "Document":
        """Without its text, and all that was read from it."""
        document = self.without_text()
        if not self.record.from_pages:
            return document
        pages = document.pages
        if "parts" in self.record.from_pages:
            pages = tuple(replace(page, parts=NO_PARTS) for page in pages)
        return replace(document, record=self.record.as_given(), pages=pages)

    def without_text(self) -> "Document":
        if not self.origin:
            return self
        pages = tuple(replace(page, words=None) for page in self.pages)
        return replace(self, pages=pages, office_text=None)


def check_pixels(width: int, height: int) -> None:
    """Refuse an image by its declared size, before any memory is spent on it."""
    if width < 1 or height < 1:
        raise FormatError(f"the image is {width} x {height} pixels, so it is empty")
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise FormatError(
            f"the page is {width:,} x {height:,} pixels, over the limit of "
            f"{MAX_PIXELS // 10**6} megapixels and {MAX_SIDE:,} a side; "
            "scan it at a lower resolution"
        )


def check_page_count(count: int) -> None:
    if count > MAX_PAGES:
        raise FormatError(f"it has more than {MAX_PAGES:,} pages, the most that the indexes hold")
