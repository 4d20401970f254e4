"""Records that wait in a temporary file, so that an export's memory holds one disc's at most."""

import heapq
import pickle
import tempfile
import weakref
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from pathlib import Path

from discmaker.model.records import Record
from discmaker.support.files import writing_to

_IN_MEMORY = 1 << 20  # bytes


class RecordSpool:
    """Its file goes when the last of the collections that it gave does."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def keep(self, records: list[Record]) -> Collection[Record]:
        """They come back in the order of their numbers."""
        with writing_to(Path(tempfile.gettempdir())):
            start = self._file.seek(0, 2)
            for record in sorted(records, key=lambda each: each.id.sort_key):
                pickle.dump(record, self._file)
            self._file.flush()
        return _Lazy(partial(self._read, start, len(records)), len(records))

    def _read(self, at: int, count: int) -> Iterator[Record]:
        for _ in range(count):
            self._file.seek(at)  # others may have been read meanwhile
            record, at = pickle.load(self._file), self._file.tell()
            yield record


def merged(kept: list[Collection[Record]]) -> Collection[Record]:
    """Several that a spool gave, as one in the order of their numbers."""
    return _Lazy(lambda: heapq.merge(*kept, key=lambda r: r.id.sort_key), sum(map(len, kept)))


class _Lazy(Collection[Record]):
    def __init__(self, read: Callable[[], Iterable[Record]], count: int) -> None:
        self._read, self._count = read, count

    def __iter__(self) -> Iterator[Record]:
        return iter(self._read())

    def __len__(self) -> int:
        return self._count

    def __contains__(self, record: object) -> bool:
        return any(each == record for each in self)
