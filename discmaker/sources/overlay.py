"""The one place that lays the supplement over the discs' records.

A value is taken from the first that has it: a correction, the office's data on the disc, and what
was read from the pages.
"""

from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING

from discmaker.exchange import jsonlines
from discmaker.model.corrections import by_document, corrected
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.sources.pages import page_check
from discmaker.sources.source import Source
from discmaker.sources.supplement.corrections import Corrections, name_of
from discmaker.sources.supplement.readings import Readings

if TYPE_CHECKING:
    from discmaker.sources.discs import SourceDisc


def laid_over(given: Record, read: Record | None) -> Record:
    """What was read before stays, since its front page had several looks. But parts may grow."""
    if not read:
        return given
    from discmaker.recognition.documents import fill_gaps

    if "parts" in given.from_pages:
        grown = {
            name: pages
            for name, pages in read.parts.items()
            if name in given.parts and {*pages} >= {*given.parts[name]}
        }
        given = replace(given, parts={**given.parts, **grown})
    return replace(fill_gaps(given, replace(read, text=None)), text=given.text or read.text)


class Overlay:
    def __init__(self, source: Source) -> None:
        self._supplements = [each for each in source.supplements if each.is_dir()]
        self._readings: list[Readings] = []
        self._faults: list[list[Finding]] = []  # of each disc's corrections
        self.corrections = Corrections(self._supplements)

    @property
    def faults(self) -> list[Finding]:
        """Of as much of the supplement as has been used."""
        held = self.corrections.faults, *self._faults, *(each.faults for each in self._readings)
        return [fault for faults in held for fault in faults]

    def on(self, disc: "SourceDisc") -> "SourceDisc":
        """The disc as every command sees it. Nothing is read until its records are asked for."""
        seen, name = self._with_readings(disc), name_of(disc.summary.id, disc.key)
        if not (edition := self.corrections.edition(name)):
            return seen
        self._faults.append(faults := list[Finding]())
        marks = seen.edition or disc.summary.records_sha256, edition
        edition = sha256(ascii(marks).encode()).hexdigest()
        lines = partial(self._corrected, seen, name, faults)
        return replace(seen, lines=lines, pressed=disc, edition=edition, faults=faults)

    def _corrected(self, disc: "SourceDisc", name: str, faults: list[Finding]) -> bytes:
        known = by_document(self.corrections.of(name, faults))
        records = disc.records(disc.lines())
        return jsonlines.write(corrected(r, known.get(r.id.current(), ())) for r in records)

    def _with_readings(self, disc: "SourceDisc") -> "SourceDisc":
        if not (disc.key and (readings := Readings(self._supplements, disc.key))):
            return disc
        self._readings.append(readings)
        # An image that has no checksums may be replaced by one with the same key.
        times = [each.stat().st_mtime_ns for each in disc.copies if not disc.has_checksums]
        marks = disc.summary.records_sha256, readings.edition(), times
        edition = sha256(ascii(marks).encode()).hexdigest()
        lines = partial(self._lines, disc, readings)
        return replace(disc, lines=lines, pressed=disc, readings=readings, edition=edition)

    def _lines(self, disc: "SourceDisc", readings: Readings) -> bytes:
        with page_check(disc) as is_other:
            return jsonlines.write(
                laid_over(
                    each, readings.read(each.id, partial(is_other, each), with_pages=False).record
                )
                for each in disc.records(disc.lines())
            )
