"""The pages that the benchmarks work on: the real week if it is at hand, else the drawn one."""

import os
import shutil
from itertools import cycle
from pathlib import Path

from benchmarks.measure import DISCMAKER, FIRST, ROOT, once

DATA = Path(os.environ.get("DISCMAKER_TEST_DATA", ROOT.parent / "shared")) / "data"
WEEK = DATA / "week" if DATA.is_dir() else ROOT / "sample_data/week1"


def pages(work: Path, form: str) -> list[Path]:
    """Plain Group 4 TIFF files: `whole` in one strip, or in `strips`, which need recoding."""
    if not (work / form).exists():
        shutil.copytree(WEEK, work / "week", dirs_exist_ok=True)
        rows = {"whole": 99_999, "strips": 256}[form]
        once(
            f"""{DISCMAKER} build week -o week-disc {FIRST}
            {DISCMAKER} extract week-disc/*.iso -o week-files
            mkdir {form}; n=1000
            for page in $(find week-files -name '*.TIF' | sort); do
                tiffcp -c g4 -r {rows} $page {form}/$((n += 1)).tif
            done""",
            work,
        )
    return sorted((work / form).iterdir())


def batch(folder: Path, sources: list[Path], documents: int, length: int = 12) -> None:
    """Folders of pages, cycled from the sources. They are links, which spares the disk."""
    source = cycle(sources)
    for number in range(1, documents + 1):
        (document := folder / f"EP{number:07}A1").mkdir(parents=True)
        for page in range(1, length + 1):
            os.link(next(source), document / f"{page:04}.tif")
