"""The six jobs that users wait for, each beside its goal. They are the other groups' jobs.

The jobs that take minutes run once. `SHRINK=10` tries it all on a tenth, and judges nothing.
"""

import os
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import disc, invented, material, querying, scale, series, start
from benchmarks.measure import (
    DISCMAKER,
    FIRST,
    FIRST_RELEASE,
    SECOND_RELEASE,
    Compared,
    in_turns,
    once,
    release,
)

_SHRINK = int(os.environ.get("SHRINK", "1"))
_DISCS, _ON_EACH = 500, 2_000 // _SHRINK


def run(work: Path) -> None:
    print("\n| Job | Peer | Ours | Peer's | Ratio | Memory | Goal | Reached |")
    print("|---" * 8 + "|", flush=True)
    for rows in (_builds, _searches, _catalogue, _batch):
        with TemporaryDirectory(dir=work) as own:
            rows(Path(own))


def _builds(work: Path) -> None:
    pages, documents = material.pages(work, "whole"), disc.DOCUMENTS // _SHRINK
    material.batch(work / "cd", pages, documents)
    built = in_turns(*disc.build_and_peer("cd", work))
    peer = "`tiffinfo -D`, `sha256sum`, `genisoimage`"
    _ratio(f"`build`, {12 * documents:,} Group 4 pages", peer, built, 2)
    disc.keep_image("cd", work)
    _ratio("`verify`", "`7z`, `sha256sum`, `tiffinfo -D`", in_turns(*disc.verify_and_peer(work)), 4)
    material.batch(work / "one", pages, 1, 1)
    built = in_turns(*start.now_and_then("one", SECOND_RELEASE, work))
    _ratio("`build`, one page", f"The release {SECOND_RELEASE}", built, 1.5)


def _searches(work: Path) -> None:
    """The invented discs had no builds to index them, so a search does, before one real build."""
    invented.fill(work / "series", _DISCS, _ON_EACH)
    search, peer = querying.search_and_peer(work)
    peer, name = cache(peer), f"The first search of {_DISCS * _ON_EACH:,} records"
    lost = in_turns(search, peer, runs=1)
    scale.one_page_each(work / "next", _ON_EACH)
    once(f"{DISCMAKER} build next -o series {FIRST}", work)
    _ratio(f"{name}, after a build", "FTS5, making its index", in_turns(search, peer, runs=1), 1)
    _ratio("The same, with the index lost", "The same", lost, 1)


def _catalogue(work: Path) -> None:
    series.fill(work / "series", _ON_EACH)
    jobs = series.index(work), series.index(work, release(FIRST_RELEASE, work))
    name = f"`index` of {_DISCS * _ON_EACH:,}, with the catalogue lost"
    _ratio(name, f"The release {FIRST_RELEASE}", in_turns(*jobs, runs=3), 1)


def _batch(work: Path) -> None:
    documents = scale.DOCUMENTS // _SHRINK
    built = in_turns(scale.many(work, documents), runs=1)
    _row(f"`build`, {documents:,} documents", "", built, "800 MB", built.megabytes <= 800)


def _ratio(job: str, peer: str, found: Compared, goal: float) -> None:
    _row(job, peer, found, f"{goal}×", found.ratio >= goal)


def _row(job: str, peer: str, found: Compared, goal: str, is_reached: bool) -> None:
    verdict = "" if _SHRINK > 1 else "yes" if is_reached else "no"
    print(f"| {job} | {peer} | {found.cells} | {goal} | {verdict} |", flush=True)
