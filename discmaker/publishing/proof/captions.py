"""What a document's pages and files say of themselves, against what it is taken for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from discmaker.intake.batch import Batch
from discmaker.intake.rules import OTHER_NAME
from discmaker.model.documents import Document
from discmaker.model.findings import Finding, as_ranges, plural
from discmaker.model.parts import Part
from discmaker.publishing.proof import rules
from discmaker.publishing.proof.rules import on_pages

_SOME_TEXT, _FULL_PAGE = 500, 5_000  # bytes of words


def other_numbers(batch: Batch) -> Iterator[Finding]:
    told = set()
    for document in batch.documents:
        if named := document.captions.other_number:
            told.add(str(document.id))
            page, other = named
            yield rules.NUMBER(f"its front page says {other}", document=document.id, page=page)
    for finding in batch.findings:  # intake has compared the files' headers
        if finding.rule == OTHER_NAME.name and finding.document not in told:
            yield replace(finding, rule=rules.NUMBER.name)


def upside_down(document: Document) -> Iterator[Finding]:
    pages = (page for page in document.captions.upside_down if page <= len(document.pages))
    yield from on_pages(rules.UPSIDE_DOWN, document.id, dict.fromkeys(pages, "it is upside down"))


def page_count(document: Document) -> Iterator[Finding]:
    count, stated = len(document.pages), document.stated_pages
    if stated and stated != count:
        message = f"it has {plural(count, 'page')}, but its record counts {stated}"
        yield rules.PAGES(message, document=document.id)
    if document.captions.sheets:
        yield from _sheets(document)


def _sheets(document: Document) -> Iterator[Finding]:
    """A caption may be unread or misread, so only the places of the others can prove a fault."""
    captions = document.captions.sheets
    total = Counter(each.of for each in captions).most_common(1)[0][0]
    read = [(each.page, each.sheet) for each in captions if each.of == total]
    sheets = _believed(_first_set(document, read), total)
    if not sheets:
        return
    for (page_before, before), (page, sheet) in pairwise(sheets):
        if sheet - before != page - page_before:
            message = f"it says sheet {sheet} of {total}, but page {page_before} is sheet {before}"
            yield rules.PAGES(message, document=document.id, page=page)
            return
    for (page, sheet), others in (
        (sheets[0], range(1, sheets[0][1])),
        (sheets[-1], range(sheets[-1][1] + 1, total + 1)),
    ):
        if lacking := [n for n in others if not _may_be_sheet(document, page + n - sheet)]:
            which = f"sheet{'s' if lacking[1:] else ''} {as_ranges(lacking)}"
            message = f"it says sheet {sheet} of {total}, which leaves no page for {which}"
            yield rules.PAGES(message, document=document.id, page=page)


def _first_set(document: Document, read: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """A certificate after the text may have sheets of its own."""
    for at, ((page_before, before), (page, sheet)) in enumerate(pairwise(read), 1):
        between = range(page_before + 1, page)
        if sheet <= before and not all(_may_be_sheet(document, each) for each in between):
            return read[:at]
    return read


def _believed(read: list[tuple[int, int]], total: int) -> list[tuple[int, int]]:
    """Those that agree with a neighbour. At either end, so does the first sheet or the last."""
    leads = [None, *(page - sheet for page, sheet in read), None]
    believed = []
    for (page, sheet), before, after in zip(read, leads, leads[2:], strict=False):
        is_end = (before is None and sheet == 1) or (after is None and sheet == total)
        is_amid = None not in (before, after) and before != after
        if is_end or is_amid or page - sheet in (before, after):
            believed.append((page, sheet))
    return believed


def _may_be_sheet(document: Document, number: int) -> bool:
    if not 1 <= number <= len(document.pages):
        return False
    page = document.pages[number - 1]
    length = page.words.length if page.words else 0
    if page.parts & ~Part.AMENDMENT == Part.DRAWINGS:  # alone, as a front page has one too
        # Parts that were read from the pages may rest on the very count that is in doubt.
        return length < _FULL_PAGE or "parts" not in document.record.from_pages
    return length < (_SOME_TEXT if page.parts else _FULL_PAGE)
