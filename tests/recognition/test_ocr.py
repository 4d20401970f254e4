"""Tesseract itself on small pages, and scripts in its place for what it seldom does."""

import io
import os
import shutil
from dataclasses import replace
from datetime import date

import pymupdf_fonts
import pytest
from PIL import Image, ImageDraw, ImageFont

from discmaker.model.errors import JobError, UsageError
from discmaker.model.numbers import DocumentId, parse_id
from discmaker.model.offices import OFFICES
from discmaker.model.records import Record
from discmaker.pages.formats import open_pages
from discmaker.recognition import languages, tesseract
from discmaker.recognition.cache import VARIABLE
from discmaker.recognition.captions import is_upside_down
from discmaker.recognition.ocr import Unread, open_ocr
from tests.recognition.typed import page

EP = Record(parse_id("EP1234567A1"), language="en")
FRONT = [
    "(21) Application number: 99203729.1",
    "(22) Date of filing: 08.11.1999",
    "(43) Date of publication: 17.05.2000",
    "(54) Folding ladder",
]
PROSE = ["Each wheel of the frame is free to turn about the shaft, and"] * 7


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    if not shutil.which("tesseract"):
        pytest.skip("tesseract is not installed")
    monkeypatch.setenv(VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def runs(monkeypatch):
    """The languages of each run of the program."""
    made, run = [], tesseract.run
    monkeypatch.setattr(tesseract, "run", lambda *given: made.append(given[2]) or run(*given))
    return made


@pytest.fixture
def printed(tmp_path):
    def scan(lines, turn=0, font=None):
        image = Image.new("1", (2480, 200 + 70 * len(lines)), 1)
        for row, line in enumerate(lines):
            font = font or ImageFont.load_default(40)
            ImageDraw.Draw(image).text((150, 100 + 70 * row), line, font=font, fill=0)
        image.rotate(turn).save(tmp_path / "page.tif", dpi=(300, 300), compression="group4")
        with open_pages(tmp_path / "page.tif") as (read,):
            return read()

    return scan


def unread(record, scans):
    return Unread(record, [bool(s.text) for s in scans], lambda n: scans[n].text, scans.__getitem__)


def read(record, scans, mode="all", **engine):
    ocr = open_ocr(mode, [record])
    (result,) = replace(ocr, engine=replace(ocr.engine, **engine)).read_all([unread(record, scans)])
    return result


def script(tmp_path, text):
    (tmp_path / "engine").write_text(f"#!/bin/sh\n{text}\n")
    (tmp_path / "engine").chmod(0o755)
    return str(tmp_path / "engine")


def test_words_have_their_places_and_make_a_record(printed):
    texts, record, findings, *_ = read(EP, [printed(FRONT)])
    word = next(word for word in texts[0].words if word.text == "Folding")
    left = 150 + ImageFont.load_default(40).getlength("(54) ")
    assert word.left == pytest.approx(left / 300 * 254, abs=5)
    assert (texts[0].origin, texts[0].width, findings) == ("ocr", 2100, [])
    assert (record.title, record.application_number) == ("Folding ladder", "99203729")
    assert str(record.published) == "2000-05-17"


def test_nothing_is_read_twice_and_a_damaged_cache_costs_only_time(printed, runs, cache):
    scans = [printed(["first page"]), printed(["second page"])]
    front = read(EP, scans, "front")
    assert list(front.texts) == [0]
    runs.clear()
    whole = read(EP, scans)
    assert (len(runs), str(whole.texts[1])) == (1, "second page\n")
    assert (read(EP, scans), len(runs)) == (whole, 1)
    for entry in cache.glob("*/*"):
        entry.write_bytes(entry.read_bytes()[:-3])
    assert read(EP, scans) == whole
    runs.clear()
    read(EP, scans[1:], version="6.0.0")
    assert runs


def test_pages_with_words_are_left_alone(printed, runs):
    layer = replace(printed(["image"]), text=page("(54) Folding ladder"))
    result = read(EP, [layer, layer])
    assert (result.texts, result.read.title, runs) == ({}, "Folding ladder", [])


def test_a_layer_that_lacks_the_bibliographic_block_gets_its_record_from_the_image(printed):
    result = read(EP, [replace(printed(FRONT), text=page("only an abstract"))], "front")
    assert (result.texts, result.read.title) == ({}, "Folding ladder")


def test_a_layer_with_a_value_that_cannot_be_read_gets_it_from_the_image(printed):
    layer = page("\n".join(FRONT).replace("08.11.1999", "O8.1?.l99"))
    result = read(EP, [replace(printed(FRONT), text=layer)], "front")
    assert (result.texts, str(result.read.application_date)) == ({}, "1999-11-08")


def test_a_front_page_is_read_once_if_the_office_gives_its_record(printed, runs):
    days = {"published": date(2000, 5, 17), "application_date": date(1999, 11, 8)}
    given = replace(EP, titles={"en": "Ladder"}, inventors=("Roe",), application_number="1", **days)
    assert (list(read(given, [printed(FRONT)]).texts), len(runs)) == ([0], 1)


def test_only_small_print_is_read_at_full_resolution_too(printed, runs):
    engine = open_ocr("all", [EP]).engine
    for size, count in ((40, 1), (18, 3)):
        sight = engine.look(
            printed(["the wheel is free to turn"] * 10, font=ImageFont.load_default(size)), ["eng"]
        )
        assert (str(sight.text).count("wheel"), len(runs)) == (10, count)


def test_a_page_that_is_upside_down_is_read_and_known_for_it(printed):
    layer = replace(printed(["image"]), text=page("(54) Folding ladder"))
    texts = read(EP, [layer, printed(PROSE, 180), printed(PROSE)]).texts
    assert str(texts[1]) == str(texts[2]) == "\n".join(PROSE) + "\n"
    assert [is_upside_down(texts[n]) for n in (1, 2)] == [True, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("echo out of memory >&2; exit 1", "out of memory"), ("exec sleep 60", "within 0.2 seconds")],
)
def test_a_page_that_fails_or_hangs_is_one_warning(printed, tmp_path, cache, text, cause):
    result = read(EP, [printed(FRONT)] * 2, program=script(tmp_path, text), seconds=0.2)
    assert [(f.rule, f.severity, f.page) for f in result.findings] == [
        ("ocr.failed", "warning", 1),
        ("ocr.failed", "warning", 2),
    ]
    assert cause in result.findings[0].message
    assert (result.texts, result.read.is_bare, cache.exists()) == ({}, True, False)


