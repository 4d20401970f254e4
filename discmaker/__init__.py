"""Make, verify and rescue CD-ROM images of patent documents that conform to WIPO ST.40.

The names in `__all__` are the whole public interface. The modules inside may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from discmaker.model.errors import DiscmakerError, InputError, JobError, UsageError
from discmaker.model.findings import Finding
from discmaker.model.version import VERSION

if TYPE_CHECKING:
    from discmaker.commands.build import build

__version__ = VERSION
__all__ = [
    "DiscmakerError",
    "Finding",
    "InputError",
    "JobError",
    "UsageError",
    "build",
]


def __getattr__(name: str) -> Any:
    # Each command is imported when it is first used, so that none pays for another's libraries.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.commands.{name}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
