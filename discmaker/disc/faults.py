"""What is lost or broken on a disc, for the commands that read it and do not judge it."""

from collections.abc import Iterator

from discmaker.disc import names
from discmaker.disc import rules as disc_rules
from discmaker.disc.checks.files import check_files, lost
from discmaker.disc.checks.inspection import inspect
from discmaker.disc.checks.zeros import zeroed_sectors
from discmaker.disc.places import locate
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural
from discmaker.model.progress import Progress
from discmaker.support.workers import Workers
from discmaker.volume import checks, rules
from discmaker.volume.image import DamagedError, Image
from discmaker.volume.tree import File

_DESCRIBING = (*names.OPEN_INDEXES, names.DOCADDR, names.RECORDS_JSON, names.DISC_INFO)
_DAMAGE = {
    rule.name
    for rule in (rules.FILE_LOST, disc_rules.CHECKSUM, disc_rules.STREAM, disc_rules.FORMAT)
}
# No errors, but they bear on what a reader gets.
_TOLD = {rule.name for rule in (rules.LAST_SESSION, rules.SMALL_SIZE, rules.BLANK_END)}


def volume_faults(disc: Disc) -> Iterator[Finding]:
    """The errors of the image and the volume, for commands that read and do not judge."""
    if volume := disc.tree.volume:
        yield from volume.image.findings
        for each in checks.check_whole(volume):
            if each.severity == "error" or each.rule in _TOLD:
                yield each
    yield from disc.tree.findings


def plain_faults(disc: Disc) -> Iterator[Finding]:
    """What shows without reading the files through. Call it after the disc has been used."""
    yield from volume_faults(disc)
    retrieval = Retrieval(disc)
    for key, file in disc.tree.files.items():
        if fault := _out_of_reach(disc, file):
            yield locate(disc, file, lost(file, fault))
        elif key in _DESCRIBING:
            try:
                retrieval.read(key)
            except InputError as error:
                yield from error.findings
            yield from zeroed_sectors(disc, [] if key in retrieval.digests else [file])
    for file in disc.page_files if disc.locations else ():
        if file.path.upper() not in disc.lines_by_path:
            yield disc_rules.UNLISTED("this page file is in no open index", path=file.path)
    yield from disc.findings
    yield from parity_mends(disc)


def content_faults(disc: Disc, progress: Progress) -> Iterator[Finding]:
    """The errors that mean lost data, from reading every file through."""
    yield from volume_faults(disc)
    with Workers(None) as workers:
        files = inspect(disc.tree, False, workers)
        yield from (each for each in check_files(disc, files, progress) if each.rule in _DAMAGE)


def failed_checksums(disc: Disc, progress: Progress) -> Iterator[Finding]:
    retrieval = Retrieval(disc)
    files = [file for key, file in disc.tree.files.items() if key in retrieval.digests]
    for done, file in enumerate(files):
        progress("Checking files", done, len(files))
        try:
            retrieval.check(file)
        except InputError as error:
            yield from error.findings


def parity_mends(disc: Disc) -> Iterator[Finding]:
    return corrected_sectors(disc.tree.volume.image) if disc.tree.volume else iter(())


def corrected_sectors(image: Image) -> Iterator[Finding]:
    if image.corrected:
        count = plural(len(image.corrected), "damaged sector")
        yield rules.CORRECTED(f"{count} corrected from parity", sector=min(image.corrected))


def lost_files(disc: Disc) -> Iterator[Finding]:
    """For an image whose sectors have been scanned, or a folder."""
    for file in disc.tree.files.values():
        try:
            if not disc.tree.volume:
                for _ in disc.tree.blocks(file):
                    pass
            elif fault := _out_of_reach(disc, file):
                raise fault
        except DamagedError as error:
            yield locate(disc, file, lost(file, error))


def _out_of_reach(disc: Disc, file: File) -> DamagedError | None:
    if file.fault:
        return DamagedError(file.sector, file.fault)
    image = disc.tree.image
    return next(filter(None, (image.known_fault(*p) for p in file.pieces)), None) if image else None
