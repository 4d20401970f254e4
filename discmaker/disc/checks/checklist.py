"""All the checks of a disc above its sectors."""

from collections.abc import Iterator

from discmaker.disc.checks.addresses import check_indexes
from discmaker.disc.checks.annex_b import check_volume
from discmaker.disc.checks.files import check_files
from discmaker.disc.checks.inspection import inspect
from discmaker.disc.checks.tree import check_tree
from discmaker.disc.reader import Disc
from discmaker.disc.text_files import read_text
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress, no_progress
from discmaker.support.workers import Workers
from discmaker.volume import checks, iso9660, rules


def check_disc(
    disc: Disc, quick: bool, workers: Workers, progress: Progress = no_progress
) -> Iterator[Finding]:
    files = inspect(disc.tree, quick, workers)
    yield from _structure(disc)
    yield from check_files(disc, files, progress)
    yield from disc.findings


def _structure(disc: Disc) -> Iterator[Finding]:
    yield from check_whole(disc)
    if volume := disc.tree.volume:
        yield from checks.check_level_1(volume)
        yield from check_volume(disc, volume)
    else:
        for path in disc.tree.directories:
            yield from checks.check_name(path, path.rpartition("/")[2], is_directory=True)
        for path in disc.tree.files:
            yield from checks.check_name(
                path, iso9660.identifier(path.rpartition("/")[2]), is_directory=False
            )
    yield from check_tree(disc)
    yield from check_indexes(disc)
    yield from check_text(disc)


def check_whole(disc: Disc) -> Iterator[Finding]:
    if disc.tree.volume:
        yield from checks.check_whole(disc.tree.volume)
    else:
        yield rules.FOLDER(
            "this is a folder, so its sectors, its ISO 9660 volume, Annex B and the addresses in "
            "its indexes could not be checked; verify the disc's image or drive for those"
        )
        yield from disc.tree.findings


def check_text(disc: Disc) -> Iterator[Finding]:
    for record in (disc.records or {}).values():
        try:
            read_text(record, disc.read, decode=False)
        except InputError as error:
            yield from error.findings
