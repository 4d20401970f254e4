"""Files of ISO 2709 records, each of which may be ST.30, MARC 21 or neither."""

from pathlib import Path

from discmaker.exchange import iso2709, st30
from discmaker.exchange.iso2709 import Parsed
from discmaker.exchange.source_records import BAD_RECORD, Defaults, Reading, no_patents
from discmaker.model.errors import FormatError


def recognises(head: bytes, name: str) -> bool:
    return iso2709.begins(head)


def read(path: Path, defaults: Defaults) -> Reading:
    pending: list[Parsed] = []  # a set of continuation records, so far
    others: list[str] = []
    total = 0
    with path.open("rb") as file:
        for offset, data in iso2709.split(file):
            total += 1
            try:
                parsed = iso2709.parse(offset, data)
            except FormatError as error:
                yield BAD_RECORD(f"byte {offset:,}: {error}")
                continue
            if pending and not _continues(pending, parsed):
                yield from _unfinished(pending, f"at byte {offset:,}")
                pending = []
            number, count = _numbering(parsed)
            if pending or (number <= 1 and st30.holds(parsed)):
                pending.append(parsed)
                if number >= count:
                    yield from st30.read(pending, defaults)
                    pending = []
            elif _is_marc_patent(parsed):
                from discmaker.exchange.marc.reader import read_iso2709

                yield from read_iso2709(parsed, defaults)
            elif count > 1:
                yield BAD_RECORD(
                    f"byte {offset:,}: continuation record {number} of {count} is out of order, "
                    "or the one before it is missing"
                )
            else:
                others.append(f"byte {offset:,}")
    yield from _unfinished(pending, "at the end of the file")
    if others:
        why = "neither ST.30's tag 110 nor MARC's field 013"
        yield no_patents("ISO 2709", why, others, total)


def _numbering(parsed: Parsed) -> tuple[int, int]:
    return parsed.label["continuation"] or 0, parsed.label["continuations"] or 0


def _continues(pending: list[Parsed], parsed: Parsed) -> bool:
    number, count = _numbering(pending[-1])
    identifier = dict(pending[0].fields).get("001")
    same = dict(parsed.fields).get("001", identifier) == identifier
    return same and _numbering(parsed) == (number + 1, count)


def _unfinished(pending: list[Parsed], where: str) -> Reading:
    if pending:
        number, count = _numbering(pending[-1])
        yield BAD_RECORD(
            f"byte {pending[0].offset:,}: continuation record {number + 1} of {count} is missing "
            + where
        )


def _is_marc_patent(parsed: Parsed) -> bool:
    return any(tag == "013" and data[2:3] == iso2709.IS1 for tag, data in parsed.fields)
