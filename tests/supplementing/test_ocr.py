import gzip
import json
import random
import shutil
import subprocess
import sys

import pytest
from lxml import etree

import discmaker
from discmaker.exporting.mount import Documents
from discmaker.recognition import tesseract
from discmaker.recognition.cache import VARIABLE
from discmaker.sources.source import open_disc, open_source
from discmaker.support.locks import holding_lock
from discmaker.support.workers import died_twice
from tests import foreign, made
from tests.outside import judge
from tests.supplementing import shelves
from tests.supplementing.shelves import KETTLE, LADDER, contents, found
from tests.web.driving import fetch, serving

FIRST, SECOND = "ESPACE_1991_1.iso", "ESPACE_1991_2.iso"


def counts(result):
    return result.pages_read, result.pages_known, result.pages_failed, result.pages_left


def file_of(shelf, document):
    (path,) = shelf.glob(f"supplement/readings/*/{document}.jsonl")
    return path


def test_a_shelf_of_bare_pages_becomes_searchable_and_its_images_stay(bare, looks):
    before = contents(bare)
    (note,) = discmaker.search(bare, "stairway").findings
    assert "`discmaker ocr`" in note.message
    done = made.run("ocr", bare, "--json").json
    assert [done[key] for key in ("documents", "pages_read", "pages_known")] == [2, 7, 0]
    assert found(bare, "TI=ladder") == found(bare, "CLM=stairway") == [LADDER]
    assert found(bare, "PA=brew") == found(bare, "DESC=boiler") == [KETTLE]
    assert found(bare, "CLM=home") == []
    assert discmaker.search(bare, "stairway").coverage.whole == 2
    assert contents(bare, "*.iso") == before
    looks.clear()
    assert (counts(discmaker.ocr(bare)), looks) == ((0, 7, 0, 0), [])


def test_records_and_parts_are_those_of_a_build(shelf, tmp_path):
    built = made.build(shelf / FIRST, tmp_path / "series", ocr="all").discs[0].path
    (theirs,), (ours,) = discmaker.ls(built).documents, discmaker.ls(shelf / FIRST).documents
    assert (ours.title, ours.applicants) == ("Folding ladder", ("Acme Limited",))
    assert ours.without_place() == theirs.without_place()
    assert (ours.parts, ours.from_pages, ours.text) == (theirs.parts, theirs.from_pages, "ocr")


def test_front_pages_come_first_and_none_is_read_twice(bare, read_shelf, looks):
    assert counts(discmaker.ocr(bare, pages="front")) == (2, 0, 0, 5)
    assert (found(bare, "TI=kettle"), found(bare, "boiler")) == ([KETTLE], [])
    looks.clear()
    assert counts(discmaker.ocr(bare)) == (5, 2, 0, 0)
    assert (len(looks), found(bare, "boiler")) == (5, [KETTLE])
    assert contents(bare) == contents(read_shelf)


def test_only_the_disc_that_was_read_is_indexed_again(bare):
    """And its version of a document does not come back over a later disc's."""
    both = {
        f"EPA1{n:08}": shelves.document("Folding ladder", "Acme Limited", "stairway")
        for n in (443815, 443819)
    }
    foreign.pages_only(bare, 1, both)
    assert len(found(bare, "*")) == 2
    discmaker.ocr(bare / FIRST)
    steps = []
    result = discmaker.search(bare, "TI=ladder", progress=lambda *step: steps.append(step))
    assert [str(hit.id) for hit in result.hits] == ["EP0443819A1"]
    assert {total for step, _, total in steps if step == "Indexing"} == {2}
    assert found(bare, "*") == ["EP0443819A1", KETTLE]


