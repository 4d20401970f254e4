"""The SQLite catalogue of a series. It is only a cache of the copies under records/.

A CRC of the whole file, kept as SQLite's application id, seals it. Where that fails, as it does
after a write by an earlier version, each row is held to its own line before any is trusted.
"""

import heapq
import json
import sqlite3
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import DISC_COLUMNS, address_key, address_line, parse_address
from discmaker.model.numbers import DocumentId
from discmaker.series.folder import require_known_format
from discmaker.series.stored_records import StoredRecords, Summary
from discmaker.support.sqlite import uri

Place = tuple[int, int]  # year and issue
# One line of an address index, in a form that sorts as the index does.
Address = tuple[str, int, int, bytes]

LAST: Place = (9_999, 9_999)

_TABLES = (
    "CREATE TABLE discs (year INT, issue INT, summary TEXT NOT NULL, PRIMARY KEY (year, issue))",
    """CREATE TABLE addresses (
    year INT, key TEXT, issue INT, line BLOB NOT NULL, PRIMARY KEY (year, key, issue)
) WITHOUT ROWID""",
)
_SETTINGS_TABLE = "CREATE TABLE settings (fingerprint TEXT, stored TEXT)"
# The bytes of SQLite's header that sealing changes: two counters, a version and the seal itself.
_UNSEALED = (slice(24, 28), slice(68, 72), slice(92, 100))
_VERSIONS = slice(18, 20)  # of the file's format, for writing and for reading


def addresses_of(documents: Iterable[DocumentId], disc: DiscId) -> list[Address]:
    return sorted(
        (each.sort_key, disc.year, disc.issue, address_line(each, disc)) for each in documents
    )


def merged(*addresses: Iterable[Address]) -> Iterator[bytes]:
    """The lines of an address index, from sorted runs."""
    return (address[3] for address in heapq.merge(*addresses))


def _is_plain(line: bytes) -> bool:
    """Whether a line is whole, with a number of up to eight digits in both its places."""
    return line[4:12].lstrip(b"0").rjust(15) + b"\r\n" == line[28:]


