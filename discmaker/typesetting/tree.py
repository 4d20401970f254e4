"""A document's text, whatever its dialect. A template gets it as JSON, under these names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass
class StyledText:
    text: str  # a line feed is a forced break
    styles: tuple[str, ...] = ()  # from the outermost: bold, sub, `overline dots` and others
    kind: str = "text"


@dataclass
class Illustration:
    name: str  # in the source
    width: float | None = None  # in millimetres: as stated, and then as it is set
    height: float | None = None
    file: str | None = None  # in Typst's folder; None if it is missing, or is a whole sheet
    whole_sheet: bool = False  # then a page is left for it, which it replaces
    kind: str = "image"


@dataclass
class Paragraph:
    """Or a heading, or `preformatted` lines."""

    content: list[StyledText | Illustration]
    label: str = ""  # its number or bullet
    indent: int = 0  # in steps
    hangs: bool = False  # its first line begins a step further out
    kind: str = "paragraph"


@dataclass
class TableCell:
    x: int
    y: int
    columns: int
    rows: int
    align: str
    rule_below: bool
    rule_right: bool
    blocks: list["Block"]


@dataclass
class TableColumn:
    width: float | None  # in millimetres
    longest_word: str = ""  # which it must have room for
    indent: int = 0  # and for this, in steps


@dataclass
class TextTable:
    columns: list[TableColumn]
    cells: list[TableCell]  # in reading order
    head_rows: int  # repeated on each page
    frame: list[str]  # its sides that are ruled
    kind: str = "table"


@dataclass
class Figure:
    """An image among the drawings."""

    image: Illustration
    label: str = ""
    kind: str = "figure"


Block: TypeAlias = Paragraph | Illustration | TextTable | Figure


@dataclass
class TextSection:
    part: str  # of `model.parts`, or `annex`
    language: str
    blocks: list[Block]


@dataclass
class Manuscript:
    abstracts: list[TextSection] = field(default_factory=list)
    figure: Illustration | None = None  # for the front page
    sections: list[TextSection] = field(default_factory=list)
    inid: dict[str, list[str]] = field(default_factory=dict)  # beyond what a record holds
    unknown: list[str] = field(default_factory=list)  # names of elements

    def images(self) -> list[Illustration]:
        blocks = (block for each in (*self.abstracts, *self.sections) for block in each.blocks)
        held = [each for each in pieces(blocks) if isinstance(each, Illustration)]
        return [self.figure, *held] if self.figure else held


def pieces(blocks: Iterable[Block]) -> Iterator[StyledText | Illustration]:
    """All that the blocks show, in reading order."""
    for block in blocks:
        match block:
            case Paragraph():
                yield from (StyledText(block.label), *block.content)
            case Figure():
                yield from (StyledText(block.label), block.image)
            case TextTable():
                yield from pieces(inner for cell in block.cells for inner in cell.blocks)
            case Illustration():
                yield block


def text_of(blocks: Iterable[Block]) -> str:
    return "".join(each.text for each in pieces(blocks) if isinstance(each, StyledText))
