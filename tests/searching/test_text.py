"""Searching the text, by command and by server, and keeping it when images move away."""

import shutil
from urllib.parse import urlencode

import pytest
from lxml import etree

import discmaker
from discmaker import search
from tests import discs, made
from tests.searching import cases
from tests.searching.cases import IDS
from tests.searching.test_queries import ids
from tests.web.driving import fetch, serving

COPY = "records/TEST_2026_1.text.zip"


@pytest.fixture(scope="module")
def server(text_cases_disc):
    with serving(text_cases_disc.parent) as url:
        yield url


@pytest.fixture
def series(text_cases_disc, tmp_path):
    ignore = shutil.ignore_patterns("search.index")
    return shutil.copytree(text_cases_disc.parent, tmp_path / "out", ignore=ignore)


def ask(server, query, **parameters):
    return fetch(f"{server}api/search?{urlencode({'q': query, **parameters})}")[1]


def test_each_query_finds_its_documents_and_pages(text_cases_disc):
    source = text_cases_disc.parent
    assert {query: ids(source, query) for query in cases.TEXT_CASES} == cases.TEXT_CASES
    for query, (document, places) in cases.MATCHES.items():
        (hit,) = search(text_cases_disc, query).hits
        assert (str(hit.id), [(m.page, m.part) for m in hit.matches]) == (document, places), query


def test_workers_make_the_same_index(series, monkeypatch):
    monkeypatch.setattr("discmaker.sources.search.entries.IN_PROCESS", 0)
    monkeypatch.setattr("discmaker.sources.search.entries.BATCH", 1_000)
    assert {query: ids(series, query) for query in cases.TEXT_CASES} == cases.TEXT_CASES


def test_the_command_shows_matches_and_hints(text_cases_disc):
    done = made.run("search", text_cases_disc.parent, "spider", "--sort", "relevance")
    assert done.out.splitlines()[-1].split()[:5] == [IDS["U"], "3", "claims", "A", "method"]
    (hit,) = made.run("search", text_cases_disc.parent, "spider", "--json").json["hits"]
    assert (hit["image"], hit["matches"][0]["page"]) == (str(text_cases_disc), 3)
    assert made.run("search", text_cases_disc, "kettles AND stir").err.splitlines()[-4:] == [
        "0 documents found.",
        "  kettle* AND stir* finds 1 document",
        "  6 of 10 documents have no text",
        "  1 of 10 documents has no title, abstract or names",
    ]
    assert made.run("search", text_cases_disc, "a", "--sort", "size").status == 2


def test_hits_are_sorted_by_date_with_the_undated_last(text_cases_disc, server):
    wanted = [IDS[each] for each in "OUAD"]
    assert ids(text_cases_disc, "PC=US", sort="published") == wanted
    hits = ask(server, "PC=US", sort="published", newest="true")["hits"]
    assert [hit["id"] for hit in hits] == [*wanted[2::-1], wanted[3]]
    assert ids(text_cases_disc, "PC=US", sort="number", newest=True) == wanted[::-1]


def test_each_count_is_what_its_query_leaves(server):
    answer = ask(server, "paddle OR PC=JP", counts="true")
    counts = {k: [(c["value"], c["count"]) for c in held] for k, held in answer["counts"].items()}
    assert counts["office"] == [("EP", 2), ("JP", 1), ("US", 1)]
    assert counts["year"] == [("2000", 1), ("1999", 1), ("1992", 1), ("1900", 1)]
    assert counts["class"][0] == ("G01J", 2)
    assert ("架空電機株式会社", 1) in counts["applicant"]
    for each in (each for held in answer["counts"].values() for each in held):
        assert ask(server, f"(paddle OR PC=JP) AND {each['query']}")["total"] == each["count"]
    assert answer["hits"][0]["image"] == "TEST_2026_1.iso"
    assert ask(server, '"piston crank"')["hints"][0]["query"] == '"piston crank"~5'


def test_sru_has_the_fields_of_the_text(server):
    wanted = {
        'st40.CLM="node ranking"': "U",
        "DESC=spider": "",
        "TX=crank prox/distance<=4/ordered TX=piston": "O",
        "paddle not kiln": "EO",
    }
    for query, letters in wanted.items():
        _, xml = fetch(f"{server}sru?{urlencode({'query': query})}")
        found = etree.fromstring(xml).iterfind(".//{*}controlfield[@tag='001']")
        assert [each.text for each in found] == [IDS[each] for each in letters], query
        assert b"diagnostic" not in xml


def test_the_server_gives_a_documents_words(server):
    _, text = fetch(f"{server}api/documents/{IDS['O']}/text")
    assert [page and page["lines"][0][0][0] for page in text["pages"]] == ["The", None, "bucket"]
    assert fetch(f"{server}api/documents/{IDS['O']}/text?page=3")[1]["pages"] == text["pages"][2:]
    _, text = fetch(f"{server}api/documents/{IDS['F']}/text")
    assert (text["pages"], text["parts"]["claims"]) == ([], "A kiln with a paddle.\n")


def test_the_text_is_searched_with_the_images_away_and_the_index_lost(series, tmp_path):
    (series / "TEST_2026_1.iso").unlink()
    discmaker.index(series, tmp_path / "other")
    for source in (series, tmp_path / "other"):
        found = search(source, "spider")
        assert [(h.image, h.matches[0].page) for h in found.hits] == [(None, 3)]
        assert made.rules(found.findings) == {"search.coverage"}


@pytest.mark.parametrize("indexed", [False, True])
def test_a_lost_or_damaged_copy_is_made_again_from_the_image(series, indexed):
    sound = (series / COPY).read_bytes()
    if indexed:
        search(series, "spider")
        (series / COPY).unlink()
    else:
        (series / COPY).write_bytes(sound[:90] + bytes([sound[90] ^ 1]) + sound[91:])
    found = search(series, "stirred")
    assert (found.total, made.rules(found.findings)) == (1, {"series.rebuilt", "search.coverage"})
    assert (series / COPY).read_bytes() == sound


def test_lost_text_is_reported_until_the_image_is_back(series, tmp_path):
    shutil.move(series / "TEST_2026_1.iso", tmp_path)
    (series / COPY).unlink()
    for _ in range(2):
        found = search(series, "spider OR TI=bricks")
        assert (found.total, made.rules(found.findings, "warning")) == (1, {"search.no-text"})
    shutil.move(tmp_path / "TEST_2026_1.iso", series)
    assert search(series, "spider OR TI=bricks").total == 2
    assert made.rules(search(series, "spider").findings) == {"search.coverage"}


def test_a_replaced_disc_takes_its_text_with_it(series, tmp_path):
    search(series, "spider")
    made.build(made.batch(tmp_path / "in", "EP0000001A1"), series, replace=True)
    assert (search(series, "TX=*").total, (series / COPY).exists()) == (0, False)


def test_damaged_text_on_a_disc_costs_only_that_documents(text_cases_disc, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    folder = discs.unpacked(text_cases_disc, tmp_path / "disc")
    words = folder / "OTHERAPL/FULLTEXT/USB1/06285999.TXT"
    words.write_bytes(words.read_bytes().replace(b"spider", b"slider"))
    found = search(folder, "spider OR slider OR crank")
    assert ([str(hit.id) for hit in found.hits], made.rules(found.findings)) == (
        [IDS["O"]],
        {"search.no-text", "search.coverage"},
    )
