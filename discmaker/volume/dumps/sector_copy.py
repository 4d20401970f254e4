"""Between ISO images and raw images, sector for sector."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import BinaryIO

from discmaker.model.errors import InputError, JobError
from discmaker.model.findings import Finding, plural
from discmaker.model.progress import Progress
from discmaker.support.cores import in_threads
from discmaker.volume import rules
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.image import DamagedError, Image, chunks
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.sector import MAX_SECTORS


class SectorCopy:
    """Sectors after the volume's `end` hold no file, and become zeros if they cannot be read."""

    def __init__(self, source: Image, end: int | None = None) -> None:
        self._source = source
        self._end = source.size if end is None else end  # in bytes
        self._blanked: list[int] = []

    def write(self, out: BinaryIO, progress: Progress, raw: bool) -> None:
        """Raises DamagedError for a sector that is lost."""
        total = self._source.sectors
        if raw:
            require_cd_size(total, self._source.path)
        spans = list(chunks(total))
        for (first, _), block in zip(
            spans, in_threads(partial(self._block, raw), spans), strict=True
        ):
            progress("Writing Mode 1 sectors" if raw else "Writing the ISO image", first, total)
            out.write(block)

    def findings(self) -> Iterator[Finding]:
        if self._blanked:
            count = plural(len(self._blanked), "unreadable sector")
            message = f"{count} after the volume's end became zeros; no file is affected"
            yield rules.AFTER_VOLUME(message, sector=min(self._blanked))

    def _block(self, raw: bool, span: tuple[int, int]) -> bytes | memoryview:
        data = self._data(*span)
        if not raw:
            return data
        from discmaker.volume import mode1

        return mode1.encode(data, span[0]).data.cast("B")

    def _data(self, first: int, count: int) -> bytes:
        length = min(count * SECTOR, self._source.size - first * SECTOR)
        try:
            return self._source.read(first * SECTOR, length).ljust(count * SECTOR, b"\0")
        except DamagedError:
            if count > 1:
                return b"".join(self._data(first + row, 1) for row in range(count))
            if first * SECTOR < self._end:
                raise
            self._blanked.append(first)
            return bytes(SECTOR)


def require_cd_size(sectors: int, name: object) -> None:
    if sectors > MAX_SECTORS:
        message = (
            f"it has {sectors:,} sectors, and Mode 1 has addresses for {MAX_SECTORS:,}; "
            "only a CD has a raw form"
        )
        raise InputError(rules.ADDRESS(message, path=name))


def check_raw(path: Path, source: Image, progress: Progress) -> None:
    """Every sector of a new raw image must be sound, in its place, and hold the source's data."""
    with open_image(path) as raw:
        sound = raw.is_raw and raw.size == source.size and not (raw.findings or raw.scan(progress))
        spans = ((first * SECTOR, count * SECTOR) for first, count in chunks(source.sectors))
        if not sound or any(raw.read(*span) != source.read(*span) for span in spans):
            message = "the raw image did not read back as written; suspect the storage"
            raise JobError(rules.RAW_READ_BACK(message))
