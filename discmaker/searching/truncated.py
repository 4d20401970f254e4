"""Numbers with `*` or `?`, as patterns for the index's terms, which are padded and reordered.

templates/viewer/query/truncated.js does the same.
"""

import re

from discmaker.model.errors import FormatError
from discmaker.searching import keys

_PCT = (
    r"(PCT/?)?([A-Z?]{2}|[A-Z]?(?=\*$))/?"
    r"(?:(?:19(?=[7-9?])|20)([0-9?]{2}|[0-9](?=\*))|(?!19\*|20\*|20[0-9]\*)([0-9?]{2}|[0-9](?=\*))"
    r"|(?=\*$))/?([0-9*?]*)"
)


def application_patterns(text: str) -> list[str]:
    key = keys.code(text, "*?")
    if re.fullmatch(r"[A-Z]{2}\*", key):
        raise FormatError(
            "a number need not begin with its office; search for the office with PC or PRC"
        )
    found = [*_padded(key, 8), *_padded(re.sub("^[A-Z]{1,3}(?=[0-9])", "", key), 8)]
    if european := re.fullmatch(r"EP(?:19|20)([0-9]{2})(?:0|(?=\*))(.+)", key):
        found = [key, european[1] + european[2]]
    # As Espacenet writes it: WO2009KR06278.
    written = re.sub(r"^WO([0-9]{4})([A-Z]{2}|(?=\*))", _as_pct, keys.code(text, "*?/"))
    pct = re.fullmatch(_PCT, written)
    if not (pct and (pct[1] or pct[3] or pct[4])):
        if written.startswith("PCT"):
            raise FormatError("shorten a PCT number as PCT/KR*, PCT/KR2009* or PCT/KR2009/0062*")
        return list(dict.fromkeys(found))
    start = f"{pct[3] or pct[4] or '':?<2}WO{pct[2]:?<2}"
    serial = pct[5] or "*"
    # Serials had five digits as long as years had two, and Espacenet gives them five still.
    five = ["0" + serial] if serial[0] == "0" and (pct[4] or key.startswith("WO")) else []
    annex = [start + each for each in (*_padded(serial, 6), *five)]
    return annex if pct[1] else list(dict.fromkeys(found + annex))


def priority_patterns(text: str) -> list[str]:
    key = keys.code(text, "*?")
    if key.startswith("PCT"):
        return [f"????{each}" for each in application_patterns(text)]
    if match := re.fullmatch("(?:(?:19|20)?([0-9?]{2}))?([A-Z]{2})(.+)", key):
        rest = match[3]
        if rest.startswith("PCT"):  # its strokes tell the year from the serial
            rest = re.sub("^.*?P/*C/*T", "PCT", keys.code(text, "*?/"))
        found = [(match[1] or "??") + match[2] + each for each in application_patterns(rest)]
        if epodoc := re.fullmatch("([A-Z]{2})(?:19|20)([0-9]{2})(.+)", key):
            found.append(f"{epodoc[2]}{epodoc[1]}{'' if epodoc[3] == '*' else '0'}{epodoc[3]}")
        return found
    if year := re.fullmatch(r"(?:19|20)([0-9?]{2}\*)", key):
        return [year[1]]
    numbers = application_patterns(key) if re.match("[0-9]{3}", key) else []
    return [f"??{key}" if key[0].isalpha() else key, *(f"????{each}" for each in numbers)]


def yearly_patterns(text: str) -> tuple[str, list[str]] | None:
    """The office and the numbers, for publications that are numbered within their year."""
    text = keys.code(text, "*?/-")
    if wo := re.fullmatch("WO[/-]?(?:([0-9]{4}|[0-9]{2})[/-]|(?!19|20)([0-9]{2}))([0-9*?]+)", text):
        year = wo[1] or wo[2]
        century = "" if len(year) == 4 else "19" if year >= "78" else "20"
        five = ["0" + wo[3]] if wo[3][0] == "0" and century else []
        return "WO", [century + year + each for each in (*_padded(wo[3], 6), *five)]
    if us := re.fullmatch("(?:US)?(20[0-9]{2})[/-]([0-9*?]+)", text):
        return "US" if text.startswith("US") else "*", [us[1] + each for each in _padded(us[2], 7)]
    if kr := re.fullmatch("KR-?(?:[12]0-?(?=20))?(20[0-9]{2})-?([0-9*?]+)", text):
        return "KR", [kr[1] + each for each in _padded(kr[2], 7)]
    if jp := re.fullmatch("(?:JP)?-?([MTSHR])([0-9]{1,2})[/-]([0-9*?]+)", text):
        return "JP", [jp[1] + jp[2].zfill(2) + each for each in _padded(jp[3], 6)]
    return None


def _padded(pattern: str, width: int) -> list[str]:
    """With each count of zeros that may stand before it. Zeros that were typed are taken as all."""
    spare = 0 if pattern[0] in "0*" else width - len(pattern.replace("*", ""))
    return ["0" * count + pattern for count in range(max(spare, 0) + 1)]


def _as_pct(match: re.Match[str]) -> str:
    return f"PCT{match[2] or '??'}{match[1]}"
