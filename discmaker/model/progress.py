"""How long jobs report their progress."""

from collections.abc import Callable

# Called with the step's name, the units done, and the units in all.
Progress = Callable[[str, int, int], None]


def no_progress(step: str, done: int, total: int) -> None:
    """The default for callers that show none."""
