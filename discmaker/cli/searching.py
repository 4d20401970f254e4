"""The searcher's commands."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., int], ...] = ()
