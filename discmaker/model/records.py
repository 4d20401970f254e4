"""A document's bibliographic data (ST.40 §25), and its JSON form."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any, Self

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, id_as_stored
from discmaker.model.parts import PARTS, Part
from discmaker.model.text import Origin

UNKNOWN_LANGUAGE = "und"
LISTS = (
    *("ipc", "national_classes", "designated_states", "applicants", "inventors", "agents"),
    "cpc",
)
# The keys of a record's JSON that `from_pages` may name.
READABLE = (
    *("published", "language", "application", "priorities", "titles", "abstracts"),
    *(*LISTS, "parts"),
)
FORMAT_2_KEYS = ("cpc", "text", "from_pages")
FORMAT_3_KEYS = ("typeset", "corrected", "corrected_on", "withdrawn", "source_disc")
BY_LANGUAGE = ("titles", "abstracts")

_IPC = re.compile(r"([A-H])\s*([0-9]{2})\s*([A-Z])(?:\s*([0-9]{1,4})\s*[/:]\s*([0-9]{2,6}))?")


@dataclass(frozen=True, slots=True)
class Priority:
    office: str | None  # INID 33
    number: str | None  # INID 31
    date: date | None  # INID 32


@dataclass(frozen=True, slots=True)
class Withdrawal:
    date: date
    reason: str | None

    def __str__(self) -> str:
        return f"withdrawn on {self.date}{f': {self.reason}' if self.reason else ''}"

    def to_json(self) -> dict[str, Any]:
        return {"date": _iso(self.date), "reason": self.reason}


@dataclass(frozen=True, slots=True)
class Record:
    id: DocumentId  # INID 19, 11, 13
    published: date | None = None  # INID 40
    language: str | None = None  # INID 26
    application_number: str | None = None  # INID 21
    application_date: date | None = None  # INID 22
    priorities: tuple[Priority, ...] = ()
    titles: Mapping[str, str] = field(default_factory=dict)  # INID 54, by language
    abstracts: Mapping[str, str] = field(default_factory=dict)  # INID 57, by language
    ipc: tuple[str, ...] = ()  # INID 51
    national_classes: tuple[str, ...] = ()  # INID 52
    cpc: tuple[str, ...] = ()  # INID 52
    designated_states: tuple[str, ...] = ()  # INID 81, 84
    applicants: tuple[str, ...] = ()  # INID 71, 75, 76
    inventors: tuple[str, ...] = ()  # INID 72
    agents: tuple[str, ...] = ()  # INID 74
    # Where the document lies. A source may state pages and parts before it is on a disc.
    disc: str | None = None
    pages: int | None = None
    parts: Mapping[str, list[int]] = field(default_factory=dict)  # page numbers, by part
    text: Origin | None = None  # whichever gave most of its words
    from_pages: tuple[str, ...] = ()  # the JSON keys that were read from its pages
    typeset: bool = False  # its pages were set by us
    corrected: tuple[str, ...] = ()  # the JSON keys that a correction gave
    corrected_on: Mapping[str, str] = field(default_factory=dict)  # the latest date of each
    withdrawn: Withdrawal | None = None
    source_disc: str | None = None  # the first, where a build took it from another disc

    @property
    def title(self) -> str:
        """One title to show. One of unknown language among others is the user's own."""
        order = (UNKNOWN_LANGUAGE, "en", self.language or "", *sorted(self.titles))
        return next(filter(None, map(self.titles.get, order)), "")

    @property
    def is_bare(self) -> bool:
        """Whether it holds no bibliographic data beyond the number."""
        return self.without_place() == Record(self.id)

    def without_place(self) -> "Record":
        """The bibliographic data alone."""
        names = ("disc", "pages", "parts", "text", "from_pages", *FORMAT_3_KEYS)
        return self._without(names)

    def _without(self, names: Iterable[str]) -> "Record":
        bare = Record(self.id)
        return replace(self, **{name: getattr(bare, name) for name in names})

    @property
    def format(self) -> int:
        """The earliest version of a disc's format that can hold it."""
        if any(getattr(self, key) for key in FORMAT_3_KEYS):
            return 3
        is_old = self.id.fits_format_1 and not any(getattr(self, key) for key in FORMAT_2_KEYS)
        return 1 if is_old else 2

    @property
    def needs_format_2(self) -> bool:
        return self.format >= 2

    def as_given(self) -> "Record":
        """Without what was read from its pages."""
        if not self.from_pages:
            return self
        return self._without(
            ["from_pages", *(n for key in self.from_pages for n in fields_of(key))]
        )

    def parts_on(self, page: int) -> Part:
        return Part(sum(PARTS[name] for name, pages in self.parts.items() if page in pages))

    def to_json(self) -> dict[str, Any]:
        application = {"number": self.application_number, "date": _iso(self.application_date)}
        json: dict[str, Any] = {
            "id": str(self.id),
            "office": self.id.office,
            "number": self.id.number,
            "kind": self.id.kind,
            "published": _iso(self.published),
            "language": self.language,
            "application": application,
            "priorities": [
                {"office": one.office, "number": one.number, "date": _iso(one.date)}
                for one in self.priorities
            ],
            "titles": dict(sorted(self.titles.items())),
            "abstracts": dict(sorted(self.abstracts.items())),
            **{name: list(getattr(self, name)) for name in LISTS},
            "text": self.text,
            "from_pages": list(self.from_pages),
            "typeset": self.typeset,
            "corrected": list(self.corrected),
            "corrected_on": dict(self.corrected_on),
            "withdrawn": self.withdrawn and self.withdrawn.to_json(),
            "source_disc": self.source_disc,
        }
        if self.disc is not None:
            json |= {"disc": self.disc, "pages": self.pages, "parts": dict(self.parts)}
        elif self.parts:
            json |= {"pages": self.pages, "parts": dict(self.parts)}
        return json

    def to_stored_json(self) -> dict[str, Any]:
        """Without the empty keys that format 1 lacks, so that what needs none is of that format."""
        newer = (*FORMAT_2_KEYS, *FORMAT_3_KEYS)
        return {key: value for key, value in self.to_json().items() if value or key not in newer}

    @classmethod
    def from_json(cls, json: Any, **more: Any) -> Self:
        """`more` is for the fields of a subclass."""
        json = _typed(json, dict, "a record")
        application = _typed(json.get("application") or {}, dict, "application")
        office, number, kind = (
            _typed(json.get(key), str, key) for key in ("office", "number", "kind")
        )
        document = id_as_stored(office, number, kind)
        parts = _typed(json.get("parts") or {}, dict, "parts")
        if unknown := parts.keys() - PARTS.keys():
            raise FormatError(f"there is no part named {min(unknown)!r}")
        lists: dict[str, Any] = {name: tuple(_list(json, name, str)) for name in LISTS}
        return cls(
            document,
            published=_date(json, "published"),
            language=_optional(json, "language", str),
            application_number=_optional(application, "number", str),
            application_date=_date(application, "date"),
            priorities=tuple(
                Priority(_optional(p, "office", str), _optional(p, "number", str), _date(p, "date"))
                for p in _list(json, "priorities", dict)
            ),
            titles=_texts(json, "titles"),
            abstracts=_texts(json, "abstracts"),
            disc=_optional(json, "disc", str),
            pages=_optional(json, "pages", int),
            parts={name: _list(parts, name, int) for name in parts},
            text=_optional(json, "text", str),
            from_pages=tuple(_list(json, "from_pages", str)),
            typeset=json.get("typeset") is True,
            corrected=tuple(_list(json, "corrected", str)),
            corrected_on=_texts(json, "corrected_on"),
            withdrawn=_withdrawal(_optional(json, "withdrawn", dict)),
            source_disc=_optional(json, "source_disc", str),
            **lists,
            **more,
        )


