"""One document from its candidates, their pages and its record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from discmaker.exchange.merged_records import with_read_values
from discmaker.intake import rules
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.intake.page_readers import PagesRead, ReadPage
from discmaker.model.documents import MAX_PAGES, Document, Page
from discmaker.model.findings import Finding, as_ranges, has_errors, numbered
from discmaker.model.parts import Part
from discmaker.model.records import Record, in_its_language, merge
from discmaker.pages.scan import Change

_CHANGES = {
    Change.THRESHOLDED: (rules.THRESHOLDED, "grey or colour, made black and white"),
    Change.RENDERED: (
        rules.RENDERED,
        "typeset or not a single scan, so rendered in black and white at 300 dpi",
    ),
    Change.FONT_REPLACED: (rules.FONT_REPLACED, "a font is not embedded, so ours was used"),
    Change.UNKNOWN_LETTERS: (
        rules.UNKNOWN_LETTERS,
        "a font does not say which letters some glyphs are, so the text has U+FFFD for them",
    ),
    Change.LAYER_IGNORED: (
        rules.LAYER_IGNORED,
        "the text layer is nonsense or lacks most of the print, so only OCR gives words",
    ),
    Change.DPI_ASSUMED: (rules.DPI_ASSUMED, "no resolution stated, 300 dpi assumed"),
    Change.EMPTY_RUNS: (
        rules.EMPTY_RUNS,
        "runs of no length, which may be damage; recoded as libtiff shows them",
    ),
}


def assemble(
    candidates: Sequence[Candidate], readings: Mapping[PageInput, PagesRead], record: Record
) -> tuple[Document | None, list[Finding]]:
    """The document, or None if any finding is an error."""
    found: list[Finding] = []
    versions = []
    for candidate in candidates:
        found += candidate.findings
        pages: list[ReadPage] = []
        for place in candidate.places:
            copies = [(given.label, _pages(given, readings, found)) for given in place]
            found += _compare(copies, "page")
            pages += copies[0][1]
        for index, words in enumerate(candidate.words[: len(pages)]):
            pages[index] = pages[index]._replace(page=replace(pages[index].page, words=words))
        versions.append((candidate.label, pages))
    if not has_errors(found):
        found += _compare(versions, "document")
    document = None
    if not has_errors(found):
        pages = versions[0][1]
        inputs = [given for each in candidates for place in each.places for given in place]
        for given in (each for each in inputs if readings[each].record):
            record = _with_own_record(
                record, readings[given].record, len(pages), given.label, found
            )
        parts = _parts(candidates, [pages for _, pages in versions], record, found)
        found += _remarks(pages, record, candidates[0].label)
        copies_of = zip(*(pages for _, pages in versions if pages), strict=True)
        whole = tuple(map(_fullest, copies_of, parts))
        engines = tuple(sorted({each for one in candidates for each in one.engines}))
        is_typeset = any(each.is_typeset for each in candidates)
        bare = replace(record, pages=None, parts={}, typeset=is_typeset, withdrawn=None)
        document = Document(bare, whole, engines=engines, stated_pages=record.pages)
    return None if has_errors(found) else document, [
        replace(each, document=str(record.id)) for each in found
    ]


def _with_own_record(
    record: Record, own: Record | None, pages: int, label: str, found: list[Finding]
) -> Record:
    """A file's metadata gives way to other sources without a word, as it is often cut short."""
    if not own:
        return record
    if not record.id.is_named_by(own.id):
        message = f"its metadata says {own.id}; it was taken as {record.id}"
        found.append(rules.OTHER_NAME(message, path=label))
        return record
    if own.pages not in (None, pages):  # an excerpt, whose bookmarks say more
        own = replace(own, parts={})
    given = merge(in_its_language(record.as_given(), [own]), own.as_given())[0]
    return with_read_values(with_read_values(given, record), own)


def _fullest(copies: Sequence[ReadPage], parts: Part) -> Page:
    """Copies of a page have the same pixels, but perhaps not the same words."""
    held = (each.page.words for each in copies if each.page.words)
    words = max(held, key=lambda each: (each.length, each.data.sha256), default=None)
    return replace(copies[0].page, parts=parts, words=words)


def _pages(
    given: PageInput, readings: Mapping[PageInput, PagesRead], found: list[Finding]
) -> list[ReadPage]:
    if given.fault:
        found.append(rules.UNREADABLE(given.fault, path=given.label))
        return []
    reading = readings[given]
    found += sorted(reading.faults, key=lambda fault: fault.page or 0)
    return [] if reading.faults else [reading.pages[number] for number in sorted(reading.pages)]


def _compare(copies: list[tuple[str, list[ReadPage]]], what: str) -> Iterator[Finding]:
    def pixels(pages: list[ReadPage]) -> list[tuple[int, bytes]]:
        return [(each.page.size.width, each.page.stream.sha256) for each in pages]

    (first, pages), *others = copies
    for label, other in others:
        if not (pages and other):
            continue
        if pixels(other) == pixels(pages):
            yield rules.REPEATED(
                f"it is the same {what} as {first}, and was taken once", path=label
            )
        else:
            yield rules.TWICE(
                f"{first} is this {what} too, but differs; remove the wrong one, or if both "
                "belong to the document, number its pages through in one folder",
                path=label,
            )


def _parts(
    candidates: Sequence[Candidate],
    versions: list[list[ReadPage]],
    record: Record,
    found: list[Finding],
) -> list[Part]:
    """A page list outranks the record, which outranks bookmarks and headers."""
    count, label = len(versions[0]), candidates[0].label
    stated = [record.parts_on(number) for number in range(1, count + 1)]
    for name, pages in record.parts.items():
        if beyond := [page for page in pages if not 1 <= page <= count]:
            found.append(
                rules.PARTS(
                    f"its record has {name} on page {as_ranges(beyond)}, but it ends at page "
                    f"{count}",
                    path=label,
                )
            )
    listed = next((candidate.parts for candidate in candidates if candidate.parts), None)
    if listed is None:
        own = max(
            ([each.page.parts for each in pages] for pages in versions),
            key=lambda parts: (sum(map(bool, parts)), parts),
        )
        return stated if record.parts else own
    if len(listed) != count:
        found.append(
            rules.PAGE_LIST(
                f"its Pag.lst lists {len(listed)} pages, but those files hold {count}", path=label
            )
        )
    elif record.parts and stated != listed:
        found.append(
            rules.CONFLICT(
                "its record gives other parts than its Pag.lst, which was taken", path=label
            )
        )
    return listed


def _remarks(pages: list[ReadPage], record: Record, label: str) -> Iterator[Finding]:
    if len(pages) > MAX_PAGES:
        yield rules.BAD_PAGE(
            f"it has {len(pages):,} pages, and the indexes hold at most {MAX_PAGES:,}", path=label
        )
    if record.pages and record.pages != len(pages):
        yield rules.CONFLICT(
            f"it has {len(pages)} pages, but its record counts {record.pages}", path=label
        )
    for change, (rule, text) in _CHANGES.items():
        if numbers := [number for number, page in enumerate(pages, 1) if change in page.changes]:
            yield rule(f"{numbered('page', numbers)}: {text}", path=label)
    claimed = {page.claimed_id for page in pages if page.claimed_id}
    if others := [each for each in claimed if not record.id.is_named_by(each)]:
        yield rules.OTHER_NAME(
            f"its header says {min(others)}; it was taken as {record.id}", path=label
        )
