"""The segment structure of JBIG2 data (ITU-T T.88 §7.2), to tell a cut stream from a whole one."""

from discmaker.model.errors import FormatError

_END_OF_FILE = 51
_UNKNOWN_LENGTH = 0xFFFFFFFF


def check_segments(data: bytes) -> None:
    def number(at: int, size: int) -> int:
        if at + size > len(data):
            raise FormatError(f"its JBIG2 image is cut off at byte {len(data):,}")
        return int.from_bytes(data[at : at + size], "big")

    at, end = 0, len(data.rstrip(b"\r\n\0"))
    while at < end:
        segment, flags, referred = number(at, 4), number(at + 4, 1), number(at + 5, 1) >> 5
        at += 6
        if referred == 7:
            referred = number(at - 1, 4) & 0x1FFFFFFF
            at += 3 + (referred + 8) // 8
        at += referred * (1 if segment <= 256 else 2 if segment <= 65536 else 4)
        at += 4 if flags & 0x40 else 1
        length = number(at, 4)
        if length == _UNKNOWN_LENGTH or flags & 0x3F == _END_OF_FILE:
            return
        at += 4 + length
        number(at, 0)
    if not end:
        raise FormatError("its JBIG2 image is empty")
