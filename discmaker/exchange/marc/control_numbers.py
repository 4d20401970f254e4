"""Numbers as field 013 has them in $a: AA-LLNNNNN, where AA is of the year."""

import re
from datetime import date

from discmaker.model.normal_forms import ERA_STARTS
from discmaker.model.numbers import DocumentId, plain

_ERAS = ERA_STARTS | dict(zip("明大昭平令", ERA_STARTS.values(), strict=True))
_REPUBLIC_OF_CHINA = 1911
_YEAR, _SERIAL = "(?P<year>(?:19|20)[0-9]{2})", r"(?P<serial>[0-9]{1,8})"
_SHORT_YEAR, _CHECK = "(?P<year>[0-9]{2})", r"(?:\.[0-9X])?"
_PCT = re.compile(
    r"(?:PCT/?)?(?P<letters>[A-Z]{2})(?P<year>(?:19|20)?[0-9]{2})/?(?P<serial>[0-9]{5,6})W?"
)
_BY_ERA = re.compile(
    rf"(?:特願|実願)?([{''.join(_ERAS)}]?)[治正和成]?([0-9]{{1,2}}|元)-?([0-9]{{1,6}})"
)
# The offices whose applications' numbers hold a year, without their blanks.
_WITH_YEAR = {
    "EP": rf"{_SHORT_YEAR}(?P<serial>[0-9]{{6}})(?:\.?[0-9])?",
    "JP": rf"(?:特願|実願)?{_YEAR}-?{_SERIAL}",
    "KR": rf"(?:[1-4]0-?)?{_YEAR}-?(?P<serial>[0-9]{{5,7}})",
    "DE": rf"[1-6][0-2]{_YEAR}(?P<serial>[0-9]{{6}}){_CHECK}",
    "CN": rf"{_YEAR}(?P<serial>[0-9]{{8}}){_CHECK}",
}
# Any office may have these, so the year counts only if it is near that of filing.
_LIKELY = (
    rf"(?P<letters>[A-Z]{{0,2}}){_SERIAL}/(?P<year>(?:19|20)?[0-9]{{2}})",
    rf"(?P<letters>[A-Z]{{0,2}}){_YEAR}(?:[-/]|(?=[0-9]{{4}})){_SERIAL}{_CHECK}",
)
_YEAR_FIRST = ("CN", "FR", "GB", "NL", "SE")  # once, or still, in two digits
_LATEST = 3  # years after its filing that an international application gets a national number


def of_application(office: str | None, number: str | None, filed: date | None) -> str | None:
    """As in the field's examples, the serial has no leading zeros and no US series code."""
    if not number:
        return None
    bare = re.sub(r"[\s,]", "", plain(number))
    if found := _with_year(office, bare, filed):
        year, letters, serial = found
        return f"{year % 100:02}-{letters}{int(serial)}"
    if not filed:
        return number
    bare = re.sub(r"^[0-9]{2}/?(?=[0-9]{6}$)" if office == "US" else r"\.[0-9]$", "", bare)
    simple = re.fullmatch("([A-Z]{0,3})([0-9]{1,15})", bare)
    return f"{filed:%y}-{f'{simple[1]}{int(simple[2])}' if simple else number}"


def year_of_application(office: str, number: str | None, filed: date | None) -> int | None:
    found = _with_year(office, re.sub(r"[\s,]", "", plain(number or "")), filed)
    return found[0] if found else filed.year if filed else None


def of_publication(document: DocumentId, year: int | None) -> str:
    """`year` is for a number that holds none."""
    office, number = document.office, document.number
    digits = {"WO": 6, "US": 7, "JP": 6, "KR": 7}.get(office)
    if digits and (match := re.fullmatch(f"{_YEAR}([0-9]{{{digits}}})", number)):
        return f"{match[1][2:]}-{match[2]}"
    if office == "JP" and (match := re.fullmatch("([MTSHR])([0-9]{2})([0-9]{6})", number)):
        return f"{(_ERAS[match[1]] + int(match[2])) % 100:02}-{match[3]}"
    return number if year is None else f"{year % 100:02}-{number}"


def _with_year(office: str | None, bare: str, filed: date | None) -> tuple[int, str, str] | None:
    """The year in a number, with or without its century, and the number's letters and serial."""

    def is_near(year: int) -> bool:
        cycle = 100 if year < 100 else 10_000
        return filed is None or (year - filed.year + 1) % cycle <= _LATEST + 1

    def parts(match: re.Match[str]) -> tuple[int, str, str]:
        return int(match["year"]), match.groupdict().get("letters", ""), match["serial"]

    if (office == "WO" or bare.startswith("PCT")) and (match := _PCT.fullmatch(bare)):
        return parts(match)
    bare = bare.removeprefix(office or "")
    if office in _WITH_YEAR and (match := re.fullmatch(_WITH_YEAR[office], bare)):
        is_old_jp = office == "JP" and "-" not in bare and len(bare) < 10  # a serial alone
        if not is_old_jp:
            return parts(match)
    if office == "JP" and (match := _BY_ERA.fullmatch(bare)):
        count = 1 if match[2] == "元" else int(match[2])
        if match[1]:
            return _ERAS[match[1]] + count, "", match[3]
        years = (start + count for start in _ERAS.values() if filed and "-" in bare)
        if year := next(filter(is_near, years), None):  # the date tells the era
            return year, "", match[3]
    if office == "TW" and (match := re.fullmatch("(0?[5-9][0-9]|1[0-9]{2})([0-9]{6})", bare)):
        return _REPUBLIC_OF_CHINA + int(match[1]), "", match[2]
    if office in ("US", "DE"):
        return None
    forms: tuple[str, ...] = _LIKELY
    if office in _YEAR_FIRST and filed:
        forms += (rf"(?P<year>{filed:%y})(?P<serial>[0-9]{{5,6}})(?:[-.][0-9X])?",)
    matches = (match for form in forms if (match := re.fullmatch(form, bare)))
    return next((parts(each) for each in matches if is_near(int(each["year"]))), None)
