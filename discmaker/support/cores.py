"""How many cores a job may use."""

import os

from discmaker.model.errors import USAGE, UsageError


def cores(jobs: int | None = None) -> int:
    """`jobs` if given, else every core that this process may run on."""
    if jobs is not None:
        if jobs < 1:
            raise UsageError(USAGE(f"--jobs must be 1 or more, not {jobs}"))
        return jobs
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
