"""Documents from ST.35 files."""

from collections.abc import Container, Iterable, Iterator
from typing import TYPE_CHECKING

from discmaker.exchange.st35.prefix import RECORD
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.model.findings import Rule
from discmaker.model.numbers import DocumentId

if TYPE_CHECKING:
    from discmaker.exchange.st35.documents import TapeDocument

INCOMPLETE = Rule(
    "st35.incomplete",
    "error",
    None,
    "An ST.35 document is no whole facsimile: its text exists only as SGML, or pages are missing.",
)
PARTIAL = Rule(
    "st35.partial",
    "warning",
    None,
    "`--allow-partial` built a document that is no whole facsimile.",
)


def tape_candidates(
    documents: Iterable["TapeDocument"], elsewhere: Container[DocumentId], allow_partial: bool
) -> Iterator[Candidate]:
    """A document whose pages are `elsewhere` in the batch needs no whole facsimile here."""
    for document in documents:
        candidate = Candidate(document.id, document.label, [])
        if document.is_bad:  # which is reported with its record
            yield candidate
            continue
        pages, lacks = document.facsimile()
        if (lacks and document.id in elsewhere) or not (pages or lacks):
            continue
        place = document.place
        has_images = any(page.images for page in pages)
        if not document.id.kind:
            fault = RECORD(f"{place}: its prefix names no kind", path=document.label)
            candidate.findings.append(fault)
        elif lacks and not (allow_partial and has_images):
            advice = (
                "--allow-partial builds it from its images" if has_images else "it has no images"
            )
            advice += "; --typeset makes pages from its text" if "SGML" in lacks else ""
            fault = INCOMPLETE(f"{place}: {lacks}; {advice}", path=document.label)
            candidate.findings.append(fault)
        else:
            path = document.path
            candidate.places = [[PageInput(document.label, path, plan=page)] for page in pages]
            if lacks:
                message = f"{place}: {lacks}; its pages show its images and nothing else"
                candidate.findings.append(PARTIAL(message, path=document.label))
        yield candidate
