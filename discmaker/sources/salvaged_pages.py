"""The pages of a damaged disc: one for each that it had, whole or marked."""

from collections.abc import Callable
from pathlib import Path

from discmaker.disc.retrieval import Retrieval
from discmaker.disc.salvage.losses import losses
from discmaker.disc.salvage.reader import SalvagedDisc
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.pages.scan import Scan
from discmaker.sources.discs import SourceDisc
from discmaker.sources.pages import OpenDisc


class OpenSalvage(OpenDisc):
    """`wanted` gives the numbers of a document's pages that will be used."""

    def __init__(
        self, path: Path, known: SourceDisc, wanted: Callable[[Record], list[int]]
    ) -> None:
        self.disc = self._salvaged = SalvagedDisc(path, known.mapfile)
        self.retrieval = Retrieval(self.disc)
        self.retrieval.digests |= self._salvaged.sifting.digests
        self._wanted = wanted
        # Those of any other disc were told when its records were read.
        self._remarks = losses(self._salvaged) if known.series else []

    def remarks(self) -> list[Finding]:
        return self._remarks

    def pages(self, record: Record) -> list[Scan]:
        found = [self._salvaged.page(record, n) for n in range(1, (record.pages or 0) + 1)]
        wanted = set(self._wanted(record))
        self._remarks += (fault for _, fault in found if fault and fault.page in wanted)
        return [scan for scan, _ in found]
