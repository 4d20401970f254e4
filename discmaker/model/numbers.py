"""Document numbers: as people write them, as discs store them, and in the indexes' columns."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import total_ordering

from discmaker.model.errors import FormatError
from discmaker.model.index_numbers import full_number, full_numbers
from discmaker.model.normal_forms import ERAS, earlier_forms, normal_form
from discmaker.model.offices import NUMBERING, US_FRACTIONS, Numbering

MAX_NUMBER_LENGTH = 15  # the address indexes' column for the full number

# Marks of direction and the like, which are copied unseen with a number or a word.
INVISIBLE = re.compile("[\u00ad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069]")

_KIND = "(?:[ _,./-]*([A-Z][0-9]?))?"
_NAME = re.compile(f"([A-Z][A-Z _,./-]*?)?[ _,./-]*([0-9]+(?:[ _,./-]+[0-9]+)*){_KIND}")
_STORED = re.compile("([A-Z]*)([0-9]+)([0-9A-Z]*)")
_ZEROS_BEFORE_LETTERS = re.compile("^([A-Z]{2})0+(?=[A-Z]{1,2}[0-9]{3})")  # DEPATISnet pads so
_FRACTION = re.compile("(?<=[0-9])[ -]+(1?[13579])[/\u2044](2|4|8|16)(?![0-9])")
_FEWEST_DIGITS = 4  # of a number with letters that its office is not known for
_PLAIN = Numbering()


@total_ordering
@dataclass(frozen=True, slots=True)
class DocumentId:
    """Office (ST.3), number in normal form, and kind (ST.16).

    What is read from a disc keeps the form that it has there, as paths and digests depend on it.
    Across discs, compare `current()`.
    """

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
        if self.number.isdigit():  # a series may sort a million
            return f"{self.office}   {self.number.zfill(MAX_NUMBER_LENGTH)}{self.kind}"
        letters, digits, tail = split_number(self.number)
        if tail:
            letters, tail = letters or "  ~", f"~{tail} "
        return f"{self.office}{letters:<3}{digits:0>{MAX_NUMBER_LENGTH}}{tail}{self.kind}"

    @property
    def index_number(self) -> str:
        """The number in the eight columns that ST.40's indexes give it."""
        number = self.number
        if len(number) <= 8 and number.isdigit():
            return number.zfill(8)
        letters, digits, tail = split_number(number)
        if len(number) <= 8:
            return letters + (digits + tail).zfill(8 - len(letters))
        # From twelve digits on, a leading 20 is a type of right (DE, KR, CN), not a year.
        if len(number) < 12 and number.startswith(("19", "20")) and len(digits) >= 4:
            return number[2:4] + number[-6:]
        return number[-8:]

    def current(self) -> "DocumentId":
        """The same document in today's normal form."""
        if NUMBERING.get(self.office, _PLAIN).spellings and self.is_settled:
            with suppress(FormatError):
                return replace(self, number=as_written(self).number(self.office))
        return self

    def spellings(self) -> list["DocumentId"]:
        """Every form in which a series may hold this document, today's first."""
        current = self.current()
        if not NUMBERING.get(self.office, _PLAIN).spellings:
            return [current]
        forms = earlier_forms(self.office, *split_number(current.number)[:2])
        earlier = (replace(self, number=number) for number in forms)
        return list(dict.fromkeys([current, self, *(e for e in earlier if e.current() == current)]))

    @property
    def is_settled(self) -> bool:
        """False for an index number that no date could turn into one number."""
        return len(full_numbers(self.office, self.number, self.kind)) < 2

    def has_kind(self, kind: str) -> bool:
        """The USPTO's data has S1, P2, and until 2000 A1, where others have S, P and A."""
        if kind == self.kind:
            return True
        short, long = sorted((kind, self.kind), key=len)
        is_old_grant = (short, long) == ("A", "A1") and len(self.number) <= 8
        return self.office == "US" and short == long[0] and (short in "SEPH" or is_old_grant)

    def is_named_by(self, header: "DocumentId") -> bool:
        """Whether a page's header, which may have no more than the index number, can mean it."""
        if header.office != self.office or not self.has_kind(header.kind):
            return False
        return (
            header.index_number == self.index_number
            or header.index_number in {each.index_number for each in self.spellings()}
            or self.number in full_numbers(header.office, header.number, header.kind)
        )

    @property
    def fits_format_1(self) -> bool:
        """Whether a reader of format 1 takes its number, and for what it is."""
        first = "[0-9]" if is_by_era(self) else "[1-9]"
        return bool(re.fullmatch(f"[A-Z]{{0,3}}{first}[0-9]*", self.number))


@dataclass(frozen=True, slots=True)
class WrittenNumber:
    """What a name or a cell says of a document. Office and kind may be missing."""

    office: str | None
    letters: str
    groups: tuple[str, ...]  # the runs of digits
    kind: str | None
    tail: str = ""  # from a letter after the digits on, as `MUM2008`

    def complete(
        self, office: str | None = None, kind: str | None = None, year: int | None = None
    ) -> DocumentId:
        """Fill in what is missing. `year` is for WO numbers written without theirs."""
        office, kind = self.office or office, self.kind or kind
        if not office:
            raise FormatError("it names no office")
        if not kind:
            raise FormatError("it names no kind")
        return DocumentId(office, replace(self, kind=kind).number(office, year), kind)

    def number(self, office: str, year: int | None = None) -> str:
        """The normal form of the number at that office."""
        number = normal_form(office, self.letters, self.groups, self.tail, self.kind or "", year)
        if len(number) > MAX_NUMBER_LENGTH:
            raise FormatError(f"its number has more than {MAX_NUMBER_LENGTH} characters")
        return number


