"""A disc's documents in few words: offices, kinds and numbers (ST.40 §44-45)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from discmaker.model.findings import plural
from discmaker.model.numbers import DocumentId, split_number


@dataclass(frozen=True)
class Holding:
    """The documents of one office."""

    office: str
    kinds: list[str]
    runs: list[tuple[str, str]]  # the first and last of each run of consecutive numbers
    documents: int

    def numbers(self, most_runs: int = 8) -> str:
        """The runs if they are few, else the first and last numbers and a count."""
        if len(self.runs) <= most_runs:
            return ", ".join(low if low == high else f"{low}-{high}" for low, high in self.runs)
        count = plural(self.documents, "document")
        return f"{self._ends(' to ')} with gaps, {count}"

    def span(self) -> str:
        """The shortest wording that still has the first and last numbers."""
        if len(self.runs) == 1:
            return self.line()
        return f"{self.office} {', '.join(self.kinds)}: {self._ends(' ... ')}"

    def line(self, most_runs: int = 8) -> str:
        return f"{self.office} {', '.join(self.kinds)}: {self.numbers(most_runs)}"

    def _ends(self, mark: str) -> str:
        """Each letter prefix numbers its own series, so each has a first and a last (§45b)."""
        spans = []
        for _, group in groupby(self.runs, lambda run: split_number(run[0])[0]):
            runs = list(group)
            spans.append(mark.join(dict.fromkeys((runs[0][0], runs[-1][1]))))
        return ", ".join(spans)


def holdings(documents: Iterable[DocumentId]) -> list[Holding]:
    by_office: dict[str, list[DocumentId]] = defaultdict(list)
    for document in sorted(documents, key=lambda document: document.sort_key):
        by_office[document.office].append(document)
    return [
        Holding(office, sorted({document.kind for document in held}), _runs(held), len(held))
        for office, held in by_office.items()
    ]


def _runs(documents: list[DocumentId]) -> list[tuple[str, str]]:
    runs: list[tuple[str, str]] = []
    before = None
    for document in documents:
        letters, digits, tail = split_number(document.number)
        shown = str(document).removeprefix(document.office).removesuffix(document.kind)
        if before in ((letters, int(digits), tail), (letters, int(digits) - 1, tail)):
            runs[-1] = runs[-1][0], shown
        else:
            runs.append((shown, shown))
        before = letters, int(digits), tail
    return runs
