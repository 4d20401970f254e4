"""Make, verify and rescue CD-ROM images of patent documents that conform to WIPO ST.40.

The names in `__all__` are the whole public interface. The modules inside may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from discmaker.model.errors import DiscmakerError, InputError, JobError, UsageError
from discmaker.model.findings import Finding
from discmaker.model.version import VERSION

if TYPE_CHECKING:
    from discmaker.api.build import build
    from discmaker.api.convert import convert
    from discmaker.api.correct import correct
    from discmaker.api.export import export
    from discmaker.api.extract import extract
    from discmaker.api.index import index
    from discmaker.api.info import info
    from discmaker.api.label import label
    from discmaker.api.ls import ls
    from discmaker.api.mount import mount
    from discmaker.api.ocr import ocr
    from discmaker.api.records import records
    from discmaker.api.repair import repair
    from discmaker.api.search import search
    from discmaker.api.verify import verify
    from discmaker.web.server import serve

__version__ = VERSION
__all__ = [
    "DiscmakerError",
    "Finding",
    "InputError",
    "JobError",
    "UsageError",
    "build",
    "convert",
    "correct",
    "export",
    "extract",
    "index",
    "info",
    "label",
    "ls",
    "mount",
    "ocr",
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
    module = "web.server" if name == "serve" else f"api.{name}"
    return getattr(import_module(f"{__name__}.{module}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
