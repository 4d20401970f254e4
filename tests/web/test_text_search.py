"""Searching a disc's text from its own page, with no server."""

import random
import re
from collections import Counter
from itertools import pairwise

import pytest

from discmaker.disc import text_index
from discmaker.pages.pdf.writer import write_pdf
from tests import made
from tests.exchange.test_office_text import DOCUMENT
from tests.pages.test_pdf_writer import BARE, row, worded
from tests.searching import cases
from tests.web import answers, driving
from tests.web.answers import ids

COMMON = ["the", "of", "pump", "pumps", "valve", "rod", "seal", "λογοσ", "半", "𠮷", "﨎"]
RARE = [f"{a}{b}{c}" for a in "pqz" for b in "aeiou" for c in "bcdfghjklnpqstvwxyz"]
XML = "GB2000001A"


def lines(*texts):
    return worded(*(row(text, 300 + 60 * n) for n, text in enumerate(texts)))


@pytest.fixture(scope="module")
def texts():
    """Of each document, its passages. Stop words and rare words alike, in several segments."""
    chance = random.Random(3)

    def passage(length):
        return " ".join(chance.choice(chance.choice([COMMON, RARE])) for _ in range(length))

    pages = {f"EP000000{n}A1": [passage(9) for _ in range(3)] for n in range(1, 7)}
    return pages | {XML: [passage(5000), passage(40)]}


