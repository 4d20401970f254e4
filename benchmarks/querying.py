"""Indexing a series and asking it, beside FTS5."""

import shlex
import sqlite3
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import fts5
from benchmarks.measure import DISCMAKER, Job, command, compare, heading
from discmaker import search
from discmaker.searching.counts import counts
from discmaker.searching.query import parse
from discmaker.sources.search.searcher import Searcher
from discmaker.sources.source import open_source

EACH = 40  # queries of each kind

Pair = tuple[str, fts5.Asked]


def search_and_peer(work: Path) -> tuple[Job, Job]:
    """Each makes its index, if it has none."""
    peer = command(f"{shlex.quote(sys.executable)} -m benchmarks.fts5 series peer.sqlite", work)
    return command(f"{DISCMAKER} search series '*'", work), peer


def index(work: Path) -> None:
    compare("The first search, with the index lost", *search_and_peer(work), runs=1)
    ours = sum(each.stat().st_size for each in (work / "series/search.index").iterdir())
    theirs = (work / "peer.sqlite").stat().st_size
    print(f"\nThe index has {ours / 10**9:.2f} GB, and FTS5's {theirs / 10**9:.2f} GB.")


def ask(work: Path, samples: list[dict[str, Pair]], *, snippets: bool = False) -> None:
    """Each sample has a query of each kind. Each is asked once, of an index that is open."""
    peer = partial(fts5.ask, sqlite3.connect(work / "peer.sqlite"), snippets=snippets)
    print("\nIn ms: the median (the range), the 95th percentile, and the ratios of those two.\n")
    print("| Query | Ours | 95th | FTS5 | 95th | Ratios |\n|---|---|---|---|---|---|")
    with Searcher(open_source(work / "series")) as searcher:

        def find(query: str, sort: str) -> int:
            return searcher.find(parse(query), 0, fts5.LISTED, sort=sort, explained=True).total

        find("*", "disc")
        for kind in samples[0]:
            times = []
            for query, asked in (each[kind] for each in samples):
                ours, total = _timed(partial(find, query, "relevance" if asked.ranked else "disc"))
                theirs, count = _timed(partial(peer, asked))
                if total != count:
                    sys.exit(f"{query} has {total} hits, and {count} in FTS5")
                times.append((ours, theirs))
            middle, high = np.percentile(times, (50, 95), axis=0)
            cells = [kind, *(cell for each in zip(*times, strict=True) for cell in spread(each))]
            cells.append(f"{middle[1] / middle[0]:.1f}×, {high[1] / high[0]:.1f}×")
            print(f"| {' | '.join(cells)} |", flush=True)
        words = [each["A word"][0] for each in samples]
        for name, job in {
            "A word's counts, for narrowing": lambda q: searcher.read(
                partial(counts, tree=parse(q).tree)
            ),
            "A word by `discmaker.search()`": partial(search, work / "series"),
        }.items():
            times = [_timed(partial(job, each))[0] for each in words]
            print(f"| {name} | {' | '.join(spread(times))} | | | |")
    heading("As a whole process")
    compare("`search` for a word", command(f"{DISCMAKER} search series {words[0]}", work))


def _timed(job: Callable) -> tuple:
    start = time.perf_counter()
    result = job()
    return 1000 * (time.perf_counter() - start), result


def spread(times: list[float]) -> tuple[str, str]:
    low, middle, high, top = (
        f"{each:.{int(each < 10)}f}" for each in np.percentile(times, (0, 50, 95, 100))
    )
    return f"{middle} ({low}-{top})", high
