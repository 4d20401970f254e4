"""The formats that records are read from. Each is a module with `recognises` and `read`."""

from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from discmaker.exchange.source import Defaults, Reading

HEAD = 1 << 16  # bytes that tell a file's format
SUFFIXES = {".csv", ".tsv"}

_MODULES = ("tables.delimited",)


class RecordFormat(Protocol):
    def recognises(self, head: bytes, name: str) -> bool: ...

    def read(self, path: Path, defaults: Defaults) -> Reading: ...


def format_of(head: bytes, name: str) -> RecordFormat | None:
    modules = (cast(RecordFormat, import_module(f"discmaker.exchange.{each}")) for each in _MODULES)
    return next((module for module in modules if module.recognises(head, name)), None)
