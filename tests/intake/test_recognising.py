"""What the pages say fills the gaps of a build's records, and of `records`."""

import json
import shutil

import pytest
from fpdf import FPDF
from PIL import Image, ImageDraw, ImageFont

import discmaker
from discmaker import InputError, JobError
from tests import discs, made
from tests.outside import judge, shared

FRONT = [  # across and down in mm, size, words
    (20, 25, 16, "(12) United States Patent"),
    (115, 25, 11, "(10) Patent No.: US 9,123,456 B2"),
    (115, 32, 11, "(45) Date of Patent: Sep. 1, 2015"),
    (20, 48, 10, "(54)   KETTLE WITH TWO SPOUTS"),
    (20, 58, 10, "(72)   Inventor: Ann Example, Dover, DE (US)"),
    (20, 68, 10, "(21)   Appl. No.: 13/456,789"),
    (20, 78, 10, "(22)   Filed: Apr. 26, 2012"),
]
BODY = [
    (20, 40, 10, "DETAILED DESCRIPTION"),
    (20, 48, 10, "The kettle is filled through the lid, and pours into two cups."),
    (20, 56, 10, "What is claimed is:"),
    (20, 64, 10, "1. A kettle comprising two spouts and a whistle."),
]
NAME = "US9123456B2"


def patent(path):
    pdf = FPDF(format="letter")
    for page in (FRONT, BODY):
        pdf.add_page()
        for x, y, size, words in page:
            pdf.set_font("Times", size=size)
            pdf.text(x, y, words)
    path.parent.mkdir(parents=True, exist_ok=True)
    pdf.output(path)
    return path


@pytest.fixture(scope="module")
def layered(tmp_path_factory):
    return patent(tmp_path_factory.mktemp("layered") / f"{NAME}.pdf")


@pytest.fixture(scope="module")
def bare_disc(layered):
    """Its pages are scans, and say nothing without OCR."""
    disc = made.build(layered, layered.parent / "a").discs[0].path
    discmaker.export(disc, layered.parent / "scans", to="tiff")
    result = made.build(layered.parent / "scans", layered.parent / "b")
    assert any(
        "--ocr" in each.message for each in result.findings if each.rule == "records.missing"
    )
    return result.discs[0].path


@pytest.fixture(scope="module")
def ocr_cache(tmp_path_factory):
    judge("tesseract", "--version")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISCMAKER_OCR_CACHE", str(tmp_path_factory.mktemp("ocr")))
        yield


def record_of(result):
    return discs.records_of(result.discs[0].path)[NAME]


def test_the_office_wins_and_what_is_read_is_marked(layered, tmp_path):
    (tmp_path / "r.csv").write_text(f"id,title\n{NAME},Given")
    built = made.build([layered, tmp_path / "r.csv"], tmp_path / "out", no_text=True)
    record = record_of(built)
    assert (list(record["titles"].values()), record["published"]) == (["Given"], "2015-09-01")
    assert {"published", "application", "parts"} <= set(record["from_pages"])
    assert ("titles" in record["from_pages"], record["parts"]["claims"]) == (False, [2])
    assert "2015-09-01 *" in made.run("ls", built.discs[0].path).out


def test_data_that_comes_later_replaces_what_was_read(layered, tmp_path):
    first = made.build(layered, tmp_path / "a")
    (tmp_path / "r.csv").write_text(f"id,published\n{NAME},2015-09-08")
    again = made.build([first.discs[0].path, tmp_path / "r.csv"], tmp_path / "b")
    old, new = record_of(first), record_of(again)
    assert (new["published"], new["titles"]) == ("2015-09-08", old["titles"])
    assert set(old["from_pages"]) - set(new["from_pages"]) == {"published"}
    assert "records.conflict" not in made.rules(again.findings)


