"""The one place that lays the supplement over the discs' records.

A value is taken from the first that has it: a correction, the office's data on the disc, and what
was read from the pages.
"""

from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING

from discmaker.exchange import jsonlines
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.sources.pages import page_check
from discmaker.sources.source import Source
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

    @property
    def faults(self) -> list[Finding]:
        """Of as much of the supplement as has been used."""
        return [fault for each in self._readings for fault in each.faults]

    def on(self, disc: "SourceDisc") -> "SourceDisc":
        """The disc as every command sees it. Nothing is read until its records are asked for."""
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
