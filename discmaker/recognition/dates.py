"""Dates as offices print them and as OCR reads them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date

from discmaker.model.numbers import DocumentId
from discmaker.recognition.spelling import narrow

_MONTHS = ("[JI]an", "Fe[bh]", "Mar", "Ap[rt]", "May", "[JI]un", "[JI]u[l1I]", "Aug", "Sep",
           "[O0]ct", "Nov", "De[ce]")  # fmt: skip
# After the day: in the languages of western Europe and Russian, or in Roman figures.
_MONTHS_ANYWHERE = (
    r"j[aä]n|ene|genn|янв|I\b", r"f[eé][bv]|фев|II\b", r"m(?:[aä]|ae|aa)r|мар|III\b",
    r"a[pvb]r|апр|IV\b", r"ma[yij]|mei|magg|ма[яй]|V\b", r"jun|juin|giu|июн|VI\b",
    r"jul|juil|lug|июл|VII\b", r"aug|ao[uû]|ago|авг|VIII\b", r"se[pt]|сен|IX\b",
    r"o[ckut]t|окт|X\b", r"nov|ноя|XI\b", r"d[eéi][cz]|дек|XII\b",
)  # fmt: skip
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911}
_MONTH, _ANY_MONTH = (
    "|".join(f"(?P<m{n}>{name})" for n, name in enumerate(names, 1))
    for names in (_MONTHS, _MONTHS_ANYWHERE)
)
_DIGIT = "[0-9OIl]"
_MONTH_FIRST = re.compile(
    rf"(?:{_MONTH})[a-z]{{0,6}} ?[-.,_'’]? ?(?P<d>{_DIGIT}{{1,2}})(?: ?[,.'’] ?| )"
    rf"(?P<y>[12Il]{_DIGIT}{{3}})(?![0-9])"
)
_YEAR, _DAY = "(?P<y>[12][0-9]{3})", "(?P<d>[0-9]{1,2})"
_FORMS = tuple(
    re.compile(rf"(?<![0-9]){form}(?![0-9])".replace("~", " ?"))
    for form in (
        rf"{_YEAR}~[./-]~(?P<m>[0-9]{{1,2}})~[./-]~{_DAY}(?![./-][0-9])",
        r"(?<![0-9]\.)(?P<d>[0-9]{2})~[.,]~(?P<m>[0-9]{2})~[.,]~(?P<y>[12][0-9]{3}|[0-9]{2})",
        rf"(?<![0-9][./-]){_DAY}~(?P<mark>[./-])~(?P<m>[0-9]{{1,2}})~(?P=mark)~{_YEAR}",
        rf"(?<![0-9][./-]){_DAY}\.~(?P<m>[0-9]{{1,2}})\.~(?P<y>[0-9]{{2}})(?!~[./-]~[0-9])",
        rf"(?i:\b{_DAY}(?:st|nd|rd|th|er)?~[.,-]?~(?:de )?(?:{_ANY_MONTH})[^\W\d]{{0,7}}"
        rf"[.,-]{{0,2}}~(?:de )?{_YEAR})",
        rf"{_YEAR} (?:{_MONTH})[a-z]{{0,6}}\.? {_DAY}(?!~[,.]?~[0-9])",
        rf"{_YEAR}~[年년)]~年?~(?P<m>[0-9]{{1,2}})~[月월]~{_DAY}~(?=[日일])",
        rf"(?P<era>{'|'.join(_ERAS)})~(?P<y>[0-9]{{1,3}}|元)~(?:\([0-9]{{4}}\))?~年~"
        rf"(?P<m>[0-9]{{1,2}})~月~{_DAY}~(?=日)",
    )
)
# WIPO ST.2 allows these too, but only their field tells them from numbers.
_UNMARKED = (
    re.compile(rf"(?<![0-9]){_YEAR} ?(?P<m>[0-9]{{2}}) ?(?P<d>[0-9]{{2}})(?![0-9])"),
    re.compile(rf"(?<![0-9])(?P<d>[0-9]{{2}}) (?P<m>[0-9]{{2}}) {_YEAR}(?![0-9])"),
)
_AS_DIGITS = str.maketrans("OIl元", "0111")
_TUESDAY, _WEDNESDAY, _THURSDAY = 1, 2, 3


def dates_in(text: str) -> list[date]:
    """In the order of the text."""
    text, forms = narrow(text), (_MONTH_FIRST, *_FORMS)
    found = sorted(_dates(text, forms)) or sorted(_dates(text.replace(" ", ""), forms))
    return [day for _, day in found]


def _dates(text: str, forms: Iterable[re.Pattern[str]]) -> Iterator[tuple[int, date]]:
    for form in forms:
        for match in form.finditer(text):
            parts = match.groupdict()
            year, day = (int(match[name].translate(_AS_DIGITS)) for name in "yd")
            month = int(parts.get("m") or next(n for n in range(1, 13) if parts[f"m{n}"]))
            if era := parts.get("era"):
                year += _ERAS[era]
            elif year < 100:  # the EPO and WIPO gave up two digits before 2002
                year += 1900 if year >= 50 else 2000
            with suppress(ValueError):
                if 1790 <= year < 2100:
                    yield match.start(), date(year, month, day)


def date_of_field(lines: Sequence[str]) -> date | None:
    """That of the first line which has one."""
    if line := next(filter(dates_in, lines), None):
        return the_date(line)
    return next((day for line in lines[:1] for _, day in _dates(line, _UNMARKED)), None)


def the_date(text: str) -> date | None:
    """A field may give its date in two ways, which must agree."""
    found = set(dates_in(text))
    return found.pop() if len(found) == 1 else None


def could_be_published(document: DocumentId, day: date) -> bool:
    """Offices publish on one day of the week, and many numbers hold their year."""
    office, number = document.office, document.number
    year = re.fullmatch(r"(?:[12]0(?=[0-9]{11}))?((?:19|20)[0-9]{2})[0-9]{6,7}", number)
    if year and office in ("US", "WO", "JP", "KR"):
        is_first = document.kind in ("A", "A1", "A2", "P1")
        late = day.year - int(year[1])
        if late < 0 or (is_first and late):
            return False
    if office == "US" and day.year > 1850:
        return day.weekday() == (_THURSDAY if year else _TUESDAY) and _fits_us_series(number, day)
    if office == "EP":
        return day.year >= 1978 and (day.year < 1982 or day.weekday() == _WEDNESDAY)
    return True


# The year in which each millionth US patent was granted.
_US_MILLIONS = (1836, 1911, 1935, 1961, 1976, 1991, 1999, 2006, 2011, 2015, 2018, 2021, 2024)


def _fits_us_series(number: str, day: date) -> bool:
    if not number.isdigit() or len(number) > 8:
        return True
    years = (*_US_MILLIONS[min(int(number) // 10**6, len(_US_MILLIONS) - 1) :], 2100)
    return years[0] <= day.year <= years[1]
