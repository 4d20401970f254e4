"""The copy of each disc's records under records/, which lets its image move to other storage."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, fields, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from discmaker.disc import names
from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import ADDRESS_LINE, address_line, parse_address
from discmaker.disc.ranges import holdings
from discmaker.disc.reader import Disc
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError, UsageError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.series import rules
from discmaker.series.folder import FORMAT, RECORDS
from discmaker.volume.iso9660 import sectors_for

_RECORD_START = re.compile(
    rb'(?m)^\{"id": "\w+", "office": "(\w+)", "number": "(\w+)", "kind": "(\w+)",'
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

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self), "id": str(self.id)}, indent=1)

    @classmethod
    def from_json(cls, text: str | bytes, where: Path) -> "Summary":
        try:
            values = json.loads(text)
            if values["format"] > FORMAT:
                message = (
                    f"it has format {values['format']}, and this version reads up to {FORMAT}; "
                    "upgrade discmaker"
                )
                raise UsageError(rules.NEWER(message, path=where))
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

    def files(self) -> dict[str, bytes]:
        """By path in the series, the summary last."""
        summary, records = paths(self.summary.id)
        return {records: self.records, summary: self.summary.to_json().encode("ascii") + b"\n"}


def paths(disc: DiscId) -> tuple[str, str]:
    return f"{RECORDS}/{disc.name}.json", f"{RECORDS}/{disc.name}.jsonl"


def summaries(folder: Path) -> dict[tuple[int, int], Summary]:
    """By year and issue. A damaged one is as good as none, and is made again like one."""
    found = {}
    for path in (folder / RECORDS).glob("[!.]*.json"):
        try:
            summary = Summary.from_json(path.read_bytes(), path)
        except (FormatError, OSError):
            continue
        if path.stem == summary.id.name and path.with_suffix(".jsonl").is_file():
            found[summary.id.place] = summary
    return found


def load(folder: Path, summary: Summary) -> Copy | None:
    try:
        records = (folder / paths(summary.id)[1]).read_bytes()
    except OSError:
        return None
    return Copy(summary, records) if sha256(records).hexdigest() == summary.records_sha256 else None


def of_addresses(disc: DiscId, documents: Iterable[DocumentId]) -> Copy:
    ordered = sorted(set(documents), key=lambda document: document.sort_key)
    return _copy(disc, jsonlines.write(Record(document, disc=str(disc)) for document in ordered))


def of_disc(path: Path) -> tuple[Copy, bytes | None]:
    """A disc's copy, and its DOCADDR.TXT. Raises InputError unless both can be trusted."""
    with Disc(path, skip={names.IMAGES}) as disc:
        disc.require_known_format()
        if disc.info:
            return _of_our_disc(disc), disc.read(names.DOCADDR)
    with Disc(path) as disc:
        if disc.id is None:
            raise InputError(
                rules.STRANGER(
                    "it has no ST.40 disc identifier, such as PatFacs 1991 65", path=path
                )
            )
        records = jsonlines.write(
            replace(each.record, disc=str(disc.id)) for each in disc.documents
        )
        indexes = [disc.read(index) for index in names.OPEN_INDEXES if disc.file(index)]
        if disc.findings or not indexes or None in indexes:
            raise InputError(
                *disc.findings[:1],
                rules.STRANGER("its open index cannot be read whole; run verify on it"),
            ).about(path)
        addresses = disc.read(names.DOCADDR) and b"".join(
            _in_our_form(disc.address_lines(names.DOCADDR), path)
        )
        return _described(disc, records, b"".join(filter(None, indexes)), addresses), addresses


def by_disc(addresses: bytes) -> dict[DiscId, list[bytes]]:
    """The lines of an address index in our form, by the disc that they name."""
    span = slice(ADDRESS_LINE["title"].offset, ADDRESS_LINE["issue"].span.stop)
    lines: dict[bytes, list[bytes]] = {}
    for line in addresses.splitlines(keepends=True):
        lines.setdefault(line[span], []).append(line)
    return {parse_address(held[0])[1]: held for held in lines.values()}


def _of_our_disc(disc: Disc) -> Copy:
    checksums = disc.read(names.CHECKSUMS) or b""
    held = {}
    for name in (names.DISC_INFO, names.RECORDS_JSON, names.DOCADDR):
        held[name] = data = disc.read(name) or b""
        if f"{sha256(data).hexdigest()}  {name[1:]}\n".encode() not in checksums:
            raise InputError(
                rules.STRANGER(
                    f"its {name[1:]} is lost or fails its checksum; run verify on it",
                    path=disc.path,
                )
            )
    copy = _described(disc, held[names.RECORDS_JSON], checksums, held[names.DOCADDR])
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
    found = _RECORD_START.findall(records)
    if len(found) != records.count(b"\n"):
        return [record.id for record in jsonlines.read(records)]
    return [
        DocumentId(office.decode(), number.decode(), kind.decode())
        for office, number, kind in found
    ]


def _in_our_form(lines: list[bytes], path: Path) -> Iterator[bytes]:
    parsed = set()
    for number, line in enumerate(lines, 1):
        try:
            parsed.add(parse_address(line))
        except FormatError as error:
            raise InputError(
                rules.STRANGER(f"line {number} of its DOCADDR.TXT: {error}", path=path)
            ) from error
    for document, disc in sorted(parsed, key=lambda each: (each[0].sort_key, each[1].place)):
        yield address_line(document, disc)
