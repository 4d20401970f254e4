"""The record that one row of a table holds."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Any

from discmaker.exchange import dates, values
from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading, SourceRecord
from discmaker.exchange.tables import cells
from discmaker.exchange.tables.headings import TEXT_COLUMN, Header
from discmaker.exchange.tables.writer import read_checks
from discmaker.model import languages
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, has_errors
from discmaker.model.numbers import DocumentId, may_be_republished, plain
from discmaker.model.parts import PARTS
from discmaker.model.records import READABLE, UNKNOWN_LANGUAGE, Priority, Record
from discmaker.support import clock

_DATES = ("published", "application_date", "priority_date")
_SYMBOLS = {"ipc": "an IPC", "further_ipc": "an IPC", "cpc": "a CPC"}
SURVEYED = frozenset(("id", "office", "kind", "country", "file", "priorities", *_DATES, *_SYMBOLS))
# Only a padded group, as in A61K031426, shows where symbols without a stroke would have it.
_PADDED = re.compile("[A-HY][0-9]{2}[A-Z]0[0-9]{4}")
_OF_SERVICES = {*_SYMBOLS, "application_number", "priorities"}
_READERS: dict[str, Callable[[str], Any]] = {
    "language": languages.code,
    "application_number": cells.number,
    "disc": values.one_line,
    "pages": cells.count,
    "national_classes": cells.items,
    "designated_states": cells.states,
    "applicants": cells.items,
    "inventors": cells.items,
    "agents": cells.items,
    **{f"{part}_pages": cells.pages for part in PARTS},
}
_SHORT_YEAR = re.compile(r"[0-9]{1,2}[-/. ]+\w+[-/. ]+[0-9]{2}")


class RowReader:
    """A bad value is an error in a column of ours, which its user can mend; others' are omitted."""

    def __init__(self, header: Header, defaults: Defaults) -> None:
        self._header, self._defaults = header, defaults
        self._orders: dict[str, set[bool | None]] = defaultdict(set)  # of day and month, by column
        self._is_padded = False

    def survey(self, texts: dict[str, str]) -> None:
        """Note what a row shows of how the whole table is written."""
        for name, text in texts.items():
            if name in _DATES:
                self._orders[name].add(_order(text))
            elif name == "priorities":
                self._orders[name].update(_order(m[0]) for m in dates.IN_TEXT.finditer(text))
            elif name in _SYMBOLS and _PADDED.search(text):
                self._is_padded = True

    def _day_first(self, name: str) -> bool | None:
        """By the column's own dates, or failing that by all."""
        orders = self._orders[name] - {None} or set().union(*self._orders.values()) - {None}
        return orders.pop() if len(orders) == 1 else None

    def read(self, place: str, texts: dict[str, str]) -> Reading:
        fields: dict[str, Any] = {}
        found: list[Finding] = []
        for name, text in texts.items():
            faults: list[str] = []
            try:
                fields |= self._field(name, text, faults)
            except FormatError as error:
                faults.append(str(error))
            found += (self._finding(name, text, f"{place}, column {name}: {f}") for f in faults)
        _settle_centuries(fields, texts)
        try:
            document = self.document(texts, fields.get("published"))
        except FormatError as error:
            yield from found
            # A search finds what it finds, and one odd number is no fault of the list.
            is_odd = self._header.service and "id" in texts
            message = f"{place}, column id: {error}"
            yield DOUBTFUL(f"{message}; it was left out") if is_odd else BAD_RECORD(message)
            return
        yield from (replace(each, document=str(document)) for each in found)
        if not has_errors(found):
            record, service = _record(document, fields, texts), self._header.service
            if service:
                tidy = values.tidy(record)
                applicants = (tidy if service.has_surname_commas else record).applicants
                record = replace(tidy, applicants=applicants)
            files = tuple(filter(None, map(str.strip, re.split("[;|\n]", texts.get("file", "")))))
            if checks := set(texts.get("from_pages_check", "").split()):
                unedited = (key for key, held in read_checks(record).items() if checks >= {*held})
                record = replace(record, from_pages=tuple(unedited))
            yield SourceRecord(
                values.normal(record),
                place,
                files,
                own=not service,
                is_checked=bool(checks),
                dated_kinds=service.dated_kinds if service else (),
            )

    def _field(self, name: str, text: str, faults: list[str]) -> dict[str, Any]:
        if name in _DATES:
            if dates.is_partial(text):
                raise FormatError(f"{text!r} is not a whole date")
            return {} if dates.is_none(text) else {name: dates.parse(text, self._day_first(name))}
        if name == "priorities":
            return {
                name: cells.priorities(text.removesuffix(cells.DATE_CELL), self._day_first(name))
            }
        if text.endswith(cells.DATE_CELL):
            raise FormatError("a spreadsheet has made a date of it; format the column as text")
        if name in _SYMBOLS:
            read = values.cpc if name == "cpc" else values.ipc
            symbols, rest = cells.symbols(text, read, self._is_padded)
            faults += (
                f"{r!r} is not part of {_SYMBOLS[name]} symbol such as G01J 3/46" for r in rest[:1]
            )
            return {name: symbols}
        if name == "from_pages":
            keys = tuple(dict.fromkeys(re.findall(r"\w+", text.lower())))
            known = ", ".join(READABLE)
            faults += (f"{key!r} is none of {known}" for key in keys if key not in READABLE)
            return {name: keys}
        return {name: _READERS[name](text)} if name in _READERS else {}

    def _finding(self, name: str, text: str, message: str) -> Finding:
        service = self._header.service
        if name in _DATES:  # where the order is in doubt, it is so for the whole column
            is_theirs = dates.is_partial(text) or (service and not dates.has_two_readings(text))
        else:
            is_theirs = name in self._header.by_synonym or (service and name in _OF_SERVICES)
        return DOUBTFUL(f"{message}; it was left out") if is_theirs else BAD_RECORD(message)

    def document(self, texts: dict[str, str], published: date | None = None) -> DocumentId:
        office, kind, country = (plain(texts.get(n, "")) for n in ("office", "kind", "country"))
        country = country if len(country) == 2 else ""
        defaults = Defaults(office or country or self._defaults.office, kind or self._defaults.kind)
        text = cells.number(texts.get("id", ""))
        if may_be_republished(text, office or country):  # the row's own column says that it is
            text = f"{office or country}{text}"
        document = values.document_id(text, defaults, published)
        with suppress(FormatError):  # the column shows that a last letter is the number's own
            apart = values.document_id(text, defaults, published, kind=kind) if kind else document
            document = apart if apart.number != document.number else document
        for code, taken in ((office, document.office), (kind, document.kind)):
            if len(code) <= 2 and not taken.startswith(code):
                raise FormatError(f"it is {document}, but another column says {code}")
        return document


