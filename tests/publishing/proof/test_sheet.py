import base64
import io

import numpy as np
import pytest
from lxml import html
from PIL import Image

from discmaker.model.numbers import parse_id
from discmaker.publishing.proof.holes import number_runs
from tests import made
from tests.intake.test_recognising import NAME, patent
from tests.publishing.proof.batches import page, scan

SETTINGS = ("--title", "Test", "--publisher", "Example", "--date", "2026-03-04", "--jobs", 1)
MARKUP = '</bdi><script>alert(1)</script><img src=x onerror="alert(2)">{{ 7 * 7 }}'


@pytest.fixture
def week(batch):
    """Of its three documents, the last has a negative page."""
    scan(batch, "EP0443813A1", page(1), page(2))
    scan(batch, "EP0443815A2", page(3), page(4))
    scan(batch, "EP0443819A1", page(5), ~page(6))
    (batch / "r.csv").write_text(
        "id,title,claims_pages\nEP443813A1,Pump,2\nEP443815A2,Valve,2\nEP443819A1,Seal,1-2"
    )
    return batch


def build(batch, *options):
    return made.run("build", batch, "-o", batch.parent / "out", *SETTINGS, *options)


def sheet_of(batch, *options, status=0):
    done = build(batch, "--html", batch.parent / "proof.html", *options)
    assert done.status == status, done.err
    return html.parse(batch.parent / "proof.html").getroot()


def text(node):
    return " ".join(node.text_content().split())


def test_flagged_pages_come_first_and_each_front_page_stands_beside_its_record(week, tmp_path):
    sheet = sheet_of(week, "--dry-run")
    assert not (tmp_path / "out").exists()
    assert sheet.xpath("//article/@id") == ["EP0443819A1", "EP0443813A1", "EP0443815A2"]
    flagged, first, _ = sheet.xpath("//article")
    assert "Page 2: it is a negative" in text(flagged)
    assert "Title Pump Parts claims 2" in text(first)
    assert "EP0443814 EP0443816 to EP0443818" in text(sheet.find(".//table"))
    for source, true in zip(
        sheet.xpath("//img/@src"), (~page(6), page(5), page(1), page(3)), strict=True
    ):
        data = base64.b64decode(source.removeprefix("data:image/png;base64,"))
        assert np.array_equal(np.asarray(Image.open(io.BytesIO(data)).convert("L")) < 128, true)
    assert all(link.startswith(("#", "data:")) for _, _, link, _ in sheet.iterlinks())


def test_it_changes_no_byte_of_the_disc_and_may_lie_in_the_series(week, tmp_path):
    plain = made.build(week, tmp_path / "plain").discs[0].path.read_bytes()
    path = tmp_path / "out/proof.html"
    assert "Nothing else was written" in build(week, "--html", path, "--dry-run").out
    assert build(week, "--html", path, "--strict").status == 1
    assert "No disc was made" in path.read_text("utf-8")
    assert f"Proof sheet: {path}" in build(week, "--html", path).out
    assert "Test 2026 1" in path.read_text("utf-8")
    assert (tmp_path / "out/TEST_2026_1.iso").read_bytes() == plain


def test_a_refused_batch_has_a_sheet_with_its_errors_first(week):
    (week / "EP0443820A1.tif").write_bytes(b"II*\0 and no more")
    sheet = sheet_of(week, status=1)
    assert "refused" in text(sheet.find(".//h1"))
    assert sheet.xpath("//article/@id")[:2] == ["EP0443820A1", "EP0443819A1"]
    assert "EP0443820A1.tif" in text(sheet.find(".//article"))
    assert len(sheet.xpath("//img")) == 4
    assert "refused" not in text(sheet_of(week, "--skip-bad", status=3).find(".//h1"))


def test_so_has_one_that_the_series_refuses(week):
    made.build(scan(week.parent, "XX1A1"), week.parent / "out", date="2026-06-01")
    sheet = text(sheet_of(week, status=2))
    assert "is before the date of Test 2026 1" in sheet
    assert "it is a negative" in sheet


def test_so_has_one_without_a_document(batch):
    assert "no documents were found" in text(sheet_of(batch, status=1))


def test_users_text_stays_text(batch):
    scan(batch / "<b>&amp;", "EP0443813A1", ~page(1))
    (batch / "<i>.doc").write_text("notes")
    cell = '"' + MARKUP.replace('"', '""') + '"'
    (batch / "r.csv").write_text(f"id,title,inventors,abstract\nEP443813A1,{cell},{cell},{cell}")
    sheet = sheet_of(batch, "--dry-run")
    assert (sheet.xpath("//script | //i | //*[@onerror]"), len(sheet.xpath("//img"))) == ([], 1)
    assert text(sheet).count(MARKUP) == 3
    assert "<i>.doc" in text(sheet)


@pytest.mark.parametrize(
    "name", ["in/proof.html", "notes.txt", "notes.txt/x.html", "out/DOCADDR.TXT"]
)
def test_a_place_that_will_not_do_stops_the_build_and_harms_nothing(week, tmp_path, name):
    (tmp_path / "notes.txt").write_text("mine")
    before = set(tmp_path.rglob("*"))
    done = build(week, "--html", tmp_path / name)
    assert (done.status, name in done.err) == (2, True)
    assert set(tmp_path.rglob("*")) == before
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_holes_are_counted_within_each_sequence():
    names = "EP10A1 EP11B1 EP13A2 EP900B1 US7000001B1 US7000003B2 US20020000009A1 USD5S USD7S"
    names += " US20020000012A1 US20030000001A1 JPH01000005A JPH01000007A"
    runs = number_runs(map(parse_id, names.split()))
    assert [(run.holes, run.missing, run.leaps) for run in runs] == [
        ([("EP0000012", "EP0000012")], 1, 0),
        ([("EP0000012", "EP0000012"), ("EP0000014", "EP0000899")], 887, 0),
        ([("JPH01000006", "JPH01000006")], 1, 0),
        ([("US7000002", "US7000002")], 1, 0),
        ([("US20020000010", "US20020000011")], 2, 1),
        ([("USD6", "USD6")], 1, 0),
    ]


def test_it_says_what_it_could_not_check(batch):
    patent(batch / f"{NAME}.pdf")
    heading = text(sheet_of(batch, "--dry-run").find(".//h1"))
    assert heading.endswith("no document flagged")
    scan(batch, "EP0443813A1", page(1))
    made.typeset(batch / "EP0443814A1.pdf", "A kettle with no number")
    sheet = sheet_of(batch, "--dry-run")
    assert text(sheet.find(".//h1")) == "Proof sheet: Test 2 numbers not checked"
    assert ["not checked" in text(each) for each in sheet.xpath("//h3")] == [True, True, False]
    gaps = sheet.xpath("//h2[@id='unchecked']/following-sibling::ul[1]/li")
    assert [(text(each[0]), each.xpath(".//a/text()")) for each in gaps] == [
        ("The number of 1 document.", ["EP0443813A1"]),
        ("The number of 1 document.", ["EP0443814A1"]),
        ("Which way up, in 1 document.", ["EP0443813A1"]),
        ("The count of pages of 3 documents.", []),
        ("The dates of 2 documents.", ["EP0443813A1", "EP0443814A1"]),
        ("Whether any document is missing.", []),
    ]
    assert ["--ocr front" in text(each) for each in gaps[:2]] == [True, False]