class Catalogue:
    """Raises sqlite3.DatabaseError if the file is corrupt, or is no catalogue."""

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.path = path
        is_new = not path.exists()
        self.is_sealed = False  # known after `check`
        self._is_checked = is_new
        self.db = sqlite3.connect(
            uri(path.resolve(), "ro" if read_only else "rwc"), uri=True, timeout=60
        )
        try:
            if is_new:
                self.db.executescript(";".join((*_TABLES, "PRAGMA user_version = 1")))
            (version,) = self.db.execute("PRAGMA user_version").fetchone()
            require_known_format(version, path)
            self.db.execute("PRAGMA cache_size = -65536")
        except BaseException:
            self.db.close()
            raise

    def close(self) -> None:
        self.db.close()

    def check(self) -> None:
        """Raises for any damage to the addresses, which a query would pass over."""
        if not self._is_checked:
            self.is_sealed = self.db.execute("PRAGMA application_id").fetchone() == (self._crc(),)
            if not (self.is_sealed or (self._is_well_formed() and self._has_true_rows())):
                raise sqlite3.DatabaseError("it is damaged")
            self._is_checked = True

    @contextmanager
    def writing(self) -> Iterator[None]:
        """One transaction, and a new seal."""
        self.check()
        with self.db:
            if not self.is_sealed:  # nothing else vouches for it
                self.db.execute("DROP TABLE IF EXISTS settings")
            yield
        self.db.execute(f"PRAGMA application_id = {self._crc()}")
        self.is_sealed = True

    def _crc(self) -> int:
        with self.path.open("rb") as file:
            header = bytearray(file.read(100).ljust(100))
            for span in _UNSEALED:
                header[span] = bytes(span.stop - span.start)
            crc = zlib.crc32(header)
            while block := file.read(1 << 20):
                crc = zlib.crc32(block, crc)
        return crc - 2**31  # the field is signed

    def _is_well_formed(self) -> bool:
        tables = {sql for (sql,) in self.db.execute("SELECT sql FROM sqlite_master")}
        with self.path.open("rb") as file:
            versions = file.read(100)[_VERSIONS]
        return (
            set(versions) <= {1, 2}
            and tables - {None, _SETTINGS_TABLE} == set(_TABLES)
            and self.db.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        )

    def _has_true_rows(self) -> bool:
        """A row's line repeats its other columns, so a change to either shows."""
        discs, counts = self.summaries(), Counter[Place]()
        columns: dict[Place, bytes] = {}
        before = 0, "", 0
        try:
            for year, key, issue, line in self.db.execute("SELECT * FROM addresses"):
                place, is_next = (year, issue), before < (year, key, issue)
                if line[DISC_COLUMNS] != columns.get(place) or not _is_plain(line):
                    if line != address_line(parse_address(line)[0], discs[place].id):
                        return False
                    columns[place] = line[DISC_COLUMNS]
                if not is_next or key != address_key(line):
                    return False
                before = year, key, issue
                counts[place] += 1
        except (LookupError, TypeError, AttributeError):  # a value of another type
            return False
        return all(
            (disc.id.place, disc.documents) == (place, counts[place])
            for place, disc in discs.items()
        )

    def settings_of(self, disc: Summary) -> dict[str, Any] | None:
        """What series.toml said after this disc was built, if it is the latest."""
        if not self.db.execute("SELECT 1 FROM sqlite_master WHERE name = 'settings'").fetchall():
            return None
        self.check()
        if not self.is_sealed:
            return None
        rows = self.db.execute(
            "SELECT stored FROM settings WHERE fingerprint = ?", [disc.fingerprint]
        )
        return next((json.loads(stored) for (stored,) in rows.fetchall()), None)

    def note_settings(self, disc: Summary, stored: dict[str, Any]) -> None:
        self.db.execute("DROP TABLE IF EXISTS settings")
        self.db.execute(_SETTINGS_TABLE)
        self.db.execute(
            "INSERT INTO settings VALUES (?, ?)", (disc.fingerprint, json.dumps(stored))
        )

    def summaries(self) -> dict[Place, Summary]:
        rows = self.db.execute("SELECT year, issue, summary FROM discs ORDER BY year, issue")
        return {(year, issue): Summary.from_json(text, self.path) for year, issue, text in rows}

    def add(self, stored: StoredRecords) -> None:
        disc = stored.summary.id
        self.remove(disc.place)
        self.db.execute(
            "INSERT INTO discs VALUES (?, ?, ?)", (*disc.place, stored.summary.to_json())
        )
        self.db.executemany(
            "INSERT OR IGNORE INTO addresses (key, year, issue, line) VALUES (?, ?, ?, ?)",
            addresses_of(stored.documents, disc),
        )

    def remove(self, place: Place) -> None:
        if self.db.execute("DELETE FROM discs WHERE year = ? AND issue = ?", place).rowcount:
            self.db.execute("DELETE FROM addresses WHERE year = ? AND issue = ?", place)

    def years(self) -> list[int]:
        return [
            year for (year,) in self.db.execute("SELECT DISTINCT year FROM discs ORDER BY year")
        ]

    def addresses(self, year: int, upto: Place = LAST) -> Iterator[Address]:
        query = (
            "SELECT key, year, issue, line FROM addresses WHERE year = ? AND (year, issue) <= "
            "(?, ?) ORDER BY key, issue"
        )
        return self.db.execute(query, (year, *upto))

    def all_addresses(self, upto: Place = LAST) -> list[Iterator[Address]]:
        """A sorted run for each year."""
        return [self.addresses(year, upto) for year in self.years()]

    def documents_on(self, place: Place) -> list[DocumentId]:
        rows = self.db.execute(
            "SELECT line FROM addresses WHERE year = ? AND issue = ? ORDER BY key", place
        )
        return [parse_address(line)[0] for (line,) in rows]

    def documents_named(self, named: DocumentId, upto: Place) -> list[DocumentId]:
        """Those on its discs that a number may mean, whose kind may be empty."""
        years = self.years()
        query = (
            f"SELECT key FROM addresses WHERE year IN ({', '.join('?' * len(years))}) AND "
            "key BETWEEN ? AND ? AND (year, issue) <= (?, ?)"
        )
        kinds = {
            key.removeprefix(start)
            for start in {replace(each, kind="").sort_key for each in named.spellings()}
            for (key,) in self.db.execute(query, (*years, f"{start}A", f"{start}Z9", *upto))
        }
        found = (replace(named, kind=kind) for kind in sorted(kinds))
        return [each for each in found if not named.kind or each.has_kind(named.kind)]

    def places_of(
        self, documents: Iterable[DocumentId], upto: Place = LAST
    ) -> dict[DocumentId, list[Place]]:
        """The discs that hold each document, under any spelling, for those that any holds."""
        years = self.years()
        query = (
            f"SELECT year, issue FROM addresses WHERE year IN ({', '.join('?' * len(years))}) AND "
            "key = ? AND (year, issue) <= (?, ?) ORDER BY year, issue"
        )
        found = {}
        for document in documents:
            keys = {each.sort_key for each in document.spellings()}
            rows = (self.db.execute(query, (*years, key, *upto)) for key in keys)
            if places := sorted({place for held in rows for place in held}):
                found[document] = places
        return found
