"""Records as JSON, one a line, in UTF-8: the form on discs and in a series, with nothing lost."""

import json
import re
from collections.abc import Iterable, Iterator

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record

# JSON allows these raw, but some readers of lines end a line at them.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
# How `write` begins a line. No text can imitate it, as JSON escapes the ends of lines.
_START = re.compile(
    rb'\n{"id": "\w+", "office": "([A-Z]+)", "number": "([0-9A-Z]+)", "kind": "([0-9A-Z]+)"'
)


def write(records: Iterable[Record]) -> bytes:
    lines = (json.dumps(record.to_stored_json(), ensure_ascii=False) for record in records)
    text = "".join(f"{line}\r\n" for line in lines)
    for code, escape in _LINE_BREAKS.items():
        text = text.replace(chr(code), escape)
    return text.encode("utf-8")


def ids(data: bytes) -> list[DocumentId]:
    """Of records that have been read before, so that only the start of each line need be."""
    found = _START.findall(b"\n" + data)
    if len(found) != data.count(b"\n") or not data.endswith(b"\n"):
        return [document for document, _ in documents(data)]
    return [
        DocumentId(office.decode(), number.decode(), kind.decode())
        for office, number, kind in found
    ]


def documents(data: bytes) -> list[tuple[DocumentId, int]]:
    """Each record's document and count of pages, in a tenth of the time that `read` takes."""
    try:
        found = [
            (DocumentId(each["office"], each["number"], each["kind"]), each.get("pages") or 0)
            for each in map(json.loads, data.splitlines())
        ]
        if all(str(each).encode().isalnum() and pages >= 0 for each, pages in found):
            return found
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    return [(record.id, record.pages or 0) for record in read(data)]  # which names the fault


def read(data: bytes) -> Iterator[Record]:
    for number, line in enumerate(data.splitlines(), 1):
        try:
            if line.strip():
                yield Record.from_json(json.loads(line))
        except (FormatError, ValueError, RecursionError) as error:
            raise FormatError(f"line {number}: {error}") from error
