"""The formats that records are read from and written in.

A reader is a module with `recognises` and `read`. Modules are imported on use.
"""

from collections.abc import Collection, Iterator
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from discmaker.exchange import st37
from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.source_records import Defaults, Reading
from discmaker.model.records import Record
from discmaker.support import clock

HEAD = 1 << 16  # bytes that tell a file's format
SUFFIXES = {".csv", ".tsv", ".ods", ".xls", ".xlsx", ".st30", ".s30", ".st35", ".mrc", ".aws"}

_READERS = (
    "tables.workbooks",
    "tables.web_pages",
    "tape_reader",
    "office_xml",
    "office_xml.badgerfish",
    "aps",
    "odp",
    "json_records",
    "tables.delimited",
)
WRITERS = {
    "csv": ("tables.writer", "write"),
    "json": ("json_records", "write"),
    "marc": ("marc.writer", "write_iso2709"),
    "marcxml": ("marc.writer", "write_xml"),
    "st30": ("st30", "write_all"),
    "st35": ("st35.writer", "write_texts"),
    "st96": ("st96", "write"),
}
WITH_TEXT = ("st30", "st35", "st96")  # their writers take an `Outgoing` too


class RecordFormat(Protocol):
    def recognises(self, head: bytes, name: str) -> bool: ...

    def read(self, path: Path, defaults: Defaults) -> Reading: ...


def format_of(head: bytes, name: str) -> RecordFormat | None:
    if st37.recognises(head, name):  # it lists documents, and may look like a table of records
        return None
    modules = (cast(RecordFormat, import_module(f"{__package__}.{each}")) for each in _READERS)
    return next((module for module in modules if module.recognises(head, name)), None)


def write(
    records: Collection[Record], form: str, outgoing: Outgoing | None = None, volume: str = ""
) -> Iterator[bytes]:
    """Raises FormatError for a record that the format cannot hold."""
    module, function = WRITERS[form]
    more = [outgoing or Outgoing()] if form in WITH_TEXT else []
    written = getattr(import_module(f"{__package__}.{module}"), function)(records, *more)
    return in_file(written, form, volume)


def in_file(written: Iterator[bytes], form: str, volume: str = "") -> Iterator[bytes]:
    """With the name of a volume, the records of ST.30 or ST.35 make a labelled tape."""
    from discmaker.exchange.tape import writer

    if volume and form in ("st30", "st35"):
        name = f"WIPO.{form.upper()}"
        return writer.aws_image(written, volume, name, clock.today(), spanned=form == "st30")
    return writer.in_blocks(written) if form == "st35" else written


def why_not(name: str) -> str:
    """What a file that no reader knows lacks, if its name tells what it was meant as."""
    from discmaker.exchange.tables.headings import NO_ID

    return NO_ID if name.lower().endswith((".csv", ".tsv")) else ""
