"""The values of a table's cells."""

import re
import unicodedata

from discmaker.exchange import dates
from discmaker.model.documents import MAX_PAGES
from discmaker.model.errors import FormatError
from discmaker.model.numbers import plain
from discmaker.model.records import Priority, normal_ipc

_LANGUAGES = {
    "en": "eng english englisch anglais",
    "de": "deu ger german deutsch allemand",
    "fr": "fra fre french französisch français",
    "es": "spa spanish español",
    "it": "ita italian",
    "nl": "nld dut dutch",
    "pt": "por portuguese",
    "ru": "rus russian",
    "ar": "ara arabic",
    "ja": "jpn jp japanese",
    "zh": "zho chi cn chinese",
    "ko": "kor korean",
}
_IPC_IN_TEXT = re.compile(r"[A-H]\s*[0-9]{2}\s*[A-Z](?:\s*[0-9]{1,4}\s*[/:]\s*[0-9]{2,6})?")
_COMPACT_DATE = re.compile(
    r"(?<![^\s(])(1[89]|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])(?![^\s)])"
)


def clean(cell: str) -> str:
    """Line ends and composed letters in one form, and no blanks at either end."""
    return unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", cell)).strip(
        " \t\n\xa0\u3000\u200b\ufeff"
    )


def one_line(cell: str) -> str:
    return re.sub(r"[ \t\n\xa0]+", " ", cell)


def items(cell: str) -> tuple[str, ...]:
    """Several values, apart by semicolons, bars or lines. Commas belong to names."""
    return tuple(filter(None, (one_line(clean(item)) for item in re.split("[;|\n]", cell))))


def language(cell: str) -> str:
    word = re.split("[-_ ]", cell.casefold())[0]
    code = next((code for code, names in _LANGUAGES.items() if word in names.split()), word)
    if not re.fullmatch("[a-z]{2,3}", code):
        raise FormatError(f"{cell!r} is not a language code such as en")
    return code


def states(cell: str) -> tuple[str, ...]:
    codes = tuple(re.findall(r"[^\s,;|/]+", cell.upper()))
    if wrong := [code for code in codes if not re.fullmatch("[A-Z]{2}", code)]:
        raise FormatError(f"{wrong[0]!r} is not a two-letter code such as DE")
    return codes


def ipc(cell: str) -> tuple[str, ...]:
    text = re.sub(r"\([0-9. -]+\)", " ", plain(cell))  # the edition, as in (2006.01)
    if rest := re.findall(r"[^\s,;|]+", _IPC_IN_TEXT.sub(" ", text)):
        raise FormatError(f"{rest[0]!r} is not part of an IPC symbol such as G01J 3/46")
    return tuple(filter(None, map(normal_ipc, _IPC_IN_TEXT.findall(text))))


def pages(cell: str) -> list[int]:
    """`7-8`, `7` or `2, 5-6`."""
    found: set[int] = set()
    for piece in filter(None, re.split(r"[\s,;|]+", re.sub(r"\s*-\s*", "-", plain(cell)))):
        match = re.fullmatch(r"([0-9]{1,4})(?:\.0|-([0-9]{1,4}))?", piece)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= MAX_PAGES:
            raise FormatError(
                f"{cell!r} is not a page range such as 7-8; if a spreadsheet made a date of it, "
                "format the column as text"
            )
        found.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(found)


def priorities(cell: str, day_first: bool | None) -> tuple[Priority, ...]:
    return tuple(_priority(item, day_first) for item in items(cell))


def _priority(item: str, day_first: bool | None) -> Priority:
    """Office, number and date in any order, as `JP 2-12345 1990-01-31`."""
    found = list(dates.IN_TEXT.finditer(item))
    if not found and len(re.findall(r"\S*[0-9]\S*", item)) > 1:
        found = list(_COMPACT_DATE.finditer(item))[-1:]
    if len(found) > 1:
        raise FormatError(f"{item!r} has several dates; put a semicolon between priorities")
    day = dates.parse(found[0][0], day_first) if found else None
    rest = (item[: found[0].start()] + " " + item[found[0].end() :] if found else item).strip(
        " ,:()[]·"
    )
    match = re.fullmatch(r"(?P<office>[A-Za-z]{2})(?![A-Za-z/])[ ,:)\]-]*(?P<number>.*)", rest)
    match = match or re.fullmatch(r"(?P<number>.*?)[ ,(\[]+(?P<office>[A-Z]{2})", rest)
    office, number = (match["office"].upper(), match["number"]) if match else (None, rest)
    return Priority(office, number.strip(" ,:()") or None, day)
