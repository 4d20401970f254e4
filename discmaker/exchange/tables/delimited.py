"""CSV files, whatever their separator and whatever stands above their header."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from discmaker.exchange import text
from discmaker.exchange.source_records import BAD_RECORD, Defaults, Reading, assumed_encoding
from discmaker.exchange.tables.columns import Row, read_rows
from discmaker.exchange.tables.headings import HEADER_SEARCH, read_header
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding

_SEPARATORS = ",;\t|"
_SUFFIXES = (".csv", ".tsv")
_START = 1 << 16  # characters, which have the header
_LONGEST_CELL = 1 << 20


def recognises(head: bytes, name: str) -> bool:
    """A header with an id column, or in a file named .csv, with several of the other columns."""
    is_named = name.lower().endswith(_SUFFIXES)
    has_id, known = _best_header(text.start_of(head), fewest_cells=1 if is_named else 2)[0]
    return (has_id or known > 1) if is_named else (has_id and known > 1)


def read(path: Path, defaults: Defaults) -> Reading:
    try:
        yield from rows_in(path)[1]
        yield from read_rows(lambda: rows_in(path)[0], defaults)
    except FormatError as error:
        yield BAD_RECORD(str(error))


def rows_in(path: Path) -> tuple[Iterator[Row], list[Finding]]:
    """They are read as they are asked for, and may then raise FormatError."""
    lines, assumed = text.read_lines(path)
    start = ""
    for line in lines:
        if len(start := start + line) > _START:
            break
    rows = _rows(chain(_lines(start), lines), _best_header(start[:_START])[1], strict=True)
    return rows, [assumed_encoding(assumed)] if assumed else []


def _lines(content: str) -> Iterator[str]:
    return io.StringIO(content, newline="")


def _best_header(start: str, fewest_cells: int = 1) -> tuple[tuple[bool, int], str]:
    scores = (
        (read_header(cells).score, separator)
        for separator in _SEPARATORS
        for _, cells in islice(_rows(_lines(start), separator, strict=False), HEADER_SEARCH)
        if len(cells) >= fewest_cells
    )
    return max(scores, key=lambda scored: scored[0], default=((False, 0), ","))


def _rows(lines: Iterable[str], separator: str, strict: bool) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    of_row: list[str] = []

    def noted() -> Iterator[str]:
        for each in lines:
            of_row.append(each.rstrip("\x1a\0"))  # after the last line, from DOS or a tape
            yield of_row[-1]

    reader = csv.reader(noted(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed would swallow the rows after it, silently.
            if strict and of_row[1:] and not _is_well_quoted(of_row, separator):
                raise FormatError(
                    f"line {line}: a quotation mark opens here and is not closed at the end of "
                    "its cell"
                )
            yield Row(line, cells)
            line = reader.line_num + 1
            of_row.clear()
    except csv.Error as error:
        if strict:
            too_long = (
                f"a cell has over {_LONGEST_CELL:,} characters, or an unclosed quotation mark"
            )
            cause = too_long if "field limit" in str(error) else error
            raise FormatError(f"line {line}: {cause}") from error


def _is_well_quoted(lines: list[str], separator: str) -> bool:
    tight = [line.replace(f'" {separator}', f'"{separator}').rstrip() + "\n" for line in lines]
    try:
        list(csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True
