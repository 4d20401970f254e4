"""Records as CSV in our own columns, which reads back unchanged."""

import csv
import io
from collections.abc import Collection, Iterator, Sequence
from zlib import crc32

from discmaker.exchange import values
from discmaker.exchange.tables import cells
from discmaker.model.findings import as_ranges
from discmaker.model.parts import PARTS
from discmaker.model.records import LISTS, Record, fields_of


def write(records: Collection[Record]) -> Iterator[bytes]:
    titles = sorted({language for record in records for language in record.titles})
    abstracts = sorted({language for record in records for language in record.abstracts})
    columns = [
        "id",
        *(f"title_{language}" for language in titles),
        *("published", "language", "application_number", "application_date", "priorities"),
        *(name for name in LISTS if name != "cpc"),
        *(f"abstract_{language}" for language in abstracts),
        *("disc", "pages"),
        *(f"{part}_pages" for part in PARTS),
        "cpc",  # last, so that the columns before it keep their places
        *(
            ["from_pages", "from_pages_check"]
            if any(record.from_pages for record in records)
            else []
        ),
    ]
    yield "\ufeff".encode() + _line(columns)  # without the mark, Excel misreads UTF-8
    for record in records:
        checks = (each for held in read_checks(record).values() for each in held)
        row = _cells(record) | {"from_pages_check": " ".join(dict.fromkeys(checks))}
        yield _line([cells.guarded(str(row.get(column) or "")) for column in columns])


def read_checks(record: Record) -> dict[str, list[str]]:
    """For each key that was read from the pages, a checksum of each cell. They show an edit."""

    def of(key: str) -> list[str]:
        only = Record(record.id, **{name: getattr(record, name) for name in fields_of(key)})
        held = (
            str(each) for name, each in _cells(values.normal(only)).items() if each and name != "id"
        )
        return [f"#{crc32(each.encode(errors='replace')) >> 8:06x}" for each in held]

    return {key: of(key) for key in record.from_pages}


def _cells(record: Record) -> dict[str, object]:
    plain = (
        "id",
        "published",
        "language",
        "application_number",
        "application_date",
        "disc",
        "pages",
    )
    return {
        **{name: getattr(record, name) for name in plain},
        **{name: cells.joined(getattr(record, name)) for name in (*LISTS, "from_pages")},
        **{f"title_{language}": text for language, text in record.titles.items()},
        **{f"abstract_{language}": text for language, text in record.abstracts.items()},
        **{f"{part}_pages": as_ranges(pages) for part, pages in record.parts.items()},
        "priorities": cells.joined(map(cells.priority_text, record.priorities)),
    }


def _line(row: Sequence[str]) -> bytes:
    line = io.StringIO()
    csv.writer(line).writerow(row)
    return line.getvalue().encode("utf-8", "replace")
