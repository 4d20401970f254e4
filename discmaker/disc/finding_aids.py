"""What lets a disc be searched: indexes of its fields (ST.40 §24c) and text; its viewer (§29)."""

from collections.abc import Iterator, Sequence
from functools import partial

from discmaker.disc import names, viewer
from discmaker.disc.contents import Contents
from discmaker.model.documents import Spooled
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.searching import field_indexes
from discmaker.searching.fields import ANNEX_H
from discmaker.volume.writer import NewFile


class FindingAids:
    """Remembers each document's share of them: a batch is planned several times over."""

    def __init__(self) -> None:
        self._known: dict[DocumentId, tuple[field_indexes.DocumentTerms, int]] = {}
        self._segments: dict[tuple[DocumentId, ...], Spooled] = {}

    def of(self, contents: Contents) -> Iterator[NewFile]:
        entries, length = [], 0
        for record in contents.records:
            if not (share := self._known.get(record.id)):
                share = field_indexes.terms_of(record), len(viewer.embedded(record))
                self._known[record.id] = share
            entries.append(share[0])
            length += share[1]
        for field in ANNEX_H:
            yield NewFile(
                f"{names.FIELD_INDEXES}/{field}.TXT",
                field_indexes.length(field, entries),
                partial(field_indexes.lines, field, entries),
            )
        if any(record.text for record in contents.records):
            from discmaker.disc import text_index  # loads NumPy

            yield from text_index.files_of(contents, self._segments)
        before, after = viewer.disc_page(str(contents.id), contents.batch)
        length += len(before) + max(0, len(entries) - 1) + len(after)
        yield NewFile(names.VIEWER, length, partial(_page, before, contents.records, after))


def _page(before: bytes, records: Sequence[Record], after: bytes) -> list[bytes]:
    return [before, b",".join(map(viewer.embedded, records)), after]
