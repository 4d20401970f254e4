"""The proof sheet: one page to look at before the discs go to the plant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from discmaker.disc.plan import Plan
from discmaker.intake.batch import Batch
from discmaker.intake.rules import OTHER_NAME
from discmaker.model.documents import Document
from discmaker.model.findings import Finding, as_ranges, by_severity, has_errors, plural
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.model.version import VERSION
from discmaker.publishing.proof import pictures
from discmaker.publishing.proof.holes import number_runs
from discmaker.publishing.proof.unchecked import is_number_checked, unchecked
from discmaker.publishing.run import Run
from discmaker.support.files import whole_file
from discmaker.support.log import stage
from discmaker.support.resources import render_html

_MOST_FLAGGED_PAGES = 4  # shown of one document


class RecordLine(NamedTuple):
    label: str
    values: Sequence[str]
    is_read: bool  # from the pages


@dataclass
class Card:
    """A document on the sheet. One that was refused has only its name and findings."""

    name: str
    findings: list[Finding]
    document: Document | None = None
    disc: str = ""
    pictures: dict[int, "pictures.Picture"] = field(default_factory=dict)  # by page

    @property
    def flags(self) -> list[Finding]:
        """Without the remarks that are true of many a sound document."""
        return [each for each in self.findings if not self.document or _is_flag(each)]

    @property
    def flagged_pages(self) -> list[int]:
        count = len(self.document.pages) if self.document else 0
        pages = {each.page for each in self.flags if each.page and each.page <= count}
        return sorted(pages)[:_MOST_FLAGGED_PAGES]

    @property
    def record(self) -> Record | None:
        return self.document.record_on("") if self.document else None


@stage("proof sheet")
def write_sheet(
    path: Path, run: Run, batch: Batch, plans: Sequence[Plan], findings: list[Finding]
) -> None:
    """`findings` are all that the build has, and their errors say that it is refused."""
    cards, general = _cards(batch, plans, findings)
    _add_pictures(cards, run)
    ids = [each.id for each in batch.documents]
    page = render_html(
        "proof.htm",
        title=run.settings.title,
        day=run.date,
        discs=[
            (plan.contents, plan.image_sectors / run.capacity)
            for plan in (() if has_errors(findings) else plans)
        ],
        is_refused=has_errors(findings),
        is_dry_run=run.options.dry_run,
        documents=len(ids),
        pages=sum(len(each.pages) for each in batch.documents),
        general=general,
        flagged=sorted(
            (card for card in cards if card.flags), key=lambda card: not has_errors(card.flags)
        ),
        others=[card for card in cards if not card.flags],
        unchecked=unchecked(batch),
        unchecked_numbers={str(each.id) for each in batch.documents if not is_number_checked(each)},
        runs=number_runs(ids),
        lines=_lines,
        as_ranges=as_ranges,
        plural=plural,
        version=VERSION,
    )
    with whole_file(path) as file:
        file.write(page.encode("utf-8", "backslashreplace"))


def _cards(
    batch: Batch, plans: Sequence[Plan], findings: list[Finding]
) -> tuple[list[Card], list[Finding]]:
    """And the findings that are of no document in the batch."""
    discs = {each.id: str(plan.contents.id) for plan in plans for each in plan.contents.documents}
    documents: dict[DocumentId, Document | None] = dict.fromkeys(sorted(batch.bad))
    documents |= {each.id: each for each in batch.documents}
    cards = {str(key): Card(str(key), [], d, discs.get(key, "")) for key, d in documents.items()}
    general: list[Finding] = []
    # What the proof repeats under its own rule is shown once.
    once: dict[object, list[Finding]] = defaultdict(list)
    for each in by_severity(findings, reverse=True):
        once[each.document, each.page, each.message].append(each)
    for same in once.values():
        flags = [each for each in same if _is_flag(each) and each.rule != OTHER_NAME.name]
        for each in flags or same:
            card = cards.get(each.document or "")
            (card.findings if card else general).append(each)
    return list(cards.values()), general


def _is_flag(finding: Finding) -> bool:
    is_routine = finding.rule.startswith("pages.") and finding.rule != "pages.empty-runs"
    return finding.severity == "error" or (finding.severity == "warning" and not is_routine)


def _add_pictures(cards: list[Card], run: Run) -> None:
    wanted = [
        (card, number, card.document.pages[number - 1])
        for card in cards
        if card.document
        for number in dict.fromkeys((*card.flagged_pages, 1))
    ]
    drawn = pictures.draw([page for *_, page in wanted], run.options.jobs, run.options.progress)
    for (card, number, _), picture in zip(wanted, drawn, strict=True):
        card.pictures[number] = picture


def _lines(record: Record) -> Iterator[RecordLine]:
    def joined(*values: object) -> str:
        return " ".join(str(each) for each in values if each)

    for label, key, values in (
        ("Title", "titles", list(record.titles.values())),
        ("Published", "published", [joined(record.published)]),
        ("Filed", "application", [joined(record.application_date, record.application_number)]),
        ("Priority", "priorities", [joined(p.date, p.office, p.number) for p in record.priorities]),
        ("Applicants", "applicants", record.applicants),
        ("Inventors", "inventors", record.inventors),
        ("Agents", "agents", record.agents),
        ("IPC", "ipc", record.ipc),
        ("CPC", "cpc", record.cpc),
        ("Classes", "national_classes", record.national_classes),
        ("States", "designated_states", [joined(*record.designated_states)]),
        ("Language", "language", [joined(record.language)]),
        ("Abstract", "abstracts", list(record.abstracts.values())),
    ):
        if any(values):
            yield RecordLine(label, values, key in record.from_pages)
