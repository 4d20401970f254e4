"""Copying a disc's sound files into a folder."""

import filecmp
import os
import re
import sys
from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from discmaker.disc.checks.zeros import zeroed_sectors
from discmaker.disc.faults import parity_mends, volume_faults
from discmaker.disc.names import CHECKSUMS
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import OUTPUT, InputError, JobError
from discmaker.model.findings import Finding, summarise
from discmaker.model.progress import Progress
from discmaker.model.results import Result
from discmaker.support.files import check_output, remove_leftovers, writing_to
from discmaker.support.log import stage
from discmaker.volume import rules
from discmaker.volume.iso9660 import record_time
from discmaker.volume.long_names import LongNames
from discmaker.volume.reader import Entry
from discmaker.volume.tree import File, Tree, file_of

_LONGEST_NAME = 120  # characters, each of up to two bytes


@dataclass(frozen=True, kw_only=True)
class Extraction(Result):
    path: Path
    files: int
    lost: list[str]  # the paths on the disc of the files that were not sound


@stage("extract")
def extract_files(
    opened: Disc,
    folder: Path,
    force: bool,
    long_names: bool,
    progress: Progress,
    only: Container[str] | None = None,
) -> Extraction:
    """`only` has the upper-case paths of the files to take, if not all are."""
    with writing_to(folder):
        check_output(folder, opened.paths, overwrite=True)
        folder.mkdir(parents=True, exist_ok=True)
        retrieval, lost = Retrieval(opened), []
        findings = list(volume_faults(opened))
        findings += [each for each in retrieval.findings if each.severity == "error"]
        directories, files = _listing(opened.tree, long_names, findings)
        for path in ("", *directories):
            remove_leftovers(_directory(folder, path), {"discmaker"})
        files = [each for each in files if only is None or each[1].path.upper() in only]
        files.sort(key=lambda each: each[1].offset or 0)
        for done, (path, file) in enumerate(files):
            progress("Extracting", done, len(files))
            try:
                write_file(retrieval.blocks(file), file, folder, path, force)
            except InputError as error:
                is_told = file.path == CHECKSUMS and retrieval.findings
                findings += [] if is_told else error.findings
                lost.append(file.path)
            else:
                findings += zeroed_sectors(opened, [] if retrieval.can_check(file) else [file])
        for path, recorded in directories.items():
            _set_date(_directory(folder, path), recorded)
        findings = summarise([*findings, *parity_mends(opened)], keep=len(files) + 20)
        return Extraction(
            path=folder, files=len(files) - len(lost), lost=sorted(lost), findings=findings
        )


def _listing(
    tree: Tree, long_names: bool, findings: list[Finding]
) -> tuple[dict[str, bytes], list[tuple[str, File]]]:
    """By the path that each is to have: the directories' recorded dates, and the files."""
    volume, files = tree.volume, [(file.path, file) for file in tree.files.values()]
    if not volume:
        return dict.fromkeys(tree.directories, b""), files
    names = LongNames(volume)
    findings += names.oddities()
    if names.kind and not long_names:
        message = f"the disc also has {names.kind} names, which --long-names gives the files"
        findings.append(rules.LONG_NAMES(message))
    elif long_names and not names.kind:
        findings.append(rules.LONG_NAMES("the disc has no Joliet or Rock Ridge names"))
    if not (long_names and names.kind):
        return {entry.path: entry.recorded for entry in volume.directories[1:]}, files
    listed = {entry.path for entry in volume.files}
    files = [each for each in files if each[0] not in listed]  # found through the open index
    directories: dict[str, bytes] = {}
    paths: dict[Entry | None, str] = {None: ""}
    taken: dict[str, bool] = {}  # whether each path is a directory's
    for entry, parent, name in names.entries():
        numbers = count(2)
        path = first = f"{paths.get(parent, '')}/{host_name(name)}"
        while (other := taken.get(_as_compared(path))) is not None and not (
            other and entry.is_directory
        ):
            path = f"{first}~{next(numbers)}"
        taken[_as_compared(path)], paths[entry] = entry.is_directory, path
        if entry.is_directory:
            directories[path] = entry.recorded
        else:
            file = file_of(volume, entry)
            files.append((path, file if entry.path in listed else file._replace(path=path)))
    findings += names.findings
    return directories, files


def _as_compared(path: str) -> str:
    return path.casefold() if sys.platform in ("win32", "darwin") else path


def host_name(name: str, windows: bool = os.name == "nt") -> str:
    """A disc's name as one that is only a file's name here: no drive, stream or device."""
    if windows:
        name = re.sub(r'[<>:"|?*]|[. ]$', "_", name)
        name = re.sub(r"(?i)^(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³]) *(?=\.|$)", r"\1_", name)
    return name if len(os.fsencode(name)) <= 255 else name[-_LONGEST_NAME:]


def _directory(folder: Path, path: str) -> Path:
    for name in path.split("/")[1:]:
        folder /= host_name(name)
        if folder.is_symlink():
            raise JobError(OUTPUT("it is a link, which leads out of the folder", path=folder))
        folder.mkdir(exist_ok=True)
    return folder


def write_file(blocks: Iterable[bytes], file: File, folder: Path, path: str, force: bool) -> None:
    directory, _, name = path.rpartition("/")
    target = _directory(folder, directory) / host_name(name)
    partial = target.with_name(f".discmaker.{os.getpid()}.partial")
    try:
        with partial.open("xb") as out:
            out.writelines(blocks)
        if not force and target.exists() and not filecmp.cmp(partial, target, shallow=False):
            message = "a different file is there already; choose an empty folder, or give --force"
            raise JobError(OUTPUT(message, path=target))
        _set_date(partial, file.recorded, file.host)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _set_date(path: Path, recorded: bytes, like: Path | None = None) -> None:
    with suppress(OSError, OverflowError):  # some file systems have no dates that old
        if time := record_time(recorded):
            os.utime(path, (time.timestamp(), time.timestamp()))
        elif like:
            os.utime(path, ns=(changed := like.stat().st_mtime_ns, changed))
