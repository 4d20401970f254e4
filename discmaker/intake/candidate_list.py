"""The candidates that a batch's files have made so far, by whatever way they were found."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from discmaker.intake import rules
from discmaker.intake.candidates import Candidate, PageInput, among
from discmaker.intake.file_tree import Item
from discmaker.intake.given_records import GivenRecords
from discmaker.intake.manuscripts import GivenManuscript
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId, WrittenNumber
from discmaker.model.parts import Part


class PartialPackage(NamedTuple):
    """One with text and drawings, but no facsimile."""

    document: DocumentId
    label: str
    lack: str  # in words
    drawings: list[Item]
    faults: list[Finding]  # of the drawings


@dataclass
class CandidateList:
    records: GivenRecords
    candidates: list[Candidate] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)  # of what belongs to none of them
    partial: list[PartialPackage] = field(default_factory=list)
    manuscripts: list[GivenManuscript] = field(default_factory=list)
    _owners: dict[Item, DocumentId] = field(default_factory=dict)

    def documents(self) -> set[DocumentId]:
        """Those that have pages, or will be given some."""
        return {each.id for each in self.candidates} | {each.id for each in self.manuscripts}

    def add(
        self,
        document: DocumentId,
        label: str,
        places: Sequence[list[Item]],
        findings: Sequence[Finding] = (),
    ) -> Candidate:
        inputs = [[PageInput(i.label, i.path, fault=i.fault) for i in place] for place in places]
        candidate = Candidate(document, label, inputs, findings=list(findings))
        for item in (item for place in places for item in place):
            item.used = True
            if (owner := self._owners.setdefault(item, document)) != document:
                message = f"it is given as pages of {owner} too; correct one of the two"
                candidate.findings.append(rules.TWICE(message, path=item.label))
        self.candidates.append(candidate)
        return candidate

    def blame(self, document: DocumentId | None, label: str, finding: Finding) -> None:
        """A fault of a known document costs only that one."""
        if document:
            self.add(document, label, [], [finding])
        else:
            self.findings.append(finding)

    def refuse(self, items: Sequence[Item], why: str, label: str | None = None) -> None:
        for item in items:
            item.used = True
            if item.fault:
                self.findings.append(rules.UNREADABLE(item.fault, path=item.label))
        if not all(item.fault for item in items):
            self.findings.append(rules.NO_DOCUMENT(why, path=label or items[0].label))

    def sure_of(self, number: WrittenNumber | None) -> DocumentId | None:
        with suppress(FormatError):
            return self.records.identify(number) if number and number.office else None
        return None

    def identify(self, number: WrittenNumber, likely_kind: str, label: str) -> DocumentId:
        """`likely_kind`, if there is one, serves where neither options nor records give a kind."""
        if not likely_kind or self.sure_of(number):
            return self.records.identify(number)
        document = self.records.identify(replace(number, kind=likely_kind))
        message = (
            f"nothing gives its kind, so it was taken as {likely_kind}; give a record or --kind"
        )
        self.findings.append(rules.KIND_ASSUMED(message, path=label, document=document))
        return document


def take_partial(candidate_list: CandidateList, allow_partial: bool) -> None:
    """Where the batch has the document's pages, its package only gives record and text."""
    has_pages = among(candidate_list.documents())
    for document, label, lack, drawings, faults in candidate_list.partial:
        if has_pages(document):
            continue
        if allow_partial and drawings:
            warning = rules.PARTIAL(f"{lack}; only its drawings were built", path=label)
            places = [[item] for item in drawings]
            candidate = candidate_list.add(document, label, places, [*faults, warning])
            candidate.parts = [Part.DRAWINGS] * len(drawings)
        else:
            otherwise = ", or give --allow-partial to build its drawings" if drawings else ""
            message = f"{lack}; add the document's PDF to the batch{otherwise}"
            message += candidate_list.records.typesetting_hint([document])
            candidate_list.blame(document, label, rules.INCOMPLETE(message, path=label))