def fields_of(key: str) -> tuple[str, ...]:
    """The fields of a record that a key of `from_pages` marks."""
    if key == "application":
        return "application_number", "application_date"
    return (key,) if key in READABLE else ()


def merge(preferred: Record, other: Record) -> tuple[Record, list[str]]:
    """Fill the gaps of `preferred` from `other`, and name the fields where they conflict."""
    changes: dict[str, Any] = {"disc": preferred.disc or other.disc}
    conflicts = []
    for name in (each.name for each in fields(Record) if each.name not in ("id", "disc")):
        ours, theirs = getattr(preferred, name), getattr(other, name)
        if not ours or not theirs or name in FORMAT_3_KEYS:
            changes[name] = ours or theirs
        elif name in BY_LANGUAGE:
            changes[name], languages = _merge_texts(ours, theirs)
            conflicts += [f"{name}.{language}" for language in languages]
        elif name == "priorities":
            changes[name] = tuple(_fuller(each, theirs) for each in ours)
            if not (_among(ours, theirs) and _among(theirs, ours)):
                conflicts.append(name)
        elif not _agree(name, ours, theirs):
            conflicts.append(name)
    return replace(preferred, **changes), conflicts


def in_its_language(typed: Record, others: Sequence[Record]) -> Record:
    """A title or abstract that a user gave no language takes the place of the one in the
    document's language. If that is not known, it takes that of the one which lists show.
    """
    language = next(filter(None, (each.language for each in (typed, *others))), None)
    for key in BY_LANGUAGE:
        if text := (texts := dict(getattr(typed, key))).pop(UNKNOWN_LANGUAGE, None):
            rivals = {code: each for other in others for code, each in getattr(other, key).items()}
            same = (code for code, each in rivals.items() if folded(each) == folded(text))
            usual = "en" if "en" in rivals else min(rivals, default=None)
            code = next(same, None) or language or usual
            if rivals and code and code not in texts and UNKNOWN_LANGUAGE not in rivals:
                typed = replace(typed, **{key: texts | {code: text}})  # type: ignore[arg-type]
    return typed


