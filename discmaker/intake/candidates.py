"""One way in which a batch gives a document, before its pages are read."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from discmaker.model.documents import SpooledWords
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import Part
from discmaker.pages.st33.records import StoredFrame

if TYPE_CHECKING:
    from discmaker.exchange.st35.documents import PagePlan


@dataclass(frozen=True, eq=False, slots=True)
class PageInput:
    """A file of pages, or the ST.33 frames or ST.35 images of one page."""

    label: str
    path: Path
    frames: tuple[tuple[Path, StoredFrame], ...] = ()
    plan: "PagePlan | None" = None
    fault: str = ""  # why it cannot be read, if that is known already
    typeset: range | None = None  # in a PDF of our own setting, the pages to take, from 0


@dataclass(eq=False)
class Candidate:
    id: DocumentId
    label: str
    # In page order. Each place has one input, or several copies that must agree.
    places: list[list[PageInput]]
    parts: list[Part] | None = None  # for each page, from a list that outranks all else
    findings: list[Finding] = field(default_factory=list)
    # From a disc: each page's words, and the OCR engines that read them.
    words: list[SpooledWords | None] = field(default_factory=list)
    engines: tuple[str, ...] = ()
    is_typeset: bool = False  # by us, now or for the disc that it comes from


def among(documents: Iterable[DocumentId]) -> Callable[[DocumentId], bool]:
    """A test of whether a document is one of these, however its kind is written."""
    by_number = defaultdict(list)
    for each in documents:
        by_number[each.office, each.number].append(each)
    return lambda one: any(each.has_kind(one.kind) for each in by_number[one.office, one.number])
