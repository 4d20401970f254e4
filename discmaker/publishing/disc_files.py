"""A disc's files in the work folder, staged for the commit."""

from pathlib import Path

from discmaker.disc.plan import Plan
from discmaker.model.findings import Finding
from discmaker.publishing.label import Label
from discmaker.publishing.run import Run
from discmaker.series import from_disc, stored_records, stored_text
from discmaker.series.commit import Commit
from discmaker.series.folder import LABEL_SUFFIX
from discmaker.support.log import stage
from discmaker.volume.dumps import cue, sector_copy
from discmaker.volume.dumps.forms import open_image


@stage("write the image")
def write_disc(run: Run, plan: Plan, commit: Commit) -> Path:
    with commit.stage(f"{plan.contents.id.name}.iso") as file:
        plan.write(file, run.options.progress)
        if percent := plan.contents.recovery:
            from discmaker.volume.rs03.encoder import augment

            with stage("add recovery data"):
                augment(file, percent, run.options.progress, run.options.jobs)
    return Path(file.name)


@stage("write what goes with the image")
def write_companions(run: Run, plan: Plan, image: Path, commit: Commit) -> list[Finding]:
    """Any raw image, the copies of its text and records, and its label."""
    name, progress = plan.contents.id.name, run.options.progress
    if run.raw:
        with open_image(image) as iso:
            with commit.stage(f"{name}.bin") as file:
                sector_copy.SectorCopy(iso).write(file, progress, raw=True)
            sector_copy.check_raw(Path(file.name), iso, progress)
        commit.stage_bytes(f"{name}.cue", cue.sheet(f"{name}.bin"))
    copy = from_disc.of_disc(image).with_capacity(run.capacity)
    if stored_text.with_text(copy):
        with commit.stage(stored_records.text_copy(copy.summary.id)) as file:
            stored_text.write(file, copy, [image])
    for path, data in copy.files().items():
        commit.stage_bytes(path, data)
    label, findings = Label.of_plan(plan).pdf()
    commit.stage_bytes(f"{name}{LABEL_SUFFIX}", label)
    return findings
