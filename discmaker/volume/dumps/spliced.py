"""Files that are made of others as they are read."""

import io
import threading
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import BinaryIO, cast

ReadAt = Callable[[int, int], bytes]  # from an offset, so many bytes, or fewer at the end


def reader_of(file: BinaryIO, start: int = 0) -> ReadAt:
    """Threads may share it. Before the file's start there are zeros."""
    lock = threading.Lock()

    def read(offset: int, length: int) -> bytes:
        before = min(max(0, -start - offset), length)
        with lock:
            file.seek(max(0, start + offset))
            return bytes(before) + file.read(length - before)

    return read


def joined(parts: Sequence[tuple[ReadAt, int]]) -> ReadAt:
    """Each part has so many bytes, with zeros for any that it lacks."""
    starts = [0, *accumulate(length for _, length in parts)]

    def read(offset: int, length: int) -> bytes:
        found, end = [], min(offset + length, starts[-1])
        while offset < end:
            at = bisect_right(starts, offset) - 1
            count = min(end, starts[at + 1]) - offset
            found.append(parts[at][0](offset - starts[at], count).ljust(count, b"\0"))
            offset += count
        return b"".join(found)

    return read


def as_file(read: ReadAt, length: int, close: Callable[[], object] = list) -> BinaryIO:
    return cast(BinaryIO, _Spliced(read, length, close))


class _Spliced(io.RawIOBase):
    def __init__(self, read: ReadAt, length: int, close: Callable[[], object]) -> None:
        self._read, self._length, self._close, self._at = read, length, close, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = offset + (0, self._at, self._length)[whence]
        return self._at

    def read(self, size: int = -1) -> bytes:
        left = max(0, self._length - self._at)
        data = self._read(self._at, left if size < 0 else min(size, left)) if left else b""
        self._at += len(data)
        return data

    def close(self) -> None:
        self._close()
        super().close()
