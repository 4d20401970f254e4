"""The pages of a source's documents, from the discs that hold them."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from discmaker.disc import names
from discmaker.disc.copies import PooledDisc, open_copies
from discmaker.disc.faults import parity_mends, volume_faults
from discmaker.disc.reader import Disc, DiscDocument
from discmaker.disc.retrieval import Retrieval, with_words
from discmaker.disc.text_files import DocumentText
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.pages.scan import Scan
from discmaker.series import rules
from discmaker.sources.copies import one_warning, supplement_key
from discmaker.sources.supplement.readings import DocumentReading, Readings

if TYPE_CHECKING:
    from discmaker.sources.discs import SourceDisc

_OPEN_DISCS = 8


class OpenDisc:
    """Each method raises InputError for what no copy has sound, or is not what the record says."""

    readings: Readings | None = None  # give the words of the pages that have none on the disc

    def __init__(self, copies: Sequence[Path], name: str, mapfile: Path | None = None) -> None:
        self.disc = disc = open_copies(copies, mapfile=mapfile)
        try:
            if disc.stated_id and disc.name != name:
                raise InputError(rules.STRANGER(f"it is {disc.name}, not {name}", path=disc.path))
            self.retrieval = Retrieval(disc)
            for index in filter(disc.file, names.OPEN_INDEXES):  # or pages could change places
                self.retrieval.read(index)
            self._documents = {each.record.id: each for each in disc.documents}
        except BaseException:
            self.close()
            raise
        self._last: tuple[Record, list[Scan]] | None = None  # the file of many pages read last
        self._digested: tuple[list[str], str | None] | None = None

    def close(self) -> None:
        self.disc.__exit__()

    @cached_property
    def key(self) -> str | None:
        return supplement_key(self.disc)

    def remarks(self, is_warned_of: bool) -> list[Finding]:
        """What its pages were read in spite of. An image's damage gets no second warning."""
        disc, faults = self.disc, list(volume_faults(self.disc))
        harms = [each for each in faults if each.severity == "error"]
        if isinstance(disc, PooledDisc) and disc.pool.mended:
            files = plural(len(disc.pool.mended), "file")
            message = f"it is damaged, so {files} came from another copy; run verify on it"
            harms.insert(0, rules.OTHER_COPY(message, path=disc.path))
        others = [each for each in faults if each not in harms]
        others += self.readings.faults if self.readings else []
        return [*one_warning([] if is_warned_of else harms), *others, *parity_mends(disc)]

    def text(self, record: Record, *, decode: bool = True) -> DocumentText:
        """Without `decode`, which is slow, a page is decoded only when it is asked for."""
        is_other = partial(self.is_other_page, record)
        reading = self.readings.read(record.id, is_other) if self.readings else DocumentReading()
        text = self._pressed_text(record, decode)
        return _with_reading(text, reading, record.pages or 0, decode)

    def _pressed_text(self, record: Record, decode: bool) -> DocumentText:
        pressed = self._documents.get(record.id)
        return self.retrieval.text(pressed.record if pressed else record, decode=decode)

    def has_page_files(self, record: Record) -> bool:
        return bool(_own_files(self.disc, self._document(record), 1))

    def digest(self, record: Record, number: int) -> str | None:
        """Of the files that hold a page; None if one cannot be read."""
        document = self._document(record)
        paths = _own_files(self.disc, document, number) or document.paths
        if not (last := self._digested) or last[0] != paths:
            files = [self.disc.read(path) for path in paths]
            digest = None if None in files else sha256(b"".join(filter(None, files))).hexdigest()
            self._digested = last = paths, digest
        return last[1]

    def is_other_page(self, record: Record, number: int, digest: str) -> bool:
        """A page that is damaged is still the same page."""
        with suppress(InputError):
            if not self.retrieval.digests and self.digest(record, number) not in (None, digest):
                return bool(self.page(record, number))
        return False

    def with_words(
        self, record: Record, scans: list[Scan], report: Callable[[Finding], None]
    ) -> list[Scan]:
        return with_words(scans, lambda: self.text(record), report)

    def pages(self, record: Record) -> list[Scan]:
        return self.retrieval.pages(self._document(record))

    def page(self, record: Record, number: int) -> Scan:
        """Where pages have files of their own, only this one's are read."""
        if paths := _own_files(self.disc, self._document(record), number):
            try:
                (scan,) = self.retrieval.pages(DiscDocument(replace(record, pages=1), paths))
            except InputError as error:
                raise InputError(*(replace(f, page=number) for f in error.findings)) from error
            return replace(scan, parts=record.parts_on(number))
        if not (last := self._last) or last[0] != record:
            self._last = last = record, self.pages(record)
        return last[1][number - 1]

    def _document(self, record: Record) -> DiscDocument:
        document = self._documents.get(record.id)
        if document is None or document.record.pages != record.pages:
            message = f"its record of {record.id} is lost or differs from the one that was searched"
            raise InputError(rules.STRANGER(message, path=self.disc.path))
        return replace(document, record=record)


