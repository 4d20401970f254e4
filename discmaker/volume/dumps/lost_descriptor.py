"""A volume descriptor for an image that has lost its own, made from its root directory."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from discmaker.model.errors import InputError
from discmaker.volume import iso9660 as iso
from discmaker.volume import rules
from discmaker.volume.image import DamagedError, Image, ImageView, chunks, read_despite_damage
from discmaker.volume.iso9660 import DIRECTORY_RECORD, PRIMARY_DESCRIPTOR, SECTOR
from discmaker.volume.sessions import read_sessions

_START = iso.FIRST_DESCRIPTOR * SECTOR


def with_descriptor(image: Image) -> Image:
    """The image itself if it has one. With no root directory either, the volume is empty."""
    with suppress(InputError):
        read_sessions(image)
        return image
    root, block_size = next(_roots(image), (bytes(34), SECTOR))
    numbers = iso.both(volume_space_size=image.size // block_size, logical_block_size=block_size)
    fields = {"type": iso.PRIMARY, "standard_identifier": iso.STANDARD_IDENTIFIER, "version": 1}
    return _Described(image, PRIMARY_DESCRIPTOR.pack(fields | numbers | {"root_directory": root}))


def own_records(data: bytes, at: int) -> tuple[dict[str, Any], dict[str, Any]] | None:
    """A directory's records of itself and its parent, if one begins here."""
    second = at + data[at]
    if data[at + 32 : at + 34] != b"\1\0" or data[second + 32 : second + 34] != b"\1\1":
        return None
    own, parent = (DIRECTORY_RECORD.unpack(data[each : each + 33]) for each in (at, second))
    return (own, parent) if own["extent"] == own["extent_big"] else None


def _roots(image: Image) -> Iterator[tuple[bytes, int]]:
    for first, count in chunks(image.sectors):
        data, _ = read_despite_damage(image, first, count)
        for block_size in (SECTOR, 1024, 512):
            for at in range(0, len(data), block_size):
                records = own_records(data, at) or ()
                if {each["extent"] * block_size for each in records} == {first * SECTOR + at}:
                    yield b"\x22" + data[at + 1 : at + 34], block_size


class _Described(ImageView):
    def __init__(self, under: Image, descriptor: bytes) -> None:
        super().__init__(under, max(under.size, _START + SECTOR))
        self._descriptor = descriptor
        self.findings.append(rules.DESCRIPTOR("the volume descriptor is lost", sector=16))

    def known_fault(self, offset: int, length: int) -> DamagedError | None:
        return (
            None if (offset, length) == (_START, SECTOR) else self.under.known_fault(offset, length)
        )

    def doubt(self, offset: int, length: int) -> str | None:
        return self.under.doubt(offset, length)

    def read(self, offset: int, length: int) -> bytes:
        is_asked = (offset, length) == (_START, SECTOR)
        return self._descriptor if is_asked else self.under.read(offset, length)
