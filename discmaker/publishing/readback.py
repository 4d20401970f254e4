"""The last check before an image is published: our own reader must find in it what was planned."""

from collections.abc import Iterator
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.checks.checklist import check_disc
from discmaker.disc.plan import Plan
from discmaker.disc.reader import Disc
from discmaker.model.errors import InputError, JobError
from discmaker.model.findings import Finding, summarise
from discmaker.publishing.rules import READ_BACK
from discmaker.publishing.run import Run
from discmaker.support.log import stage
from discmaker.volume.iso9660 import SECTOR


@stage("read back")
def read_back(run: Run, plan: Plan, path: Path) -> None:
    """The streams are not walked again: each was on its way in, and has kept its checksum."""
    try:
        with Disc(path) as disc:
            checks = check_disc(disc, True, run.workers, run.options.progress)
            found = [*checks, *_against_plan(disc, plan), *_recovery(run, disc, plan)]
    except InputError as error:
        found = error.findings
    if errors := [finding for finding in found if finding.severity == "error"]:
        message = (
            f"{plan.contents.id} did not read back as planned, and was discarded; suspect the "
            "storage, or the profile if it is your own"
        )
        raise JobError(READ_BACK(message), *summarise(errors))
    plan.forget_layout()


def _against_plan(disc: Disc, plan: Plan) -> Iterator[Finding]:
    if disc.path.stat().st_size != plan.image_sectors * SECTOR:
        yield READ_BACK(f"the image does not have its {plan.image_sectors:,} sectors")
    if len(disc.tree.files) != len(plan.files):
        yield READ_BACK(f"the image has {len(disc.tree.files):,} files, not {len(plan.files):,}")
    for planned in plan.files:
        file = disc.file(planned.path)
        if not file or (file.sector, file.length) != (
            plan.volume.extents[planned.path],
            planned.length,
        ):
            yield READ_BACK(
                "the file is not at its planned address, or not of its length", path=planned.path
            )
    # These digests were taken from the bytes on their way out; the checks hold each file to them.
    if disc.read(names.CHECKSUMS) != plan.checksums():
        yield READ_BACK("the checksums are not those that were written", path=names.CHECKSUMS)


def _recovery(run: Run, disc: Disc, plan: Plan) -> Iterator[Finding]:
    if plan.contents.recovery and (image := disc.tree.image):
        from discmaker.volume.rs03 import finder, layers, sector_arrays
        from discmaker.volume.rs03.healer import Healer, Health

        planned = layers.Layers.smallest(plan.sectors, plan.contents.recovery)
        healer = Healer(planned, sector_arrays.sectors_of(image))
        wrong = healer.heal(run.options.progress, run.options.jobs) != Health.SOUND
        if wrong.any() or finder.header_at(image, plan.sectors) != planned:
            yield READ_BACK("the recovery data does not fit the image", sector=int(wrong.argmax()))
