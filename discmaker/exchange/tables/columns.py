"""From a table's rows to records."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from discmaker.exchange import values
from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading
from discmaker.exchange.tables import cells
from discmaker.exchange.tables.headings import HEADER_SEARCH, NO_ID, Header, read_header
from discmaker.exchange.tables.row_records import RowReader
from discmaker.model.findings import Finding, some_of
from discmaker.model.numbers import plain


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def read_rows(rows: Sequence[Row], defaults: Defaults, unit: str = "line") -> Reading:
    top = max(rows[:HEADER_SEARCH], key=lambda row: read_header(row.cells).score)
    header = read_header(top.cells)
    for finding in _remarks(header, top.cells, f"{unit} {top.line}"):
        yield finding
        if finding.severity == "error":
            return
    heading = plain(top.cells[header.names.index("id")])
    table: list[tuple[str, dict[str, str]]] = []
    doubts: dict[str, list[int]] = defaultdict(list)
    for line, row in rows:
        texts = {
            name: text
            for name, cell in zip(header.names, row, strict=False)
            if name and (text := cells.unguarded(values.clean(cell)))
        }
        if line <= top.line or not texts or plain(texts.get("id", "")) == heading:
            continue
        if any(cell.strip() for cell in row[len(header.names) :]):
            yield BAD_RECORD(
                f"{unit} {line}: the row has more cells than the header; put quotation marks "
                "around text with separators"
            )
            continue
        for each in header.service.translate(texts) if header.service else (texts,):
            if isinstance(each, str):
                doubts[each].append(line)
            else:
                table.append((f"{unit} {line}", each))
    yield from (DOUBTFUL(f"{unit} {some_of(lines)}: {doubt}") for doubt, lines in doubts.items())
    reader = RowReader(header, [texts for _, texts in table], defaults)
    for place, texts in table:
        yield from reader.read(place, texts)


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
