"""What lets a disc be searched: indexes of its fields (ST.40 §24c) and text; its viewer (§29)."""

from collections.abc import Iterator, Sequence
from functools import partial

from discmaker.disc import names, viewer
from discmaker.disc.contents import Contents
from discmaker.disc.text_files import office_text
from discmaker.model.coverage import Coverage, coverage_of
from discmaker.model.documents import Document, Spooled
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.searching import field_indexes
from discmaker.searching.fields import ANNEX_H
from discmaker.volume.writer import NewFile


class FindingAids:
    """Remembers each document's share of them: a batch is planned several times over."""

    def __init__(self) -> None:
        self._known: dict[DocumentId, tuple[field_indexes.DocumentTerms, Coverage, int]] = {}
        self._coverages: dict[tuple[str, ...], Coverage] = {}  # most documents have the same
        self._segments: dict[tuple[DocumentId, ...], Spooled] = {}

    def of(self, contents: Contents) -> Iterator[NewFile]:
        entries, coverages, length = [], [], 0
        for document, record in zip(contents.documents, contents.records, strict=True):
            if not (share := self._known.get(record.id)):
                coverage = _coverage(document, record, contents.profile.select == "front")
                key = coverage.text, *coverage.unknown_parts
                coverage = self._coverages.setdefault(key, coverage)
                size = len(viewer.embedded(record, coverage))
                share = self._known[record.id] = field_indexes.terms_of(record), coverage, size
            entries.append(share[0])
            coverages.append(share[1])
            length += share[2]
        for field in ANNEX_H:
            yield NewFile(
                f"{names.FIELD_INDEXES}/{field}.TXT",
                field_indexes.length(field, entries),
                partial(field_indexes.lines, field, entries),
            )
        if any(record.text for record in contents.records):
            from discmaker.disc import text_index  # loads NumPy

            yield from text_index.files_of(contents, self._segments)
        length += len(_page(contents, [])[0]) + max(0, len(entries) - 1)
        yield NewFile(names.VIEWER, length, partial(_page, contents, coverages))


def _coverage(document: Document, record: Record, front_only: bool) -> Coverage:
    worded = {number for number, page in enumerate(document.pages, 1) if page.words}
    blank = {number for number, page in enumerate(document.pages, 1) if page.is_blank}
    in_xml = office_text(document)
    return coverage_of(record, worded, in_xml, blank.__contains__, front_only=front_only)


def _page(contents: Contents, coverages: Sequence[Coverage]) -> list[bytes]:
    records = b",".join(map(viewer.embedded, contents.records, coverages))
    return [
        viewer.disc_page(str(contents.id), contents.batch, records, contents.notices.in_words())
    ]
