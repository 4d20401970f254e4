"""What a file's or folder's name says: its document, its page, and whether it is a copy."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from discmaker.model.numbers import WrittenNumber, default_for, plain, read_number
from discmaker.model.offices import OFFICES

_SUFFIX = re.compile(r"(\.(G4|S33|JP2|[A-Z]{2}[A-Z0-9]{0,2}))+$")
_COPY = re.compile(r" ?\([0-9]{1,4}\)$|(?: - | )(?:COPY|KOPIE|COPIE)(?: ?\(?[0-9]{1,3}\)?)?$")
_PAGE = re.compile(
    r"(?P<rest>.*?[A-Z0-9])"
    r"(?P<mark>[ _.-]+|[ _.-]*(?:PAGE|SEITE|PG)[ _.-]*|[ _.-]+P[ _.-]*)(?P<page>[0-9]{1,8})"
)
_LONGEST_PAGE_NUMBER = 4  # digits
# The names that downloads get. A title follows a kind that is joined to the number, or a dash.
_PAMPHLET = re.compile(r"(WO[0-9]{7,10})[_-]PAMPH(?:[_-].*)?")
_EPO_SERVER = re.compile(r"(EP[0-9]{7})(?:NW|W[1-9])([AB][0-9])")  # eight digits are a filing's
_DATED = re.compile(
    r"(.*[0-9][ _-]?[A-Z][0-9]?)[ _-]+(?:1[89]|20)[0-9]{2}(-?)[01][0-9]\2[0-3][0-9]"
)
_TITLED = re.compile(
    r"(.{5,30}?) - +(.+)|"
    r"([A-Z]{2}([ _-]?)[A-Z]{0,3}[0-9][0-9,]+(?:\4[A-Z][0-9]|[_-]?[A-Z]))[ _-]+(.+)"
)
_ONLY_A_PART = re.compile(
    r"(?:(?:FIG|FIGURE|DRAWING|DRW|SHEET|CLAIM|DESCRIPTION|ABSTRACT|BIBLIO|FRONT|FIRST|TEXT|COVER|"
    r"SEARCH|REPORT|ISR|PAGE|PG|P|SEITE|PART|SCAN|IMG|IMAGE|TRANSLATION|OF)S?[ _.-]*|[0-9 _.-])+"
)


@dataclass(frozen=True, slots=True)
class Name:
    number: WrittenNumber
    page: int | None = None
    says_more: bool = False  # such as a title, after the number
    likely_kind: str = ""  # where the number has none

    @property
    def is_telling(self) -> bool:
        """Whether it is surely a document's name, and not a page's such as `0003` or `pg3a`."""
        number = self.number
        long = len("".join(number.groups).lstrip("0")) > _LONGEST_PAGE_NUMBER
        return long or bool(
            number.office and number.kind and number.office not in ("PG", "IM", "SC")
        )

    @property
    def may_stand_alone(self) -> bool:
        """Whether options may make a document of it. `3.tif` is far likelier a stray page."""
        number = self.number
        # Zeros make a short number a document's: after an office, or as the EPO pads to seven.
        digits = number.groups[0]
        padded = digits.startswith("0") and (
            len(digits) == 7 or (len(digits) > 5 and number.office)
        )
        return self.is_telling or bool(padded or number.kind or number.letters)


@lru_cache(1024)
def stem(name: str) -> str:
    """A name in upper case, without its suffix."""
    return _SUFFIX.sub("", plain(name)).strip()


def without_copy_mark(text: str) -> str:
    while (shorter := _COPY.sub("", text).strip()) != text:
        text = shorter
    return text


@lru_cache(1024)  # the pages of one document are named like those of the next
def read_name(name: str, office: str | None) -> Name | None:
    text = without_copy_mark(stem(name))
    if (dated := _DATED.fullmatch(text[:100])) and (number := _number(dated[1], office)):
        return Name(number, says_more=True)
    return _plain_name(text, office) or _download_name(text)


def _download_name(text: str) -> Name | None:
    likely_kind = ""
    if match := _PAMPHLET.fullmatch(text):
        start, likely_kind = match[1], "A"
    elif match := _EPO_SERVER.fullmatch(text):
        start = match[1] + match[2]
    elif match := _TITLED.fullmatch(text):
        start, rest = match[1] or match[3], match[2] or match[5]
        if len(rest) < 40 and _ONLY_A_PART.fullmatch(rest):
            return None
    else:
        return None
    number = read_number(start)
    if not (number and number.office in OFFICES):
        return None
    name = Name(number, says_more=True, likely_kind=likely_kind)
    return name if len("".join(number.groups)) > _LONGEST_PAGE_NUMBER or number.letters else None


def _plain_name(text: str, office: str | None) -> Name | None:
    whole = _number(text, office)
    match = _PAGE.fullmatch(text) if len(text) < 100 else None
    before = _number(match["rest"], office) if match else None
    if match and before:
        # `EP0443813_p3` is a page, but `US20160012345 P1` is a plant application.
        is_kind = (
            whole
            and whole.kind in ("P1", "P2", "P3", "P4", "P9")
            and (whole.office or office) == "US"
            and (whole.letters == "PP" or len("".join(whole.groups)) >= 10)
        )
        if whole is None or (whole.kind and not is_kind):
            return Name(before, int(match["page"]))
        if not whole.kind and not _is_one_number(whole, text):
            unsure = len(whole.groups) == 2 and len(whole.groups[0]) <= len(whole.groups[1]) == 3
            return None if unsure else Name(before, int(match["page"]))
    return Name(whole) if whole else None


def with_context(name: Name, folder: WrittenNumber | None) -> Name:
    """A folder of the same number supplies the office and kind that a file's name lacks."""
    number = name.number
    is_page = not (name.is_telling or number.office or number.kind)  # as EP0000003A1/0003.tif
    if folder is None or is_page or not same_number(number, folder):
        return name
    return replace(
        name,
        number=replace(
            number, office=number.office or folder.office, kind=number.kind or folder.kind
        ),
    )


def same_number(a: WrittenNumber, b: WrittenNumber) -> bool:
    first, second = ((n.letters, "".join(n.groups).lstrip("0"), n.tail) for n in (a, b))
    return first == second


def _number(text: str, office: str | None) -> WrittenNumber | None:
    """With no kind after it, only a known office tells `EP120001` from a camera's `PC120001`."""
    number = read_number(text, default_for(text, office))
    is_stray = number and not number.kind and number.office not in OFFICES | {None, office}
    return None if is_stray else number


def _is_one_number(number: WrittenNumber, text: str) -> bool:
    """With no kind to end the number, whether its last group of digits is part of it."""
    lengths = [len(group) for group in number.groups]
    marks = re.findall(r"(?<=[0-9])[^0-9]+(?=[0-9])", text)
    if lengths[0] <= 3 and set(lengths[1:]) == {3} and len(set(marks)) == 1 and sum(lengths) <= 8:
        return len(lengths) > 2 or marks[0] in ",. "  # thousands, unless it may be 881_001
    is_year = lengths[0] <= 2 or (lengths[0] == 4 and number.groups[0].startswith(("19", "20")))
    return (is_year and len(lengths) == 2 and lengths[1] >= 5) or lengths in (
        [2, 4, 3, 3],
        [2, 4, 6],
        [2, 4, 7],
    )


def has_own_name(file: str) -> bool:
    """A document's or a page's. Some XML calls a figure 00000001.tif, as scans call a page."""
    name = read_name(file, None)
    is_document = name and name.number.office and name.number.kind
    return bool(is_document or re.fullmatch("0*[0-9]{1,4}", stem(file)))