def test_a_running_server_follows_it(bare):
    with serving(bare) as url:
        words, search = f"{url}api/documents/{KETTLE}/words?page=3", f"{url}api/search?q=boiler"
        assert (fetch(search)[1]["total"], fetch(words)[1]["pages"]) == (0, [])
        discmaker.ocr(bare)
        assert fetch(search)[1]["total"] == 1
        assert fetch(words)[1]["pages"][0]["lines"][0][0][0] == "Claims"
        assert (
            b"Quiet kettle"
            in fetch(f"{url}sru?version=1.2&operation=searchRetrieve&query=boiler")[1]
        )


def test_a_dry_run_counts_and_a_query_chooses(bare, looks):
    done = made.run("ocr", bare, "--dry-run", "--jobs", 1)
    assert done.out == "Would read 7 pages of 2 documents, in about 1 min\n"
    assert (looks, (bare / "supplement").exists()) == ([], False)
    assert counts(discmaker.ocr(bare, query="PN=443815")) == (3, 0, 0, 0)
    assert found(bare, "COVERAGE=none") == [LADDER]


def test_a_series_built_with_front_pages_gains_the_rest_and_the_office_wins(bare, tmp_path):
    made.tiff(
        tmp_path / f"in/{KETTLE}.tif", *shelves.document("Quiet kettle", "Brew Works", "boiler")
    )
    (tmp_path / "in/r.csv").write_text(f"id,title\n{KETTLE},Silent samovar")
    series = tmp_path / "series"
    image = made.build(tmp_path / "in", series, ocr="front").discs[0].path
    assert found(series, "CLM=boiler") == []
    assert counts(discmaker.ocr(series)) == (2, 1, 0, 0)
    assert found(series, "CLM=boiler AND TI=samovar AND TX=brew") == [KETTLE]
    assert found(series, "TI=kettle") == []
    assert discmaker.verify(series).findings == []
    discmaker.export(image, tmp_path / "all.txt", to=None)
    assert all(word in (tmp_path / "all.txt").read_text() for word in ("Brew", "hinge"))
    image.unlink()
    shutil.rmtree(series / "search.index")
    assert found(series, "CLM=boiler") == [KETTLE]


def test_exports_and_the_mount_have_the_words(shelf, tmp_path):
    discmaker.export(shelf, tmp_path / "alto", to="alto", parts="claims", query="TI=kettle")
    (page,) = map(etree.parse, (tmp_path / "alto").iterdir())
    words = {each.get("CONTENT"): float(each.get("WC")) for each in page.iter("{*}String")}
    assert 0.5 < words["hinge."] <= 1
    version = judge("tesseract", "--version").stdout.split()[1].decode()
    assert [each.text for each in page.find(".//{*}processingSoftware")] == ["Tesseract", version]
    with open_disc(shelf / FIRST) as disc:
        mounted = Documents(disc, pytest.fail, open_source(shelf / FIRST))
        (tmp_path / "m.pdf").write_bytes(mounted.read(f"/{LADDER}.pdf", 10**7, 0, 0))
        mounted.destroy("/")
    discmaker.export(shelf / FIRST, tmp_path / "e.pdf")
    discmaker.export(shelf / FIRST, tmp_path / "s.pdf", salvage=True)
    for name in ("m.pdf", "e.pdf", "s.pdf"):
        assert b"stairway" in judge("pdftotext", tmp_path / name, "-").stdout, name


def test_it_follows_a_disc_through_renaming_and_conversion(shelf):
    (shelf / "box").mkdir()
    discmaker.convert(shelf / FIRST, shelf / "box/any.cue")
    discmaker.extract(shelf / SECOND, shelf / "copied")
    for name in (FIRST, SECOND):
        (shelf / name).unlink()
    assert sorted(found(shelf, "CLM=hinge")) == [LADDER, KETTLE]
    assert discmaker.ls(shelf / "copied").documents[0].title == "Quiet kettle"


