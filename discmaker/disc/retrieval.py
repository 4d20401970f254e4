"""Taking files and pages off a disc. What fails a check is never passed on."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from hashlib import sha256

from discmaker.disc import names, rules
from discmaker.disc.checks.files import lost, read_checksums
from discmaker.disc.checks.inspection import LARGEST_PAGE_FILE, damage_in
from discmaker.disc.places import locate
from discmaker.disc.reader import Disc, DiscDocument
from discmaker.disc.text_files import DocumentText, read_text
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, softened
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.pages import stored
from discmaker.pages.scan import Scan
from discmaker.volume.image import DamagedError
from discmaker.volume.tree import File


class Retrieval:
    """Each method raises InputError, with the file, document and page, for what is not sound.

    A file is held to its checksum, or if it is a page file and has none, to its streams.
    """

    def __init__(self, disc: Disc) -> None:
        self.disc = disc
        self.digests: dict[str, str] = {}
        self.findings = list(read_checksums(disc, self.digests))
        self._lock = threading.Lock()

    def can_check(self, file: File) -> bool:
        """Whether anything but its sectors vouches for a file."""
        return file.path.upper() in self.digests or self._is_page(file)

    def blocks(self, file: File) -> Iterator[bytes]:
        """A check can fail only after the last block, so keep none until then."""
        digest, listed, kept = sha256(), self.digests.get(file.path.upper()), []
        by_streams = listed is None and self._is_page(file)
        try:
            for block in self.disc.tree.blocks(file):
                digest.update(block)
                kept += [block] if by_streams else []
                yield block
        except DamagedError as error:
            raise InputError(locate(self.disc, file, lost(file, error))) from error
        faults = list(damage_in(b"".join(kept))) if by_streams else []
        if listed not in (None, digest.hexdigest()):
            faults.append(rules.CHECKSUM("the file does not have its listed SHA-256"))
        if file.path.upper() == names.CHECKSUMS:  # which has none itself, but has a form
            faults += (each for each in self.findings if each.path == names.CHECKSUMS)
        if faults:
            raise InputError(*(locate(self.disc, file, fault) for fault in faults))

    def check(self, file: File) -> None:
        for _ in self.blocks(file):
            pass

    def _is_page(self, file: File) -> bool:
        return file.path.upper() in self.disc.lines_by_path and file.length <= LARGEST_PAGE_FILE

    def read(self, path: str) -> bytes:
        if (file := self.disc.file(path)) is None:
            finding = rules.NO_FILE("the index lists this file, which is not on the disc")
            raise InputError(locate(self.disc, File(path, 0), finding))
        with self._lock:  # so that threads may share it, whatever kind of disc it reads
            return b"".join(self.blocks(file))

    def pages(self, document: DiscDocument) -> list[Scan]:
        """Whole pages, with frames joined, streams checked, and the parts of the record."""
        record, scans = document.record, list[Scan]()
        try:
            for scan in stored.read_scans([self.read(path) for path in document.paths]):
                scans.append(replace(scan, parts=record.parts_on(len(scans) + 1)))
        except FormatError as error:
            finding = rules.STREAM(str(error), document=record.id, page=len(scans) + 1)
            raise InputError(finding).about(self.disc.path) from error
        if len(scans) != record.pages:
            message = f"{len(scans)} of its {record.pages} pages are on the disc"
            raise InputError(rules.PAGES(message, path=self.disc.path, document=record.id))
        return scans

    def text(self, record: Record, *, decode: bool = True) -> DocumentText:
        def read(path: str) -> bytes | None:
            return self.read(path) if self.disc.file(path) else None

        return read_text(record, read, decode=decode)


def with_words(
    scans: list[Scan], text: Callable[[], DocumentText], report: Callable[[Finding], None]
) -> list[Scan]:
    return list(WordedPages(scans, text, report).values())


class WordedPages(Mapping[int, Scan]):
    """By number, each given its words as it is asked for. Damaged text is only a warning."""

    def __init__(
        self, scans: list[Scan], text: Callable[[], DocumentText], report: Callable[[Finding], None]
    ) -> None:
        self._scans, self._report = dict(enumerate(scans, 1)), report
        self._words: Sequence[PageText | None] = ()
        with self._sparing_the_pages():
            self._words = text().pages

    def __len__(self) -> int:
        return len(self._scans)

    def __iter__(self) -> Iterator[int]:
        return iter(self._scans)

    def __getitem__(self, number: int) -> Scan:
        scan = self._scans[number]
        with self._sparing_the_pages():
            if self._words:
                return replace(scan, text=self._words[number - 1])
        return scan

    @contextmanager
    def _sparing_the_pages(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._words = ()
            for each in error.findings:
                message = f"{each.message}; its words were left out"
                self._report(softened(replace(each, message=message)))
