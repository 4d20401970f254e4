"""After a build's commit: its discs join the search index, so that no search waits for them."""

import gc
from contextlib import ExitStack
from pathlib import Path

from discmaker.model.progress import no_progress
from discmaker.publishing.options import BuildOptions
from discmaker.publishing.results import BuildResult
from discmaker.series.folder import RECORDS
from discmaker.support.log import LOG, stage
from discmaker.support.workers import Workers

SMALL_SERIES = 1_000_000  # bytes under records/, which a first search indexes in about a second
CATCH_UP = 10_000  # documents of earlier discs; an index that lacks more is left to a search


@stage("add to the search index")
def index_discs(options: BuildOptions, built: BuildResult) -> None:
    """The discs have landed and the index is only a cache, so nothing here may fail the build.

    A worker does it, as tantivy can kill its process.
    """
    folder, most = options.output, CATCH_UP + sum(disc.documents for disc in built.discs)
    try:
        if sum(path.stat().st_size for path in (folder / RECORDS).iterdir()) > SMALL_SERIES:
            options.progress("Indexing", 0, 1)
            gc.collect()  # the plans hold the whole batch, in cycles
            with Workers(options.jobs) as workers:
                list(workers.map(_follow, [(folder, most, options.jobs)], lambda _: "indexing"))
    except Exception as error:
        LOG.info("the search index is left to the next search: %s", error)


def _follow(task: tuple[Path, int, int | None]) -> None:
    from discmaker.sources.search.index_places import IndexPlaces
    from discmaker.sources.source import open_source

    folder, most, jobs = task
    with ExitStack() as stack:
        IndexPlaces(stack, no_progress, [], jobs).update_ahead(open_source(folder), most)