def test_a_read_only_shelf_has_its_supplement_elsewhere(bare, tmp_path):
    place, before = tmp_path / "elsewhere", contents(bare)
    assert "no such folder" in made.run("search", bare, "x", "--supplement", place).err
    assert made.run("ocr", bare, "--supplement", place).status == 0
    assert (contents(bare), found(bare, "hinge")) == (before, [])
    assert found(bare, "TI=ladder", supplement=place) == [LADDER]
    assert "Folding ladder" in made.run("ls", bare / FIRST, "--supplement", place).out
    made.run("export", bare, "-o", tmp_path / "r.csv", "--supplement", place)
    assert "Quiet kettle" in (tmp_path / "r.csv").read_text()


def test_a_supplement_in_a_folder_below_is_seen(shelf, looks):
    assert found(shelf.parent, "TI=ladder") == [LADDER]
    assert (discmaker.ocr(shelf.parent).pages_read, looks) == (0, [])


@pytest.mark.parametrize("page", [1, 3])
def test_it_is_never_applied_to_other_pages(shelf, page):
    """The disc has the same index, and one page whose header differs."""
    assert found(shelf, "CLM=boiler") == [KETTLE]
    place = discmaker.ls(shelf / SECOND, files=True).files[-4 + page]
    with (shelf / SECOND).open("r+b") as image:
        image.seek(place.address - 1 + 4 + 101)
        image.write(b"19910829")
    result = discmaker.search(shelf, "CLM=boiler")
    assert not result.hits
    assert "supplement.other-pages" in made.rules(result.findings)
    assert found(shelf, "TI=kettle") == [KETTLE] * (page != 1)
    assert "supplement.other-pages" in made.rules(discmaker.verify(shelf).findings, "error")
    assert discmaker.ocr(shelf).pages_read == (3 if page == 1 else 1)
    assert found(shelf, "CLM=boiler AND TI=kettle") == [KETTLE]


@pytest.mark.parametrize(
    ("harm", "lost", "pages"),
    [
        (lambda data: data.replace(b"hinge", b"fringe"), ["hinge"], 1),
        (
            lambda data: data[: data.rindex(b'{"sha256":"', 0, data.index(b'"page":3'))],
            ["hinge"],
            1,
        ),
        (lambda data: data.replace(b"Quiet", b"Quite", 1), ["TI=kettle"], 0),
        (lambda data: b"", ["TI=kettle", "home", "hinge"], 3),
    ],
    ids=["changed", "cut at a line", "record", "empty"],
)
def test_damage_is_named_costs_only_itself_and_is_mended(shelf, read_shelf, harm, lost, pages):
    path = file_of(shelf, KETTLE)
    path.write_bytes(harm(path.read_bytes()))
    for query in ("TI=kettle", "home", "hinge"):
        result = discmaker.search(shelf, f"{query} AND PN=443815")
        assert result.total == (query not in lost), query
        assert [f.path for f in result.findings if f.rule == "supplement.damaged"] == [str(path)]
    assert found(shelf, "CLM=stairway") == [LADDER]
    done = made.run("verify", shelf)
    assert (done.status, "The supplement: FAILED" in done.out, path.name in done.out) == (1, 1, 1)
    assert discmaker.ocr(shelf).pages_read == pages
    assert contents(shelf) == contents(read_shelf)


def test_its_files_are_plain_and_outlast_an_editors_line_ends(shelf):
    path = file_of(shelf, KETTLE)
    heading, record, *pages = (json.loads(line)["data"] for line in path.read_bytes().splitlines())
    assert (heading["format"], [each["page"] for each in pages]) == (1, [1, 2, 3])
    assert [*record["record"]["titles"].values()] == ["Quiet kettle"]
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n") + b"\r\n")
    assert (found(shelf, "CLM=boiler"), discmaker.verify(shelf).findings) == ([KETTLE], [])


def test_a_damaged_page_or_disc_is_named_and_passed_over(bare):
    place = discmaker.ls(bare / SECOND, files=True).files[-2]
    with (bare / SECOND).open("r+b") as image:
        image.seek(place.address + 400)
        image.write(bytes(200))
    (bare / "junk.iso").write_bytes(bytes(100_000))
    result = discmaker.ocr(bare)
    assert (result.ok, counts(result)) == (False, (6, 0, 1, 0))
    assert {(each.path, each.document, each.page) for each in result.findings} == {
        (str(bare / SECOND), KETTLE, 2),
        (str(bare / "junk.iso"), None, None),
    }
    assert found(bare, "hinge") == [LADDER, KETTLE]


