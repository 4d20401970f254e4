"""Which document a file is, by its own word, where its name does not say."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from discmaker.intake.delivery import Delivered
from discmaker.intake.page_readers import PageReaders, own_record
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.pages import formats
from discmaker.pages.scan import Scan

if TYPE_CHECKING:
    from discmaker.recognition.ocr import Ocr

_MOST_SUGGESTIONS = 20


def suggest_names(delivered: Delivered, readers: PageReaders, ocr: "Ocr | None") -> Delivered:
    """The errors stay: a number that was misread would put a document at another's address."""
    unnamed = dict(list(delivered.unnamed.items())[:_MOST_SUGGESTIONS])
    advised = {}
    for (fault, given), found in zip(
        unnamed.items(),
        numbers_in([each.path for each in unnamed.values()], readers, ocr),
        strict=True,
    ):
        if found:
            name = f"{found}{Path(given.label).suffix}"
            advice = f"name it {name}" + ("" if found.kind else ", with its kind after the number")
            message = f"{fault.message}. Its front page says {found}; if that is right, {advice}"
            advised[fault] = replace(fault, message=message)
    return replace(delivered, findings=[advised.get(each, each) for each in delivered.findings])


def numbers_in(
    paths: Sequence[Path], readers: PageReaders, ocr: "Ocr | None"
) -> list[DocumentId | None]:
    found: list[DocumentId | None] = []
    for outcome in readers.workers.map(_front, paths, lambda path: f"reading {path}"):
        if isinstance(outcome, Scan) and ocr:
            from discmaker.recognition.captions import printed_number
            from discmaker.recognition.tesseract import Look

            with suppress(FormatError):
                sight = ocr.engine.look(outcome, ocr.languages or ("eng",), Look())
                outcome = printed_number(sight.text)
        found.append(outcome if isinstance(outcome, DocumentId) else None)
    return found


def _front(path: Path) -> DocumentId | Scan | None:
    """The number, or else a front page that only OCR can read."""
    from discmaker.recognition.captions import printed_number

    with suppress(FormatError, OSError), formats.open_pages(path) as pages:
        if record := own_record(path):
            return record.id
        scan = pages[0]()
        return scan.claimed_id or (printed_number(scan.text) if scan.text else scan)
    return None
