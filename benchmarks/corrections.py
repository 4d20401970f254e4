"""Correcting every document of a shelf from one table."""

import csv
import os
from pathlib import Path

from benchmarks import invented
from benchmarks.measure import DISCMAKER, command, compare, heading
from discmaker.exchange import jsonlines

_ON_DISC = 500


def run(work: Path) -> None:
    rows = int(os.environ.get("ROWS", 1_000_000))
    invented.fill(work / "shelf", rows // _ON_DISC, _ON_DISC)
    with (work / "table.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "title", "applicants", "published"])
        for path in (work / "shelf/records").glob("*.jsonl"):
            for each, _ in jsonlines.documents(path.read_bytes()):
                table.writerow([each, f"The right title of {each}", "Example AG", "2001-02-03"])
    heading(f"A table of {rows:,} rows, for {rows // _ON_DISC:,} discs")
    job = command(f"{DISCMAKER} correct shelf table.csv", work, "rm -rf shelf/supplement")
    compare("Correcting three values in each", job, None, 1)
