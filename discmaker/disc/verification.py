"""All the checks of one disc, from its sectors up to its pages."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from discmaker.disc.checks.annex_b import check_volume
from discmaker.disc.checks.files import check_files
from discmaker.disc.checks.indexes import check_indexes
from discmaker.disc.checks.sectors import check_sectors
from discmaker.disc.checks.tree import check_tree
from discmaker.disc.faults import lost_files
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress, no_progress
from discmaker.volume import checks, iso9660, rules
from discmaker.volume.image import Damage
from discmaker.volume.sources import open_image


@dataclass
class Examination:
    """Every finding about a disc, none summarised yet, and what a map of it needs."""

    path: Path
    id: DiscId | None = None
    findings: list[Finding] = field(default_factory=list)
    sectors: int = 0  # of the image or the volume, whichever is longer
    files: int = 0
    damage: list[Damage] = field(default_factory=list)
    regions: list[checks.Region] = field(default_factory=list)
    page_files: set[str] = field(default_factory=set)


def examine(
    path: Path,
    *,
    quick: bool = False,
    generic: bool = False,
    for_map: bool = False,
    progress: Progress = no_progress,
    jobs: int | None = None,
) -> Examination:
    result = Examination(path)
    with ExitStack() as stack:
        image = None
        try:
            if not path.is_dir():
                image = open_image(path)
                stack.callback(image.close)
                result.damage, result.sectors = image.scan(progress), image.sectors
            disc = stack.enter_context(Disc(path, image))
        except InputError as error:
            result.findings = [*error.findings, *check_sectors(None, result.damage)]
            return result
        result.id, result.files = disc.id, len(disc.tree.files)
        if volume := disc.tree.volume:
            if for_map:
                result.regions = checks.regions(volume)
                result.page_files = {file.path for file in disc.page_files}
            result.sectors = max(result.sectors, iso9660.sectors_for(volume.size))
            result.findings += [*volume.image.findings, *check_sectors(disc, result.damage)]
        found = _generic(disc) if generic else check_disc(disc, quick, progress, jobs)
        # A file with lost sectors has its finding already.
        told = {
            each.path
            for each in result.findings
            if each.rule in (rules.LOST.name, rules.ADDRESS.name)
        }
        result.findings += [
            each for each in found if each.rule != rules.FILE_LOST.name or each.path not in told
        ]
    return result


def check_disc(
    disc: Disc, quick: bool, progress: Progress = no_progress, jobs: int | None = None
) -> Iterator[Finding]:
    """Everything above the sectors."""
    first: list[Finding] = []
    of_files = list(
        check_files(disc, quick, progress, jobs, lambda: first.extend(_structure(disc)))
    )
    yield from (*first, *of_files, *disc.findings)


def _structure(disc: Disc) -> Iterator[Finding]:
    yield from _whole(disc)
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


def _whole(disc: Disc) -> Iterator[Finding]:
    if disc.tree.volume:
        yield from checks.check_whole(disc.tree.volume)
    else:
        yield rules.FOLDER(
            "this is a folder, so its sectors, its ISO 9660 volume, Annex B and the addresses in "
            "its indexes could not be checked; verify the disc's image or drive for those"
        )
        yield from disc.tree.findings


def _generic(disc: Disc) -> Iterator[Finding]:
    yield from _whole(disc)
    yield from lost_files(disc)
