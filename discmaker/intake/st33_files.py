"""Documents from ST.33 files, whose headers say which page of which document each frame is."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from discmaker.intake import rules
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.intake.page_order import gaps
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.pages.st33.records import StoredFrame, read_frames
from discmaker.support.files import cause


class St33Files:
    def __init__(self) -> None:
        self._pages: dict[DocumentId, dict[int, list[tuple[str, Path, StoredFrame]]]] = defaultdict(
            lambda: defaultdict(list)
        )

    def add(self, label: str, path: Path, named: DocumentId | None = None) -> set[DocumentId]:
        """Gives the documents that the headers name. Their eight digits yield to a full name."""
        try:
            with path.open("rb") as file:
                frames = list(read_frames(file))
        except OSError as error:
            raise FormatError(f"it cannot be read: {cause(error)}") from error
        claimed = {frame.prefix.id for frame in frames}
        for frame in frames:
            document = named if named and len(claimed) == 1 else frame.prefix.id
            self._pages[document][frame.prefix.page].append((label, path, frame))
        return claimed

    def candidates(self, whole: bool = True) -> Iterator[Candidate]:
        """With `whole`, a document must have all the pages that its headers count."""
        for document, pages in self._pages.items():
            label = pages[min(pages)][0][0]
            candidate = Candidate(document, label, [_copies(pages[page]) for page in sorted(pages)])
            candidate.findings += gaps(list(pages), label)
            stated = max(frame.prefix.pages or 0 for held in pages.values() for _, _, frame in held)
            if whole and stated > max(pages):
                message = (
                    f"its headers count {stated} pages, but the last given is page {max(pages)}"
                )
                candidate.findings.append(rules.GAP(message, path=label))
            yield candidate


def _copies(frames: list[tuple[str, Path, StoredFrame]]) -> list[PageInput]:
    """The frames of one page as a source, and another for each time that a frame is repeated."""
    by_number = defaultdict(list)
    for label, path, frame in frames:
        by_number[frame.prefix.frame].append((label, path, frame))
    sources = []
    for copy in range(max(map(len, by_number.values()))):
        chosen = [held[min(copy, len(held) - 1)] for _, held in sorted(by_number.items())]
        sources.append(PageInput(chosen[0][0], chosen[0][1], tuple(each[1:] for each in chosen)))
    return sources
