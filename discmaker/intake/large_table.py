"""A CSV file too large to hold, such as a whole register. Only the batch's rows become records."""

import marshal
import sqlite3
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from discmaker.exchange.source_records import BAD_RECORD, Defaults, Reading
from discmaker.exchange.tables import delimited
from discmaker.exchange.tables.columns import Row, Table
from discmaker.exchange.tables.headings import HEADER_SEARCH
from discmaker.intake import rules
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, has_errors, plural, summarise
from discmaker.model.numbers import number_key

LARGE = 5_000_000  # bytes

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    CREATE TABLE rows (line INTEGER PRIMARY KEY, cells BLOB);
    CREATE TABLE numbers (number TEXT, line INTEGER, PRIMARY KEY (number, line)) WITHOUT ROWID;
"""
_AT_ONCE = ""  # in the place of a number


class LargeTable:
    """Its rows wait in an SQLite file, under their documents' numbers."""

    def __init__(self, store: Path) -> None:
        self._db = sqlite3.connect(store)
        self._db.executescript(_SCHEMA)
        self._table: Table | None = None

    def close(self) -> None:
        self._db.close()

    def load(self, path: Path, defaults: Defaults) -> Reading:
        """Gives the rows that cannot wait: those that name files, or whose number is in doubt."""
        try:
            rows, remarks = delimited.rows_in(path)
            start = list(islice(rows, HEADER_SEARCH))
            table = Table(start, defaults)
            yield from (*remarks, *table.remarks)
            if has_errors(table.remarks):
                return
            for row in chain(start, rows):
                numbers = {number_key(each.office, each.number) for each in table.survey(row)}
                self._store(row, numbers or {_AT_ONCE})
        except FormatError as error:
            yield BAD_RECORD(str(error))
            return
        self._table = table
        kept = []

        def of_no_document() -> Iterator[Finding]:  # there may be one for every row
            for each in self.take(_AT_ONCE):
                if isinstance(each, Finding) and not each.document:
                    yield each
                else:
                    kept.append(each)

        yield from summarise(of_no_document())
        yield from kept

    def _store(self, row: Row, numbers: set[str]) -> None:
        cells = marshal.dumps(list(row.cells))
        self._db.execute("INSERT INTO rows VALUES (?, ?)", (row.line, cells))
        self._db.executemany("INSERT INTO numbers VALUES (?, ?)", [(n, row.line) for n in numbers])

    def take(self, key: str) -> Reading:
        """The rows of a number, unless they have been taken before."""
        if self._table:
            query = "SELECT line, cells FROM numbers JOIN rows USING (line) WHERE number = ?"
            found = self._db.execute(f"{query} ORDER BY line", [key])
            yield from self._table.read(Row(line, marshal.loads(cells)) for line, cells in found)
            lines = "SELECT line FROM numbers WHERE number = ?"
            self._db.execute(f"DELETE FROM rows WHERE line IN ({lines})", [key])

    def left(self, label: str) -> Iterator[Finding]:
        if self._table and (count := self._db.execute("SELECT count(*) FROM rows").fetchone()[0]):
            message = (
                f"{plural(count, 'row')} with no pages in the batch, neither checked nor built"
            )
            yield rules.NO_PAGES(message, path=label)
