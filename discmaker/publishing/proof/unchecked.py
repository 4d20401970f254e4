"""What the proof had no evidence for. A sheet without flags must not pass for a checked batch."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from discmaker.intake.batch import Batch
from discmaker.model.documents import Document
from discmaker.model.findings import plural
from discmaker.model.numbers import DocumentId


class Unchecked(NamedTuple):
    what: str
    why: str
    documents: list[DocumentId]


def is_number_checked(document: Document) -> bool:
    return document.captions.has_own_number or bool(document.captions.other_number)


def unchecked(batch: Batch) -> list[Unchecked]:
    found: dict[tuple[str, str], list[DocumentId]] = defaultdict(list)
    for document in batch.documents:
        for gap in _gaps(document, document.id in batch.read_before):
            found[gap].append(document.id)
    gaps = [
        Unchecked(what.format(plural(len(documents), "document")), why, documents)
        for (what, why), documents in found.items()
    ]
    gaps.sort(key=lambda each: not each.what.startswith("The number"))
    if not batch.authority_files:
        why = "The batch has no ST.37 authority file."
        gaps.append(Unchecked("Whether any document is missing", why, []))
    return gaps


def _gaps(document: Document, is_from_disc: bool) -> Iterator[tuple[str, str]]:
    captions, number, way_up = document.captions, "The number of {}", "Which way up, in {}"
    if is_from_disc and not captions.pages_read:
        why = "What is taken from a disc is not read again."
        yield from ((number, why), (way_up, why))
    else:
        if not is_number_checked(document):
            if 1 in captions.pages_read:
                yield number, "No number was recognised among the front page's words."
            else:
                yield number, "The front page has no words; --ocr front reads them."
        if not set(captions.pages_read).issuperset(range(1, len(document.pages) + 1)):
            yield way_up, "Some or all of the pages have no words; --ocr all reads them."
    if not document.stated_pages:
        yield "The count of pages of {}", "No record gives one."
    if not document.record.published:
        yield "The dates of {}", "No date of publication is known."
