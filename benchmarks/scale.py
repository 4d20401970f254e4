"""How time and memory grow with a batch."""

import os
from pathlib import Path

from PIL import Image

from benchmarks import material
from benchmarks.measure import DISCMAKER, FIRST, Job, command, compare, heading

DOCUMENTS = 90_000


def run(work: Path) -> None:
    heading("Large batches")
    for name, documents in (("cd", 800), ("ten", 8_000)):
        material.batch(work / name, material.pages(work, "whole"), documents)
    name = "`build`, 96,000 pages, against a tenth of them"
    compare(name, _build("ten", work), _build("cd", work), runs=1)
    compare(f"`build`, {DOCUMENTS:,} one-page documents on DVDs", many(work, DOCUMENTS), runs=1)


def many(work: Path, documents: int) -> Job:
    one_page_each(work / "dvd", documents)
    return _build("dvd", work, "--capacity dvd")


def one_page_each(folder: Path, documents: int) -> None:
    folder.mkdir()
    for number in range(documents):
        path = folder / f"EP{number + 1:07}A1.tif"
        if number % 10_000:  # a file has a limited number of links
            os.link(folder / f"EP{number // 10_000 * 10_000 + 1:07}A1.tif", path)
        else:
            Image.new("1", (64, 64)).save(path, compression="group4", dpi=(300, 300))


def _build(batch: str, work: Path, options: str = "") -> Job:
    return command(f"{DISCMAKER} build {batch} -o out {FIRST} {options}", work, "rm -rf out")
