"""The copies of a disc, read through and compared: which is best, and which could go."""

import filecmp
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, some_of
from discmaker.model.progress import Progress
from discmaker.series import rules
from discmaker.support.cores import in_threads
from discmaker.support.log import stage
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.containers import digest_of
from discmaker.volume.image import DamagedError
from discmaker.volume.tree import Tree


class CopyState(NamedTuple):
    sha256: str | None  # of the image's file; a folder has none
    content: str
    rank: tuple[int, int]  # the lowest is the best
    has_checksums: bool


def are_twins(paths: Sequence[Path]) -> bool:
    """Whether all are files with the same bytes. A cue sheet's say nothing of its image."""
    with suppress(OSError, FormatError):
        first, *others = (cue.data_track(path).path for path in paths)
        return all(filecmp.cmp(first, each, shallow=False) for each in others)
    return False


@stage("check the images and take their digests")
def states_of(
    paths: Sequence[Path], mapfile: Path | None, progress: Progress
) -> dict[Path, CopyState]:
    from discmaker.disc.examination import examine  # which is slow to import

    states = {}
    for done, (path, digest) in enumerate(zip(paths, in_threads(digest_of, paths), strict=True)):
        progress("Checking images", done, len(paths))
        found = examine(path, mapfile)
        has_checksums = "checksums" in found.evidence
        of_file = digest[1] if digest else None
        states[path] = CopyState(of_file, found.content, found.rank, has_checksums)
    return states


def compared(copies: dict[Path, CopyState], findings: list[Finding]) -> dict[Path, Path | None]:
    """One disc's copies, the best first, each with the copy that makes it needless.

    A damaged copy makes only its exact twin needless, since another may have what it lacks. So does
    a sound one whose files differ from another's, where no checksum says which is right.
    """
    order = sorted(copies, key=lambda path: copies[path].rank)
    best, are_alike = order[0], len({(s.sha256 or p) for p, s in copies.items()}) == 1
    firsts: dict[object, Path] = {}
    twins: dict[Path, Path | None] = {}
    for path in order:
        state = copies[path]
        if state.content != "sound":
            mark: object = state.sha256 or path, state.rank
        else:
            mark = "sound" if state.has_checksums or are_alike else _digest_of_files(path)
        twin = firsts.setdefault(mark, path)
        if state.content != "sound" and copies[best].content == "sound":
            twin = best
        twins[path] = twin if twin != path else None
    if len(firsts) > 1:
        findings.append(_difference({path: copies[path].content for path in firsts.values()}))
    return twins


def _difference(verdicts: dict[Path, str]) -> Finding:
    (best, content), *others = verdicts.items()
    listed = some_of([f"{path} ({verdict})" for path, verdict in others])
    if content != "sound":
        advice = "keep them all, and give them together to `discmaker repair`"
    elif others[0][1] == "sound":
        advice = "no checksum says which is right, so keep each"
    else:
        advice = "keep this one"
    return rules.COPIES_DIFFER(
        f"this copy is {content}, and differs from {listed}; {advice}", path=best
    )


def _digest_of_files(path: Path) -> bytes | Path:
    """The same for every form of a disc."""
    digest = sha256()
    with suppress(InputError, DamagedError), Tree(path) as tree:
        for key, file in sorted(tree.files.items()):
            digest.update(ascii((key, file.length)).encode())
            for block in tree.blocks(file):
                digest.update(block)
        return digest.digest()
    return path
