"""The batch against its offices' own lists of what they published (WIPO ST.37)."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from discmaker.exchange import st37
from discmaker.exchange.st37 import AuthorityEntry
from discmaker.intake.batch import Batch
from discmaker.intake.file_tree import Item
from discmaker.model.findings import Finding, summarise
from discmaker.model.numbers import DocumentId
from discmaker.model.records import compact_date
from discmaker.publishing.corrections import SeriesCorrections
from discmaker.publishing.proof import rules
from discmaker.series.catalogue import Catalogue, Place
from discmaker.support.files import cause

_UNPUBLISHED = {"N": "a number that was not used", "W": "withdrawn before publication"}
_DIGITS = re.compile("[0-9]+")


def check(
    batch: Batch, catalogue: Catalogue, upto: Place, corrections: SeriesCorrections
) -> Iterator[Finding]:
    if not batch.authority_files:
        return
    present = [*(each.id for each in batch.documents), *batch.bad]
    days = {each.record.published for each in batch.documents if each.record.published}

    pressed = partial(catalogue.documents_named, upto=upto) if any(upto) else None
    listing = _Listing(batch.authority_files, present, days, pressed)
    yield from summarise(listing.faults)
    yield from summarise(_unlisted(listing, present))
    gone = corrections.withdrawn(listing.withdrawn)
    yield from summarise(
        rules.AUTHORITY(
            "it is listed as withdrawn, but is on an earlier disc; "
            f"`discmaker correct SERIES --withdraw {document}` withdraws it",
            path=label,
            document=document,
        )
        for document, label in listing.withdrawn.items()
        if document not in gone
    )
    missing = listing.missing()
    on_discs = catalogue.places_of((each.document for each, _ in missing), upto)
    yield from summarise(
        rules.AUTHORITY(
            f"it is listed as published on {entry.published}, but is not in the batch",
            path=label,
            document=entry.document,
        )
        for entry, label in missing
        if entry.document not in on_discs
    )


class _Listing:
    """Of files with millions of entries, those that bear on the batch."""

    def __init__(
        self,
        files: Sequence[Item],
        present: list[DocumentId],
        days: set[date],
        pressed: Callable[[DocumentId], list[DocumentId]] | None,
    ) -> None:
        self._files, self._days, self._pressed = files, days, pressed
        self.withdrawn: dict[DocumentId, str] = {}  # on earlier discs, and a file that says so
        self._present: dict[tuple[str, str], list[DocumentId]] = defaultdict(list)
        for document in present:
            self._present[_number(document)].append(document)
        self.offices: dict[str, str] = {}  # and a file that lists each
        self.faults: list[Finding] = []
        self.listed: dict[DocumentId, tuple[AuthorityEntry, str]] = {}  # of the batch's documents
        self._others: dict[DocumentId, tuple[AuthorityEntry, str]] = {}
        spellings = (each.number for document in present for each in document.spellings())
        tails = {tail for number in spellings for tail in _tails(number)}
        known = _written(days)
        self._read(
            lambda number, day: day in known or not tails.isdisjoint(_tails(number)), self.faults
        )
        # A document without a record has its date only from here.
        dated = (entry for entry, _ in self.listed.values() if entry.document.kind)
        if more := {entry.published for entry in dated if entry.published} - days:
            self._days, learnt = days | more, _written(more)
            self._read(lambda number, day: day in learnt, [])

    def missing(self) -> list[tuple[AuthorityEntry, str]]:
        others = (self._others[each] for each in sorted(self._others))
        return [each for each in others if each[0].published in self._days]

    def _read(self, wanted: Callable[[str, str], bool], faults: list[Finding]) -> None:
        for label, path in ((each.label, each.path) for each in self._files):

            def sieve(office: str, number: str, day: str, why: str, label: str = label) -> bool:
                self.offices.setdefault(office, label)
                return wanted(number, day) or bool(self._pressed and why.upper() == "W")

            try:
                for each in st37.entries(path, sieve):
                    if isinstance(each, Finding):
                        faults.append(rules.AUTHORITY(each.message, path=label))
                    else:
                        self._take(each, label)
            except OSError as error:
                faults.append(rules.AUTHORITY(f"it cannot be read: {cause(error)}", path=label))

    def _take(self, entry: AuthorityEntry, label: str) -> None:
        kind, held = entry.document.kind, self._present.get(_number(entry.document), ())
        meant = [each for each in held if not kind or each.has_kind(kind)]
        for document in meant:
            if document not in self.listed or (kind and not entry.exception):
                self.listed[document] = entry, label
        if not (meant or entry.exception):
            self._others[entry.document] = entry, label
        elif not meant and entry.exception == "W" and self._pressed:
            self.withdrawn |= dict.fromkeys(self._pressed(entry.document), label)


def _unlisted(listing: _Listing, present: list[DocumentId]) -> Iterator[Finding]:
    for document in present:
        if document in listing.listed:
            entry, label = listing.listed[document]
            if why := _UNPUBLISHED.get(entry.exception):
                yield rules.AUTHORITY(f"it is listed as {why}", path=label, document=document)
        elif file := listing.offices.get(document.office):
            message = "it is in the batch, but is not listed"
            yield rules.AUTHORITY(message, path=file, document=document)


def _number(document: DocumentId) -> tuple[str, str]:
    return document.office, document.current().number


def _tails(number: str) -> list[str]:
    """Two ways to write a number share one of these, however they pad and part its digits."""
    runs = [number] if number.isdigit() else _DIGITS.findall(number)
    return [each[-5:].lstrip("0") for each in (["".join(runs), *runs] if runs[1:] else runs)]


def _written(days: set[date]) -> set[str]:
    return {text for day in days for text in (compact_date(day), day.isoformat())}
