"""Filling consecutive issues with a batch, in document order, and with the cumulative index."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from discmaker.disc.contents import Addresses, Contents
from discmaker.disc.finding_aids import FindingAids
from discmaker.disc.identifier import MAX_ISSUE
from discmaker.disc.indexes import ADDRESS_BYTES, index_key
from discmaker.disc.notices import Notices
from discmaker.disc.page_files import PageFiles
from discmaker.disc.plan import Plan
from discmaker.disc.text_files import text_files
from discmaker.model.documents import Document
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.publishing import rules
from discmaker.series.catalogue import Address, Catalogue, Place, addresses_of, merged
from discmaker.series.stored_records import Summary
from discmaker.volume.iso9660 import MAX_DIRECTORIES, SECTOR, sectors_for
from discmaker.volume.rs03.layers import room


class Splitter:
    """`first` has all that the discs share, and the identifier and corrections of the first."""

    def __init__(
        self, first: Contents, capacity: int, catalogue: Catalogue, earlier: Sequence[Summary]
    ) -> None:
        self._next, self._catalogue = first, catalogue
        self._capacity = room(capacity, first.recovery)  # of a volume
        self._upto: Place = earlier[-1].id.place if earlier else (0, 0)
        self._earlier = sum(each.documents for each in earlier)
        self._earlier_this_year = sum(
            each.documents for each in earlier if each.id.year == first.id.year
        )
        self._files, self._aids = PageFiles(first.profile), FindingAids()
        self.refused: dict[DocumentId, Finding] = {}  # the documents that fit on no disc
        self.findings: list[Finding] = []
        self._plans: list[Plan] = []
        self._placed: list[list[Address]] = []

    def split(self, documents: Sequence[Document], cumulative: bool) -> list[Plan]:
        pending = []
        for document in documents:
            if self._sectors(document, document.id) > self._capacity:
                self._refuse(document)
            else:
                pending.append(document)
        lines = self._earlier + len(pending)
        small = lines * ADDRESS_BYTES <= self._capacity * SECTOR / 10
        while pending:
            window, rivals = self._window(pending)
            plan = self._fill(window, cumulative and small and len(window) == len(pending))
            if plan is None:
                self._refuse(pending.pop(0))
                continue
            taken = {document.id for document in plan.contents.documents}
            for second, first in rivals.items():
                if first in taken:
                    self.findings.append(
                        rules.SAME_PATH(
                            f"it would share a path or an index number with {first}, so it goes "
                            "on a later disc",
                            document=second,
                        )
                    )
            pending = [document for document in pending if document.id not in taken]
            self._accept(plan)
        if cumulative and self._plans and not self._plans[-1].contents.cumulative_index:
            self._cumulative_issues()
        for plan in self._plans if len(self._plans) > 1 else ():
            plan.share_batch(self._plans[0].contents.id.issue, self._plans[-1].contents.id.issue)
        return self._plans

    def _sectors(self, document: Document, first: DocumentId) -> int:
        pages = sum(sectors_for(file.length) for file in self._files.of(document, first))
        return pages + sum(sectors_for(file.length) for file in text_files(document))

    def _refuse(self, document: Document) -> None:
        needed = self._plan([document]).sectors
        beside = " beside its recovery data" if self._next.recovery else ""
        self.refused[document.id] = rules.TOO_LARGE(
            f"with the indexes it needs {needed:,} sectors ({needed * SECTOR / 10**6:.1f} MB), and "
            f"a disc has {self._capacity:,}{beside}; give a larger --capacity"
        )

    def _window(
        self, pending: Sequence[Document]
    ) -> tuple[list[Document], dict[DocumentId, DocumentId]]:
        """The documents that may go on the next disc, and those that must wait for a rival."""
        window: list[Document] = []
        rivals = {}
        owners: dict[object, DocumentId] = {}  # of files and index numbers
        directories: dict[object, DocumentId] = {}
        sectors, first = 0, pending[0].id
        for document in pending:
            paths = [file.path for file in self._files.of(document, first)]
            folders = {path.rpartition("/")[0] for path in paths}
            claims = [*paths, index_key(document.id)]
            taken = [
                *(owners.get(claim) or directories.get(claim) for claim in claims),
                *map(owners.get, folders),
            ]
            if rival := next(filter(None, taken), None):
                rivals[document.id] = rival
                continue
            sectors += self._sectors(document, first)
            if window and (
                sectors + len(directories) > self._capacity or len(directories) > MAX_DIRECTORIES
            ):
                break
            window.append(document)
            owners |= dict.fromkeys(claims, document.id)
            directories |= dict.fromkeys(folders, document.id)
        return window, rivals

    def _fill(self, window: list[Document], with_cumulative: bool) -> Plan | None:
        """The plan of as many of these documents as fit."""
        if with_cumulative:
            if self._load(plan := self._plan(window, whole_cumulative=True)) <= 1:
                return plan
            window = window[:-1] or window  # one is left to share the last disc with the index
        return _most_that_fit(len(window), lambda count: self._plan(window[:count]), self._load)

    def _load(self, plan: Plan) -> float:
        return max(plan.most_sectors / self._capacity, plan.directories / MAX_DIRECTORIES)

    def _plan(self, documents: Sequence[Document], whole_cumulative: bool = False) -> Plan:
        if self._next.id.issue > MAX_ISSUE:
            raise UsageError(
                USAGE(
                    f"the batch would take {self._next.id.year} past issue {MAX_ISSUE}; "
                    "give a larger --capacity"
                )
            )
        year, upto, catalogue = self._next.id.year, self._upto, self._catalogue
        new = [*self._placed, addresses_of((each.id for each in documents), self._next.id)]
        count = sum(map(len, new))
        year_index = Addresses(
            self._earlier_this_year + count, lambda: merged(catalogue.addresses(year, upto), *new)
        )
        cumulative = Addresses(
            self._earlier + count, lambda: merged(*catalogue.all_addresses(upto), *new)
        )
        corrections, republished = self._next.notices
        again = {each.id: republished[each.id] for each in documents if each.id in republished}
        contents = replace(
            self._next,
            notices=Notices(() if self._plans else corrections, again),
            documents=documents,
            year_index=year_index,
            cumulative_index=cumulative if whole_cumulative else None,
        )
        return Plan(contents, self._files, self._aids)

    def _accept(self, plan: Plan) -> None:
        disc = plan.contents.id
        self._plans.append(plan)
        self._placed.append(addresses_of((each.id for each in plan.contents.documents), disc))
        self._next = replace(self._next, id=replace(disc, issue=disc.issue + 1), previous=disc)

    def _cumulative_issues(self) -> None:
        start, total = 0, self._earlier + sum(map(len, self._placed))
        while start < total:
            plan = _most_that_fit(total - start, partial(self._cumulative_part, start), self._load)
            if plan is None or plan.contents.cumulative_index is None:
                raise UsageError(
                    USAGE(
                        "the year's address index leaves no room on a disc; give a larger "
                        "--capacity"
                    )
                )
            start += plan.contents.cumulative_index.length
            self._accept(plan)

    def _cumulative_part(self, start: int, count: int) -> Plan:
        contents = self._plan([], whole_cumulative=True).contents
        whole = contents.cumulative_index
        assert whole
        part = Addresses(count, lambda: islice(whole.lines(), start, start + count))
        return Plan(replace(contents, cumulative_index=part), self._files, self._aids)


def _most_that_fit(
    most: int, plan_for: Callable[[int], Plan], load: Callable[[Plan], float]
) -> Plan | None:
    """The plan of the largest count with a load of at most 1. Plans are dear: it interpolates."""
    best, low, low_load = None, 0, 0.0
    high, high_load, count, steps = most + 1, 0.0, most, 0
    while high - low > 1:
        plan = plan_for(count)
        if load(plan) <= 1:
            best, low, low_load = plan, count, load(plan)
        else:
            high, high_load = count, load(plan)
        steps += 1
        share = (1 - low_load) / (high_load - low_load) if steps < 6 and high_load else 0.5
        count = min(max(low + int(share * (high - low)), low + 1), high - 1)
    return best
