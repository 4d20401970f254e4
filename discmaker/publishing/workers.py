"""A build's worker processes. They start first, and load their libraries while it loads its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from discmaker.publishing.options import BuildOptions
from discmaker.support.workers import Workers


class BuildWorkers(NamedTuple):
    pages: Workers  # read the pages, and read them back from the image
    labels: Workers  # apart, so that no page waits while the PDF library loads


@contextmanager
def start_workers(options: BuildOptions) -> Iterator[BuildWorkers]:
    with Workers(options.jobs) as pages:
        pages.start(1, ["discmaker.intake.page_readers", "discmaker.pages.upright"])
        with _labeller(options) as labels:
            yield BuildWorkers(pages, labels)


def _labeller(options: BuildOptions) -> Workers:
    labeller = Workers(options.jobs)
    labeller.start(0 if options.dry_run else 1, ["discmaker.publishing.label.artwork"])
    return labeller
