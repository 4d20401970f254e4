"""The first stage of a build: what a batch's files hold, before any page is read."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from discmaker.intake import rules
from discmaker.intake.candidate_list import take_partial
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.intake.discovery import discover
from discmaker.intake.file_tree import FileTree, Item, Kind
from discmaker.intake.given_records import GivenRecords
from discmaker.intake.manuscripts import GivenManuscript
from discmaker.intake.options import IntakeOptions
from discmaker.intake.st35_files import tape_candidates
from discmaker.intake.watch import Watch
from discmaker.model.findings import Finding, has_errors, some_of
from discmaker.support.log import stage
from discmaker.support.sqlite import writing_databases_to

if TYPE_CHECKING:
    from discmaker.recognition.cluster import Cluster
    from discmaker.recognition.ocr import Ocr


@dataclass(frozen=True)
class Delivered:
    candidates: list[Candidate]
    records: GivenRecords
    findings: list[Finding]
    watch: Watch
    authority_files: list[Item]
    unnamed: dict[Finding, PageInput]  # files of pages whose names give no document, by their error
    manuscripts: Sequence[GivenManuscript] = ()

    @property
    def page_inputs(self) -> list[PageInput]:
        places = (place for each in self.candidates for place in each.places)
        return [each for place in places for each in place if not each.fault]

    def ocr(
        self, mode: str, languages: str | None, cluster: "Cluster | None" = None
    ) -> "Ocr | None":
        """Raises JobError, before any page is read, if the engine or a language is missing."""
        if mode == "off":
            return None
        from discmaker.recognition.ocr import open_ocr

        records = (self.records.record_for(each.id)[0] for each in self.candidates)
        return open_ocr("all" if mode == "all" else "front", records, languages or None, cluster)


@stage("find documents")
def find_documents(options: IntakeOptions, work: Path, typeset: bool = False) -> Delivered:
    """Every fault is a finding, here and in the next stages, so that one report has them all."""
    tree = FileTree(options.inputs, work, options.output)
    authority_files = [item for item, _ in tree.unused(Kind.AUTHORITY)]
    for item in authority_files:  # by the proof
        item.used = True
    defaults = replace(options.defaults, wants_markup=typeset)
    with writing_databases_to(work), closing(GivenRecords(defaults, work)) as records:
        records.read_all(tree.unused(Kind.RECORDS), options.progress)
        discovery = discover(tree, records, work)
        elsewhere = discovery.documents()
        candidates = discovery.candidates
        candidates += tape_candidates(records.on_tapes, elsewhere, options.allow_partial)
        take_partial(discovery, options.allow_partial)
        records.keep_for(discovery.documents())
    findings = [*tree.findings, *records.findings, *discovery.findings]
    if not (candidates or discovery.manuscripts or has_errors(findings)):
        hint = records.typesetting_hint(each.source.record.id for each in records)
        findings.append(
            rules.NO_DOCUMENT(f"no documents were found{hint}", path=some_of(options.inputs))
        )
    return Delivered(
        candidates,
        records,
        findings,
        tree.watch,
        authority_files,
        unnamed_in(tree, findings),
        discovery.manuscripts,
    )


def unnamed_in(tree: FileTree, findings: list[Finding]) -> dict[Finding, PageInput]:
    faults = {each.path: each for each in findings if each.rule == rules.NO_DOCUMENT.name}
    items = (item for folder in tree.root.walk() for item in folder.items) if faults else ()
    held = (item for item in items if item.kind == Kind.PAGES and item.label in faults)
    return {faults[item.label]: PageInput(item.label, item.path) for item in held}
