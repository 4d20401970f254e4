"""Writing the image of a plan. Every address is known, so the pages go there from all cores."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from importlib import import_module
from typing import BinaryIO

from discmaker.disc import names
from discmaker.disc.descriptors import volume_identifiers
from discmaker.disc.plan import Plan
from discmaker.model.errors import OUTPUT, JobError
from discmaker.model.progress import Progress
from discmaker.support.cores import cores
from discmaker.support.workers import Died, Early, run_all
from discmaker.volume.writer import NewFile, write_files

_WORTH_A_WORKER = 1_000  # page files
_BYTES_A_TASK = 1 << 20


def write_image(plan: Plan, out: BinaryIO, progress: Progress, jobs: int | None) -> None:
    """`out` is an open file, which workers find by its name. The plan gets its digests."""
    count = min(cores(jobs), len(plan.page_files) // _WORTH_A_WORKER)
    load = partial(import_module, "discmaker.disc.page_files")
    with closing(Early(load, count if count > 1 else 0)) as early:
        _write(plan, out, progress, max(count, 1), early)


def _write(plan: Plan, out: BinaryIO, progress: Progress, jobs: int, early: Early) -> None:
    contents, volume = plan.contents, plan.volume
    pages = {file.path for file in plan.page_files}
    groups = list(_grouped([file for file in plan.files if file.path in pages]))
    others = [file for file in plan.files if file.path not in pages and file.path in plan.digests]

    def task(files: list[NewFile]) -> tuple[str, list[tuple[NewFile, int]]]:
        return out.name, [(file, volume.extents[file.path]) for file in files]

    def write_the_rest() -> None:
        volume.write_structure(out, volume_identifiers(contents), contents.date)
        out.flush()
        plan.digests |= write_files(task(others))

    tasks = [task(group) for group in groups]
    results = run_all(write_files, tasks, jobs, meanwhile=write_the_rest, early=early)
    for done, digests in enumerate(results, 1):
        if isinstance(digests, Died):
            message = f"the process that wrote it to {contents.id} ended with {digests}"
            raise JobError(OUTPUT(message, path=groups[done - 1][0].path))
        plan.digests |= digests
        progress(f"Writing {contents.id}", done, len(tasks))
    write_files(task([file for file in plan.files if file.path == names.CHECKSUMS]))


def _grouped(files: list[NewFile]) -> Iterator[list[NewFile]]:
    start = length = 0
    for end, file in enumerate(files, 1):
        length += file.length
        if length >= _BYTES_A_TASK or end == len(files):
            yield files[start:end]
            start, length = end, 0
