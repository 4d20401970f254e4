"""From plans to files in the series: write, read back, and land them together."""

from collections.abc import Sequence
from importlib import import_module
from itertools import count
from pathlib import Path

from discmaker.disc.label import Label
from discmaker.disc.plan import Plan
from discmaker.disc.readback import read_back
from discmaker.disc.writing import write_image
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress
from discmaker.series import copies
from discmaker.series.commit import Commit
from discmaker.series.copies import Summary
from discmaker.series.folder import IMAGE_SUFFIXES, LABEL_SUFFIX, REPLACED
from discmaker.volume import conversion, cue
from discmaker.volume.sources import open_image


def load_libraries() -> None:
    """They are slow to import, which is best done while workers read the pages."""
    for module in ("pycdlib", "discmaker.disc.label.artwork"):
        import_module(module)


def stage_disc(
    commit: Commit, plan: Plan, capacity: int, raw: bool, progress: Progress, jobs: int | None
) -> list[Finding]:
    name = plan.contents.id.name
    with commit.stage(f"{name}.iso") as file:
        write_image(plan, file, progress, jobs)
    image = Path(file.name)
    read_back(image, plan, progress, jobs)
    plan.forget_layout()
    if raw:
        with open_image(image) as source:
            with commit.stage(f"{name}.bin") as file:
                conversion.Copy(source).write(file, progress, raw=True)
            conversion.check_raw(Path(file.name), source, progress)
        commit.stage_bytes(f"{name}.cue", cue.sheet(f"{name}.bin"))
    copy, _ = copies.of_disc(image)
    for path, data in copy.with_capacity(capacity).files().items():
        commit.stage_bytes(path, data)
    label, findings = Label.of_contents(plan.contents).pdf()
    commit.stage_bytes(f"{name}{LABEL_SUFFIX}", label)
    return findings


def retire(commit: Commit, discs: Sequence[Summary]) -> str:
    """Move these discs' files to replaced/, or to a folder in it if their names are taken there."""
    names = [
        name
        for disc in discs
        for name in (
            *(disc.id.name + suffix for suffix in (*IMAGE_SUFFIXES, LABEL_SUFFIX)),
            *copies.paths(disc.id),
        )
        if (commit.folder / name).exists()
    ]
    places = (REPLACED if number == 1 else f"{REPLACED}/{number}" for number in count(1))
    place = next(
        each
        for each in places
        if not any((commit.folder / each / Path(name).name).exists() for name in names)
    )
    for name in names:
        commit.retire(name, f"{place}/{Path(name).name}")
    return place
