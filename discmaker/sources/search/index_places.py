"""Where a source's index is kept: in its series, or else the first cache that can be written."""

import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from hashlib import sha256
from pathlib import Path

from discmaker.model.errors import OUTPUT, JobError
from discmaker.model.findings import Finding, softened, summarise
from discmaker.model.progress import Progress
from discmaker.searching.index import FORMAT, UnusableIndexError
from discmaker.series import rules
from discmaker.series.folder import SEARCH_INDEX
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.search.stamps import CurrentIndex
from discmaker.sources.search.updater import IndexUpdater
from discmaker.sources.source import Source
from discmaker.support.locks import holding_lock

_EARLIER_INDEX = "search.sqlite"  # of format 1


class IndexPlaces:
    """`stack` is closed when the index is no longer needed."""

    def __init__(self, stack: ExitStack, progress: Progress, mended: list[Finding]) -> None:
        self._stack, self._progress, self._mended = stack, progress, mended
        self._scratch: Path | None = None

    def update(self, source: Source, stamp: str, anew: bool) -> CurrentIndex:
        attempts: list[Callable[[], CurrentIndex]] = [
            lambda: self._in_cache(source, stamp, anew, user_cache()),
            lambda: self._in_cache(source, stamp, anew, self._temporary()),
        ]
        if source.form == "series":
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

    def _in_series(self, source: Source, stamp: str, anew: bool) -> CurrentIndex:
        folder = source.path / SEARCH_INDEX
        with holding_lock(source.path / ".search.lock", self._waiting):
            if not anew and (done := CurrentIndex.load(folder, stamp)):  # by another search
                return done
            with SourceDiscs(source, self._progress) as held:
                current = self._followed(source, held, folder, stamp, anew)
            current.save()
            (source.path / _EARLIER_INDEX).unlink(missing_ok=True)
        return current

    def _in_cache(self, source: Source, stamp: str, anew: bool, cache: Path) -> CurrentIndex:
        with SourceDiscs(source, self._progress) as held:
            folder, *earlier = places(cache, held.in_order())
            cache.mkdir(0o700, parents=True, exist_ok=True)
            with holding_lock(folder.with_suffix(".lock"), self._waiting):
                prepare(folder, [*earlier, source.path / SEARCH_INDEX])
                return self._followed(source, held, folder, stamp, anew)

    def _followed(
        self, source: Source, held: SourceDiscs, folder: Path, stamp: str, anew: bool
    ) -> CurrentIndex:
        discs = held.in_order()
        updater = IndexUpdater(folder, discs, self._progress)
        index = updater.update(anew)
        mended = [each for each in held.findings if each.rule == rules.REBUILT.name]
        self._mended += updater.mended + mended
        findings = [softened(each) for each in summarise(held.findings) if each not in mended]
        images = {
            each.name: str(each.path.relative_to(source.path)) if each.path else None
            for each in discs
        }
        return CurrentIndex(index, stamp, images, findings + updater.lost_texts(index))

    def _temporary(self) -> Path:
        if not self._scratch:
            made = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
            self._scratch = Path(self._stack.enter_context(made))
        return self._scratch

    def _waiting(self) -> None:
        self._progress("Waiting for another search", 0, 1)


KEPT = 20  # the indexes used last


def user_cache() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("discmaker", appauthor=False) / f"search-{FORMAT}"


def places(cache: Path, discs: list[SourceDisc]) -> list[Path]:
    """Of the index of these discs, then of all but the last, and so on. Named by their digests."""
    digest = sha256()
    found = [cache / digest.hexdigest()[:32]]
    for disc in discs:
        digest.update(
            ascii((disc.name, disc.summary.records_sha256, disc.summary.fingerprint)).encode()
        )
        found.append(cache / digest.hexdigest()[:32])
    return found[::-1]


def prepare(folder: Path, earlier: list[Path]) -> None:
    """Begin from an earlier index, if there is one, and clear out those long unused."""
    if not folder.exists() and (seed := next(filter(Path.is_dir, earlier), None)):
        try:
            shutil.copytree(seed, folder, copy_function=shutil.copyfile)
            folder.chmod(0o700)
        except OSError:
            shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        os.utime(folder)
    with suppress(OSError):
        others = [each for each in folder.parent.iterdir() if each.is_dir() and each != folder]
        for stale in sorted(others, key=lambda each: -each.stat().st_mtime_ns)[KEPT - 1 :]:
            shutil.rmtree(stale)
            stale.with_suffix(".lock").unlink(missing_ok=True)
