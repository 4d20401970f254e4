"""Spool files, where checked streams wait until the disc is written."""

import errno
import io
from hashlib import sha256

from fastcrc import crc64

from discmaker.model.documents import Spooled


def append(path: str, stream: bytes) -> Spooled:
    with io.BufferedWriter(io.FileIO(path, "a")) as file:
        offset = file.tell()
        file.write(stream)
    return Spooled(path, offset, len(stream), sha256(stream).digest(), crc64.xz(stream))


def read(spooled: Spooled) -> bytes:
    with io.FileIO(spooled.path) as file:
        file.seek(spooled.offset)
        stream = file.read(spooled.length)
    if len(stream) != spooled.length or crc64.xz(stream) != spooled.crc:
        raise OSError(errno.EIO, "a page did not read back from the spool as it was written")
    return stream
