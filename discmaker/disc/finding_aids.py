"""The files that let a disc be searched: its field indexes (ST.40 §24c) and its viewer (§29)."""

from collections.abc import Iterator, Sequence
from functools import partial
from weakref import WeakKeyDictionary

from discmaker.disc import names, viewer
from discmaker.disc.contents import Contents
from discmaker.disc.page_files import PageFiles
from discmaker.model.numbers import DocumentId
from discmaker.searching import listing
from discmaker.searching.fields import ANNEX_H
from discmaker.volume.writer import NewFile

# A batch is planned several times over, always with the same PageFiles.
_SHARES: WeakKeyDictionary[PageFiles, dict[DocumentId, tuple[listing.Entry, bytes]]] = (
    WeakKeyDictionary()
)


def finding_aids(contents: Contents, batch: PageFiles) -> Iterator[NewFile]:
    known = _SHARES.setdefault(batch, {})
    entries, records = [], []
    for record in contents.records:
        if not (share := known.get(record.id)):
            share = known[record.id] = listing.entry_of(record), viewer.embedded(record)
        entries.append(share[0])
        records.append(share[1])
    for field in ANNEX_H:
        yield NewFile(
            f"{names.FIELD_INDEXES}/{field}.TXT",
            listing.length(field, entries),
            partial(listing.lines, field, entries),
        )
    before, after = viewer.disc_page(str(contents.id), contents.batch)
    length = len(before) + sum(map(len, records)) + max(0, len(records) - 1) + len(after)
    yield NewFile(names.VIEWER, length, partial(_page, before, records, after))


def _page(before: bytes, records: Sequence[bytes], after: bytes) -> list[bytes]:
    return [before, b",".join(records), after]
