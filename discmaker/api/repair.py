"""`repair`: a new image from the dumps of a damaged disc."""

from collections.abc import Iterable
from pathlib import Path

from discmaker.model.progress import Progress, no_progress
from discmaker.rescue.repair import Repair, repair_dumps
from discmaker.rescue.targets import Target
from discmaker.support.files import StrPath, as_paths
from discmaker.volume.dumps.mapfile import paired


def repair(
    discs: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    force: bool = False,
    map: StrPath | Iterable[StrPath] | None = None,
    progress: Progress = no_progress,
) -> Repair:
    """Write the best image that these dumps allow. Its errors are what is still lost."""
    return repair_dumps(paired(as_paths(discs), map), Target.named(Path(output)), force, progress)