def split_number(number: str) -> tuple[str, str, str]:
    """The letters before its first digits, those digits, and the rest."""
    rest = number.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    tail = rest.lstrip("0123456789")
    return number[: len(number) - len(rest)], rest[: len(rest) - len(tail)], tail


def plain(text: str) -> str:
    """Upper case, with the spaces, dashes and wide letters of word processors made ASCII."""
    text = unicodedata.normalize("NFKC", INVISIBLE.sub("", text))
    return re.sub("[\u2010-\u2015\u2212]", "-", text).upper().strip()


def read_number(
    text: str, office: str | None = None, *, any_letters: bool = False
) -> WrittenNumber | None:
    """Read `US D155,564 S` and its kin. `office` tells `RE23171` from an office's code.

    `any_letters` is for text that is meant as a number: it may have letters that no table knows.
    """
    if len(text) >= 100:
        return None
    text = _ZEROS_BEFORE_LETTERS.sub(r"\1", plain(re.sub("(?=[¼-¾⅛-⅞])", " ", text)))
    written = _with_tail(text, office) or _with_tail(text[2:], text[:2], named=True)
    if written or not (match := _NAME.fullmatch(text)):
        return written
    letters, kind = re.sub("[^A-Z]", "", match[1] or ""), match[3]
    groups = tuple(re.findall("[0-9]+", match[2]))
    if _is_prefix(letters, office):
        return WrittenNumber(None, letters, groups, kind)
    is_whole = any_letters and kind and len(groups[0].lstrip("0")) >= _FEWEST_DIGITS
    if len(letters) >= 2 and (
        _is_prefix(letters[2:], letters[:2]) or (is_whole and not letters[5:])
    ):
        return WrittenNumber(letters[:2], letters[2:], groups, kind)
    return None


def may_be_republished(text: str, office: str | None) -> bool:
    """Whether this is written both as another office's number and as this one's re-publication."""
    other = NUMBERING.get(office or "", _PLAIN).republishes
    return bool(other) and plain(text[:9]).startswith(other)


def default_for(text: str, office: str | None) -> str | None:
    """The office that an option supplies, which does not make a re-publication of a number."""
    return None if may_be_republished(text, office) else office


def _with_tail(text: str, office: str | None, named: bool = False) -> WrittenNumber | None:
    if not (lettered := NUMBERING.get(office or "", _PLAIN).lettered):
        return None
    text = re.sub("^[ _-]*([A-Z]*)[ .-]*", r"\1", text).replace(",", "")
    if office == "US" and (fraction := _FRACTION.search(text)):
        sixteenths = int(fraction[1]) * 16 // int(fraction[2])
        lettered = "((?:D|RE|R?X)?[0-9]+)([A-O])"
        text = text.replace(fraction[0], US_FRACTIONS[sixteenths - 1 : sixteenths] or "?")
    if not (match := re.fullmatch(lettered + _KIND, text)):
        return None
    letters, digits, _ = split_number(match[1])
    tail = re.sub("[^A-Z0-9]", "", match[2])
    return WrittenNumber(office if named else None, letters, (digits,), match[3], tail)


def _is_prefix(letters: str, office: str | None) -> bool:
    return not letters or bool(re.fullmatch(NUMBERING.get(office or "", _PLAIN).prefix, letters))


def parse_id(
    text: str, office: str | None = None, kind: str | None = None, year: int | None = None
) -> DocumentId:
    written = read_number(text, office, any_letters=True)
    if written is None:
        raise FormatError("it is not a document number such as EP0443813A1")
    return written.complete(office, kind, year)


def id_as_stored(office: str, number: str, kind: str) -> DocumentId:
    """Letter for letter, however odd its number is."""
    if not (
        re.fullmatch("[A-Z]{2}", office)
        and re.fullmatch("[A-Z][0-9]?", kind)
        and _STORED.fullmatch(number)
        and len(number) <= MAX_NUMBER_LENGTH
    ):
        raise FormatError(f"{f'{office} {number} {kind}'!r} is not an office, number and kind")
    return DocumentId(office, number, kind)


def id_from_columns(office: str, number: str, kind: str) -> DocumentId:
    """The document that a stored line or header names by its full number, which may be padded."""
    stored = id_as_stored(office.strip(), number.strip(), kind.strip())
    if stored.office in ("US", "WO") or not stored.fits_format_1 or is_by_era(stored):
        with suppress(FormatError):  # an odd number stays as it is
            return as_written(stored).complete() if stored.is_settled else stored
    return stored


def id_from_index(
    office: str, number: str, kind: str, published: int | None = None, issued: int | None = None
) -> DocumentId:
    """The document of an index number, by the years of its publication and of its disc."""
    stored = id_as_stored(office.strip(), number.strip(), kind.strip())
    if full := full_number(stored.office, stored.number, stored.kind, published, issued):
        return replace(stored, number=full)
    letters, digits, tail = split_number(stored.number)
    with suppress(FormatError):
        document = as_written(stored).complete()
        if office == "WO" or is_by_era(stored) or document.index_number == stored.index_number:
            return document
        return replace(stored, number=letters + digits.lstrip("0") + tail)  # with no year made up
    return stored


def is_by_era(document: DocumentId) -> bool:
    return document.office == "JP" and split_number(document.number)[0] in ERAS


def as_written(document: DocumentId) -> WrittenNumber:
    letters, digits, tail = split_number(document.number)
    return WrittenNumber(document.office, letters, (digits,), document.kind, tail)


def number_key(office: str, number: str) -> str:
    """Whether a number keeps a leading zero may depend on its kind, which a record may lack."""
    return office + number.lstrip("0")
