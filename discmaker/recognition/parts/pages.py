"""A document's pages, in order, to the parts of each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from discmaker.model.numbers import DocumentId
from discmaker.model.parts import NO_PARTS, Part
from discmaker.model.text import PageText
from discmaker.recognition.captions import sheet_caption
from discmaker.recognition.front.old_headings import heading_of
from discmaker.recognition.parts.claims import Place, find_claims, has_dependent_claim
from discmaker.recognition.parts.evidence import Evidence
from discmaker.recognition.spelling import squeezed

_TEXT = Part.DESCRIPTION | Part.CLAIMS
_ABSTRACT = re.compile(
    r"ABSTRACT|Abstract|Zusammenfassung|Abr.g.|要約|摘要|요약|^\(57\)(?!CLAIM|[【\[]|$)",
    re.MULTILINE,
)
_COUNTS = re.compile(r"(权利要求书|说明书|序列表|附图)([0-9]{1,4})页")
_SHEET_COUNT = re.compile(r"Claims?[,.]([0-9]{1,4})Drawing(Sheet|Fig)")
_COUNTED = {"权利要求书": Part.CLAIMS, "附图": Part.DRAWINGS}


@dataclass(frozen=True)
class PartOrder:
    """How an office puts a document together."""

    claims_first: bool = False  # before the description
    sheets_first: bool = False  # the drawings come before the text, which has no headings
    bare_description: bool = False  # it may begin without a heading
    reported: str = "A.?"  # the kinds that may end with a search report
    announced: bool = False  # a sentence may open the claims, in place of a heading
    text_on_front: bool = False  # a part may begin below the front page's fields


_ORDERS = {
    "US": PartOrder(sheets_first=True, announced=True, bare_description=True, reported=""),
    "EP": PartOrder(bare_description=True, reported="A[^2]?"),
    "WO": PartOrder(bare_description=True, reported="A[^2]?"),
    "JP": PartOrder(claims_first=True),
    "CN": PartOrder(claims_first=True, reported=""),
    "KR": PartOrder(claims_first=True, reported=""),
    "DE": PartOrder(bare_description=True, reported=""),
    "RU": PartOrder(bare_description=True, reported=""),
    "TW": PartOrder(reported="", text_on_front=True),
}
_USUAL = PartOrder(bare_description=True)
_UNDER_A_HEADING = PartOrder(bare_description=True, reported="", text_on_front=True)


def read_parts(
    document: DocumentId, texts: Sequence[PageText | None], front: int | None = 0
) -> list[Part]:
    """`front` is the page with the bibliographic data. A page of which nothing is sure has none."""
    order = _ORDERS.get(document.office, _USUAL)
    first = None if front is None else texts[front]
    is_old = bool(first and heading_of(document, first))
    if is_old:
        order = replace(_UNDER_A_HEADING, announced=document.office == "GB")
    pages = [text and Evidence(text) for text in texts]
    whole = _whole_pages(document, order, pages, front)
    running = [None if at in whole else page for at, page in enumerate(pages)]
    claims = None if order.claims_first else find_claims(running, order.announced)
    parts = _walk(order, pages, whole, front, claims)
    if front is not None and (page := pages[front]):
        parts[front] |= _of_front_page(document, page) | (Part.DESCRIPTION if is_old else NO_PARTS)
    if not re.fullmatch(order.reported, document.kind) and not order.sheets_first:
        _close_with_drawings(order, pages, parts)
    return parts


def _of_front_page(document: DocumentId, page: Evidence) -> Part:
    text = "\n".join(map(squeezed, page.lines))
    parts = Part.BIBLIOGRAPHY | (Part.ABSTRACT if _ABSTRACT.search(text) else NO_PARTS)
    if document.office == "US" and document.kind.startswith("S"):  # a design's text is all here
        parts |= Part.CLAIMS if re.search("CLAIM|ornamentaldesign", text) else NO_PARTS
        parts |= Part.DESCRIPTION if "DESCRIPTION" in text else NO_PARTS
    return parts


def _whole_pages(
    document: DocumentId, order: PartOrder, pages: Sequence[Evidence | None], front: int | None
) -> dict[int, Part]:
    """The pages that hold one part, which a head, a caption or a count tells."""
    whole = {
        at: page.whole
        for at, page in enumerate(pages)
        if page and at != front and page.whole is not None
    }
    if front is None:
        return whole | (_sheets(pages) if order.sheets_first else {})
    for at, page in enumerate(pages[front + 1 :], front + 1):
        if (
            front
            or not page
            or not page.has_fields
            or (order.sheets_first and sheet_caption(page.text))
        ):
            break
        whole[at] = Part.BIBLIOGRAPHY
    if order.sheets_first:
        before_heading = dict.fromkeys(range(front), Part.DRAWINGS)
        whole |= before_heading or _sheets(pages) or _announced_sheets(pages, whole)
    if document.office == "CN" and (page := pages[front]):
        whole |= _counted(page, len(pages))
    return whole


def _sheets(pages: Sequence[Evidence | None]) -> dict[int, Part]:
    """One caption places all the sheets, so those that could not be read are known too."""
    captions = {
        at: caption
        for at, page in enumerate(pages)
        if page and "heet" in "".join(page.head).lower() and (caption := sheet_caption(page.text))
    }
    runs = Counter((at - sheet + 1, count) for at, (sheet, count) in captions.items())
    sheets = set(captions)
    for (first, count), _ in runs.most_common(1):
        run = range(first, first + count)
        if first >= 0 and run.stop <= len(pages):
            ends = (pages[at] for at in (first, run.stop - 1) if at not in captions)
            sheets.update(() if any(page and page.prose > 15 for page in ends) else run)
    return dict.fromkeys(sheets, Part.DRAWINGS)


def _announced_sheets(pages: Sequence[Evidence | None], whole: dict[int, Part]) -> dict[int, Part]:
    """The front page counts the sheets. They lie between its last page and the text, or the end."""
    count = _SHEET_COUNT.search(squeezed("".join(pages[0].lines))) if pages[0] else None
    first = next(at for at in range(1, len(pages) + 1) if whole.get(at) != Part.BIBLIOGRAPHY)
    rest = enumerate(pages[first:], first)
    end = next((at for at, page in rest if page and page.prose > 15), len(pages))
    if count and count[2] == "Fig":  # until 1987 it counted figures
        is_sure = end < len(pages) and (all(pages[first:end]) or _has_first_column(pages[end]))
    else:
        is_sure = bool(count and int(count[1]) == end - first)
    return dict.fromkeys(range(first, end) if is_sure else (), Part.DRAWINGS)


def _has_first_column(page: Evidence | None) -> bool:
    return bool(page and any(re.fullmatch(r"1\.?2?", row) for row in page.head[:4]))


def _counted(front: Evidence, count: int) -> dict[int, Part]:
    """A Chinese front page says how many pages each part has."""
    parts = [
        _COUNTED.get(name, Part.DESCRIPTION)
        for name, pages in _COUNTS.findall(squeezed("".join(front.lines)))
        for _ in range(int(pages))
    ]
    is_whole = parts[:1] == [Part.CLAIMS] and count - len(parts) == 1
    return dict(enumerate(parts, 1)) if is_whole else {}


def _walk(
    order: PartOrder,
    pages: Sequence[Evidence | None],
    whole: dict[int, Part],
    front: int | None,
    claims: Place | None,
) -> list[Part]:
    """A part runs on until another begins. Unread pages are its own once a later page shows it."""
    parts = [NO_PARTS] * len(pages)
    current, past = Part.BIBLIOGRAPHY, NO_PARTS
    unsure: list[int] = []
    for at, page in enumerate(pages):
        if at in whole:
            parts[at] = whole[at]
            is_aside = not whole[at] or (whole[at] == Part.BIBLIOGRAPHY and bool(past & _TEXT))
            current, unsure = NO_PARTS if is_aside else whole[at], []
            past |= current
            continue
        if page is None:
            unsure.append(at)
            continue
        opening = claims[1] if claims and claims[0] == at else None
        if at != front or front:
            turned = _after_turning(order, page, current, past, bool(unsure) and opening is None)
            current, unsure = turned, unsure if turned == current else []
        starts = _starts(order, page, current, past, opening)
        if at == front and not (order.claims_first or order.text_on_front or front):
            starts = []
        if unsure and not starts and not _goes_on(page, current):
            unsure.append(at)
            continue
        for each in unsure if not starts or _follows(order, current, starts[0][1]) else ():
            parts[each] = current
        unsure = []
        for (start, part), (end, _) in pairwise(
            [(-1, current), *starts, (len(page.lines), current)]
        ):
            if end == len(page.lines) or page.has_text(start + 1, end):
                parts[at], current, past = parts[at] | part, part, past | part
    if not order.claims_first and not past & Part.CLAIMS:  # so nothing has ended the description
        for at in [at for at, each in enumerate(parts) if each == Part.DESCRIPTION][:0:-1]:
            if (page := pages[at]) and not page.is_figure:
                break
            parts[at] = NO_PARTS
    return parts


def _goes_on(page: Evidence, part: Part) -> bool:
    """Whether the part that came before some unread pages is still there after them."""
    if part == Part.CLAIMS:
        return has_dependent_claim(page)
    return part == Part.DESCRIPTION and not page.is_figure


def _after_turning(order: PartOrder, page: Evidence, current: Part, past: Part, gap: bool) -> Part:
    """The part at the top of a page, where that may change without a heading."""
    if order.bare_description and not past & _TEXT and current != Part.SEARCH_REPORT:
        if page.prose > 3 or (order.sheets_first and current == Part.DRAWINGS):
            return Part.DESCRIPTION
    elif current in (Part.CLAIMS, Part.AMENDMENT):
        drawings_follow = not (order.claims_first or order.sheets_first or gap)
        return Part.DRAWINGS if drawings_follow and page.is_drawing else current
    elif current == Part.DESCRIPTION and gap and not order.claims_first:
        return Part.CLAIMS if has_dependent_claim(page) else current
    return current


def _starts(
    order: PartOrder, page: Evidence, current: Part, past: Part, claims: int | None
) -> list[tuple[int, Part]]:
    """The lines at which other parts begin. Amendments and reports quote others' headings."""
    starts = [] if claims is None else [(claims, Part.CLAIMS)]
    for line, part in () if order.sheets_first else page.headings:
        if current == Part.SEARCH_REPORT or (current == Part.AMENDMENT and order.claims_first):
            break
        is_new = not past & part or (part == Part.DESCRIPTION and not past & Part.CLAIMS)
        is_due = part != Part.DRAWINGS or bool((past | current) & Part.DESCRIPTION)
        if part != current and is_new and is_due and (order.claims_first or part != Part.CLAIMS):
            starts.append((line, current := part))
    return sorted(starts)


def _follows(order: PartOrder, part: Part, following: Part) -> bool:
    first, second = (Part.CLAIMS, Part.DESCRIPTION)[:: 1 if order.claims_first else -1]
    return (part, following) in ((first, second), (second, Part.DRAWINGS))


def _close_with_drawings(
    order: PartOrder, pages: Sequence[Evidence | None], parts: list[Part]
) -> None:
    """Where no search report can follow the text, the pages without words there are drawings."""
    last = Part.DRAWINGS | (NO_PARTS if order.claims_first else Part.CLAIMS)
    start = max((at for at, each in enumerate(parts) if each & last), default=len(parts)) + 1
    for at in range(start, len(parts)):
        page = pages[at]
        if parts[at] or (page and (page.whole is not None or not page.is_drawing)):
            break
        parts[at] = Part.DRAWINGS
