"""A build adds its discs to the search index, and is none the worse if it cannot."""

import shutil

import pytest

from discmaker import search
from discmaker.publishing import search_index
from discmaker.searching.index import IndexWriter
from discmaker.support.locks import holding_lock
from tests import discs
from tests.sources.test_search import add


@pytest.fixture
def series(tmp_path, monkeypatch):
    monkeypatch.setattr(search_index, "SMALL_SERIES", 0)
    add(tmp_path / "out", {1: "red pump", 2: "blue pump"})
    return tmp_path / "out"


def searched(series):
    """The red documents, and how many documents the search had to index first."""
    steps = []
    found = search(series, "red", progress=lambda *step: steps.append(step))
    waited = max((total for name, _, total in steps if name == "Indexing"), default=0)
    return [int(hit.id.number) for hit in found.hits], waited


def test_a_search_after_a_build_has_nothing_to_index_or_write(series):
    add(series, {3: "red valve"}, jobs=2)
    add(series, {4: "red tap"}, replace=True)
    before = discs.contents(series)
    assert searched(series) == ([1, 4], 0)
    assert discs.contents(series) == before


def test_a_small_series_is_left_to_its_first_search(tmp_path):
    add(tmp_path / "out", {1: "red pump"})
    assert searched(tmp_path / "out") == ([1], 1)


@pytest.mark.parametrize(("allowed", "waited"), [(1, 3), (2, 0)])
def test_a_build_catches_up_with_only_so_many_earlier_documents(
    series, monkeypatch, allowed, waited
):
    shutil.rmtree(series / "search.index")
    monkeypatch.setattr(search_index, "CATCH_UP", allowed)
    add(series, {3: "red valve"})
    assert searched(series) == ([1, 3], waited)


def test_a_build_does_not_wait_for_a_search(series):
    with holding_lock(series / ".search.lock", pytest.fail):
        assert add(series, {3: "red valve"}).written
    assert searched(series) == ([1, 3], 1)


def test_an_index_of_a_later_version_is_left_alone(series):
    (series / "search.index/format.json").write_text('{"format": 99}')
    before = discs.contents(series / "search.index")
    assert add(series, {3: "red valve"}).written
    assert discs.contents(series / "search.index") == before


def test_a_fault_of_the_index_changes_nothing_of_the_build(series, tmp_path, monkeypatch):
    def full(*_):
        raise ValueError("No space left on device (os error 28)")

    twin = shutil.copytree(series, tmp_path / "twin")
    sound = add(twin, {3: "red valve"})
    with monkeypatch.context() as patch:
        patch.setattr(IndexWriter, "commit", full)
        built = add(series, {3: "red valve"})
    assert [each.rule for each in built.findings] == [each.rule for each in sound.findings]
    assert built.discs[0].path.read_bytes() == sound.discs[0].path.read_bytes()
    assert searched(series) == ([1, 3], 1)
