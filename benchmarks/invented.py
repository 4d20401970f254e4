"""A series of invented records and texts, as its builds would have left it, without images."""

import random
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from hashlib import sha256
from itertools import count, cycle, product
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from discmaker.disc.identifier import DiscId
from discmaker.disc.text_files import WORDS, text_path
from discmaker.exchange import jsonlines
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import no_progress
from discmaker.model.records import Priority, Record
from discmaker.series import stored_records
from discmaker.series.series import open_series

YEARS, ISSUES = range(2017, 2027), 50
PAGES, LINES, LINE = 10, 80, 10  # of a text; the last page has the claims
COMMON = ["the", "of", "a", "and", "to", "in", "is", "for"]

_SYLLABLES = ["".join(pair) for pair in product("bcdfghklmnprstvz", "aeiou")]
_WORDS = random.Random(0).sample(["".join(each) for each in product(_SYLLABLES, repeat=3)], 100_000)
_ALL = np.array([*_WORDS, *COMMON], object)
_SUBCLASSES = [f"{s}{n:02}{letter}" for s in "ABCDEFGH" for n in range(1, 17) for letter in "BCDFG"]
_OFFICES = ["US", "EP", "US", "WO", "JP"]


def fill(series: Path, discs: int, documents: int, *, texts: bool = False) -> None:
    """With so many `documents` on each disc."""
    (series / "records").mkdir(parents=True)
    numbers, previous = count(1_000_000), ""
    for year, issue in list(product(YEARS, range(1, ISSUES + 1)))[:discs]:
        disc = DiscId("Bench", year, issue)
        records = sorted(records_on(disc, numbers, documents), key=lambda each: each.id.sort_key)
        if texts:
            parts = {"description": [*range(1, PAGES)], "claims": [PAGES]}
            records = [replace(each, text="layer", parts=parts) for each in records]
            with ZipFile(
                series / stored_records.text_copy(disc), "w", ZIP_DEFLATED, compresslevel=1
            ) as to:
                for record in records:
                    to.writestr(text_path(record.id, WORDS)[1:], text_of(record))
        data = jsonlines.write(records)
        summary = replace(
            stored_records.of_addresses(disc, (each.id for each in records)).summary,
            has_records=True,
            previous=previous,
            records_sha256=sha256(data).hexdigest(),
        )
        for name, content in stored_records.StoredRecords(summary, data).files().items():
            (series / name).write_bytes(content)
        previous = str(disc)
    with open_series(series, mend=True, progress=no_progress):
        pass  # which makes its catalogue


def text_of(record: Record) -> str:
    """A third are stop words. The rest are drawn from all 100,000 words, by Zipf's law."""
    chance, shape = np.random.default_rng(int(record.id.number)), (PAGES, LINES, LINE)
    ranks = _ranks(chance, shape)
    pages = _ALL[np.where(chance.random(shape) < 1 / 3, len(_WORDS) + ranks % 8, ranks)].tolist()
    return "".join("\n".join(map(" ".join, page)) + ".\n\f" for page in pages)


def _ranks(chance: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    return (10 * (len(_WORDS) / 10) ** chance.random(shape)).astype(int) - 10


def records_on(disc: DiscId, numbers: Iterator[int], documents: int) -> Iterator[Record]:
    """Titles of 8 words and abstracts of 100. A third are stop words, the rest by Zipf's law."""
    ranks = _ranks(np.random.default_rng(disc.place), (documents, 114))
    published = date(disc.year, 1, 1) + timedelta(weeks=disc.issue)
    for office, drawn in zip(cycle(_OFFICES), ranks.tolist()):
        number = next(numbers)
        words = [
            COMMON[rank % 8] if (n + number) % 3 == 0 and n < 108 else _WORDS[rank]
            for n, rank in enumerate(drawn)
        ]
        filed = published - timedelta(days=200 + number % 900)
        yield Record(
            DocumentId(office, str(number + (disc.year * 10**6 if office == "WO" else 0)), "A1"),
            published=published,
            language="en",
            application_number=str(number + 20_000_000),
            application_date=filed,
            priorities=(Priority("JP", str(number + 7), filed - timedelta(days=360)),),
            titles={"en": " ".join(words[:8])},
            abstracts={"en": " ".join(words[8:108])},
            ipc=tuple(f"{_SUBCLASSES[r % 640]} {1 + number % 20}/{r % 97:02}" for r in drawn[:2]),
            designated_states=("DE", "FR", "GB") if office == "EP" else (),
            applicants=(f"{words[108]} {words[109]} Ltd",),
            inventors=(" ".join(words[110:112]), " ".join(words[112:])),
            disc=str(disc),
            pages=PAGES,
        )
