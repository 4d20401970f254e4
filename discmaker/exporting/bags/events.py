"""What was done to a disc and its documents, as PREMIS events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from discmaker.disc.examination import Examination
from discmaker.exchange.mets import Event
from discmaker.exporting.page_formats import Retrieved
from discmaker.model.findings import Finding, as_ranges, summarise
from discmaker.support import clock


def verification(examined: Examination, what: str) -> Event:
    evidence = ", ".join(examined.evidence) or "none"
    notes = [f"conforms to ST.40: {'yes' if examined.conforms else 'no'}"]
    notes += (
        f"affected: {each.document}, pages {as_ranges(each.pages)}"
        for each in examined.toll.affected
    )
    notes += _notes(summarise(examined.findings))
    detail = f"verification of {what}; evidence: {evidence}"
    return Event("validation", str(clock.today()), detail, examined.content, notes)


def repair(image: str) -> Event:
    detail = f"repair from parity or recovery data, giving {image}, from which the pages were taken"
    return Event("recovery", str(clock.today()), detail)


def salvage(losses: Iterable[Finding], copies: int) -> Event:
    detail = f"salvage from {copies} copies" if copies > 1 else "salvage"
    detail += "; a page that is not whole has a notice on it"
    return Event("recovery", str(clock.today()), detail, "partial", _notes(losses))


def of_document(document: Retrieved, engines: Sequence[str]) -> Iterator[Event]:
    """`engines` are those that the disc names, for the words that are on it."""
    record, name = document.record, str(document.record.id)
    read, corrected = defaultdict(list), defaultdict(list)
    for number, page in document.pages.items():
        if page.text and page.text.origin == "ocr":
            read[page.text.engine].append(number)
    for engine, pages in read.items():  # no day is kept for a reading
        detail = f"OCR of pages {as_ranges(pages)}"
        agents = [engine] if engine else engines
        yield Event("OCR", f"../{clock.today()}", detail, agents=agents, document=name)
    for key, day in record.corrected_on.items():
        corrected[day].append(key)
    for day, keys in sorted(corrected.items()):
        detail = f"correction of {', '.join(keys)}"
        yield Event("metadata modification", day, detail, agents=(), document=name)
    if gone := record.withdrawn:
        yield Event("withdrawal", str(gone.date), str(gone), agents=(), document=name)


def _notes(findings: Iterable[Finding]) -> list[str]:
    """Without the image's path, which means nothing to a repository."""
    held = (f if (f.path or "").isupper() else replace(f, path=None) for f in findings)
    return [f"{each.severity}: {each} [{each.rule}]" for each in held]
