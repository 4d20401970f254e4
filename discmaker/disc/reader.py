"""Reading an ST.40 disc, ours or anyone's. The layout is worked out from the disc itself."""

import json
import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from discmaker.disc import indexes, names, rules
from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import ADDRESS_LINE, DISC_COLUMNS, IndexKey, Location, index_key
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding
from discmaker.model.index_numbers import full_numbers
from discmaker.model.numbers import DocumentId, id_from_index
from discmaker.model.parts import NO_PARTS, Part, pages_by_part
from discmaker.model.records import Record
from discmaker.pages import formats, stored
from discmaker.pages.st33.prefix import Prefix
from discmaker.support.files import natural_key
from discmaker.volume.image import DamagedError, Image
from discmaker.volume.iso9660 import sectors_for
from discmaker.volume.rs03.layers import LEAST_PERCENT, MOST_PERCENT, with_recovery
from discmaker.volume.tree import File, Tree

NOT_TEXT = re.compile(b"[\0-\x08\x0e-\x19]")  # ISO 2709 and DOS use the other control codes


@dataclass(frozen=True)
class DiscDocument:
    record: Record  # with its disc, pages and parts
    paths: list[str]  # of its page files, in order


class Disc:
    """What cannot be read is left out, and is then in `findings` or shows as a lost file."""

    def __init__(
        self,
        path: Path,
        image: Image | None = None,
        skip: Container[str] = (),
        mapfile: Path | None = None,
        tree: Tree | None = None,
    ) -> None:
        self.path = path
        self.tree = tree or Tree(path, image, skip, mapfile)
        self.findings: list[Finding] = []
        self.recovered: set[str] = set()  # files whose directory is lost, found by the index
        self._full_ids: dict[IndexKey, DocumentId] = {}
        if self.tree.volume and not self.tree.volume.whole:
            self._recover()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.tree.__exit__()

    @property
    def paths(self) -> list[Path]:
        """What is being read: a cue sheet's image and a mapfile too."""
        image = self.tree.image
        return [self.path, *filter(None, (image.path, image.mapfile) if image else ())]

    def file(self, path: str) -> File | None:
        files = self.tree.files
        return files.get(path) or files.get(path.upper().removesuffix(";1").removesuffix("."))

    def read(self, path: str) -> bytes | None:
        """A whole file; None if it is absent or damaged."""
        try:
            return self.tree.read(file) if (file := self.file(path)) else None
        except DamagedError:
            return None

    @cached_property
    def info(self) -> dict[str, Any]:
        """DISC.JSN, which only our discs have."""
        data = self.read(names.DISC_INFO)
        try:
            info = json.loads(data) if data is not None else {}
            if data is not None and not (
                isinstance(info["format"], int) and DiscId.parse(info["id"])
            ):
                raise ValueError
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            message = "it is not a JSON object with a format version and a disc identifier"
            self.findings.append(rules.INFO(message, path=names.DISC_INFO))
            return {}
        if info.get("format", 0) > names.FORMAT:
            message = (
                f"the disc has format {info['format']}, and this version reads up to "
                f"{names.FORMAT}; upgrade discmaker"
            )
            self.findings.append(rules.INFO(message, path=names.DISC_INFO))
        return dict(info)

    def require_known_format(self) -> None:
        if self.info.get("format", 0) > names.FORMAT:
            raise InputError(*self.findings).about(self.path)

    @cached_property
    def id(self) -> DiscId | None:
        """As it states it, or else as its label or its description suggests."""
        if self.stated_id or not (self.locations or self.page_files):
            return self.stated_id
        year = int(self.date[:4]) if self.date else None
        texts = (self.read(path) or b"" for path in names.DESCRIPTIONS)
        described = (DiscId.in_description(text[:2048].decode("latin-1")) for text in texts)
        return DiscId.of_label(self.label or "", year) or next(filter(None, described), None)

    @cached_property
    def stated_id(self) -> DiscId | None:
        if self.info:
            return DiscId.parse(self.info["id"])
        volume = self.tree.volume
        stated = DiscId.parse(volume.primary["volume_identifier"]) if volume else None
        # The address index spells the title properly, and its latest disc is this one.
        samples = {line[DISC_COLUMNS]: line for line in self.address_lines(names.DOCADDR)}
        listed = [disc for _, disc in filter(None, map(_address, samples.values()))]
        if stated:
            return next((disc for disc in listed if disc.name == stated.name), stated)
        return max(listed, key=lambda disc: disc.place, default=None)

    @property
    def label(self) -> str | None:
        return self._descriptor_text("volume_identifier") or None

    @property
    def name(self) -> str:
        """What to call a disc, even one with no identifier."""
        return str(self.id or self.label or self.path.name)

    @property
    def publisher(self) -> str | None:
        stated = self.info.get("publisher")
        if isinstance(stated, str):
            return stated
        text = self._descriptor_text("publisher_identifier")
        if text.startswith("_"):  # the name of a file that says it (ISO 9660 §8.4.20)
            text = (self.read(f"/{text[1:]}") or b"")[:200].decode("latin-1").partition("\n")[0]
        return text.strip() or None

    @property
    def recovery(self) -> int:
        """The percentage of recovery data that the disc was made with."""
        stated = self.info.get("recovery")
        return stated if isinstance(stated, int) and LEAST_PERCENT <= stated <= MOST_PERCENT else 0

    @property
    def sectors(self) -> int | None:
        """Of the volume, and of the recovery data that it was made with."""
        volume = self.tree.volume
        return with_recovery(sectors_for(volume.size), self.recovery) if volume else None

    @property
    def date(self) -> str | None:
        """As YYYY-MM-DD."""
        volume = self.tree.volume
        created = volume.primary["creation_date"][:8].decode("latin-1") if volume else ""
        try:
            return date.fromisoformat(self.info.get("date") or created).isoformat()
        except (ValueError, TypeError):
            return None

    @property
    def engines(self) -> tuple[str, ...]:
        """Of OCR, that read any of its pages."""
        stated = self.info.get("ocr")
        return tuple(map(str, stated)) if isinstance(stated, list) else ()

    def _descriptor_text(self, field: str) -> str:
        return str(self.tree.volume.primary[field]).strip("\0 ") if self.tree.volume else ""

    @cached_property
    def locations(self) -> dict[str, list[Location]]:
        """The sound lines of each open index that can be read."""
        found: dict[str, list[Location]] = {}
        for index in names.OPEN_INDEXES:
            if (data := self.read(index)) is None:
                continue
            found[index] = []
            for number, line in enumerate(indexes.split_lines(data), 1):
                try:
                    found[index].append(Location.parse(index, line))
                    if not line.endswith(indexes.CRLF):
                        raise FormatError("it does not end in CR LF")
                except FormatError as error:
                    self.findings.append(rules.LINE(f"line {number}: {error}", path=index))
        return found

    @cached_property
    def garbled_indexes(self) -> set[str]:
        """Those with zeros or noise in them, which no producer's mistake would put there."""
        held = ((index, self.read(index) or b"") for index in names.INDEXES)
        return {index for index, data in held if NOT_TEXT.search(data.rstrip(b"\0"))}

    @cached_property
    def records(self) -> dict[IndexKey, Record] | None:
        """RECORDS.JSN, which only our discs have."""
        try:
            data = self.read(names.RECORDS_JSON)
            return (
                None
                if data is None
                else {index_key(each.id): each for each in jsonlines.read(data)}
            )
        except FormatError as error:
            self.findings.append(rules.RECORDS(str(error), path=names.RECORDS_JSON))
            return None

    def address_lines(self, index: str) -> list[bytes]:
        return indexes.split_lines(self.read(index) or b"")

    @cached_property
    def addressed(self) -> dict[IndexKey, DocumentId]:
        """The documents that DOCADDR.TXT places on this disc."""
        if self.id is None:
            return {}
        year, issue = ADDRESS_LINE["year"].span, ADDRESS_LINE["issue"].span
        wanted = b"%d" % self.id.year, b"%d" % self.id.issue
        lines = self.address_lines(names.DOCADDR)
        own = (line for line in lines if (line[year], line[issue].strip().lstrip(b"0")) == wanted)
        return {index_key(each): each for each, _ in filter(None, map(_address, own))}

    def document_of(self, line: Location) -> DocumentId:
        """The document that an index line means, with its full number where the disc gives it."""
        written = line.office, line.kind, line.number
        if written not in self._full_ids:
            self._full_ids[written] = self._full_id(written, line)
        return self._full_ids[written]

    def _full_id(self, written: IndexKey, line: Location) -> DocumentId:
        guess = line.document
        for key in (written, index_key(guess)):
            if record := (self.records or {}).get(key):
                return record.id
            if key in self.addressed and guess.is_settled:
                return self.addressed[key]
        if guess.is_settled:
            return guess
        header = next(self._prefixes([line.path]), None)
        if header and header.id.is_settled and header.id.is_named_by(guess):
            return header.id
        listed = self.addressed.get(written)
        return listed if listed and listed.is_settled else self._dated(guess)

    def _dated(self, document: DocumentId) -> DocumentId:
        """By the disc's year, for an index number that may lack a century."""
        if document.is_settled:
            return document
        year = self.id.year if self.id else int(self.date[:4]) if self.date else None
        dated = id_from_index(document.office, document.number, document.kind, issued=year)
        if not dated.is_settled:
            either = " or ".join(full_numbers(document.office, document.number, document.kind))
            message = f"its number may mean {either}, and no date tells which; it was kept as it is"
            finding = rules.CENTURY(message, document=document)
            self.findings += [] if finding in self.findings else [finding]
        return dated

    @cached_property
    def lines_by_path(self) -> dict[str, list[Location]]:
        """Each page file's lines, from EXCHANGE.IDX if it has any, as that gives the pages."""
        found: dict[str, list[Location]] = {}
        for lines in self.locations.values():
            of_index = defaultdict(list)
            for line in lines:
                file = self.file(line.path)
                of_index[(file.path if file else line.path).upper()].append(line)
            found = of_index | found
        return dict(found)

    @cached_property
    def page_files(self) -> list[File]:
        """The files that an index names, that lie under IMAGES, or that are pages elsewhere."""
        return [file for key, file in self.tree.files.items() if self._is_page_file(key, file)]

    @cached_property
    def documents(self) -> list[DiscDocument]:
        """In order. Taken from the open indexes, or from the page headers if there is none."""
        self.require_known_format()
        files: dict[DocumentId, list[tuple[int, int, str]]] = defaultdict(list)
        for path, lines in self.lines_by_path.items():
            files[self.document_of(lines[0])].append((lines[0].page, lines[0].frame, path))
        for file in () if self.locations else self.page_files:
            if prefix := next(self._prefixes([file.path]), None):
                files[self._dated(prefix.id)].append((prefix.page, prefix.frame, file.path.upper()))
        documents = []
        for document in sorted(files, key=lambda document: document.sort_key):
            places = sorted(files[document], key=lambda place: (place[:2], natural_key(place[2])))
            paths = [path for _, _, path in places]
            record = (self.records or {}).get(index_key(document)) or self._bare_record(
                document, paths
            )
            documents.append(DiscDocument(record, paths))
        return sorted(documents, key=lambda document: document.record.id.sort_key)

    def _bare_record(self, document: DocumentId, paths: list[str]) -> Record:
        """What the index and the headers say of a document that has no record of ours."""
        lines = [line for path in paths for line in self.lines_by_path.get(path, ())]
        parts: dict[int, Part] = defaultdict(lambda: NO_PARTS)
        if lines and all(line.page for line in lines):
            for line in lines:
                parts[line.page] |= Part(line.parts)
            first = next(self._prefixes(paths[:1]), None)
        else:
            prefixes = list(self._prefixes(paths))
            for number, prefix in enumerate(prefixes, 1):
                parts[prefix.page if prefix else number] |= prefix.parts if prefix else NO_PARTS
            first = prefixes[0] if prefixes else None
        record = Record(document)
        if first and document.is_named_by(first.id):
            fuller = max(document, first.id, key=lambda each: (each.is_settled, len(each.number)))
            record = Record(fuller, published=first.published)
        count = max(parts, default=len(paths))
        by_part = pages_by_part(parts[number] for number in range(1, count + 1))
        return replace(record, disc=str(self.id or self.path.name), pages=count, parts=by_part)

    def _prefixes(self, paths: list[str]) -> Iterator[Prefix | None]:
        for path in paths:
            try:
                yield from (image.prefix for image in stored.read_images(self.read(path) or b""))
            except FormatError:
                yield None

    def _is_page_file(self, key: str, file: File) -> bool:
        if key in self.lines_by_path or key.startswith(f"{names.IMAGES}/"):
            return True
        if key.startswith((f"{names.SOFTWARE}/", f"{names.OTHERAPL}/")) or key.count("/") < 2:
            return False
        try:
            return stored.format_of(self.tree.read(file, 0, formats.HEAD)) is not None
        except DamagedError:
            return False

    def _recover(self) -> None:
        """The open index exists so that pages can be found without the directories (§19)."""
        for lines in self.locations.values():
            for line in lines:
                if not self.file(line.path) and line.address and is_safe(line.path):
                    self.tree.add(File(line.path, line.length, ((line.address - 1, line.length),)))
                    self.recovered.add(line.path.upper())


def is_safe(path: str) -> bool:
    return all(name.strip(". ") and name.isprintable() for name in path[1:].split("/"))


def _address(line: bytes) -> tuple[DocumentId, DiscId] | None:
    try:
        return indexes.parse_address(line)
    except FormatError:
        return None
