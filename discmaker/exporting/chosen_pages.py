"""The chosen documents' pages and words, from their discs."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date
from functools import partial

from discmaker.exporting import rules
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved
from discmaker.exporting.selection import ExportOptions, Selected, pages_of
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, has_errors, plural, some_of
from discmaker.model.records import Record
from discmaker.sources.discs import SourceDisc
from discmaker.sources.pages import OpenDisc


def fetch(
    chosen: list[Selected], options: ExportOptions, findings: list[Finding]
) -> Iterator[Retrieved]:
    """Each document that is sound and at hand. The others are added to `findings`."""
    total = sum(len(records) for _, records in chosen)
    documents = (each for one in chosen for each in _of_disc(one, options, findings))
    if options.ocr != "off":
        documents = _with_ocr(documents, chosen, options, findings)
    for done, document in enumerate(documents):
        options.progress("Exporting", done, total)
        yield document


def _with_ocr(
    documents: Iterable[Retrieved],
    chosen: list[Selected],
    options: ExportOptions,
    findings: list[Finding],
) -> Generator[Retrieved, None, None]:
    from discmaker.recognition.cluster import connected
    from discmaker.recognition.ocr import OCR_FAILED, Unread, open_ocr

    in_hand: deque[Retrieved] = deque()

    def unread(document: Retrieved) -> Unread:
        in_hand.append(document)
        scans = list(document.pages.values())
        texts = [scan.text for scan in scans]
        return Unread(document.record, list(map(bool, texts)), texts.__getitem__, scans.__getitem__)

    records = (record for _, held in chosen for record in held)
    with connected(options.scheduler) as cluster:
        ocr = open_ocr(
            "all" if options.ocr == "all" else "front", records, options.ocr_language, cluster
        )
        for result in ocr.read_each(map(unread, documents), options.jobs):
            document = in_hand.popleft()
            numbers, scans = list(document.pages), list(document.pages.values())
            findings += (replace(f, page=f.page and numbers[f.page - 1]) for f in result.findings)
            if result.stumble:
                findings.append(OCR_FAILED(result.stumble, document=document.record.id))
            read = {
                numbers[at]: replace(scans[at], text=text._replace(engine=str(ocr.engine)))
                for at, text in result.texts.items()
            }
            yield document._replace(pages={**document.pages, **read})


def _of_disc(
    chosen: Selected, options: ExportOptions, findings: list[Finding]
) -> Iterator[Retrieved]:
    disc, records = chosen
    try:
        opened = open_for_export(disc, options.parts) if disc.path else None
    except InputError as error:
        findings += error.findings
        opened = None
    if opened is None:
        held = f"{plural(len(records), 'document')}: {some_of([each.id for each in records])}"
        state = "cannot be read" if disc.path else "is not at hand"
        findings.append(rules.NOT_AT_HAND(f"get the disc {disc.name}, which {state}, for {held}"))
        return
    with closing(opened):
        for record in records:
            try:
                if (document := _document(opened, record, options, findings)).pages:
                    yield document
            except InputError as error:
                findings += (replace(each, document=str(record.id)) for each in error.findings)
        findings += opened.remarks(disc.is_warned_of)


def _document(
    opened: OpenDisc, record: Record, options: ExportOptions, findings: list[Finding]
) -> Retrieved:
    scans, layout, by_part = opened.pages(record), PAGE_FORMATS.get(options.format), {}
    if layout and not layout.has_pixels:
        text = opened.text(record)
        if text.pages:
            scans = [replace(s, text=w) for s, w in zip(scans, text.pages, strict=True)]
        if record.text == "xml" and not options.parts:
            by_part = dict(text.by_part)
        elif not text.pages:
            by_part = {name: body for name, body in text.by_part.items() if name in options.parts}
    elif not layout or layout.has_words:
        scans = opened.with_words(record, scans, findings.append)
    if not layout:  # ST.35 holds the office's text too
        with suppress(InputError):  # which `with_words` has reported
            held = opened.text(record).by_part
            by_part = {name: held[name] for name in options.parts or held if name in held}
    pages = {n: scans[n - 1] for n in pages_of(record, options.parts) if 0 < n <= len(scans)}
    made = date.fromisoformat(opened.disc.date) if opened.disc.date else None
    return Retrieved(record, pages, made, by_part)


def open_for_export(disc: SourceDisc, parts: list[str]) -> OpenDisc:
    if disc.salvage:
        from discmaker.sources.salvaged_pages import OpenSalvage

        opened: OpenDisc = OpenSalvage(disc, partial(pages_of, parts=parts))
    else:
        opened = OpenDisc(disc.copies, disc.name, disc.mapfile)
    opened.readings = disc.readings
    return opened


def lacks_something(findings: Iterable[Finding]) -> bool:
    """Whether a single file would be incomplete unseen. What salvage lacks is marked in it."""
    return has_errors(each for each in findings if not each.rule.startswith("salvage."))