def test_each_run_has_one_thread(printed, tmp_path):
    program = script(tmp_path, 'echo "limit $OMP_THREAD_LIMIT" >&2; exit 1')
    assert "limit 1" in read(EP, [printed(FRONT)], program=program).findings[0].message


def test_documents_come_in_order_and_progress_reaches_its_end(printed):
    blank, steps = printed([]), []
    documents = [unread(Record(parse_id(f"GB{n}A")), [blank] * (n % 3 + 1)) for n in range(1, 9)]
    results = open_ocr("all", [EP]).read_all(documents, 2, lambda *step: steps.append(step[1:]))
    assert [each.read.id.number for each in results] == list("12345678")
    assert (steps[0], steps[-1], steps) == ((0, 17), (17, 17), sorted(steps))


def test_a_missing_engine_or_language_is_said_with_its_command(monkeypatch, tmp_path):
    with pytest.raises(JobError, match=r"apt-get install tesseract-ocr-hun tesseract-ocr-kat`"):
        open_ocr("front", [Record(parse_id("GE12345A")), replace(EP, language="hu")])
    with pytest.raises(UsageError, match="not a list of OCR languages"):
        open_ocr("front", [EP], "--psm 0")
    assert open_ocr("front", [replace(EP, language="hu")], "EN").languages == ("eng",)
    monkeypatch.setattr(tesseract, "version", lambda program: "3.05.02")
    with pytest.raises(JobError, match=r"needs Tesseract 4 or later, and .* is 3\.05"):
        open_ocr("front", [EP])
    monkeypatch.setitem(os.environ, "PATH", str(tmp_path))
    with pytest.raises(JobError, match="install tesseract-ocr tesseract-ocr-eng`"):
        open_ocr("front", [EP])


def test_a_language_that_only_the_front_page_shows_is_a_warning_if_missing(printed):
    scans = [printed(["(21) PCT/JP2010/012345"]), printed(PROSE)]
    result = read(Record(parse_id("WO2011012345A1")), scans, installed=frozenset(["eng"]))
    (finding,) = result.findings
    assert (finding.rule, list(result.texts)) == ("ocr.language", [0])
    assert "tesseract-ocr-jpn" in finding.message


SERBIAN = ["Предмет проналаска је уређај за пречишћавање воде, који садржи кућиште"] * 5


def test_words_that_read_poorly_are_not_kept_and_that_is_said(printed):
    font = ImageFont.truetype(io.BytesIO(pymupdf_fonts.myfont("figo")), 44)
    foreign = printed(SERBIAN, font=font)
    texts, _, (finding,), *_ = read(EP, [printed(FRONT), foreign, foreign])
    assert (list(texts), finding.rule, finding.page) == ([0], "ocr.poor", 2)
    assert "it and 1 later page read poorly as eng" in finding.message
    assert read(EP, [foreign], "front").read.is_bare


def test_every_office_has_languages_that_tesseract_has_models_for():
    models = {
        office: languages.for_tesseract(
            languages.languages_of(Record(DocumentId(office, "1", "A"))), office
        )
        for office in OFFICES
    }
    international = {"EP", "WO", "IB", "EM", "EU", "QZ", "XN", "XU", "XV", "XX"}
    assert {office for office, names in models.items() if not names} == international
    assert all(languages.exists(name) for names in models.values() for name in names)
    wanted = {"RS": "srp srp_latn", "IL": "eng heb", "TH": "tha", "VN": "vie", "EG": "ara"}
    assert {office: " ".join(models[office]) for office in wanted} == wanted
    assert languages.parse("be,kk,mk,fa,hy") == ("bel", "kaz", "mkd", "fas", "hye")


@pytest.mark.parametrize(
    ("record", "said"),
    [
        (Record(parse_id("CA2123456A1")), "no data for fra, so it was read as eng"),
        (replace(EP, language="zu"), "no data for zu, so it was read as eng; name a model"),
    ],
)
def test_english_is_never_taken_instead_in_silence(printed, record, said):
    texts, _, (finding,), *_ = read(record, [printed(["first page"])], installed=frozenset(["eng"]))
    assert (str(texts[0]), said in finding.message) == ("first page\n", True)


@pytest.mark.parametrize("installed", ["Fraktur", "script/Fraktur"])
def test_a_model_of_a_script_can_be_named(monkeypatch, installed):
    monkeypatch.setattr(tesseract, "installed_languages", lambda _: {"eng", installed})
    for given in ("Fraktur+en", "fraktur,eng", "script/Fraktur+eng"):
        assert open_ocr("all", [EP], given).languages == (installed, "eng")
    with pytest.raises(JobError, match="install tesseract-ocr-script-cyrl`"):
        open_ocr("all", [EP], "Cyrillic")
    with pytest.raises(JobError, match="tesseract-ocr-srp tesseract-ocr-srp-latn`"):
        open_ocr("all", [Record(parse_id("RS51234B"))])
