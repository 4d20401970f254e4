"""Files of records, however many they hold, to be looked up by document."""

import pickle
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from discmaker.exchange.merged_records import merged
from discmaker.exchange.source_records import Defaults, SourceRecord
from discmaker.intake import rules
from discmaker.intake.file_tree import FileTree
from discmaker.intake.given_records import GivenRecord, GivenRecords
from discmaker.intake.records_only import PAGE_KINDS, RecordsOptions, read_files, read_records
from discmaker.model.numbers import DocumentId, number_key
from discmaker.model.progress import Progress
from discmaker.model.records import Record

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    CREATE TABLE rows (number TEXT, row BLOB);
    CREATE INDEX by_number ON rows (number);
    CREATE TABLE used (id INTEGER PRIMARY KEY);
"""


class SpooledRecords(GivenRecords):
    """They wait in an SQLite file. Of what is marked as read from pages, only edits are kept."""

    def __init__(self, defaults: Defaults, work: Path, progress: Progress) -> None:
        super().__init__(replace(defaults, wants_text=False), work, wants_all=True)
        self._progress, self.count = progress, 0
        self._db = sqlite3.connect(work / "rows")
        self._db.executescript(_SCHEMA)
        self._rows: dict[int, int] = {}  # in the file, of those looked up last

    def close(self) -> None:
        self._db.close()

    def load(self, paths: Sequence[Path]) -> None:
        options = RecordsOptions(
            paths=list(paths),
            target=None,
            defaults=self.defaults,
            ocr="off",
            ocr_language=None,
            jobs=None,
            progress=self._progress,
        )
        tree = FileTree(options.paths, self._work, None)
        unread = read_files(tree, self, options)
        self.findings += unread
        kinds = {item.label: item.kind for folder in tree.root.walk() for item in folder.items}
        for path in (each for each in paths if kinds.get(str(each)) in PAGE_KINDS):
            records, findings = read_records(replace(options, paths=[path]))
            self.findings += findings
            for record in records:
                self.add(GivenRecord(SourceRecord(record.as_given(), "its metadata"), str(path)))

    def add(self, found: GivenRecord) -> None:
        source, record = found.source, found.source.record
        record = record.as_given() if source.is_checked else replace(record, from_pages=())
        kept = replace(source, record=record, text={}, markup=b"")
        row = number_key(record.id.office, record.id.number), pickle.dumps((kept, found.label))
        self._db.execute("INSERT INTO rows VALUES (?, ?)", row)
        self.count += 1

    def said_of(self, document: DocumentId) -> tuple[Record, bool] | None:
        """Its rows as one record, and whether any is of the user's own table."""
        self._rows.clear()
        if not (fitting := self._fitting(document)):
            return None
        used = [[self._rows[id(each)]] for each in fitting]
        self._db.executemany("INSERT OR IGNORE INTO used VALUES (?)", used)
        record, conflicts = merged(document, fitting)
        self.findings += (rules.CONFLICT(each, document=document) for each in conflicts)
        return record, any(each.source.own for each in fitting)

    def unasked(self) -> Iterator[GivenRecord]:
        rows = self._db.execute("SELECT row FROM rows WHERE rowid NOT IN used ORDER BY rowid")
        return (GivenRecord(*pickle.loads(row)) for (row,) in rows)

    def _held(self, office: str, number: str) -> list[GivenRecord]:
        query, held = "SELECT rowid, row FROM rows WHERE number = ?", []
        for place, row in self._db.execute(query, [number_key(office, number)]):
            held.append(GivenRecord(*pickle.loads(row)))
            self._rows[id(held[-1])] = place
        return held
