"""`make accuracy`: what is read from real documents' pages, against their labels."""

import json
import re
import shutil
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import discmaker
from discmaker.model.numbers import parse_id
from discmaker.model.records import Record
from discmaker.pages.formats import open_pages
from discmaker.recognition.documents import read_document
from tests.outside import SHARED

Labels = Mapping[str, Mapping[str, Any]]  # by document, then by field

FIELDS = ("Title", "Publication date", "Filing date", "Application number", "First inventor",
          "First IPC symbol", "First page of claims", "First page of drawings")  # fmt: skip
SETS = ("reading", "offices")
VERDICTS = ("right", "wrong", "empty")


class Goal(NamedTuple):
    right: float  # the least share, of all values
    wrong: float  # the greatest, of those given


LAYERS, SCANS = Goal(0.9, 0.02), Goal(0.85, 0.02)
WEEK = 0.8  # the least share of the real week that gets a title, a date and claims


class Mark(NamedTuple):
    document: str
    field: str
    verdict: str
    value: Any
    label: Any


def labelled(folder: Path, with_layer: bool) -> Labels:
    rows = map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines())
    return {
        Path(row["file"]).stem: _by_field(
            row["title"],
            row["published"],
            row["application_date"],
            row["application_number"],
            (row["inventor_surnames"] or [None])[0],
            row["ipc_first"],
            row["first_page"]["claims"],
            row["first_page"]["drawings"],
        )
        for row in rows
        if (row["text_layer"] != "none") == with_layer
    }


def _by_field(*values: Any) -> dict[str, Any]:
    return dict(zip(FIELDS, values, strict=True))


def values_of(record: Record) -> dict[str, Any]:
    return _by_field(
        record.title or None,
        record.published and str(record.published),
        record.application_date and str(record.application_date),
        record.application_number,
        next(iter(record.inventors), None),
        next(iter(record.ipc), None),
        *(min(record.parts.get(part, []), default=None) for part in ("claims", "drawings")),
    )


def marks(records: Iterable[Record], labels: Labels) -> Iterator[Mark]:
    """A field that a document lacks counts only if it was given a value."""
    found = {record.id: record for record in records}
    for name, fields in labels.items():
        values = values_of(found.get(parse_id(name), Record(parse_id(name))))
        for field, label in fields.items():
            if (value := values[field]) is not None:
                is_right = label is not None and _agree(field, value, label)
                yield Mark(name, field, "right" if is_right else "wrong", value, label)
            elif label is not None:
                yield Mark(name, field, "empty", value, label)


def _agree(field: str, value: Any, label: Any) -> bool:
    if field == "Title":
        return _words(value) == _words(label)
    if field == "First inventor":  # the surname comes first, in Asian names without a space
        start = " ".join(_words(label)) + " " * label.isascii()
        return f"{' '.join(_words(value))} ".startswith(start)
    if field == "Application number":  # an EP number's check digit is no part of it
        forms = (label, re.sub(r"(?<=^[0-9]{8})\.[0-9]$", "", label))
        return "".join(_words(value)) in ("".join(_words(form)) for form in forms)
    return bool(value == label)


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", unicodedata.normalize("NFKC", text).casefold())


def shares(scored: Iterable[Mark]) -> tuple[float, float]:
    """Right of all, and wrong of the values given."""
    count = Counter(mark.verdict for mark in scored)
    return count["right"] / count.total(), count["wrong"] / max(count["right"] + count["wrong"], 1)


def reaches(scored: Iterable[Mark], goal: Goal) -> bool:
    right, wrong = shares(scored)
    return right >= goal.right and wrong <= goal.wrong


def by_the_command(folder: Path, labels: Labels, ocr: str = "off") -> list[Mark]:
    files = [folder / f"{name}.pdf" for name in labels]
    return list(marks(discmaker.records(files, ocr=ocr).records, labels))


def by_words_alone(folder: Path, labels: Labels) -> list[Mark]:
    """Without the XMP metadata and bookmarks, which the command prefers."""

    def read(name: str) -> Record:
        with open_pages(folder / f"{name}.pdf") as pages:
            return read_document(parse_id(name), [page().text for page in pages])

    return list(marks(map(read, labels), labels))


def _week_from_pages() -> list[Record]:
    with TemporaryDirectory() as work:
        no_records = shutil.ignore_patterns("*.xml", "*.lst", "*.g4")
        shutil.copytree(SHARED / "data/week", Path(work, "week"), ignore=no_records)
        return discmaker.records(Path(work, "week"), ocr="all").records


def _print_table(columns: Mapping[str, list[Mark]]) -> None:
    def counts(scored: Iterable[Mark]) -> str:
        verdicts = [mark.verdict for mark in scored]
        return " / ".join(str(verdicts.count(verdict)) for verdict in VERDICTS)

    each = columns.values()
    rows = [
        ["Right / wrong / empty", *columns],
        ["---"] * (len(columns) + 1),
        *([name, *(counts(m for m in c if m.field == name) for c in each)] for name in FIELDS),
        ["All", *map(counts, each)],
        ["Right, of all", *(f"{shares(column)[0]:.1%}" for column in each)],
        ["Wrong, of those given", *(f"{shares(column)[1]:.1%}" for column in each)],
    ]
    print("".join(f"| {' | '.join(row)} |\n" for row in rows))
    for name, column in columns.items():
        for document, field, verdict, value, label in column:
            if verdict != "right":
                print(f"{name}: {document}: {field} is {verdict}: {value!r} for {label!r}")


def main() -> int:
    columns, met = {}, True
    for name in SETS:
        if not (folder := SHARED / "data" / name).is_dir():
            sys.exit(f"there is no {folder}; DISCMAKER_TEST_DATA may name the reference material")
        layers = by_the_command(folder, labelled(folder, True))
        scans = by_the_command(folder, labelled(folder, False), "all")
        columns |= {f"`{name}`: layers": layers, f"`{name}`: scans": scans}
        met &= reaches(layers, LAYERS) and reaches(scans, SCANS)
    _print_table(columns)
    week = _week_from_pages()
    whole = [each for each in week if each.title and each.published and "claims" in each.parts]
    print(f"\nThe real week: {len(whole)} of {len(week)} have a title, a date and claims")
    return 0 if met and len(whole) >= WEEK * len(week) > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
