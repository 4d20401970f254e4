"""The directories of a TIFF file on a disc, read strictly and quickly, for the checks."""

import struct
from collections.abc import Iterator

from discmaker.model.documents import check_page_count
from discmaker.model.errors import FormatError

Tags = dict[int, int | float | bytes | None]  # None stands for a list of numbers

_KNOWN_TYPES = {1, 2, 3, 4, 5, 7}
_SHORT, _LONG, _RATIONAL = 3, 4, 5


def read_directories(data: bytes) -> Iterator[Tags]:
    order = "<" if data.startswith(b"II") else ">"
    seen: set[int] = set()
    try:
        version, offset = struct.unpack_from(f"{order}HI", data, 2)
        if version != 42:
            raise FormatError("it is BigTIFF, which TIFF 6.0 readers cannot open")
        while offset:
            if offset in seen:
                raise FormatError("its list of TIFF directories loops back")
            seen.add(offset)
            check_page_count(len(seen))
            (count,) = struct.unpack_from(f"{order}H", data, offset)
            if count > 255:
                raise FormatError(f"the TIFF directory at byte {offset:,} claims {count:,} tags")
            entries = data[offset + 2 : offset + 2 + 12 * count]
            yield {
                code: _value(data, order, kind, number, field)
                for code, kind, number, field in struct.iter_unpack(f"{order}HHI4s", entries)
                if kind in _KNOWN_TYPES
            }
            (offset,) = struct.unpack_from(f"{order}I", data, offset + 2 + 12 * count)
    except struct.error:
        raise FormatError(
            f"TIFF directory {max(len(seen), 1)} is cut off or points outside the file"
        ) from None


def _value(
    data: bytes, order: str, kind: int, count: int, field: bytes
) -> int | float | bytes | None:
    number = int.from_bytes(
        field[:2] if kind == _SHORT and count == 1 else field, "little" if order == "<" else "big"
    )
    if kind in (_SHORT, _LONG):
        return number if count == 1 else None
    if kind == _RATIONAL:
        above, below = struct.unpack_from(f"{order}II", data, number)
        return float(above / below) if below else 0
    return field[:count] if count <= 4 else data[number : number + min(count, 256)]
