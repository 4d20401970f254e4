"""Document numbers: as people write them, in normal form, and in the indexes' eight columns."""

import re
import unicodedata
from dataclasses import dataclass
from functools import total_ordering

from discmaker.model.errors import FormatError

MAX_NUMBER_LENGTH = 15  # the address indexes' column for the full number

# Letters that offices put before the digits. Others are refused, so that `fig1a` or
# `IMG0001` is never taken for a document.
PREFIXES = {
    "US": "D|RE|PP|H|T|X|RX|AI",
    "JP": "[MTSHRD]|WO",
    "BR": "PI|MU|C[1-9]?|DI",
    "IT": "[A-Z]{2}",
    "MX": "[A-Z]{2}",
    "TW": "[IMD]",
    "IE": "S",
    "AT": "[AE]",
    "HU": "[TPUH]",
    "HR": "P|PK",
    "AU": "P[A-S]",
    "YU": "P",
}
_NAME = re.compile(
    r"(?P<letters>[A-Z][A-Z _,./-]*?)?[ _,./-]*"
    r"(?P<digits>[0-9]+(?:[ _,./-]+[0-9]+)*)"
    r"(?:[ _,./-]*(?P<kind>[A-Z][0-9]?))?"
)


@total_ordering
@dataclass(frozen=True, slots=True)
class DocumentId:
    """Office (ST.3), number in normal form, and kind (ST.16)."""

    office: str
    number: str
    kind: str

    def __str__(self) -> str:
        number = self.number.zfill(7) if self.office == "EP" else self.number
        return f"{self.office}{number}{self.kind}"

    def __lt__(self, other: "DocumentId") -> bool:
        return self.sort_key < other.sort_key

    @property
    def sort_key(self) -> str:
        """Office, number as a number with the lettered ones last, then kind."""
        letters, digits = split_number(self.number)
        return f"{self.office}{letters:<3}{digits:0>{MAX_NUMBER_LENGTH}}{self.kind}"

    @property
    def index_number(self) -> str:
        """The number in the eight columns that ST.40's indexes give it."""
        number = self.number
        if len(number) <= 8 and number.isdigit():
            return number.zfill(8)
        letters, digits = split_number(number)
        if len(number) <= 8:
            return letters + digits.zfill(8 - len(letters))
        # From twelve digits on, a leading 20 is a type of right (DE, KR, CN), not a year.
        if len(number) < 12 and number.startswith(("19", "20")):
            return digits[2:4] + digits[-6:]
        return number[-8:]


@dataclass(frozen=True, slots=True)
class WrittenNumber:
    """What a name or a cell says of a document. Office and kind may be missing."""

    office: str | None
    letters: str
    groups: tuple[str, ...]  # the runs of digits
    kind: str | None

    def complete(
        self, office: str | None = None, kind: str | None = None, year: int | None = None
    ) -> DocumentId:
        """Fill in what is missing. `year` is for WO numbers written without theirs."""
        office, kind = self.office or office, self.kind or kind
        if not office:
            raise FormatError("it names no office")
        if not kind:
            raise FormatError("it names no kind")
        return DocumentId(office, self.number(office, year), kind)

    def number(self, office: str, year: int | None = None) -> str:
        """The normal form of the number at that office."""
        digits = "".join(self.groups)
        bare = digits.lstrip("0")
        if not bare:
            raise FormatError("its number is zero")
        if office == "WO":
            bare = _wo_number(self.groups, year)
        elif office == "JP" and self.letters in ("M", "T", "S", "H", "R"):
            bare = _jp_era_number(self.groups)
        elif office == "US" and not self.letters:
            bare = _us_number(self.groups)
        if len(self.letters + bare) > MAX_NUMBER_LENGTH:
            raise FormatError(f"its number has more than {MAX_NUMBER_LENGTH} characters")
        return self.letters + bare


def split_number(number: str) -> tuple[str, str]:
    digits = number.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    return number[: len(number) - len(digits)], digits


