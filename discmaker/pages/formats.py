"""Which kind of page file a file is, by its content, and the one way to read them all."""

import io
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from discmaker.model.documents import check_page_count
from discmaker.model.errors import FormatError
from discmaker.pages.scan import PageReader, Scan
from discmaker.pages.tiff import plain

HEAD = 1024  # bytes that tell a file's kind
SUFFIXES = {".tif", ".tiff", ".pdf", ".png", ".jpg", ".jpeg", ".gif", ".g4", ".s33"}

_SIGNATURES = {
    "TIFF": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "PNG": (b"\x89PNG\r\n\x1a\n",),
    "JPEG": (b"\xff\xd8\xff",),
    "GIF": (b"GIF87a", b"GIF89a"),  # as CNIPA's formulae are
}
_ENOUGH_MEMORY = 2 << 30  # for any page within the limits
# Imported on use, as each brings a large library. Pillow reads the others.
_READERS = {"TIFF": "tiff.reader", "PDF": "pdf.reader"}


def format_of(head: bytes) -> str | None:
    for name, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return name
    # Viewers allow junk before a PDF's header; in a ZIP, it would be a member's header.
    return "PDF" if b"%PDF-" in head[:HEAD] and not head.startswith(b"PK\3\4") else None


@contextmanager
def open_pages(
    source: Path | bytes, *, words: bool = True, is_ours: bool = False
) -> Iterator[list[PageReader]]:
    """A reader for each page of a file. Whatever is wrong with the file is a FormatError.

    Without `words`, a PDF's text layer is not read. That of a PDF that `is_ours` is not doubted.
    """
    with _opened(source) as file:
        name = format_of(head := file.read(HEAD))
        if name == "TIFF" and (usual := plain.readers(head + file.read(plain.LARGEST))):
            yield usual
            return
    if name is None:
        raise FormatError("it is not a TIFF, PDF, PNG or JPEG file")
    module = import_module(f"discmaker.pages.{_READERS.get(name, 'pictures')}")
    with ExitStack() as stack:
        with _blaming_the_file(name):
            options = {"words": words, "is_ours": is_ours} if name == "PDF" else {}
            readers = stack.enter_context(module.open_pages(partial(_opened, source), **options))
        if not readers:
            raise FormatError(f"this {name} file has no pages")
        check_page_count(len(readers))
        yield [partial(_guarded, reader, name) for reader in readers]


def _opened(source: Path | bytes) -> BinaryIO:
    return io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")


def _guarded(reader: PageReader, name: str) -> Scan:
    with _blaming_the_file(name):
        return reader()


@contextmanager
def _blaming_the_file(name: str) -> Iterator[None]:
    try:
        yield
    except (FormatError, ImportError):
        raise
    except Exception as error:  # the image libraries raise every kind on a damaged file
        if isinstance(error, MemoryError):
            bytes(_ENOUGH_MEMORY)  # raises it again, unless the file asked for more than is sane
        # qpdf begins with Python's name for the open file.
        detail = re.sub("^stream <.*>:? *", "", str(error)) or type(error).__name__
        raise FormatError(f"the {name} data is damaged or cut off ({detail})") from error
