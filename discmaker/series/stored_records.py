"""The copy of each disc's records under records/, which lets its image move to other storage."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from hashlib import sha256
from pathlib import Path

from discmaker.disc.holdings import holdings
from discmaker.disc.identifier import MAX_ISSUE, DiscId
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.series.folder import RECORDS, require_known_format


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
    format: int = 1
    batch_issues: list[int] | None = None  # its batch's first and last, if that has several
    corrections_sha256: str | None = None  # of its CORRECT.JSN, if it has one

    def to_json(self) -> str:
        values = {"format": self.format, **asdict(self), "id": str(self.id)}
        for key in ("batch_issues", "corrections_sha256"):
            if not values[key]:
                del values[key]
        return json.dumps(values, indent=1)

    @property
    def batch_discs(self) -> list[DiscId]:
        """All the discs of its batch, as far as it says."""
        first, last = self.batch_issues or (self.id.issue, self.id.issue)
        return [replace(self.id, issue=issue) for issue in range(first, last + 1)]

    def with_records(self, records: bytes) -> "Summary":
        new = of_records(self.id, records).summary
        return replace(self, documents=new.documents, records_sha256=new.records_sha256)

    def differs_in(self, other: "Summary") -> list[str]:
        return [f.name for f in fields(self) if getattr(self, f.name) != getattr(other, f.name)]

    @classmethod
    def from_json(cls, text: str | bytes, where: Path) -> "Summary":
        try:
            values = json.loads(text)
            require_known_format(values["format"], where)
            if not (disc := DiscId.parse(values["id"])):
                raise ValueError(values["id"])
            values["id"] = disc
            values["batch_issues"] = issues_of_batch(values.get("batch_issues"), disc)
            values.setdefault("corrections_sha256", None)
            return cls(**{each.name: values[each.name] for each in fields(cls)})
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise FormatError("it is damaged") from error


@dataclass(frozen=True)
class StoredRecords:
    summary: Summary
    records: bytes  # as in RECORDS.JSN
    # Known only when the copy has just been taken from the disc.
    publisher: str | None = None
    has_cumulative_index: bool = False
    corrections: bytes | None = None  # as in CORRECT.JSN; None too if that is lost

    @property
    def documents(self) -> list[DocumentId]:
        return jsonlines.ids(self.records)

    def with_capacity(self, capacity: int | None) -> "StoredRecords":
        return replace(self, summary=replace(self.summary, capacity=capacity))

    def files(self) -> dict[str, bytes]:
        """By path in the series, the summary last."""
        summary, records = paths(self.summary.id)
        held = {corrections_copy(self.summary.id): self.corrections} if self.corrections else {}
        held[records] = self.records
        return held | {summary: self.summary.to_json().encode("ascii") + b"\n"}


def issues_of_batch(stated: object, disc: DiscId) -> list[int] | None:
    match stated:
        case [int(first), int(last)] if 0 < first <= disc.issue <= last <= MAX_ISSUE:
            return [first, last]
    return None


def paths(disc: DiscId) -> tuple[str, str]:
    return f"{RECORDS}/{disc.name}.json", f"{RECORDS}/{disc.name}.jsonl"


def corrections_copy(disc: DiscId) -> str:
    return f"{RECORDS}/{disc.name}.corrections.jsonl"


def text_copy(disc: DiscId) -> str:
    """Only a disc with text has one. See `series.texts`."""
    return f"{RECORDS}/{disc.name}.text.zip"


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


def load(folder: Path, summary: Summary) -> StoredRecords | None:
    records = _sound(folder / paths(summary.id)[1], summary.records_sha256)
    corrections = _sound(folder / corrections_copy(summary.id), summary.corrections_sha256)
    return None if records is None else StoredRecords(summary, records, corrections=corrections)


def _sound(path: Path, digest: str | None) -> bytes | None:
    with suppress(OSError):
        if digest and sha256(data := path.read_bytes()).hexdigest() == digest:
            return data
    return None


def of_addresses(disc: DiscId, documents: Iterable[DocumentId]) -> StoredRecords:
    ordered = sorted(set(documents), key=lambda document: document.sort_key)
    stored = of_records(disc, jsonlines.write(Record(each, disc=str(disc)) for each in ordered))
    return replace(stored, summary=replace(stored.summary, has_records=False, pages=None))


def of_records(disc: DiscId, records: bytes) -> StoredRecords:
    held = jsonlines.documents(records)
    numbers = [holding.line(3) for holding in holdings(document for document, _ in held)]
    digest, pages = sha256(records).hexdigest(), sum(pages for _, pages in held)
    return StoredRecords(
        Summary(disc, len(held), numbers, digest, has_records=True, pages=pages), records
    )
