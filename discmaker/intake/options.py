"""What to take in, and how."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from discmaker.exchange.source_records import Defaults
from discmaker.model.progress import Progress


@dataclass(frozen=True, kw_only=True)
class IntakeOptions:
    inputs: Sequence[Path]
    output: Path  # which is no input, wherever it lies
    defaults: Defaults
    allow_partial: bool
    jobs: int | None
    progress: Progress
