"""A limit on a search's time. tantivy cannot be interrupted, so it is checked between steps."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from discmaker.model.errors import JobError
from discmaker.model.findings import Rule

TIME_LIMIT = Rule("search.time-limit", "error", None, "A query takes longer than a server allows.")

_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


class TimeLimitError(JobError):
    """The search was given up, with no answer."""


@contextmanager
def time_limit(seconds: float, *, of_processor: bool = False) -> Iterator[None]:
    """For this thread. 0 means none."""
    clock = time.thread_time if of_processor else time.monotonic
    end = clock() + seconds

    def check() -> None:
        if seconds and clock() > end:
            message = (
                f"the search was stopped after {seconds:g} s, so its hits are not known; narrow "
                "it with AND and a date, class or name, or write more letters before each *"
            )
            raise TimeLimitError(TIME_LIMIT(message))

    before = _check.set(check)
    try:
        yield
    finally:
        _check.reset(before)


def check_time() -> None:
    _check.get()()
