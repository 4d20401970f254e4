"""Numbers, codes and symbols as index terms. templates/viewer/query/keys.js does the same."""

import re
from functools import lru_cache

from discmaker.searching.words import fold

_PCT = re.compile("(PCT)?([A-Z]{2})(?:19|20)?([0-9]{2})([0-9]{5,6})W?")
_CHECK_DIGIT = re.compile(r"(?<=[0-9][0-9 ][0-9]{3})\.[0-9Xx]$")
_LAST_YEAR = re.compile("(?<=[0-9]{3})(?<!(?<![0-9])(?:19|20)[0-9]{2})/(?:19|20)[0-9]{2}$")
_IPC = re.compile("([A-HY][0-9]{2}[A-Z])0*([0-9]{1,4})[/:]([0-9*?]+)")


def code(text: str, keep: str = "") -> str:
    """Capital letters and digits, and the characters to `keep`."""
    if text.isascii() and text.isalnum():
        return text.upper()
    return re.sub(f"[^A-Z0-9{keep}]", "", fold(text).upper())


def national_class(text: str, keep: str = "") -> str:
    return re.sub(
        '[\\s\x00-\x1f\ud800-\udfff"()\\[\\]]' + ("" if keep else "|[*?]"), "", fold(text).upper()
    )


@lru_cache(1 << 16)
def ipc(text: str, keep: str = "") -> str:
    """Annex H (k): `G01J003/46`."""
    symbol = code(text, f"/:{keep}")
    match = _IPC.fullmatch(symbol)
    return f"{match[1]}{match[2]:0>3}/{match[3]}" if match else symbol


def application(text: str) -> list[str]:
    """Annex H (d, f): the term of an application's number, then its other spellings."""
    if _is_digits(text):
        return [_eight(text)]
    number = code(_CHECK_DIGIT.sub("", text.strip()))
    if not number:
        return []
    if re.fullmatch("[0-9]{2}WO[A-Z]{2}[0-9]{6}", number):
        return [number]
    found = [_eight(number), _eight(re.sub("^[A-Z]{1,3}(?=[0-9]{3})", "", number))]
    # As Espacenet writes them: WO2009KR06278 and EP19900121107.
    number = re.sub("^WO([0-9]{4})([A-Z]{2})", r"PCT\2\1", number)
    if european := re.fullmatch("EP(?:19|20)([0-9]{2})0([0-9]{6})", number):
        found.append(european[1] + european[2])
    if pct := _PCT.fullmatch(number):
        annex = f"{pct[3]}WO{pct[2]}{pct[4]:0>6}"
        found = [annex] if pct[1] else [*found, annex]
    return list(dict.fromkeys(found))


def significant_parts(text: str) -> list[str]:
    """What ST.10/C may leave of an application's number: its serial, or its last eight digits."""
    if _is_digits(text):
        return [_eight(text[-8:])] if len(text) >= 3 else []
    runs = re.findall("[0-9]{3,}", re.sub("[, ]", "", _LAST_YEAR.sub("", text)))
    return [_eight(runs[-1][-8:])] if runs else []


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit()


def _eight(number: str) -> str:
    return number.lstrip("0").zfill(8)