def test_a_page_that_crashes_tesseract_is_tried_once(bare, tmp_path, monkeypatch):
    crashes, run = [], tesseract.run

    def crashing(program, scan, *rest):
        if scan.size.height == 480:  # a front page
            crashes.append(scan)
            raise died_twice("running Tesseract", -11)
        return run(program, scan, *rest)

    monkeypatch.setenv(VARIABLE, str(tmp_path / "empty"))
    monkeypatch.setattr(tesseract, "run", crashing)
    result = discmaker.ocr(bare / SECOND)
    assert (counts(result), len(crashes)) == ((2, 0, 1, 0), 1)
    assert [(each.rule, each.page) for each in result.findings] == [("ocr.failed", 1)]
    monkeypatch.setattr(tesseract, "run", run)
    assert counts(discmaker.ocr(bare / SECOND)) == (1, 2, 0, 0)
    assert found(bare, "TI=kettle AND CLM=boiler") == [KETTLE]


def test_files_of_many_pages_are_read(tmp_path):
    image = foreign.uspto(tmp_path)
    assert counts(discmaker.ocr(image)) == (3, 0, 0, 0)
    assert counts(discmaker.ocr(image)) == (0, 3, 0, 0)


def test_a_second_run_at_the_same_time_is_refused(shelf):
    with holding_lock(shelf / "supplement/.ocr.lock", pytest.fail):
        assert "[ocr.busy]" in made.run("ocr", shelf).err


# It dies at the nth step of writing: an opening, a rename or a removal.
KILLED = """import itertools, os, sys, discmaker
from discmaker.recognition.engine import OcrEngine
shelf, steps, look = sys.argv[1], itertools.count(), OcrEngine.look
OcrEngine.look = lambda *given: (look(*given), print("look", flush=True))[0]
def hear(event, given):
    is_writing = event in ("os.rename", "os.remove") or event == "open" and given[2] & os.O_CREAT
    if is_writing and str(given[0]).startswith(shelf) and next(steps) == int(sys.argv[2]):
        os._exit(9)
sys.addaudithook(hear)
discmaker.ocr(shelf, jobs=1)
"""


def test_kills_at_random_moments_lose_only_the_page_in_hand(bare, read_shelf, looks, tmp_path):
    discmaker.ocr(shutil.copytree(bare, tmp_path / "whole"))
    needed, taken, chance = len(looks), 0, random.Random(1)
    for _ in range(3):
        command = [sys.executable, "-c", KILLED, bare, str(chance.randrange(6, 11))]
        killed = subprocess.run(command, capture_output=True, text=True)
        assert killed.returncode == 9, killed.stderr
        assert discmaker.verify(bare).findings == []
        taken += killed.stdout.count("look")
    looks.clear()
    discmaker.ocr(bare)
    assert len(looks) < needed <= taken + len(looks) <= needed + 3
    assert contents(bare) == contents(read_shelf)


def test_a_site_gains_the_words_and_records_that_were_read(bare, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")

    def exported():
        assert discmaker.export(bare, site, to="site").documents == 2
        (titles,) = site.glob("data/index/*/titles.bin")
        (terms,) = site.glob("data/index/*/passages/head.bin")
        words = b"".join(gzip.decompress(each.read_bytes()) for each in terms.parent.iterdir())
        return (
            b"Folding ladder" in gzip.decompress(titles.read_bytes()),
            b"\nstairway " in words,
            "Folding ladder" in (site / f"documents/{LADDER}.html").read_text("utf-8"),
            b"stairway" in judge("pdftotext", site / f"documents/{LADDER}.pdf", "-").stdout,
        )

    assert not any(exported())
    discmaker.ocr(bare)
    assert all(exported())
