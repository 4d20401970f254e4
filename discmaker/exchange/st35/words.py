"""A page's words as components of type OCR.

The standard asks only for characters. Ours end in an SGML processing instruction, which has the
origin of the words, the page's size, and each word's box.
"""

import re
from collections.abc import Sequence

from discmaker.exchange import charsets, st32, text, values
from discmaker.exchange.st35.components import Component
from discmaker.exchange.tape import EBCDIC
from discmaker.model.documents import Size
from discmaker.model.errors import FormatError
from discmaker.model.text import PageText, Word

_PLACES = re.compile(rf"<\?{st32.OWN} (layer|ocr)((?:\s+-?[0-9]{{1,9}})++)\s*>")
_MARGIN, _LINE, _LETTER = 0.08, 50, 20  # of the page; the most, in tenths of a millimetre


def write(page: PageText) -> bytes:
    boxes = (" ".join(str(side) for word in line for side in word[1:]) for line in page.lines)
    places = "\n".join([f"<?{st32.OWN} {page.origin} {page.width} {page.height}", *boxes])
    return f"{st32.escaped(str(page))}{places}>\n".encode("ascii")


def read(components: Sequence[Component], size: Size) -> PageText | None:
    content = "\n".join(map(_decoded, components))
    places = _PLACES.search(content)
    if places:
        content = _PLACES.sub("", content)
    if content.lstrip().startswith("<") and not places:  # marked up, as a text component is
        lines = list(st32.parse(content).itertext())
    else:
        lines = [charsets.expand_entities(content)]
    if places and (page := _as_placed(lines[0], places)):
        return page
    return _as_typed(values.clean("\n".join(map(str, lines))).expandtabs().split("\n"), size)


def _decoded(component: Component) -> str:
    data = component.data()
    # ST.35 only recommends that the text be coded as its prefix is. The blanks tell.
    if component.prefix["encoding"] == EBCDIC and data.count(b"\x40") >= data.count(b" "):
        return data.decode(EBCDIC).replace("\x85", "\n")
    try:
        return text.decode(data)[0]
    except FormatError as error:
        raise FormatError(f"{component.place}, component {component}: {error}") from error


def _as_placed(content: str, places: re.Match[str]) -> PageText | None:
    """None if the words were changed, so that the places no longer fit."""
    lines = list(filter(None, map(str.split, content.split("\n"))))
    numbers = list(map(int, places[2].split()))
    if not lines or len(numbers) != 2 + 4 * sum(map(len, lines)) or min(numbers[:2]) < 0:
        return None
    boxes = zip(*[iter(numbers[2:])] * 4, strict=True)
    words = tuple(tuple(Word(word, *next(boxes)) for word in line) for line in lines)
    return PageText("layer" if places[1] == "layer" else "ocr", numbers[0], numbers[1], words)


def _as_typed(lines: list[str], size: Size) -> PageText | None:
    """Without places, the words are set as a typewriter would set them."""
    width, height = round(size.width_mm * 10), round(size.height_mm * 10)
    across = min(_LETTER, width * (1 - 2 * _MARGIN) / max(*map(len, lines), 1))
    down = min(_LINE, height * (1 - 2 * _MARGIN) / len(lines))

    def placed(row: int, word: re.Match[str]) -> Word:
        left, right = (round(width * _MARGIN + column * across) for column in word.span())
        top = round(height * _MARGIN + row * down)
        return Word(word[0], left, top, max(right, left + 1), top + max(round(0.7 * down), 1))

    rows = (
        tuple(placed(row, word) for word in re.finditer(r"\S+", line))
        for row, line in enumerate(lines)
    )
    held = tuple(filter(None, rows))
    return PageText("ocr", width, height, held) if held else None
