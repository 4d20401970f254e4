"""Dates and ranges of dates in queries. templates/viewer/query/dates.js does the same."""

import re
from datetime import date

from discmaker.model.errors import FormatError
from discmaker.searching.tree import Days, Node, Not, Or, Terms

_FIRST, _LAST = "00000000", "99999999"
_CENTURIES = ("19", "20")
_SHORT = re.compile("[0-9]{6}")  # Annex H: YYMMDD
_TO = re.compile(r" *\.\. *| to | - |(?<=^[0-9]{4})-(?=[0-9]{4}$)")
_FORMS = (
    "(?P<year>[0-9]{4})(?:(?P<month>[0-9]{2})(?P<day>[0-9]{2}))?",
    "(?P<year>[0-9]{4})[-/. ](?P<month>[0-9]{1,2})(?:[-/. ](?P<day>[0-9]{1,2}))?",
    r"(?P<day>[0-9]{1,2})\.(?P<month>[0-9]{1,2})\.(?P<year>[0-9]{4})",
)
_POSSIBLE = r"[12?][0-9?]{3}(?:0[1-9?]|1[0-2?]|\?[0-9?])(?:0[1-9?]|[12?][0-9?]|3[01?])"


def dates(field: str, relation: str, text: str) -> Node:
    if relation == "<>":
        return Not(dates(field, "=", text))
    if relation != "=":
        first, last = _span(text)
        # Terms are compared as text, so the day after the 31st may as well be the 32nd.
        return {
            ">=": Days(field, first, _LAST),
            "<=": Days(field, _FIRST, last),
            ">": Days(field, f"{int(last) + 1:08}", _LAST),
            "<": Days(field, _FIRST, f"{int(first) - 1:08}"),
        }[relation]
    if "*" in text or "?" in text:
        if not (found := _patterns(text)):
            raise FormatError(f"no date is like {text}; write it as 2000-05*, 200005?? or 200*")
        return Or(tuple(Terms((field,), (each,)) for each in found))
    low, high = _TO.split(text, 1) if _TO.search(text) else (text, text)
    first, last = _span(low)[0] if low or not text else _FIRST, _span(high)[1] if high else _LAST
    if _SHORT.fullmatch(low) and _SHORT.fullmatch(high):
        if low > high:
            return Days(field, f"19{low}", f"20{high}")
        return Or(tuple(Days(field, start + low, start + high) for start in _CENTURIES))
    if first > last:
        raise FormatError("the range ends before it begins")
    return Days(field, first, last)


def with_century(digits: str) -> str:
    return ("20" if digits < "50" else "19") + digits


def _patterns(text: str) -> list[str]:
    """Those readings of a text with `*` or `?` that some date could match."""
    if re.fullmatch(r"[0-9*?]*\*[0-9?][0-9*?]*", text):
        starts = _CENTURIES if re.fullmatch(r"(?!19|20)[0-9]{2}.*\*", text) else ("",)
        return [start + text for start in starts if len(start + text.replace("*", "")) <= 8]
    parts = re.split("[-/. ]", text)
    if "." in text and len(parts[0]) <= 2:  # the year comes last, or is left to the asterisk
        if len(parts) == 2 and len(parts[1]) < 4:
            parts.append("*")
        parts.reverse()
    if len(parts) > 3 or not all(re.fullmatch(r"[0-9?]+\*?|\*", part) for part in parts):
        return []
    year = parts[0]
    is_short = re.fullmatch(r"(?!19|20)[0-9]{2}.*\*|[0-9?]{6}|[0-9?]{2}", year)
    if len(parts) == 1:
        found = [_filled(start + year, 8) for start in (_CENTURIES if is_short else ("",))]
        whole = [year.ljust(8, "?")] if len(year) in (4, 6) else []  # years, or months
        return _possible(found) or _possible(whole)
    found = [_filled(start + year, 4) for start in (_CENTURIES if is_short else ("",))]
    found = [each for each in found if len(each) == 4]
    for part in (*parts[1:], "*")[:2]:
        # A month or a day may be written without its zero, so 1* is also the first.
        forms = {_filled(part, 2), part.rstrip("*").zfill(2)}
        found = [start + each for start in found for each in sorted(forms) if len(each) == 2]
    return _possible(found)


def _filled(part: str, width: int) -> str:
    return part[:-1].ljust(width, "?") if part.endswith("*") else part


def _possible(patterns: list[str]) -> list[str]:
    return [each for each in patterns if re.fullmatch(_POSSIBLE, each)]


def _span(text: str) -> tuple[str, str]:
    """The first and last day of a year, a month or a day."""
    full = with_century(text) if _SHORT.fullmatch(text) else text
    for form in _FORMS:
        if match := re.fullmatch(form, full):
            year, month, day = match.group("year", "month", "day")
            try:
                date(int(year), int(month or 1), int(day or 1))
            except ValueError:
                break
            start = year + "".join(part.zfill(2) for part in (month, day) if part)
            return start.ljust(8, "0"), start + "1231"[len(start) - 4 :]
    raise FormatError(
        f"{text} is not a date; write it as 2000-05-17, 20000517, 000517, 2000-05 or 2000"
    )
