"""Pages with the same pixels, in one document or in two."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from discmaker.disc.text_files import words_of
from discmaker.model.documents import Document, Page
from discmaker.model.findings import Finding, some_of
from discmaker.model.parts import Part
from discmaker.publishing.proof import rules
from discmaker.publishing.proof.rules import on_pages

_ONE_NOTICE = 0.035  # of the rows: two lines of text
_FEW_WORDS = 400  # bytes
_SAYS_BLANK = re.compile(r"(?i)\bblank\b|\bblanche\b|en blanco|\bleer|余白|空白")


def within(document: Document) -> Iterator[Finding]:
    places: dict[bytes, list[int]] = defaultdict(list)
    for number, page in enumerate(document.pages, 1):
        places[page.stream.sha256].append(number)
    again = {
        number: f"it is page {numbers[0]} again"
        for numbers in places.values()
        if numbers[1:] and not _is_meant(document, numbers)
        for number in numbers[1:]
    }
    yield from on_pages(rules.PAGES, document.id, dict(sorted(again.items())))


def _is_meant(document: Document, numbers: list[int]) -> bool:
    """Fillers repeat anywhere. Forms and dividers do, but not one straight after another."""
    pages = [document.pages[number - 1] for number in numbers]
    if _is_filler(pages[0]):
        return True
    if numbers[0] == 1 or any(later == earlier + 1 for earlier, later in pairwise(numbers)):
        return False
    return len(pages) > 2 or all(page.parts == Part.SEARCH_REPORT for page in pages)


def _is_filler(page: Page) -> bool:
    if page.is_blank or (page.ink and page.ink.marked < _ONE_NOTICE):
        return True
    is_short = page.words and page.words.length < _FEW_WORDS
    return bool(is_short and _SAYS_BLANK.search(str(words_of(page))))


def between(documents: Sequence[Document]) -> Iterator[Finding]:
    """Two documents may share a description or drawings, but each has its own front page."""
    by_front: dict[bytes, list[Document]] = defaultdict(list)
    for document in documents:
        by_front[document.pages[0].stream.sha256].append(document)
    for group in (each for each in by_front.values() if each[1:]):
        by_pages: dict[tuple[bytes, ...], list[Document]] = defaultdict(list)
        for document in group:
            by_pages[tuple(page.stream.sha256 for page in document.pages)].append(document)
        # A correction may be printed behind the front page of what it corrects.
        is_one_number = len({(each.id.office, each.id.number) for each in group}) == 1
        for same in by_pages.values():
            if same[1:]:
                yield from _each_of(same, same, "pages")
            elif not (is_one_number or _is_filler(same[0].pages[0])):
                yield from _each_of(same, group, "front page")


def _each_of(these: list[Document], group: list[Document], what: str) -> Iterator[Finding]:
    """Nothing tells which of them is the wrong one."""
    for document in these:
        others = [each.id for each in group[:4] if each is not document][:3]
        more = len(group) - 1 - len(others)
        named = some_of(others) + (f" and {more:,} more" if more else "")
        yield rules.DUPLICATE(f"it has the same {what} as {named}", document=document.id)
