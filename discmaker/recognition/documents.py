"""What a whole document's pages say, and how that fills the gaps in the office's data."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from discmaker.model.numbers import DocumentId
from discmaker.model.parts import Part, pages_by_part
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.recognition.captions import names_another
from discmaker.recognition.front.record import read_record, running_date
from discmaker.recognition.front.us_heading import has_codes, has_heading, may_have_heading
from discmaker.recognition.parts.pages import read_parts

Texts = Sequence[PageText | None]

# A page may say anything. If our rules stumble over one, that must not stop the others' work.
STUMBLES = (ArithmeticError, LookupError, ValueError)

_JSON_KEYS = {"application_number": "application", "application_date": "application"}
_NOT_READ = ("id", "disc", "pages", "parts", "text", "from_pages")
_BODY = 2  # pages of the description that check the spelling of a title


def read_document(document: DocumentId, texts: Texts) -> Record:
    """`texts` has each page's words, or None. The record has `pages` and `parts`."""
    front = front_page(document, texts)
    parts = read_parts(document, texts, front)
    record = record_on(document, texts, front, parts)
    return replace(record, pages=len(texts), parts=pages_by_part(parts))


def front_page(document: DocumentId, texts: Texts) -> int | None:
    """The first page, but an old US patent's heading follows its drawings."""
    first = texts[0] if texts else None
    if may_have_heading(document) and not (first and has_codes(first)):
        return next((at for at, text in enumerate(texts) if text and has_heading(text)), None)
    return 0 if first else None


def record_on(document: DocumentId, texts: Texts, front: int | None, parts: list[Part]) -> Record:
    page = None if front is None else texts[front]
    if page and names_another(document, page):
        return Record(document)
    others = [
        (text, part) for text, part in zip(texts, parts, strict=True) if text and text is not page
    ]
    continued = [text for text, part in others if part == Part.BIBLIOGRAPHY]
    body = [text for text, part in others if part & Part.DESCRIPTION][:_BODY]
    record = read_record(document, page, continued, body) if page else Record(document)
    return replace(
        record, published=record.published or running_date(document, filter(None, texts[:8]))
    )


def fill_gaps(given: Record, read: Record) -> Record:
    """The office's data wins, field by field. `from_pages` names what was taken from `read`."""
    taken: dict[str, Any] = {
        name: value
        for name in (each.name for each in fields(Record) if each.name not in _NOT_READ)
        if not getattr(given, name) and (value := getattr(read, name))
    }
    keys = [_JSON_KEYS.get(name, name) for name in taken]
    if not given.parts and read.parts:
        taken |= {"parts": read.parts, "pages": given.pages or read.pages}
        keys.append("parts")
    elif more := _more_parts(given, read):
        taken["parts"] = {**given.parts, **more}
        keys.append("parts")
    return replace(given, **taken, from_pages=tuple(dict.fromkeys((*given.from_pages, *keys))))


def _more_parts(given: Record, read: Record) -> dict[str, list[int]]:
    """Parts that the office does not name, unless it has given their pages to others."""
    front = ("bibliography", "abstract")
    named = {page for name, pages in given.parts.items() if name not in front for page in pages}
    return {
        name: pages
        for name, pages in read.parts.items()
        if name not in given.parts and not named.intersection(pages[1:-1] or pages)
    }