def test_a_batch_that_was_built_without_its_words_is_known_again(layered, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("discmaker.intake.page_readers.spool_words", lambda path, page: None)
        assert "text" not in record_of(made.build(layered, tmp_path / "out"))
    assert made.rules(made.build(layered, tmp_path / "out").findings, "note") == {
        "series.already-built"
    }


def test_a_file_without_a_number_gets_the_one_on_its_front_page(layered, tmp_path):
    file = shutil.copy(layered, tmp_path / "download.pdf")
    with pytest.raises(InputError, match=rf"name it {NAME}\.pdf"):
        made.build(file, tmp_path / "out")
    shown = discmaker.records(file, jobs=1)
    assert (shown.ok, [str(each.id) for each in shown.records]) == (True, [NAME])
    assert shown.records[0].title.lower() == "kettle with two spouts"


def test_records_leaves_the_pages_beside_a_table_alone(tmp_path):
    made.batch(tmp_path, "EP0000001A1", "EP0000002A1", "fig1a")
    (tmp_path / "EP0000001A1.tif").write_bytes(b"II*\0broken")
    (tmp_path / "r.csv").write_text("id,title\nEP1A1,One")
    shown = discmaker.records(tmp_path, jobs=1)
    assert ([(r.title, r.pages) for r in shown.records], shown.findings) == ([("One", None)], [])
    assert not discmaker.records(tmp_path / "EP0000001A1.tif", jobs=1).ok


def test_an_epo_files_metadata_is_the_offices_data():
    lines = shared("data/reading/labels.jsonl").read_text("utf-8").splitlines()
    files = [shared("data/reading") / json.loads(line)["file"] for line in lines]
    smallest = min(
        (each for each in files if each.name[:2] == "EP"), key=lambda p: p.stat().st_size
    )
    (record,) = discmaker.records(smallest, jobs=1).records
    assert record.titles
    assert "titles" not in record.from_pages


def test_ocr_gives_record_parts_and_text_and_reads_nothing_twice(
    bare_disc, ocr_cache, tmp_path, monkeypatch
):
    built = made.build(bare_disc, tmp_path / "out", ocr="all")
    record, image = record_of(built), built.discs[0].path.read_bytes()
    assert (record["text"], record["published"]) == ("ocr", "2015-09-01")
    assert record["parts"]["claims"] == [2]
    info = json.loads(discs.file_of(built.discs[0].path, "OTHERAPL/DISCINFO/DISC.JSN"))
    version = judge("tesseract", "--version").stdout.split()[1].decode()
    assert info["ocr"] == [f"Tesseract {version}"]
    assert 'ocr = "all"' in (tmp_path / "out/series.toml").read_text()

    monkeypatch.setattr("discmaker.pages.group4.decode", None)
    again = made.build(bare_disc, tmp_path / "out", replace=True)
    assert again.discs[0].path.read_bytes() == image


def test_an_ignored_layer_is_no_warning_once_ocr_has_read_its_page(ocr_cache, tmp_path):
    image = Image.new("L", (1500, 1500), 255)
    for row in range(12):
        line = "Each wheel of the frame is free to turn about the shaft"
        ImageDraw.Draw(image).text((100, 100 + 60 * row), line, 0, ImageFont.load_default(42))
    pdf = FPDF(unit="pt", format=(360, 360))
    pdf.add_page()
    pdf.image(image, 0, 0, 360, 360)
    pdf.set_font("Times")
    pdf.text_mode = "INVISIBLE"
    pdf.text(300, 350, "x")
    pdf.output(path := tmp_path / f"{NAME}.pdf")
    for ocr in ("off", "all"):
        built = made.build(path, tmp_path / ocr, ocr=ocr, dry_run=True)
        assert ("pages.layer" in made.rules(built.findings)) == (ocr == "off")


def test_an_old_disc_is_exported_searchable(bare_disc, ocr_cache, tmp_path):
    assert made.run("export", bare_disc, "--ocr", "-o", tmp_path / "x.pdf").status == 0
    pages = judge("pdftotext", tmp_path / "x.pdf", "-").stdout.decode().split("\f")
    assert ["pours into two cups" in page for page in pages[:2]] == [False, True]


def test_a_missing_engine_is_said_before_any_page_is_read(layered, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("discmaker.intake.page_readers.PageReaders.read", None)
    with pytest.raises(JobError, match="install"):
        made.build(layered, tmp_path / "out", ocr="front")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("ocr", ["off", "front"])
def test_a_page_that_our_rules_stumble_over_is_still_built(
    ocr, layered, ocr_cache, tmp_path, monkeypatch
):
    monkeypatch.setattr("discmaker.recognition.documents.read_record", lambda *given: [][0])
    built = made.build(
        [layered, made.batch(tmp_path / "in", "US9200000B2")], tmp_path / "out", ocr=ocr
    )
    assert NAME in [each.document for each in built.findings if each.rule == "records.not-read"]
    assert (built.discs[0].documents, record_of(built)["text"]) == (2, "layer")
