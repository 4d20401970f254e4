"""A page as a PNG file of one bit a pixel, in a tenth of the time that Pillow takes."""

import struct
import zlib

import numpy as np

from discmaker.pages import group4
from discmaker.pages.group4.decoder import Bytes, Changes
from discmaker.pages.scan import Scan
from discmaker.support.jit import kernel

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_INCH = 0.0254  # metres


def write_png(page: Scan) -> bytes:
    size = page.size
    lines = np.full((size.height, 1 + (size.width + 7) // 8), 0xFF, np.uint8)
    lines[:, 0] = 0  # each row's filter: none
    _blacken(group4.read(page.stream, size.width, size.height).changes, size.width, lines)
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    density = (round(dpi / _INCH) for dpi in (size.x_dpi, size.y_dpi))
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", size.width, size.height, 1, 0, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", *density, 1),
        b"IDAT" + packer.compress(lines.data) + packer.flush(),
        b"IEND",
    )
    return _SIGNATURE + b"".join(
        (len(each) - 4).to_bytes(4) + each + zlib.crc32(each).to_bytes(4) for each in chunks
    )


@kernel
def _blacken(changes: Changes, width: int, lines: Bytes) -> None:
    """Clear the bits of each row's black runs. A row's pixels begin at its second byte."""
    at = 0
    for row in range(lines.shape[0]):
        at += 1
        while changes[at] < width:
            start, end = changes[at], changes[at + 1]
            while start < end:
                stop = min(end, (start | 7) + 1)
                lines[row, 1 + (start >> 3)] ^= (1 << stop - start) - 1 << (-stop & 7)
                start = stop
            at += 2 if end < width else 1
        at += 3
