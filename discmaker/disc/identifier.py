"""The disc identifier of ST.40 §10."""

import re
from dataclasses import dataclass

MAX_ISSUE = 9_999
TITLE = re.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,7}")

# Other producers' labels. A title ends in a letter, or in a kind code that stands apart.
_TITLE = r"(?i)([A-Z][A-Z0-9 _.-]*?(?:(?<=[A-Z])|(?<=[A-Z][0-9])(?=[ _.-])))"
_BEFORE_YEAR = r"(?:[ _.-]+VOL(?:UME)?)?[ _.-]*"
_BEFORE_ISSUE = r"(?:[ _./-]*(?:WEEK|WK|W|NO|NR|ISSUE|VOL|DIS[CK]|CD)[ _.]*|[ _./-]+)"
_YEAR = "(19[0-9]{2}|20[0-9]{2})"
_LABELS = [
    re.compile(_TITLE + _BEFORE_YEAR + form + "[ _]*")
    for form in (
        _YEAR + _BEFORE_ISSUE + "([0-9]{1,4})",  # ESPACE_EP_2000_020, USP2001W05
        _YEAR + "([0-9]{2,3})",  # EP2000020; with four digits it would be a date
        "([0-9]{2})" + _BEFORE_ISSUE + "([0-9]{1,3})",  # FIRST 92/5
        "([0-9]{2})([0-9]{3})",  # EP91065
    )
]
_FIRST_YEAR = 1985  # of CD-ROM


@dataclass(frozen=True, slots=True)
class DiscId:
    title: str
    year: int
    issue: int

    def __str__(self) -> str:
        return f"{self.title} {self.year} {self.issue}"

    @property
    def name(self) -> str:
        """The volume identifier and the file's name: that field allows only A-Z, 0-9 and _."""
        return re.sub("[^A-Z0-9]", "_", str(self).upper())

    @property
    def series(self) -> str:
        """The same for all discs of a series, however they spell its title."""
        return self.name[: len(self.title)]

    @property
    def place(self) -> tuple[int, int]:
        """The disc's place in its series."""
        return self.year, self.issue

    @classmethod
    def parse(cls, text: str) -> "DiscId | None":
        """Read either form. Some tools pad the volume's field with NUL."""
        text = text.rstrip("\0").strip()
        match = re.fullmatch("([!-~][ -~]{0,7})[ _]([0-9]{4})[ _]([0-9]{1,4})", text)
        if not match or not int(match[3]):
            return None
        return cls(match[1].rstrip(), int(match[2]), int(match[3]))

    @classmethod
    def of_label(cls, label: str, made: int | None = None) -> "DiscId | None":
        """Read the forms that other producers use. `made` is the year of the disc's date.

        Two digits are a year from 2000 only if that date bears it out.
        """
        match = next(filter(None, (form.fullmatch(label) for form in _LABELS)), None)
        if not match or not int(match[3]):
            return None
        year = int(match[2])
        if year < 100:
            year += 1900 if year >= _FIRST_YEAR % 100 else 2000
            if year >= 2000 and abs(year - (made or 0)) > 1:
                return None
        return cls(match[1], year, int(match[3]))

    @classmethod
    def in_description(cls, text: str) -> "DiscId | None":
        """The first line or phrase that is a label, and cannot be a month or a span of years."""
        for phrase in map(str.strip, re.split("[\r\n:;,()]| - ", text)):
            found = cls.of_label(phrase.removesuffix(".")) if len(phrase) < 64 else None
            if not found or str(found.year) not in phrase:
                continue
            is_month = re.search("[0-9][./-](0[1-9]|1[0-2])[.]?$", phrase)
            is_span = re.search(
                f"[0-9][/-]({found.year + 1}|{(found.year + 1) % 100:02})[.]?$", phrase
            )
            if not (is_month or is_span):
                return found
        return None
