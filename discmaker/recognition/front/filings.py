"""The application and its priorities."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from discmaker.model.numbers import DocumentId
from discmaker.model.offices import OFFICES
from discmaker.model.records import Priority
from discmaker.recognition.dates import the_date
from discmaker.recognition.front.fields import InidField
from discmaker.recognition.front.layouts import FrontLayout
from discmaker.recognition.spelling import LATIN_FOR_CYRILLIC, narrow, squeezed

_AS_DIGITS = str.maketrans("OIl", "011")
_FOR_DIGITS = re.compile(r"(?:(?<=[0-9/,])(?<!PCT/)|^(?=O[0-9]/))[OIl]+(?=[0-9/,]|$)")
_LABEL = re.compile(r"^[^0-9]*(?::|\b(?i:n[or°º]|number)\b\.?)")
_CN_WEIGHTS = (2, 3, 4, 5, 6, 7, 8, 9, 2, 3, 4, 5)
_DATE = re.compile(
    r"(?:[0-9]{1,2}\.? [^\W\d]+ [0-9]{4}|[0-9]{4} ?[年년].*?[日일]) ?\([0-9. ]+\)|"
    r"[A-Z][a-z]{2,3} ?\.? [0-9]{1,2} ?, [0-9]{4}|[0-9]{4} ?[年년].*?[日일]|"
    r"(?<![0-9.])(?:[0-9]{2}\.[0-9]{2}\.[0-9]{2,4}|[0-9]{4} ?\. ?[0-9]{2} ?\. ?[0-9]{2})(?![0-9])"
)


def application_number(
    field: InidField, layout: FrontLayout, document: DocumentId, filed: date | None
) -> str | None:
    """Checked by its check digit, and by the year or the document's number where it holds one."""
    lines = field.lines[:2]
    if not layout.always_labelled:
        lines = [_DATE.sub(";", _LABEL.sub("", narrow(line))) for line in lines]
    elif layout.names == "us" and not field.label:  # a misread `No.` may end in digits
        lines = [re.sub(r"^.*\bN\S+ ", "", line) for line in lines]
    text = "\n".join(_with_digits(squeezed(line)) for line in lines)
    found = re.search(rf"(?:(?<![0-9/,-])|(?=PCT)){layout.application}(?![0-9/]|,[0-9])", text)
    if not found:
        return None
    number, parts = found["number"], found.groupdict()
    digits = [int(each) for each in number if each.isdigit()]
    if check := parts.get("luhn"):
        total = sum(sum(divmod(digit << at % 2, 10)) for at, digit in enumerate(digits))
        return None if (total + int(check)) % 10 else number
    if check := parts.get("mod11"):
        total = sum(a * b for a, b in zip(digits, _CN_WEIGHTS, strict=False))
        if check != "0123456789X"[total % 11]:
            return None
    if filed and (year := parts.get("year")) and not str(filed.year).endswith(year):
        return None
    if filed and (year := parts.get("since")) and not 0 <= int(year) - filed.year <= 20:
        return None
    if (own := parts.get("own")) and own.lstrip("0") != document.number.lstrip("0"):
        return None
    if layout.names == "us":
        return number.replace(".", ",")
    return number.replace(",", ".") if layout.always_labelled or own else number


def _with_digits(text: str) -> str:
    """With the letters that OCR put for digits and for Latin capitals made so."""
    return _FOR_DIGITS.sub(
        lambda found: found[0].translate(_AS_DIGITS), text.translate(LATIN_FOR_CYRILLIC)
    )


def priorities(fields: Sequence[InidField]) -> tuple[Priority, ...]:
    """All of them, or none: a part of the list would hide the earliest date."""
    found = [_priority(line) for field in fields if field.code == "30" for line in _entries(field)]
    apart = [[" ".join(f.lines) for f in fields if f.code == code] for code in ("31", "32", "33")]
    if len(set(map(len, apart))) == 1:
        found += [_in_three_fields(*each) for each in zip(*apart, strict=True)]
    return tuple(filter(None, found)) if all(found) else ()


def _entries(field: InidField) -> Iterator[str]:
    return (narrow(line) for line in field.lines if len(re.findall("[0-9]", line)) > 3)


def _priority(line: str) -> Priority | None:
    """Date, office and number, in any order."""
    printed = _DATE.search(line)
    day = printed and the_date(printed[0])
    if not printed or not day:
        return None
    before, after = line[: printed.start()], line[printed.end() :]
    rest = _with_digits(f"{before} | {after}")
    office = re.search(r"\| [^A-Z0-9]*([A-Z]{2})\b", rest)
    if not office or office[1] not in OFFICES:
        return None
    rest = re.sub(r"\.{2,}|[()]|\b[a-z][a-z.]*", " ", rest[: office.start()] + rest[office.end() :])
    number = " ".join(rest.split()).strip(" ._")
    if re.fullmatch("[0-9]{1,2} [0-9]{3,4}", number) and office[1] == "US":  # a layer's slip
        number = number.replace(" ", "")
    is_sound = re.fullmatch(
        r"(?:[A-Z]{1,3} ?|PCT/[A-Z]{2})?[0-9][0-9/,. -]{3,18}[0-9](?: ?[A-Z])?", number
    )
    return Priority(office[1], number, day) if is_sound else None


def _in_three_fields(number: str, day: str, office: str) -> Priority | None:
    code = re.search(r"\(([A-Z]{2})\)", squeezed(office))
    digits = re.match(r"(?:[特実]願)?([A-Z0-9昭平][A-Z0-9/,.-]{3,20})(?:\(|$)", squeezed(number))
    found = the_date(day)
    return Priority(code[1], digits[1], found) if code and digits and found else None
