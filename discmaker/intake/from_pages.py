"""What the documents' own pages say, where the office's data leaves gaps.

`recognition` is slow to import, so a batch without words does without it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from discmaker.disc.text_files import spool_words, words_of
from discmaker.intake import rules
from discmaker.intake.batch import Batch
from discmaker.intake.page_readers import PageReaders
from discmaker.model.documents import Captions, Document, SheetCaption
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import pages_by_part
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.pages import spool
from discmaker.pages.scan import Scan
from discmaker.support.log import stage

if TYPE_CHECKING:
    from discmaker.recognition.ocr import Ocr, Unread


@stage("read what the pages say")
def recognise(batch: Batch, readers: PageReaders, ocr: "Ocr | None") -> Batch:
    read = _by_ocr(batch, readers, ocr) if ocr else _by_layers(batch, readers)
    changed, findings = {}, []
    for document, found in read:
        changed[document.id] = document
        findings += found
    documents = [changed.get(each.id, each) for each in batch.documents]
    # A text layer that was ignored is no loss where OCR has read its page.
    whole = {str(each.id) for each in documents if ocr and _is_read(each, ocr, findings)}
    kept = [
        each
        for each in batch.findings
        if each.rule != rules.LAYER_IGNORED.name or each.document not in whole
    ]
    return replace(batch, documents=documents, findings=[*kept, *findings, *_gaps(documents, ocr)])


def _is_read(document: Document, ocr: "Ocr", faults: list[Finding]) -> bool:
    if all(page.words for page in document.pages):
        return True
    return ocr.mode == "all" and all(each.document != str(document.id) for each in faults)


def _by_layers(batch: Batch, readers: PageReaders) -> Iterator[tuple[Document, list[Finding]]]:
    documents = [
        each
        for each in batch.documents
        if each.id not in batch.read_before and any(page.words for page in each.pages)
    ]
    outcomes = readers.workers.map(_read, documents, lambda each: f"reading the words of {each.id}")
    for done, (document, read) in enumerate(zip(documents, outcomes, strict=True)):
        readers.progress("Reading front pages", done, len(documents))
        if isinstance(read, str):
            yield document, [_not_read(document, read)]
        else:
            record, captions = read
            yield replace(_filled(document, record), captions=captions), []


def _not_read(document: Document, cause: str) -> Finding:
    message = f"reading its pages' words failed ({cause}), so nothing was taken from them"
    return rules.NOT_READ(message, document=document.id)


def _read(document: Document) -> tuple[Record, Captions] | str:
    from discmaker.recognition.documents import STUMBLES, read_document

    texts = list(map(words_of, document.pages))
    try:
        return read_document(document.id, texts), read_captions(document.id, texts)
    except STUMBLES as error:
        return repr(error)


def _by_ocr(
    batch: Batch, readers: PageReaders, ocr: "Ocr"
) -> Iterator[tuple[Document, list[Finding]]]:
    results = ocr.read_all([*map(_unread, batch.documents)], readers.workers.jobs, readers.progress)
    for document, result in zip(batch.documents, results, strict=True):
        if result.stumble:
            yield document, [_not_read(document, result.stumble)]
            continue
        texts, read, findings, *_ = result
        pages, engines = list(document.pages), {*document.engines, str(ocr.engine)}
        for index, text in texts.items():
            pages[index] = replace(pages[index], words=spool_words(f"{readers.work}/ocr", text))
        new = replace(document, pages=tuple(pages))
        if texts or document.id not in batch.read_before:
            captions = read_captions(new.id, list(map(words_of, pages)))
            new = replace(_filled(new, read), captions=captions)
        if texts or new.record != document.record:
            new = replace(new, engines=tuple(sorted(engines)))
        yield new, findings


def _unread(document: Document) -> "Unread":
    from discmaker.recognition.ocr import Unread

    pages = document.pages
    return Unread(
        document.record,
        [bool(page.words) for page in pages],
        lambda index: words_of(pages[index]),
        lambda index: Scan(pages[index].size, spool.read(pages[index].stream)),
    )


def _filled(document: Document, read: Record) -> Document:
    from discmaker.recognition.documents import fill_gaps

    given = replace(document.record, parts=pages_by_part(page.parts for page in document.pages))
    record = fill_gaps(given, read)
    pages = (replace(page, parts=record.parts_on(n)) for n, page in enumerate(document.pages, 1))
    return replace(document, record=replace(record, pages=None, parts={}), pages=tuple(pages))


def _gaps(documents: list[Document], ocr: "Ocr | None") -> Iterator[Finding]:
    if bare := [each.id for each in documents if each.record.is_bare]:
        message = f"{plural(len(bare), 'document')} without a record: {some_of(bare)}"
        yield rules.NO_RECORD(message + ("" if ocr else "; --ocr front reads their front pages"))
    if plain := [each.id for each in documents if not any(page.parts for page in each.pages)]:
        advice = "" if ocr and ocr.mode == "all" else "; --ocr all looks for them"
        message = f"{plural(len(plain), 'document')} without parts: {some_of(plain)}"
        yield rules.NO_PARTS(message + advice)


_WITNESSES = 3  # pages


def read_captions(document: DocumentId, texts: Sequence[PageText | None]) -> Captions:
    from discmaker.recognition.captions import is_upside_down, names_it, sheet_caption
    from discmaker.recognition.documents import front_page

    pages = [(number, text) for number, text in enumerate(texts, 1) if text]
    sheets = ((number, sheet_caption(text)) for number, text in pages)
    front = front_page(document, texts) or 0
    other = _other_number(document, texts[front], texts)
    return Captions(
        other_number=(front + 1, other) if other else None,
        sheets=tuple(SheetCaption(number, *caption) for number, caption in sheets if caption),
        upside_down=tuple(number for number, text in pages if is_upside_down(text)),
        has_own_number=any(names_it(document, text) for text in filter(None, [texts[front]])),
        pages_read=tuple(number for number, _ in pages),
    )


def _other_number(
    document: DocumentId, front: PageText | None, texts: Sequence[PageText | None]
) -> DocumentId | None:
    """A neighbour's number may be a slip of OCR, but not if the running heads all repeat it."""
    from discmaker.recognition.captions import names_another, printed_number

    if not front:
        return None
    if other := names_another(document, front):
        return other
    printed = printed_number(front, document.office)
    if not printed or printed.number == document.number:
        return None
    heads = (printed_number(text, document.office) for text in texts if text)
    seen = Counter(each.number for each in heads if each)
    is_alike = len(printed.number) == len(document.number)  # else, spelt another way
    is_sure = seen[printed.number] >= _WITNESSES and not seen[document.number]
    return printed if is_alike and is_sure else None
