import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from discmaker import InputError, export, ls, records, search
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from tests import made, outside
from tests.exchange import tapes
from tests.exchange.given import sources

ONE, TWO, THREE = "EP0000001A1", "EP0000002A1", "US5000003A"


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    """Two discs. The second publishes ONE again, with other pages and another title."""
    folder = tmp_path_factory.mktemp("series")
    first = made.batch(folder / "1", ONE, TWO, pages=3)
    (first / "a.csv").write_text(
        f"id,title_en,claims_pages,drawings_pages\n{ONE},Old,,\n{TWO},Teapot,2,3\n"
    )
    second = made.batch(folder / "2", THREE)
    made.tiff(second / f"{ONE}.tif", made.pixels("again"))
    (second / "a.csv").write_text(f"id,title_en\n{ONE},New\n")
    for batch in (first, second):
        made.build(batch, folder / "out", republish=True)
    return folder / "out"


def copied(series, tmp_path):
    return shutil.copytree(series, tmp_path / "copy")


def contents(disc):
    with Disc(disc) as opened:
        retrieval = Retrieval(opened)
        return [
            (
                replace(each.record, disc=None, text=None),
                [(p.size, p.stream, p.parts) for p in retrieval.pages(each)],
            )
            for each in opened.documents
        ]


def test_pdf_as_poppler_reads_it(series, tmp_path):
    export(series, tmp_path, to="pdf")
    outside.judge("pdfimages", "-png", tmp_path / f"{TWO}.pdf", tmp_path / "page")
    pages = [made.pages_in(path)[0] for path in sorted(tmp_path.glob("page*"))]
    assert made.same(pages, made.document(TWO, 3))
    assert b"Teapot" in outside.judge("pdfinfo", tmp_path / f"{TWO}.pdf").stdout


def test_republished_document_comes_from_its_latest_disc(series, tmp_path):
    assert export(series, tmp_path, to="tiff").documents == 3
    assert made.same(made.pages_in(tmp_path / f"{ONE}.tif"), [made.pixels("again")])
    export(series, tmp_path / "a.json")
    held = [
        (each["id"], each["titles"], each["disc"])
        for each in json.loads((tmp_path / "a.json").read_text())
    ]
    assert held == [
        (ONE, {"en": "New"}, "Test 2026 2"),
        (TWO, {"en": "Teapot"}, "Test 2026 1"),
        (THREE, {}, "Test 2026 2"),
    ]


def test_folder_of_discs_under_any_names(series, tmp_path):
    (tmp_path / "discs").mkdir()
    for name, issue in (("b", 1), ("a", 2)):
        shutil.copy(series / f"TEST_2026_{issue}.iso", tmp_path / "discs" / f"{name}.iso")
    export(tmp_path / "discs", tmp_path / "a.csv")
    assert [each.title for each in records(tmp_path / "a.csv").records] == ["New", "Teapot", ""]


def test_parts_keep_their_page_numbers(series, tmp_path):
    run = made.run("export", series, "--to", "png", "--parts", "claims,drawings", "-o", tmp_path)
    assert (run.status, "2 documents with no pages marked" in run.err) == (0, True)
    files = sorted(tmp_path.iterdir())
    assert [each.name for each in files] == [f"{TWO}_0002.png", f"{TWO}_0003.png"]
    assert made.same([made.pages_in(each)[0] for each in files], made.document(TWO, 3)[1:])
    with Image.open(files[0]) as image:
        assert (image.mode, round(image.info["dpi"][0])) == ("1", 300)


def test_query(series, tmp_path):
    run = made.run(
        "export", series, "--to", "pdf", "--query", "TI=teapot", "-o", tmp_path, "--json"
    )
    assert (run.json["documents"], [each.name for each in tmp_path.iterdir()]) == (
        1,
        [f"{TWO}.pdf"],
    )
    assert made.run("export", series, "--query", "TI=old", "-o", tmp_path / "a.csv").status == 1
    assert made.run("export", series, "--query", "TI=(", "-o", tmp_path / "a.csv").status == 2


@pytest.mark.parametrize("form", ["tiff", "png", "st33", "pdf"])
def test_pages_build_again(series, tmp_path, form):
    disc = series / "TEST_2026_1.iso"
    export(disc, tmp_path / "in", to=form)
    export(disc, tmp_path / "in" / "records.csv")
    assert contents(made.build(tmp_path / "in", tmp_path / "out").discs[0].path) == contents(disc)


