"""The copy of each disc's records under records/, which lets its image move to other storage."""

import io
import json
import re
from collections.abc import Container, Iterable
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from discmaker.disc import names
from discmaker.disc.checks.indexes import malformed_addresses
from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import (
    DISC_COLUMNS,
    address_line,
    parse_address,
    split_lines,
)
from discmaker.disc.ranges import holdings
from discmaker.disc.reader import Disc
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.series import rules
from discmaker.series.folder import FORMAT, RECORDS, require_known_format
from discmaker.volume.iso9660 import sectors_for

_RECORD_START = re.compile(
    rb'\{"id": "\w+", "office": "([A-Z]{2})", "number": "([A-Z]{0,3}[0-9]{1,12})", '
    rb'"kind": "([A-Z][0-9]?)",'
)
_PAGES = re.compile(rb', "pages": ([0-9]+), "parts": ')


@dataclass(frozen=True)
class Summary:
    """What a series knows of a disc. Of one known only from a later address index, little."""

    id: DiscId
    documents: int
    numbers: list[str]  # a line for each office
    records_sha256: str
    has_records: bool = False
    pages: int | None = None
    date: str | None = None
    sectors: int | None = None
    profile: str | None = None
    batch: str | None = None
    previous: str | None = None  # the disc before it; empty for a series' first, None if unknown
    fingerprint: str | None = None  # the same for an image, a raw image and a mounted copy
    addresses_sha256: str | None = None  # of its DOCADDR.TXT in our form
    capacity: int | None = None  # in sectors; only the build knows it

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self), "id": str(self.id)}, indent=1)

    @classmethod
    def from_json(cls, text: str | bytes, where: Path) -> "Summary":
        try:
            values = json.loads(text)
            require_known_format(values["format"], where)
            if not (disc := DiscId.parse(values["id"])):
                raise ValueError(values["id"])
            values["id"] = disc
            return cls(**{each.name: values[each.name] for each in fields(cls)})
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise FormatError("it is damaged") from error


@dataclass(frozen=True)
class Copy:
    summary: Summary
    records: bytes  # as in RECORDS.JSN

    @property
    def documents(self) -> list[DocumentId]:
        return _documents(self.records)

    def with_capacity(self, capacity: int | None) -> "Copy":
        return Copy(replace(self.summary, capacity=capacity), self.records)

    def files(self) -> dict[str, bytes]:
        """By path in the series, the summary last."""
        summary, records = paths(self.summary.id)
        return {records: self.records, summary: self.summary.to_json().encode("ascii") + b"\n"}


def paths(disc: DiscId) -> tuple[str, str]:
    return f"{RECORDS}/{disc.name}.json", f"{RECORDS}/{disc.name}.jsonl"


def summaries(folder: Path) -> dict[tuple[int, int], Summary]:
    """By year and issue. A damaged one is as good as none, and is made again like one."""
    found = (_summary(path) for path in (folder / RECORDS).glob("[!.]*.json"))
    return {summary.id.place: summary for summary in found if summary}


def summary_in(folder: Path, disc: DiscId) -> Summary | None:
    return _summary(folder / paths(disc)[0])


def _summary(path: Path) -> Summary | None:
    try:
        summary = Summary.from_json(path.read_bytes(), path)
    except (FormatError, OSError):
        return None
    return (
        summary if path.stem == summary.id.name and path.with_suffix(".jsonl").is_file() else None
    )


def load(folder: Path, summary: Summary) -> Copy | None:
    try:
        records = (folder / paths(summary.id)[1]).read_bytes()
    except OSError:
        return None
    return Copy(summary, records) if sha256(records).hexdigest() == summary.records_sha256 else None


def of_addresses(disc: DiscId, documents: Iterable[DocumentId]) -> Copy:
    ordered = sorted(set(documents), key=lambda document: document.sort_key)
    return _copy(disc, jsonlines.write(Record(document, disc=str(disc)) for document in ordered))


def of_disc(path: Path) -> tuple[Copy, bool]:
    """A disc's copy, and whether it has a cumulative index. Raises InputError if in doubt."""
    with Disc(path, skip={names.IMAGES}) as disc:
        disc.require_known_format()
        if disc.info:
            return _of_our_disc(disc), disc.file(names.CUMINDEX) is not None
    with Disc(path) as disc:
        if disc.id is None:
            message = "it has no ST.40 disc identifier, such as PatFacs 1991 65"
            raise InputError(rules.UNREADABLE(message, path=path))
        records = jsonlines.write(each.record for each in disc.documents)
        indexes = [disc.read(index) for index in names.OPEN_INDEXES if disc.file(index)]
        if disc.findings or not indexes or None in indexes:
            finding = rules.UNREADABLE("its open index cannot be read whole; run verify on it")
            raise InputError(*disc.findings[:1], finding).about(path)
        addresses = _in_our_form(disc, names.DOCADDR) if disc.file(names.DOCADDR) else None
        copy = _described(disc, records, b"".join(filter(None, indexes)), addresses)
        return copy, disc.file(names.CUMINDEX) is not None


