"""A disc's records and texts as entries of the search index, made on several cores."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from discmaker.disc.fulltext import decode_parts
from discmaker.model.coverage import coverage_of, searched_parts
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.searching import schema
from discmaker.searching.passages import Passage, passages
from discmaker.sources.coverage import Covered, coverage_on
from discmaker.sources.discs import SourceDisc
from discmaker.sources.texts import TextFiles
from discmaker.support.cores import in_threads
from discmaker.support.workers import Workers

MOST_WORKERS = 4  # tantivy's one thread takes no more than they make
IN_PROCESS = 4_000_000  # bytes of records and text that do not repay starting workers
BATCH = 300_000  # bytes

_Batch = list[tuple[int, bytes, Covered | None]]  # each document's place, record and text


class IndexEntry(NamedTuple):
    key: str
    values: str  # as JSON
    has_text: bool  # by its record
    is_lost: bool  # its text


class Entries:
    def __init__(self, workers: Workers, mended: list[Finding]) -> None:
        self._workers, self._mended, self._size = workers, mended, 0

    def of(self, disc: SourceDisc, data: bytes, start: int) -> Iterator[list[IndexEntry]]:
        """In order, some at a time. `data` is the disc's records, and `start` the first's place."""
        try:
            yield from in_threads(self._made, self._batches(disc, data, start))
        except (FormatError, ValueError, RecursionError):
            list(disc.records(data))  # which names the fault
            raise

    def _batches(self, disc: SourceDisc, data: bytes, start: int) -> Iterator[_Batch]:
        lines = [line for line in data.splitlines() if line.strip()]
        records = list(disc.records(data)) if b'"text"' in data else []
        with coverage_on(disc, records, self._mended) as covered:
            batch, end = _Batch(), self._size + BATCH
            for number, line in enumerate(lines):
                text = covered(records[number]) if records else None
                batch.append((start + number, line, text))
                self._size += len(line) + sum(map(len, (text and text[0]) or ()))
                if self._size > end or number == len(lines) - 1:
                    yield batch
                    batch, end = [], self._size + BATCH

    def _made(self, batch: _Batch) -> list[IndexEntry]:
        count = MOST_WORKERS * (self._size > IN_PROCESS)
        (made,) = self._workers.map(_entries, [batch], lambda _: "making the search index", count)
        return made


def _entries(batch: _Batch) -> list[IndexEntry]:
    made = []
    for place, line, covered in batch:
        record = Record.from_json(json.loads(line))
        files, coverage = covered or (None, coverage_of(record))
        key, values = schema.entry(place, record, coverage, _passages(record, files))
        made.append(IndexEntry(key, values, bool(record.text), bool(record.text) and not files))
    return made


def _passages(record: Record, files: TextFiles | None) -> list[Passage]:
    if not files:
        return []
    pages = files.words.decode(errors="replace").split("\f")
    return list(passages(searched_parts(record), pages, decode_parts(files.by_part)))
