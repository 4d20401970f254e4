"""ISO to BIN and CUE or back, sector for sector."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from discmaker.disc.checks.sectors import check_sectors
from discmaker.disc.checks.zeros import zeroed_sectors
from discmaker.disc.faults import corrected_sectors, failed_checksums, volume_faults
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, has_errors, softened, summarise
from discmaker.model.progress import Progress, no_progress
from discmaker.model.results import Result
from discmaker.rescue.targets import Target
from discmaker.support.files import whole_file
from discmaker.support.log import stage
from discmaker.support.workers import Workers
from discmaker.volume import checks, rules
from discmaker.volume.dumps import sector_copy
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.image import DamagedError, Image
from discmaker.volume.iso9660 import SECTOR

_WORTH_A_WORKER = 50_000_000  # bytes


@dataclass(frozen=True, kw_only=True)
class Conversion(Result):
    paths: list[Path]  # the image, then any cue sheet
    sectors: int


@stage("convert")
def convert_image(
    source: Path, mapfile: Path | None, target: Target, force: bool, progress: Progress
) -> Conversion:
    with open_image(source, mapfile) as image:
        target.check([source, image.path], force)
        opened, findings = _volume(source, image)
        is_unsealed = opened and not image.is_raw
        copy = sector_copy.SectorCopy(
            image, opened.tree.volume.size if opened and opened.tree.volume else None
        )
        try:
            with (
                whole_file(target.image) as file,
                _files_holding(source, image, findings, progress) if is_unsealed else nullcontext(),
            ):
                copy.write(file, progress, raw=target.sheet is not None)
        except DamagedError as error:
            lost = [run for run in image.scan(progress) if run.kind in ("lost", "misplaced")]
            message = f"nothing was written, as {error}; `discmaker repair` rescues what it can"
            raise InputError(
                *summarise(check_sectors(opened and Disc(source, image), lost)),
                rules.LOST(message, path=source),
            ) from error
        target.write_sheet()
        findings += [*copy.findings(), *corrected_sectors(image)]
        return Conversion(paths=target.paths, sectors=image.sectors, findings=findings)


@contextmanager
def _files_holding(
    source: Path, image: Image, doubts: list[Finding], progress: Progress
) -> Iterator[None]:
    """The files are checked while the block runs. It fails if one does, or adds to `doubts`."""
    # A drive is slow to serve two readers, and a small image is not worth a worker.
    jobs = None if image.path.is_file() and image.size > _WORTH_A_WORKER else 1
    check = partial(_faults, progress if jobs == 1 else no_progress, image.mapfile)
    with Workers(jobs) as workers:
        checking = workers.map(check, [source], lambda path: f"checking {path}")
        yield
        (failed,) = checking
    if has_errors(failed):
        message = "nothing was written, as new parity would vouch for the damage; see `repair`"
        raise InputError(*failed, rules.LOST(message, path=source))
    doubts += [each for each in failed if each not in doubts]


def _faults(progress: Progress, mapfile: Path | None, source: Path) -> list[Finding]:
    """A disc of ours had no fault when it was made. Another's may have, and they are warnings."""
    with Disc(source, mapfile=mapfile) as disc:
        retrieval = Retrieval(disc)
        volume = [*volume_faults(disc), *(f for f in retrieval.findings if f.severity == "error")]
        unlisted = (file for key, file in disc.tree.files.items() if key not in retrieval.digests)
        return summarise(
            [
                *(volume if disc.info or retrieval.digests else map(softened, volume)),
                *failed_checksums(disc, progress),
                *zeroed_sectors(disc, unlisted),
            ]
        )


def _volume(source: Path, image: Image) -> tuple[Disc | None, list[Finding]]:
    """Sectors need no volume, but an image that is plainly cut off is not passed on."""
    doubts = [softened(each) for each in image.findings]
    try:
        disc = Disc(source, image, skip=[""])  # its directories are needed only to name a loss
    except InputError as error:
        if image.size % SECTOR or has_errors(image.findings):
            raise
        return None, [softened(each) for each in error.findings]
    assert disc.tree.volume
    if cut := [each for each in checks.check_length(disc.tree.volume) if each.severity == "error"]:
        raise InputError(*image.findings, *cut).about(source)
    return disc, doubts
