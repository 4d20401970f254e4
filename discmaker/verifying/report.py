"""The HTML report of `verify`, with a map of each disc that shows its files and its damage."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

from discmaker.disc.examination import Examination, Scope
from discmaker.model.findings import Finding, as_ranges, by_severity, some_of, summarise
from discmaker.model.version import VERSION
from discmaker.support.resources import render_html
from discmaker.verifying.verdict import Verdict, in_words, next_step, summary
from discmaker.volume import rules
from discmaker.volume.checks import Region
from discmaker.volume.dumps.containers import digest_of
from discmaker.volume.iso9660 import SECTOR, sectors_for

_MOST_CELLS = 2_000
_MOST_LISTED = 500  # findings of one rule
# What a cell shows, from the least pressing to the most.
KINDS = {
    "free": "Unused",
    "unknown": "Not known",
    "recovery": "Recovery data",
    "pages": "Pages",
    "other": "Other files",
    "volume": "Volume structure",
    "adrift": "Pages cut off from their directory",
    "corrected": "Damaged, correctable",
    "faulty": "Has an error",
    "lost": "Lost",
}
_RANKS = {kind: rank for rank, kind in enumerate(KINDS)}
_EVIDENCE = {
    "checksums": "the files' checksums",
    "edc": "each sector's EDC",
    "recovery": "the recovery data",
    "mapfile": "the mapfile",
    "streams": "the pages' Group 4 streams",
}


class Cell(NamedTuple):
    kind: str
    title: str


@dataclass(frozen=True)
class Section:
    verdict: Verdict
    words: str
    files: int
    sectors: int
    per_cell: int  # sectors
    cells: list[Cell]
    findings: list[Finding]
    digest: tuple[str, str] | None  # what the SHA-256 is of, and its value


def section(disc: Examination, verdict: Verdict, generic: bool) -> Section:
    per_cell = max(1, -(-disc.sectors // _MOST_CELLS))
    # The list of affected pages stands for these, so a row for each rule will do.
    hit = {each.document for each in verdict.affected}
    listed = summarise((f for f in disc.findings if f.document in hit), keep=0)
    others = summarise((f for f in disc.findings if f.document not in hit), _MOST_LISTED)
    return Section(
        verdict=verdict,
        words=in_words(verdict, generic),
        files=disc.files,
        sectors=disc.sectors,
        per_cell=per_cell,
        cells=_cells(disc, per_cell),
        findings=by_severity([*listed, *others], reverse=True),
        digest=digest_of(disc.path),
    )


def page(sections: Sequence[Section], together: list[Finding], ok: bool, scope: Scope) -> bytes:
    return render_html(
        "report.htm",
        discs=sections,
        summary=summary([each.verdict for each in sections]),
        together=by_severity(together, reverse=True),
        ok=ok,
        scope=scope,
        kinds=KINDS,
        evidence=_EVIDENCE,
        as_ranges=as_ranges,
        next_step=next_step,
        version=VERSION,
        made=datetime.now(UTC),
    ).encode("utf-8", "backslashreplace")


def _cells(disc: Examination, per_cell: int) -> list[Cell]:
    kinds = ["free" if disc.is_all_mapped else "unknown"] * -(-disc.sectors // per_cell)
    held: dict[int, list[str]] = defaultdict(list)

    def mark(first: int, end: int, kind: str) -> range:
        cells = range(first // per_cell, min(-(-end // per_cell), len(kinds)))
        for cell in cells:
            kinds[cell] = max(kinds[cell], kind, key=_RANKS.__getitem__)
        return cells

    errors = [each for each in disc.findings if each.severity == "error"]
    faulty = {each.path for each in errors if not each.rule.startswith("mode1.")}
    faulty |= {each.path for each in disc.findings if each.rule == rules.ZEROS.name}
    for region in disc.regions:
        if region.offset and region.end <= disc.sectors * SECTOR:
            kind = "faulty" if region.name in faulty else _kind(region, disc.page_files)
            for cell in mark(region.offset // SECTOR, sectors_for(region.end), kind):
                held[cell].append(region.name)
    for file in disc.toll.adrift:
        for offset, length in file.pieces:
            kind = "faulty" if file.path in faulty else "adrift"
            for cell in mark(offset // SECTOR, sectors_for(offset + length), kind):
                held[cell] += [file.path] if file.path and file.path not in held[cell] else []
    if disc.recovery and disc.regions:
        mark(disc.volume_sectors, disc.sectors, "recovery")
    for run in disc.damage:
        mark(run.first, run.end, "lost" if run.kind in ("lost", "misplaced") else "corrected")
    for each in errors:
        if each.rule == rules.TRUNCATED.name:
            mark(each.sector or 0, disc.sectors, "lost")
    return [
        Cell(
            kind,
            f"Sector {cell * per_cell:,}: {KINDS[kind].lower()}\n{some_of(held[cell], 3)}".strip(),
        )
        for cell, kind in enumerate(kinds)
    ]


def _kind(region: Region, page_files: set[str]) -> str:
    if region.entry is None or region.entry.is_directory:
        return "volume"
    return "pages" if region.name in page_files else "other"
