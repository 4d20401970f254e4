"""From a table's rows to records."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from discmaker.exchange import dates, languages, values
from discmaker.exchange.source import BAD_RECORD, DOUBTFUL, Defaults, Reading, SourceRecord
from discmaker.exchange.tables import cells, services
from discmaker.model.errors import FormatError
from discmaker.model.findings import some_of
from discmaker.model.numbers import DocumentId, plain
from discmaker.model.parts import PARTS
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record

HEADER_SEARCH = 50  # rows among which the header is looked for

_DATES = ("published", "application_date", "priority_date")
_READERS: dict[str, Callable[[str], Any]] = {
    "language": languages.code,
    "application_number": cells.number,
    "disc": values.one_line,
    "pages": cells.count,
    "ipc": cells.ipc,
    "national_classes": cells.items,
    "designated_states": cells.states,
    "applicants": cells.items,
    "inventors": cells.items,
    "agents": cells.items,
    **{f"{part}_pages": cells.pages for part in PARTS},
}
_COLUMNS = {"id", "office", "kind", "file", "priorities", *_DATES, *_READERS}
_OTHER_HEADINGS = {
    "publication_number": "id",
    "document_number": "id",
    "patent_number": "id",
    "publication_date": "published",
    "filing_date": "application_date",
    "applicant": "applicants",
    "inventor": "inventors",
    "agent": "agents",
}
_TEXT_COLUMN = re.compile("(title|abstract)(?:_([a-z]{2,3}))?")


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def column_name(heading: str) -> str | None:
    """Our column that a heading means, however it is spaced or capitalised."""
    words = re.sub("(?<=[a-z])(?=[A-Z])", "_", heading[:100])
    name = "_".join(re.findall("[a-z0-9]+", plain(words).lower().replace("(s)", "")))
    name = _OTHER_HEADINGS.get(name, name)
    return name if name in _COLUMNS or _TEXT_COLUMN.fullmatch(name) else None


def header_score(row: Sequence[str]) -> tuple[bool, int]:
    """Whether a row has the id column, and how many known columns it has."""
    names = set(filter(None, _columns(row)[1]))
    return "id" in names, len(names)


def _columns(row: Sequence[str]) -> tuple[services.Service | None, list[str | None]]:
    service = services.service_of(row)
    if service is None:
        names = list(map(column_name, row))
        if "office" in names and "id" not in names:  # as in our JSON
            names = ["id" if plain(h) == "NUMBER" else n for h, n in zip(row, names, strict=True)]
        return None, names
    # Its user may have added columns of ours, such as `file`.
    taken = set(map(service.column, row))
    ours = (None if name in taken else name for name in map(column_name, row))
    return service, [service.column(each) or name for each, name in zip(row, ours, strict=True)]


def read_rows(rows: Sequence[Row], defaults: Defaults, unit: str = "line") -> Reading:
    header = max(rows[:HEADER_SEARCH], key=lambda row: header_score(row.cells))
    service, names = _columns(header.cells)
    place = f"{unit} {header.line}"
    if "id" not in names:
        yield BAD_RECORD(f"{place}: the header has no id column, for the document's number")
        return
    if twice := sorted(name for name, count in Counter(names).items() if name and count > 1):
        yield BAD_RECORD(f"{place}: the header has the column {twice[0]} twice")
        return
    unknown = [h.strip() for h, name in zip(header.cells, names, strict=True) if not name]
    if any(unknown) and not service:  # a service's other columns hold nothing of §25
        left_out = some_of(list(filter(None, unknown)))
        yield DOUBTFUL(f"{place}: columns that are not known were left out: {left_out}")

    heading = header.cells[names.index("id")]
    table: list[tuple[str, dict[str, str]]] = []
    for line, row in rows:
        place = f"{unit} {line}"
        texts = {
            name: text
            for name, cell in zip(names, row, strict=False)
            if name and (text := cells.unguarded(values.clean(cell)))
        }
        if line <= header.line or not texts or plain(texts.get("id", "")) == plain(heading):
            continue
        if any(cell.strip() for cell in row[len(names) :]):
            yield BAD_RECORD(
                f"{place}: the row has more cells than the header; put quotation marks around "
                "text with separators"
            )
            continue
        for each in service.translate(texts) if service else (texts,):
            if isinstance(each, str):
                yield DOUBTFUL(f"{place}: {each}")
            else:
                table.append((place, each))
    orders = _date_orders([texts for _, texts in table])
    for place, texts in table:
        yield from _record(place, texts, orders, defaults, own=service is None)


def _date_orders(table: list[dict[str, str]]) -> dict[str, bool | None]:
    """Whether the day comes first: by each column's own dates, or failing that by all."""
    columns = {name: [texts.get(name, "") for texts in table] for name in _DATES}
    columns["priorities"] = [
        m[0] for texts in table for m in dates.IN_TEXT.finditer(texts.get("priorities", ""))
    ]
    overall = dates.is_day_first(text for column in columns.values() for text in column)
    own = {name: dates.is_day_first(column) for name, column in columns.items()}
    return {name: overall if order is None else order for name, order in own.items()}


