"""A disc that is opened whatever it has lost."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from pathlib import Path

from discmaker.disc import names
from discmaker.disc import rules as disc_rules
from discmaker.disc.indexes import IndexKey, index_key
from discmaker.disc.reader import Disc, DiscDocument
from discmaker.disc.recovery import survey
from discmaker.disc.salvage import rules
from discmaker.disc.salvage.files import Sifting, remains_of
from discmaker.disc.salvage.records import COPIES, sound_records, surviving_records
from discmaker.disc.salvage.sightings import Places, Sighting
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding
from discmaker.model.parts import NO_PARTS, Part, pages_by_part
from discmaker.model.records import Record
from discmaker.pages import formats, stored
from discmaker.pages.salvage import notices, remnants
from discmaker.pages.salvage.remnants import assemble
from discmaker.pages.scan import Scan
from discmaker.support.log import stage
from discmaker.volume import rules as volume_rules
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.dumps.lost_descriptor import with_descriptor
from discmaker.volume.image import Image
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.rs03.layers import Layers
from discmaker.volume.tree import File


class SalvagedDisc(Disc):
    """Its tree has every file that could be found, and `sifting` says which are sound."""

    @stage("salvage the disc")
    def __init__(self, path: Path, mapfile: Path | None = None) -> None:
        self._dump = None if path.is_dir() else open_image(path, mapfile)
        self.layers: Layers | None = None
        try:
            image, self.layers, _ = (
                survey(_in_place(self._dump)) if self._dump else (None, None, [])
            )
            super().__init__(path, image and with_descriptor(image))
            end = self.layers.protected * SECTOR if self.layers else image.size if image else 0
            self.sifting = Sifting(self, end)
            self._start_afresh()
            self.require_known_format()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *error: object) -> None:
        if self._dump:
            self._dump.close()

    def _start_afresh(self) -> None:
        """What was made of the files before they were sifted is dropped."""
        for name, value in vars(Disc).items():
            if isinstance(value, cached_property):
                vars(self).pop(name, None)
        self.findings.clear()
        self._full_ids.clear()
        if self.tree.volume and not self.tree.volume.whole:
            self._recover()
            self.sifting.sift()

    def require_something(self) -> None:
        if not (self.documents or self.locations):
            message = "no page that names its document was found in it, nor any record or index"
            raise InputError(rules.UNACCOUNTED(message, path=self.path))

    def read(self, path: str) -> bytes | None:
        return remains_of(self, file) if (file := self.file(path)) else None

    def _read_proven(self, path: str) -> bytes | None:
        is_proven = path in self.sifting.sound and path in self.sifting.digests
        return self.read(path) if is_proven else None

    @cached_property
    def _stretches(self) -> list[File]:
        return self.sifting.stretches()

    @cached_property
    def proven(self) -> dict[IndexKey, Record]:
        return sound_records(self._read_proven)

    @cached_property
    def surviving(self) -> dict[IndexKey, tuple[Record, bool]]:
        if self.proven:
            return {key: (record, True) for key, record in self.proven.items()}
        unproven = (self.tree.files[path] for path in COPIES if path in self.sifting.sound)
        return surviving_records(remains_of(self, each) for each in (*unproven, *self._stretches))

    @property
    def records(self) -> dict[IndexKey, Record]:
        return {key: record for key, (record, _) in self.surviving.items()}

    @cached_property
    def has_sound_index(self) -> bool:
        held = self.locations.keys()
        return (
            bool(held)
            and held <= self.sifting.sound
            and not any(f.rule == disc_rules.LINE.name for f in self.findings)
        )

    @cached_property
    def places(self) -> Places:
        return Places(self, self.sifting, self._stretches, self.has_sound_index)

    @cached_property
    def documents(self) -> list[DiscDocument]:
        """Every document that anything on the disc still names."""
        records = self.records if self.proven else self._bare_records() | self.records
        ordered = sorted(records.values(), key=lambda record: record.id.sort_key)
        return [DiscDocument(replace(record, disc=self.name), []) for record in ordered]

    def _bare_records(self) -> dict[IndexKey, Record]:
        places, ids = self.places, dict(self.places.ids)
        parts: dict[IndexKey, dict[int, Part]] = defaultdict(lambda: defaultdict(lambda: NO_PARTS))
        files = Counter[IndexKey]()  # for which the index gives no page; each holds at least one
        for line in (line for lines in self.lines_by_path.values() for line in lines):
            ids.setdefault(key := index_key(document := self.document_of(line)), document)
            parts[key][line.page or 1] |= Part(line.parts)
            files[key] += not line.page
        found = {}
        for key, document in (ids | self.addressed).items():
            published = None
            for page, sightings in places.pages[key].items():
                for prefix in filter(None, (each.heading.prefix for each in sightings)):
                    parts[key][page] |= prefix.parts
                    published = published or prefix.published
            # The headers on a disc of front pages may count the whole document.
            by_headers = 0 if key in self._indexed else places.counts[key]
            count = max(1, by_headers, files[key], *parts[key], *places.pages[key])
            by_part = pages_by_part(parts[key][page] for page in range(1, count + 1))
            fuller = max(document, ids.get(key, document), key=lambda each: len(each.number))
            found[key] = Record(fuller, published=published, pages=count, parts=by_part)
        return found

    @cached_property
    def _indexed(self) -> set[IndexKey]:
        """The documents of which a sound index lists each page."""
        lines = (line for lines in self.lines_by_path.values() for line in lines if line.page)
        return {index_key(self.document_of(line)) for line in lines if self.has_sound_index}

    def is_counted(self, key: IndexKey) -> bool:
        """Whether anything still says how many pages a document has."""
        seen = (each for held in self.places.pages[key].values() for each in held)
        stated = any(each.heading.document and each.heading.pages for each in seen)
        return stated or key in self.surviving or key in self._indexed

    def is_in_sound_file(self, record: Record, number: int) -> bool:
        seen = self.places.pages[index_key(record.id)].get(number, [])
        last = max(
            (each.heading.prefix.last_frame for each in seen if each.heading.prefix), default=0
        )
        return sum(each.is_sound for each in seen) > last

    def page(self, record: Record, number: int) -> tuple[Scan, Finding | None]:
        """With a finding if it is not whole. One that is lost gives a sheet that says so."""
        title, held = f"{record.id}, page {number} of {record.pages}", self.places.pages
        seen = held[index_key(record.id)].get(number, [])
        try:
            scan, fault = self._page(seen, title)
            rule, state = rules.DAMAGED_PAGE, "damaged"
        except FormatError as error:
            lines = ["LOST PAGE", title, f"it could not be read from {self.name}"]
            scan, fault = notices.lost_sheet(lines), str(error)
            rule, state = rules.LOST_PAGE, "lost"
        where = (seen[0].file.path or None) if seen else None
        finding = rule(f"the page is {state}: {fault}", path=where, document=record.id, page=number)
        return replace(scan, parts=record.parts_on(number)), finding if fault else None

    def _page(self, seen: list[Sighting], title: str) -> tuple[Scan, str]:
        if not seen:
            raise FormatError("its header is gone")
        best: dict[int, Sighting] = {}
        for each in sorted(seen, key=lambda each: (each.is_sound, not each.doubt, each.is_whole)):
            best[each.heading.prefix.frame if each.heading.prefix else 0] = each
        chosen = [each for frame, each in sorted(best.items()) if frame or len(best) == 1]
        data = self._held(chosen[0].file)
        if chosen[0].is_sound and stored.format_of(data[: formats.HEAD]) == stored.TIFF:
            with formats.open_pages(data) as readers:
                return readers[chosen[0].position](), ""
        found = [self._remnants(each.file)[each.position] for each in chosen]
        return assemble(found, title, max(each.doubt for each in chosen))

    @cached_property
    def _held(self) -> Callable[[File], bytes]:
        return lru_cache(1)(partial(remains_of, self))

    @cached_property
    def _remnants(self) -> Callable[[File], list[remnants.Remnant]]:
        return lru_cache(1)(lambda file: remnants.find(self._held(file)))

    def lost_files(self) -> Iterator[Finding]:
        files, digests = self.tree.files, self.sifting.digests
        for key in sorted(
            (files.keys() | digests.keys() | ({names.CHECKSUMS} if digests else set()))
            - self.sifting.sound
        ):
            state, path = (
                ("is damaged", files[key].path) if key in files else ("was not found", key)
            )
            yield volume_rules.FILE_LOST(f"the file {state}", path=path)


def _in_place(image: Image) -> Image:
    if not image.is_raw:
        return image
    from discmaker.volume.dumps.merger import ByAddress

    return ByAddress(image)
