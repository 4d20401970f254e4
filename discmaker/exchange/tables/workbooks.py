"""XLSX, XLS and ODS workbooks. Every visible sheet with a known header is read."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading
from discmaker.exchange.tables.cells import DATE_CELL
from discmaker.exchange.tables.columns import Row, read_rows
from discmaker.exchange.tables.headings import HEADER_SEARCH, NO_ID, read_header
from discmaker.model.errors import FormatError
from discmaker.model.findings import some_of
from discmaker.model.numbers import read_number
from discmaker.model.offices import OFFICES

MAX_BYTES = 500 * 10**6  # unpacked
MAX_CELLS = 30_000_000  # of a sheet, empty ones included: the library holds them all
_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})([0-9]{1,10})["'](?![^<>]*/>)""")
# The library gives an error value, and a formula that was never worked out, as an empty cell.
_NO_VALUE = re.compile(
    rb"""<c r="([A-Z0-9]+)"[^<>]*(?: t="e"[^<>]*>|"""
    rb"""(?<!t="str")><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)"""
)

_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_XLS = bytes.fromhex("d0cf11e0a1b11ae1")  # of a compound file, which Word's are too


def recognises(head: bytes, name: str) -> bool:
    if head.startswith(_XLS):
        return name.lower().endswith(".xls") or "Workbook".encode("utf-16-le") in head
    is_named = name.lower().endswith((".xlsx", ".ods"))
    return head.startswith(b"PK\3\4") and (is_named or b"xl/" in head or _ODS in head[:200])


def read(path: Path, defaults: Defaults) -> Reading:
    try:
        sheets, without_value = _sheets(path)
    except FormatError as error:
        yield BAD_RECORD(str(error))
        return
    if without_value:
        yield DOUBTFUL(
            "cells with an error value, or a formula and no result, were read as empty: "
            + some_of(without_value)
        )
    tables = {
        f"sheet {name}": [Row(line, list(map(_text, row))) for line, row in enumerate(held, 1)]
        for name, held in sheets.items()
    }
    yield from read_sheets(tables, defaults)


def read_sheets(sheets: Mapping[str, list[Row]], defaults: Defaults) -> Reading:
    tables = {name: rows for name, rows in sheets.items() if _is_table(rows)}
    for name, rows in tables.items():
        yield from read_rows(rows.copy, defaults, f"{name}, row")
    if not tables:
        yield DOUBTFUL(f"it was not used, as {NO_ID}")


def _is_table(rows: list[Row]) -> bool:
    """A lone `ID` among other headings may be of anything, unless documents stand below it."""
    start = rows[:HEADER_SEARCH]
    has_id, known = max((read_header(row.cells).score for row in start), default=(False, 0))
    if known > 1 or not has_id:
        return known > 1
    numbers = (read_number(cell) for row in start for cell in row.cells)
    return len(rows[0].cells) == 1 or any(each and each.office in OFFICES for each in numbers)


def _sheets(path: Path) -> tuple[dict[str, list[Any]], list[str]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        with path.open("rb") as file:
            if file.read(len(_XLS)) == _XLS:
                return _xls_sheets(path)
            without_value = _survey(path)
            file.seek(0)
            book = CalamineWorkbook.from_filelike(file)
        sheets = {
            each.name: book.get_sheet_by_name(each.name).to_python(skip_empty_area=False)
            for each in book.sheets_metadata
            if each.visible == SheetVisibleEnum.Visible
        }
    except (FormatError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the library's is no Exception
        raise FormatError(f"the workbook is damaged or cut off ({error})") from error
    return sheets, without_value


def _survey(path: Path) -> list[str]:
    """Refuses what is too large, and names the cells that have no value."""
    without_value: list[str] = []
    advice = "delete what is not records, or save it as CSV"
    with zipfile.ZipFile(path) as archive:
        if sum(each.file_size for each in archive.infolist()) > MAX_BYTES:
            raise FormatError(f"it unpacks to over {MAX_BYTES // 10**6} MB; {advice}")
        for name in archive.namelist():
            data, columns, rows = archive.read(name), 0, 0
            without_value += [each.decode() for each in _NO_VALUE.findall(data)]
            cells = _ods_cells(data, without_value) if name == "content.xml" else _xlsx_cells(data)
            for column, row in cells:
                columns, rows = max(columns, column), max(rows, row)
            if columns * rows > MAX_CELLS:
                raise FormatError(f"a sheet spans over {MAX_CELLS:,} cells; {advice}")
    return without_value


def _xlsx_cells(data: bytes) -> Iterator[tuple[int, int]]:
    """The column and row of each cell that is not empty."""
    for cell in _CELL.finditer(data):
        yield sum(26**n * (letter & 31) for n, letter in enumerate(reversed(cell[1]))), int(cell[2])


def _ods_cells(data: bytes, without_value: list[str]) -> Iterator[tuple[int, int]]:
    """Likewise. One element may stand for any number of rows or cells."""
    from lxml import etree
    from xlrd import cellname

    row = column = 0
    tags = [_TABLE + each for each in ("table", "table-row", "table-cell", "covered-table-cell")]
    events = etree.iterparse(io.BytesIO(data), ("start", "end"), tag=tags, resolve_entities=False)
    for event, element in events:
        if event == "end":
            element.clear()
        elif element.tag == tags[0]:
            row = 0
        elif element.tag == tags[1]:
            row, column = row + int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
        else:
            column += int(element.get(f"{_TABLE}number-columns-repeated", 1))
            types = [value for key, value in element.items() if key.endswith("}value-type")]
            has_formula = f"{_TABLE}formula" in element.attrib
            if "error" in types or (has_formula and not types):
                without_value.append(cellname(row - 1, column - 1))
            if has_formula or any("value" in key for key in element.attrib):
                yield column, row


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10] + DATE_CELL
    if isinstance(cell, float) and cell.is_integer():
        return f"{cell:.15G}"  # a spreadsheet keeps 15 digits; a longer number shows as broken
    return str(cell)


def _xls_sheets(path: Path) -> tuple[dict[str, list[Any]], list[str]]:
    """Of Excel 2003 and before: the visible sheets' rows, and the cells that hold an error."""
    import xlrd  # calamine ends the process on some damaged files of this kind

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return date(*xlrd.xldate_as_datetime(cell.value, book.datemode).timetuple()[:3])
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), logfile=io.StringIO(), ragged_rows=True
    )
    shown = {each.name: list(each.get_rows()) for each in book.sheets() if not each.visibility}
    errors = [
        xlrd.cellname(line, column)
        for rows in shown.values()
        for line, row in enumerate(rows)
        for column, cell in enumerate(row)
        if cell.ctype == xlrd.XL_CELL_ERROR
    ]
    return {name: [list(map(value, row)) for row in rows] for name, rows in shown.items()}, errors
