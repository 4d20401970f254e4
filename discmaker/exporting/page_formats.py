"""A document's pages as users' files. Pages keep their numbers when only some are taken."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from types import MappingProxyType
from typing import NamedTuple

from discmaker.exporting import rules
from discmaker.model.coverage import lacks_words
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import as_ranges
from discmaker.model.records import Record
from discmaker.model.text import OfficeText, PageText
from discmaker.pages.scan import Scan
from discmaker.pages.st33 import records
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import writer as tiff
from discmaker.support.cores import in_threads


class Retrieved(NamedTuple):
    record: Record
    pages: Mapping[int, Scan]  # by number
    made: date | None = None  # its disc's date
    by_part: OfficeText = MappingProxyType({})  # where that is the most of its text

    @property
    def heading(self) -> str:
        return f"{self.record.id} {self.record.title}".strip()

    def words_notice(self) -> str:
        """What to tell whoever searches its pages, if only some of them can be searched."""
        worded = [number for number, page in self.pages.items() if page.text]
        bare = sorted(self.pages.keys() - worded)
        if not (worded and lacks_words(self.record, bare, lambda n: self.pages[n].is_blank)):
            return ""
        pages = f"pages {as_ranges(worded)} have" if worded[1:] else f"page {worded[0]} has"
        return f"only {pages} words that can be searched"


class PageFormat(NamedTuple):
    suffix: str
    file_per_page: bool
    write: Callable[[Retrieved], Iterator[bytes]]  # each file's content
    has_pixels: bool = True
    has_words: bool = False
    join: Callable[[Iterable[Retrieved]], Iterator[bytes]] | None = None  # one file's pieces

    def names(self, record: Record, pages: list[int]) -> list[str]:
        if self.file_per_page:
            return [f"{record.id}_{number:04}{self.suffix}" for number in pages]
        return [f"{record.id}{self.suffix}"]

    def one_file(self, document: Retrieved) -> bytes:
        (data,) = self.write(document)
        return data


def pdf_pieces(document: Retrieved) -> Iterator[bytes]:
    from discmaker.exchange.xmp_writer import packet
    from discmaker.pages.pdf.writer import stream_pdf

    about = document.heading, document.words_notice().capitalize()
    return stream_pdf(document.pages.values(), *about, packet(*about, document.record))


def _pdf(document: Retrieved) -> Iterator[bytes]:
    yield b"".join(pdf_pieces(document))


def _joined_pdf(documents: Iterable[Retrieved]) -> Iterator[bytes]:
    from discmaker.exchange.xmp_writer import packet
    from discmaker.pages.pdf.writer import stream_joined

    title, held = "Patent documents", ((each.heading, each.pages.values()) for each in documents)
    try:
        yield from stream_joined(held, title, packet(title))
    except FormatError as error:
        raise InputError(rules.UNFIT(f"{error}; give --to pdf and a folder")) from error


def tiff_of(document: Retrieved) -> Iterator[bytes]:
    data, last = bytearray(tiff.HEADER), max(document.pages)
    for number, page in document.pages.items():
        data += tiff.page(_prefix(document, number), page.stream, len(data), number == last)
    yield bytes(data)


def _png(document: Retrieved) -> Iterator[bytes]:
    from discmaker.pages.png import write_png

    return in_threads(write_png, document.pages.values())


def _st33(document: Retrieved) -> Iterator[bytes]:
    """A page in one frame, whatever its size, so that no reader has to join it."""
    for number, page in document.pages.items():
        yield records.header(_prefix(document, number), len(page.stream)) + page.stream


def _text(document: Retrieved) -> Iterator[bytes]:
    """A form feed follows each page, or each part of an office's text."""
    pages = (str(page.text or "") for page in document.pages.values())
    yield "".join(f"{each}\f" for each in document.by_part.values() or pages).encode()


def _joined_text(documents: Iterable[Retrieved]) -> Iterator[bytes]:
    return (piece for each in documents for piece in _text(each))


def _alto(document: Retrieved) -> Iterator[bytes]:
    images = PAGE_FORMATS["png"].names(document.record, list(document.pages))
    return map(alto_of, document.pages.values(), document.pages, images)


def alto_of(page: Scan, number: int, image: str) -> bytes:
    from discmaker.exchange import alto

    sides = round(page.size.width_mm * 10), round(page.size.height_mm * 10)
    return alto.write(page.text or PageText("layer", *sides, ()), number, image)


def _prefix(document: Retrieved, number: int) -> Prefix:
    record, page = document.record, document.pages[number]
    return Prefix(
        id=record.id,
        page=number,
        pages=record.pages,
        parts=page.parts,
        size=page.size,
        made=document.made,
        published=record.published,
    )


PAGE_FORMATS = {
    "pdf": PageFormat(".pdf", False, _pdf, has_words=True, join=_joined_pdf),
    "tiff": PageFormat(".tif", False, tiff_of),
    "png": PageFormat(".png", True, _png),
    "st33": PageFormat(".s33", True, _st33),
    "text": PageFormat(".txt", False, _text, has_pixels=False, has_words=True, join=_joined_text),
    "alto": PageFormat(".xml", True, _alto, has_pixels=False, has_words=True),
}
