"""An exported site in a real browser, from Python's own server and below its root."""

import io
import json
import random
import shutil

import pytest
from PIL import Image
from playwright.sync_api import expect

import discmaker
from benchmarks.static_host import hosting
from discmaker.exporting.site import index
from discmaker.model.errors import UsageError
from tests import made
from tests.searching import cases
from tests.searching.cases import IDS
from tests.web import driving
from tests.web.answers import ids

BELOW = "an office/patents"
_CALL = """async ([method, calls]) => {
  const [{ source }, answers] = [await import("viewer/state.js"), []];
  for (const each of calls) {
    answers.push(await source[method](...each).catch((error) => ({ error: error.message })));
  }
  return JSON.stringify(answers);
}"""
LATER = [
    {"id": "AT1A", "title_en": "Later kettle", "inventors": "An Li", "published": "2020-01-02"},
    {"id": IDS["W"], "title_en": "Pump driven by a breeze", "language": "ko"},
]


@pytest.fixture(scope="module")
def series(text_cases_disc, tmp_path_factory):
    """The table's documents, and a second disc that adds one and supersedes one."""
    folder = tmp_path_factory.mktemp("series")
    shutil.copytree(text_cases_disc.parent, folder / "out")
    made.build(cases.batch(folder / "in", LATER), folder / "out", date="2026-03-11", republish=True)
    return folder / "out"


@pytest.fixture(scope="module")
def host(series, tmp_path_factory):
    root = tmp_path_factory.mktemp("host")
    with pytest.MonkeyPatch.context() as patch:  # several groups, and terms across their pieces
        patch.setattr(index, "GROUP_WORDS", 2500)
        patch.setattr(index, "PIECES", {"passages": 300, "positions": 500})
        assert discmaker.export(series, root / BELOW, to="site").documents == len(IDS) + 1
    assert len(list((root / BELOW / "data/index").iterdir())) == 3
    with hosting(root) as (url, _):
        yield f"{url}{BELOW}/", root / BELOW


@pytest.fixture
def site(page, host):
    page.goto(host[0])
    expect(page.locator("#count")).to_have_text("11 documents")
    return page


def call(page, method, *calls):
    return json.loads(page.evaluate(_CALL, [method, calls]))


def test_it_finds_what_the_command_finds(site, series):
    chance, table = random.Random(11), [*cases.CASES, *cases.TEXT_CASES]

    def changed(query):
        at = chance.randrange(len(query) + 1)
        return query[:at] + chance.choice(["*", *cases.PIECES]) + query[at + chance.randrange(2) :]

    def in_python(query):
        try:
            return [str(hit.id) for hit in discmaker.search(series, query).hits]
        except UsageError:
            return None

    others = ["IN=a?", "a?", "IN=*", "breeze", "COVERAGE=none"]
    queries = [*table, *others, *(changed(chance.choice(table)) for _ in range(40))]
    answers = call(site, "search", *([query, 0, 99] for query in queries))
    found = [None if "error" in each else ids(each) for each in answers]
    assert dict(zip(queries, found, strict=True)) == {each: in_python(each) for each in queries}
    assert found[len(table)] == ["AT1A"]


def test_it_sorts_counts_advises_and_browses_as_the_server_does(site, series):
    def told(answer):
        matches = [[(m["page"], m["part"]) for m in hit.pop("matches")] for hit in answer["hits"]]
        hits = [hit | {"image": None} for hit in answer["hits"]]
        hints = [each["query"] for each in answer.get("hints", ())]
        return answer["counts"] | answer["coverage"] | {"hits": hits, "in": matches, "try": hints}

    asked = [
        *((query, "disc") for query in [*cases.MATCHES, "TX=kett", "AT=nobody", "kiln ranking"]),
        *(("*", sort) for sort in ("disc", "number", "published")),
    ]
    fields = [*cases.TERMS, ("IN", ""), ("BI", "p"), ("CLM", ""), ("NC", ""), ("DS", "")]
    with driving.serving(series) as url:
        answers = []
        for address in (site.url, url):
            site.goto(address)
            found = call(site, "search", *([q, 0, 50, False, sort, True] for q, sort in asked))
            terms = call(site, "browse", *([*each, 5, False] for each in fields))
            answers.append(dict(zip(asked + fields, [*map(told, found), *terms], strict=True)))
    for key, answer in answers[0].items():
        assert answer == answers[1][key], key


