"""An ST.35 file's physical records, gathered into components and logical records."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from discmaker.exchange.st35 import prefix as prefixes
from discmaker.exchange.st35.prefix import DELETE, PREFIX, TapePrefix
from discmaker.exchange.tape.files import Fault, Place
from discmaker.exchange.tape.records import Extent, TapeRecord, read_extents
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId


@dataclass(frozen=True)
class Component:
    place: Place
    prefix: TapePrefix  # of its first record
    pieces: list[list[Extent]]  # the data of each record

    @property
    def key(self) -> tuple[str, int]:
        return self.prefix["type"], self.prefix["component"] or 0

    @property
    def status(self) -> str:
        return str(self.prefix["component_status"] or prefixes.NEW)

    def __str__(self) -> str:
        return "{} {:08}".format(*self.key)

    def data(self) -> bytes:
        return read_extents(extent for piece in self.pieces for extent in piece)


@dataclass
class LogicalRecord:
    """What one place in a file says of one document."""

    id: DocumentId
    end: Place
    components: list[Component] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    keys: set[tuple[str, int]] = field(default_factory=set)
    records: int = 0
    is_beside_damage: bool = False
    is_lost: bool = False  # to damage that is reported for its whole file

    @property
    def first(self) -> Component:
        return self.components[0]

    @property
    def status(self) -> str:
        return str(self.first.prefix["status"] or prefixes.NEW)

    def refuse(self, place: Place, why: str) -> None:
        self.faults.append(Fault(place, why))


def logical_records(
    records: Iterable[TapeRecord | Fault],
) -> tuple[list[LogicalRecord], list[Fault]]:
    """Of one file. If that is damaged, its faults stand for those of its documents."""
    found, faults, is_after_damage = list[LogicalRecord](), list[Fault](), False
    for record in records:
        each = _read(record) if isinstance(record, TapeRecord) else record
        if isinstance(each, Fault):
            earlier = (fault for one in found for fault in one.faults)
            faults += [each] if faults else [*earlier, each]
            is_after_damage = True
            if found:
                found[-1].is_beside_damage = True
            continue
        document, component, end = each
        if not (found and _belongs(found[-1], document, component.prefix)):
            if found:
                _close(found[-1])
            found.append(LogicalRecord(document, end, is_beside_damage=is_after_damage))
        _add(found[-1], component)
        found[-1].end, is_after_damage = end, False
    if found:
        _close(found[-1])
    if faults:
        for one in found:
            is_unsure = one.is_beside_damage and not one.first.prefix["document_records"]
            one.is_lost, one.faults = bool(one.faults) or is_unsure, []
    return found, faults


def _read(record: TapeRecord) -> tuple[DocumentId, Component, Place] | Fault:
    try:
        prefix = prefixes.unpack(record.data)
        if prefix["data_length"] not in (0, prefix["record_length"] - PREFIX.size):
            raise FormatError("the record's prefix gives two different lengths")
        document = prefixes.document_of(prefix)
    except FormatError as error:
        return Fault(record.place, str(error))
    return document, Component(record.place, prefix, [record.rest]), record.end


def _belongs(logical: LogicalRecord, document: DocumentId, prefix: TapePrefix) -> bool:
    first = logical.first.prefix
    if logical.id != document or first["status"] != prefix["status"]:
        return False
    key = prefix["type"], prefix["component"] or 0
    if first["document_records"]:  # a record too many stays, to be reported
        is_full = logical.records >= first["document_records"]
        return not is_full or (prefix["record"] > 1 and key == logical.components[-1].key)
    return prefix["record"] > 1 or key not in logical.keys


def _add(logical: LogicalRecord, component: Component) -> None:
    number = max(component.prefix["record"], 1)
    last = logical.components[-1] if logical.components else None
    logical.records += 1
    if last and last.key == component.key:
        wanted = len(last.pieces) + 1
        last.pieces.extend(component.pieces)
    else:
        wanted = 1
        if last:
            _check_whole(logical, last)
        is_repeated = component.key in logical.keys
        logical.keys.add(component.key)
        logical.components.append(component)
        if is_repeated and not logical.faults:
            logical.refuse(component.place, f"component {component} comes twice")
    if number != wanted and not logical.faults:
        logical.refuse(
            component.place,
            f"record {wanted} of component {component} is missing or out of order: record "
            f"{number} stands in its place",
        )


def _check_whole(logical: LogicalRecord, component: Component) -> None:
    count, stated = len(component.pieces), component.prefix["records"]
    if count < stated and not logical.faults:
        why = f"record {count + 1} of {stated} of component {component} is missing or out of order"
        logical.refuse(logical.end, why)


def _close(logical: LogicalRecord) -> None:
    _check_whole(logical, logical.components[-1])
    stated = logical.first.prefix["document_records"]
    if stated not in (0, logical.records) and logical.status != DELETE and not logical.faults:
        logical.refuse(
            _likely_gap(logical),
            f"a record is missing or too many: the document has {logical.records}, and its "
            f"prefixes count {stated}",
        )


def _likely_gap(logical: LogicalRecord) -> Place:
    """Where the text or a page is left out, if that shows; else where the document ends."""
    before = 0
    for component in logical.components:
        if component.key[0] in prefixes.IMAGES:
            page = component.key[1] // 10_000 or component.key[1]
            if page > before + 1:
                return component.place
            before = page
    return logical.end
