"""Text as words, without case or accents. templates/viewer/query/words.js does the same."""

import re
import unicodedata

from discmaker.searching.fields import FIELDS

LONGEST_WORD = 100

# Annex H (l, m). Words that mean something in another language (die, des) are left off.
STOP_LIST = {
    "en": "a an and are as at be by for from in into is it its of on or that the to which with",
    "fr": "au aux avec ce dans de du en est et la le les ou par pour que qui sur un une",
    "de": "das dem den der ein eine einem einen einer eines im ist mit oder und von zu zum zur",
    "es": "con del el las los para por se una",
}
STOP_WORDS = frozenset(" ".join(STOP_LIST.values()).split())

# Thai, kana, Han and Hangul: no blanks part their words, so each character counts as one.
UNSPACED = (
    "\u0e01-\u0e4e\u3005-\u3007\u3041-\u3096\u30a1-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3"
    "\U00020000-\U0003ffff"
)
# Letters whose stroke or ligature Unicode does not take apart.
PLAIN_LETTERS = {
    **{"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th"},
    **dict(zip("øłđðħıς", "olddhiσ", strict=True)),
}
# For `bytes.translate`: small letters, and blanks for all else in ASCII that is no part of a word.
ASCII_WORDS = bytes(
    code if code > 0x7F else ord(chr(code).lower()) if chr(code).isalnum() else 0x20
    for code in range(256)
)

_ACCENTS = re.compile("[\u0300-\u036f\u00ad\u200b-\u200d\ufeff]")
_MARKS = re.compile("[\u00ae\u2120\u2122]")  # or the letters of ™ would join the name
_SPECIAL = re.compile(f"[{''.join(PLAIN_LETTERS)}]")
# As text, and so compiled only when first used: their ranges take a while.
_WORD = f"[{UNSPACED}]|[^\\W_{UNSPACED}]+"
_PATTERN = f"[{UNSPACED}]|(?:[*?]|[^\\W_{UNSPACED}])+"
_INNER_BLANK = f"(?<=[{UNSPACED}]) (?=[{UNSPACED}])"


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", _MARKS.sub(" ", text)).lower())
    return _SPECIAL.sub(lambda match: PLAIN_LETTERS[match[0]], unicodedata.normalize("NFC", bare))


def words(text: str) -> list[str]:
    text = fold(text)
    if text.isascii():
        return shortened(text.encode().translate(ASCII_WORDS).decode())
    return [word[:LONGEST_WORD] for word in re.findall(_WORD, text)]


def shortened(spaced: str) -> list[str]:
    """The words between its blanks, each cut to the longest that is indexed."""
    found = spaced.split()
    if len(spaced) > LONGEST_WORD and max(map(len, found), default=0) > LONGEST_WORD:
        return [word[:LONGEST_WORD] for word in found]
    return found


def patterns(text: str) -> list[str]:
    """The words of a query, which may hold `*` and `?`."""
    text = fold(text)
    found = re.findall("[a-z0-9*?]+" if text.isascii() else _PATTERN, text)
    return [word[:LONGEST_WORD] for word in found]


def full_name(parts: list[str]) -> str:
    name = " ".join(parts)
    return name if name.isascii() else re.sub(_INNER_BLANK, "", name)


def is_stopped(field: str, term: str) -> bool:
    """Stop words count only in quotation marks and phrases, and no index shows them."""
    return term in STOP_WORDS and FIELDS[field].form == "text"
