"""All the checks of one disc, from its sectors up to its pages."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.checks.checklist import check_disc, check_whole
from discmaker.disc.checks.sectors import check_sectors
from discmaker.disc.checks.zeros import zeroed_sectors
from discmaker.disc.faults import lost_files
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.disc.recovery import Margin, survey
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, Rule
from discmaker.model.progress import Progress, no_progress
from discmaker.support.workers import Workers
from discmaker.volume import checks, iso9660, rules
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.image import Damage, Image

NO_PATENTS = Rule("disc.no-patents", "error", None, "A volume or folder shows no trace of ST.40.")


@dataclass(frozen=True)
class VerifyOptions:
    quick: bool = False
    generic: bool = False
    html: Path | None = None
    jobs: int | None = None
    progress: Progress = no_progress


@dataclass
class Examination:
    """Every finding about a disc, none summarised yet, and what a map of it needs."""

    path: Path
    id: DiscId | None = None
    findings: list[Finding] = field(default_factory=list)
    sectors: int = 0  # of the image or the volume, whichever is longer
    volume_sectors: int = 0
    files: int = 0
    damage: list[Damage] = field(default_factory=list)
    regions: list[checks.Region] = field(default_factory=list)
    page_files: set[str] = field(default_factory=set)
    recovery: Margin | None = None


def examine(path: Path, options: VerifyOptions, mapfile: Path | None = None) -> Examination:
    result = Examination(path)
    with ExitStack() as stack:
        image, of_recovery = None, list[Finding]()
        try:
            if not path.is_dir():
                image, of_recovery = _sectors(
                    stack.enter_context(open_image(path, mapfile)), result, options
                )
            disc = stack.enter_context(Disc(path, image))
        except InputError as error:
            result.findings = [*error.findings, *check_sectors(None, result.damage), *of_recovery]
            return result
        result.id, result.files = disc.id, len(disc.tree.files)
        if volume := disc.tree.volume:
            if options.html:
                result.regions = checks.regions(volume)
                result.page_files = {file.path for file in disc.page_files}
            result.volume_sectors = iso9660.sectors_for(volume.size)
            result.sectors = max(result.sectors, result.volume_sectors)
            result.findings += [*volume.image.findings, *check_sectors(disc, result.damage)]
        workers = stack.enter_context(Workers(options.jobs))
        found = check_disc(disc, options.quick, workers, options.progress)
        if options.generic:
            zeros = zeroed_sectors(disc, disc.tree.files.values(), Retrieval(disc).digests)
            found = chain(check_whole(disc), lost_files(disc), zeros)
        elif _is_no_patent_disc(disc):
            found = _not_a_patent_disc(disc)
        # A file with lost sectors has its finding already.
        told = {
            each.path
            for each in result.findings
            if each.rule in (rules.LOST.name, rules.ADDRESS.name)
        }
        result.findings += [
            each for each in found if each.rule != rules.FILE_LOST.name or each.path not in told
        ]
    if result.recovery:  # which is why the image is longer than its volume
        explained = (rules.LONGER.name, rules.AFTER_VOLUME.name)
        result.findings = [each for each in result.findings if each.rule not in explained]
    result.findings += of_recovery
    return result


def _sectors(
    dump: Image, result: Examination, options: VerifyOptions
) -> tuple[Image, list[Finding]]:
    """The image with its sectors in their places, and what there is to say of its recovery data."""
    image, layers, findings = survey(dump)
    result.damage, result.sectors = image.scan(options.progress), image.sectors
    if layers:
        from discmaker.verifying.recovery import check_recovery

        result.sectors = max(image.sectors, layers.sectors)
        result.recovery, result.damage, findings = check_recovery(
            image, layers, result.damage, options.progress, options.jobs
        )
    return image, findings


def _is_no_patent_disc(disc: Disc) -> bool:
    """Whether it shows no trace of ST.40, so that to hold it to each paragraph tells nothing."""
    volume = disc.tree.volume
    traces = disc.id or disc.page_files or any(map(disc.file, (*names.INDEXES, names.DISC_INFO)))
    return not traces and (volume.whole if volume else not disc.tree.findings)


def _not_a_patent_disc(disc: Disc) -> Iterator[Finding]:
    yield from zeroed_sectors(disc, disc.tree.files.values() if disc.tree.volume else ())
    if disc.tree.volume:
        yield from (each for each in check_whole(disc) if each.severity == "error")
        message = "it has no pages, indexes or identifier of ST.40; --generic checks any disc"
    else:
        message = "this folder is no copy of a disc, and holds none; `discmaker build` makes one"
    yield NO_PATENTS(message, path=disc.path)
