"""Words as invisible text over a page, as in templates/viewer/output/invisible_text.js."""

import re
from itertools import chain
from statistics import median_low

from discmaker.model.text import RIGHT_TO_LEFT, PageText, Word
from discmaker.pages.pdf.invisible_font import ASCENT, DESCENT, EM, NAME, UNICODE_MAP, true_type
from discmaker.pages.pdf.objects import Objects

_KEEPS_ITS_ORDER = re.compile(r"[\dA-Za-z]+(?:[.,:/-][\dA-Za-z]+)*|.")
_IDEOGRAPHIC = "\u2e80"  # and above
_MOST_IN_A_SECTION = 100


class _Codes(dict[int, str]):
    """Each character's code in hexadecimal, given out from 1 as they are met."""

    def __missing__(self, character: int) -> str:
        return self.setdefault(character, f"{min(len(self) + 1, 0xFFFF):04X}")


class InvisibleFont:
    """For all pages of a file. `finish` it before the file ends."""

    def __init__(self, pdf: Objects) -> None:
        self._pdf, self._codes, self._font = pdf, _Codes(), ""

    def resources(self) -> str:
        """For a page that has words. A file without any gets no font."""
        self._font = self._font or self._pdf.reserve()
        return f"/Font << /Words {self._font} >>"

    def content(self, text: PageText, width: float, height: float) -> bytes:
        """For a page of this size in points."""
        x, y = width / max(text.width, 1), height / max(text.height, 1)
        shown = "".join(chain.from_iterable(map(self._line, text.lines)))
        return f"{x:.6f} 0 0 {-y:.6f} 0 {height:.4f} cm BT 3 Tr /Words 1 Tf\n{shown}ET".encode()

    def _line(self, line: tuple[Word, ...]) -> list[str]:
        spelt = [word.text for word in line]
        if backwards := any(map(RIGHT_TO_LEFT.search, spelt)):  # a PDF holds these as they look
            line = tuple(sorted(line, key=lambda word: word.left))
            spelt = [_as_seen(word.text) for word in line]
        x, y = (1, 0) if backwards else _way(line)
        # Viewers join words into a line only if they share a baseline.
        sides = [(word.top, word.bottom) if x else (word.left, word.right) for word in line]
        low, high = map(median_low, zip(*sides, strict=True))
        shown = []
        for word, letters, (start, end) in zip(line, spelt, sides, strict=True):
            if max(abs(start - low), abs(end - high)) < 0.35 * (high - low):
                start, end = low, high
            first, last = (word.left, word.right) if x else (word.top, word.bottom)
            size = max(end - start, 1) * EM / (ASCENT - DESCENT)
            step = max(last - first, 1) / max(len(letters), 1)
            along = first if x + y > 0 else last
            across = (start if x > y else end) + (x - y) * size * ASCENT / EM
            place = f"{along} {across:.1f}" if x else f"{across:.1f} {along}"
            codes = (letters if word is line[-1] else letters + " ").translate(self._codes)
            turn = (
                f"{x * step:.2f} 0 0 {-x * size:.1f}" if x else f"0 {y * step:.2f} {y * size:.1f} 0"
            )
            shown.append(f"{turn} {place} Tm<{codes}>Tj\n")
        return shown

    def finish(self) -> None:
        if not self._font:
            return
        pdf, program = self._pdf, true_type()
        descriptor = pdf.add(  # its flags say fixed pitch, and symbolic
            f"/Type /FontDescriptor /FontName /{NAME} /Flags 5 /ItalicAngle 0 /StemV 80 "
            f"/FontBBox [0 {DESCENT} {EM} {ASCENT}] /Ascent {ASCENT} /Descent {DESCENT} "
            f"/CapHeight {ASCENT} /FontFile2 {pdf.deflated(program, f'/Length1 {len(program)}')}"
        )
        glyph_map = pdf.deflated(b"\0\1" * (len(self._codes) + 1))
        glyphs = pdf.add(
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont /{NAME} /FontDescriptor {descriptor} "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/DW {EM} /CIDToGIDMap {glyph_map}"
        )
        pdf.put(
            self._font,
            f"/Type /Font /Subtype /Type0 /BaseFont /{NAME} /Encoding /Identity-H "
            f"/DescendantFonts [{glyphs}] /ToUnicode {pdf.deflated(_unicode_map(self._codes))}",
        )


def _way(line: tuple[Word, ...]) -> tuple[int, int]:
    """The step, with y downwards, in which a line runs."""
    first, last = line[0], line[-1]
    x = last.left + last.right - first.left - first.right
    y = last.top + last.bottom - first.top - first.bottom
    if len(line) == 1 and first.bottom - first.top > 1.3 * (first.right - first.left):
        # Chinese and Japanese run down, and the words of a page that lies on its side run up.
        y = int(len(first.text) > 1) if max(first.text) >= _IDEOGRAPHIC else -(len(first.text) > 2)
    return (-1 if x < 0 else 1, 0) if abs(x) >= abs(y) else (0, -1 if y < 0 else 1)


def _as_seen(word: str) -> str:
    return "".join(_KEEPS_ITS_ORDER.findall(word)[::-1]) if RIGHT_TO_LEFT.search(word) else word


def _unicode_map(codes: _Codes) -> bytes:
    entries = [
        f"<{code}> <{chr(character).encode('utf-16-be', 'replace').hex()}>\n"
        for character, code in codes.items()
    ]
    sections = (
        entries[at : at + _MOST_IN_A_SECTION] for at in range(0, len(entries), _MOST_IN_A_SECTION)
    )
    listed = "".join(f"{len(each)} beginbfchar\n{''.join(each)}endbfchar\n" for each in sections)
    return (UNICODE_MAP % listed).encode()
