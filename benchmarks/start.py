"""The smallest builds and a full CD, against the first release. Needs the git history."""

from pathlib import Path

from benchmarks import material
from benchmarks.measure import (
    DISCMAKER,
    FIRST,
    FIRST_RELEASE,
    Job,
    command,
    compare,
    heading,
    release,
)


def run(work: Path) -> None:
    material.batch(work / "one", material.pages(work, "whole"), 1, 1)
    material.batch(work / "cd", material.pages(work, "whole"), 800)
    heading(f"Against the release {FIRST_RELEASE}")
    for name, batch, before in (
        ("`build`, one page", "one", "rm -rf out"),
        ("The very first `build`, which compiles", "one", "rm -rf out kernels"),
        ("`build`, a full CD", "cd", "rm -rf out"),
    ):
        compare(name, *now_and_then(batch, FIRST_RELEASE, work, before))


def now_and_then(batch: str, commit: str, work: Path, before: str = "rm -rf out") -> list[Job]:
    build = f"NUMBA_CACHE_DIR=$PWD/kernels {DISCMAKER} build {batch} -o out {FIRST}"
    jobs = [command(each, work, before) for each in (build, f"{release(commit, work)} {build}")]
    for job in jobs:  # for the bytecode and the kernels
        job()
    return jobs
