"""Timing jobs in turns with their peers, and printing a row of the table."""

import os
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

FIRST_RELEASE, SECOND_RELEASE = "703f037", "9d575a1"
ROOT = Path(__file__).resolve().parent.parent
CORES = len(os.sched_getaffinity(0))
DISCMAKER = f"{shlex.quote(sys.executable)} -m discmaker"
FIRST = "--title Bench --publisher Example --date 2026-06-03"
RUNS = int(os.environ.get("RUNS", "5"))
# An installed package has its bytecode.
_ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}


class Cost(NamedTuple):
    seconds: float
    megabytes: float = 0  # the peak of the resident sizes of all its processes, added up


Job = Callable[[], Cost]


def once(command: str, folder: Path) -> Cost:
    os.sync()  # the last job's writing is not this one's to pay for
    peak, ended = [0], threading.Event()

    def watch() -> None:
        while not ended.wait(0.2):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak[0] = max(peak[0], sum(each.memory_info().rss for each in family))

    start = time.perf_counter()
    process = psutil.Popen(
        ["bash", "-ec", command],
        cwd=folder,
        env=_ENVIRONMENT,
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


def command(text: str, folder: Path, before: str = ":") -> Job:
    """`before` is not timed."""
    return lambda: once(before, folder) and once(text, folder)


def call(function: Callable[[], object], each: int = 1) -> Job:
    """Within this process, after a first call that is not timed. `each` divides the time."""

    def timed() -> Cost:
        start = time.perf_counter()
        function()
        return Cost((time.perf_counter() - start) / each)

    function()
    return timed


class Compared(NamedTuple):
    ratio: float  # the median of the peer's time over ours; 0 without a peer
    megabytes: float
    cells: str  # those that `heading` names


def compare(name: str, ours: Job, peer: Job | None = None, runs: int = RUNS) -> None:
    print(f"| {name} | {in_turns(ours, peer, runs).cells} |", flush=True)


def in_turns(ours: Job, peer: Job | None = None, runs: int = RUNS) -> Compared:
    """So that both meet the same drift. Gives medians with ranges, and peak memory."""
    pairs = [(ours(), peer() if peer else None) for _ in range(min(runs, RUNS))]
    own, theirs = [each for each, _ in pairs], [each.seconds for _, each in pairs if each]
    ratios = [other.seconds / each.seconds for each, other in pairs if other]
    memory = max(each.megabytes for each in own)
    cells = _times([each.seconds for each in own]), _times(theirs), _spread(ratios, 2, "×")
    shown = " | ".join((*cells, f"{memory:.0f} MB" if memory else ""))
    return Compared(median(ratios or [0]), memory, shown)


def release(commit: str, work: Path) -> str:
    """What to put before a command so that it runs an earlier version. Needs the git history."""
    once(f"mkdir -p {commit}; git -C '{ROOT}' archive {commit} | tar -xC {commit}", work)
    return f"PYTHONPATH=$PWD/{commit}"


def _times(seconds: list[float]) -> str:
    if seconds and median(seconds) < 0.1:
        return _spread([each * 1000 for each in seconds], 2, " ms")
    return _spread(seconds, 1 if seconds and median(seconds) >= 3 else 2, " s")


def _spread(values: list[float], places: int, unit: str) -> str:
    if not values:
        return ""
    middle, low, high = (f"{each(values):.{places}f}" for each in (median, min, max))
    return f"{middle}{unit} ({low}-{high})" if values[1:] else f"{middle}{unit}"


def heading(text: str) -> None:
    print(f"\n{text}\n\n| Job | Ours | Peer | Ratio | Memory |\n|---|---|---|---|---|", flush=True)
