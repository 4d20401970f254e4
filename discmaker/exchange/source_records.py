"""What every reader of records gives, and the rules that it reports under."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding, Rule, plural, some_of
from discmaker.model.records import Record
from discmaker.model.text import OfficeText

BAD_RECORD = Rule(
    "records.bad", "error", None, "A file of records, or a record in it, cannot be read."
)
DOUBTFUL = Rule(
    "records.doubtful", "warning", None, "Something in a file of records was assumed or left out."
)


@dataclass(frozen=True, slots=True)
class Defaults:
    """What the options say of numbers that lack an office or a kind."""

    office: str | None = None
    kind: str | None = None
    wants_text: bool = True  # else a reader may pass over descriptions and claims
    wants_markup: bool = False

    @classmethod
    def from_options(cls, office: str | None, kind: str | None) -> "Defaults":
        office, kind = (None if text is None else text.strip().upper() for text in (office, kind))
        if office is not None and not re.fullmatch("[A-Z]{2}", office):
            raise UsageError(USAGE(f"--office {office!r} is not a two-letter code such as EP"))
        if kind is not None and not re.fullmatch("[A-Z][0-9]?", kind):
            raise UsageError(
                USAGE(f"--kind {kind!r} is not a letter and perhaps a digit, such as A1")
            )
        return cls(office, kind)


@dataclass(frozen=True, slots=True)
class SourceRecord:
    record: Record  # its kind is empty if the source has none
    place: str  # in its file, as `line 7`
    files: tuple[str, ...] = ()  # where the source says that the pages are
    own: bool = False  # from the user's own table, which wins over other sources
    is_checked: bool = False  # what `from_pages` names is known not to have been edited
    dated_kinds: tuple[str, ...] = ()  # if it has no kind: the only ones that its date is true of
    text: OfficeText = field(default_factory=dict)  # large: not to be held for a whole batch
    markup: bytes = b""  # the XML that `text` comes from, if it was wanted for typesetting


# Findings name no file: the caller knows it by a better name.
Reading: TypeAlias = Iterator[SourceRecord | Finding]


def assumed_encoding(encoding: str) -> Finding:
    return DOUBTFUL(
        f"it is not UTF-8, and was read as {encoding}; check its accented letters, or save it as "
        "UTF-8"
    )


def no_patents(form: str, why: str, places: Sequence[str], total: int) -> Finding:
    """For records of a general format that are of something else, such as books."""
    if len(places) == total:
        return BAD_RECORD(f"it is {form}, but holds no patents: its records have {why}")
    return DOUBTFUL(
        f"{plural(len(places), 'record')} of no patent left out, with {why}: {some_of(places)}"
    )
