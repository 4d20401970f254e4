"""The fonts of a PDF page. For one that it cannot load, PDFium takes another and says nothing."""

import re
from typing import Any

import pikepdf
from pikepdf import Name

from discmaker.model.errors import FormatError
from discmaker.pages.pdf import streams
from discmaker.pages.pdf.fonts import programs, supply

_FILES = ("/FontFile", "/FontFile2", "/FontFile3")
_STANDARD = re.compile(
    "(Courier|Helvetica|Times)(-Roman|-(Bold)?(Italic|Oblique)?)?|Symbol|ZapfDingbats"
)
_ORDERINGS = ("Japan1", "GB1", "CNS1", "Korea1")
_NOT_SYMBOLIC = 32


def name_of(font: Any) -> str:
    name = font.get("/BaseFont")  # its bytes may be of any encoding
    return name.unparse().decode()[1:] if isinstance(name, Name) else "with no name"


def check(font: Any) -> None:
    """Raise FormatError if it is embedded, but not whole."""
    for file in files(font):
        what = f"its font {name_of(font)}"
        streams.check(file, what)
        if programs.is_cut(file.read_bytes()) or not programs.loads(file):
            raise FormatError(f"{what} is damaged or cut off")


def is_absent(font: Any) -> bool:
    return font.get("/Subtype") != "/Type3" and not files(font)


def is_standard(font: Any) -> bool:
    """One of the fourteen that every viewer has (ISO 32000-1 §9.6.2.2)."""
    return bool(_STANDARD.fullmatch(name_of(font)))


def is_mapped_by_number(font: Any) -> bool:
    """PDFium would look the numbers of an absent font's glyphs up in the font that replaces it."""
    return isinstance(inner(font).get("/CIDToGIDMap"), pikepdf.Stream) and not _is_cjk(font)


def rename_for_stand_in(font: Any) -> None:
    """Have an absent font drawn in our font of many scripts, since PDFium's are only Latin."""
    name = name_of(font)
    if _is_cjk(font) or supply.SYMBOLS.search(name) or name.startswith(supply.STAND_IN):
        return
    glyphs = inner(font)
    font.BaseFont = glyphs.BaseFont = Name(f"/{supply.STAND_IN}{name.encode().hex()}")
    glyphs.FontDescriptor = pikepdf.Dictionary(Flags=_NOT_SYMBOLIC)
    if "/CIDToGIDMap" in glyphs:
        del glyphs.CIDToGIDMap


def differences(font: Any) -> dict[int, str]:
    """The glyph names that its encoding gives to codes."""
    names, code = {}, 0
    if isinstance(encoding := font.get("/Encoding"), pikepdf.Dictionary):
        for entry in encoding.get("/Differences", ()):
            if isinstance(entry, Name):
                names[code] = entry.unparse().decode()[1:]
                code += 1
            else:
                code = int(entry)
    return names


def inner(font: Any) -> Any:
    """The descendant of a composite font, or the font itself."""
    both = [*streams.listed(font.get("/DescendantFonts")), font]
    return next(each for each in both if isinstance(each, pikepdf.Dictionary))


def _is_cjk(font: Any) -> bool:
    system = inner(font).get("/CIDSystemInfo")
    return isinstance(system, pikepdf.Dictionary) and str(system.get("/Ordering")) in _ORDERINGS


def files(font: Any) -> list[Any]:
    descriptor = inner(font).get("/FontDescriptor")
    held = map(descriptor.get, _FILES) if isinstance(descriptor, pikepdf.Dictionary) else ()
    return [file for file in held if isinstance(file, pikepdf.Stream) and file.get("/Length")]
