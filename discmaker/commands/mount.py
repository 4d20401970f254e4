"""`mount`: a disc as a read-only folder, through FUSE."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from discmaker.commands.opening import open_disc
from discmaker.disc.faults import plain_faults
from discmaker.disc.filesystem import Documents, Files
from discmaker.model.errors import USAGE, JobError, UsageError
from discmaker.model.findings import Finding, Rule, summarise
from discmaker.support.files import StrPath, check_output

NO_FUSE = Rule("mount.fuse", "error", None, "FUSE is not installed, or refused the mount.")
_ENDED_BY_SIGNAL = 8  # from libfuse 3, after it has unmounted
_ADVICE = (
    "install fuse3 (Linux) or macFUSE (macOS) and make sure that you may use /dev/fuse, "
    "or copy the files out with `discmaker extract`"
)


def mount(
    disc: StrPath,
    directory: StrPath,
    *,
    documents: bool = False,
    report: Callable[[Finding], None] = lambda finding: None,
) -> None:
    """Mount a disc, and return once it is unmounted. `report` hears of damage as it is met."""
    folder = Path(directory)
    with open_disc(disc) as opened:
        check_output(folder, opened.sources, overwrite=True)
        if not folder.is_dir() or any(folder.iterdir()):
            message = "the place to mount on must be an empty folder; make one with mkdir"
            raise UsageError(USAGE(message, path=folder))
        fuse = _fuse()
        operations = (Documents if documents else Files)(opened, report)
        for finding in summarise(plain_faults(opened)):
            report(finding)
        try:
            # The image's name stays out of the options, where a comma would end it.
            fuse.FUSE(
                operations,
                str(folder.resolve()),
                foreground=True,
                nothreads=True,
                ro=True,
                fsname="discmaker",
            )
        except RuntimeError as error:
            if error.args != (_ENDED_BY_SIGNAL,):
                raise JobError(
                    NO_FUSE(f"FUSE refused the mount; {_ADVICE}", path=folder)
                ) from error


def _fuse() -> Any:
    try:
        import mfusepy
    except (ImportError, OSError) as error:
        raise JobError(NO_FUSE(f"mounting needs FUSE, which is missing; {_ADVICE}")) from error
    return mfusepy
