"""A series in format 2, as the second release made it, opens whole. Never remake its archive.

It has recovery data, labels, its catalogue and its search index. Disc 1 holds a scan that was read
by OCR. Discs 2 and 3 are one batch, whose inputs are in `week2`: a typeset PDF, scans with an
office's XML, and two large scans without words.
"""

import re
import shutil
import tarfile
from pathlib import Path

import pytest

import discmaker
from tests import discs, made, weeks
from tests.outside import judge

DISCS = ["Sample 2026 1", "Sample 2026 2", "Sample 2026 3"]
NUMBERS = ["XX1A1", "EP0000003A1", "XX2A1", "XX4A1", "XX5A1"]
SCANNED = "The ladder folds about a hinge in the middle and each rung of it is covered with rubber"
TYPESET = (
    "The kettle has a whistle that is worked by steam and the lid of it is held by a spring "
    "A teapot with two spouts is shown in the figure so that two cups are filled at one time"
)
IN_XML = "A ladle is known. Ours drains the soup. A ladle with holes."


@pytest.fixture
def series(tmp_path):
    with tarfile.open(Path(__file__).parent / "text-2.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    assert {"catalogue.sqlite", "search.index"} <= {p.name for p in tmp_path.glob("series/*")}
    return tmp_path / "series"


def places(source, query):
    hits = discmaker.search(source, query).to_json()["hits"]
    return [(hit["id"], match["page"]) for hit in hits for match in hit["matches"]]


def finds_its_words(source):
    assert places(source, "rung NEAR/5 rubber") == [("XX1A1", 1)]
    assert places(source, 'TX="two spouts"') == [("XX2A1", 3)]
    assert places(source, "CLM=holes") == places(source, "DESC=soup") == [("EP0000003A1", None)]
    assert places(source, "CLM=soup") == []


def test_it_verifies_and_tells_what_it_holds(series):
    result = discmaker.verify(series, jobs=1)
    assert (result.findings, [disc.findings for disc in result.discs]) == ([], [[], [], []])
    # Of 255 layers of two sectors, as dvdisaster counts them too.
    assert [(d.recovery.roots, d.recovery.damaged) for d in result.discs] == [
        (103, 0),
        (45, 0),
        (57, 0),
    ]
    info = discmaker.info(series)
    assert (info.series, info.findings) == ("Sample", [])
    assert [(d["id"], d["date"], d["documents"], d["pages"]) for d in info.to_json()["discs"]] == [
        (DISCS[0], "2026-01-07", 1, 1),
        (DISCS[1], "2026-01-14", 3, 6),
        (DISCS[2], "2026-01-14", 1, 1),
    ]


@pytest.mark.parametrize(
    "lost", [(), ("search.index", "*.sqlite"), ("search.index", "*.iso"), ("*.index", "records")]
)
def test_its_text_is_searched_whatever_is_left_of_it(series, lost):
    for path in (path for pattern in lost for path in series.glob(pattern)):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    hits = discmaker.search(series, "*").hits
    assert [str(hit.id) for hit in hits] == NUMBERS
    assert [hit.text for hit in hits] == ["ocr", "xml", "layer", None, None]
    assert (hits[0].title, hits[4].disc) == ("Folding steps", DISCS[2])
    finds_its_words(series)


def test_it_exports_its_pages_and_words(series, tmp_path):
    for form in ("tiff", "text", "alto", "pdf"):
        assert discmaker.export(series, tmp_path / form, to=form, jobs=1).ok
    for name, given in (("EP0000003A1", "EP0000003A1"), ("XX5A1", "XX0000005A1")):
        exported = made.pages_in(tmp_path / f"tiff/{name}.tif")
        assert made.same(exported, made.pages_in(tmp_path / f"week2/{given}.tif"))
    for name, words in (("XX1A1", SCANNED), ("XX2A1", TYPESET), ("EP0000003A1", IN_XML)):
        assert (tmp_path / f"text/{name}.txt").read_text("utf-8").split() == words.split()
    alto = (tmp_path / "alto/XX1A1_0001.xml").read_text("utf-8")
    assert re.findall('CONTENT="(.*?)"', alto) == SCANNED.split()
    boxes = judge("pdftotext", "-bbox", tmp_path / "pdf/XX2A1.pdf", "-").stdout.decode()
    assert re.findall(">([^<]*)</word>", boxes) == TYPESET.split()
    # The first line was set 10 mm from the left, on a baseline 20 mm down.
    left, top, bottom = re.search('xMin="(.*?)" yMin="(.*?)".*?yMax="(.*?)"', boxes).groups()
    assert float(left) == pytest.approx(10 * 72 / 25.4, abs=1)
    assert float(top) < 20 * 72 / 25.4 - 1 < float(bottom)


def test_its_recovery_data_mends_a_scratch(series, tmp_path):
    whole = (series / "SAMPLE_2026_2.iso").read_bytes()
    (tmp_path / "dump.iso").write_bytes(whole[: 16 * 2048] + bytes(80 * 2048) + whole[96 * 2048 :])
    assert not discmaker.verify(tmp_path / "dump.iso", jobs=1).ok
    assert discmaker.repair(tmp_path / "dump.iso", tmp_path / "mended.iso").ok
    assert (tmp_path / "mended.iso").read_bytes() == whole


def test_its_batch_is_already_built(series, tmp_path):
    before = weeks.lasting(series)
    done = made.run("build", tmp_path / "week2", "-o", series, "--ocr", "off", "--jobs", 1)
    assert (done.status, "already built" in done.out.lower()) == (0, True), done
    assert all(name in done.out for name in DISCS[1:])
    assert weeks.lasting(series) == before


def test_the_next_week_builds_on_it(series, tmp_path):
    batch = made.typeset(
        tmp_path / "XX0000006A1.pdf", "The funnel is made of copper and it is wide"
    )
    (disc,) = discmaker.build(batch, series, date="2026-01-21", ocr="off", jobs=1).discs
    assert disc.id == "Sample 2026 4"
    assert places(series, "funnel") == [("XX6A1", 1)]
    finds_its_words(series)
    result = discmaker.verify(series, quick=True, jobs=1)
    assert (result.ok, result.discs[3].recovery.damaged) == (True, 0)
    lines = discs.file_of(disc.path, "DOCADDR.TXT").splitlines()
    assert {int(line[4:12]): int(line[24:28]) for line in lines} == {
        1: 1, 2: 2, 3: 2, 4: 2, 5: 3, 6: 4
    }  # fmt: skip


def test_it_says_how_much_of_its_text_is_known(series):
    """The second page of XX2A1 has ink and no words, and is not known as a drawing."""
    for source, counts in ((series, (5, 2, 1, 2)), (series / "SAMPLE_2026_3.iso", (1, 0, 0, 1))):
        found = discmaker.search(source, "funnel")
        assert tuple(found.to_json()["coverage"].values()) == counts
        assert "search.coverage" in made.rules(found.findings)
