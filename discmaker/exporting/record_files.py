"""Records to a file."""

import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from discmaker.exchange import formats
from discmaker.exchange.outgoing import Outgoing
from discmaker.exporting import rules
from discmaker.model.errors import USAGE, FormatError, InputError, UsageError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.records import Record
from discmaker.support.files import whole_file

_BY_SUFFIX = {"mrc": "marc", "xml": "marcxml", "s30": "st30"}
_BY_SUFFIX |= {"tif": "tiff", "txt": "text", "s33": "st33"}


def format_named(to: str | None, output: Path | None, known: Iterable[str]) -> str:
    """The format that `--to` names, or failing that the output's suffix."""
    known = list(known)
    suffix = output.suffix.lower()[1:] if output else ""
    form = to.lower().replace(".", "") if to else _BY_SUFFIX.get(suffix, suffix)
    if form not in known:
        fault = f"there is no format {to!r}" if to else "give --to"
        raise UsageError(USAGE(f"{fault}; the formats are {', '.join(known)}"))
    return form


def volume_of(path: Path) -> str:
    """An output named .aws is a tape's image, and its name is that of the volume."""
    if path.suffix.lower() != ".aws":
        return ""
    return re.sub("[^A-Z0-9]", "", path.stem.upper())[:6] or "000001"


def write_records(
    records: Collection[Record], form: str, path: Path, outgoing: Outgoing | None = None
) -> None:
    try:
        with whole_file(path) as file:
            file.writelines(formats.write(records, form, outgoing, volume_of(path)))
    except FormatError as error:
        raise InputError(rules.UNFIT(str(error))) from error


def not_held(records: Collection[Record], form: str) -> Iterator[Finding]:
    """For a format that holds either no pages or no words."""
    counts = {
        "the text": form not in formats.WITH_TEXT and sum(bool(each.text) for each in records),
        "the pages of each part": form in ("st30", "st96", "png")
        and sum(bool(r.parts) for r in records),
        "the count of pages": form == "st96" and sum(bool(each.pages) for each in records),
    }
    if held := [f"{what}, in {plural(n, 'document')}" for what, n in counts.items() if n]:
        yield rules.NOT_HELD(f"{form} has no place for {'; '.join(held)}")


def left_out(outgoing: Outgoing, form: str) -> Iterator[Finding]:
    if held := [f"{what} ({some_of([*ids])})" for what, ids in outgoing.left_out.items()]:
        yield rules.LEFT_OUT(f"{form} cannot hold {'; '.join(held)}")
