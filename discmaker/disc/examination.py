"""All the checks of one disc, from its sectors up to its pages, and what they add up to."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import get_args

from discmaker.disc import names
from discmaker.disc.checks.checklist import check_disc, check_whole
from discmaker.disc.checks.sectors import check_sectors
from discmaker.disc.checks.zeros import zeroed_sectors
from discmaker.disc.faults import lost_files
from discmaker.disc.harm import Content, Harm, is_damage
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.disc.recovery import Margin, check_recovery, survey
from discmaker.disc.salvage.affected import Toll, toll_of
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, Rule, has_errors
from discmaker.model.progress import Progress, no_progress
from discmaker.support.workers import Workers
from discmaker.volume import checks, iso9660, rules
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.image import Damage, Image

NO_PATENTS = Rule("disc.no-patents", "error", None, "A volume or folder shows no trace of ST.40.")
DAMAGED = Rule("disc.damaged", "error", None, "The content is damaged, as the warnings show.")


@dataclass(frozen=True)
class Scope:
    quick: bool = False  # without the pages' streams
    generic: bool = False  # nor the rules of ST.40
    jobs: int | None = None
    progress: Progress = no_progress


@dataclass
class Examination:
    """The verdicts on a disc, every finding, and what a map of it needs."""

    path: Path
    id: DiscId | None = None
    opened: bool = False
    content: Content = "damaged"
    conforms: bool = False
    evidence: list[str] = field(default_factory=list)
    toll: Toll = field(default_factory=Toll)
    findings: list[Finding] = field(default_factory=list)
    sectors: int = 0  # of the image or the volume, whichever is longer
    volume_sectors: int = 0
    files: int = 0
    damage: list[Damage] = field(default_factory=list)
    regions: list[checks.Region] = field(default_factory=list)
    is_all_mapped: bool = False  # no directory is lost, so what is in no region is unused
    page_files: set[str] = field(default_factory=set)
    recovery: Margin | None = None

    @property
    def rank(self) -> tuple[int, int]:
        """Among the copies of one disc, the lowest is the best."""
        pages_hit = sum(len(each.pages) for each in self.toll.affected)
        return get_args(Content).index(self.content), pages_hit


def examine(path: Path, mapfile: Path | None = None, scope: Scope | None = None) -> Examination:
    """Whatever is wrong with the disc is a finding, never an exception."""
    result, scope = Examination(path), scope or Scope()
    with ExitStack() as stack:
        image, disc, of_recovery = None, None, list[Finding]()
        try:
            if not path.is_dir():
                dump = stack.enter_context(open_image(path, mapfile))
                image, of_recovery = _sectors(dump, result, scope)
            disc = stack.enter_context(Disc(path, image))
        except InputError as error:
            result.findings = [*error.findings, *check_sectors(None, result.damage)]
        else:
            _volume(disc, result)
            _files(disc, result, scope, stack.enter_context(Workers(scope.jobs)))
        result.findings += of_recovery
        _judge(disc, result, mapfile)
    return result


def _sectors(dump: Image, result: Examination, scope: Scope) -> tuple[Image, list[Finding]]:
    """The image with its sectors in their places, and what there is to say of its recovery data."""
    image, layers, findings = survey(dump)
    result.damage, result.sectors = image.scan(scope.progress), image.sectors
    if layers:
        result.sectors = max(image.sectors, layers.sectors)
        result.recovery, result.damage, findings = check_recovery(
            image, layers, result.damage, scope.progress, scope.jobs
        )
    held = {"edc": dump.is_raw, "recovery": layers, "mapfile": dump.mapfile}
    result.evidence = [name for name, is_held in held.items() if is_held]
    return image, findings


def _volume(disc: Disc, result: Examination) -> None:
    result.id, result.files, result.opened = disc.id, len(disc.tree.files), True
    if volume := disc.tree.volume:
        result.regions, result.is_all_mapped = checks.regions(volume), volume.whole
        result.page_files = {file.path for file in disc.page_files}
        result.volume_sectors = iso9660.sectors_for(volume.size)
        result.sectors = max(result.sectors, result.volume_sectors)
        result.findings += [*volume.image.findings, *check_sectors(disc, result.damage)]


def _files(disc: Disc, result: Examination, scope: Scope, workers: Workers) -> None:
    has_checksums = bool(disc.read(names.CHECKSUMS))
    if has_checksums:
        result.evidence.insert(0, "checksums")
    if scope.generic and (has_checksums or disc.locations):
        of_volume = list(check_whole(disc))
        checked = check_disc(disc, True, workers, scope.progress)
        harms = (each for each in checked if is_damage(disc, each) and each not in of_volume)
        found: Iterator[Finding] = chain(of_volume, harms)
    elif scope.generic:
        found = chain(check_whole(disc), _of_any_files(disc))
    elif not has_checksums and _is_no_patent_disc(disc):
        result.opened = disc.tree.volume is not None
        found = _not_a_patent_disc(disc)
    else:
        found = check_disc(disc, scope.quick, workers, scope.progress)
        if disc.page_files and not scope.quick:
            result.evidence.append("streams")
    # A file with lost sectors has its finding already.
    told = {f.path for f in result.findings if f.rule in (rules.LOST.name, rules.ADDRESS.name)}
    result.findings += [f for f in found if f.rule != rules.FILE_LOST.name or f.path not in told]
    if result.recovery:  # which is why the image is longer than its volume
        explained = (rules.LONGER.name, rules.AFTER_VOLUME.name)
        result.findings = [each for each in result.findings if each.rule not in explained]


def _judge(disc: Disc | None, result: Examination, mapfile: Path | None) -> None:
    harm = Harm(disc, result.findings, result.damage)
    result.content = harm.content(result.recovery) if result.opened or not disc else "damaged"
    if harm.findings and not (disc and _is_no_patent_disc(disc)):
        result.toll = toll_of(result.path, mapfile, disc, harm)
    if disc:
        errors = (each for each in result.findings if each.severity == "error")
        result.conforms = not any(f.rule == NO_PATENTS.name or harm.is_breach(f) for f in errors)
    else:  # no rule can be checked, so what counts is whether it ever was a disc
        result.conforms = bool(result.toll.affected or result.recovery)
    if result.content == "damaged" and not has_errors(result.findings):
        result.findings.append(DAMAGED("the content is damaged, as the warnings show"))


def _of_any_files(disc: Disc) -> Iterator[Finding]:
    yield from lost_files(disc)
    yield from zeroed_sectors(disc, disc.tree.files.values())


def _is_no_patent_disc(disc: Disc) -> bool:
    """Whether it shows no trace of ST.40, so that to hold it to each paragraph tells nothing."""
    volume = disc.tree.volume
    traces = disc.id or disc.page_files or any(map(disc.file, (*names.INDEXES, names.DISC_INFO)))
    return not traces and (volume.whole if volume else not disc.tree.findings)


def _not_a_patent_disc(disc: Disc) -> Iterator[Finding]:
    if disc.tree.volume:
        yield from _of_any_files(disc)
        yield from (each for each in check_whole(disc) if each.severity == "error")
        message = "it has no pages, indexes or identifier of ST.40; --generic checks any disc"
    else:
        message = "this folder is no copy of a disc, and holds none; `discmaker build` makes one"
    yield NO_PATENTS(message, path=disc.path)
