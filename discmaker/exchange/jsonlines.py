"""Records as JSON, one a line, in UTF-8: the form on discs and in a series, with nothing lost."""

import json
from collections.abc import Iterable, Iterator

from discmaker.model.errors import FormatError
from discmaker.model.records import Record

# JSON allows these raw, but some readers of lines end a line at them.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


def write(records: Iterable[Record]) -> bytes:
    lines = (json.dumps(record.to_json(), ensure_ascii=False) for record in records)
    text = "".join(f"{line}\r\n" for line in lines)
    for code, escape in _LINE_BREAKS.items():
        text = text.replace(chr(code), escape)
    return text.encode("utf-8")


def read(data: bytes) -> Iterator[Record]:
    for number, line in enumerate(data.splitlines(), 1):
        try:
            if line.strip():
                yield Record.from_json(json.loads(line))
        except (FormatError, ValueError, RecursionError) as error:
            raise FormatError(f"line {number}: {error}") from error
