"""CSV files, whatever their separator and whatever stands above their header."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from discmaker.exchange import text
from discmaker.exchange.source_records import BAD_RECORD, Defaults, Reading, assumed_encoding
from discmaker.exchange.tables.columns import Row, read_rows
from discmaker.exchange.tables.headings import HEADER_SEARCH, read_header
from discmaker.model.errors import FormatError

_SEPARATORS = ",;\t|"
_SUFFIXES = (".csv", ".tsv")
_LONGEST_CELL = 1 << 20


def recognises(head: bytes, name: str) -> bool:
    """A header with an id column, or in a file named .csv, with several of the other columns."""
    is_named = name.lower().endswith(_SUFFIXES)
    has_id, known = _best_header(text.start_of(head), fewest_cells=1 if is_named else 2)[0]
    return (has_id or known > 1) if is_named else (has_id and known > 1)


def read(path: Path, defaults: Defaults) -> Reading:
    try:
        content, assumed = text.decode(path.read_bytes())
        if assumed:
            yield assumed_encoding(assumed)
        rows = list(_rows(content, _best_header(content[: 1 << 16])[1], strict=True))
    except FormatError as error:
        yield BAD_RECORD(str(error))
        return
    yield from read_rows(rows, defaults)


def _best_header(start: str, fewest_cells: int = 1) -> tuple[tuple[bool, int], str]:
    scores = (
        (read_header(cells).score, separator)
        for separator in _SEPARATORS
        for _, cells in islice(_rows(start, separator, strict=False), HEADER_SEARCH)
        if len(cells) >= fewest_cells
    )
    return max(scores, key=lambda scored: scored[0], default=((False, 0), ","))


def _rows(content: str, separator: str, strict: bool) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    lines = io.StringIO(content.rstrip("\x1a\0"), newline="").readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed would swallow the rows after it, silently.
            if (
                strict
                and reader.line_num > line
                and not _is_well_quoted(lines[line - 1 : reader.line_num], separator)
            ):
                raise FormatError(
                    f"line {line}: a quotation mark opens here and is not closed at the end of "
                    "its cell"
                )
            yield Row(line, cells)
            line = reader.line_num + 1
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
