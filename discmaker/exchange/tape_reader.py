"""Files and tapes of ST.35, ST.30 or MARC 21. An ordinary file is a tape without labels."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from discmaker.exchange import iso2709
from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading
from discmaker.exchange.st35 import prefix
from discmaker.exchange.tape import TO_ASCII, images, labels
from discmaker.exchange.tape.files import Block, Fault, FileSection, TapeFile, joined, sections
from discmaker.exchange.tape.records import LONGEST, RecordShape, records, shape_of
from discmaker.model.findings import Finding, Rule, plural, some_of
from discmaker.model.numbers import DocumentId

if TYPE_CHECKING:
    from discmaker.exchange.st35.components import LogicalRecord
    from discmaker.exchange.st35.documents import TapeDocument

_ST35 = RecordShape(prefix.START, (b"",), prefix.PREFIX.size)
_ISO_2709 = RecordShape(iso2709.START, iso2709.ENDS, LONGEST)
# Binary lengths end in a NUL, and may be followed by lengths in digits.
_BEGINS_ISO_2709 = re.compile(rb"(?s)(?:.{0,15}\0)?(?:[0-9]{4,5})?" + iso2709.LABEL_FORM.pattern)


def recognises(head: bytes, name: str) -> bool:
    if images.is_image(head) or labels.next_label(head) is not None:
        return True
    starts = (head[:64], head.lstrip(labels.FILLER)[:64])
    return any(
        _BEGINS_ISO_2709.match(view) for each in starts for view in (each, each.translate(TO_ASCII))
    ) or any(prefix.START.search(view) for view in (head, head.translate(TO_ASCII)))


def read(path: Path, defaults: Defaults) -> Reading:
    """One file on its own. The files of a batch go into one `Tapes`."""
    tapes = Tapes(defaults)
    yield from tapes.add(path, str(path))
    for _, reading in tapes.over_volumes():
        yield from reading
    for document in tapes.documents():
        yield from document.read(defaults)


class Tapes:
    """A file may go on in another, and an ST.35 file may change the documents of another."""

    def __init__(self, defaults: Defaults) -> None:
        self._defaults = defaults
        self._sections: list[FileSection] = []
        self._logical_records: list[list[LogicalRecord]] = []  # of each file

    def add(self, path: Path, label: str) -> Reading:
        """Reads the files that lie wholly on this volume."""
        held = sections(path, label)
        self._sections += (each for each in held if not each.is_whole_file)
        for each in held:
            if each.is_whole_file:
                yield from self._read(TapeFile(each), is_alone=len(held) == 1)
        if not held:
            yield BAD_RECORD("the tape holds no file")

    def over_volumes(self) -> Iterator[tuple[str, Reading]]:
        """The other files, each with the label of its first volume, once all are added."""
        return ((each.label, self._read(each, is_alone=True)) for each in joined(self._sections))

    def documents(self) -> Iterator["TapeDocument"]:
        """Those of ST.35, once all files are read."""
        if self._logical_records:
            from discmaker.exchange.st35.states import current_documents

            yield from current_documents(self._logical_records)

    def _read(self, file: TapeFile, is_alone: bool) -> Reading:
        shape = shape_of(file, (_ST35, _ISO_2709))
        if shape is _ST35:
            return self._read_st35(file)
        if shape is None and all(isinstance(each, Block) for each in file.contents()):
            return _foreign(file, is_alone)
        return self._read_iso2709(file)

    def _read_st35(self, file: TapeFile) -> Reading:
        from discmaker.exchange.st35.components import logical_records

        found, faults = logical_records(records(file, _ST35))
        self._logical_records.append(found)
        if faults:
            yield _damage(prefix.RECORD, faults, [each.id for each in found if each.is_lost])

    def _read_iso2709(self, file: TapeFile) -> Reading:
        from discmaker.exchange import iso2709_files

        faults = []
        for each in iso2709_files.read(records(file, _ISO_2709), self._defaults):
            if not isinstance(each, Fault):
                yield each
            elif file.is_on_tape:
                faults.append(each)
            else:
                yield BAD_RECORD(str(each))
        if faults:
            yield _damage(BAD_RECORD, faults)


def _foreign(file: TapeFile, is_alone: bool) -> Reading:
    """Beside other files, one of notes does no harm."""
    first = next(records(file, _ISO_2709), None)
    if first and not file.is_on_tape and is_alone:
        yield BAD_RECORD(str(first))
    elif first or is_alone:
        message = f"{file.sections[0].start}: {file} holds no records of ST.30, ST.35 or MARC 21"
        yield (BAD_RECORD if is_alone else DOUBTFUL)(message)


def _damage(rule: Rule, faults: Sequence[Fault], lost: Sequence[DocumentId] = ()) -> Finding:
    """One error for a whole file. The same cause in the blocks that follow is not told again."""
    first, *others = faults
    message = str(first)
    if others := [each for each in others if each.place != first.place]:
        places = [f"({each})" for each in others if each.cause != first.cause]
        message += f"; {plural(len(others), 'more fault')} {some_of(places, 3)}".rstrip()
    if lost := list(dict.fromkeys(lost)):
        message += f"; not whole: {some_of(lost)}"
    return rule(message, path=first.place.label, document=lost[0] if lost else None)
