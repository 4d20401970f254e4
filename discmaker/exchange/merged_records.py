"""One record from all the sources that describe a document."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Protocol

from discmaker.exchange.source_records import SourceRecord
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record, fields_of, in_its_language, merge


class Sourced(Protocol):
    @property
    def source(self) -> SourceRecord: ...

    @property
    def where(self) -> str: ...


def merged(document: DocumentId, sources: Iterable[Sourced]) -> tuple[Record, list[str]]:
    """The user's own table wins, then the fuller record. Also gives the conflicts, in words."""
    ranked = list(sources)
    if len(ranked) > 1:
        ranked.sort(key=_rank)
    record, conflicts = Record(document), []
    given = [_given_of(document, each.source) for each in ranked]
    for at, each in enumerate(ranked):
        if each.source.own and ranked[1:]:
            others = [one.source.record for one in ranked if one is not each]
            given[at] = in_its_language(given[at], others)
    for each, other in zip(ranked, given, strict=True):
        record, names = merge(record, other)
        winners: dict[str, list[str]] = {}
        for name in names:
            field = name.partition(".")[0]
            winner = next(
                one for one, its in zip(ranked, given, strict=True) if getattr(its, field)
            )
            winners.setdefault(winner.where, []).append(name)
        conflicts += [
            f"{each.where} differs in {', '.join(held)} from {winner}, which was taken"
            for winner, held in winners.items()
        ]
    for each in ranked:
        record = with_read_values(record, each.source.record)
    return record, conflicts


def _given_of(document: DocumentId, source: SourceRecord) -> Record:
    """A hit list has the date of a number's first publication, which is not that of its grant."""
    record = replace(source.record.as_given(), text=None)
    is_later = source.dated_kinds and document.kind not in ("", *source.dated_kinds)
    return replace(record, published=None) if is_later and not record.id.kind else record


def with_read_values(record: Record, other: Record) -> Record:
    """What an earlier build read from the pages fills gaps only, and keeps its mark."""
    if not other.from_pages:
        return record
    for key in other.from_pages:
        gaps = (name for name in fields_of(key) if not getattr(record, name))
        if read := {name: getattr(other, name) for name in gaps if getattr(other, name)}:
            record = replace(
                record, **read, from_pages=(*dict.fromkeys((*record.from_pages, key)),)
            )
    return record


def _rank(each: Sourced) -> tuple[bool, int, str]:
    # By content, not by name, so that the order of the inputs changes nothing.
    text = str(each.source.record)
    return not each.source.own, -len(text), text
