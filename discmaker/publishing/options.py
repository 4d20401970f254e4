"""A build's options, as one value."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from datetime import date as Date
from pathlib import Path

from discmaker.intake.options import IntakeOptions
from discmaker.model.errors import USAGE, UsageError
from discmaker.support import clock


@dataclass(frozen=True, kw_only=True)
class BuildOptions(IntakeOptions):
    settings: Mapping[str, object]  # the options that series.toml keeps, by its keys
    date: Date | None
    issue: int | None
    cumulative: bool
    dry_run: bool
    skip_bad: bool
    strict: bool
    html: Path | None  # for the proof sheet
    republish: bool
    replace: bool
    scheduler: str | None = None  # of a Dask cluster, for OCR


def disc_date(given: Date | str | None) -> Date:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    try:
        if given is None:
            day = datetime.fromtimestamp(int(epoch), UTC).date() if epoch else clock.today()
        else:
            day = Date.fromisoformat(given if isinstance(given, str) else given.isoformat()[:10])
    except (ValueError, OverflowError, OSError):
        fault = (
            f"SOURCE_DATE_EPOCH {epoch!r} is not a count of seconds"
            if given is None
            else f"--date {given!r} is not a date written YYYY-MM-DD"
        )
        raise UsageError(USAGE(fault)) from None
    if not 1900 <= day.year <= 2155:
        raise UsageError(
            USAGE(f"the date {day} is outside the years 1900 to 2155, which ISO 9660 can record")
        )
    return day