def _document(texts: dict[str, str], defaults: Defaults, published: date | None) -> DocumentId:
    office, kind = (plain(texts.get(name, "")) for name in ("office", "kind"))
    defaults = Defaults(office or defaults.office, kind or defaults.kind)
    document = values.document_id(texts.get("id", ""), defaults, published)
    for code, taken in ((office, document.office), (kind, document.kind)):
        if len(code) <= 2 and not taken.startswith(code):
            raise FormatError(f"it is {document}, but another column says {code}")
    return document


def _record(
    place: str, texts: dict[str, str], orders: dict[str, bool | None], defaults: Defaults, own: bool
) -> Reading:
    fields: dict[str, Any] = {}
    faults = []
    for name, text in texts.items():
        try:
            if name in _DATES:
                fields[name] = dates.parse(text, orders[name])
            elif name == "priorities":
                fields[name] = cells.priorities(text.removesuffix(cells.DATE_CELL), orders[name])
            elif text.endswith(cells.DATE_CELL):
                raise FormatError("a spreadsheet has made a date of it; format the column as text")
            elif name in _READERS:
                fields[name] = _READERS[name](text)
        except FormatError as error:
            faults.append(BAD_RECORD(f"{place}, column {name}: {error}"))
    try:
        document = _document(texts, defaults, fields.get("published"))
    except FormatError as error:
        yield BAD_RECORD(f"{place}, column id: {error}")
        document = None
    yield from (replace(fault, document=str(document) if document else None) for fault in faults)
    if document is None or faults:
        return

    if day := fields.pop("priority_date", None):
        first, *others = fields.get("priorities") or [Priority(None, None, None)]
        if not (first.date or others):
            fields["priorities"] = (replace(first, date=day),)
    by_language: dict[str, dict[str, str]] = {"title": {}, "abstract": {}}
    for name in sorted(texts, reverse=True):  # a column that names its language goes first
        if match := _TEXT_COLUMN.fullmatch(name):
            language = (
                languages.code(match[2]) if match[2] else fields.get("language", UNKNOWN_LANGUAGE)
            )
            if by_language[match[1]].setdefault(language, texts[name]) != texts[name]:
                by_language[match[1]][UNKNOWN_LANGUAGE] = texts[name]
    parts = {part: fields.pop(f"{part}_pages") for part in PARTS if f"{part}_pages" in fields}
    titles, abstracts = by_language.values()
    record = Record(document, titles=titles, abstracts=abstracts, parts=parts, **fields)
    files = tuple(filter(None, map(str.strip, re.split("[;|\n]", texts.get("file", "")))))
    yield SourceRecord(values.normal(record if own else values.tidy(record)), place, files, own)
