"""How time and memory grow with a batch, and what the smallest jobs cost."""

import os
import shutil
from pathlib import Path

from PIL import Image

from benchmarks import material
from benchmarks.measure import DISCMAKER, FIRST, ROOT, best, heading, row


def run(work: Path) -> None:
    def build(batch: str, options: str = "") -> str:
        return f"{DISCMAKER} build {batch} -o out {FIRST} {options}"

    heading("Small and large jobs")
    row("`--help`", best(f"{DISCMAKER} --help", work))
    shutil.copytree(ROOT / "sample_data/week1", work / "small")
    row("`build`, 3 documents", best(build("small"), work, "rm -rf out"))

    for name, documents in (("cd", 800), ("week-of-ten", 8_000)):
        material.batch(work / name, material.pages(work, "whole"), documents)
        cost = best(build(name), work, "rm -rf out", runs=1)
        row(f"`build`, {12 * documents:,} pages on {_discs(work)}", cost)

    (work / "dvd").mkdir()
    for number in range(90_000):
        path = work / f"dvd/EP{number + 1:07}A1.tif"
        if number % 10_000:  # a file has a limited number of links
            os.link(work / f"dvd/EP{number // 10_000 * 10_000 + 1:07}A1.tif", path)
        else:
            Image.new("1", (64, 64)).save(path, compression="group4", dpi=(300, 300))
    cost = best(build("dvd", "--capacity dvd"), work, "rm -rf out", runs=1)
    row(f"`build`, 90,000 one-page documents on {_discs(work)} of DVD size", cost)


def _discs(work: Path) -> str:
    count = len(list(work.glob("out/*.iso")))
    return f"{count} disc{'s' * (count > 1)}"
