"""A quick part of `make accuracy`: totals over real documents must reach its floors."""

import shutil
from dataclasses import replace

import pytest

from benchmarks import accuracy
from discmaker.model.numbers import parse_id
from discmaker.model.records import Record
from discmaker.recognition.cache import VARIABLE
from tests import outside


@pytest.mark.parametrize("name", accuracy.SETS)
def test_text_layers_reach_the_floors(name):
    folder = outside.shared(f"data/{name}")
    labels = accuracy.labelled(folder, with_layer=True)
    # The command prefers metadata and bookmarks, which would hide the rules for pages.
    marks = accuracy.by_words_alone(folder, labels)
    assert len(marks) >= 90
    assert accuracy.reaches(marks, accuracy.LAYERS), not_right(marks)


def test_front_pages_of_bare_scans_reach_the_floors(tmp_path, monkeypatch):
    if not shutil.which("tesseract"):
        pytest.skip("tesseract is not installed")
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    folder = outside.shared("data/reading")
    labels = accuracy.labelled(folder, with_layer=False)
    some = {name: labels[name] for name in ("USPP892P", "US20180158710A1")}  # OCR is slow
    marks = accuracy.by_the_command(folder, some, "front")
    marks = [mark for mark in marks if not mark.field.startswith("First page")]  # not read
    assert len(marks) >= 11
    # Of so few values, one that is wrong is 9%.
    assert accuracy.reaches(marks, accuracy.SCANS._replace(wrong=0.1)), not_right(marks)


def not_right(marks):
    return [mark for mark in marks if mark.verdict != "right"]


def test_the_scorer_tells_right_from_wrong_and_empty():
    record = Record(parse_id("EP1A1"), titles={"en": "A ladder"}, inventors=("Roeder Jane",))
    labels = {"Title": "A LADDER.", "First inventor": "Roe", "Filing date": "2020-01-01"}
    labels |= {"First IPC symbol": None, "First page of claims": None}
    marks = list(accuracy.marks([replace(record, ipc=("E06C 1/38",))], {"EP1A1": labels}))
    assert [mark.verdict for mark in marks] == ["right", "wrong", "empty", "wrong"]
    assert accuracy.shares(marks) == (1 / 4, 2 / 3)
    goals = [accuracy.Goal(0.25, 0.7), accuracy.Goal(0.3, 0.7), accuracy.Goal(0.25, 0.6)]
    assert [accuracy.reaches(marks, goal) for goal in goals] == [True, False, False]
