"""From a table's rows to records."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, NamedTuple

from discmaker.exchange import dates
from discmaker.exchange.source import BAD_RECORD, DOUBTFUL, Defaults, Reading, SourceRecord
from discmaker.exchange.tables import cells
from discmaker.model.errors import FormatError
from discmaker.model.findings import some_of
from discmaker.model.numbers import DocumentId, plain, read_number
from discmaker.model.parts import PARTS
from discmaker.model.records import UNKNOWN_LANGUAGE, Record

HEADER_SEARCH = 50  # rows among which the header is looked for

_DATES = ("published", "application_date")
_READERS: dict[str, Callable[[str], Any]] = {
    "language": cells.language,
    "application_number": cells.one_line,
    "ipc": cells.ipc,
    "national_classes": cells.items,
    "designated_states": cells.states,
    "applicants": cells.items,
    "inventors": cells.items,
    "agents": cells.items,
    **{f"{part}_pages": cells.pages for part in PARTS},
}
_COLUMNS = {"id", "file", "priorities", *_DATES, *_READERS}
_TEXT_COLUMN = re.compile("(title|abstract)(?:_([a-z]{2,3}))?")


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def column_name(heading: str) -> str | None:
    """The column that a heading means, however it is spaced or capitalised."""
    words = re.sub("(?<=[a-z])(?=[A-Z])", "_", heading[:100])
    name = "_".join(re.findall("[a-z0-9]+", plain(words).lower()))
    return name if name in _COLUMNS or _TEXT_COLUMN.fullmatch(name) else None


def header_score(row: Sequence[str]) -> tuple[bool, int]:
    """Whether a row has the id column, and how many known columns it has."""
    names = set(filter(None, map(column_name, row)))
    return "id" in names, len(names)


def read_rows(rows: Sequence[Row], defaults: Defaults) -> Reading:
    header = max(rows[:HEADER_SEARCH], key=lambda row: header_score(row.cells))
    names = [column_name(heading) for heading in header.cells]
    if "id" not in names:
        yield BAD_RECORD(
            f"line {header.line}: the header has no id column, for the document's number"
        )
        return
    if twice := sorted({name for name in names if name and names.count(name) > 1}):
        yield BAD_RECORD(f"line {header.line}: the header has the column {twice[0]} twice")
        return
    if unknown := [
        h.strip() for h, name in zip(header.cells, names, strict=True) if h.strip() and not name
    ]:
        yield DOUBTFUL(
            f"line {header.line}: columns that are not known were left out: {some_of(unknown)}"
        )

    table = []
    for line, row in rows:
        values = {
            name: text
            for name, cell in zip(names, row, strict=False)
            if name and (text := cells.clean(cell))
        }
        if line <= header.line or not values or column_name(values.get("id", "")) == "id":
            continue
        if any(cell.strip() for cell in row[len(names) :]):
            yield BAD_RECORD(
                f"line {line}: the row has more cells than the header; put quotation marks around "
                "text with separators"
            )
        else:
            table.append((line, values))
    orders = _date_orders([values for _, values in table])
    for line, values in table:
        yield from _record(f"line {line}", values, orders, defaults)


def _date_orders(table: list[dict[str, str]]) -> dict[str, bool | None]:
    """Whether the day comes first: by each column's own dates, or failing that by all."""
    columns = {name: [values.get(name, "") for values in table] for name in _DATES}
    columns["priorities"] = [
        m[0] for values in table for m in dates.IN_TEXT.finditer(values.get("priorities", ""))
    ]
    overall = dates.is_day_first(text for column in columns.values() for text in column)
    own = {name: dates.is_day_first(column) for name, column in columns.items()}
    return {name: overall if order is None else order for name, order in own.items()}


def _record(
    place: str, values: dict[str, str], orders: dict[str, bool | None], defaults: Defaults
) -> Reading:
    fields: dict[str, Any] = {}
    faults = []
    for name, text in values.items():
        try:
            if name in _DATES:
                fields[name] = dates.parse(text, orders[name])
            elif name == "priorities":
                fields[name] = cells.priorities(text, orders[name])
            elif name in _READERS:
                fields[name] = _READERS[name](text)
        except FormatError as error:
            faults.append(BAD_RECORD(f"{place}, column {name}: {error}"))
    try:
        document = _id(values.get("id", ""), defaults, fields.get("published"))
    except FormatError as error:
        yield BAD_RECORD(f"{place}, column id: {error}")
        document = None
    yield from faults
    if document is None or faults:
        return

    texts: dict[str, dict[str, str]] = {"title": {}, "abstract": {}}
    for name in sorted(values, reverse=True):  # a column that names its language goes first
        if match := _TEXT_COLUMN.fullmatch(name):
            text = cells.one_line(values[name]) if match[1] == "title" else values[name]
            language = (
                cells.language(match[2]) if match[2] else fields.get("language", UNKNOWN_LANGUAGE)
            )
            if texts[match[1]].setdefault(language, text) != text:
                texts[match[1]][UNKNOWN_LANGUAGE] = text
    parts = {part: fields.pop(f"{part}_pages") for part in PARTS if f"{part}_pages" in fields}
    record = Record(
        document, titles=texts["title"], abstracts=texts["abstract"], parts=parts, **fields
    )
    files = tuple(
        filter(None, (name.strip() for name in re.split("[;|\n]", values.get("file", ""))))
    )
    yield SourceRecord(record, place, files, own=True)


def _id(text: str, defaults: Defaults, published: date | None) -> DocumentId:
    written = read_number(text, defaults.office)
    if not text:
        raise FormatError("it is empty")
    if written is None:
        raise FormatError(f"{text!r} is not a document number such as EP0443813A1")
    office = written.office or defaults.office
    if not office:
        raise FormatError(f"{text!r} names no office; write it as in EP0443813A1, or give --office")
    try:
        number = written.number(office, published.year if published else None)
    except FormatError as error:
        raise FormatError(f"in {text!r}, {error}") from None
    return DocumentId(office, number, written.kind or defaults.kind or "")
