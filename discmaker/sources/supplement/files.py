"""The supplement's folder, and the one form of its files: JSON lines, each with its checksum."""

import json
import os
import re
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import Any

from discmaker.model.findings import Finding, Rule, as_ranges
from discmaker.support.files import cause, whole_file

FORMAT = 1
FOLDER, READINGS, CORRECTIONS, SUFFIX = "supplement", "readings", "corrections", ".jsonl"

DAMAGED = Rule(
    "supplement.damaged",
    "warning",
    None,
    "Part of the supplement is damaged or of a newer format, and was not used. To `verify` it is "
    "an error.",
)

Values = dict[str, Any]

_NOTICE = "discmaker-supplement.txt"
_NOTICE_TEXT = (
    "This folder holds what discmaker has learnt about the documents on the discs beside it:\n"
    "the words of their pages, their records, and corrections. It is no cache. Back it up.\n"
)
_LINE = re.compile(rb'(?:\xef\xbb\xbf)?\{"sha256":"([0-9a-f]{64})","data":(\{.*\})\}\s*')


def is_supplement(folder: Path, names: Container[str]) -> bool:
    """`names` are those in the folder."""
    return _NOTICE in names or (
        folder.name == FOLDER and (READINGS in names or CORRECTIONS in names)
    )


def prepare(folder: Path) -> None:
    """Make the folder. Raises JobError if it cannot be written."""
    with whole_file(folder / _NOTICE) as file:
        file.write(_NOTICE_TEXT.encode())


def watched(folder: Path) -> Iterator[str]:
    """The paths whose sizes and times show a change. Files are renamed into place."""
    for name in (READINGS, CORRECTIONS):
        with suppress(OSError), os.scandir(folder / name) as entries:
            yield from (each.path for each in entries if not each.name.startswith("."))


def write(path: Path, lines: Sequence[Values]) -> None:
    with whole_file(path) as file:
        file.writelines(map(encoded, [{"format": FORMAT, "lines": len(lines)}, *lines]))


def read(path: Path, faults: list[Finding], most: int | None = None) -> list[Values]:
    """The sound ones among the first `most` lines. `faults` names the others."""
    try:
        with path.open("rb") as file:
            held = islice(filter(bytes.strip, file), None if most is None else most + 1)
            heading, *lines = [*map(decoded, held)] or [None]
    except OSError as error:
        faults.append(DAMAGED(f"it cannot be read: {cause(error)}", path=path))
        return []
    if heading and heading.get("format", 0) > FORMAT:
        message = f"it has format {heading['format']}, and this version reads up to {FORMAT}"
        faults.append(DAMAGED(f"{message}; upgrade discmaker", path=path))
        return []
    stated = heading.get("lines", 0) if heading else 0
    expected = stated if most is None else min(stated, most)
    lines += [None] * (expected - len(lines))  # for those that are lost
    if bad := [number for number, line in enumerate([heading, *lines], 1) if line is None]:
        which = f"lines {as_ranges(bad)} are" if bad[1:] else f"line {bad[0]} is"
        again = ", or run `discmaker ocr` again" if path.parent.parent.name == READINGS else ""
        message = f"{which} damaged or lost; restore the file from a backup{again}"
        faults.append(DAMAGED(message, path=path))
    return [line for line in lines if line is not None]


def encoded(values: Values) -> bytes:
    text = json.dumps(values, ensure_ascii=False, separators=(",", ":"))
    data = text.encode(errors="backslashreplace")  # which for a lone surrogate is JSON's escape
    return b'{"sha256":"%b","data":%b}\n' % (sha256(data).hexdigest().encode(), data)


def decoded(line: bytes) -> Values | None:
    match = _LINE.fullmatch(line)
    if match and sha256(match[2]).hexdigest().encode() == match[1]:
        with suppress(ValueError):
            return dict(json.loads(match[2]))
    return None