def folded(text: str) -> str:
    """Without what two sources of one text differ in: case, accents, blanks and punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.sub("(?<=[aou])e+", "", "".join(filter(str.isalnum, letters)))  # ä may be spelt ae


def _merge_texts(
    ours: Mapping[str, str], theirs: Mapping[str, str]
) -> tuple[dict[str, str], list[str]]:
    """Text of unknown language is the same text in a known one, or else a rival to all."""
    ours, theirs, conflicts = dict(ours), dict(theirs), []
    if UNKNOWN_LANGUAGE in ours:
        wanted = folded(ours[UNKNOWN_LANGUAGE])
        same = next((key for key, text in theirs.items() if folded(text) == wanted), None)
        if same is None:
            conflicts.append(UNKNOWN_LANGUAGE)
        elif same not in ours:
            ours[same] = ours.pop(UNKNOWN_LANGUAGE)
    unknown = theirs.pop(UNKNOWN_LANGUAGE, None)
    if unknown and not conflicts and folded(unknown) not in map(folded, ours.values()):
        conflicts.append(UNKNOWN_LANGUAGE)
    conflicts += [
        key for key in theirs if folded(ours.get(key, theirs[key])) != folded(theirs[key])
    ]
    return theirs | ours, conflicts


def _agree(name: str, ours: Any, theirs: Any) -> bool:
    if name == "application_number":
        return _same_number(ours, theirs)
    if name in ("applicants", "inventors", "agents"):  # in any order, of names and within them
        first, second = (
            {frozenset(filter(None, map(folded, each.split()))) for each in names}
            for names in (ours, theirs)
        )
        return first == second
    if name in LISTS:
        return set(map(folded, ours)) == set(map(folded, theirs))
    return bool(ours == theirs)


def _same_number(one: str, other: str) -> bool:
    """Sources add a year, a series or a check digit to an application's number."""
    short, long = sorted((re.sub("[^0-9]", "", each).lstrip("0") for each in (one, other)), key=len)
    return short == long or (len(short) > 4 and short in long)


def _fits(one: Priority, other: Priority) -> bool:
    return (
        (one.office or other.office) == (other.office or one.office)
        and (one.date or other.date) == (other.date or one.date)
        and (not one.number or not other.number or _same_number(one.number, other.number))
    )


def _among(some: Iterable[Priority], others: Sequence[Priority]) -> bool:
    return all(any(_fits(one, other) for other in others) for one in some)


def _fuller(one: Priority, others: Iterable[Priority]) -> Priority:
    fitting = [other for other in others if _fits(one, other)]
    other = fitting[0] if len(fitting) == 1 else one
    return Priority(one.office or other.office, one.number or other.number, one.date or other.date)


def normal_ipc(text: str) -> str | None:
    """`G01J003/46` or `g01j 3/46` as `G01J 3/46`; None if it is no IPC symbol."""
    match = _IPC.fullmatch(text.strip().upper())
    if not match:
        return None
    subclass = "".join(match.group(1, 2, 3))
    return f"{subclass} {int(match[4])}/{match[5]}" if match[4] else subclass


def compact_date(day: date | None) -> str:
    """As YYYYMMDD; empty for none."""
    return day.isoformat().replace("-", "") if day else ""


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _typed(value: Any, kind: type, name: str) -> Any:
    if not isinstance(value, kind) or isinstance(value, bool):
        wanted = {dict: "an object", list: "a list", str: "text", int: "a whole number"}[kind]
        raise FormatError(f"{name} must be {wanted}, not {repr(value)[:40]}")
    return value


def _optional(json: dict[str, Any], key: str, kind: type) -> Any:
    value = json.get(key)
    return value if value is None or type(value) is kind else _typed(value, kind, key)


def _list(json: dict[str, Any], key: str, kind: type) -> list[Any]:
    items = _optional(json, key, list) or ()
    for item in items:
        if type(item) is not kind:
            _typed(item, kind, f"each of {key}")
    return list(items)


def _texts(json: dict[str, Any], key: str) -> dict[str, str]:
    texts = _optional(json, key, dict) or {}
    return {language: _typed(text, str, f"each of {key}") for language, text in texts.items()}


def _withdrawal(json: dict[str, Any] | None) -> Withdrawal | None:
    if json and not json.get("date"):
        raise FormatError("withdrawn must have a date")
    day = _date(json or {}, "date")
    return Withdrawal(day, _optional(json, "reason", str)) if json and day else None


def _date(json: dict[str, Any], key: str) -> date | None:
    text = _optional(json, key, str)
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise FormatError(f"{key} must be a date written YYYY-MM-DD, not {text[:40]!r}") from None


def page_numbers(record: Record) -> range:
    """Empty if its pages have not been counted."""
    return range(1, (record.pages or 0) + 1)
