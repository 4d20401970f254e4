"""Dates and ranges of dates in queries. templates/viewer/dates.js does the same."""

import re
from datetime import date

from discmaker.model.errors import FormatError
from discmaker.searching import keys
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
    if re.fullmatch("[-0-9*?]*[*?][-0-9*?]*", text):
        pattern = keys.code(text, "*?")
        is_short = re.fullmatch(r"[0-9?]{6}|(?!19|20)[0-9]{2}.*\*", pattern)
        starts = _CENTURIES if is_short else ("",)
        return Or(tuple(Terms((field,), (start + pattern,)) for start in starts))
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
