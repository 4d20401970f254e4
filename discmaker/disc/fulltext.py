"""The forms of a document's text on a disc (ST.40 §14). docs/reference/format.md specifies them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from operator import sub
from typing import Any

from discmaker.model.errors import FormatError
from discmaker.model.parts import PARTS
from discmaker.model.text import OfficeText, Origin, PageText, Word

PAGE_END = b"\f"
NO_PLACES = b"\0"  # of a page without words

_ORIGINS: tuple[Origin, ...] = ("layer", "ocr")
_NO_TEXT = re.compile("[\\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
_NUMBER = re.compile(b"[\x80-\xff]{0,4}[\x00-\x7f]")
_KNOWN_NUMBERS = 8192  # more than a page has tenths of a millimetre, across and down
_LEVEL = 1.5  # a line up to so much higher than its highest word gives all its words one height


def encode_page(page: PageText) -> tuple[bytes, bytes]:
    """Its part of the .TXT file, and of the .POS file."""
    lines, numbers = [], [_ORIGINS.index(page.origin), page.width, page.height]
    left = top = 0
    for line in page.lines:
        texts, _, tops, _, bottoms = zip(*line, strict=True)
        lines.append(_spelt(texts))
        high, low = min(tops), max(bottoms)
        is_level = 0 < low - high <= _LEVEL * max(map(sub, bottoms, tops))
        numbers += (_unsigned(high - top), low - high if is_level else 0)
        x, left, top = left, line[0].left, high
        for _, start, own_top, end, own_bottom in line:
            gap, x = start - x, end if end > start else start
            numbers += (2 * gap if gap >= 0 else _unsigned(gap), x - start)
            if not is_level:
                numbers += (own_top - high, max(own_bottom - own_top, 0))
    places = b"".join(map(_packed, numbers))
    text = "".join(f"{line}\n" for line in lines).encode()
    return text + PAGE_END, _packed(len(places)) + places


def split_pages(text: bytes, places: bytes) -> list[tuple[bytes, bytes]]:
    """Each page's part of the two files."""
    *texts, rest = text.split(PAGE_END)
    pages, start = [], 0
    for each in texts:
        if not (length := _NUMBER.match(places, start)):
            break
        end = length.end() + _value(length[0])
        pages.append((each + PAGE_END, places[start:end]))
        start = end
    if rest or len(pages) != len(texts) or start != len(places):
        raise FormatError("its words and their places are not of the same pages")
    return pages


def decode_page(text: bytes, places: bytes) -> PageText | None:
    if (text, places) == (PAGE_END, NO_PLACES):
        return None
    numbers = iter(_unpacked(places))
    try:
        _, origin, width, height = islice(numbers, 4)
        lines = _lines(text.decode().split("\n")[:-1], numbers)
        if lines and next(numbers, None) is None:
            return PageText(_ORIGINS[origin], width, height, lines)
    except (ValueError, IndexError, StopIteration):
        pass
    raise FormatError("the places of its words do not fit the words")


def encode_parts(text: OfficeText) -> bytes:
    """The .PRT file: for each part its name, a line a paragraph, and a form feed."""
    parts = []
    for name in filter(text.get, PARTS):
        lines = (_NO_TEXT.sub(" ", line).strip() for line in text[name].split("\n"))
        if body := "".join(f"{line}\n" for line in lines if line):
            parts.append(f"{name}\n{body}\f")
    return "".join(parts).encode()


def decode_parts(data: bytes) -> dict[str, str]:
    *parts, rest = data.decode(errors="replace").split("\f")
    found = {name: body for name, _, body in (part.partition("\n") for part in parts)}
    if rest or not found.keys() <= PARTS.keys():
        raise FormatError("it is not a list of parts with their text")
    return found


def _spelt(texts: tuple[str, ...]) -> str:
    line = " ".join(texts)
    if line.isprintable() and line.count(" ") == len(texts) - 1 and all(texts):
        return line
    return " ".join(_NO_TEXT.sub("\ufffd", text) or "\ufffd" for text in texts)


def _lines(lines: list[str], numbers: Iterator[int]) -> tuple[tuple[Word, ...], ...]:
    new: Any = tuple.__new__  # three times as fast as Word's own constructor
    found, left, top = [], 0, 0
    for line in lines:
        top, height = top + _signed(next(numbers)), next(numbers)
        words, x, high, low = [], left, top, top + height
        for text in line.split(" "):
            start = x + (_signed(gap) if (gap := next(numbers)) & 1 else gap >> 1)
            x = start + next(numbers)
            if not height:
                high = top + next(numbers)
                low = high + next(numbers)
            words.append(new(Word, (text, start, high, x, low)))
        left = words[0].left
        found.append(tuple(words))
    return tuple(found)


@lru_cache(maxsize=_KNOWN_NUMBERS)
def _packed(number: int) -> bytes:
    """Seven bits a byte, the lowest first. No compressor: their bytes vary between systems."""
    return (
        bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _packed(number >> 7)
    )


def _unpacked(data: bytes) -> list[int]:
    numbers, value, shift = [], 0, 0
    for byte in data:
        if byte > 0x7F:
            value, shift = value | (byte & 0x7F) << shift, min(shift + 7, 28)
        elif shift:
            numbers.append(value | byte << shift)
            value = shift = 0
        else:
            numbers.append(byte)
    return numbers


def _value(packed: bytes) -> int:
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(packed))


def _unsigned(number: int) -> int:
    return 2 * number if number >= 0 else -2 * number - 1


def _signed(number: int) -> int:
    return -(number + 1) // 2 if number & 1 else number // 2
