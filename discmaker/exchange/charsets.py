"""The character sets of ST.40 Annex C. A character that a set lacks becomes an SGML entity."""

import re
from functools import lru_cache
from html.entities import codepoint2name, html5

CHARACTER_SETS = {"utf-8": "utf-8", "iso-646": "ascii", "pc-8": "cp437", "euc-jp": "euc_jp"}

_ENTITY = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{0,31});")
# ISO 8879's Greek letters, which ST.32 and the USPTO use and HTML lacks: &agr; is alpha.
_GREEK_NAMES = "a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh"
_NAMED = html5 | {
    f"{spelt}gr;": letter
    for code, name in enumerate(_GREEK_NAMES.split(), ord("α"))
    for spelt, letter in (
        (name, chr(code)),
        (name.capitalize(), chr(code).upper()),
        (name.upper(), chr(code).upper()),
    )
}
# Control characters too, as they would be taken for separators.
_DOUBTFUL = re.compile(rf"(?={_ENTITY.pattern})&|[^\n -~]")


def encode(text: str, character_set: str) -> bytes:
    codec = CHARACTER_SETS[character_set]
    return _DOUBTFUL.sub(lambda match: _written(match[0], codec), text).encode(codec)


def decode(data: bytes, character_set: str) -> str:
    return expand_entities(data.decode(CHARACTER_SETS[character_set]))


def expand_entities(text: str) -> str:
    """Replace the entities that are known, and leave the others as they are written."""
    return _ENTITY.sub(_character, text)


@lru_cache(maxsize=4096)
def _written(character: str, codec: str) -> str:
    # Some codecs map a character to a look-alike, which would not come back.
    kept = character.encode(codec, "ignore").decode(codec) == character
    if kept and character != "&" and character >= " " and character != "\x7f":
        return character
    name = codepoint2name.get(ord(character))
    return f"&{name};" if name and html5.get(f"{name};") == character else f"&#{ord(character)};"


def _character(match: re.Match[str]) -> str:
    name = match[1]
    if not name.startswith("#"):
        return _NAMED.get(f"{name};", match[0])
    number = int(name[2:], 16) if name[1] in "xX" else int(name[1:])
    return chr(number) if number <= 0x10FFFF and not 0xD800 <= number <= 0xDFFF else match[0]
