"""From the files and folders given to one build, to its documents."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from discmaker.exchange.source import BAD_RECORD, Defaults
from discmaker.intake import rules
from discmaker.intake.assembly import assemble
from discmaker.intake.candidates import Candidate
from discmaker.intake.discovery import Discovery
from discmaker.intake.inventory import Inventory
from discmaker.intake.reading import load_kernels, read_sources
from discmaker.intake.record_sources import RecordSources
from discmaker.intake.st35_files import tape_candidates
from discmaker.intake.watch import Watch
from discmaker.model.documents import Document
from discmaker.model.findings import Finding, has_errors, plural, softened, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.support.workers import Early


@dataclass
class Batch:
    watch: Watch
    findings: list[Finding]
    documents: list[Document] = field(default_factory=list)  # the sound ones, in order
    bad: list[DocumentId] = field(default_factory=list)

    def refuse(self, document: DocumentId, finding: Finding) -> None:
        """Note a fault that only a later step can see. `documents` is the caller's to trim."""
        self.bad.append(document)
        self.findings.append(replace(finding, document=str(document)))

    def skip_bad(self) -> None:
        """Make warnings of the bad documents' errors. Errors of no one document still stand."""
        bad: set[str | None] = {str(document) for document in self.bad}
        if self.documents:
            # A bad record of a known document costs only that one, if it is in the batch at all.
            bad |= {each.document for each in self.findings if each.rule == BAD_RECORD.name} - {
                None
            }
            self.findings = [
                softened(each) if each.document in bad else each for each in self.findings
            ]
            self.findings += [
                rules.SKIPPED("it was left out", document=document) for document in sorted(self.bad)
            ]


def read_batch(
    inputs: Sequence[Path],
    *,
    defaults: Defaults,
    work: Path,
    output: Path,
    allow_partial: bool,
    cut_frames: bool,
    jobs: int | None,
    progress: Progress,
    meanwhile: Callable[[], object],
) -> Batch:
    """Every fault is a finding: this goes on to the end, so that one report has them all."""
    with closing(Early(load_kernels, 0 if jobs == 1 else 1)) as early:
        inventory, records = Inventory(inputs, work, output), RecordSources(defaults)
        discovery = Discovery(inventory, records, work, progress)
        findings = [*inventory.findings, *records.findings, *discovery.findings]
        elsewhere = {each.id for each in discovery.candidates}
        candidates = [
            *discovery.candidates,
            *tape_candidates(records.on_tapes, elsewhere, allow_partial),
        ]
        sources = [
            source
            for each in candidates
            for place in each.places
            for source in place
            if not source.fault
        ]
        readings = read_sources(sources, work, cut_frames, jobs, progress, meanwhile, early)

    batch = Batch(inventory.watch, findings)
    by_document: dict[DocumentId, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        by_document[candidate.id].append(candidate)
    for document_id in sorted(by_document, key=lambda each: each.sort_key):
        record, conflicts = records.record_for(document_id)
        document, found = assemble(by_document[document_id], readings, record)
        batch.findings += conflicts + found
        if document and not records.has_bad_record(document_id):
            batch.documents.append(document)
        else:
            batch.bad.append(document_id)

    batch.findings += records.without_pages()
    if bare := [each.id for each in batch.documents if each.record.is_bare]:
        batch.findings.append(
            rules.NO_RECORD(f"{plural(len(bare), 'document')} without a record: {some_of(bare)}")
        )
    if plain := [each.id for each in batch.documents if not any(page.parts for page in each.pages)]:
        batch.findings.append(
            rules.NO_PARTS(f"{plural(len(plain), 'document')} without parts: {some_of(plain)}")
        )
    if not by_document and not has_errors(batch.findings):
        batch.findings.append(rules.NO_DOCUMENT("no documents were found", path=some_of(inputs)))
    return batch