@pytest.mark.parametrize("form", ["st30", "marc", "marcxml", "csv", "json", "st35"])
def test_real_records_come_back(week_disc, tmp_path, form):
    export(week_disc, tmp_path / "a", to=form)
    lost = {"st30": {"disc": None, "parts": {}}, "st35": {"disc": None}}
    wanted = [replace(each, text=None, **lost.get(form, {})) for each in ls(week_disc).documents]
    for at, each in enumerate(wanted):  # a mark goes with its value
        marks = tuple(key for key in each.from_pages if key != "parts" or each.parts)
        wanted[at] = replace(each, from_pages=marks)
    assert records(tmp_path / "a").records == wanted


def test_real_disc_through_st35_has_the_same_pixels_parts_and_records(week_disc, tmp_path):
    export(week_disc, tmp_path / "week.st35")
    physical = tapes.unblocked((tmp_path / "week.st35").read_bytes())
    assert all(int(each[:5]) == len(each) == 252 + int(each[19:24]) for each in physical)
    assert sum(each[26:29] == b"EMI" and each[37:39] == b"\0\1" for each in physical) == 123
    again = made.build(tmp_path / "week.st35", tmp_path / "out")
    assert contents(again.discs[0].path) == contents(week_disc)
    for name, disc in (("ours", again.discs[0].path), ("given", week_disc)):
        export(disc, tmp_path / name, to="alto", query="US6285999B1")
        export(disc, tmp_path / name, to="text")
    ours, given = (
        {each.name: each.read_bytes() for each in (tmp_path / name).iterdir()}
        for name in ("ours", "given")
    )
    assert ours == given


@pytest.mark.parametrize("form", ["st30", "st35", "st96"])
def test_an_office_s_text_is_found_again_after_a_rebuild(tmp_path, form):
    pages = made.tiff(tmp_path / "in" / "EP1000000A1.tif", made.pixels(1))
    made.build([pages, outside.shared("data/records/marec/EP-1000000-A1.xml")], tmp_path / "first")
    export(tmp_path / "first", tmp_path / "a.aws", to=form)
    made.build([tmp_path / "a.aws", *[pages] * (form != "st35")], tmp_path / "second")
    for name in ("first", "second"):
        assert len(search(tmp_path / name, "TX=clay").hits) == 1
        export(tmp_path / name, tmp_path / f"{name}.txt")
    assert (tmp_path / "first.txt").read_bytes() == (tmp_path / "second.txt").read_bytes()


@pytest.mark.parametrize("form", ["st30", "st96"])
def test_real_text_goes_with_the_records(week_disc, tmp_path, form):
    export(week_disc, tmp_path / "a", to=form)
    held = {
        str(each.record.id): each.text for each in sources(tmp_path, (tmp_path / "a").read_bytes())
    }
    assert "independent of user query" in held["US6285999B1"]["claims"]


@pytest.mark.parametrize(
    ("form", "said"),
    [("marc", "the text, in 2 documents"), ("st30", "the pages of each part, in 5 documents")],
)
def test_what_a_format_cannot_hold_is_said_once(week_disc, tmp_path, form, said):
    (finding,) = export(week_disc, tmp_path / "a", to=form).findings
    assert finding.message == f"{form} has no place for {said}"


def test_words_of_some_pages_do_not_pass_for_the_full_text(tmp_path):
    lines = "The teapot has a lid that is held by a spring"
    made.typeset(tmp_path / "in" / ONE / "1.pdf", "A front page with some words on it", lines)
    made.tiff(tmp_path / "in" / ONE / "2.tif", made.pixels(2, noise=0.05))
    (tmp_path / "in" / "a.csv").write_text(
        f"id,bibliography_pages,description_pages\n{ONE},1,2-3\n"
    )
    made.build(tmp_path / "in", tmp_path / "out")
    findings = export(tmp_path / "out", tmp_path / "a.st30").findings
    assert "known only in part" in findings[-1].message
    assert b"teapot" not in (tmp_path / "a.st30").read_bytes()


def test_front_pages_on_a_tape_do_not_pass_for_the_document(week_disc, tmp_path):
    export(week_disc, tmp_path / "a.st35", parts="bibliography")
    with pytest.raises(InputError, match="EP1000000A1: byte 0: pages 2-12 are missing"):
        made.build(tmp_path / "a.st35", tmp_path / "out")