class _WithReading(Sequence[PageText | None]):
    def __init__(
        self, pressed: Sequence[PageText | None], reading: DocumentReading, count: int
    ) -> None:
        self._pressed, self._read, self._numbers = pressed, reading.pages, range(1, count + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, index: Any) -> Any:
        read = self._read.get(self._numbers[index])
        return (self._pressed[index] if self._pressed else None) or (read.text() if read else None)


def _with_reading(
    text: DocumentText, reading: DocumentReading, count: int, decode: bool
) -> DocumentText:
    if not any(page.words for page in reading.pages.values()):
        return text
    pages = _WithReading(text.pages, reading, count)
    return text._replace(pages=list(pages) if decode else pages)


@contextmanager
def opened_on_demand(disc: "SourceDisc") -> Iterator[Callable[[], OpenDisc | None]]:
    """None if it is not at hand, or does not open."""

    @cache
    def opened() -> OpenDisc | None:
        with suppress(InputError):
            if disc.path:
                return stack.enter_context(closing(OpenDisc(disc.copies, disc.name, disc.mapfile)))
        return None

    with ExitStack() as stack:
        yield opened


@contextmanager
def page_check(disc: "SourceDisc") -> Iterator[Callable[[Record, int, str], bool]]:
    """Gives `is_other_page`, and opens the disc only if there is need."""

    def is_other(record: Record, number: int, digest: str) -> bool:
        pages = None if disc.has_checksums else opened()
        return bool(pages and pages.is_other_page(record, number, digest))

    with opened_on_demand(disc) as opened:
        yield is_other


class _Slot:
    """A disc that its first user opens, and that is not closed while it has any."""

    def __init__(self) -> None:
        self.disc: OpenDisc | None = None
        self.opening, self.users = threading.Lock(), 0

    def close(self) -> None:
        if self.disc:
            self.disc.close()


class OpenDiscs:
    """The discs used last, kept open for a server. Threads may share them."""

    def __init__(self, mapfile: Path | None = None) -> None:
        self._mapfile = mapfile  # of a source that is one image
        self._lock = threading.Lock()
        self._open: dict[tuple[object, ...], _Slot] = {}

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()

    @contextmanager
    def using(
        self, copies: Sequence[Path], name: str, supplements: Sequence[Path] = ()
    ) -> Iterator[OpenDisc]:
        # --replace puts another at the same path.
        key = name, *copies, *((each.st_size, each.st_mtime_ns) for each in map(Path.stat, copies))
        with self._lock:
            slot = self._open[key] = self._open.pop(key, _Slot())
            slot.users += 1
        try:
            with slot.opening:
                slot.disc = slot.disc or OpenDisc(copies, name, self._mapfile)
                if any(map(Path.is_dir, supplements)) and slot.disc.key:
                    slot.disc.readings = Readings(supplements, slot.disc.key)
            yield slot.disc
        finally:
            with self._lock:
                slot.users -= 1
                for old in list(self._open)[:-_OPEN_DISCS]:
                    if not self._open[old].users:
                        self._open.pop(old).close()


def _own_files(disc: Disc, document: DiscDocument, number: int) -> list[str]:
    pages = [{line.page for line in disc.lines_by_path.get(path, ())} for path in document.paths]
    if any(pages) and set[int]().union(*pages) != {0}:
        return [path for path, held in zip(document.paths, pages, strict=True) if held == {number}]
    return [document.paths[number - 1]] if len(pages) == document.record.pages else []
