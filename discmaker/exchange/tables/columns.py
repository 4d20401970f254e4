"""From a table's rows to records."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from discmaker.exchange import values
from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading
from discmaker.exchange.tables import cells
from discmaker.exchange.tables.headings import HEADER_SEARCH, NO_ID, Header, read_header
from discmaker.exchange.tables.row_records import SURVEYED, RowReader
from discmaker.exchange.tables.services import TableRows
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, has_errors, some_of
from discmaker.model.numbers import DocumentId, plain


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


class Table:
    """Every row is surveyed before any is read, as one row's dates settle how to read another's."""

    def __init__(self, start: Sequence[Row], defaults: Defaults, unit: str = "line") -> None:
        self._top = max(start[:HEADER_SEARCH], key=lambda row: read_header(row.cells).score)
        self._header, self._unit = read_header(self._top.cells), unit
        self._reader = RowReader(self._header, defaults)
        self._headings = dict(zip(self._header.names, map(plain, self._top.cells), strict=True))
        self.remarks = list(_remarks(self._header, self._top.cells, f"{unit} {self._top.line}"))

    def survey(self, row: Row) -> list[DocumentId]:
        """Gives the row's documents, if it surely bears on no others and names no files."""
        entries = [each for each in self._entries(row, SURVEYED) if not isinstance(each, str)]
        if not self._is_too_long(row):
            for texts in entries:
                self._reader.survey(texts)
            with suppress(FormatError):
                return [self._reader.document(texts) for texts in entries if "file" not in texts]
        return []

    def read(self, rows: Iterable[Row]) -> Reading:
        doubts: dict[str, list[int]] = defaultdict(list)
        for row in rows:
            place, entries = f"{self._unit} {row.line}", list(self._entries(row, self._headings))
            if entries and self._is_too_long(row):
                yield BAD_RECORD(
                    f"{place}: the row has more cells than the header; put quotation marks around "
                    "text with separators"
                )
                continue
            for each in entries:
                if isinstance(each, str):
                    doubts[each].append(row.line)
                else:
                    yield from self._reader.read(place, each)
        for doubt, lines in doubts.items():
            yield DOUBTFUL(f"{self._unit} {some_of(lines)}: {doubt}")

    def _entries(self, row: Row, columns: Container[str | None]) -> TableRows:
        texts = {
            name: text
            for name, cell in zip(self._header.names, row.cells, strict=False)
            if name and name in columns and (text := cells.unguarded(values.clean(cell)))
        }
        is_header = row.line <= self._top.line or plain(texts.get("id", "")) == self._headings["id"]
        if texts and not is_header:
            yield from self._header.service.translate(texts) if self._header.service else (texts,)

    def _is_too_long(self, row: Row) -> bool:
        return any(cell.strip() for cell in row.cells[len(self._header.names) :])


def read_rows(rows: Callable[[], Iterable[Row]], defaults: Defaults, unit: str = "line") -> Reading:
    """It goes through the rows twice, and holds none."""
    first = iter(rows())
    table = Table(start := list(islice(first, HEADER_SEARCH)), defaults, unit)
    yield from table.remarks
    if not has_errors(table.remarks):
        for row in chain(start, first):
            table.survey(row)
        yield from table.read(rows())


def _remarks(header: Header, headings: Sequence[str], place: str) -> Iterator[Finding]:
    if "id" not in header.names:
        yield BAD_RECORD(f"{place}: {NO_ID}")
    if header.twice:
        yield BAD_RECORD(f"{place}: the header has the column {header.twice[0]} twice")
    columns = [(each.strip(), name) for each, name in zip(headings, header.names, strict=True)]
    unknown = [heading for heading, name in columns if heading and not name]
    if unknown and not header.service:  # a service's other columns hold nothing of §25
        yield DOUBTFUL(f"{place}: columns that are not known were left out: {some_of(unknown)}")
    if any(name and re.fullmatch("(?i)name", heading) for heading, name in columns):
        yield DOUBTFUL(f"{place}: the column Name was taken as the title; if it is not, rename it")
