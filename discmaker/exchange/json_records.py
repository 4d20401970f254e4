"""Users' JSON files: a list of records, one record a line, or what `--json` printed."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from discmaker.exchange import dates, text, values
from discmaker.exchange.source_records import (
    BAD_RECORD,
    DOUBTFUL,
    Defaults,
    Reading,
    assumed_encoding,
)
from discmaker.model import languages
from discmaker.model.documents import MAX_PAGES
from discmaker.model.errors import FormatError
from discmaker.model.findings import some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import PARTS
from discmaker.model.records import Record
from discmaker.model.text import Origin

_OF_HITS = {"image", "matches", "coverage", "unknown_parts"}
_KEYS = {*Record(DocumentId("XX", "1", "A"), disc="").to_json(), *_OF_HITS}
_INNER_KEYS = {"office", "number", "date"}  # of an application or a priority
_TELLING = re.compile(
    r'"(titles|abstracts|priorities|ipc|applicants|inventors|office)"\s*:|'
    r'"id"\s*:\s*"[A-Z]{2}[A-Z -]{0,3}[0-9][0-9 ,./-]*([A-Z][0-9]?)?"'
)
_PRINTED = re.compile(r'"(?:records|hits)"\s*:\s*(?=\[)')
_DATE_VALUE = re.compile(r'"(?:published|date)"\s*:\s*"([^"]{1,40})"')
_BETWEEN = re.compile(r"[\s,]*")


def recognises(head: bytes, name: str) -> bool:
    start = text.start_of(head).strip()
    has_record = _TELLING.search(start) and re.search(r'"(id|number)"\s*:', start)
    return start == "[]" or (start.startswith(("[", "{")) and bool(has_record))


def write(records: Iterable[Record]) -> Iterator[bytes]:
    yield b"["
    for number, record in enumerate(records):
        line = json.dumps(record.to_json(), ensure_ascii=False)
        yield (",\n" if number else "\n").encode() + line.encode("utf-8", "replace")
    yield b"\n]\n"


def read(path: Path, defaults: Defaults) -> Reading:
    unknown: set[str] = set()
    try:
        content, assumed = text.decode(path.read_bytes())
        if assumed:
            yield assumed_encoding(assumed)
        day_first = dates.is_day_first(_DATE_VALUE.findall(content))
        for line, item in _items(content):
            reader, record = values.Values(f"line {line}"), None
            try:
                if isinstance(item, FormatError):
                    raise item
                record = record_of(_loosened(item, "", day_first), reader, defaults)
                inner = filter(None, [item.get("application"), *(item.get("priorities") or ())])
                unknown |= (
                    item.keys() - _KEYS | {key for each in inner for key in each} - _INNER_KEYS
                )
            except FormatError as error:
                reader.refuse(error)
            yield from reader.result(record, own=True)
    except FormatError as error:
        yield BAD_RECORD(str(error))
    if unknown:
        yield DOUBTFUL(f"keys that are not known were left out: {some_of(sorted(unknown))}")


def _items(content: str) -> Iterator[tuple[int, Any]]:
    """Each record's first line and its value."""
    decoder, at = json.JSONDecoder(), _skip(content, 0)
    try:
        if content.startswith("[", at) or (printed := _PRINTED.search(content)):
            json.loads(content)  # so that a list which is cut off is never taken for whole
            at = (at if content.startswith("[", at) else printed.end() if printed else 0) + 1
    except (ValueError, RecursionError) as error:
        raise FormatError(_malformed(error)) from None
    line, counted = 1, 0
    while (at := _skip(content, at)) < len(content) and content[at] != "]":
        line, counted = line + content.count("\n", counted, at), at
        try:
            item, at = decoder.raw_decode(content, at)
        except (ValueError, RecursionError) as error:
            item = FormatError(f"it is not JSON: {getattr(error, 'msg', 'too deep or too long')}")
            at = content.find("\n{", at) + 1 or len(content)
        yield line, item


def _skip(content: str, at: int) -> int:
    match = _BETWEEN.match(content, at)
    return match.end() if match else at


def _malformed(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return f"line {error.lineno}, column {error.colno}: it is not JSON: {error.msg}"
    return "it is not JSON: it is nested too deeply, or a number is too long"


def _loosened(value: Any, key: str, day_first: bool | None, depth: int = 0) -> Any:
    """Without nulls, and with dates and whole numbers however other programs write them."""
    if depth > 3:  # no record is deeper
        return value
    if isinstance(value, dict):
        held = ((name, each) for name, each in value.items() if each is not None)
        return {name: _loosened(each, name, day_first, depth + 1) for name, each in held}
    if isinstance(value, list):
        return [_loosened(each, key, day_first, depth + 1) for each in value if each is not None]
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if key in ("published", "date") and value and isinstance(value, str | int):
        return dates.parse(str(value)[:60], day_first).isoformat()
    if key in ("pages", *PARTS) and re.fullmatch("[0-9]{1,4}", str(value)):
        return int(value)
    return str(value) if key == "number" and isinstance(value, int) else value


def record_of(item: Any, reader: values.Values, defaults: Defaults) -> Record:
    if not isinstance(item, dict):
        raise FormatError(f"a record must be an object, not {repr(item)[:40]}")
    record = Record.from_json(item | {"office": "XX", "number": "1", "kind": "A"})
    joined, office, number, kind = (
        str(item.get(key) or "") for key in ("id", "office", "number", "kind")
    )
    if joined and number and not (office and kind):
        named = values.document_id(
            joined, Defaults(office or defaults.office, kind or defaults.kind)
        )
        defaults = Defaults(named.office, named.kind)
    document = values.document_id(number or joined, defaults, record.published, office, kind)
    if joined and number and joined != str(document):
        other = values.document_id(
            joined, Defaults(document.office, document.kind), record.published
        )
        if other != document:
            raise FormatError(f"its id is {other}, but office, number and kind make {document}")
    if record.text not in (None, *get_args(Origin)):
        reader.leave_out("the origin of a text (layer, ocr or xml)", str(record.text))
        record = replace(record, text=None)
    if any(not 1 <= page <= MAX_PAGES for pages in record.parts.values() for page in pages):
        raise FormatError(f"the pages of parts count from 1 to {MAX_PAGES:,}")
    return replace(
        record,
        id=document,
        language=languages.code(record.language) if record.language else None,
        priorities=tuple(replace(p, office=reader.office(p.office)) for p in record.priorities),
        titles={languages.code(key): title for key, title in record.titles.items()},
        abstracts={languages.code(key): words for key, words in record.abstracts.items()},
        ipc=reader.ipc(record.ipc),
        cpc=reader.cpc(record.cpc),
        from_pages=reader.from_pages(record.from_pages),
        designated_states=reader.offices(record.designated_states),
        parts={name: sorted(set(record.parts[name])) for name in PARTS if record.parts.get(name)},
    )
