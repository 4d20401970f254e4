"""The fonts that PDFium may take for absent ones: its own and ours, never those of the machine."""

import io
import re
from ctypes import memmove, string_at
from functools import cache
from typing import Any

import noto_cjk_sans_otc
import pypdfium2.raw as raw

# With the absent font's name in hexadecimal after it, in which PDFium finds no style of its own.
STAND_IN = "StandInFor"
SYMBOLS = re.compile("Symbol|ZapfDingbats")  # PDFium has these

# A font's handle is 1 more than its place among the faces of the CJK collection, and then these.
_STAND_INS = ("figo", "figbo", "figit", "figbi")  # FiraGO, as `pymupdf_fonts` names it
_CJK_FACES, _HALF_WIDTH = 10, 5
_CJK = {
    raw.FXFONT_SHIFTJIS_CHARSET: 0,
    raw.FXFONT_HANGEUL_CHARSET: 1,
    raw.FXFONT_GB2312_CHARSET: 2,
    raw.FXFONT_CHINESEBIG5_CHARSET: 3,
}
_COLLECTION = int.from_bytes(b"ttcf", "big")
_handles: dict[int, int] = {}  # by the size of each font file that was given out


@cache
def install() -> object:
    """For the whole process, as PDFium has no other way. The cache keeps the callbacks alive."""
    info = raw.FPDF_SYSFONTINFO(version=1)
    kinds = dict(info._fields_)
    info.MapFont, info.GetFontData = kinds["MapFont"](_choose), kinds["GetFontData"](_give)
    raw.FPDF_SetSystemFontInfo(info)
    return info


def characters_of(file_size: int) -> Any:
    """The code points that one of our fonts has; None for a font that is not ours."""
    return _characters(_handles[file_size]) if file_size in _handles else None


def own_name(name: str) -> str:
    """That which a font had, if it was renamed for a stand-in."""
    found = re.fullmatch(STAND_IN + "((?:[0-9a-f]{2})+)", name)
    return bytes.fromhex(found[1]).decode("latin-1") if found else name


def _choose(
    _: Any, _weight: int, _italic: int, charset: int, _pitch: int, name: Any, _exact: Any
) -> int:
    if (asked := string_at(name).decode("latin-1")).startswith(STAND_IN):
        own = own_name(asked).lower()
        return 1 + _CJK_FACES + ("bold" in own) + 2 * ("italic" in own or "oblique" in own)
    return 1 + _CJK[charset] + _HALF_WIDTH if charset in _CJK else 0


def _give(_: Any, handle: int, table: int, buffer: Any, room: int) -> int:
    face = handle - 1
    if face >= _CJK_FACES:
        data = b"" if table else _stand_in(face)
        size = len(data)
    else:
        path = noto_cjk_sans_otc.FONT_PATH
        with path.open("rb") as file:
            data = file.read(room or 12 + 4 * _CJK_FACES)
        size = path.stat().st_size
        if table != _COLLECTION:  # PDFium tells the face from this size, and asks for no more
            return size - int.from_bytes(data[12 + 4 * face :][:4], "big") if not table else 0
    if room:
        memmove(buffer, data, min(room, size))
    if size:
        _handles[size] = handle
    return size


def _stand_in(face: int) -> bytes:
    import pymupdf_fonts

    return bytes(pymupdf_fonts.myfont(_STAND_INS[face - _CJK_FACES]))


@cache
def _characters(handle: int) -> Any:
    from fontTools.ttLib import TTFont

    is_cjk = handle <= _CJK_FACES  # all its faces have the same
    file = noto_cjk_sans_otc.FONT_PATH if is_cjk else io.BytesIO(_stand_in(handle - 1))
    with TTFont(file, fontNumber=0, lazy=True) as font:
        font.setGlyphOrder(list(map(str, range(font["maxp"].numGlyphs))))  # names are slow to read
        return frozenset(font.getBestCmap())
