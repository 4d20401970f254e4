"""A series of 1,000,000 documents over ten years, whose images have moved to other storage."""

import random
import shutil
from dataclasses import replace
from datetime import date
from hashlib import sha256
from pathlib import Path

from benchmarks.measure import DISCMAKER, FIRST, ROOT, Job, command, compare, heading
from discmaker.disc.identifier import DiscId
from discmaker.exchange import jsonlines
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.series import stored_records
from discmaker.series.catalogue import Address, addresses_of, merged

_YEARS, _ISSUES = range(2017, 2027), 50


def run(work: Path) -> None:
    fill(work / "series", 2_000)
    shutil.copytree(ROOT / "sample_data/week1", work / "next")
    heading("A series of 1,000,000 documents, 100,000 of them this year")
    compare("`index`, with the catalogue lost", index(work), runs=3)
    fresh = "rm -rf copy; cp -rl series copy; rm copy/*.sqlite; cp series/*.sqlite copy"
    build = f"{DISCMAKER} build next -o copy {FIRST}"
    compare("`build`, 3 documents", command(build, work, fresh))
    compare("`build --cumulative`, 3 documents", command(f"{build} --cumulative", work, fresh))
    compare("`info`", command(f"{DISCMAKER} info series", work))


def index(work: Path, version: str = "") -> Job:
    return command(f"{version} {DISCMAKER} index series", work, "rm -f series/catalogue.sqlite")


def fill(folder: Path, documents: int) -> None:
    """The records that builds of so many `documents` would have left, with numbers in no order."""
    (folder / "records").mkdir(parents=True)
    numbers = iter(random.Random(0).sample(range(1, 5_000_000), len(_YEARS) * _ISSUES * documents))
    text = {"titles": {"en": "A title " * 6}, "abstracts": {"en": "An abstract. " * 50}}
    previous = ""
    for year in _YEARS:
        so_far: list[Address] = []
        for issue in range(1, _ISSUES + 1):
            disc = DiscId("Bench", year, issue)
            held = sorted(DocumentId("EP", str(next(numbers)), "A1") for _ in range(documents))
            so_far = sorted(so_far + addresses_of(held, disc))
            records = jsonlines.write(
                Record(each, disc=str(disc), pages=5, **text) for each in held
            )
            summary = replace(
                stored_records.of_addresses(disc, held).summary,
                has_records=True,
                date=date(year, 1 + issue // 13, 1).isoformat(),
                previous=previous,
                records_sha256=sha256(records).hexdigest(),
                addresses_sha256=sha256(b"".join(merged(so_far))).hexdigest(),
            )
            for name, data in stored_records.StoredRecords(summary, records).files().items():
                (folder / name).write_bytes(data)
            previous = str(disc)
