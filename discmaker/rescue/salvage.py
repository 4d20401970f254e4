"""`extract --salvage`: the sound files, and beside them what is left of the others."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.reader import Disc
from discmaker.disc.salvage import rules
from discmaker.disc.salvage.losses import losses
from discmaker.disc.salvage.reader import SalvagedDisc
from discmaker.exchange import jsonlines
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress
from discmaker.model.records import page_numbers
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import writer as tiff
from discmaker.rescue.extraction import Extraction, extract_files, write_file
from discmaker.support.files import writing_to
from discmaker.volume import rules as volume_rules
from discmaker.volume.tree import File

_FOLDER = "/SALVAGED"
_ENDINGS = {rules.DAMAGED_PAGE.name: "_DAMAGED", rules.LOST_PAGE.name: "_LOST"}


def salvage_files(
    disc: Disc, folder: Path, force: bool, long_names: bool, progress: Progress
) -> Extraction:
    assert isinstance(disc, SalvagedDisc)
    if not disc.sifting.sound:
        disc.require_something()
    taken = extract_files(disc, folder, force, long_names, progress, disc.sifting.sound)
    lost, unwhole, count = list(disc.lost_files()), list[Finding](), 0
    with writing_to(folder):
        for name, data in _remains(disc, unwhole):
            write_file([data], File(name, len(data)), folder, f"{_FOLDER}/{name}", force)
            count += 1
    others = [each for each in losses(disc) if each.rule != volume_rules.FILE_LOST.name]
    failed = [each for each in taken.findings if each.path in taken.lost]
    return replace(
        taken,
        files=taken.files + count,
        lost=sorted({*taken.lost, *(str(each.path) for each in lost)}),
        findings=[*others, *failed, *lost, *unwhole],
    )


def _remains(disc: SalvagedDisc, unwhole: list[Finding]) -> Iterator[tuple[str, bytes]]:
    """Each page that is in no sound file, and the records if their file is not sound."""
    records = [each.record for each in disc.documents]
    for record in records:
        numbers = [n for n in page_numbers(record) if not disc.is_in_sound_file(record, n)]
        for number in numbers:
            scan, fault = disc.page(record, number)
            unwhole += [fault] if fault else []
            prefix = Prefix(
                record.id, number, record.pages, scan.parts, scan.size, published=record.published
            )
            name = f"{record.id}_{number:04}{_ENDINGS[fault.rule] if fault else ''}.TIF"
            yield name, tiff.HEADER + tiff.page(prefix, scan.stream, len(tiff.HEADER), last=True)
    if disc.records and names.RECORDS_JSON not in disc.sifting.sound:
        yield "RECORDS.JSN", jsonlines.write(records)
