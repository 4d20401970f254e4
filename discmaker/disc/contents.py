"""What goes on one disc."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from discmaker.disc.identifier import DiscId
from discmaker.disc.notices import NO_NOTICES, Notices
from discmaker.disc.profile import Profile
from discmaker.model.documents import Document
from discmaker.model.records import Record


@dataclass(frozen=True)
class Imprint:
    """Who is behind a disc (§15)."""

    publisher: str
    address: str
    preparer: str
    rights_holder: str


class Addresses(NamedTuple):
    """The lines of an address index, made only when the disc is written."""

    length: int  # in lines
    lines: Callable[[], Iterable[bytes]]


@dataclass(frozen=True)
class Contents:
    id: DiscId
    date: date
    imprint: Imprint
    profile: Profile
    documents: Sequence[Document]  # in order; none on a disc that holds only the cumulative index
    year_index: Addresses
    cumulative_index: Addresses | None
    batch: str  # tells the batch that this disc is part of from any other
    previous: DiscId | None  # the disc before this one in its series
    recovery: int = 0  # the percentage of recovery data that follows the volume
    notices: Notices = NO_NOTICES

    @cached_property
    def records(self) -> list[Record]:
        return [document.record_on(str(self.id)) for document in self.documents]

    @property
    def pages(self) -> int:
        return sum(len(document.pages) for document in self.documents)
