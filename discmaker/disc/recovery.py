"""A dump's recovery data: finding it, and how much of its margin the damage uses."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from discmaker.disc import names
from discmaker.disc.reader import Disc
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, Rule, plural
from discmaker.model.progress import Progress
from discmaker.support.log import stage
from discmaker.volume.dumps.left_out import Realigned, realigned
from discmaker.volume.image import Damage, Image, add_damage
from discmaker.volume.iso9660 import sectors_for
from discmaker.volume.rs03.layers import FEWEST_ROOTS, LAYERS, Layers, with_recovery

if TYPE_CHECKING:
    from discmaker.volume.rs03.sector_arrays import Bytes

REPAIRABLE = Rule(
    "recovery.repairable", "error", None, "The volume is damaged, and its recovery data mends it."
)
EXHAUSTED = Rule(
    "recovery.exhausted",
    "error",
    None,
    "The image has more damage than its recovery data can mend.",
)
WORN = Rule(
    "recovery.worn", "warning", None, "Only the recovery data is damaged; no file is affected."
)
MISSING = Rule(
    "recovery.missing",
    "warning",
    None,
    "The disc was made with recovery data, which the dump lacks.",
)


class Surveyed(NamedTuple):
    image: Image  # with any sectors that had moved up back in their places
    layers: Layers | None
    findings: list[Finding]


@dataclass(frozen=True, kw_only=True)
class Margin:
    """A code is 255 sectors from all over the disc, and can lose as many as it has roots."""

    percent: float  # of recovery data
    roots: int
    damaged: int  # sectors, of the whole image
    worst: int  # the most of them in one code; past the limit, as far as they are known
    used: float  # that, in percent of the roots
    repairable: bool

    @classmethod
    def of(cls, layers: Layers, health: "Bytes") -> "Margin":
        from discmaker.volume.rs03.healer import Health

        by_code = health.reshape(LAYERS, -1)
        counts = (by_code > Health.SOUND).sum(axis=0)
        failed = ((by_code == Health.LOST) | (by_code == Health.UNKNOWN)).any(axis=0)
        worst = max(int(counts.max()), layers.roots if failed.any() else 0)
        return cls(
            percent=round(layers.percent, 1),
            roots=layers.roots,
            damaged=int(counts.sum()),
            worst=worst,
            used=round(100 * worst / layers.roots, 1),
            repairable=not failed.any(),
        )

    def __str__(self) -> str:
        if self.repairable and not self.damaged:
            return "none of its margin is used"
        return (
            f"{'' if self.repairable else 'at least '}{self.used:.0f}% of its margin is used: "
            f"the worst group has lost {plural(self.worst, 'sector')}, and can lose {self.roots}"
        )


@stage("look for recovery data")
def survey(dump: Image) -> Surveyed:
    volume, percent, is_plain = _stated(dump)
    image = dump if is_plain else realigned(dump)
    if image is not dump:
        volume, percent, _ = _stated(image)
    layers = None
    if image.sectors > volume + FEWEST_ROOTS or (percent and image.sectors != volume):
        from discmaker.volume.rs03.finder import find_layers
        from discmaker.volume.rs03.gaps import find_gaps

        layers = find_layers(image, volume, percent)
        if layers and (gaps := find_gaps(dump, layers)):  # which CRCs show more exactly
            image = Realigned(dump, gaps)
    why = (
        "is not where it should be in this dump; if bytes have slipped or sectors repeat, dump the "
        "disc again with ddrescue"
        if percent and image.sectors > (volume + with_recovery(volume, percent)) // 2
        else "is not in this dump; to get it, dump the disc past the end of its volume, as "
        "ddrescue does"
    )
    message = f"the disc was made with {percent}% of recovery data, which {why}"
    return Surveyed(image, layers, [MISSING(message)] if percent and not layers else [])


@stage("check the recovery data")
def check_recovery(
    image: Image, layers: Layers, known: list[Damage], progress: Progress, jobs: int | None
) -> tuple[Margin, list[Damage], list[Finding]]:
    """Every code is decoded as `repair` would. The damage is `known`, and what else it finds."""
    from discmaker.volume.rs03.healer import Healer, Health
    from discmaker.volume.rs03.sector_arrays import sectors_of

    health = Healer(layers, sectors_of(image)).heal(progress, jobs, not image.path.is_file())
    kinds = {sector: run.kind for run in known for sector in range(run.first, run.end)}
    margin = Margin.of(layers, health)
    for sector, kind in kinds.items():  # as where zeros were lost, which uses none of the margin
        if kind == "lost" and sector < len(health) and health[sector] == Health.SOUND:
            health[sector] = Health.MENDED
    margin = replace(margin, damaged=int((health > Health.SOUND).sum()))
    for sector in (health[: image.sectors] > Health.SOUND).nonzero()[0].tolist():
        kinds[sector] = "lost" if health[sector] == Health.LOST else "recoverable"
    damage: list[Damage] = []
    for sector in sorted(kinds):
        add_damage(damage, sector, kinds[sector])
    return margin, damage, list(margin_findings(layers, health, margin))


def margin_findings(layers: Layers, health: "Bytes", margin: Margin) -> Iterator[Finding]:
    from discmaker.volume.rs03.healer import Health

    damaged, of_volume = plural(margin.damaged, "damaged sector"), health[: layers.protected]
    if not margin.repairable:
        mended = int((health == Health.MENDED).sum())
        state = (
            "the volume is whole" if (of_volume == Health.SOUND).all() else f"it mends {mended:,}"
        )
        yield EXHAUSTED(f"{damaged} known, too many for the recovery data; {state}; {margin}")
    elif (of_volume != Health.SOUND).any():
        yield REPAIRABLE(f"{damaged}; `discmaker repair` mends all of the damage; {margin}")
    elif margin.damaged:
        message = f"{damaged}, only in the recovery data, which `discmaker repair` mends; {margin}"
        yield WORN(message)


def _stated(image: Image) -> tuple[int, int, bool]:
    """The volume's sectors, its percentage of recovery data, and whether it seems in place."""
    with suppress(InputError):
        disc = Disc(image.path, image, skip={names.IMAGES, names.FULLTEXT})
        assert disc.tree.volume
        volume = sectors_for(disc.tree.volume.size)
        return volume, disc.recovery, disc.tree.volume.whole and image.sectors == disc.sectors
    return 0, 0, False
