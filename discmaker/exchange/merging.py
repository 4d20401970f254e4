"""One record from all the sources that describe a document."""

from collections.abc import Iterable
from typing import Protocol

from discmaker.exchange.source import SourceRecord
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record, merge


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
    for number, each in enumerate(ranked):
        other = each.source.record
        record, names = merge(record, other)
        winners: dict[str, list[str]] = {}
        for name in names:
            field = name.partition(".")[0]
            winner = next(one for one in ranked[:number] if getattr(one.source.record, field))
            winners.setdefault(winner.where, []).append(name)
        conflicts += [
            f"{each.where} differs in {', '.join(held)} from {winner}, which was taken"
            for winner, held in winners.items()
        ]
    return record, conflicts


def _rank(each: Sourced) -> tuple[bool, int, str]:
    # By content, not by name, so that the order of the inputs changes nothing.
    text = str(each.source.record)
    return not each.source.own, -len(text), text
