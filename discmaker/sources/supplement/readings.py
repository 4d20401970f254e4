"""What OCR has read on a pressed disc: a file for each document, in a folder named by its key."""

import os
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from discmaker.disc import fulltext
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, Rule, as_ranges
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.sources.supplement import files

OTHER_PAGES = Rule(
    "supplement.other-pages",
    "warning",
    None,
    "Words in the supplement were read from other pages than the disc's, and were not used.",
)

IsOther = Callable[[int, str], bool]  # whether the page of a number is not the one with a digest


class PageWords(NamedTuple):
    """Its words are in the form that they have on a disc."""

    sha256: str  # of the files that it was read from
    engine: str
    words: str  # empty if it has none
    places: str  # in base 64
    confidences: list[int]

    @classmethod
    def of(cls, digest: str, engine: str, text: PageText | None) -> "PageWords":
        if not (text and text.lines):
            return cls(digest, engine, "", "", [])
        words, places = fulltext.encode_page(text)
        return cls(
            digest, engine, words[:-1].decode(), b64encode(places).decode(), [*text.confidences]
        )

    def text(self) -> PageText | None:
        if not self.words:
            return None
        text = fulltext.decode_page(self.words.encode() + fulltext.PAGE_END, b64decode(self.places))
        return text and text._replace(engine=self.engine, confidences=tuple(self.confidences))


@dataclass
class DocumentReading:
    """What a document's pages say. `record` is None until its front page has been looked for."""

    record: Record | None = None
    first_page: str | None = None  # its digest, by which the record is tied to the pages
    pages: dict[int, PageWords] = field(default_factory=dict)  # by number


class Readings:
    """One disc's. What is damaged, or was read from other pages, is left out and is in `faults`."""

    def __init__(self, supplements: Iterable[Path], key: str) -> None:
        self.folders = [each / files.READINGS / key[:32] for each in supplements]
        self.faults: list[Finding] = []

    def __bool__(self) -> bool:
        return any(map(Path.is_dir, self.folders))

    def edition(self) -> str:
        """Changes whenever they do."""
        marks = []
        for folder in self.folders:
            with suppress(OSError), os.scandir(folder) as entries:
                held = ((each.name, each.stat()) for each in entries if each.name[0] != ".")
                marks += [(name, status.st_size, status.st_mtime_ns) for name, status in held]
        return sha256(ascii(sorted(marks)).encode()).hexdigest()

    def path(self, document: DocumentId) -> Path:
        """Where its file is or will be. Of several, the one that holds most."""
        paths = [folder / f"{document}{files.SUFFIX}" for folder in self.folders]
        return max(filter(Path.exists, paths), key=lambda p: p.stat().st_size, default=paths[0])

    def read(
        self, document: DocumentId, is_other: IsOther | None = None, *, with_pages: bool = True
    ) -> DocumentReading:
        reading, faults = DocumentReading(), list[Finding]()
        if not (path := self.path(document)).exists():
            return reading
        for line in files.read(path, faults, None if with_pages else 1):
            try:
                self._take(line, document, reading)
            except (FormatError, LookupError, TypeError):
                message = f"it is not what was read from {document} on this disc; remove it"
                faults.append(files.DAMAGED(message, path=path))
                reading = DocumentReading()
                break
        if faults and not (with_pages or reading.record):  # its words may be sound all the same
            reading.record = Record(document, text="ocr")
        if is_other and (others := _leave_out(reading, is_other)):
            which = f"pages {as_ranges(others)} are" if others[1:] else f"page {others[0]} is"
            message = f"{which} not what was read; run `discmaker ocr` again"
            faults.append(OTHER_PAGES(message, path=path, document=document))
        self.faults += (each for each in faults if each not in self.faults[-2:])
        return reading

    def write(self, record: Record, reading: DocumentReading) -> None:
        """`record` stands for the reading's own."""
        place = {"disc": self.folders[0].name, "document": str(record.id)}
        lines: list[files.Values] = [
            {**place, "first_page": reading.first_page, "record": record.to_stored_json()}
        ]
        lines += ({**place, "page": n, **p._asdict()} for n, p in sorted(reading.pages.items()))
        files.write(self.path(record.id), lines)

    def _take(self, line: files.Values, document: DocumentId, reading: DocumentReading) -> None:
        if (line["disc"], line["document"]) != (self.folders[0].name, str(document)):
            raise FormatError("it is another's")
        if "record" in line:
            reading.record = Record.from_json(line["record"])
            reading.first_page = line["first_page"]
        else:
            reading.pages[line["page"]] = PageWords(*(line[key] for key in PageWords._fields))


def _leave_out(reading: DocumentReading, is_other: IsOther) -> list[int]:
    """Under another first page, it is another document."""
    if reading.first_page and is_other(1, reading.first_page):
        reading.record, reading.first_page, reading.pages = None, None, {}
        return [1]
    others = [number for number, page in reading.pages.items() if is_other(number, page.sha256)]
    for number in others:
        del reading.pages[number]
    return others
