"""Taking files and pages off a disc. What fails its sectors or its checksum is never passed on."""

from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256

from discmaker.disc import rules
from discmaker.disc.checks.files import lost, read_checksums
from discmaker.disc.places import locate
from discmaker.disc.reader import Disc, DiscDocument
from discmaker.model.errors import FormatError, InputError
from discmaker.model.parts import PARTS, Part
from discmaker.pages import stored
from discmaker.pages.scan import Scan
from discmaker.volume.image import DamagedError
from discmaker.volume.tree import File


class Retrieval:
    """Each method raises InputError, with the file, document and page, for what is not sound."""

    def __init__(self, disc: Disc) -> None:
        self.disc = disc
        self.digests: dict[str, str] = {}
        self.findings = list(read_checksums(disc, self.digests))

    def blocks(self, file: File) -> Iterator[bytes]:
        """A checksum can fail only after the last block, so keep none until then."""
        digest = sha256()
        try:
            for block in self.disc.tree.blocks(file):
                digest.update(block)
                yield block
        except DamagedError as error:
            raise InputError(locate(self.disc, file, lost(file, error))) from error
        if self.digests.get(file.path.upper(), digest.hexdigest()) != digest.hexdigest():
            finding = rules.CHECKSUM("the file does not have its listed SHA-256")
            raise InputError(locate(self.disc, file, finding))

    def read(self, path: str) -> bytes:
        if (file := self.disc.file(path)) is None:
            finding = rules.NO_FILE("the index lists this file, which is not on the disc")
            raise InputError(locate(self.disc, File(path, 0), finding))
        return b"".join(self.blocks(file))

    def pages(self, document: DiscDocument) -> list[Scan]:
        """Whole pages, with frames joined, streams checked, and the parts of the record."""
        record, scans = document.record, list[Scan]()
        try:
            for scan in stored.read_scans([self.read(path) for path in document.paths]):
                held = (PARTS[name] for name, on in record.parts.items() if len(scans) + 1 in on)
                scans.append(replace(scan, parts=Part(sum(held))))
        except FormatError as error:
            finding = rules.STREAM(str(error), document=record.id, page=len(scans) + 1)
            raise InputError(finding).about(self.disc.path) from error
        if len(scans) != record.pages:
            message = f"{len(scans)} of its {record.pages} pages are on the disc"
            raise InputError(rules.PAGES(message, path=self.disc.path, document=record.id))
        return scans
