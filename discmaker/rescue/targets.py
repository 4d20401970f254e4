"""The image that `convert` or `repair` writes: an ISO file, or a BIN file with its cue sheet."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from discmaker.model.errors import USAGE, UsageError
from discmaker.support.files import check_output, whole_file
from discmaker.volume.dumps import cue, mapfile


@dataclass(frozen=True)
class Target:
    image: Path
    sheet: Path | None

    @classmethod
    def named(cls, path: Path) -> "Target":
        suffix = path.suffix.lower()
        if suffix == ".iso":
            return cls(path, None)
        if suffix not in (".bin", ".cue"):
            raise UsageError(USAGE("the output's name must end in .iso, .bin or .cue", path=path))
        if re.search('["\x00-\x1f]', path.name):
            message = "a cue sheet cannot name a file with a quotation mark or a line break"
            raise UsageError(USAGE(message, path=path))
        if suffix == ".bin":
            return cls(path, path.with_suffix(".CUE" if path.suffix.isupper() else ".cue"))
        return cls(path.with_suffix(".BIN" if path.suffix.isupper() else ".bin"), path)

    @property
    def paths(self) -> list[Path]:
        return [self.image, self.sheet] if self.sheet else [self.image]

    def check(self, sources: Iterable[Path], force: bool) -> None:
        sources = list(sources)
        for path in self.paths:
            check_output(path, sources, overwrite=force)

    def write_mapfile(self, lost: list[tuple[int, int]], inputs: list[Path]) -> Path | None:
        """An ISO image has only zeros for a lost sector, so a mapfile beside it says which are."""
        path = self.image.with_name(f"{self.image.name}.map")
        is_free = not path.exists() or (
            mapfile.is_ours(path) and not any(map(path.samefile, inputs))
        )
        if self.sheet or not is_free:
            return None
        if not lost:
            path.unlink(missing_ok=True)  # it was of the image that this one replaces
            return None
        with whole_file(path) as file:
            file.write(mapfile.text(lost, self.image.stat().st_size))
        return path

    def write_sheet(self) -> None:
        if self.sheet:
            with whole_file(self.sheet) as file:
                file.write(cue.sheet(self.image.name))