@pytest.fixture(scope="module")
def image(texts, tmp_path_factory):
    batch = made.batch(tmp_path_factory.mktemp("batch"), XML, "EP0000007A1")
    pages = {name: list(map(lines, each)) for name, each in texts.items() if name != XML}
    pages["US1A"] = [
        BARE,
        lines("A wind-driven KETTLE, <b>𠮷野</b> for node rank-", "ing, is wind-", "driven."),
        lines("Kettle, kettle; Größe"),
    ]
    for name, each in pages.items():
        (batch / f"{name}.pdf").write_bytes(write_pdf(each, "title"))
    body = "<description><p>{}</p></description><claims><claim>{} kettle</claim></claims>"
    (batch / "text.xml").write_text(DOCUMENT.format(body.format(*texts[XML])), "utf-8")
    (batch / "records.csv").write_text(
        "id,title_en,published,applicants,ipc\n"
        "EP0000007A1,Kettle,2001-02-03,Acme Ltd,A47J 27/21\nUS1A,,1999-01-05,ACME LTD.,\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_index, "SEGMENT_TEXT", 250)
        return made.build(batch, tmp_path_factory.mktemp("text") / "out").discs[0].path


@pytest.fixture(scope="module")
def address(image):
    return driving.on_disc(image, image.parent.parent / "files")


def questions(texts):
    """Queries, each with a regular expression that means the same."""
    chance, runs = random.Random(5), [each.split() for held in texts.values() for each in held]
    for _ in range(16):
        run = chance.choice(runs)
        a, b, c = run[(at := chance.randrange(len(run) - 2)) : at + 3]
        other, most = chance.choice(chance.choice(runs)), chance.randrange(6)
        gap = rf"( \S+){{0,{most}}} "
        yield f'"{a} {b} {c}"', f"{a} {b} {c}"
        yield f'"{a} * {c}"', rf"{a} \S+ {c}"
        yield f'"{c}" ADJ/{most} "{other}"', f"{c}{gap}{other}"
        yield f'"{b} {c}" NEAR/{most} "{other}"', f"({b} {c}{gap}{other}|{other}{gap}{b} {c})"
        if a in RARE:
            yield f'"{a[:2]}* {b}"', rf"{a[:2]}\S* {b}"
            yield f'"?{a[1:]}" ADJ/{most} "{other}"', rf"\S{a[1:]}{gap}{other}"
    for one, other in pairwise(runs):  # no phrase runs on to the next page
        yield f'"{one[-1]} {other[0]}"', f"{one[-1]} {other[0]}"
    yield from ((f'TX="{word}"', word) for word in [*RARE[::4], "﨎", "aaa", "zzz"])


@pytest.mark.parametrize("form", ["image", "folder"])
def test_the_index_answers_as_a_scan_of_the_text_does(form, page, image, address, texts):
    folder = image.parent.parent / "files"
    assert len(list(folder.glob("OTHERAPL/TEXTINDX/*"))) > 2
    answers.start(page, address, image if form == "image" else folder)
    wanted = {
        query: [
            name
            for name, held in texts.items()
            if any(re.search(f" {pattern} ", f" {each} ") for each in held)
        ]
        for query, pattern in list(questions(texts))[:: 1 if form == "image" else 5]
    }
    assert {query: ids(each) for query, each in answers.ask(page, wanted).items()} == wanted
    assert len(set(map(tuple, wanted.values()))) > 5


def test_the_table_of_text_queries_holds_in_the_browser(page, text_cases_disc, tmp_path):
    answers.start(page, driving.on_disc(text_cases_disc, tmp_path), text_cases_disc)
    found = answers.ask(page, cases.TEXT_CASES)
    assert {
        query: each.get("error", ids(each)) for query, each in found.items()
    } == cases.TEXT_CASES
    for query, wanted in cases.MATCHES.items():
        (hit,) = answers.one(page, query)["hits"]
        assert (hit["id"], [(m["page"], m["part"]) for m in hit["matches"]]) == wanted, query


def test_a_hit_has_its_best_matches(page, image, address):
    answers.start(page, address, image)

    def matches(query):
        return [
            (m["page"], m["part"], [m["snippet"][start:end] for start, end in m["marks"]])
            for hit in answers.one(page, query)["hits"]
            for m in hit["matches"]
        ]

    assert matches('"node ranking"') == [(2, None, ["node ranking"])]
    assert matches('"wind driven"') == [(2, None, ["wind-driven", "wind-driven"])]
    assert matches("kettle PC=US") == [(3, None, ["Kettle", "kettle"]), (2, None, ["KETTLE"])]
    assert matches("kettle ranking NOT zzz")[0] == (2, None, ["KETTLE", "ranking"])
    assert matches("grosse") == [(3, None, ["Größe"])]
    assert matches("CLM=kettle") == [(None, "claims", ["kettle"])]
    assert matches("DESC=kettle OR rank OR th*") == []


def test_hits_are_sorted_counted_and_advised_on(page, image, address):
    answers.start(page, address, image)
    titled, worded = "EP0000007A1", "US1A"
    for sort, newest, order in (
        ("disc", False, [titled, XML, worded]),
        ("number", True, [worded, XML, titled]),
        ("published", False, [worded, titled, XML]),
        ("published", True, [titled, worded, XML]),
        ("relevance", False, [titled, worded, XML]),
    ):
        found = answers.one(page, "kettle", sort=sort, newest=newest)
        assert ids(found) == order
    counts = {name: [(c["value"], c["count"]) for c in of] for name, of in found["counts"].items()}
    assert counts == {
        "office": [("EP", 1), ("GB", 1), ("US", 1)],
        "kind": [("A", 2), ("A1", 1)],
        "year": [("2001", 1), ("1999", 1)],
        "class": [("A47J", 1)],
        "applicant": [("ACME LTD.", 2)],
    }
    for count in (each for of in found["counts"].values() for each in of):
        assert answers.one(page, f"kettle AND {count['query']}")["total"] == count["count"]
    assert answers.one(page, "TX=kett")["hints"] == [
        {"message": "TX=kett* finds 2 documents", "query": "TX=kett*"},
        {"message": "1 of 9 documents has no text", "query": None},
    ]


def test_the_text_s_terms_are_browsed(page, image, address, texts):
    answers.start(page, address, image)

    def browse(*asked):
        found = page.evaluate("asked => disc.browse(...asked)", list(asked))
        return [(each["term"], each["count"]) for each in found]

    held = Counter(word for each in texts.values() for word in set(" ".join(each).split()))
    terms = sorted(held.items())
    assert browse("TX", "Z", 60, False) == [each for each in terms if each[0] >= "z"][:60]
    assert browse("TX", "r", 9, True) == [each for each in terms if each[0] < "r"][-9:]
    claimed = sorted({"kettle", *texts[XML][1].split()} - {"of", "the"})
    assert browse("CLM", "", 12, False) == [(term, 1) for term in claimed[:12]]


def test_records_are_searched_with_nothing_chosen_and_the_user_is_told(page, address):
    answers.start(page, address)
    found = answers.ask(page, ["kettle", "TI=kettle", "US1A OR *"])
    assert ids(found["kettle"]) == ids(found["TI=kettle"]) == ["EP0000007A1"]
    assert [each["rule"] for each in found["kettle"]["findings"]] == ["search.text-unread"]
    assert found["TI=kettle"]["findings"] == []


def test_a_query_reads_slices_of_the_index_and_the_text_of_listed_hits(page, image, address):
    answers.start(page, address, image.parent.parent / "files")
    page.evaluate("""() => {
      const { slice } = Blob.prototype;
      window.read = [];
      Blob.prototype.slice = function (...span) {
        const part = slice.apply(this, span);
        read.push([this.name, part.size < this.size]);
        return part;
      };
    }""")
    found = answers.one(page, '"the" NEAR/9 p*', limit=1)
    read = page.evaluate("read")
    assert found["total"] > 2
    assert all(is_slice for name, is_slice in read if name.endswith(".IDX"))
    assert [name for name, _ in read if not name.endswith(".IDX")] == [f"0{ids(found)[0][2:9]}.TXT"]


@pytest.mark.parametrize(
    ("name", "at", "wanted"),
    [("0001.IDX", 2, 1), ("0001.IDX", 20, 1), ("0001.IDX", -1, 1), ("00000001.TXT", 5, 3)],
)
def test_damage_is_told_and_never_searched(name, at, wanted, page, image, address, tmp_path):
    good = max((image.parent.parent / "files").rglob(name)).read_bytes()
    bad = bytearray(good)
    bad[at] ^= 1
    (tmp_path / "bad.iso").write_bytes(image.read_bytes().replace(good, bad))
    answers.start(page, address, tmp_path / "bad.iso")
    found = answers.one(page, "kettle OR zzz")
    assert found["total"] == wanted
    assert [f"{name} is damaged" in each["message"] for each in found["findings"]] == [True]


def test_words_are_found_among_a_page_s_words(page, server):
    page.goto(server)
    written = ["Node", "rank-\n", "ing,", "of", "the", "wind-\n", "driven", "半導体", "Größe."]
    asked = {
        '"node ranking" NOT grosse': [[0, 2]],
        "node NEAR/5 driven": [[0, 0], [6, 6]],
        "wind-driven 導体 t*": [[5, 6], [7, 7]],
        "TI=node OR DESC=node OR CLM=grosse": [[8, 8]],
        "(node": [],
    }
    found, typed = page.evaluate(
        """async ([queries, written]) => {
          const { marksOf, marksOfPhrase } = await import("viewer/search/highlights.js");
          return [
            queries.map((query) => marksOf(query)(written, "claims")),
            ["ranking of the", "the win", "(", "node of"].map((t) => marksOfPhrase(t)(written)),
          ];
        }""",
        [list(asked), written],
    )
    assert found == list(asked.values())
    assert typed == [[[1, 4]], [[4, 6]], [], []]
