"""How much of a document's text and parts is known, and so can be searched, printed or exported."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, Literal

from discmaker.model.parts import PARTS
from discmaker.model.records import Record, page_numbers

Level = Literal["whole", "partly", "none"]
PageTest = Callable[[int], bool]  # by the page's number

_IN_EVERY_DOCUMENT = {"description", "claims"}
_FRONT = ("bibliography", "abstract")


@dataclass(frozen=True)
class Coverage:
    text: Level
    unknown_parts: list[str]  # whose pages are not known, or not all of them

    def to_json(self) -> dict[str, Any]:
        """The keys that it adds to its document's record."""
        return {"coverage": self.text, "unknown_parts": self.unknown_parts}


def coverage_of(
    record: Record,
    worded: Collection[int] = (),
    in_xml: Collection[str] = (),
    is_blank: PageTest = lambda page: False,
    *,
    front_only: bool = False,
) -> Coverage:
    """`worded` are the pages with words, and `in_xml` the parts that an office's text has.

    `is_blank` may have to read the page, so it is asked about as few as will do.
    """
    pages = page_numbers(record)
    placed = {page for held in record.parts.values() for page in held}
    if record.parts.keys() >= _IN_EVERY_DOCUMENT:
        placed.update(worded)  # then a page that was read and has no part is none of them

    def is_unplaced(page: int) -> bool:
        return page in pages and page not in placed and not (worded and is_blank(page))

    text: Level = "partly" if worded or in_xml else "none"
    if _IN_EVERY_DOCUMENT.issubset(in_xml):
        text = "whole"
    elif worded and not front_only:
        bare = (page for page in pages if page not in worded)
        text = "partly" if lacks_words(record, bare, is_blank, in_xml) else "whole"
    may_hide_parts = front_only or not record.parts or any(map(is_unplaced, pages))

    def is_unknown(part: str) -> bool:
        if part not in record.parts:
            return may_hide_parts or part in _IN_EVERY_DOCUMENT
        is_read = "parts" in record.from_pages and part not in _FRONT
        return is_read and any(map(is_unplaced, _next_to(record.parts, part)))

    return Coverage(text, list(filter(is_unknown, PARTS)))


def lacks_words(
    record: Record, bare: Iterable[int], is_blank: PageTest, in_xml: Collection[str] = ()
) -> bool:
    """Whether any of these pages without words needs some. Drawings and blank pages need none."""

    def is_spared(page: int) -> bool:
        parts = {name for name, pages in record.parts.items() if page in pages}
        return bool(parts and parts <= {"drawings", *in_xml}) or is_blank(page)

    return not all(map(is_spared, bare))


def searched_parts(record: Record) -> Mapping[str, Sequence[int]]:
    """Where it found no claims, the second release kept only the description's first page."""
    parts, known = record.parts, record.parts.get("description")
    if not known or "claims" in parts or "parts" not in record.from_pages:
        return parts
    later = range(max(known) + 1, (record.pages or 0) + 1)
    return {**parts, "description": [*known, *takewhile(lambda n: not record.parts_on(n), later)]}


def _next_to(parts: Mapping[str, Sequence[int]], part: str) -> set[int]:
    """The pages that a part may reach on to. It ends on a page where another begins."""
    own = {*parts[part]}
    ends = {min(pages) for pages in parts.values() if pages} - {min(own, default=0)}
    return ({page - 1 for page in own} | {page + 1 for page in own - ends}) - own
