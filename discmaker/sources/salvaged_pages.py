"""The pages of a damaged disc: one for each that it had, whole or marked."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from discmaker.disc.retrieval import Retrieval
from discmaker.disc.salvage.losses import losses
from discmaker.disc.salvage.reader import SalvagedDisc
from discmaker.disc.salvage.rules import LOST_PAGE
from discmaker.disc.text_files import DocumentText
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.model.records import Record, page_numbers
from discmaker.pages.scan import Scan
from discmaker.sources.discs import SourceDisc
from discmaker.sources.pages import OpenDisc


class OpenSalvage(OpenDisc):
    """`wanted` gives the numbers of a document's pages that will be used."""

    def __init__(self, known: SourceDisc, wanted: Callable[[Record], list[int]]) -> None:
        self.disc = first = SalvagedDisc(known.copies[0], known.mapfile)
        self.retrieval = _retrieval(first)
        self._wanted, self._salvaged, self._unopened = wanted, [first], list(known.copies[1:])
        pressed = known.pressed.records(known.pressed.lines()) if known.pressed else ()
        self._pressed = {each.id: each for each in pressed}
        # Those of any other disc were told when its records were read.
        self._remarks = losses(first) if known.series else []

    def close(self) -> None:
        for copy in self._salvaged:
            copy.__exit__()

    def remarks(self, is_warned_of: bool) -> list[Finding]:
        return self._remarks + (self.readings.faults if self.readings else [])

    def pages(self, record: Record) -> list[Scan]:
        found = [self._best(record, n) for n in page_numbers(record)]
        wanted = set(self._wanted(record))
        self._remarks += (fault for _, fault in found if fault and fault.page in wanted)
        return [scan for scan, _ in found]

    def is_other_page(self, record: Record, number: int, digest: str) -> bool:
        return False  # which cannot be told from damage

    def _pressed_text(self, record: Record, decode: bool) -> DocumentText:
        record = self._pressed.get(record.id, record)
        with suppress(InputError):
            return self.retrieval.text(record)
        for copy in islice(self._copies(), 1, None):
            with suppress(InputError):
                return _retrieval(copy).text(record)
        return self.retrieval.text(record)

    def _best(self, record: Record, number: int) -> tuple[Scan, Finding | None]:
        tried = []
        for copy in self._copies():
            scan, fault = copy.page(record, number)
            if not fault and copy.is_in_sound_file(record, number):
                return scan, None
            tried.append((scan, fault))
        return min(tried, key=lambda each: (bool(each[1]), _is_lost(each[1])))

    def _copies(self) -> Iterator[SalvagedDisc]:
        yield from self._salvaged[:]
        while self._unopened:
            with suppress(InputError):
                self._salvaged.append(SalvagedDisc(self._unopened.pop(0)))
                yield self._salvaged[-1]


def _retrieval(disc: SalvagedDisc) -> Retrieval:
    retrieval = Retrieval(disc)
    retrieval.digests |= disc.sifting.digests
    return retrieval


def _is_lost(fault: Finding | None) -> bool:
    return fault is not None and fault.rule == LOST_PAGE.name