@lru_cache(1 << 15)  # a long table has few different dates
def _order(text: str) -> bool | None:
    return dates.is_day_first([text])


def _settle_centuries(fields: dict[str, Any], texts: dict[str, str]) -> None:
    """No year of two digits is later than the year of publication."""
    year = texts.get("year", "")
    latest = int(year) if re.fullmatch("(1[6-9]|20)[0-9]{2}", year) else None
    for name in (name for name in _DATES if name in fields):
        day = fields[name]
        if latest and day.year > latest + 1 and _SHORT_YEAR.fullmatch(texts[name]):
            with suppress(ValueError):  # 1900 had no 29 February
                fields[name] = day.replace(year=latest - (latest - day.year) % 100)
        latest = latest or (day.year if name == "published" else None)


def _record(document: DocumentId, fields: dict[str, Any], texts: dict[str, str]) -> Record:
    if day := fields.pop("priority_date", None):
        fields["priorities"] = _with_earliest(fields.get("priorities", ()), day)
    if further := fields.pop("further_ipc", None):
        fields["ipc"] = (*fields.get("ipc", ()), *further)
    by_language: dict[str, dict[str, str]] = {"title": {}, "abstract": {}}
    for name in sorted(texts, reverse=True):  # a column that names no language replaces another
        if match := TEXT_COLUMN.fullmatch(name):
            language = (
                languages.code(match[2]) if match[2] else fields.get("language", UNKNOWN_LANGUAGE)
            )
            by_language[match[1]][language] = texts[name]
    parts = {part: fields.pop(f"{part}_pages") for part in PARTS if f"{part}_pages" in fields}
    titles, abstracts = by_language.values()
    return Record(document, titles=titles, abstracts=abstracts, parts=parts, **fields)


def _with_earliest(priorities: tuple[Priority, ...], day: date) -> tuple[Priority, ...]:
    """The date goes to the one priority that can have it, or else stands alone."""
    if any(each.date and each.date <= day for each in priorities):
        return priorities
    undated = [each for each in priorities if not each.date]
    fitting = [each for each in undated if len(undated) == 1 or (_year(each) or 0) <= day.year]
    if len(fitting) == 1:
        return tuple(replace(each, date=day) if each is fitting[0] else each for each in priorities)
    return (*priorities, Priority(None, None, day))


def _year(priority: Priority) -> int | None:
    """Of filing, where a number in the EPO's form begins with it."""
    match = re.fullmatch("(?:[A-Z]{2})?((?:19|20)[0-9]{2})[0-9]{6,8}", priority.number or "")
    return int(match[1]) if match and int(match[1]) <= clock.today().year else None
