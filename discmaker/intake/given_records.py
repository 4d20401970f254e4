"""The records of a batch, from all their sources, and matching them to documents by number."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from discmaker.disc.fulltext import decode_parts, encode_parts
from discmaker.exchange import formats, tape_reader
from discmaker.exchange.merged_records import merged
from discmaker.exchange.source_records import BAD_RECORD, Defaults, Reading, SourceRecord
from discmaker.exchange.tables import delimited
from discmaker.intake import rules
from discmaker.intake.file_tree import Folder, Item
from discmaker.intake.large_table import LARGE, LargeTable
from discmaker.model.documents import Spooled
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.normal_forms import ERA_STARTS
from discmaker.model.numbers import DocumentId, WrittenNumber, number_key
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.model.text import OfficeText
from discmaker.pages import spool
from discmaker.support.files import cause, writing_to

if TYPE_CHECKING:
    from discmaker.exchange.st35.documents import TapeDocument


class GivenRecord(NamedTuple):
    source: SourceRecord
    label: str  # of its file
    folder: Folder | None = None  # of its file
    text: Spooled | None = None  # that of `source`, which is too large to keep in memory
    markup: Spooled | None = None  # likewise

    @property
    def where(self) -> str:
        return f"{self.label}, {self.source.place}"


class GivenRecords:
    def __init__(self, defaults: Defaults, work: Path, *, wants_all: bool = False) -> None:
        """Offices' texts wait in `work`. So do large tables, unless every record is wanted."""
        self.defaults, self._work, self._wants_all = defaults, work, wants_all
        self.findings: list[Finding] = []
        self.on_tapes: list[TapeDocument] = []
        self._large: list[tuple[LargeTable, str, Folder]] = []  # with label and folder
        self._by_number: dict[str, list[GivenRecord]] = defaultdict(list)
        self._bad_kinds: dict[str, set[str]] = defaultdict(set)  # by office and number
        self._used: set[DocumentId] = set()

    def __iter__(self) -> Iterator[GivenRecord]:
        return (found for held in self._by_number.values() for found in held)

    def add(self, found: GivenRecord) -> None:
        document = found.source.record.id
        if found.source.text:
            text = self._spooled(found.source.text)
            found = found._replace(text=text, markup=self._kept(found.source.markup))
        if found.source.text or found.source.markup:
            found = found._replace(source=replace(found.source, text={}, markup=b""))
        self._by_number[number_key(document.office, document.number)].append(found)

    def by_file(self) -> dict[str, list[DocumentId]]:
        """The documents that each file describes, by its label."""
        documents, large = defaultdict(list), {label for _, label, _ in self._large}
        for found in self:
            if found.label not in large:  # whose few records would pass for all that it has
                documents[found.label].append(found.source.record.id)
        return dict(documents)

    def read_all(self, items: Sequence[tuple[Item, Folder]], progress: Progress) -> None:
        tapes = tape_reader.Tapes(self.defaults)
        for done, (item, folder) in enumerate(items):
            progress("Reading records", done, len(items))
            item.used = True
            with self._reading(item.label):
                with item.path.open("rb") as file:
                    form = formats.format_of(file.read(formats.HEAD), item.name)
                if form is tape_reader:
                    self._take(tapes.add(item.path, item.label), item.label, folder)
                elif form is delimited and not self._wants_all and item.path.stat().st_size > LARGE:
                    table = LargeTable(self._work / f"table-{len(self._large)}")
                    self._large.append((table, item.label, folder))
                    self._take(table.load(item.path, self.defaults), item.label, folder)
                elif form:
                    self._take(form.read(item.path, self.defaults), item.label, folder)
        for label, reading in tapes.over_volumes():
            with self._reading(label):
                self._take(reading, label)
        for document in tapes.documents():
            if document.is_lost:
                lost = document.id
                self._bad_kinds[number_key(lost.office, lost.number)].add(lost.kind)
            with self._reading(document.label):
                self._take(document.read(self.defaults), document.label)
                self.on_tapes.append(document)

    def keep_for(self, documents: Iterable[DocumentId]) -> None:
        """Take these documents' rows from the large tables. No others can be had afterwards."""
        for document in documents if self._large else ():
            self._fitting(document)
        self.findings += (each for table, label, _ in self._large for each in table.left(label))

    def close(self) -> None:
        while self._large:
            self._large.pop()[0].close()

    def _held(self, office: str, number: str) -> list[GivenRecord]:
        key = number_key(office, number)
        for table, label, folder in self._large:
            self._take(table.take(key), label, folder)
        return self._by_number.get(key, [])

    @contextmanager
    def _reading(self, label: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.findings.append(BAD_RECORD(f"it cannot be read: {cause(error)}", path=label))

    def _take(self, reading: Reading, label: str, folder: Folder | None = None) -> None:
        for each in reading:
            if isinstance(each, Finding):
                self.findings.append(replace(each, path=each.path or label))
                if each.severity == "error" and each.document:
                    number, kind, *_ = *re.split("(?<=[0-9])(?=[A-Z][0-9]?$)", each.document), ""
                    self._bad_kinds[number_key(number[:2], number[2:])].add(kind)
            else:
                self.add(GivenRecord(each, label, folder))

    def identify(self, written: WrittenNumber) -> DocumentId:
        """The document that a name means, with the options and the records to fill it out."""
        office = written.office or self.defaults.office
        if not office:
            raise FormatError("its name has no office; name it like EP0443813A1, or give --office")
        written = replace(written, kind=written.kind or self.defaults.kind)
        year = self._year_of(written) if office == "WO" else None
        held = self._held(office, written.number(office, year))
        kinds = sorted({found.source.record.id.kind for found in held} - {""})
        kind = written.kind or (kinds[0] if len(kinds) == 1 else None)
        if not kind:
            doubt = f", and its records have {' and '.join(kinds)}" if kinds else ""
            raise FormatError(
                f"its name has no kind{doubt}; name it like EP0443813A1, or give --kind"
            )
        # Its records may show that a zero belongs to the number, which only the kind can tell.
        numbers = (each.source.record.id for each in held if each.source.record.id.kind == kind)
        return next(numbers, DocumentId(office, written.number(office, year), kind))

    def record_for(self, document: DocumentId) -> tuple[Record, list[Finding]]:
        """All its sources merged, and their conflicts."""
        fitting = self._fitting(document)
        self._used.update(found.source.record.id for found in fitting)
        record, conflicts = merged(document, fitting)
        return record, [rules.CONFLICT(each, document=document) for each in conflicts]

    def text_for(self, document: DocumentId) -> Spooled | None:
        """Of each part, the longest that any of its sources has."""
        texts = [found.text for found in self._fitting(document) if found.text]
        if len(texts) < 2:
            return texts[0] if texts else None
        parts = (part for text in texts for part in decode_parts(spool.read(text)).items())
        return self._spooled(dict(sorted(parts, key=lambda part: (len(part[1]), part[1]))))

    def _spooled(self, text: OfficeText) -> Spooled | None:
        return self._kept(encode_parts(text)) if self.defaults.wants_text else None

    def _kept(self, data: bytes | None) -> Spooled | None:
        if not data:
            return None
        with writing_to(self._work):  # or a full disk would be blamed on the input
            return spool.append(f"{self._work}/spool-text", data)

    def _fitting(self, document: DocumentId) -> list[GivenRecord]:
        held = self._of_number(document)
        return [found for found in held if _fits(found.source.record.id.kind, document)]

    def has_bad_record(self, document: DocumentId) -> bool:
        """If so, the document must not be built as if that record were not there."""
        number = number_key(document.office, document.number)
        return any(_fits(kind, document) for kind in self._bad_kinds.get(number, ()))

    def every_record(self) -> tuple[list[Record], list[Finding]]:
        """In order. A record without a kind stands alone only where none of its number has one."""
        records, findings = [], []
        documents = {found.source.record.id for found in self}
        for document in sorted(documents, key=lambda each: (not each.kind, each.sort_key)):
            if document not in self._used:
                record, conflicts = self.record_for(document)
                records.append(record)
                findings += conflicts
        return sorted(records, key=lambda record: record.id.sort_key), findings

    def _of_number(self, document: DocumentId) -> Iterator[GivenRecord]:
        yield from self._held(document.office, document.number)
        # The EPO's collections leave out the era of a Japanese number, which the date then tells.
        if document.office == "JP" and (start := ERA_STARTS.get(document.number[0])):
            for found in self._held("JP", document.number[1:]):
                published = found.source.record.published
                if published and published.year == start + int(document.number[1:3]):
                    yield found

    def without_pages(self) -> Iterator[Finding]:
        if left := sorted(
            {found.source.record.id for found in self} - self._used, key=lambda each: each.sort_key
        ):
            yield rules.NO_PAGES(
                f"{plural(len(left), 'record')} with no pages in the batch, not built: "
                f"{some_of(left)}{self.typesetting_hint(left)}"
            )

    def typesetting_hint(self, documents: Iterable[DocumentId]) -> str:
        """For a message that these have no pages."""
        has_text = any(found.text for each in documents for found in self._fitting(each))
        is_off = not self.defaults.wants_markup
        return "; --typeset makes pages from full text" if has_text and is_off else ""

    def _year_of(self, written: WrittenNumber) -> int | None:
        """The year of a WO number that has only its serial, if just one record has that serial."""
        serial = "".join(written.groups).zfill(6)
        years = [year for year in range(1978, 2100) if self._held("WO", f"{year}{serial}")]
        return years[0] if len(years) == 1 else None


def _fits(kind: str, document: DocumentId) -> bool:
    return not kind or document.has_kind(kind)
