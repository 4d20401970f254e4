"""An ST.35 file's physical records, gathered into components and logical records."""

import mmap
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from discmaker.exchange.st35 import prefix as prefixes
from discmaker.exchange.st35.prefix import (
    DELETE,
    ENCODINGS,
    PREFIX,
    RECORD,
    START,
    WORD,
    TapePrefix,
)
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId

_LABELS = b"|".join(
    name.encode(encoding)
    for name in ("VOL", "UVL", "HDR", "UHL", "EOF", "EOV", "UTL")
    for encoding in ENCODINGS
)
# ISO 1001's labels of 80 bytes, perhaps with length words or line ends; and padding.
_BETWEEN = re.compile(rb"(?s)(?:(?:..\0\0){0,2}(?:%s).{77}|[\0\r\n\x1a^])*+\Z" % _LABELS)
_LONGEST_GAP = 1 << 20


class Physical(NamedTuple):
    offset: int  # of its length words, if it has any
    prefix: TapePrefix
    piece: tuple[int, int]  # its data's offset and length


@dataclass(frozen=True)
class Component:
    label: str  # of its file
    path: Path
    offset: int
    prefix: TapePrefix  # of its first record
    pieces: list[tuple[int, int]]

    @property
    def key(self) -> tuple[str, int]:
        return self.prefix["type"], self.prefix["component"] or 0

    @property
    def status(self) -> str:
        return str(self.prefix["component_status"] or prefixes.NEW)

    def __str__(self) -> str:
        return "{} {:08}".format(*self.key)

    def data(self) -> bytes:
        with self.path.open("rb") as file:
            return b"".join(file.read(n) for at, n in self.pieces if file.seek(at) == at)


@dataclass
class Delivery:
    """A logical record: what one place in a file says of one document."""

    id: DocumentId
    components: list[Component] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)
    keys: set[tuple[str, int]] = field(default_factory=set)
    records: int = 0
    end: int = 0

    @property
    def first(self) -> Component:
        return self.components[0]

    @property
    def status(self) -> str:
        return str(self.first.prefix["status"] or prefixes.NEW)

    def refuse(self, offset: int, why: str) -> None:
        message = f"byte {offset:,}: {why}"
        self.faults.append(RECORD(message, path=self.first.label, document=self.id))


def deliveries(path: Path, label: str) -> Iterator[Delivery | Finding]:
    current: Delivery | None = None
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        for each in _physical(data):
            try:
                if isinstance(each, FormatError):
                    raise each
                document = prefixes.document_of(each.prefix)
            except FormatError as error:
                place = "" if isinstance(each, FormatError) else f"byte {each.offset:,}: "
                yield RECORD(f"{place}{error}", path=label)
                continue
            if current and not _belongs(current, document, each.prefix):
                yield _closed(current)
                current = None
            current = current or Delivery(document)
            _add(current, Component(label, path, each.offset, each.prefix, [each.piece]))
    if current:
        yield _closed(current)


def _physical(data: mmap.mmap) -> Iterator[Physical | FormatError]:
    """After damage, this goes on at the next prefix."""
    at = 0
    while match := START.search(data, at):
        start = match.start()
        if start + PREFIX.size > len(data):
            break
        prefix = prefixes.unpack(data[start : start + PREFIX.size])
        length = prefix["record_length"] - PREFIX.size
        words = _words(data, at, start, prefix["record_length"])
        if words is None:
            yield FormatError(f"byte {at:,}: {start - at:,} bytes here belong to no record")
        offset, at = start - (words or 0), start + PREFIX.size
        if length < 0 or prefix["data_length"] not in (0, length):
            yield FormatError(f"byte {offset:,}: the record's prefix gives two different lengths")
        elif at + length > len(data):
            yield FormatError(f"byte {offset:,}: the record is cut off")
            return
        else:
            yield Physical(offset, prefix, (at, length))
            at += length
    if len(data) - at > _LONGEST_GAP or not _BETWEEN.match(data[at:]):
        yield FormatError(
            f"byte {at:,}: the file's last {len(data) - at:,} bytes are no whole record"
        )


def _words(data: mmap.mmap, at: int, start: int, length: int) -> int | None:
    """How many of the bytes before a prefix are length words; None if the rest make no sense."""
    if start - at > _LONGEST_GAP:
        return None
    gap, whole = data[at:start], length + WORD
    forms = [(whole & 0xFFFF).to_bytes(2, "big") + b"\0\0", b"%04d" % whole]  # IBM's, ISO 1001's
    counts = [0]
    if gap[-WORD:] in forms:
        counts = (
            [2 * WORD, WORD]
            if re.search(rb"(?s)(?!\0\0)..\0\0....\Z", gap[-2 * WORD :])
            else [WORD]
        )
    return next((n for n in counts if _BETWEEN.match(gap[: len(gap) - n])), None)


def _belongs(delivery: Delivery, document: DocumentId, prefix: TapePrefix) -> bool:
    first = delivery.first.prefix
    if delivery.id != document or first["status"] != prefix["status"]:
        return False
    key = prefix["type"], prefix["component"] or 0
    if first["document_records"]:  # a record too many stays, to be reported
        is_full = delivery.records >= first["document_records"]
        return not is_full or (prefix["record"] > 1 and key == delivery.components[-1].key)
    return prefix["record"] > 1 or key not in delivery.keys


def _add(delivery: Delivery, component: Component) -> None:
    number = max(component.prefix["record"], 1)
    last = delivery.components[-1] if delivery.components else None
    delivery.records += 1
    if last and last.key == component.key:
        wanted = len(last.pieces) + 1
        last.pieces.extend(component.pieces)
    else:
        wanted = 1
        if last:
            _check_whole(delivery, last)
        is_repeated = component.key in delivery.keys
        delivery.keys.add(component.key)
        delivery.components.append(component)
        if is_repeated and not delivery.faults:
            delivery.refuse(component.offset, f"component {component} comes twice")
    if number != wanted and not delivery.faults:
        delivery.refuse(
            component.offset,
            f"record {wanted} of component {component} is missing or out of order: record "
            f"{number} stands in its place",
        )
    delivery.end = sum(component.pieces[-1])


def _check_whole(delivery: Delivery, component: Component) -> None:
    count, stated = len(component.pieces), component.prefix["records"]
    if count < stated and not delivery.faults:
        why = f"record {count + 1} of {stated} of component {component} is missing or out of order"
        delivery.refuse(delivery.end, why)


def _closed(delivery: Delivery) -> Delivery:
    _check_whole(delivery, delivery.components[-1])
    stated = delivery.first.prefix["document_records"]
    if stated not in (0, delivery.records) and delivery.status != DELETE and not delivery.faults:
        delivery.refuse(
            _likely_gap(delivery),
            f"a record is missing or too many: the document has {delivery.records}, and its "
            f"prefixes count {stated}",
        )
    return delivery


def _likely_gap(delivery: Delivery) -> int:
    """Where the text or a page is left out, if that shows; else where the document ends."""
    before = 0
    for component in delivery.components:
        if component.key[0] in prefixes.IMAGES:
            page = component.key[1] // 10_000 or component.key[1]
            if page > before + 1:
                return component.offset
            before = page
    return delivery.end
