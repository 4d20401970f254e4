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
    from discmaker.commands.convert import convert
    from discmaker.commands.export import export
    from discmaker.commands.extract import extract
    from discmaker.commands.index import index
    from discmaker.commands.info import info
    from discmaker.commands.label import label
    from discmaker.commands.ls import ls
    from discmaker.commands.mount import mount
    from discmaker.commands.records import records
    from discmaker.commands.repair import repair
    from discmaker.commands.search import search
    from discmaker.commands.serve import serve
    from discmaker.commands.verify import verify

__version__ = VERSION
__all__ = [
    "DiscmakerError",
    "Finding",
    "InputError",
    "JobError",
    "UsageError",
    "build",
    "convert",
    "export",
    "extract",
    "index",
    "info",
    "label",
    "ls",
    "mount",
    "records",
    "repair",
    "search",
    "serve",
    "verify",
]


def __getattr__(name: str) -> Any:
    # Each command is imported when it is first used, so that none pays for another's libraries.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.commands.{name}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
