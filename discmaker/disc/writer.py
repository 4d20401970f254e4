"""Writing the image of a plan. Every address is known, so the pages go there from all cores."""

from collections.abc import Iterator
from typing import BinaryIO

from discmaker.disc import names
from discmaker.disc.descriptors import volume_identifiers
from discmaker.disc.plan import Plan
from discmaker.model.errors import OUTPUT, JobError
from discmaker.model.progress import Progress
from discmaker.support.workers import Died, Workers
from discmaker.volume.writer import NewFile, write_files

_WORTH_A_WORKER = 500  # page files
_BYTES_A_TASK = 1 << 20


def write_image(plan: Plan, out: BinaryIO, progress: Progress, workers: Workers) -> None:
    """`out` is an open file, which workers find by its name. The plan gets its digests."""
    contents, volume = plan.contents, plan.volume

    def task(files: list[NewFile]) -> tuple[str, list[tuple[NewFile, int]]]:
        return out.name, [(file, volume.extents[file.path]) for file in files]

    pages = {file.path for file in plan.page_files}
    groups = list(_grouped([file for file in plan.files if file.path in pages]))
    count, tasks = len(pages) // _WORTH_A_WORKER, [task(group) for group in groups]
    written = workers.map(write_files, tasks, count) if count > 1 else map(write_files, tasks)
    volume.write_structure(out, volume_identifiers(contents), contents.date)
    out.flush()
    others = plan.digests.keys() - pages
    plan.digests |= write_files(task([file for file in plan.files if file.path in others]))
    for done, digests in enumerate(written, 1):
        if isinstance(digests, Died):
            message = f"the process that wrote it to {contents.id} ended with {digests}"
            raise JobError(OUTPUT(message, path=groups[done - 1][0].path))
        plan.digests |= digests
        progress(f"Writing {contents.id}", done, len(groups))
    write_files(task([file for file in plan.files if file.path == names.CHECKSUMS]))


def _grouped(files: list[NewFile]) -> Iterator[list[NewFile]]:
    start = length = 0
    for end, file in enumerate(files, 1):
        length += file.length
        if length >= _BYTES_A_TASK or end == len(files):
            yield files[start:end]
            start, length = end, 0
