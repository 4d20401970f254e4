"""A disc's records, each from the best of its three copies."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from discmaker.disc import names
from discmaker.disc.indexes import IndexKey, index_key
from discmaker.exchange import iso2709, st30
from discmaker.exchange.source_records import Defaults, SourceRecord
from discmaker.model.errors import FormatError
from discmaker.model.records import Record

_JSON_LINE = re.compile(rb'(?<![^\n\0])\{"[^\r\n\0]+')
_ST30_RECORD = re.compile(rb"[0-9]{5}n[ -~]{4}[0-9]{7}[ -~]{7}001[^\0\x1d]*\x1d")


def _lines(data: bytes) -> Iterator[Record]:
    """RECORDS.JSN has one a line, and so has the viewer."""
    for match in _JSON_LINE.finditer(data):
        with suppress(FormatError, ValueError, RecursionError):
            yield Record.from_json(json.JSONDecoder().raw_decode(match[0].decode())[0])


def _st30(data: bytes) -> Iterator[Record]:
    held: list[iso2709.Parsed] = []
    for match in _ST30_RECORD.finditer(data):
        with suppress(FormatError):
            parsed = iso2709.parse(f"byte {match.start():,}", match[0])
            number, count = (parsed.label[key] or 1 for key in ("continuation", "continuations"))
            is_next = number == len(held) + 1 and all(
                each.fields[0] == parsed.fields[0] for each in held
            )
            held = [*held, parsed] if is_next else [parsed] * (number == 1)
            if len(held) == count:
                found, held = st30.read(held, Defaults()), []
                yield from (each.record for each in found if isinstance(each, SourceRecord))


COPIES = {names.RECORDS_JSON: _lines, names.VIEWER: _lines, names.RECORDS_ST30: _st30}


def sound_records(read: Callable[[str], bytes | None]) -> dict[IndexKey, Record]:
    """`read` gives a file only if it is sound."""
    for path, reader in COPIES.items():
        if found := {index_key(each.id): each for each in reader(read(path) or b"") if each.pages}:
            return found
    return {}


def surviving_records(stretches: Iterable[bytes]) -> dict[IndexKey, tuple[Record, bool]]:
    """From what is left of damaged files, and whether a second copy confirms each."""
    copies: dict[IndexKey, list[tuple[bool, Record]]] = {}
    for data in stretches:
        for reader in (_lines, _st30):
            for record in (each for each in reader(data) if each.pages):
                copies.setdefault(index_key(record.id), []).append((reader is _st30, record))
    best = {}
    for key, found in copies.items():
        records = [record for _, record in sorted(found, key=lambda each: each[0])]
        forms = [st30.write(replace(each, disc=None), "utf-8") for each in records]
        most = max(forms, key=forms.count)
        best[key] = records[forms.index(most)], forms.count(most) > 1
    return best
