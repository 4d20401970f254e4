"""An existing ST.40 disc as input, so that it can be remastered."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.checks.checklist import check_disc
from discmaker.disc.copies import open_copies
from discmaker.disc.reader import Disc, DiscDocument
from discmaker.disc.text_files import read_text, spool_words
from discmaker.exchange.source_records import SourceRecord
from discmaker.intake import rules
from discmaker.intake.candidates import Candidate, PageInput
from discmaker.intake.file_tree import Item
from discmaker.intake.given_records import GivenRecord
from discmaker.intake.st33_files import St33Files
from discmaker.model.corrections import by_document, corrected
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, has_errors, some_of, summarise
from discmaker.model.text import OfficeText
from discmaker.pages import formats
from discmaker.pages.st33.records import is_st33
from discmaker.series import from_disc
from discmaker.series.rules import OTHER_COPY
from discmaker.sources.copies import by_disc, read_copy
from discmaker.sources.supplement.corrections import Corrections
from discmaker.sources.supplement.files import FOLDER
from discmaker.support.workers import Workers

# The faults that could put a wrong page or record on the new disc. Remastering mends others.
_HARMFUL = (
    "checksum.",
    "disc.",
    "iso9660.lost",
    "iso9660.directory",
    "iso9660.loop",
    "st40.18.format",
    "st40.18.pages",
    "st40.19.file",
    "st40.19.header",
    "st40.19.line",
    "st40.19.unlisted",
    "st40.25.records",
)


def _corrections_of(discs: list[Path]) -> Corrections:
    """Those in the supplements beside these discs, and those that any of them carries."""
    corrections, carriers = Corrections({each.parent / FOLDER for each in discs}), {}
    for path in discs:
        with suppress(InputError), Disc(path, skip={names.IMAGES}) as disc:  # `_read_disc` tells
            if disc.id and disc.info.get("corrections"):
                carriers[disc.id] = from_disc.corrections_on(disc)
    for carrier in sorted(carriers, key=lambda each: each.place):
        corrections.carried_by(carrier, carriers[carrier])
    return corrections


def read_discs(items: Sequence[Item], work: Path) -> Iterator[Candidate | GivenRecord | Finding]:
    """A damaged copy of a disc gives way to a sound one. If none is sound, they are read as one."""
    corrections = _corrections_of([each.path for each in items])
    for copies in _by_disc(items):
        sound = [*filter(_is_sound, copies)] if copies[1:] else copies
        for group in [[each] for each in sound] or [copies]:
            yield from _read_disc(group, work, corrections)
        for item in (each for each in copies if each not in sound):
            others = some_of([each.label for each in sound or copies if each is not item])
            how = "left out in favour of" if sound else "read together with"
            yield OTHER_COPY(f"it is damaged, and was {how} {others}", path=item.label)
    yield from corrections.faults


def _by_disc(items: Sequence[Item]) -> list[list[Item]]:
    if not items[1:]:
        return [[each] for each in items]
    copies = [read_copy([each.path], None, salvage=False) for each in items]
    places = {id(copy): place for place, copy in enumerate(copies)}
    groups = ([places[id(copy)] for copy in group] for group in by_disc(copies))
    return [[items[place] for place in group] for group in sorted(groups, key=min)]


def _is_sound(item: Item) -> bool:
    from discmaker.disc.examination import examine  # which is slow to import

    return examine(item.path, None).content == "sound"


def _read_disc(
    copies: list[Item], work: Path, corrections: Corrections
) -> Iterator[Candidate | GivenRecord | Finding]:
    item = copies[0]
    try:
        with open_copies([each.path for each in copies]) as disc:
            documents = disc.documents
            if not documents and not disc.file(names.CUMINDEX):
                yield rules.BAD_DISC(
                    "it is no ST.40 disc: it has no open index and no pages with headers; "
                    "extract its files first",
                    path=item.label,
                )
                return
            if disc.info.get("select") == "front":
                message = "it holds only front pages, so the new disc lacks the others too"
                yield rules.FRONT_PAGES(message, path=item.label)
            faults = _faults(disc, item.label)
            folder = Path(tempfile.mkdtemp(dir=work))
            name = disc.id.name if disc.id else from_disc.fingerprint_of_other(disc)
            known = by_document(corrections.of(name or ""))
            for number, document in enumerate(documents):
                found = faults.pop(str(document.record.id), [])
                record = corrected(document.record, known.get(document.record.id.current(), ()))
                if record.withdrawn:
                    message = f"it was {record.withdrawn}, so it was left out"
                    yield rules.WITHDRAWN(message, path=item.label, document=record.id)
                    continue
                candidate = Candidate(document.record.id, item.label, [], findings=found)
                text: OfficeText = {}
                if not has_errors(found):
                    candidate = _candidate(disc, document, item.label, folder / str(number))
                    text = _take_text(disc, document, candidate, folder)
                candidate.id = document.record.id.current()
                candidate.is_typeset = document.record.typeset
                yield candidate
                # The disc may hold only the front pages of what its record counts.
                record = replace(record, id=candidate.id, disc=None, pages=None)
                record = replace(record, source_disc=record.source_disc or disc.name)
                yield GivenRecord(SourceRecord(record, "its records", text=text), item.label)
            yield from summarise(finding for found in faults.values() for finding in found)
    except InputError as error:
        yield from (
            rules.BAD_DISC(finding.message, path=item.label)
            for finding in error.findings
            if finding.severity == "error"
        )


def _faults(disc: Disc, label: str) -> dict[str | None, list[Finding]]:
    faults = defaultdict(list)
    with Workers(None) as workers:
        found = list(check_disc(disc, True, workers))
    for finding in found:
        if finding.severity == "error" and finding.rule.startswith(_HARMFUL):
            where = label + (finding.path or "")
            faults[finding.document].append(
                rules.BAD_DISC(
                    finding.message, path=where, document=finding.document, page=finding.page
                )
            )
    return faults


def _take_text(disc: Disc, document: DiscDocument, candidate: Candidate, work: Path) -> OfficeText:
    """The candidate gets its pages' words."""
    record = document.record
    text = read_text(record, disc.read)
    candidate.words = [spool_words(f"{work}/words", page) for page in text.pages]
    if record.from_pages or any(page and page.origin == "ocr" for page in text.pages):
        candidate.engines = disc.engines
    return text.by_part


def _candidate(disc: Disc, document: DiscDocument, label: str, stem: Path) -> Candidate:
    candidate, frames = Candidate(document.record.id, label, []), St33Files()
    for number, path in enumerate(document.paths):
        data, copy = disc.read(path) or b"", stem.with_name(f"{stem.name}-{number}")
        copy.write_bytes(data)
        try:
            if is_st33(data[: formats.HEAD]):
                frames.add(label + path, copy, document.record.id)
            else:
                candidate.places.append([PageInput(label + path, copy)])
        except FormatError as error:
            candidate.findings.append(rules.BAD_DISC(str(error), path=label + path))
    for other in frames.candidates(whole=False):
        if candidate.places:
            other.findings.append(
                rules.BAD_DISC("its pages are partly TIFF and partly ST.33", path=label)
            )
        other.findings += candidate.findings
        return other
    return candidate
