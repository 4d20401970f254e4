"""Whether an export's memory grows with the discs: a shelf of 3, and one of 30."""

import csv
import shutil
from pathlib import Path

from PIL import Image

import discmaker
from benchmarks.measure import DISCMAKER, command, compare, heading

_DISCS, _DOCUMENTS = (3, 30), 200
_OUTPUTS = ("--to bagit -o out/bags", "--to pdf -o out/pdfs", "-o out/all.pdf", "-o out/all.xml")


def run(work: Path) -> None:
    images = [_disc(work, issue) for issue in range(max(_DISCS))]
    heading(f"Shelves of discs with {_DOCUMENTS} one-page documents each")
    for count in _DISCS:
        (shelf := work / f"shelf{count}").mkdir()
        for image in images[:count]:
            shutil.copy(image, shelf)
        for output in _OUTPUTS:
            job = command(f"{DISCMAKER} export {shelf} {output} --jobs 1", work, "rm -rf out")
            compare(f"`export {output}`, {count} discs", job, runs=1)


def _disc(work: Path, issue: int) -> Path:
    (batch := work / f"batch{issue}").mkdir()
    names = [f"EP{1 + issue * _DOCUMENTS + number:07}A1" for number in range(_DOCUMENTS)]
    page = Image.new("1", (240, 320), 1)
    for name in names:
        page.save(batch / f"{name}.tif", compression="group4", dpi=(300, 300))
    with (batch / "records.csv").open("w", newline="") as file:
        rows = ((name, f"Title {name}", f"The abstract of {name}. " * 40) for name in names)
        csv.writer(file).writerows([("id", "title_en", "abstract_en"), *rows])
    settings = {"title": "Bench", "publisher": "Example", "date": "2026-06-03"}
    return discmaker.build(batch, work / "series", jobs=1, **settings).discs[0].path
