"""What a page's size and ink show."""

from collections import defaultdict
from collections.abc import Iterator

from discmaker.model.documents import Document, Ink, Page, Size
from discmaker.model.findings import Finding, Rule
from discmaker.publishing.proof import rules
from discmaker.publishing.proof.rules import on_pages

_LEAST_DPI = 150
# A sheet scanned at 96 dpi that states no resolution is taken for 300 dpi, and so for 95 mm.
_LEAST_LONG_MM, _LEAST_SHORT_MM = 100, 25
# A photograph leaves the margins white: it makes no row solid, and fills at most 71% of A4.
_MOST_BLACK, _MOST_SOLID = 0.72, 0.1


def check(document: Document) -> Iterator[Finding]:
    faults: dict[tuple[Rule, str], dict[int, str]] = defaultdict(dict)
    for number, page in enumerate(document.pages, 1):
        for rule, what, detail in _faults(page):
            faults[rule, what][number] = f"{what}: {detail}"
    for (rule, _), messages in faults.items():
        yield from on_pages(rule, document.id, messages)
    if (front := document.pages[0]).is_blank and not _is_tiny(front.size):
        is_all = len(document.pages) > 1 and all(page.is_blank for page in document.pages)
        message = "all its pages are blank" if is_all else "its front page is blank"
        if any(page.ink and page.ink.black for page in document.pages[: None if is_all else 1]):
            message += ", or nearly"
        yield rules.INK(message, document=document.id, page=1)


def _faults(page: Page) -> Iterator[tuple[Rule, str, str]]:
    size = page.size
    dpi = size.x_dpi if size.x_dpi == size.y_dpi else f"{size.x_dpi} x {size.y_dpi}"
    if _is_tiny(size):
        pixels = f"{size.width:,} x {size.height:,} pixels at {dpi} dpi"
        yield rules.SIZE, "it is tiny", f"{pixels}, {size.width_mm:.0f} x {size.height_mm:.0f} mm"
    elif min(size.x_dpi, size.y_dpi) < _LEAST_DPI:
        yield rules.SIZE, "its resolution is too low for small print", f"{dpi} dpi"
    if page.ink and (fault := _darkness(page.ink)):
        yield rules.INK, *fault


def _is_tiny(size: Size) -> bool:
    short, long = sorted((size.width_mm, size.height_mm))
    return short < _LEAST_SHORT_MM or long < _LEAST_LONG_MM


def _darkness(ink: Ink) -> tuple[str, str] | None:
    if ink.black > _MOST_BLACK:
        return "it is a negative, or blackened", f"{ink.black:.0%} of it is black"
    if ink.solid > _MOST_SOLID:
        return "part of it may be lost", f"{ink.solid:.0%} of it is black from side to side"
    return None
