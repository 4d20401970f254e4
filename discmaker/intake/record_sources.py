"""The records of a batch, from all their sources, and matching them to documents by number."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from discmaker.exchange import formats
from discmaker.exchange.source import BAD_RECORD, Defaults, SourceRecord
from discmaker.intake import rules
from discmaker.intake.inventory import Folder, Item
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.numbers import DocumentId, WrittenNumber
from discmaker.model.records import Record, merge
from discmaker.support.files import cause


class Found(NamedTuple):
    source: SourceRecord
    label: str  # of its file
    folder: Folder | None = None  # of its file

    @property
    def where(self) -> str:
        return f"{self.label}, {self.source.place}"


class RecordSources:
    def __init__(self, defaults: Defaults) -> None:
        self.defaults = defaults
        self.findings: list[Finding] = []
        self._by_number: dict[tuple[str, str], list[Found]] = defaultdict(list)
        self._used: set[DocumentId] = set()

    def __iter__(self) -> Iterator[Found]:
        return (found for held in self._by_number.values() for found in held)

    def add(self, found: Found) -> None:
        document = found.source.record.id
        self._by_number[document.office, document.number].append(found)

    def read(self, item: Item, folder: Folder) -> None:
        item.used = True
        try:
            with item.path.open("rb") as file:
                form = formats.format_of(file.read(formats.HEAD), item.name)
            for each in form.read(item.path, self.defaults) if form else ():
                if isinstance(each, Finding):
                    self.findings.append(replace(each, path=item.label))
                else:
                    self.add(Found(each, item.label, folder))
        except OSError as error:
            self.findings.append(BAD_RECORD(f"it cannot be read: {cause(error)}", path=item.label))

    def identify(self, written: WrittenNumber) -> DocumentId:
        """The document that a name means, with the options and the records to fill it out."""
        office = written.office or self.defaults.office
        if not office:
            raise FormatError("its name has no office; name it like EP0443813A1, or give --office")
        number = written.number(office, self._year_of(written) if office == "WO" else None)
        kinds = sorted(
            {found.source.record.id.kind for found in self._by_number.get((office, number), ())}
            - {""}
        )
        kind = written.kind or self.defaults.kind or (kinds[0] if len(kinds) == 1 else None)
        if not kind:
            doubt = f", and its records have {' and '.join(kinds)}" if kinds else ""
            raise FormatError(
                f"its name has no kind{doubt}; name it like EP0443813A1, or give --kind"
            )
        return DocumentId(office, number, kind)

    def record_for(self, document: DocumentId) -> tuple[Record, list[Finding]]:
        """All its sources merged, the user's own table first, and their conflicts."""
        held = self._by_number.get((document.office, document.number), ())
        fitting = [found for found in held if found.source.record.id.kind in ("", document.kind)]
        # By content, not by name, so that the order of the inputs changes nothing.
        if len(fitting) > 1:
            fitting.sort(
                key=lambda found: (
                    not found.source.own,
                    -len(str(found.source.record)),
                    str(found.source.record),
                )
            )
        record, findings = Record(document), []
        for found in fitting:
            self._used.add(found.source.record.id)
            record, conflicts = merge(record, found.source.record)
            if conflicts:
                message = (
                    f"{found.where} differs in {', '.join(conflicts)} from {fitting[0].where}, "
                    "which was taken"
                )
                findings.append(rules.CONFLICT(message, document=document))
        return record, findings

    def without_pages(self) -> Iterator[Finding]:
        if left := sorted(
            {found.source.record.id for found in self} - self._used, key=lambda each: each.sort_key
        ):
            yield rules.NO_PAGES(
                f"{plural(len(left), 'record')} with no pages in the batch, not built: "
                f"{some_of(left)}"
            )

    def _year_of(self, written: WrittenNumber) -> int | None:
        """The year of a WO number that has only its serial, if just one record has that serial."""
        serial = "".join(written.groups).zfill(6)
        years = [year for year in range(1978, 2100) if ("WO", f"{year}{serial}") in self._by_number]
        return years[0] if len(years) == 1 else None
