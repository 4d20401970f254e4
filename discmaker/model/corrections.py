"""A dated change to a pressed document's record or parts, or its withdrawal."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Self

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, id_as_stored
from discmaker.model.records import (
    BY_LANGUAGE,
    READABLE,
    UNKNOWN_LANGUAGE,
    Record,
    Withdrawal,
    in_its_language,
)

WITHDRAWN = "withdrawn"

Values = dict[str, Any]  # as in a record's JSON

_PIECEMEAL = (*BY_LANGUAGE, "application", "parts")  # objects, of which some members may change


@dataclass(frozen=True, slots=True)
class Correction:
    number: int
    date: date
    document: DocumentId
    disc: str  # that held the document's current version
    pages: int | None  # of that version, since parts fit no other
    values: Mapping[str, Any]  # the new ones; a member that is null goes; `withdrawn` is a bool
    reason: str | None = None
    published_on: str | None = field(default=None, compare=False)  # the disc that carries it

    @property
    def keys(self) -> list[str]:
        """Of the record's JSON."""
        return list(self.values)

    @property
    def what(self) -> str:
        if WITHDRAWN in self.values:
            return "withdrawn" if self.values[WITHDRAWN] else "reinstated"
        return f"{', '.join(self.values).replace('_', ' ')} corrected"

    def fits(self, record: Record) -> bool:
        return "parts" not in self.values or self.pages == record.pages

    def applied(self, record: Record) -> Record:
        values = dict(self.values)
        if WITHDRAWN in values:
            notice = Withdrawal(self.date, self.reason) if values.pop(WITHDRAWN) else None
            record = replace(record, withdrawn=notice)
        if not self.fits(record):
            del values["parts"]
        json: Values = {"pages": record.pages, "parts": {}} | record.to_json()
        for key, value in values.items():
            if key in _PIECEMEAL:
                # As in a build, a text of unknown language leaves no room for one that was read.
                is_rival = value.get(UNKNOWN_LANGUAGE) and UNKNOWN_LANGUAGE not in json[key]
                old = {} if is_rival and key in record.from_pages else json[key]
                value = {name: each for name, each in (old | value).items() if each}
            json[key] = value
        json["from_pages"] = [key for key in record.from_pages if key not in values]
        json["corrected"] = list(dict.fromkeys((*record.corrected, *values)))
        json["corrected_on"] |= dict.fromkeys(values, self.date.isoformat())
        return Record.from_json(json)

    def to_json(self) -> dict[str, Any]:
        return {
            "number": self.number,
            "date": self.date.isoformat(),
            "document": str(self.document),
            "keys": self.keys,
            "values": self.values,
            "reason": self.reason,
            "disc": self.disc,
            "published_on": self.published_on,
        }

    def to_stored_json(self) -> dict[str, Any]:
        document = self.document
        json = self.to_json() | {"pages": self.pages}
        del json["keys"], json["published_on"]
        return json | {"id": [document.office, document.number, document.kind]}

    @classmethod
    def from_json(cls, json: Any, published_on: str | None = None) -> Self:
        try:
            values, reason = dict(json["values"]), json["reason"]
            if values.keys() - {*READABLE, WITHDRAWN}:
                raise ValueError
            return cls(
                int(json["number"]),
                date.fromisoformat(json["date"]),
                id_as_stored(*json["id"]),
                str(json["disc"]),
                json["pages"],
                {key: dict(each) if key in _PIECEMEAL else each for key, each in values.items()},
                reason and str(reason),
                published_on,
            )
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise FormatError("it is not a correction that this version knows") from error


def by_document(corrections: Iterable[Correction]) -> dict[DocumentId, list[Correction]]:
    """Under each number's current form."""
    found: dict[DocumentId, list[Correction]] = {}
    for each in corrections:
        found.setdefault(each.document.current(), []).append(each)
    return found


def corrected(record: Record, corrections: Iterable[Correction]) -> Record:
    for each in corrections:
        record = each.applied(record)
    return record


def changes(record: Record, given: Record, is_typed: bool) -> Values:
    """What `given` says that `record` does not. Of what it lacks, it says nothing.

    A list from a search service is not `is_typed`, and may have translated its titles to English.
    """
    if is_typed or (given.language or record.language) in (None, "en"):
        given = _with_languages(given, record)
    ours, theirs, values = Values(parts={}) | record.to_json(), given.to_json(), Values()
    for key in READABLE:
        value = theirs.get(key)
        if value and key in _PIECEMEAL:
            value = {n: each for n, each in value.items() if each and each != ours[key].get(n)}
            if key in BY_LANGUAGE and _supersedes_unknown(record, key, theirs[key]):
                value[UNKNOWN_LANGUAGE] = None
        if value and value != ours[key]:
            values[key] = value
    return values


def _with_languages(given: Record, record: Record) -> Record:
    """A text with no language wins over the one beside it, as where it was added to an export."""
    language, texts = given.language or record.language, Values()
    for key in BY_LANGUAGE:
        held = dict(getattr(given, key))
        if UNKNOWN_LANGUAGE not in getattr(record, key) and (
            text := held.pop(UNKNOWN_LANGUAGE, "")
        ):
            alone: Values = {key: {UNKNOWN_LANGUAGE: text}}
            named = getattr(
                in_its_language(Record(given.id, None, language, **alone), [record]), key
            )
            texts[key] = held | ({language: text} if language and named == alone[key] else named)
    return replace(given, **texts)


def _supersedes_unknown(record: Record, key: str, given: Mapping[str, str]) -> bool:
    """Whether the record's text of unknown language is one that `given` has in a known one."""
    if UNKNOWN_LANGUAGE in given or not (text := getattr(record, key).get(UNKNOWN_LANGUAGE)):
        return False
    return key in record.from_pages or record.language in given or text in given.values()