def test_a_title_outranks_the_text(site):
    for answer in call(
        site, "search", *([q, 0, 9, False, "relevance"] for q in ("kettle", "kett*"))
    ):
        assert ids(answer)[0] == "AT1A"
        assert answer["total"] == 3


def test_a_word_needs_no_positions_and_nothing_from_elsewhere(page, host):
    page.goto(f"{host[0]}#q=crank")
    expect(page.locator("#hits mark")).to_have_text("crank")
    asked = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    assert all(each.startswith(host[0].replace(" ", "%20")) for each in asked)
    fetched = {each.partition("/data/")[2] for each in asked}
    assert {each.split("/")[2] for each in fetched if "index/" in each} == {"list.bin", "passages"}
    assert {each.split("/")[1] for each in fetched if "documents/" in each} == {IDS["O"]}


def test_a_document_is_read_printed_and_downloaded(site, host):
    site.goto(f"{host[0]}#doc={IDS['J']}&page=2")
    driving.shows(site, IDS["J"], 2)
    driving.shows_pixels(site, (pages := made.document(cases.RECORDS["J"]["id"]))[1])
    site.keyboard.press("p")
    assert made.same([pixels for _, pixels in driving.printed(site)], pages)
    site.goto("about:blank")
    site.goto(f"{host[0]}#doc={IDS['U']}&view=text")
    expect(site.locator("#prose")).to_contain_text("A crawler follows each link")
    site.keyboard.press("d")
    expect(site.locator("#disc-downloads")).to_be_hidden()
    name, pdf = driving.downloaded(site)
    assert name == f"{IDS['U']}.pdf"
    assert "spider" in driving.sides_of(pdf)[2][0]


def test_plain_pages_lead_to_each_other_and_keep_text_as_text(site, host):
    site.get_by_role("link", name="Issues").click()
    assert site.locator("td a").all_text_contents() == ["Test 2026 2", "Test 2026 1"]
    site.get_by_role("link", name="Test 2026 1").click()
    expect(site.locator("table")).to_contain_text(cases.MARKUP)
    assert IDS["W"] not in site.inner_text("table")
    site.get_by_role("link", name=IDS["A"]).click()
    expect(site).to_have_title(f"{IDS['A']} {cases.MARKUP}")
    expect(site.locator("dl")).to_contain_text(cases.MARKUP)
    assert site.locator("script, b").count() == 0
    links = site.evaluate("[document.images[0].src, document.querySelector('.actions a').href]")
    first, pdf = (driving.fetch(each)[1] for each in links)
    pages = made.document(IDS["A"])
    assert Image.open(io.BytesIO(first)).tobytes() == Image.fromarray(~pages[0]).tobytes()
    assert made.same([pixels for _, pixels in driving.sides_of(pdf)], pages)
    site.get_by_role("link", name="Read it in the search page").click()
    driving.shows(site, IDS["A"], 1)


@pytest.mark.parametrize(("harm", "told"), [(b"<html>", "is damaged"), (None, "answered 404")])
def test_a_lost_or_damaged_index_is_an_error_and_is_tried_again(harm, told, page, host, tmp_path):
    copy = shutil.copytree(host[1], tmp_path / "site")
    pieces = list(copy.glob("data/index/*/passages/0.bin"))
    sound = [each.read_bytes() for each in pieces]
    for each in pieces:
        each.write_bytes(harm) if harm else each.unlink()
    with hosting(copy) as (url, _):
        page.goto(f"{url}#q=crank")
        expect(page.locator("#query-fault")).to_contain_text(told)
        for each, data in zip(pieces, sound, strict=True):
            each.write_bytes(data)
        assert ids(*call(page, "search", ["crank", 0, 9])) == [IDS["O"]]
