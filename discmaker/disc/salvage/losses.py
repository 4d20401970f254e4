"""What a salvaged disc has lost, other than pages: warnings, unless pages go unaccounted for."""

from collections.abc import Iterator

from discmaker.disc import names
from discmaker.disc.faults import parity_mends, volume_faults
from discmaker.disc.indexes import index_key
from discmaker.disc.salvage import rules
from discmaker.disc.salvage.files import is_page_file
from discmaker.disc.salvage.reader import SalvagedDisc
from discmaker.model.findings import Finding, as_ranges, plural, softened, some_of, summarise
from discmaker.volume import rules as volume_rules


def losses(disc: SalvagedDisc) -> list[Finding]:
    found = [softened(each) for each in (*_of_volume(disc), *disc.lost_files())]
    if disc.layers and any(each.severity == "warning" for each in found):
        message = "the image has recovery data, so `discmaker repair` may mend what is lost"
        found.append(rules.TRY_REPAIR(message))
    doubts = (*_of_records(disc), *unaccounted(disc), *_unproven(disc), *parity_mends(disc))
    return [*summarise(found, 5), *doubts]


def _of_volume(disc: SalvagedDisc) -> list[Finding]:
    told = disc.tree.image.findings if disc.tree.image else []
    if not any(each.rule == volume_rules.DESCRIPTOR.name for each in told):
        return list(volume_faults(disc))
    # What else is wrong with a descriptor that only stands in says nothing of the disc.
    lost = volume_rules.DIRECTORY("directories are lost, with the names of their files")
    return told if disc.tree.volume and disc.tree.volume.whole else [*told, lost]


def _of_records(disc: SalvagedDisc) -> Iterator[Finding]:
    ids = {index_key(each.record.id): each.record.id for each in disc.documents}
    if unsure := [record.id for record, is_sure in disc.surviving.values() if not is_sure]:
        yield rules.RECORD(f"no checksum or second copy confirms the record of {some_of(unsure)}")
    had_records = disc.info or disc.sifting.digests or disc.surviving
    if had_records and (lost := [each for key, each in ids.items() if key not in disc.surviving]):
        yield rules.RECORD(f"no copy is left of the record of {some_of(lost)}")


def unaccounted(disc: SalvagedDisc) -> Iterator[Finding]:
    places, sound, volume = disc.places, disc.sifting.sound, disc.tree.volume
    if unnamed := places.unnamed:
        where = dict.fromkeys(each.file.path or f"sector {each.file.sector:,}" for each in unnamed)
        count = plural(len(unnamed), "page")
        yield rules.UNACCOUNTED(f"nothing names the document of {count}: {some_of(list(where))}")
    if disc.proven or disc.has_sound_index or (names.DOCADDR in sound and disc.addressed):
        return
    seen = {
        each.file.path for held in places.pages.values() for one in held.values() for each in one
    }
    for key, file in disc.tree.files.items():
        is_known = key in sound or key in disc.lines_by_path or file.path in seen
        if not is_known and is_page_file(disc, file):
            yield rules.UNACCOUNTED("nothing names the pages that it held", path=file.path)
    if volume and not volume.whole:
        yield rules.UNLISTED("no sound list of its documents is left, so some may be missing")


def _unproven(disc: SalvagedDisc) -> Iterator[Finding]:
    for key, pages in disc.places.pages.items() if disc.sifting.digests else ():
        passed = [
            page
            for page, seen in pages.items()
            if any(each.is_whole and not (each.is_sound or each.doubt) for each in seen)
        ]
        if passed:
            message = f"no checksum confirms page {as_ranges(passed)}, but every code is valid"
            yield rules.UNPROVEN(message, document=disc.places.ids[key])
