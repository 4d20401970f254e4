"""A new image from the parity of a raw one, from further dumps, and from recovery data."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from discmaker.disc.checks.sectors import check_sectors
from discmaker.disc.faults import content_faults
from discmaker.disc.reader import Disc
from discmaker.disc.recovery import Margin, margin_findings, survey
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural, softened, summarise
from discmaker.model.progress import Progress
from discmaker.model.results import Result
from discmaker.rescue.draft import Draft, mend, weigh_by_crcs
from discmaker.rescue.targets import Target
from discmaker.support.files import whole_file
from discmaker.support.log import stage
from discmaker.volume import checks, rules
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.dumps.merger import Dump, Merger, Trust, as_data, as_raw
from discmaker.volume.dumps.sector_copy import require_cd_size
from discmaker.volume.image import Damage, DamagedError, Image, add_damage
from discmaker.volume.iso9660 import SECTOR, sectors_for
from discmaker.volume.rs03.healer import Health
from discmaker.volume.rs03.layers import Layers

_MOST_LISTED = 10_000


@dataclass(frozen=True, kw_only=True)
class Repair(Result):
    paths: list[Path]  # the image, then any cue sheet
    sectors: int
    corrected: int  # sectors mended from their own parity
    filled: int  # sectors taken from another dump than the first
    lost: int  # sectors that no dump gave; an ISO image's mapfile lists just these
    recovered: int = 0  # sectors mended from recovery data
    doubtful: int = 0  # sectors that were read, of files that prove damaged at no known place
    mapfile: Path | None = None  # of what an ISO image still lacks


@stage("repair")
def repair_dumps(
    given: list[tuple[Path, Path | None]], target: Target, force: bool, progress: Progress
) -> Repair:
    """`given` has each dump with its mapfile, if one was named."""
    paths = [path for path, _ in given]
    with ExitStack() as stack:
        images = [stack.enter_context(open_image(*each)) for each in given]
        inputs = [*paths, *(each for one in images for each in (one.path, one.mapfile) if each)]
        target.check(inputs, force)
        surveys = [survey(image) for image in images]
        layers = next((each.layers for each in surveys if each.layers), None)
        merger = Merger(_weighed([Dump(each.image) for each in surveys], layers))
        if target.sheet:
            require_cd_size(max(merger.sectors, layers.sectors if layers else 0), paths[0])
        with whole_file(target.image) as file:
            draft, corrected, filled = _merged(merger, file, target, progress)
            layers = layers or _layers_in(file, images)
            findings, recovered = [] if layers else surveys[0].findings, 0
            if layers:
                health = mend(draft, layers, progress)
                recovered = int(np.isin(health, (Health.MENDED, Health.UNCONFIRMED)).sum())
                if not (margin := Margin.of(layers, health)).repairable:
                    findings += margin_findings(layers, health, margin)
            file.flush()
            absent = _lost_runs(draft.trust)
            lost = sum(run.end - run.first for run in absent)
            findings += _still_lost(draft, absent, target, progress)
            file.flush()
    target.write_sheet()
    return Repair(
        paths=target.paths,
        mapfile=target.write_mapfile([run[:2] for run in absent], inputs),
        sectors=len(draft.trust),
        corrected=corrected,
        filled=filled,
        recovered=recovered,
        lost=lost,
        doubtful=int((draft.trust == Trust.NONE).sum()) - lost,
        findings=[*_doubts(merger, draft.trust), *summarise(findings, _MOST_LISTED)],
    )


def _weighed(dumps: list[Dump], layers: Layers | None) -> list[Dump]:
    for dump in dumps:
        if len(dumps) > 1 or not (dump.image.is_raw or layers):
            _weigh_by_checksums(dump)
    if layers and len(dumps) > 1:
        weigh_by_crcs(dumps, layers)
    return dumps


@stage("merge the dumps")
def _merged(
    merger: Merger, file: BinaryIO, target: Target, progress: Progress
) -> tuple[Draft, int, int]:
    """With the counts of sectors that were corrected, and that were filled."""
    trust, corrected, filled = np.zeros(merger.sectors, np.uint8), 0, 0
    for merged in merger.merged():
        progress("Repairing", merged.first, merger.sectors)
        file.write(as_raw(merged).data if target.sheet else as_data(merged))
        trust[merged.first : merged.first + len(merged.trust)] = merged.trust
        corrected += int(merged.corrected.sum())
        filled += int(merged.filled.sum())
    file.flush()
    return Draft(file, target.sheet is not None, trust), corrected, filled


def _layers_in(file: BinaryIO, dumps: list[Image]) -> Layers | None:
    """Recovery data may show only once the dumps are joined, and raw sectors in their places."""
    if len(dumps) > 1 or dumps[0].is_raw:
        with suppress(InputError), open_image(Path(file.name)) as image:
            return survey(image).layers
    return None


def _lost_runs(trust: NDArray[np.uint8]) -> list[Damage]:
    damage: list[Damage] = []
    for sector in np.flatnonzero(trust == Trust.NONE).tolist():
        add_damage(damage, sector, "lost")
    return damage


@stage("weigh a dump by its checksums")
def _weigh_by_checksums(dump: Dump) -> None:
    """The disc's own checksums say which files of a dump are sound, where an EDC may not."""
    with suppress(InputError):
        disc = Disc(dump.image.path, dump.image)
        retrieval, is_raw = Retrieval(disc), dump.image.is_raw
        if not is_raw:
            _vouch_for_blanks(dump, disc, retrieval)
        for key in retrieval.digests.keys() & disc.tree.files.keys():
            file = disc.tree.files[key]
            if len(file.pieces) != 1 or file.pieces[0][0] % SECTOR:
                continue
            first, end = file.pieces[0][0] // SECTOR, sum(file.pieces[0])
            try:
                retrieval.check(file)
                # The checksum does not cover the rest of the last sector.
                is_clean = not any(dump.image.read(end, -end % SECTOR))
                dump.trust[first : sectors_for(end) if is_clean else end // SECTOR] = Trust.PROVEN
            except DamagedError:
                continue
            except InputError as error:
                if error.findings[0].rule != rules.FILE_LOST.name:
                    dump.trust[first : sectors_for(end)] = Trust.SEALED if is_raw else Trust.SUSPECT


def _vouch_for_blanks(dump: Dump, disc: Disc, retrieval: Retrieval) -> None:
    """Our discs have zeros in every sector that nothing uses, so there they stand for no loss."""
    volume, listed = disc.tree.volume, retrieval.digests
    if not (volume and volume.whole and disc.info and listed) or retrieval.findings:
        return
    unused = np.arange(dump.end) < sectors_for(volume.size)
    for region in checks.regions(volume)[1:]:  # the first is the system area
        unused[region.offset // SECTOR : sectors_for(region.end)] = False
    for sector in np.flatnonzero(unused).tolist():
        with suppress(DamagedError):
            if dump.image.read(sector * SECTOR, SECTOR) == bytes(SECTOR):
                dump.trust[sector] = Trust.PROVEN


@stage("check the new image")
def _still_lost(
    draft: Draft, damage: list[Damage], target: Target, progress: Progress
) -> list[Finding]:
    try:
        with Disc(Path(draft.file.name)) as disc:
            found = list(check_sectors(disc, damage))
            told = {finding.path for finding in found if finding.path}
            faults = content_faults(disc, progress)
            found += [finding for finding in faults if finding.path not in told]
            files = (disc.file(each.path or "") for each in found if each.path not in told)
            hurt = [each for each in files if each]  # with no lost sector to explain it
    except InputError as error:
        causes = [each for each in error.findings if each.severity == "error"]
        return [
            *check_sectors(None, damage),
            *(replace(each, path=str(target.image)) for each in causes),
        ]
    for offset, length in (piece for each in hurt for piece in each.pieces):
        for sector in range(offset // SECTOR, min(sectors_for(offset + length), len(draft.trust))):
            draft.disown(sector)
    return found


def _doubts(merger: Merger, trust: NDArray[np.uint8]) -> Iterator[Finding]:
    for image in (dump.image for dump in merger.dumps):
        told = (rules.UNREAD.name, rules.DOUBTFUL_MAPFILE.name)
        yield from (each for each in image.findings if each.rule in told)
        yield from (softened(each) for each in image.findings if each.rule == rules.LEFT_OUT.name)
    for dump, alike in list(zip(merger.dumps, merger.alike, strict=True))[1:]:
        if not alike:
            message = "it shares no readable sector with the others, so it may be of another disc"
            yield rules.UNPROVEN(message, path=dump.image.path)
    if unproven := int(((trust > Trust.BLANK) & (trust < Trust.SEALED)).sum()):
        count = plural(unproven, "sector")
        yield rules.UNPROVEN(f"{count} came from ISO images, with no EDC or checksum to prove them")
