"""The commands that convert records and documents."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., int], ...] = ()
