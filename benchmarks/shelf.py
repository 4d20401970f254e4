"""`ocr` on old discs: the real week, a cluster beside this machine, and the memory for a shelf.

`python -m benchmarks.shelf [week] [speed] [feed] [memory]` runs only some. `week` and `feed` use
the user's OCR cache, so only their first run is long.
"""

import os
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest import mock

import psutil

import discmaker
from benchmarks import material
from benchmarks.measure import RUNS
from discmaker.recognition.cache import VARIABLE
from tests import foreign, made
from tests.supplementing.clusters import cluster
from tests.supplementing.shelves import contents, found, printed

_QUERIES = {
    'TI="green bricks"': "EP1000000A1",
    "PA=beheermaatschappij": "EP1000000A1",
    'CLM="mould container"': "EP1000000A1",
    'TI="node ranking"': "US6285999B1",
    "PA=stanford": "US6285999B1",
    'CLM="linked documents"': "US6285999B1",
}
_PEAK = """import sys, discmaker
assert discmaker.ocr(sys.argv[1]).pages_read == int(sys.argv[2])
print([line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")][0])"""


@cache
def _look_alikes(work: Path) -> Path:
    """The real week as two discs of another producer's, with nothing but pages."""
    made.build(material.WEEK, work / "series")
    discmaker.export(work / "series", work / "tiff", to="tiff")
    documents = [hit.id for hit in discmaker.search(work / "series", "*").hits]
    for issue in (1, 2):
        pages = {
            f"{each.office}{each.kind:2}{each.index_number}": made.pages_in(
                work / f"tiff/{each}.tif"
            )
            for each in documents[issue - 1 :: 2]
        }
        foreign.pages_only(work / "bare", issue, pages)
    return work / "bare"


def week(work: Path) -> None:
    bare = _look_alikes(work)
    local, remote = (shutil.copytree(bare, work / name) for name in ("local", "remote"))
    with cluster(_folder(work, "week"), 2) as dask:

        def kill(step: str, done: int, total: int) -> None:
            if step == "OCR" and done >= 20 and dask.workers[0].poll() is None:
                dask.workers[0].kill()
                dask.workers[0].wait()
                dask.add()

        result = discmaker.ocr(remote, scheduler=dask.address, progress=kill)
        assert dask.workers[0].poll() is not None
    print(f"The real week, with a worker killed: {result}")
    discmaker.ocr(local)
    assert contents(local) == contents(remote)
    assert contents(local, "*.iso") == contents(bare)
    for query, document in _QUERIES.items():
        assert (found(bare, query), found(remote, query)) == ([], [document]), query
    size = sum(each.stat().st_size for each in remote.glob("supplement/readings/*/*"))
    print(
        f"{size / result.pages_read / 1000:.1f} kB a page.", discmaker.search(remote, "*").coverage
    )


def speed(work: Path) -> None:
    """With no cache. Processor time counts every process, and stays true on a busy machine."""
    bare, ratios = _look_alikes(work), []
    (work / "none").touch()  # a file, so nothing can be kept in it
    with (
        mock.patch.dict(os.environ, {VARIABLE: str(work / "none")}),
        cluster(_folder(work, "speed"), 2) as dask,
    ):
        others = [psutil.Process(each.pid) for each in (dask.scheduler, *dask.workers)]

        def now() -> tuple[float, float]:
            own = (
                resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
            )
            used = sum(each.ru_utime + each.ru_stime for each in own)
            return time.perf_counter(), used + sum(sum(each.cpu_times()[:4]) for each in others)

        def cost(query: str, **options: object) -> list[float]:
            place, before = work / f"speed-{time.time_ns()}", now()
            discmaker.ocr(bare, query=query, supplement=place, jobs=2, **options)
            return [end - start for start, end in zip(before, now(), strict=True)]

        cost("PN=USD155564S", scheduler=dask.address)  # so that all have loaded their libraries
        for _ in range(min(RUNS, 3)):
            pair = cost("PN=EP1000000"), cost("PN=EP1000000", scheduler=dask.address)
            ratios.append([here / there for here, there in zip(*pair, strict=True)])
    clock, processor = map(median, zip(*ratios, strict=True))
    print(f"Two workers: {clock:.0%} of the local speed, and {processor:.0%} by processor time")


def feed(work: Path) -> None:
    bare, rates = _look_alikes(work), []
    with cluster(_folder(work, "feed"), 2) as dask:
        for run in range(RUNS + 1):  # the first fills the cache
            start = time.process_time()
            result = discmaker.ocr(bare, scheduler=dask.address, supplement=work / f"feed{run}")
            rates.append(result.pages_read / (time.process_time() - start))
    print(f"From the workers' cache: {median(rates[1:]):.0f} pages a second of our processor time")


def memory(work: Path) -> None:
    page, shelf, made_so_far = printed("(54) Folding ladder"), work / "shelf", 0
    for discs in (20, 200):
        for issue in range(made_so_far + 1, discs + 1):
            foreign.pages_only(shelf, issue, {f"EPA1{issue:05}{n:03}": [page] for n in range(20)})
        shutil.rmtree(shelf / "supplement", ignore_errors=True)
        command, made_so_far = [sys.executable, "-c", _PEAK, shelf, str(20 * discs)], discs
        print(f"{discs} discs of 20 documents: {int(subprocess.check_output(command)) // 1000} MB")


def _folder(work: Path, name: str) -> Path:
    (work / f"dask-{name}").mkdir()
    return work / f"dask-{name}"


def run(work: Path, names: Sequence[str] = ()) -> None:
    for job in (week, speed, feed, memory):
        if (not names or job.__name__ in names) and (job is memory or material.DATA.is_dir()):
            job(work)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        run(Path(folder), sys.argv[1:])
