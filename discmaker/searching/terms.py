"""The terms under which a record is indexed. templates/viewer/search/terms.js does the same."""

from collections.abc import Iterable, Iterator
from datetime import date

from discmaker.model.records import Record, compact_date
from discmaker.searching import keys
from discmaker.searching.fields import BY_LANGUAGE, aliases_of
from discmaker.searching.words import full_name, words


def written_runs(record: Record) -> Iterator[tuple[str, str]]:
    """Each title, abstract and name, with the list that its words go in."""
    for field, texts in (("TI", record.titles), ("AB", record.abstracts)):
        for language, text in texts.items():
            yield BY_LANGUAGE[field].get(language, field), text
    for field, names in _names(record):
        for name in names:
            yield field, name


def word_runs(record: Record) -> Iterator[tuple[str, list[str]]]:
    return ((name, words(text)) for name, text in written_runs(record))


def whole_terms(record: Record) -> Iterator[tuple[str, str]]:
    """Each term that is matched whole, with its list. Some come twice."""
    document = record.id
    yield "PN", str(document)
    yield aliases_of("PN"), document.number
    if document.number.startswith("0"):  # only the kind tells a query that this is a year's zero
        yield aliases_of("PN"), document.number.lstrip("0")
    yield aliases_of("PN"), f"#{document.index_number}"
    yield "KD", document.kind
    yield "PC", document.office
    yield from _application("AP", record.application_number)
    yield from _dates("AD", record.application_date)
    yield from _dates("PD", record.published)
    for priority in record.priorities:
        yield from _dates("PRD", priority.date)
        office = keys.code(priority.office or "")
        year = f"{priority.date.year % 100:02}" if priority.date else "__"
        for field, number in _application("PRN", priority.number):
            yield field, number
            yield "PR" if field == "PRN" else aliases_of("PR"), f"{year}{office or '__'}{number}"
        yield from _each("PRC", [office])
    for field, symbols in (("IC", record.ipc), ("CPC", record.cpc)):
        for symbol in map(keys.ipc, symbols):
            yield from _each(field, [symbol, symbol[:4]])
    yield from _each("LA", [keys.code(record.language or "")])
    yield from _each("DS", map(keys.code, record.designated_states))
    # The CPC stands in where there is no national class: it is many offices' own scheme.
    yield from _each("NC", map(keys.national_class, record.national_classes or record.cpc))
    for field, names in _names(record):  # Annex H (n, o, p): the full name, beside its words
        yield from ((field, full_name(parts)) for parts in map(words, names) if len(parts) > 1)


def _names(record: Record) -> Iterable[tuple[str, tuple[str, ...]]]:
    return ("PA", record.applicants), ("IN", record.inventors), ("AT", record.agents)


def _each(field: str, terms: Iterable[str]) -> list[tuple[str, str]]:
    return [(field, term) for term in terms if term]


def _application(field: str, number: str | None) -> list[tuple[str, str]]:
    if not (number and (terms := keys.application(number))):
        return []
    others = {*terms, *keys.significant_parts(number)} - {terms[0]}
    return [(field, terms[0]), *_each(aliases_of(field), others)]


def _dates(field: str, day: date | None) -> list[tuple[str, str]]:
    term = compact_date(day)
    return [(field, term), (aliases_of(field), term[:4])] if day else []
