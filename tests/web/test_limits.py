"""The limits of queries, the server and the page. A case that would be huge is feigned."""

from itertools import count
from unittest.mock import Mock
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.searching import cql, hits
from discmaker.searching.query import parse
from discmaker.searching.tree import QueryError
from tests.searching.cases import IDS
from tests.searching.test_engine import indexed
from tests.web import driving
from tests.web.driving import choose, fetch, shows
from tests.web.test_page import ASK_ALL
from tests.web.test_server import sru, texts

# The most that is taken, one more, and the limit as the message names it.
QUERIES = [
    ("x" * 10_000, "x" * 10_001, "10,000"),
    ("(" * 50 + "x" + ")" * 50, "(" * 51 + "x" + ")" * 51, "50"),
    ("x*" * 4, "x*" * 5, "4 asterisks"),
    ("NC=" + "7" * 99 + "*", "NC=" + "7" * 100 + "*", "100 characters"),
]


@pytest.mark.parametrize(("most", "more", "limit"), QUERIES, ids=[each[2] for each in QUERIES])
def test_the_size_of_a_query(most, more, limit):
    parse(most)
    with pytest.raises(QueryError, match=limit):
        parse(more)
    cql.parse(most)
    with pytest.raises(cql.Diagnostic) as caught:
        cql.parse(more)
    assert limit.replace(",", "") in caught.value.details


def test_the_size_of_a_query_on_a_disc(page, cases_page):
    page.goto(cases_page)
    for most, more, limit in QUERIES:
        hits, fault = page.evaluate(ASK_ALL, [most, more])
        assert isinstance(hits, list)
        assert f"up to {limit}" in fault


def test_the_length_of_a_word_and_of_a_field(tmp_path):
    text = f"{'a' * 100}b {'x ' * 65_000}early pair {'x ' * 1000}late words"
    record = Record(DocumentId("EP", "1", "A1"), abstracts={"en": text})
    wanted = {
        "a" * 100 + "c": 1,
        "a" * 99: 0,
        '"early pair"': 1,
        "late words": 1,
        '"late words"': 1,
    }
    index = indexed(tmp_path, [(record, [])])
    assert {query: hits.find(index, parse(query).tree)[0] for query in wanted} == wanted


@pytest.mark.parametrize("route", ["search?q=*", "browse?field=TI"])
def test_one_answer_of_the_api(server, route):
    assert fetch(f"{server}api/{route}&limit=1000")[0] == 200
    status, body = fetch(f"{server}api/{route}&limit=1001")
    assert (status, body["findings"][0]["message"][-5:]) == (400, "1,000")


def test_one_answer_of_sru(server, cases_disc, monkeypatch):
    assert texts(sru(server), "setting") == ["1000"]
    monkeypatch.setattr("discmaker.web.sru.MOST", 2)
    with driving.serving(cases_disc.parent) as url:
        found = sru(url, query="PC=US", maximumRecords=3)
        assert texts(found, "recordPosition") + texts(found, "nextRecordPosition") == list("123")
        assert texts(sru(url, scanClause="DS=A", maximumTerms=3), "value") == ["DE", "FR"]


def test_the_body_of_a_post(server):
    body = urlencode({"query": "pump", "x-pad": ""}).encode().ljust(128 * 1024, b"x")
    assert b"numberOfRecords>2<" in fetch(f"{server}sru", body)[1]
    assert fetch(f"{server}sru", body + b"x") == (413, b"A request may have up to 128 KiB.\n")


def feign(page, server, hits, pages=2):
    """As if the search had found so many documents, and the one shown had so many pages."""
    page.goto(server)
    shows(page, IDS["C"], 1)
    page.evaluate(
        """async ([total, pages]) => {
          const { state } = await import("viewer/state.js");
          const record = { ...state.record, pages };
          const hits = Array.from({ length: total }, (_, n) => ({ ...record, id: `EP${n}A1` }));
          Object.assign(state, { total, hits, record });
        }""",
        [hits, pages],
    )


def test_marking_all_hits(page, server):
    feign(page, server, 1001)
    page.click("#mark-all")
    expect(page.locator("#notice")).to_contain_text("Up to 1,000 hits")
    expect(page.locator("#marked-count")).to_be_empty()


@pytest.mark.parametrize(
    ("dialog", "hits", "pages", "labels", "button", "words"),
    [
        ("print", 1, 1000, ["The record of each"], "[autofocus]", "up to 1,000 pages"),
        ("print", 10_001, 1, [], "#print-list", "up to 10,000 documents"),
        ("download", 1, 2001, [], "[autofocus]", "up to 2,000 pages"),
        ("download", 100_001, 1, ["Records as JSON"], "[autofocus]", "Up to 100,000 hits"),
    ],
)
def test_one_job(page, server, dialog, hits, pages, labels, button, words):
    feign(page, server, hits, pages)
    page.get_by_label(f"{dialog.title()} several").click()
    choose(page, dialog, "All hits", *labels)
    page.click(f"#{dialog}-dialog {button}")
    expect(page.locator(f"#{dialog}-form output")).to_contain_text(words)


def test_a_file_of_4_gb(page, server):
    page.goto(server)
    faults = page.evaluate("""async () => {
      const { tiff, zip } = await import("viewer/output/formats.js");
      const huge = { size: 2 ** 32, length: 2 ** 32, arrayBuffer: () => new ArrayBuffer(0) };
      const jobs = [zip([["a", huge]]), tiff([{ stream: huge }], true)];
      return Promise.all(jobs.map((job) => job.then(() => "", (error) => error.message)));
    }""")
    assert faults == [f"That is more than the 4 GB that a {x} file holds." for x in ("ZIP", "TIFF")]


def test_saved_queries_and_zoom(page, server, tmp_path):
    page.goto(server)
    shows(page, IDS["C"], 1)
    for factor, zoom in ((1000, "1600"), (0.001, "10")):
        page.evaluate("async (by) => (await import('viewer/reader/reader.js')).zoomBy(by)", factor)
        expect(page.locator("#zoom")).to_have_value(zoom)
    page.click("[data-open=saved]")
    for text, note in (
        ("x\n" * (1 << 19) + "x", "up to 1 MB"),
        ("\n".join(map(str, range(1001))), "up to 1,000 queries"),
    ):
        (tmp_path / "queries.txt").write_text(text)
        page.set_input_files("#load-queries", tmp_path / "queries.txt")
        expect(page.locator("#saved-note")).to_contain_text(note)
    assert page.locator("#saved li").count() == 0


def test_the_time_of_a_served_query(cases_disc, monkeypatch):
    with driving.serving(cases_disc.parent) as url:
        with monkeypatch.context() as patch:
            clock = Mock(monotonic=count(step=11).__next__)
            patch.setattr("discmaker.searching.time_limit.time", clock)
            status, answer = fetch(f"{url}api/search?q=colo*+NEAR+match*")
            uris = texts(sru(url, query="colo* prox match*"), "uri")
        assert fetch(f"{url}api/search?q=colo*+NEAR+match*")[1]["total"] == 2
    (finding,) = answer["findings"]
    assert (status, finding["rule"], "total" in answer) == (503, "search.time-limit", False)
    assert "stopped after 20 s" in finding["message"]
    assert uris == ["info:srw/diagnostic/1/47"]
