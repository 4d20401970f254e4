"""The EPO's OPS in JSON, which is its XML by the BadgerFish convention: `@` marks an attribute,
`$` the text, and a list the elements of one name."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lxml import etree

from discmaker.exchange import text, values
from discmaker.exchange.source_records import (
    BAD_RECORD,
    DOUBTFUL,
    Defaults,
    Reading,
    assumed_encoding,
)
from discmaker.model.errors import FormatError

_NAME = re.compile(r"(@?)(?:[\w.-]+:)?([A-Za-z][A-Za-z0-9_.-]*)")


def recognises(head: bytes, name: str) -> bool:
    return bool(re.match(r'[\s\[]*\{\s*"ops:world-patent-data"', text.start_of(head)))


def read(path: Path, defaults: Defaults) -> Reading:
    """An answer has at most a hundred records, so it is read whole."""
    from discmaker.exchange.office_xml.dialects import record_elements
    from discmaker.exchange.office_xml.tree_records import extract

    top = etree.Element("_")
    try:
        content, assumed = text.decode(path.read_bytes())
        for answer in _answers(content):
            _add(top, "answer", answer)
    except FormatError as error:
        yield BAD_RECORD(str(error))
        return
    if assumed:
        yield assumed_encoding(assumed)
    records = list(top.iter(*record_elements("")))
    for count, record in enumerate(records, 1):
        etree.Element("_").append(record)  # alone, as it is when it comes from XML
        yield from extract(record, f"record {count}", defaults)
    if not records:
        yield DOUBTFUL("it holds no bibliographic data")


def _answers(content: str) -> Iterator[Any]:
    """Several may stand end to end."""
    decoder, at = json.JSONDecoder(), 0
    while start := re.compile(r"\S").search(content, at):
        try:
            answer, at = decoder.raw_decode(content, start.start())
        except json.JSONDecodeError as error:
            why = f"line {error.lineno}: it is not JSON, or is cut off: {error.msg}"
            raise FormatError(why) from None
        except (ValueError, RecursionError):
            raise FormatError("it is nested too deeply, or a number is too long") from None
        yield answer


def _add(parent: etree._Element, name: str, value: Any, depth: int = 0) -> None:
    if depth > 60:  # no record is
        raise FormatError("it is nested too deeply")
    if isinstance(value, list):
        for each in value:
            _add(parent, name, each, depth + 1)
        return
    element = etree.SubElement(parent, name.lower())
    for key, held in value.items() if isinstance(value, dict) else [("$", value)]:
        match = _NAME.fullmatch(key)
        words = values.clean(str(held)) if isinstance(held, str | int) else ""
        if key in ("$", "#text"):
            element.text = words
        elif match and match[1]:
            element.set(match[2], words)
        elif match:
            _add(element, match[2], held, depth + 1)
