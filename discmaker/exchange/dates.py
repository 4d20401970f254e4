"""Dates as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from discmaker.model.errors import FormatError
from discmaker.model.numbers import plain
from discmaker.support import clock

_MONTHS = """
    jan|ene|gen feb|fev mar|mrz|maer apr|avr|abr may|mai|mag jun|juin|giu jul|juil|lug aug|aou|ago
    sep|set oct|okt|ott nov dec|dez|dic
""".split()  # noqa: SIM905
_MONTH = rf"(?i:{'|'.join(_MONTHS)})[^\W\d]*\.?"
_TIME = re.compile(
    r"[T ,]+[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)? ?([AP]M)? ?(Z|UTC|[+-][0-9:]{2,5})?$", re.I
)
_YEAR_FIRST = re.compile(
    r"([0-9]{4})[-/. 年]+([0-9]{1,2})[-/. 月]+([0-9]{1,2})[.日]?|"
    r"([0-9]{4})([0-9]{2})([0-9]{2})(?:\.0)?"
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/. ]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_PARTIAL = re.compile(
    r"(1[4-9]|20)[0-9]{2}([-/.]?)(0[0-9]|1[0-2])\2(00)(\.0)?|00[-/.](0[0-9]|1[0-2])[-/.][0-9]{4}"
)
# Eight digits that a spreadsheet has formatted as a number.
_AS_AMOUNT = re.compile(r"(?:1[89]|20)([,.' ])[0-9]{3}\1[0-9]{3}|[12][.,][0-9]{7}0*E\+?0?7")
_SPREADSHEET_EPOCH = date(1899, 12, 30)

# A date among other words, in any form but eight digits.
IN_TEXT = re.compile(
    r"(?<![0-9/.-])([0-9]{4}([-/.])[0-9]{1,2}\2[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\3[0-9]{4}|"
    r"(?<![^ (])[0-9]{1,2}([/.])[0-9]{1,2}\4[0-9]{2}(?!\.)|"
    rf"[0-9]{{1,2}}\.?[ -]{_MONTH}[ -][0-9]{{4}}|\b{_MONTH} [0-9]{{1,2}},? [0-9]{{4}})(?![0-9/-])"
)


def is_none(text: str) -> bool:
    """Offices write zeros for a date that they lack."""
    return not plain(text).strip("0-/. ")


def is_partial(text: str) -> bool:
    """And they write zeros for an unknown day or month, as in 20121000."""
    return bool(_PARTIAL.fullmatch(_bare(text)))


def has_two_readings(text: str) -> bool:
    match = _YEAR_LAST.fullmatch(_bare(text))
    return bool(match and all(0 < int(each) <= 12 for each in match.group(1, 3)))


def is_day_first(texts: Iterable[str]) -> bool | None:
    """The order of day and month in dates like 4/2/15, if the dates given settle it."""
    orders = set()
    for match in filter(None, (_YEAR_LAST.fullmatch(_bare(text)) for text in texts)):
        first, second = int(match[1]), int(match[3])
        if match[2] != "." and (first > 12) != (second > 12):
            orders.add(first > 12)
    return orders.pop() if len(orders) == 1 else None


def parse(text: str, day_first: bool | None = None) -> date:
    bare = _bare(text)
    try:
        if match := _YEAR_FIRST.fullmatch(bare):
            return _date(*(group for group in match.groups() if group))
        if match := _YEAR_LAST.fullmatch(bare):
            first, mark, second, year = match.groups()
            if mark == "." or int(first) == int(second):
                day_first = True
            if day_first is None and max(int(first), int(second)) <= 31:
                raise FormatError(
                    f"{text!r} may have its day or its month first, and the other dates do not "
                    "settle which; write dates as YYYY-MM-DD"
                )
            return _date(year, second, first) if day_first else _date(year, first, second)
        if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", bare):  # a spreadsheet's count of days
            return _SPREADSHEET_EPOCH + timedelta(int(bare[:5]))
        return _with_month_name(bare)
    except ValueError:
        raise FormatError(f"{text!r} is not a date; write it as YYYY-MM-DD") from None


def _bare(text: str) -> str:
    text = _TIME.sub("", " ".join(plain(text).split()))
    if _AS_AMOUNT.fullmatch(text):
        return re.sub("[^0-9]", "", text.partition("E")[0])[:8]
    return text


def _with_month_name(text: str) -> date:
    words = unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode()
    names = re.findall(
        "[a-z]{3,}", re.sub("mardi|martes|martedi", "", words)
    )  # a Tuesday is no March
    (month,) = {
        n for n, starts in enumerate(_MONTHS, 1) for word in names if re.match(starts, word)
    }
    day, year = re.findall("[0-9]+", words)
    return _date(day, str(month), year) if len(day) == 4 else _date(year, str(month), day)


def full_year(two_digits: str) -> int:
    """The latest such year that is not well in the future."""
    latest = clock.today().year + 1
    return latest - (latest - int(two_digits)) % 100


def _date(year: str, month: str, day: str) -> date:
    number = full_year(year) if len(year) == 2 else int(year)
    if not 1400 <= number <= 2200:
        raise ValueError(year)
    return date(number, int(month), int(day))
