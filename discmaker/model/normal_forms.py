"""The one form that a number has, however its office writes it."""

import re
from collections.abc import Iterator

from discmaker.model.errors import FormatError
from discmaker.model.offices import NUMBERING

FIRST_WO_YEAR = 1978
ERA_STARTS = {"M": 1867, "T": 1911, "S": 1925, "H": 1988, "R": 2018}  # the year before each began
ERAS = tuple(ERA_STARTS)
# The years that lie wholly in an era, and the year before its first. 1989 lies in two.
_ERA_YEARS = {"S": (range(1927, 1989), 1925), "H": (range(1990, 2000), 1988)}


def normal_form(
    office: str, letters: str, groups: tuple[str, ...], tail: str, kind: str, year: int | None
) -> str:
    """Of a number in its pieces. `year` is for WO numbers written without theirs."""
    bare = letters + ("".join(groups).lstrip("0") or "0") + tail
    if bare == f"{letters}0":
        raise FormatError("its number is zero")
    if office == "WO":
        return letters + _wo_number(groups, year) + tail
    if office == "JP" and letters in ERAS:
        return letters + _jp_era_number(groups) + tail
    if office == "JP" and not (letters or tail) and (by_era := _jp_by_era(groups)):
        return by_era
    for spelling in NUMBERING[office].spellings if office in NUMBERING else ():
        if not spelling.kinds or (kind or "-")[0] in spelling.kinds:
            for text in (letters + "-".join(groups) + tail, bare):
                if match := re.fullmatch(spelling.pattern, text):
                    return spelling.normal.format(*match.groups())
    return bare


def earlier_forms(office: str, letters: str, digits: str) -> Iterator[str]:
    """What format 1 may have made of a number. It only took out separators and leading zeros.

    Formats 1 and 2 also kept the Western year of a JP number by era.
    """
    if office == "JP" and letters in _ERA_YEARS and len(digits) == 8:
        yield from _unpadded(str(_ERA_YEARS[letters][1] + int(digits[:2])), digits[2:])
    if digits.startswith("0"):
        yield letters + digits.lstrip("0")
    elif office == "BR" and len(digits) == 12:
        yield from (f"{digits}{check}" for check in range(10))
    elif office == "JP" and len(digits) == 10:
        yield from (letters + each for each in _unpadded(digits[:4], digits[4:]))
    elif office == "KR" and len(digits) in (9, 11):
        head, serial = digits[:-7], digits[-7:]
        yield from (f"{digits}0000", serial.lstrip("0"))
        for start in (head, f"19{head}"):
            for right in ("", "10", "20"):
                yield from _unpadded(right + start, serial)


def _unpadded(head: str, serial: str) -> Iterator[str]:
    return (head + serial[zeros:] for zeros in range(len(serial) - len(serial.lstrip("0")) + 1))


def wo_year(digits: str) -> int:
    return (1900 if int(digits) >= FIRST_WO_YEAR % 100 else 2000) + int(digits)


def is_wo_serial(year: int, serial: int) -> bool:
    """Serials had five digits until 2002, and have never reached 700,000."""
    return 0 < serial < (100_000 if year < 2002 else 700_000)


def _wo_number(groups: tuple[str, ...], year: int | None) -> str:
    digits = "".join(groups)
    bare = digits.lstrip("0")
    if len(groups) > 1 and len(groups[0]) in (2, 4) and (len(digits) > 6 or len(groups[0]) == 4):
        head, serial = groups[0], "".join(groups[1:])
    elif len(bare) >= 9:
        head, serial = bare[:4], bare[4:]
    elif len(digits) >= 7:
        head, serial = digits[-8:-6].zfill(2), digits[-6:]
        # In eight columns, a leading zero before an impossible serial is only padding.
        if len(digits) == 7 or (head[0] == "0" and not is_wo_serial(wo_year(head), int(serial))):
            head, serial = digits[-7:-5], digits[-5:]
    elif year is not None:
        head, serial = str(year), digits
    else:
        raise FormatError("a WO number needs its year, as in WO2010050748, or a dated record")
    year = wo_year(head) if len(head) == 2 else int(head)
    if not FIRST_WO_YEAR <= year <= 2099 or not 0 < int(serial) < 10**6:
        raise FormatError("a WO number is a year and up to six digits, as in WO2010050748")
    return f"{year}{int(serial):06}"


def _jp_by_era(groups: tuple[str, ...]) -> str | None:
    """Until 2000 the office counted years by era, where databases may write the Western year."""
    if match := re.fullmatch("(19[0-9]{2})(?:-([0-9]{1,6})|([0-9]{5,6}))", "-".join(groups)):
        year, serial = int(match[1]), int(match[2] or match[3])
        for era, (years, before) in _ERA_YEARS.items():
            if year in years and serial:
                return f"{era}{year - before:02}{serial:06}"
    return None


def _jp_era_number(groups: tuple[str, ...]) -> str:
    digits = "".join(groups)
    if len(groups) > 1 and len(groups[0]) <= 2:
        year, serial = groups[0], "".join(groups[1:])
    else:
        digits = digits[-8:] if not digits[:-8].strip("0") else digits
        year, serial = digits[:2], digits[2:]
    if not 0 < int(serial or "0") < 10**6:
        raise FormatError("a JP number by era is a year and up to six digits, as in H11-086556")
    return f"{int(year):02}{int(serial):06}"
