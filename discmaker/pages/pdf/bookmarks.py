"""The parts of a document, from bookmarks in English, German or French."""

import re
import unicodedata
from contextlib import closing
from typing import Any

import pypdfium2.raw as raw

from discmaker.model.parts import NO_PARTS, Part

_TITLES = {
    Part.BIBLIOGRAPHY: "biblio\\w*|bibliogra\\w+ (data|daten)|donnees bibliographiques"
    "|(front|title|cover) ?page|titel(seite|blatt)|deckblatt|page de (titre|couverture|garde)",
    Part.ABSTRACT: "abstract|zusammenfassung|abrege",
    Part.DESCRIPTION: "description|specifications?|beschreibung",
    Part.CLAIMS: "claims?|(patent|schutz)?anspr(u|ue)che?|revendications?",
    Part.DRAWINGS: "drawings?|figures|zeichnung(en)?|figuren|dessins?",
    Part.SEARCH_REPORT: "(international |european )?search ?report"
    "|(internationaler |europa?e?ischer )?recherchen?bericht"
    "|rapport de recherche( internationale| europeenne)?",
    Part.AMENDMENT: "amendments?|amended claims|a?e?nderung(en)?|gea?e?nderte anspr(u|ue)che"
    "|modifications?|revendications modifiees",
}
_FRONT_MATTER = Part.BIBLIOGRAPHY | Part.ABSTRACT
_TEXT = Part.DESCRIPTION | Part.CLAIMS | Part.AMENDMENT
_WORDS_IN_A_HEAD = 4


def parts_by_page(document: Any, count: int) -> list[Part]:
    """Each part runs from its bookmark's page to the next bookmark's, which it may share."""
    starts: list[tuple[int, Part]] = []
    inside: int | None = None  # the level of the part whose subheadings are being passed
    for bookmark in document.get_toc():
        action = raw.FPDFBookmark_GetAction(bookmark)
        # PDFium gives the page of another file as if it were of this one.
        is_here = not action or raw.FPDFAction_GetType(action) == raw.PDFACTION_GOTO
        destination = bookmark.get_dest() if is_here else None
        page = destination.get_index() if destination else None
        part = _part(bookmark.get_title())
        if inside is not None and bookmark.level > inside:
            continue
        inside = bookmark.level if part else None
        if page is not None and page < count:
            starts.append((page, part))

    parts = [NO_PARTS] * count
    pages = sorted({page for page, _ in starts})
    ends = dict(zip(pages, [*pages[1:], count], strict=False))
    last_on = dict(starts)
    for page, part in starts:
        if part & _FRONT_MATTER:
            # Pages joined into one file often keep only the first page's bookmarks.
            runs_on = ends[page] < count and bool(last_on[page] & _FRONT_MATTER)
            runs_on = runs_on and (
                part == Part.BIBLIOGRAPHY or (page, Part.BIBLIOGRAPHY) not in starts
            )
        else:
            runs_on = last_on[page] == part
        for index in range(page, ends[page] if runs_on else page + 1):
            parts[index] |= part
        if runs_on and part & _TEXT and (shared := ends[page]) < count:
            following = next(each for start, each in starts if start == shared)
            if following & _TEXT and _starts_below_text(document, shared, following):
                parts[shared] |= part
    return parts


def _starts_below_text(document: Any, index: int, part: Part) -> bool:
    """Whether the page's own text has the part's heading after more than a running head."""
    with closing(document[index]) as page, closing(page.get_textpage()) as text:
        lines = text.get_text_range().splitlines()
    headings = [number for number, line in enumerate(lines) if _part(line) == part]
    if part == Part.CLAIMS:  # text that was recognised in a scan may lack the heading
        headings += [number for number, line in enumerate(lines) if line.startswith("1. ")]
    heading = headings[0] if headings else 0
    return len(re.findall(r"[^\W\d]{3,}", " ".join(lines[:heading]))) > _WORDS_IN_A_HEAD


def _part(title: str) -> Part:
    words = unicodedata.normalize("NFKD", title.casefold()).encode("ascii", "ignore").decode()
    words = " ".join(re.findall("[a-z]+", words))
    return next((part for part, names in _TITLES.items() if re.fullmatch(names, words)), NO_PARTS)
