"""A batch's documents, each joined with its record."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from discmaker.intake.assembly import assemble
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.intake.delivery import Delivered
from discmaker.intake.file_tree import Item
from discmaker.intake.page_readers import PagesRead
from discmaker.intake.watch import Watch
from discmaker.model.documents import Document
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.support.log import stage


@dataclass(frozen=True)
class Batch:
    documents: list[Document]  # the sound ones, in order
    bad: list[DocumentId]
    findings: list[Finding]
    watch: Watch
    authority_files: list[Item]
    read_before: frozenset[DocumentId]  # from discs or typeset: their records have what they say

    def noting(self, findings: Iterable[Finding]) -> "Batch":
        return replace(self, findings=[*self.findings, *findings])

    def without(self, refused: Mapping[DocumentId, Finding]) -> "Batch":
        """For faults that only a later stage can see."""
        sound = [each for each in self.documents if each.id not in refused]
        faults = (replace(fault, document=str(each)) for each, fault in refused.items())
        return replace(self, documents=sound, bad=[*self.bad, *refused]).noting(faults)


@stage("join records")
def join_records(delivered: Delivered, pages: Mapping[PageInput, PagesRead]) -> Batch:
    records, findings = delivered.records, list(delivered.findings)
    by_document: dict[DocumentId, list[Candidate]] = defaultdict(list)
    for candidate in delivered.candidates:
        by_document[candidate.id].append(candidate)
    documents, bad = [], []
    for document_id in sorted(by_document, key=lambda each: each.sort_key):
        record, conflicts = records.record_for(document_id)
        if any(each.is_typeset and each.parts for each in by_document[document_id]):
            record = replace(record, pages=None, parts={})  # they are of the office's own pages
        document, found = assemble(by_document[document_id], pages, record)
        findings += conflicts + found
        if document and not records.has_bad_record(document_id):
            text = records.text_for(document_id)
            documents.append(replace(document, office_text=text) if text else document)
        else:
            bad.append(document_id)
    findings += records.without_pages()
    read_before = frozenset(
        each.id for each in delivered.candidates if each.words or each.is_typeset
    )
    return Batch(documents, bad, findings, delivered.watch, delivered.authority_files, read_before)
