"""The check of an image's recovery data, which shows damage that nothing else does."""

from discmaker.disc.recovery import Margin, margin_findings
from discmaker.model.findings import Finding
from discmaker.model.progress import Progress
from discmaker.support.log import stage
from discmaker.volume.image import Damage, Image, add_damage
from discmaker.volume.rs03.healer import Healer, Health
from discmaker.volume.rs03.layers import Layers
from discmaker.volume.rs03.sector_arrays import sectors_of


@stage("check the recovery data")
def check_recovery(
    image: Image, layers: Layers, known: list[Damage], progress: Progress, jobs: int | None
) -> tuple[Margin, list[Damage], list[Finding]]:
    """Every code is decoded as `repair` would. The damage is `known`, and what else it finds."""
    health = Healer(layers, sectors_of(image)).heal(progress, jobs, not image.path.is_file())
    kinds = {sector: run.kind for run in known for sector in range(run.first, run.end)}
    for sector, kind in kinds.items():  # as where zeros were lost
        if kind == "lost" and sector < len(health) and health[sector] == Health.SOUND:
            kinds[sector] = "recoverable"
    for sector in (health[: image.sectors] > Health.SOUND).nonzero()[0].tolist():
        kinds[sector] = "lost" if health[sector] == Health.LOST else "recoverable"
    damage: list[Damage] = []
    for sector in sorted(kinds):
        add_damage(damage, sector, kinds[sector])
    margin = Margin.of(layers, health)
    return margin, damage, list(margin_findings(layers, health, margin))
