"""A document's text files under OTHERAPL: from the spool to a disc, and off it again."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from discmaker.disc import fulltext, names, rules
from discmaker.model.documents import Document, Page, SpooledWords
from discmaker.model.errors import FormatError, InputError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.model.text import OfficeText, PageText
from discmaker.pages import spool
from discmaker.volume.writer import NewFile

WORDS, PLACES, BY_PART = ".TXT", ".POS", ".PRT"


class DocumentText(NamedTuple):
    pages: Sequence[PageText | None]  # one for each page, or none at all
    by_part: OfficeText


class _Undecoded(Sequence[PageText | None]):
    """Each page is decoded whenever it is asked for, and may raise InputError then."""

    def __init__(self, record: Record, pages: list[tuple[bytes, bytes]]) -> None:
        self._document, self._pages = record.id, pages

    def __len__(self) -> int:
        return len(self._pages)

    def __getitem__(self, index: Any) -> Any:
        try:
            return fulltext.decode_page(*self._pages[index])
        except FormatError as error:
            path = text_path(self._document, WORDS)
            raise InputError(rules.TEXT(str(error), path=path, document=self._document)) from error


def text_path(document: DocumentId, suffix: str) -> str:
    return f"{names.FULLTEXT}/{document.office}{document.kind}/{document.index_number}{suffix}"


def spool_words(path: str, page: PageText | None) -> SpooledWords | None:
    if not (page and page.lines):
        return None
    text, places = fulltext.encode_page(page)
    return SpooledWords(page.origin, len(text), spool.append(path, text + places))


def words_of(page: Page) -> PageText | None:
    return fulltext.decode_page(*_halves(page.words))


def page_texts(document: Document) -> list[str]:
    return [text[:-1].decode() for text in _content(document, 0)]


def office_text(document: Document) -> OfficeText:
    return fulltext.decode_parts(spool.read(document.office_text) if document.office_text else b"")


def text_files(document: Document) -> Iterator[NewFile]:
    if held := [page.words for page in document.pages if page.words]:
        bare, text = len(document.pages) - len(held), sum(each.length for each in held)
        places = sum(each.data.length for each in held) - text
        for half, (suffix, length) in enumerate(((WORDS, text), (PLACES, places))):
            content = partial(_content, document, half)
            yield NewFile(text_path(document.id, suffix), length + bare, content)
    if office := document.office_text:
        yield NewFile(text_path(document.id, BY_PART), office.length, lambda: [spool.read(office)])


def read_text(
    record: Record, read: Callable[[str], bytes | None], *, decode: bool = True
) -> DocumentText:
    """`read` gives None for a file that is not there. Raises InputError for one that is unsound.

    Without `decode`, which is slow, a page is decoded only when it is asked for.
    """
    if not record.text:
        return DocumentText([], {})
    text, places, by_part = (read(text_path(record.id, each)) for each in (WORDS, PLACES, BY_PART))
    try:
        if not (by_part if record.text == "xml" else text):
            raise FormatError("its record says that it has text, which is not on the disc")
        pages = fulltext.split_pages(text or b"", places or b"")
        if text is not None and len(pages) != record.pages:
            raise FormatError(f"its text has {len(pages)} pages, not {record.pages}")
        words = _Undecoded(record, pages)
        return DocumentText(list(words) if decode else words, fulltext.decode_parts(by_part or b""))
    except FormatError as error:
        path = text_path(record.id, BY_PART if text is None and record.text == "xml" else WORDS)
        raise InputError(rules.TEXT(str(error), path=path, document=record.id)) from error


def _content(document: Document, half: int) -> Iterator[bytes]:
    return (_halves(page.words)[half] for page in document.pages)


def _halves(words: SpooledWords | None) -> tuple[bytes, bytes]:
    if words is None:
        return fulltext.PAGE_END, fulltext.NO_PLACES
    data = spool.read(words.data)
    return data[: words.length], data[words.length :]
