"""The letter that a glyph shows, by its font's names and encodings, where its code hides it."""

import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

import pikepdf

from discmaker.pages.pdf import fonts

_SYMBOL_AREA = range(0xF000, 0xF100)  # where Windows puts the codes of a symbol font
SYMBOL = re.compile(r"(?:[A-Z]{6}\+)?(?:Symbol(?:MT|PS|Std)?|StandardSym\w*)(?:[-,]\w+)?")
# ISO 32000-1 Annex D.5, from codes 32 and 160.
_SYMBOL = dict(
    enumerate(
        " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_"
        "‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
        32,
    )
) | dict(
    enumerate(
        "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉"
        "∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ ⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭",
        160,
    )
)
# Those that word processors offer as bullets and in forms.
_WINGDINGS = dict(
    zip(b"lnopquv\x9f\xa7\xa8\xd8\xe0\xfb\xfc\xfd\xfe", "●■□◻❑◆❖•▪◻➢→✗✓☒☑", strict=True)
)
# Linotype's Mathematical Pi fonts, in which the EPO has set formulae, number their glyphs.
_PI = """11001+ 11002− 11003× 11005= 11006± 11021< 11022> 11032′ 11034° 11349≤ 11350≥
    9004Δ 9024Ω 9251α 9252β 9253γ 9254δ 9261λ 9262μ"""
_NAMED = {"Delta": "Δ"} | {f"H{each[:-1]}": each[-1] for each in _PI.split()}
_SUBSET = re.compile(r"^[A-Z]{6}\+")  # PDFium may leave this out of a name
_STYLE = re.compile("(?<=.)(small|oldstyle|superior|inferior|serif|sans|display|text|[Bb]igg?)$")
_HEX = rb"<([0-9A-Fa-f]+)>\s*"


class _Program(NamedTuple):
    """What an embedded font says of its glyphs: the letters, or nothing."""

    by_code: dict[int, str]
    by_number: list[str]


def letters(name: str, candidates: list[Any], code: int, is_unicode: bool) -> str:
    """For a glyph of the font of this name. `code` is the font's own, or what it was mapped to."""
    said = {
        _in_font(font, own)
        for font in candidates
        if _SUBSET.sub("", name) == _SUBSET.sub("", fonts.name_of(fonts.inner(font)))
        for own in (_mapped_to(font, code) if is_unicode else [code])
    } - {""}
    if code in _SYMBOL_AREA and (table := _table_of(name)):  # their names may be those of Latin
        return table.get(code & 0xFF, "")
    if len(said) == 1:
        return said.pop()
    return _of_adobe_area().get(code, "") if is_unicode and not said else ""


def in_symbol(code: int) -> str:
    return _SYMBOL.get(code, "")


def _table_of(name: str) -> dict[int, str]:
    if SYMBOL.fullmatch(name):
        return _SYMBOL
    return _WINGDINGS if re.search("Wingdings(-Regular)?$", name) else {}


def _in_font(font: Any, code: int) -> str:
    files = fonts.files(font)
    program = _program(files[0].read_bytes()) if files else _Program({}, [])
    if font.get("/Subtype") != "/Type0":
        if name := fonts.differences(font).get(code):
            return _of_name(name)
        return _table_of(fonts.name_of(font)).get(code) or program.by_code.get(code, "")
    if font.get("/Encoding") not in ("/Identity-H", "/Identity-V"):
        return ""
    if isinstance(numbers := fonts.inner(font).get("/CIDToGIDMap"), pikepdf.Stream):
        code = int.from_bytes(numbers.read_bytes()[2 * code : 2 * code + 2], "big")
    return program.by_number[code] if 0 < code < len(program.by_number) else ""


def _mapped_to(font: Any, unicode: int) -> Iterator[int]:
    """The codes that its /ToUnicode gives this value."""
    stream = font.get("/ToUnicode")
    if not isinstance(stream, pikepdf.Stream):
        return
    for kind, entries in re.findall(rb"(?s)beginbf(char|range)(.*?)endbf", stream.read_bytes()):
        ends = _HEX * 2 if kind == b"range" else _HEX + b"()"
        for first, last, values in re.findall(ends + rb"(<[^>]*>|\[[^\]]*\])", entries):
            start, end = int(first, 16), int(last or first, 16)
            listed = [int(each, 16) for each in re.findall(_HEX, values)]
            if unicode in listed:
                yield start + listed.index(unicode)
            elif len(listed) == 1 and 0 < unicode - listed[0] <= end - start:
                yield start + unicode - listed[0]


def _of_name(name: str) -> str:
    from fontTools import agl

    for each in (name, _STYLE.sub("", name)):
        if (found := _NAMED.get(each) or agl.toUnicode(each)) and _is_known(found):
            return found.replace("\xad", "-")
    return ""


def _is_known(text: str) -> bool:
    return all(unicodedata.category(each) not in ("Co", "Cc", "Cn") for each in text)


@cache
def _of_adobe_area() -> dict[int, str]:
    """Adobe gave private codes to small capitals, old-style figures and the like."""
    from fontTools import agl

    private = {code[0]: name for name, code in agl.LEGACY_AGL2UV.items() if code[0] >> 12 == 0xF}
    return {code: _of_name(name) for code, name in private.items()}


@lru_cache(8)
def _program(data: bytes) -> _Program:
    with suppress(Exception):  # fontTools is stricter than FreeType, which has drawn the glyphs
        if data.startswith((b"%!", b"\x80\1")):
            entries = re.findall(rb"dup\s+(\d+)\s*/(\S+)\s+put", data.partition(b"eexec")[0])
            return _Program({int(code): _of_name(name.decode()) for code, name in entries}, [])
        return _cff(data) if data.startswith(b"\1\0") else _sfnt(data)
    return _Program({}, [])


def _cff(data: bytes) -> _Program:
    from fontTools.cffLib import CFFFontSet

    (found := CFFFontSet()).decompile(io.BytesIO(data), None)
    encoding = getattr(found[0], "Encoding", None)
    by_code = dict(enumerate(map(_of_name, encoding))) if isinstance(encoding, list) else {}
    return _Program(by_code, list(map(_of_name, found[0].charset)))


def _sfnt(data: bytes) -> _Program:
    from fontTools.ttLib import TTFont

    font = TTFont(io.BytesIO(data))
    has_names = "CFF " in font or ("post" in font and font["post"].formatType == 2)
    order = font.getGlyphOrder()  # fontTools makes up the names that a font lacks
    meant = {name: _of_name(name) if has_names else "" for name in order}
    own: dict[int, str] = {}
    for table in font["cmap"].tables if "cmap" in font else ():
        for code, name in sorted(table.cmap.items(), reverse=True):
            if table.isSymbol() or table.platformID == 1:
                own[code & 0xFF] = name
            elif table.isUnicode() and _is_known(chr(code)):
                meant[name] = chr(code)
    by_code = {code: meant.get(name, "") for code, name in own.items()}
    return _Program(by_code, [meant[name] for name in order])
