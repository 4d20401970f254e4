"""A document's bibliographic data (ST.40 §25), and its JSON form."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, id_from_columns
from discmaker.model.parts import PARTS

UNKNOWN_LANGUAGE = "und"
LISTS = ("ipc", "national_classes", "designated_states", "applicants", "inventors", "agents")

_IPC = re.compile(r"([A-H])\s*([0-9]{2})\s*([A-Z])(?:\s*([0-9]{1,4})\s*[/:]\s*([0-9]{2,6}))?")


@dataclass(frozen=True, slots=True)
class Priority:
    office: str | None  # INID 33
    number: str | None  # INID 31
    date: date | None  # INID 32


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
    designated_states: tuple[str, ...] = ()  # INID 81, 84
    applicants: tuple[str, ...] = ()  # INID 71, 75, 76
    inventors: tuple[str, ...] = ()  # INID 72
    agents: tuple[str, ...] = ()  # INID 74
    # Where the document lies. A source may state pages and parts before it is on a disc.
    disc: str | None = None
    pages: int | None = None
    parts: Mapping[str, list[int]] = field(default_factory=dict)  # page numbers, by part

    @property
    def title(self) -> str:
        """One title to show: the English one if there is a choice."""
        titles = self.titles
        return (
            titles.get("en") or titles.get(self.language or "") or next(iter(titles.values()), "")
        )

    @property
    def is_bare(self) -> bool:
        """Whether it holds no bibliographic data beyond the number."""
        return replace(self, disc=None, pages=None, parts={}) == Record(self.id)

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
        }
        if self.disc is not None:
            json |= {"disc": self.disc, "pages": self.pages, "parts": dict(self.parts)}
        return json

    @classmethod
    def from_json(cls, json: Any) -> "Record":
        json = _typed(json, dict, "a record")
        application = _typed(json.get("application") or {}, dict, "application")
        office, number, kind = (
            _typed(json.get(key), str, key) for key in ("office", "number", "kind")
        )
        id_from_columns(office, number, kind)  # refuses what is no number
        parts = _typed(json.get("parts") or {}, dict, "parts")
        if unknown := parts.keys() - PARTS.keys():
            raise FormatError(f"there is no part named {min(unknown)!r}")
        lists: dict[str, Any] = {name: tuple(_list(json, name, str)) for name in LISTS}
        return cls(
            DocumentId(office, number, kind),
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
            **lists,
        )


def merge(preferred: Record, other: Record) -> tuple[Record, list[str]]:
    """Fill the gaps of `preferred` from `other`, and name the fields where they conflict."""
    changes: dict[str, Any] = {}
    conflicts = []
    for name in (each.name for each in fields(Record) if each.name not in ("id", "disc")):
        ours, theirs = getattr(preferred, name), getattr(other, name)
        if name in ("titles", "abstracts"):
            # Text of unknown language adds nothing where the same text has a language.
            texts = {**theirs, **ours}
            if list(texts.values()).count(texts.get(UNKNOWN_LANGUAGE)) > 1:
                del texts[UNKNOWN_LANGUAGE]
            changes[name] = texts
            conflicts += [
                f"{name}.{key}" for key in ours if theirs.get(key, ours[key]) != ours[key]
            ]
        elif not ours:
            changes[name] = theirs
        elif theirs and theirs != ours:
            conflicts.append(name)
    return replace(preferred, **changes), conflicts


def normal_ipc(text: str) -> str | None:
    """`G01J003/46` or `g01j 3/46` as `G01J 3/46`; None if it is no IPC symbol."""
    match = _IPC.fullmatch(text.strip().upper())
    if not match:
        return None
    subclass = "".join(match.group(1, 2, 3))
    return f"{subclass} {int(match[4])}/{match[5]}" if match[4] else subclass


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _typed(value: Any, kind: type, name: str) -> Any:
    if not isinstance(value, kind):
        wanted = {dict: "an object", list: "a list", str: "text", int: "a whole number"}[kind]
        raise FormatError(f"{name} must be {wanted}, not {repr(value)[:40]}")
    return value


def _optional(json: dict[str, Any], key: str, kind: type) -> Any:
    return None if json.get(key) is None else _typed(json[key], kind, key)


def _list(json: dict[str, Any], key: str, kind: type) -> list[Any]:
    return [_typed(item, kind, f"each of {key}") for item in _optional(json, key, list) or ()]


def _texts(json: dict[str, Any], key: str) -> dict[str, str]:
    texts = _optional(json, key, dict) or {}
    return {language: _typed(text, str, f"each of {key}") for language, text in texts.items()}


def _date(json: dict[str, Any], key: str) -> date | None:
    text = _optional(json, key, str)
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise FormatError(f"{key} must be a date written YYYY-MM-DD, not {text[:40]!r}") from None
