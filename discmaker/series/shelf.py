"""The discs at hand, kept open for a server that reads single pages from them."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc, DiscDocument
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import InputError
from discmaker.model.findings import Rule
from discmaker.model.records import Record
from discmaker.pages.scan import Scan
from discmaker.series import rules
from discmaker.series.folder import image_of
from discmaker.series.library import Library

AWAY = Rule("serve.disc-away", "error", None, "The disc that holds a document is not at hand.")
_OPEN_DISCS = 8


class _OpenDisc:
    def __init__(self, path: Path) -> None:
        self.disc = Disc(path)
        self.retrieval = Retrieval(self.disc)
        self.documents = {each.record.id: each for each in self.disc.documents}
        self.last: tuple[DiscDocument, list[Scan]] | None = None  # the file of many pages read last


class Shelf:
    """Threads may share one. Each method raises InputError for a disc that is away or damaged."""

    def __init__(self, library: Library) -> None:
        self._library, self._lock = library, threading.Lock()
        self._open: dict[tuple[Path, int, int], _OpenDisc] = {}

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].disc.__exit__()

    def places(self) -> dict[str, Path | None]:
        """Each disc's image or folder, in order; None for one that has moved to other storage."""
        discs = self._library.read(lambda index: index.note("discs"))
        return {
            disc["id"]: Path(disc["path"]) if disc["path"] else self._image(disc["id"])
            for disc in discs
        }

    def has_file(self, disc: str, path: str) -> bool:
        with self._opened(disc) as opened:
            return opened.disc.file(path) is not None

    def file(self, disc: str, path: str) -> bytes:
        with self._opened(disc) as opened:
            return opened.retrieval.read(path)

    def pages(self, record: Record) -> list[Scan]:
        with self._opened(record.disc or "") as opened:
            return opened.retrieval.pages(_document(opened, record))

    def page(self, record: Record, number: int) -> Scan:
        """Where pages have files of their own, only this one's are read."""
        with self._opened(record.disc or "") as opened:
            document = _document(opened, record)
            if paths := _own_files(opened.disc, document, number):
                alone = DiscDocument(replace(record, pages=1, parts={}), paths)
                try:
                    return opened.retrieval.pages(alone)[0]
                except InputError as error:
                    raise InputError(
                        *(replace(each, page=number) for each in error.findings)
                    ) from error
            if not opened.last or opened.last[0] is not document:
                opened.last = document, opened.retrieval.pages(document)
            return opened.last[1][number - 1]

    def _image(self, disc: str) -> Path | None:
        known = DiscId.parse(disc)
        return image_of(self._library.source, known) if known else None

    @contextmanager
    def _opened(self, disc: str) -> Iterator[_OpenDisc]:
        path = self._image(disc) if self._library.is_series else self.places().get(disc)
        if path is None or not path.exists():
            raise InputError(AWAY(f"get the disc {disc}, whose image is not at hand"))
        status = path.stat()
        key = path, status.st_size, status.st_mtime_ns  # --replace puts another at the same path
        with self._lock:
            opened = self._open.pop(key) if key in self._open else _OpenDisc(path)
            self._open[key] = opened
            if len(self._open) > _OPEN_DISCS:
                self._open.pop(next(iter(self._open))).disc.__exit__()
            if opened.disc.name != disc:
                raise InputError(rules.STRANGER(f"it is {opened.disc.name}, not {disc}", path=path))
            yield opened


def _document(opened: _OpenDisc, record: Record) -> DiscDocument:
    document = opened.documents.get(record.id)
    if document is None or replace(document.record, disc=record.disc) != record:
        message = f"its record of {record.id} is lost or differs from the one that was searched"
        raise InputError(rules.STRANGER(message, path=opened.disc.path))
    return document


def _own_files(disc: Disc, document: DiscDocument, number: int) -> list[str]:
    pages = [{line.page for line in disc.lines_by_path.get(path, ())} for path in document.paths]
    if any(pages) and set[int]().union(*pages) != {0}:
        return [path for path, held in zip(document.paths, pages, strict=True) if held == {number}]
    return [document.paths[number - 1]] if len(pages) == document.record.pages else []
