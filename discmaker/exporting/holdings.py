"""The documents that an export takes from each disc, and getting their pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.faults import corrections, volume_faults
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.exporting import rules
from discmaker.exporting.page_files import Retrieved
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural, softened, some_of
from discmaker.model.records import Record


@dataclass(frozen=True)
class Holding:
    disc: str
    place: tuple[int, int]  # its year and issue
    path: Path | None  # None if the image has moved to other storage
    records: list[Record]


def holding_of(path: Path, findings: list[Finding]) -> Holding:
    """Raises InputError where damage would falsify records, or hide documents."""
    with Disc(path) as disc:
        retrieval = Retrieval(disc)
        try:
            for name in filter(disc.file, (names.RECORDS_JSON, *names.OPEN_INDEXES)):
                retrieval.read(name)
            records = [each.record for each in disc.documents]
            if disc.findings:
                raise InputError(*disc.findings)
        except InputError as error:
            advice = f"nothing is exported from {path}; run repair or extract on it"
            raise InputError(*error.findings, rules.NOTHING(advice)) from error
        # Damage to a page is an error of its document's, once that is asked for.
        findings += map(softened, volume_faults(disc))
        return Holding(disc.name, disc.id.place if disc.id else (0, 0), path, records)


def pages_of(record: Record, parts: Sequence[str]) -> list[int]:
    """The numbers of the pages that hold any of these parts; with none named, of all."""
    if not parts:
        return list(range(1, (record.pages or 0) + 1))
    return sorted({page for part in parts for page in record.parts.get(part, ())})


def retrieve(
    holding: Holding, parts: Sequence[str], findings: list[Finding]
) -> Iterator[Retrieved]:
    """Each document that is sound. The others are added to `findings`."""
    missing = [record.id for record in holding.records]
    try:
        if holding.path:
            missing = []
            with Disc(holding.path) as disc:
                retrieval, held = Retrieval(disc), {each.record.id: each for each in disc.documents}
                made = date.fromisoformat(disc.date) if disc.date else None
                for record in holding.records:
                    if record.id not in held or disc.name != holding.disc:
                        missing.append(record.id)
                        continue
                    try:
                        scans = retrieval.pages(replace(held[record.id], record=record))
                    except InputError as error:
                        findings += (replace(f, document=str(record.id)) for f in error.findings)
                    else:
                        pages = {
                            number: scans[number - 1]
                            for number in pages_of(record, parts)
                            if 0 < number <= len(scans)
                        }
                        if pages:
                            yield Retrieved(record, pages, made)
                findings += corrections(disc)
    except InputError as error:
        findings += error.findings
    if missing:
        findings.append(
            rules.NOT_AT_HAND(
                f"get the disc {holding.disc}, which is not at hand, for "
                f"{plural(len(missing), 'document')}: {some_of(missing)}"
            )
        )