def address_index(path: Path, name: str) -> bytes:
    """A disc's DOCADDR.TXT or CUMINDEX.TXT, in the form and order that ours have."""
    with Disc(path, skip={names.IMAGES}) as disc:
        if not disc.info:
            return _in_our_form(disc, name)
        data = _checked(disc, name, disc.read(names.CHECKSUMS) or b"")
    for finding in malformed_addresses(io.BytesIO(data), f"{path}{name}", rules.UNREADABLE):
        raise InputError(finding)
    return data


def by_disc(addresses: bytes, without: Container[tuple[int, int]]) -> dict[DiscId, list[bytes]]:
    """The lines of an address index in our form, by the disc that they name."""
    discs: dict[bytes, DiscId] = {}
    found: dict[DiscId, list[bytes]] = {}
    for line in io.BytesIO(addresses):
        disc = discs.get(line[DISC_COLUMNS]) or discs.setdefault(
            line[DISC_COLUMNS], parse_address(line)[1]
        )
        if disc.place not in without:
            found.setdefault(disc, []).append(line)
    return found


def _checked(disc: Disc, name: str, checksums: bytes) -> bytes:
    data = disc.read(name) or b""
    if f"{sha256(data).hexdigest()}  {name[1:]}\n".encode() not in checksums:
        message = f"its {name[1:]} is lost or fails its checksum; run verify on it"
        raise InputError(rules.UNREADABLE(message, path=disc.path))
    return data


def _of_our_disc(disc: Disc) -> Copy:
    checksums = disc.read(names.CHECKSUMS) or b""
    held = {
        name: _checked(disc, name, checksums)
        for name in (names.DISC_INFO, names.RECORDS_JSON, names.DOCADDR)
    }
    try:
        copy = _described(disc, held[names.RECORDS_JSON], checksums, held[names.DOCADDR])
    except FormatError as error:
        raise InputError(rules.UNREADABLE(f"in its records, {error}", path=disc.path)) from error
    info: dict[str, Any] = {key: disc.info.get(key) for key in ("profile", "batch")}
    return Copy(
        replace(copy.summary, previous=disc.info.get("previous") or "", **info), copy.records
    )


def _described(disc: Disc, records: bytes, identity: bytes, addresses: bytes | None) -> Copy:
    assert disc.id
    volume = disc.tree.volume
    summary = replace(
        _copy(disc.id, records).summary,
        has_records=True,
        pages=sum(map(int, _PAGES.findall(records))),
        date=disc.date,
        sectors=sectors_for(volume.size) if volume else None,
        fingerprint=sha256(identity).hexdigest(),
        addresses_sha256=None if addresses is None else sha256(addresses).hexdigest(),
    )
    return Copy(summary, records)


def _copy(disc: DiscId, records: bytes) -> Copy:
    documents = _documents(records)
    numbers = [holding.line(3) for holding in holdings(documents)]
    return Copy(Summary(disc, len(documents), numbers, sha256(records).hexdigest()), records)


def _documents(records: bytes) -> list[DocumentId]:
    # A million records may pass here, and their numbers come first on each line.
    # Text cannot imitate that start, as JSON escapes its quotation marks.
    found = _RECORD_START.findall(records)
    if len(found) != records.count(b"\n"):
        return [record.id for record in jsonlines.read(records)]
    return [
        DocumentId(office.decode(), number.decode(), kind.decode())
        for office, number, kind in found
    ]


def _in_our_form(disc: Disc, name: str) -> bytes:
    if (data := disc.read(name)) is None:
        raise InputError(
            rules.UNREADABLE(f"its {name[1:]} is lost; run verify on it", path=disc.path)
        )
    addresses = set()
    for number, line in enumerate(split_lines(data), 1):
        try:
            addresses.add(_address(line))
        except FormatError as error:
            message = f"line {number} of its {name[1:]}: {error}"
            raise InputError(rules.UNREADABLE(message, path=disc.path)) from error
    return b"".join(line for *_, line in sorted(addresses))


@lru_cache(1 << 18)  # each disc of a year repeats the lines of the one before
def _address(line: bytes) -> tuple[str, int, int, bytes]:
    document, disc = parse_address(line)
    return document.sort_key, *disc.place, address_line(document, disc)
