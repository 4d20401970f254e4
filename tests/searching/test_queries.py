"""The query language, on the command line and on the disc's own indexes."""

import subprocess
import sys
from contextlib import suppress
from itertools import count
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discmaker import UsageError, search
from discmaker.searching import cql
from discmaker.searching.fields import ANNEX_H
from discmaker.searching.query import parse
from discmaker.searching.words import STOP_LIST
from tests import discs, made, outside
from tests.searching import cases


def ids(source, query, **options):
    return [str(hit.id) for hit in search(source, query, **options).hits]


def test_each_query_finds_its_documents(cases_disc):
    assert {query: ids(cases_disc.parent, query) for query in cases.CASES} == cases.CASES


@pytest.mark.parametrize(
    ("cited", "number"),
    [("Re. 23,171", "RE23171"), ("Reissue 23,171", "RE23171"), ("Plant Pat. 881", "PP881")],
)
def test_a_us_series_is_known_as_front_pages_cite_it(cited, number):
    assert repr((number,)) in repr(parse(cited).tree)


@pytest.mark.parametrize("query", cases.FAULTS)
def test_a_syntax_error_points_at_its_place(cases_disc, query):
    place, words = cases.FAULTS[query]
    with pytest.raises(UsageError, match=f"at character {place} of the query: .*{words}"):
        search(cases_disc, query)


@pytest.mark.parametrize(("field", "start"), cases.TERMS)
def test_an_index_is_browsed_from_any_term(cases_disc, field, start):
    wanted = cases.TERMS[field, start]
    found = search(cases_disc.parent, start, browse=field.lower(), limit=len(wanted))
    assert [(each.term, each.count) for each in found.terms] == wanted


def test_each_index_is_on_the_disc_and_each_term_finds_its_documents(cases_disc, tmp_path):
    files = discs.contents(discs.unpacked(cases_disc, tmp_path) / "OTHERAPL/INDEXES")
    assert sorted(files) == sorted(f"{field}.TXT" for field in ANNEX_H)
    assert files["DS.TXT"] == (
        b"DE\tEP0484564A1 EP1000000B1\r\nFR\tEP0484564A1\r\nGB\tEP0484564A1\r\nNL\tEP1000000B1\r\n"
    )
    for field in ANNEX_H:
        lines = [line.split("\t") for line in files[f"{field}.TXT"].decode().splitlines()]
        terms = search(cases_disc.parent, browse=field, limit=0).terms
        assert lines
        assert [(t, len(held.split())) for t, held in lines] == [(t.term, t.count) for t in terms]
        for term, held in lines:
            assert set(held.split()) <= set(ids(cases_disc.parent, f'{field}="{term}"')), term


def test_the_command_lists_hits_and_counts_the_rest(cases_disc):
    done = made.run("search", cases_disc, "PA=kansai", "of", "--limit", "1")
    assert done.out.splitlines()[1].split()[:5] == [
        "EP0484564A1",
        "1992-05-13",
        "Test",
        "2026",
        "1",
    ]
    assert "2 documents found, 1 listed" in done.err
    assert "ignored as too common: of" in done.err
    found = made.run("search", cases_disc, "*", "--limit", "2", "--newest", "--json").json
    assert (found["total"], [hit["id"] for hit in found["hits"]]) == (
        10,
        ["WO2010050748A2", "WO1999012345A1"],
    )
    assert found["hits"][0]["disc"] == "Test 2026 1"
    browsed = made.run("search", cases_disc, "--browse", "DS", "--json").json
    assert browsed["terms"][0] == {"term": "DE", "count": 2}
    assert made.run("search", cases_disc, "nothing").status == 0


def test_the_command_draws_the_place_of_an_error(cases_disc):
    done = made.run("search", cases_disc, "半導体 (pump", "--json")
    assert (done.status, done.json["findings"][0]["rule"]) == (2, "search.syntax")
    assert done.err.startswith("  半導体 (pump\n         ^\n")


@pytest.mark.parametrize("arguments", [[], [" "], ["a", "--limit", "-1"], ["--browse", "XY"]])
def test_wrong_usage_is_refused(cases_disc, arguments):
    assert made.run("search", cases_disc, *arguments).status == 2


def test_a_search_of_a_series_that_is_up_to_date_loads_no_heavy_library(cases_disc):
    search(cases_disc.parent, "pump")
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "discmaker",
        "search",
        cases_disc.parent,
        "pump",
    ]
    done = subprocess.run(command, cwd=outside.ROOT, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "tantivy" in loaded
    assert not loaded & {"numpy", "jinja2", "filelock", "rich", "discmaker.disc.reader"}


def test_the_guide_publishes_the_stop_list():
    guide = " ".join((outside.ROOT / "docs/reference/searching.md").read_text("utf-8").split())
    assert all(f"| {words} |" in guide for words in STOP_LIST.values())


@settings(max_examples=100)
@given(st.lists(st.sampled_from(cases.PIECES) | st.text(max_size=3), max_size=9).map("".join))
def test_any_query_is_answered_or_refused(cases_disc, query):
    with suppress(UsageError):
        assert set(ids(cases_disc.parent, query)) <= set(cases.IDS.values())
    with suppress(cql.Diagnostic):
        assert cql.parse(query) is not None


def test_bytes_that_the_locale_could_not_decode_are_no_letters(cases_disc):
    assert ids(cases_disc.parent, "NC=707/5\udce9 ranking\udce9") == ["US6285999B1"]


def test_a_query_that_finds_nothing_offers_what_was_meant(cases_disc):
    for query, wanted in cases.OFFERED.items():
        found = search(cases_disc.parent, query)
        assert (found.total, [each.query for each in found.hints if each.query]) == (0, wanted)


def test_hints_that_take_too_long_are_offered_untried(cases_disc, monkeypatch):
    monkeypatch.setattr(
        "discmaker.searching.time_limit.time",
        Mock(thread_time=count(step=2).__next__, monotonic=int),
    )
    hint = search(cases_disc.parent, "colo NEAR match").hints[0]
    assert (hint.query, "too long" in hint.message) == ("colo* NEAR match*", True)
