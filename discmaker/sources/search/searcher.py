"""A search over a source, whose index is a cache."""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from discmaker.model.errors import OUTPUT, JobError, UsageError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress, no_progress
from discmaker.model.results import Result
from discmaker.searching import term_lists
from discmaker.searching.coverage import SourceCoverage, coverage_notes, source_coverage
from discmaker.searching.hints import Hint, hints
from discmaker.searching.hits import Hit, find
from discmaker.searching.index import FORMAT, Index, NewerIndexError, UnusableIndexError, watched
from discmaker.searching.query import Query, stop_words
from discmaker.searching.term_lists import IndexTerm
from discmaker.searching.time_limit import time_limit
from discmaker.series import rules
from discmaker.series.folder import SEARCH_INDEX
from discmaker.sources.search.stamps import CurrentIndex, Glance, stamp_of
from discmaker.sources.source import Source
from discmaker.support.log import stage

if TYPE_CHECKING:
    from discmaker.sources.search.index_places import IndexPlaces

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class SearchResult(Result):
    total: int  # of hits, however many are listed; when browsing, of the terms listed
    hits: list[Hit]
    terms: list[IndexTerm]
    hints: list[Hint] = field(default_factory=list)  # when nothing is found
    coverage: SourceCoverage = field(default_factory=SourceCoverage)


class Searcher:
    """Threads may share one. It follows its source as discs are added and replaced."""

    def __init__(self, source: Source, progress: Progress = no_progress) -> None:
        self.source, self._progress = source, progress
        self.mended: list[Finding] = []  # what had to be made again on the way
        self._stack, self._lock = ExitStack(), threading.Lock()
        self._index: CurrentIndex | None = None
        self._glanced: tuple[CurrentIndex, Glance] | None = None
        self._places: IndexPlaces | None = None
        self._is_apart = False
        self.seconds = 0.0  # that each search may take once the index is made; 0 for any time

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._glanced = self._index = None
        self._stack.close()

    def keep_apart(self) -> None:
        """Go on with a copy of a series' index, in the user's cache.

        An index is mapped into memory, so copying a backup over it would kill this process.
        """
        if self.source.form == "series":
            self.findings()  # which brings the series' own up to date
            self._is_apart, self._glanced, self._index = True, None, None

    @stage("search")
    def find(
        self,
        query: Query,
        offset: int,
        limit: int,
        newest: bool = False,
        *,
        sort: str = "disc",
        explained: bool = False,
        withdrawn: bool = False,
    ) -> SearchResult:
        """With `explained`, hits have their matches, and no hits have hints."""

        def job(current: CurrentIndex) -> SearchResult:
            total, hits = find(
                current.index,
                query.tree,
                offset,
                limit,
                newest,
                sort=sort,
                matches=explained,
                withdrawn=withdrawn,
                image_of=cache(partial(self._image, current)),
            )
            return SearchResult(
                total=total,
                hits=hits,
                terms=[],
                hints=hints(current.index, query) if explained and not total else [],
                coverage=source_coverage(current.index),
                findings=[
                    *current.findings,
                    *stop_words(query),
                    *coverage_notes(current.index, query.tree),
                ],
            )

        return self._run(job)

    @stage("browse")
    def browse(self, field: str, start: str, limit: int, backwards: bool = False) -> SearchResult:
        def job(current: CurrentIndex) -> SearchResult:
            terms = term_lists.browse(current.index, field, start, limit, backwards)
            coverage = source_coverage(current.index)
            return SearchResult(
                total=len(terms), hits=[], terms=terms, coverage=coverage, findings=current.findings
            )

        return self._run(job)

    def findings(self) -> list[Finding]:
        """Why a search may miss documents."""
        return self._run(lambda current: current.findings)

    def images(self) -> dict[str, Path | None]:
        """By the name of each disc, in order; None for one that has moved to other storage."""
        return self._run(lambda now: {disc: self._image(now, disc) for disc in now.images})

    def copies(self, disc: str) -> list[Path]:
        return self._run(lambda now: [self.source.path / each for each in now.images.get(disc, ())])

    def read(self, job: Callable[[Index], T]) -> T:
        return self._run(lambda current: job(current.index))

    def _run(self, job: Callable[[CurrentIndex], T]) -> T:
        """On an index that is up to date, and again if the index proves to be damaged."""
        try:
            with suppress(UnusableIndexError), watched():
                current = self._current(anew=False)
                with time_limit(self.seconds):
                    return job(current)
            current = self._current(anew=True)
            with watched(), time_limit(self.seconds):
                return job(current)
        except UnusableIndexError as error:
            message = f"the search fails even on an index that is made anew: {error}"
            raise JobError(OUTPUT(message, path=self.source.path)) from error
        except NewerIndexError as error:
            message = (
                f"it has format {error}, and this version reads up to {FORMAT}; upgrade "
                "discmaker, or remove the folder, which is only a cache"
            )
            raise UsageError(rules.NEWER(message, path=self.source.path / SEARCH_INDEX)) from None

    def _current(self, anew: bool) -> CurrentIndex:
        held, glance = self._glanced or (None, None)
        if not anew and held and glance and glance.holds and held.index.is_current:
            return held
        # Taken first, so that a build that lands meanwhile is seen next time.
        self._glanced, opened = None, time.time_ns()
        self.source = source = self.source.again()
        stamp = stamp_of(source)
        with self._lock:
            held = self._index
            if not anew and held and held.stamp == stamp and held.index.is_current:
                # What is lost may be copied back over its damaged file, which no glance shows.
                if not held.findings and (glance := Glance.at(source, opened)):
                    self._glanced = held, glance
                return held
            self._glanced = self._index = held = None
            is_own = not (source.salvage or source.elsewhere or self._is_apart)
            in_series = source.form == "series" and is_own
            if in_series and not anew:
                held = CurrentIndex.load(source.path / SEARCH_INDEX, stamp)
            if not held:
                from discmaker.sources.search.index_places import IndexPlaces

                self._places = self._places or IndexPlaces(self._stack, self._progress, self.mended)
                held = self._places.update(source, stamp, anew, in_series)
            self._index = held
            return held

    def _image(self, current: CurrentIndex, disc: str | None) -> Path | None:
        copies = current.images.get(disc or "")
        return self.source.path / copies[0] if copies else None
