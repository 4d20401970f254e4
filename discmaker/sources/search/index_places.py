"""Where a source's index is kept: in its series, or else the first cache that can be written."""

import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from hashlib import sha256
from itertools import accumulate
from pathlib import Path

from discmaker.model.errors import OUTPUT, JobError
from discmaker.model.findings import Finding, softened, summarise
from discmaker.model.progress import Progress
from discmaker.searching.index import FORMAT, UnusableIndexError
from discmaker.series import rules
from discmaker.series.folder import SEARCH_INDEX
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.search.stamps import CurrentIndex, stamp_of
from discmaker.sources.search.updater import IndexUpdater
from discmaker.sources.source import Source
from discmaker.support.locks import holding_lock
from discmaker.support.scratch import scratch_folder

_EARLIER_INDEX = "search.sqlite"  # of format 1
_LOCK = ".search.lock"
_HELD = "discs"  # in a cached index, the digest of its discs
_KEPT = 20  # the cached indexes used last


class IndexPlaces:
    """`stack` is closed when the index is no longer needed."""

    def __init__(
        self, stack: ExitStack, progress: Progress, mended: list[Finding], jobs: int | None = None
    ) -> None:
        self._stack, self._progress, self._mended, self._jobs = stack, progress, mended, jobs
        self._scratch: Path | None = None

    def update(self, source: Source, stamp: str, anew: bool, in_series: bool) -> CurrentIndex:
        attempts: list[Callable[[], CurrentIndex]] = [
            lambda: self._in_cache(source, stamp, anew, user_cache()),
            lambda: self._in_cache(source, stamp, anew, self._temporary()),
        ]
        if in_series:
            attempts.insert(0, partial(self._in_series, source, stamp, anew))
        # What is salvaged from a disc has no digest to be known by, so its index is not kept.
        for attempt in () if source.salvage else attempts[:-1]:
            with suppress(OSError, UnusableIndexError):  # read-only, or full
                return attempt()
        try:
            return attempts[-1]()
        except (OSError, UnusableIndexError) as error:
            message = f"cannot write the search index: {error}"
            raise JobError(OUTPUT(message, path=self._scratch)) from error

    def update_ahead(self, series: Source, most: int) -> None:
        """A series' own index, before any search asks, if it lacks at `most` so many documents."""

        def give_up() -> None:
            raise BlockingIOError("a search is at work on it")

        folder, stamp = series.path / SEARCH_INDEX, stamp_of(series)
        with (
            holding_lock(series.path / _LOCK, give_up),
            SourceDiscs(series, self._progress, mend=False) as held,
        ):
            if IndexUpdater(folder, held.in_order(), self._progress).lacking() <= most:
                self._followed(series, held, folder, stamp, anew=False).save()
                (series.path / _EARLIER_INDEX).unlink(missing_ok=True)

    def _in_series(self, source: Source, stamp: str, anew: bool) -> CurrentIndex:
        folder = source.path / SEARCH_INDEX
        with holding_lock(source.path / _LOCK, self._waiting):
            if not anew and (done := CurrentIndex.load(folder, stamp)):  # by another search
                return done
            with SourceDiscs(source, self._progress) as held:
                current = self._followed(source, held, folder, stamp, anew)
            current.save()
            (source.path / _EARLIER_INDEX).unlink(missing_ok=True)
        return current

    def _in_cache(self, source: Source, stamp: str, anew: bool, cache: Path) -> CurrentIndex:
        with SourceDiscs(source, self._progress) as held:
            digests = _digests(held.in_order())
            # A drive may hold another disc tomorrow, while a folder's discs only grow in number.
            name = digests[0] if source.form == "disc" else _digest(source.path.resolve())
            folder = cache / name
            cache.mkdir(0o700, parents=True, exist_ok=True)
            with holding_lock(folder.with_suffix(".lock"), self._waiting):
                if not folder.exists():
                    _seed(folder, [source.path / SEARCH_INDEX, *_holding(cache, digests)])
                _clear_others(folder)
                current = self._followed(source, held, folder, stamp, anew)
                (folder / _HELD).write_text(digests[0])
                return current

    def _followed(
        self, source: Source, held: SourceDiscs, folder: Path, stamp: str, anew: bool
    ) -> CurrentIndex:
        discs = held.in_order()
        updater = IndexUpdater(folder, discs, self._progress, self._jobs)
        index = updater.update(anew)
        mended = [each for each in held.findings if each.rule == rules.REBUILT.name]
        self._mended += updater.mended + mended
        findings = [softened(each) for each in summarise(held.findings) if each not in mended]
        images = {
            each.name: [str(copy.relative_to(source.path)) for copy in each.copies]
            for each in discs
        }
        findings += updater.lost_texts(index)
        return CurrentIndex(index, stamp, images, list(dict.fromkeys(findings)))

    def _temporary(self) -> Path:
        if not self._scratch:
            self._scratch = self._stack.enter_context(scratch_folder())
        return self._scratch

    def _waiting(self) -> None:
        self._progress("Waiting for another search", 0, 1)


def user_cache() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("discmaker", appauthor=False) / f"search-{FORMAT}"


def _digest(*values: object) -> str:
    return sha256(ascii(values).encode()).hexdigest()[:32]


def _digests(discs: list[SourceDisc]) -> list[str]:
    """Of these discs, then of all but the last, and so on."""
    marks = (
        (each.name, each.edition or each.summary.records_sha256, each.summary.fingerprint)
        for each in discs
    )
    return list(accumulate(marks, _digest, initial=""))[::-1]


def _holding(cache: Path, digests: list[str]) -> list[Path]:
    """The indexes that were made for these discs when they lay elsewhere."""
    found = {}
    for path in cache.glob(f"*/{_HELD}"):
        with suppress(OSError, ValueError):
            found[path.read_text()] = path.parent
    return [found[each] for each in digests if each in found]


def _seed(folder: Path, others: list[Path]) -> None:
    """Begin with a copy of the first index that can be read."""
    for other in filter(Path.is_dir, others):
        try:
            shutil.copytree(other, folder, copy_function=shutil.copyfile)
            folder.chmod(0o700)
            return
        except OSError:
            shutil.rmtree(folder, ignore_errors=True)


def _clear_others(folder: Path) -> None:
    """Those that were long unused."""
    with suppress(OSError):
        os.utime(folder)
    with suppress(OSError):
        others = [each for each in folder.parent.iterdir() if each.is_dir() and each != folder]
        for stale in sorted(others, key=lambda each: -each.stat().st_mtime_ns)[_KEPT - 1 :]:
            shutil.rmtree(stale)
            stale.with_suffix(".lock").unlink(missing_ok=True)
