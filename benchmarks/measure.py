"""Timing whole processes, and printing a row of the table."""

import os
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parent.parent
CORES = len(os.sched_getaffinity(0))
DISCMAKER = f"{shlex.quote(sys.executable)} -m discmaker"
FIRST = "--title Bench --publisher Example --date 2026-06-03"
RUNS = 3


class Cost(NamedTuple):
    seconds: float
    megabytes: float = 0  # the peak of the resident sizes of all its processes, added up


def once(command: str, folder: Path) -> Cost:
    os.sync()  # the last job's writing is not this one's to pay for
    peak, ended = [0], threading.Event()

    def watch() -> None:
        while not ended.wait(0.1):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak[0] = max(peak[0], sum(each.memory_info().rss for each in family))

    start = time.perf_counter()
    process = psutil.Popen(
        ["bash", "-ec", command],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    threading.Thread(target=watch).start()
    errors = process.communicate()[1]
    seconds = time.perf_counter() - start
    ended.set()
    if process.returncode:
        sys.exit(f"{command} failed:\n{errors[-2000:].decode(errors='replace')}")
    return Cost(seconds, peak[0] / 10**6)


def best(command: str, folder: Path, before: str = ":", runs: int = RUNS) -> Cost:
    """The least time and the most memory of several runs. `before` is not timed."""
    costs = [once(before, folder) and once(command, folder) for _ in range(runs)]
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def in_process(job: Callable[[], object]) -> Cost:
    def timed() -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return Cost(min(timed() for _ in range(RUNS + 1)))


def heading(text: str) -> None:
    print(f"\n{text}\n\n| Job | Ours | Peer | Ratio | Memory |\n|---|---|---|---|---|", flush=True)


def row(job: str, ours: Cost, peer: Cost | None = None) -> None:
    def shown(cost: Cost) -> str:
        return f"{cost.seconds:.2f} s" if cost.seconds >= 0.1 else f"{cost.seconds * 1000:.2f} ms"

    against = (shown(peer), f"{peer.seconds / ours.seconds:.1f}×") if peer else ("", "")
    memory = f"{ours.megabytes:.0f} MB" if ours.megabytes else ""
    print(f"| {' | '.join((job, shown(ours), *against, memory))} |", flush=True)
