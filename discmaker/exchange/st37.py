"""WIPO ST.37: an office's authority file, the list of all the numbers that it has published."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from discmaker.exchange import text, values
from discmaker.exchange.source_records import BAD_RECORD, Defaults
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId

_ENTRIES = ("authority-file-entry", "authorityfileentry")  # of the DTD, and of the schema
_ROOTS = ("authority-file", "authorityfile")
_XML_FIELDS = (
    ("country", "ipofficecode"),
    ("doc-number", "publicationnumber"),
    ("kind", "patentdocumentkindcode"),
    ("date", "publicationdate"),
)
_EXCEPTION = ("exception-code", "exceptioncode")
_ENTRY = re.compile(
    r"[A-Z]{2},[^,]{0,30}[0-9][^,]{0,30},([A-Z][0-9]?)?,([0-9]{8}|[0-9]{4}-[0-9]{2}-[0-9]{2})?"
    r"(,[A-Z]?(,.*)?|,(ABST|DESC|CLMS)-.*)?"
)
_USUAL_DATE = re.compile("((1[789]|20)[0-9]{2}-?[01][0-9]-?[0-3][0-9])?")
_NAME = re.compile(r"(?i)authority|st[ ._-]?37|(^|[\W_])AF[\W_]")


class AuthorityEntry(NamedTuple):
    document: DocumentId  # its kind is empty if the file gives none
    published: date | None
    exception: str  # a letter that says why there is no whole document; mostly empty


def recognises(head: bytes, name: str) -> bool:
    """A user's table may have the same columns. Then its heading or its name must say more."""
    start = text.start_of(head[:8192]).lstrip()
    if start.startswith("<"):
        return bool(re.search(rf"(?i)<(!DOCTYPE\s+)?([\w.-]+:)?({'|'.join(_ROOTS)})[\s>]", start))
    lines = start.splitlines()[: -1 if len(head) > 8192 else None]  # the last may be cut
    rows = [",".join(cells) for cells in map(_cells, lines[:50]) if any(cells)]
    heading = "" if not rows or _ENTRY.fullmatch(rows[0]) else rows.pop(0)
    if 2 * sum(bool(_ENTRY.fullmatch(row)) for row in rows) <= len(rows):
        return False
    if not heading or re.search("EXCEPTION|AUTHORITY", heading) or _NAME.search(Path(name).name):
        return True
    from discmaker.exchange.tables import delimited

    return not delimited.recognises(head, name)


def entries(
    path: Path, is_wanted: Callable[[str, str, str, str], bool] | None = None
) -> Iterator[AuthorityEntry | Finding]:
    """One at a time, as there may be millions. Findings name no file.

    `is_wanted` is asked with an entry's office, number, date and exception as written, which is
    far quicker than reading them. One whose date is written in a way of its own is read anyway.
    """
    try:
        with text.open_text(path) as file:
            is_xml = file.read(1024).lstrip().startswith("<")
        for line, fields in _of_xml(path) if is_xml else _of_text(path):
            if is_wanted and isinstance(fields, list) and len(fields) > 3:
                office, number, _, day = fields[:4]
                if not is_wanted(
                    office, number, day, "".join(fields[4:5])
                ) and _USUAL_DATE.fullmatch(day):
                    continue
            reader, entry = values.Values(f"line {line}"), None
            try:
                if isinstance(fields, FormatError):
                    raise fields
                entry = _entry(fields, reader)
            except FormatError as error:
                reader.refuse(str(error).removeprefix(f"line {line}: "))
            yield from reader.findings
            if entry:
                yield entry
    except FormatError as error:
        yield BAD_RECORD(str(error))
    except UnicodeError:
        yield BAD_RECORD("the text is damaged or cut off")


def _entry(fields: list[str], reader: values.Values) -> AuthorityEntry:
    if len(fields) < 4:
        raise FormatError("an entry is an office, a number, a kind and a date")
    office, number, kind, day, exception, *_ = *fields, ""
    published = reader.day(day)
    document = values.document_id(number, Defaults(), published, office, kind)
    # Some files go straight on to the columns that say what is searchable.
    return AuthorityEntry(document, published, exception.upper() if len(exception) == 1 else "")


def _cells(line: str) -> list[str]:
    separator = next(iter(re.findall("[,;\t]", line)), ",")
    return [cell.strip().strip('"').strip() for cell in line.upper().split(separator)]


def _of_text(path: Path) -> Iterator[tuple[int, list[str] | FormatError]]:
    with text.open_text(path) as file:
        rows = ((line, _cells(each.rstrip("\x1a"))) for line, each in enumerate(file, 1))
        yield from dropwhile(lambda row: _is_heading(row[1]), (row for row in rows if any(row[1])))


def _is_heading(cells: list[str]) -> bool:
    """A title, or the names of the columns. A damaged entry is neither."""
    has_number = re.search("[0-9]", "".join(cells[1:4]))
    return not (has_number and (len(cells) > 3 or len(cells[0]) == 2))


def _of_xml(path: Path) -> Iterator[tuple[int, list[str] | FormatError]]:
    from discmaker.exchange.office_xml import fragments

    with fragments.open_text(path) as file:
        for each in fragments.fragments(file, _ENTRIES, _ROOTS):
            try:
                if each.fault:
                    raise FormatError(each.fault)
                entry = fragments.parse(each)
            except FormatError as error:
                yield each.line, error
                continue
            # The application and the priorities that may follow have the same fields.
            named = entry.iter("publication-reference", "patentpublicationidentification")
            publication = next(named, entry)
            nodes = [next(publication.iter(*tags), None) for tags in _XML_FIELDS]
            nodes.append(next(entry.iter(*_EXCEPTION), None))
            yield each.line, ["" if node is None else (node.text or "").strip() for node in nodes]
