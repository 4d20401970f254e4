"""Between ISO images and raw images, sector for sector."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from discmaker.model.errors import InputError, JobError
from discmaker.model.findings import Rule
from discmaker.model.progress import Progress
from discmaker.support.cores import in_threads
from discmaker.volume import rules
from discmaker.volume.image import Image, chunks
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.sector import MAX_SECTORS
from discmaker.volume.sources import open_image

RAW_READ_BACK = Rule(
    "mode1.read-back",
    "error",
    None,
    "A raw image did not read back as it was written, and was discarded.",
)


def write_iso(source: Image, out: BinaryIO, progress: Progress) -> None:
    out.writelines(_blocks(source, "Writing the ISO image", progress, raw=False))


def write_raw(source: Image, out: BinaryIO, progress: Progress) -> None:
    require_cd_size(source.sectors, source.path)
    out.writelines(_blocks(source, "Writing Mode 1 sectors", progress, raw=True))


def require_cd_size(sectors: int, name: object) -> None:
    if sectors > MAX_SECTORS:
        message = (
            f"it has {sectors:,} sectors, and Mode 1 has addresses for {MAX_SECTORS:,}; only a CD "
            "has a raw form"
        )
        raise InputError(rules.ADDRESS(message, path=name))


def check_raw(path: Path, source: Image, progress: Progress) -> None:
    """Every sector of a new raw image must be sound, in its place, and hold the source's data."""
    with open_image(path) as raw:
        sound = (
            raw.is_raw and raw.size == source.size and not raw.findings and not raw.scan(progress)
        )
        spans = ((first * SECTOR, count * SECTOR) for first, count in chunks(source.sectors))
        if not sound or any(raw.read(*span) != source.read(*span) for span in spans):
            raise JobError(
                RAW_READ_BACK(
                    "the raw image did not read back as written, and was discarded; suspect the "
                    "storage"
                )
            )


def _blocks(
    source: Image, step: str, progress: Progress, raw: bool
) -> Iterator[bytes | memoryview]:
    def convert(chunk: tuple[int, int]) -> bytes | memoryview:
        first, count = chunk
        data = source.read(first * SECTOR, count * SECTOR)
        if not raw:
            return data
        from discmaker.volume import mode1

        return mode1.encode(data, first).data.cast("B")

    for (first, _), block in zip(
        chunks(source.sectors), in_threads(convert, chunks(source.sectors)), strict=True
    ):
        progress(step, first, source.sectors)
        yield block