def plain(text: str) -> str:
    """Upper case, with the spaces, dashes and wide letters of word processors made ASCII."""
    return re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text)).upper().strip()


def read_number(text: str, office: str | None = None) -> WrittenNumber | None:
    """Read `US D155,564 S` and its kin. `office` tells `RE23171` from an office's code."""
    match = _NAME.fullmatch(plain(text)) if len(text) < 100 else None
    if not match:
        return None
    letters = re.sub("[^A-Z]", "", match["letters"] or "")
    groups = tuple(re.findall("[0-9]+", match["digits"]))
    if _is_prefix(letters, office):
        return WrittenNumber(None, letters, groups, match["kind"])
    if len(letters) >= 2 and _is_prefix(letters[2:], letters[:2]):
        return WrittenNumber(letters[:2], letters[2:], groups, match["kind"])
    return None


def parse_id(
    text: str, office: str | None = None, kind: str | None = None, year: int | None = None
) -> DocumentId:
    written = read_number(text, office)
    if written is None:
        raise FormatError("it is not a document number such as EP0443813A1")
    return written.complete(office, kind, year)


def id_from_columns(office: str, number: str, kind: str) -> DocumentId:
    """The document that a stored line, header or record names."""
    office, number, kind = office.strip(), number.strip(), kind.strip()
    letters, digits = split_number(number)
    if not (
        re.fullmatch("[A-Z]{2}", office)
        and re.fullmatch("[A-Z][0-9]?", kind)
        and re.fullmatch("[A-Z]{0,3}[0-9]+", number)
    ):
        raise FormatError(f"{f'{office} {number} {kind}'!r} is not an office, number and kind")
    return WrittenNumber(office, letters, (digits,), kind).complete()


def id_from_index(office: str, number: str, kind: str) -> DocumentId:
    """The likeliest document for an index number, where nothing gives the full one."""
    number = number.strip()
    # Applications since 2001 are the only US documents of these kinds.
    if office == "US" and kind in ("A1", "A2", "A9") and re.fullmatch("(?!00)[0-9]{8}", number):
        number = f"20{number[:2]}0{number[2:]}"
    return id_from_columns(office, number, kind)


def _is_prefix(letters: str, office: str | None) -> bool:
    return not letters or bool(re.fullmatch(PREFIXES.get(office or "", ""), letters))


def _wo_number(groups: tuple[str, ...], year: int | None) -> str:
    digits = "".join(groups)
    bare = digits.lstrip("0")
    if len(groups) > 1 and len(groups[0]) in (2, 4) and (len(digits) > 6 or len(groups[0]) == 4):
        head, serial = groups[0], "".join(groups[1:])
    elif len(bare) >= 9:
        head, serial = bare[:4], bare[4:]
    elif len(digits) >= 7:
        head, serial = digits[-8:-6].zfill(2), digits[-6:]
        # Serials had five digits until 2002, and have never reached 700,000: in eight
        # columns, a leading zero before an impossible serial is only padding.
        limit = 100_000 if int(head) < 2 else 700_000
        if len(digits) == 7 or (head[0] == "0" and int(serial) >= limit):
            head, serial = digits[-7:-5], digits[-5:]
    elif year is not None:
        head, serial = str(year), digits
    else:
        raise FormatError("a WO number needs its year, as in WO2010050748, or a dated record")
    if len(head) == 2:
        head = ("19" if int(head) >= 78 else "20") + head  # the first were published in 1978
    if not 1978 <= int(head) <= 2099 or not 0 < int(serial) < 10**6:
        raise FormatError("a WO number is a year and up to six digits, as in WO2010050748")
    return f"{head}{int(serial):06}"


def _us_number(groups: tuple[str, ...]) -> str:
    bare = "".join(groups).lstrip("0")
    if re.fullmatch("20[0-9]{2}", groups[0]) and len(groups) > 1:
        return groups[0] + "".join(groups[1:]).zfill(7)
    return bare[:4] + bare[4:].zfill(7) if len(bare) == 10 and bare[:2] == "20" else bare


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
