"""Dates that cannot all be true."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from discmaker.model.documents import Document
from discmaker.model.findings import Finding, summarise
from discmaker.model.records import Record
from discmaker.publishing.proof import rules
from discmaker.series.stored_records import Summary
from discmaker.support import clock

_YEAR = timedelta(366)


def of_record(record: Record) -> Iterator[Finding]:
    if not (published := record.published):
        return
    priority = max(filter(None, (each.date for each in record.priorities)), default=None)
    for key, event, day in (
        ("application", "its filing", record.application_date),
        ("priorities", "its priority", priority),
    ):
        if day and published < day:
            message = f"{_published(record)}, before {event} on {_day(record, key, day)}"
            yield rules.DATE(message, document=record.id)
            return


def of_disc(day: date, last: Summary | None, documents: Sequence[Document]) -> Iterator[Finding]:
    """Only for discs that are still to be made. A series' first has only the clock to go by."""
    before = last and (date.fromisoformat(last.date) if last.date else date(last.id.year, 12, 31))
    advice = "check --date, as no later disc can be dated earlier"
    if last and before and day - before > _YEAR:
        since = f"{last.id}, of {last.date or last.id.year}"
        yield rules.DATE(f"the disc's date, {day}, is over a year after {since}; {advice}")
    elif day - clock.today() > _YEAR:
        yield rules.DATE(f"the disc's date, {day}, is over a year from today; {advice}")
    yield from summarise(
        rules.DATE(f"{_published(each.record)}, after the disc's date, {day}", document=each.id)
        for each in documents
        if each.record.published and each.record.published > day
    )


def _published(record: Record) -> str:
    return f"it is published on {_day(record, 'published', record.published)}"


def _day(record: Record, key: str, day: date | None) -> str:
    return f"{day} (as read from its pages)" if key in record.from_pages else str(day)
