"""Files of ISO 2709 records, each of which may be ST.30, MARC 21 or neither."""

from collections.abc import Iterable, Iterator

from discmaker.exchange import iso2709, st30
from discmaker.exchange.iso2709 import Parsed
from discmaker.exchange.source_records import (
    BAD_RECORD,
    Defaults,
    Reading,
    SourceRecord,
    no_patents,
)
from discmaker.exchange.tape.files import Fault
from discmaker.exchange.tape.records import TapeRecord
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding


def read(
    records: Iterable[TapeRecord | Fault], defaults: Defaults
) -> Iterator[SourceRecord | Finding | Fault]:
    """A fault is passed on, and stands for the sets of continuation records that it breaks."""
    pending: list[Parsed] = []  # a set of continuation records, so far
    others: list[str] = []
    total, is_after_fault = 0, False
    for each in records:
        total += 1
        parsed = _parsed(each) if isinstance(each, TapeRecord) else each
        if isinstance(parsed, Fault):
            pending, is_after_fault = [], True
            yield parsed
            continue
        if pending and not _continues(pending, parsed):
            yield from _unfinished(pending, f"at {parsed.place}")
            pending = []
        number, count = _numbering(parsed)
        is_after_fault &= number > 1
        if pending or (number <= 1 and st30.holds(parsed)):
            pending.append(parsed)
            if number >= count:
                yield from st30.read(pending, defaults)
                pending = []
        elif _is_marc_patent(parsed):
            from discmaker.exchange.marc.reader import read_iso2709

            yield from read_iso2709(parsed, defaults)
        elif count <= 1:
            others.append(parsed.place)
        elif not is_after_fault:
            yield BAD_RECORD(
                f"{parsed.place}: continuation record {number} of {count} is out of order, "
                "or the one before it is missing"
            )
    yield from _unfinished(pending, "at the end of the file")
    if others:
        why = "neither ST.30's tag 110 nor MARC's field 013"
        yield no_patents("ISO 2709", why, others, total)


def _parsed(record: TapeRecord) -> Parsed | Fault:
    try:
        return iso2709.parse(str(record.place), record.data)
    except FormatError as error:
        return Fault(record.place, str(error))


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
            f"{pending[0].place}: continuation record {number + 1} of {count} is missing " + where
        )


def _is_marc_patent(parsed: Parsed) -> bool:
    return any(tag == "013" and data[2:3] == iso2709.IS1 for tag, data in parsed.fields)