def test_odd_pages_through_st35(tmp_path):
    made.tiff(tmp_path / "in" / f"{ONE}.tif", made.pixels(1, width=10_008, height=40), dpi=200)
    Image.fromarray(~made.pixels(2)).save(tmp_path / "in" / f"{TWO}.tif", dpi=(204, 98))
    made.tiff(tmp_path / "in" / "JPH11086556A.tif", np.ones((1, 1), bool))
    disc = made.build(tmp_path / "in", tmp_path / "out").discs[0].path
    export(disc, tmp_path / "a.st35")
    assert contents(made.build(tmp_path / "a.st35", tmp_path / "again").discs[0].path) == contents(
        disc
    )


def test_disc_that_is_not_at_hand_is_named(series, tmp_path):
    series = copied(series, tmp_path)
    (series / "TEST_2026_1.iso").unlink()
    run = made.run("export", series, "--to", "pdf", "-o", tmp_path / "pdf")
    assert run.status == 1
    assert f"get the disc Test 2026 1, which is not at hand, for 1 document: {TWO}" in run.err
    assert sorted(each.stem for each in (tmp_path / "pdf").iterdir()) == [ONE, THREE]
    with pytest.raises(InputError, match="Test 2026 1"):
        export(series, tmp_path / "a.st35")
    assert not (tmp_path / "a.st35").exists()
    assert export(series, tmp_path / "a.csv").documents == 3


def test_series_that_has_lost_its_last_disc_gives_the_rest(series, tmp_path):
    series = copied(series, tmp_path)
    for path in [*series.rglob("TEST_2026_2.*"), *series.glob("*.sqlite")]:
        path.unlink()
    result = export(series, tmp_path / "a.csv")
    assert (result.documents, "series.missing" in made.rules(result.findings, "warning")) == (
        2,
        True,
    )


def test_damage_is_never_passed_on(series, tmp_path):
    disc = copied(series, tmp_path) / "TEST_2026_1.iso"
    data = bytearray(disc.read_bytes())
    with Disc(disc) as opened:
        page = opened.file(opened.documents[0].paths[1])
    data[page.offset + page.length - 20] ^= 1
    disc.write_bytes(data)
    result = export(disc, tmp_path / "pdf", to="pdf")
    assert (result.ok, {each.document for each in result.findings}) == (False, {ONE})
    assert [each.stem for each in (tmp_path / "pdf").iterdir()] == [TWO]
    disc.write_bytes(data.replace(b'"Teapot"', b'"Teapit"'))
    with pytest.raises(InputError, match="SHA-256"):
        export(disc, tmp_path / "a.csv")


def test_wrong_usage_and_existing_files(series, tmp_path):
    for arguments in (
        ["--to", "gif", "-o", tmp_path / "a"],
        ["-o", tmp_path / "a"],
        ["--to", "csv", "-o", tmp_path],
        ["--to", "pdf", "--parts", "figures", "-o", tmp_path],
        ["--to", "csv", "--parts", "claims", "-o", tmp_path / "a"],
        ["--to", "json", "--force", "-o", series / "series.toml"],
    ):
        assert made.run("export", series, *arguments).status == 2
    (tmp_path / f"{THREE}.pdf").write_text("mine")
    assert made.run("export", series, "--to", "pdf", "-o", tmp_path).status == 2
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
    assert made.run("export", series, "--to", "pdf", "-o", tmp_path, "--force").status == 0


def test_words_of_a_pdf_reach_st30_and_other_formats_say_that_they_lack_them(tmp_path):
    pdf = made.typeset(tmp_path / "in/EP1000000A1.pdf", "The quokka turns the handle of the pump.")
    records(pdf, tmp_path / "one.st30")
    assert b"The quokka turns" in (tmp_path / "one.st30").read_bytes()
    image = made.build(pdf, tmp_path / "series").discs[0].path
    results = {"marc": records(pdf, tmp_path / "one.mrc")}
    for form in ("tiff", "png", "st33"):
        results[form] = export(image, tmp_path / form, to=form)
    for form, result in results.items():
        (note,) = (each for each in result.findings if each.rule == "export.not-held")
        assert note.message.startswith(f"{form} has no place for the text, in 1 document")
