"""Documents' text by part, for the formats of records that hold text but no pages."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from discmaker.exchange.outgoing import Outgoing
from discmaker.exporting import rules
from discmaker.exporting.chosen_pages import open_for_export
from discmaker.exporting.selection import Selected
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural, softened, some_of
from discmaker.model.records import Record
from discmaker.model.text import OfficeText
from discmaker.sources.pages import OpenDisc
from discmaker.sources.text_by_part import text_by_part


def keep_texts(chosen: list[Selected], outgoing: Outgoing) -> Iterator[Finding]:
    """Records need no image, so text that is damaged or not at hand is only a warning."""
    for disc, held in chosen:
        records = [each for each in held if each.text]
        try:
            opened = open_for_export(disc, []) if disc.path and records else None
        except InputError as error:
            yield from map(softened, error.findings)
            opened = None
        if opened:
            with closing(opened):
                yield from _keep(opened, records, outgoing)
        elif records:
            named = f"{plural(len(records), 'document')}: {some_of([each.id for each in records])}"
            yield rules.LEFT_OUT(f"get the disc {disc.name} for the text of {named}")


def _keep(opened: OpenDisc, records: list[Record], outgoing: Outgoing) -> Iterator[Finding]:
    for record in records:
        try:
            outgoing.keep(record.id, _by_part(opened, record, outgoing))
        except InputError as error:
            for each in error.findings:
                yield softened(replace(each, message=f"{each.message}; its text was left out"))


def _by_part(opened: OpenDisc, record: Record, outgoing: Outgoing) -> OfficeText:
    text = opened.text(record)
    return text_by_part(record, text, lambda page: opened.page(record, page).is_blank, outgoing)
