"""XLSX workbooks. Every sheet with a header of ours, or of a search service, is read."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from discmaker.exchange.source import BAD_RECORD, DOUBTFUL, Defaults, Reading
from discmaker.exchange.tables.columns import HEADER_SEARCH, Row, header_score, read_rows
from discmaker.model.errors import FormatError

MAX_BYTES = 500 * 10**6  # unpacked
MAX_CELLS = 30_000_000  # of a sheet, empty ones included: the library holds them all
_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})([0-9]{1,10})["'](?![^<>]*/>)""")


def recognises(head: bytes, name: str) -> bool:
    return head.startswith(b"PK\3\4") and (name.lower().endswith(".xlsx") or b"xl/" in head)


def read(path: Path, defaults: Defaults) -> Reading:
    tables = 0
    try:
        for name, rows in _sheets(path):
            has_id, known = max(
                (header_score(row.cells) for row in rows[:HEADER_SEARCH]), default=(False, 0)
            )
            if known > 1 or (has_id and len(rows[0].cells) == 1):
                tables += 1
                yield from read_rows(rows, defaults, f"sheet {name}, row")
    except FormatError as error:
        yield BAD_RECORD(str(error))
    else:
        if not tables:
            yield DOUBTFUL("no sheet has a header with an id column, so it was not used")


def _sheets(path: Path) -> Iterator[tuple[str, list[Row]]]:
    from python_calamine import CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (FormatError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the library's is no Exception
        raise FormatError(f"the workbook is damaged or cut off ({error})") from error
    for name, rows in sheets.items():
        yield name, [Row(line, [_text(cell) for cell in row]) for line, row in enumerate(rows, 1)]


def _check_size(path: Path) -> None:
    advice = "delete what is not records, or save it as CSV"
    with zipfile.ZipFile(path) as archive:
        if sum(each.file_size for each in archive.infolist()) > MAX_BYTES:
            raise FormatError(f"it unpacks to over {MAX_BYTES // 10**6} MB; {advice}")
        for name in archive.namelist():
            columns = rows = 0
            for cell in _CELL.finditer(archive.read(name)):
                number = sum(26**n * (letter & 31) for n, letter in enumerate(reversed(cell[1])))
                columns, rows = max(columns, number), max(rows, int(cell[2]))
            if columns * rows > MAX_CELLS:
                raise FormatError(f"a sheet spans over {MAX_CELLS:,} cells; {advice}")


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
