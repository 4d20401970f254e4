"""A disc's plan: every file with its size and address, known before a byte is written."""

import json
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from hashlib import sha256
from typing import Any, BinaryIO

from discmaker.disc import indexes, names
from discmaker.disc.contents import Contents
from discmaker.disc.descriptors import descriptor_files, volume_identifiers
from discmaker.disc.finding_aids import FindingAids
from discmaker.disc.page_files import PageFiles
from discmaker.disc.text_files import text_files
from discmaker.exchange import jsonlines, st30
from discmaker.model.progress import Progress
from discmaker.volume.iso9660 import SECTOR, sectors_for
from discmaker.volume.rs03.layers import with_recovery
from discmaker.volume.writer import NewFile, NewVolume, measure

_NO_BYTES = sha256().hexdigest()
_BATCH_ISSUES = len(', "batch_issues": [9999, 9999]')


class Plan:
    def __init__(self, contents: Contents, page_files: PageFiles, aids: FindingAids) -> None:
        self.contents = contents
        documents = contents.documents
        self.page_files = [
            file for each in documents for file in page_files.of(each, documents[0].id)
        ]
        self.files = [*self._files(), *aids.of(contents)]
        self.files.sort(key=lambda file: file.path)
        length = sum(len(_checksum_line(file.path, _NO_BYTES)) for file in self.files)
        self.files.append(NewFile(names.CHECKSUMS, length, lambda: [self.checksums()]))
        self.sectors, self.directories = measure(self.files)

    def share_batch(self, first: int, last: int) -> None:
        """Say that the batch fills these issues, which is known only once all are planned."""
        self.info |= {"format": max(2, self.info["format"]), "batch_issues": [first, last]}
        self.files = [self._info_file() if f.path == names.DISC_INFO else f for f in self.files]
        self.sectors, self.directories = measure(self.files)

    @property
    def most_sectors(self) -> int:
        """Should `share_batch` take DISC.JSN into a further sector."""
        length = self._info_file().length
        return self.sectors + sectors_for(length + _BATCH_ISSUES) - sectors_for(length)

    @property
    def image_sectors(self) -> int:
        """With its recovery data."""
        return with_recovery(self.sectors, self.contents.recovery)

    @cached_property
    def volume(self) -> NewVolume:
        return NewVolume(self.files)

    def write(self, out: BinaryIO, progress: Progress) -> None:
        contents = self.contents
        step = partial(progress, f"Writing {contents.id}")
        self.volume.write(out, volume_identifiers(contents), contents.date, step)

    def forget_layout(self) -> None:
        """Free the memory of a disc that is done, in a batch of many."""
        del self.volume

    def checksums(self) -> bytes:
        """Of every other file. They are hashed as they are written, so this one comes last."""
        paths, digests = [file.path for file in self.files[:-1]], self.volume.digests
        assert all(path in digests for path in paths), "the checksum list was not read last"
        return b"".join(_checksum_line(path, digests[path]) for path in paths)

    def _files(self) -> Iterator[NewFile]:
        contents, profile = self.contents, self.contents.profile
        yield from (file.made_on(contents.date) for file in self.page_files)
        yield from (file for document in contents.documents for file in text_files(document))
        for index in (f"/{name}" for name in profile.open_indexes):
            length = sum(
                indexes.line_length(index, file.path)
                * (len(file.pages) if index == names.EXCHANGE else 1)
                for file in self.page_files
            )
            yield NewFile(index, length, partial(self._open_index, index))
        for index, addresses in (
            (names.DOCADDR, contents.year_index),
            (names.CUMINDEX, contents.cumulative_index),
        ):
            if addresses is not None:
                yield NewFile(index, addresses.length * indexes.ADDRESS_BYTES, addresses.lines)
        for path, data in descriptor_files(contents).items():
            yield NewFile(path, len(data), partial(self._descriptor, path))
        as_st30 = partial(st30.write, character_set=profile.character_set)
        # Made again when they are written, as the plans of a whole batch are held at once.
        for path, made in (
            (names.RECORDS_JSON, lambda: (jsonlines.write([each]) for each in contents.records)),
            (names.RECORDS_ST30, lambda: map(as_st30, contents.records)),
        ):
            yield NewFile(path, sum(map(len, made())), made)
        if contents.notices:
            lines = contents.notices.lines
            yield NewFile(names.CORRECTIONS, sum(map(len, lines())), lines)
        yield self._info_file()

    def _descriptor(self, path: str) -> list[bytes]:
        return [descriptor_files(self.contents, self.image_sectors)[path]]

    def _info_file(self) -> NewFile:
        data = json.dumps(self.info).encode("ascii") + indexes.CRLF
        return NewFile(names.DISC_INFO, len(data), partial(iter, [data]))

    def _open_index(self, index: str) -> Iterable[bytes]:
        for file in self.page_files:
            key, frame = indexes.index_key(file.document.id), file.frame.number if file.frame else 0
            place = self.volume.extents[file.path] * SECTOR + 1, file.length, file.path
            if index == names.IMAGELOC and not file.frame:  # Annex F §I.2: zeros for TIFF
                yield indexes.Location(*key, 0, 0, 0, *place).line(index)
                continue
            for page in file.pages:
                yield indexes.Location(*key, page, frame, file.page(page).parts, *place).line(index)

    @cached_property
    def info(self) -> dict[str, Any]:
        """DISC.JSN."""
        contents = self.contents
        # Those that format 1 lacks, which are written only where they have a value.
        newer: dict[str, Any] = {
            "ocr": sorted({each for one in contents.documents for each in one.engines})
        }
        newer |= {"recovery": contents.recovery}
        newer |= {"corrections": len(contents.notices.corrections)}
        newer = {key: value for key, value in newer.items() if value}
        least = 3 if contents.notices else 2 if newer else 1
        return {
            "format": max([least, *(each.format for each in contents.records)]),
            "id": str(contents.id),
            "date": contents.date.isoformat(),
            "profile": contents.profile.name,
            "character_set": contents.profile.character_set,
            "select": contents.profile.select,
            "publisher": contents.imprint.publisher,
            "batch": contents.batch,
            "previous": contents.previous and str(contents.previous),
            **newer,
        }


def _checksum_line(path: str, digest: str) -> bytes:
    """In the form of `sha256sum`."""
    return f"{digest}  {path[1:]}\n".encode("ascii")
