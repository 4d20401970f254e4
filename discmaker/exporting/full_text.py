"""Documents' text by part, for the formats of records that hold text but no pages."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.text import paragraphs
from discmaker.exporting import rules
from discmaker.exporting.chosen_pages import open_for_export
from discmaker.exporting.selection import Selected
from discmaker.model.coverage import coverage_of
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural, softened, some_of
from discmaker.model.records import Record
from discmaker.model.text import OfficeText
from discmaker.searching.passages import passages
from discmaker.sources.pages import OpenDisc

_BODY = ("description", "claims")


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
    """The office's text, and of the other parts each page as a paragraph."""
    words, office = opened.text(record)
    worded = {number for number, page in enumerate(words, 1) if page}

    def is_blank(page: int) -> bool:
        return opened.page(record, page).is_blank

    coverage = coverage_of(record, worded, office, is_blank)

    def is_whole(part: str) -> bool:
        bare = (page for page in record.parts.get(part, ()) if page not in worded)
        return part not in coverage.unknown_parts and all(map(is_blank, bare))

    in_part = [] if coverage.text == "whole" else [name for name in _BODY if not is_whole(name)]
    found: dict[str, list[str]] = defaultdict(list)
    for page, part, _, text in passages(record.parts, [str(each or "") for each in words], {}):
        body = [name for name in _BODY if page in record.parts.get(name, ())]
        for name in (each for each in body or [part or "description"] if each not in office):
            if name in in_part:  # it would pass for the whole part
                outgoing.leave_out(f"the {name}, where it is known only in part", record)
            else:
                found[name].append(text)
    return {**office, **{name: paragraphs(pages) for name, pages in found.items()}}
