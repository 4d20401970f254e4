"""`mount`: a disc as a read-only folder."""

from collections.abc import Callable
from pathlib import Path

from discmaker.exporting.mount import mount_disc
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding
from discmaker.sources.source import open_disc, open_source
from discmaker.support.files import StrPath, check_output


def mount(
    disc: StrPath,
    directory: StrPath,
    *,
    documents: bool = False,
    map: StrPath | None = None,
    supplement: StrPath | None = None,
    report: Callable[[Finding], None] = lambda finding: None,
) -> None:
    """Mount a disc, and return once it is unmounted. `report` hears of damage as it is met."""
    folder = Path(directory)
    with open_disc(disc, map) as opened:
        check_output(folder, opened.paths, overwrite=True)
        if not folder.is_dir() or any(folder.iterdir()):
            message = "the place to mount on must be an empty folder; make one with mkdir"
            raise UsageError(USAGE(message, path=folder))
        source = open_source(disc, map, supplement=supplement)
        mount_disc(opened, folder, source if documents else None, report)
