"""One pass over every file: can it be read, has it its checksum, and if a page, is it sound?"""

import re
from collections.abc import Iterator, Sequence
from hashlib import sha256

from discmaker.disc import names, rules
from discmaker.disc.checks.pages import PageChecks
from discmaker.disc.places import locate
from discmaker.disc.reader import Disc
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress
from discmaker.support.cores import in_threads
from discmaker.volume import rules as volume_rules
from discmaker.volume.image import DamagedError
from discmaker.volume.tree import File

_FILES_A_TASK = 32
LARGEST_PAGE_FILE = 1 << 30
_CHECKSUM_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *](?:\./)?(.+)")


def check_files(
    disc: Disc, quick: bool, progress: Progress, jobs: int | None = None
) -> Iterator[Finding]:
    digests: dict[str, str] = {}
    yield from read_checksums(disc, digests)
    pages, page_files = PageChecks(disc, quick), {file.path for file in disc.page_files}

    def check(file: File) -> list[Finding]:
        found, digest, blocks = [], sha256(), []
        keep = file.path in page_files and file.length <= LARGEST_PAGE_FILE
        try:
            for block in disc.tree.blocks(file):
                digest.update(block)
                blocks += [block] if keep else []
            data = b"".join(blocks)
            if digests.get(file.path.upper()) not in (None, digest.hexdigest()):
                found.append(rules.CHECKSUM("the file does not have its listed SHA-256"))
        except DamagedError as error:
            data = None
            found.append(lost(file, error))
        if data is not None and file.path in page_files and not keep:
            data = None
            found.append(rules.FORMAT("a page file over 1 GiB cannot be checked"))
        if file.path in page_files:
            found += pages.check_file(file, data)
        return found and [locate(disc, file, finding) for finding in found]

    def check_some(some: Sequence[File]) -> list[Finding]:
        return [finding for file in some for finding in check(file)]

    files = sorted(disc.tree.files.values(), key=lambda file: file.offset or 0)
    starts = range(0, len(files), _FILES_A_TASK)
    tasks = (files[start : start + _FILES_A_TASK] for start in starts)
    for start, found in zip(starts, in_threads(check_some, tasks, jobs), strict=True):
        progress("Checking files", start, len(files))
        yield from found
    yield from pages.check_documents()


def lost(file: File, error: DamagedError) -> Finding:
    return volume_rules.FILE_LOST(f"the file is lost: {error}", path=file.path, sector=error.sector)


def read_checksums(disc: Disc, digests: dict[str, str]) -> Iterator[Finding]:
    """Fill `digests`, by upper-case path, and yield what is wrong with the list itself."""
    data = disc.read(names.CHECKSUMS)
    if data is None:
        if disc.info and not disc.file(names.CHECKSUMS):
            yield rules.CHECKSUM_LIST("the list of checksums is missing", path=names.CHECKSUMS)
        elif not disc.file(names.CHECKSUMS):
            yield rules.NO_CHECKSUMS(
                "the disc has no checksums, so a change that leaves a file valid cannot be seen"
            )
        return
    for number, line in enumerate(data.decode("latin-1").splitlines(), 1):
        if match := _CHECKSUM_LINE.fullmatch(line):
            digests[f"/{match[2].upper()}"] = match[1].lower()
        else:
            yield rules.CHECKSUM_LIST(
                f"line {number} is not a SHA-256 and a path", path=names.CHECKSUMS
            )
    for path in sorted(digests.keys() - disc.tree.files.keys()):
        finding = rules.CHECKSUM_LIST("this file has a checksum, but is not on the disc")
        yield locate(disc, File(path, 0), finding)
    for path in sorted(disc.tree.files.keys() - digests.keys() - {names.CHECKSUMS}):
        yield locate(
            disc,
            disc.tree.files[path],
            rules.CHECKSUM_LIST("this file has no checksum in the disc's list"),
        )
