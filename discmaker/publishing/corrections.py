"""What the series' corrections mean for a batch: it keeps them, and carries the new ones."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from discmaker.disc.notices import Notices, line_of
from discmaker.intake.batch import Batch
from discmaker.intake.rules import WITHDRAWN
from discmaker.model.corrections import Correction, by_document, corrected
from discmaker.model.documents import Document
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.publishing import rules
from discmaker.publishing.history import History
from discmaker.series.series import Series
from discmaker.sources.supplement.corrections import Corrections
from discmaker.sources.supplement.files import FOLDER
from discmaker.volume.iso9660 import SECTOR

_SHARE = 4  # corrections take no more than one such part of a disc


class SeriesCorrections:
    def __init__(self, series: Series, history: History) -> None:
        self._series, self._history = series, history
        self._all = Corrections([series.folder / FOLDER])
        for disc in series.discs.values():
            if disc.corrections_sha256:
                self._all.carried_by(disc.id, series.corrections_of(disc))

    def of(self, documents: Iterable[DocumentId]) -> dict[DocumentId, list[Correction]]:
        """For each document that has any, those of all its versions in order."""
        on = cache(lambda name: by_document(self._all.of(name)))
        places = self._series.catalogue.places_of(documents) if self._all.names() else {}
        found = {
            document: [
                each
                for place in held
                for each in on(self._series.discs[place].id.name).get(document.current(), ())
            ]
            for document, held in places.items()
        }
        return {document: held for document, held in found.items() if held}

    def withdrawn(self, documents: Iterable[DocumentId]) -> set[DocumentId]:
        known = self.of(documents).items()
        return {each for each, held in known if corrected(Record(each), held).withdrawn}

    def kept_in(self, batch: Batch) -> Batch:
        """For documents that are pressed again. A withdrawn one is left out."""
        known = self.of(each.id for each in batch.documents)
        documents, findings = [], list[Finding]()
        for document in batch.documents:
            if held := known.get(document.id):
                given = document.record_on("")
                record = corrected(given, held)
                findings += _remarks(given, record, held)
                if record.withdrawn:
                    continue
                document = _with_record(document, record)
            documents.append(document)
        if known and not documents:
            findings = [replace(each, severity="error") for each in findings]
        return replace(batch, documents=documents).noting(findings)

    def notices(self, documents: list[DocumentId], capacity: int) -> tuple[Notices, list[Finding]]:
        history, series = self._history, self._series
        places = series.catalogue.places_of(documents, history.upto)
        republished = {each: str(series.discs[held[-1]].id) for each, held in places.items()}
        due, room, waiting = [], capacity * SECTOR // _SHARE, 0
        for each in self._unpublished():
            if (room := room - len(line_of(each))) >= 0:
                due.append(each)
            else:
                waiting += 1
        findings = list(dict.fromkeys(self._all.faults))
        if due:
            ids = some_of(list(dict.fromkeys(each.document for each in due)))
            findings.append(rules.CARRIED(f"{plural(len(due), 'correction')} published: {ids}"))
        if waiting:
            findings.append(rules.CARRIED(f"{waiting:,} more must wait for the next batch"))
        return Notices(sorted(due, key=lambda each: each.number), republished), findings

    def _unpublished(self) -> Iterator[Correction]:
        """A batch that was cut short must come out as it began."""
        history = self._history
        carriers: set[str | None] = {str(each.id) for each in history.replaced}
        carriers |= set() if history.is_resumed else {None}
        for disc in self._series.discs.values():
            yield from (
                each for each in self._all.of(disc.id.name) if each.published_on in carriers
            )


def _with_record(document: Document, record: Record) -> Document:
    pages = (replace(page, parts=record.parts_on(n)) for n, page in enumerate(document.pages, 1))
    bare = replace(record, disc=None, pages=None, parts={}, text=document.record.text)
    return replace(document, record=bare, pages=tuple(pages))


def _remarks(given: Record, record: Record, held: list[Correction]) -> Iterator[Finding]:
    if record.withdrawn:
        message = "it was left out; `discmaker correct --reinstate` lets it be published again"
        yield WITHDRAWN(f"it was {record.withdrawn}, so {message}", document=given.id)
        return
    old, new = given.to_json(), record.to_json()
    if keys := [key for key in record.corrected if old[key] != new[key]]:
        message = f"its corrected {', '.join(keys)} stayed, in place of what the batch has"
        yield rules.KEPT(f"{message}; `discmaker correct` changes that", document=given.id)
    if not all(each.fits(given) for each in held):
        message = "its parts were corrected when it had other pages, so the batch's were taken"
        yield rules.NOT_KEPT(message, document=given.id)
