"""An answer says what it did not look at."""

import pytest
from lxml import etree

import discmaker
from discmaker.model.coverage import coverage_of, searched_parts
from discmaker.model.numbers import parse_id
from discmaker.model.records import Record
from tests import made, outside
from tests.outside import judge
from tests.searching.covered import COUNTS, FRONT, GAP, LEVELS, NONE, UNDIVIDED, WHOLE, XML
from tests.web import driving


def ids(source, query):
    return [str(hit.id) for hit in discmaker.search(source, query).hits]


def named(result, rule):
    return {each.document: each.message for each in result.findings if each.rule == rule}


def test_drawings_and_blank_pages_need_no_words(coverage_disc):
    for source in (coverage_disc, coverage_disc.parent):
        assert made.run("search", source, "PC=EP", "--json").json["coverage"] == COUNTS
        assert {level: ids(source, f"COVERAGE={level}") for level in LEVELS} == LEVELS
    assert "whole, partly or none" in made.run("search", coverage_disc, "COVERAGE=some").err


@pytest.mark.parametrize(
    ("query", "notes"),
    [
        ("scrubber", {"search.coverage"}),
        ("TX=unheard", {"search.coverage"}),
        ("PC=EP NOT TX=scrubber", {"search.coverage"}),
        ("CLM=(scrubber NEAR/2 gas)", {"search.coverage", "search.part-unknown"}),
        ("TI=pump", set()),
        ("*", set()),
        (WHOLE, set()),
    ],
)
def test_a_query_of_the_text_is_told_with_hits_or_without(coverage_disc, query, notes):
    found = discmaker.search(coverage_disc, query)
    assert made.rules(found.findings, "note") == notes


def test_each_note_gives_the_query_that_lists_its_documents(coverage_disc):
    said = " ".join(made.run("search", coverage_disc, "CLM=scrubber").err.split())
    assert "3 of 6 documents not wholly searched: 2 with only some text, 1 with no text" in said
    for query, wanted in {
        "NOT COVERAGE=whole": [FRONT, GAP, NONE],
        "TX=* NOT CLM=*": [UNDIVIDED, FRONT],
    }.items():
        assert f"{query} lists them" in said
        assert ids(coverage_disc, query) == wanted


def test_a_source_with_all_its_text_gets_no_note_unless_only_front_pages_were_pressed(tmp_path):
    pdf = made.typeset(tmp_path / "EP0000001A1.pdf", *["The funnel is of copper and is wide"] * 2)
    own = tmp_path / "covers.toml"
    own.write_text((outside.ROOT / "profiles/first.toml").read_text("utf-8"), "utf-8")
    for number, profile in enumerate(("st40", "first", own)):
        made.build(pdf, tmp_path / f"out{number}", profile=profile, ocr="off")
        found = discmaker.search(tmp_path / f"out{number}", "funnel")
        assert made.rules(found.findings) == (set() if profile == "st40" else {"search.coverage"})


def test_the_server_and_sru_say_the_same(coverage_disc):
    with driving.serving(coverage_disc) as url:
        _, found = driving.fetch(f"{url}api/search?q=unheard")
        _, xml = driving.fetch(f"{url}sru?query=unheard")
        pdfs = [driving.fetch(f"{url}api/documents/{name}.pdf")[1] for name in (GAP, WHOLE)]
    told = [b"have words" in judge("pdfinfo", "-", input=pdf).stdout for pdf in pdfs]
    assert told == [True, False]
    assert found["coverage"] == COUNTS
    assert [each["rule"] for each in found["findings"]] == ["search.coverage"]
    counts = etree.fromstring(xml).find(".//{*}coverage")
    assert {name: int(count) for name, count in counts.items()} == COUNTS


def test_an_export_names_each_document_whose_part_is_not_known(coverage_disc, tmp_path):
    done = discmaker.export(coverage_disc, tmp_path, to="tiff", parts=["claims"])
    assert sorted(named(done, "export.part-unknown")) == [UNDIVIDED, FRONT, NONE, XML]


def test_a_pdf_with_words_on_only_some_pages_says_so(coverage_disc, tmp_path):
    notices = named(discmaker.export(coverage_disc, tmp_path, to="pdf"), "export.some-words")
    assert sorted(notices) == [FRONT, GAP]
    assert "only pages 1, 3 have words" in notices[GAP]
    assert b"Only page 1 has words" in judge("pdfinfo", tmp_path / f"{FRONT}.pdf").stdout
    assert b"Subject" not in judge("pdfinfo", tmp_path / f"{WHOLE}.pdf").stdout


def test_a_description_that_a_release_cut_short_is_searched_on_and_called_unknown():
    parts = {"bibliography": [1], "drawings": [2, 3], "description": [4]}
    record = Record(parse_id("US7654321B2"), pages=7, parts=parts, from_pages=["parts"])
    assert searched_parts(record)["description"] == [4, 5, 6, 7]
    assert {"description", "claims"} <= {*coverage_of(record, {1, 4, 6}).unknown_parts}
    assert "drawings" not in coverage_of(record, {1, 4, 6}).unknown_parts


def test_a_real_description_runs_on_past_pages_without_words(tmp_path):
    made.build(outside.shared("data/reading/US6717577B1.pdf"), tmp_path / "out", ocr="off")
    (hit,) = discmaker.search(tmp_path / "out", "DESC=rasterizer").hits
    assert 19 in [match.page for match in hit.matches]
    assert hit.parts["description"][:3] == [17, 18, 19]
    done = discmaker.export(tmp_path / "out", tmp_path / "part.tif", parts=["description"])
    assert list(named(done, "export.part-unknown")) == ["US6717577B1"]
