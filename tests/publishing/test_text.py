"""Words go on the disc, survive remastering, and come out again."""

import json
import re

import pytest
from lxml import etree

import discmaker
from discmaker import InputError, UsageError
from tests import discs, made
from tests.outside import judge
from tests.patient import Patient, saved
from tests.web.driving import fetch, serving

PAGES = (
    "The kettle has a whistle that is worked by steam\nand the lid of it is held by a spring",
    "",
    "A teapot with two spouts is shown in the figure\nso that two cups are filled at one time",
)
XML = """<ep-patent-document country="EP" doc-number="0000002" kind="A1" lang="en">
<SDOBI><B100><B110>0000002</B110><B130>A1</B130><B190>EP</B190></B100></SDOBI>
<description lang="en"><p>A ladle is known.</p><p>Ours has holes.</p></description>
<claims lang="en"><claim><claim-text>A ladle with holes.</claim-text></claim></claims>
</ep-patent-document>"""
TEXT = "/OTHERAPL/FULLTEXT/EPA1/00000001.TXT"
WORDS = "".join(f"{page}\n\f" if page else "\f" for page in PAGES)


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = made.batch(tmp_path_factory.mktemp("text") / "in", "EP0000002A1", "EP0000003A1")
    made.typeset(folder / "EP0000001A1.pdf", *PAGES)
    (folder / "two.xml").write_text(XML)
    return folder


@pytest.fixture(scope="module")
def disc(batch):
    return made.build(batch, batch.parent / "out").discs[0].path


def text_files(image, folder):
    return discs.contents(discs.unpacked(image, folder) / "OTHERAPL/FULLTEXT")


def formats_of(image):
    info = json.loads(discs.file_of(image, "OTHERAPL/DISCINFO/DISC.JSN"))
    settings = (image.parent / "series.toml").read_text()
    return info["format"], int(re.search("(?m)^format = (.)", settings)[1])


def test_the_disc_has_each_documents_words(disc, tmp_path):
    files = text_files(disc, tmp_path)
    assert sorted(files) == [f"EPA1/0000000{each}" for each in ("1.POS", "1.TXT", "2.PRT")]
    assert files["EPA1/00000001.TXT"].decode() == WORDS
    assert b"A ladle is known.\nOurs has holes.\n\f" in files["EPA1/00000002.PRT"]
    origins = [record.get("text") for record in discs.records_of(disc).values()]
    assert (origins, formats_of(disc)) == (["layer", "xml", None], (2, 2))
    assert made.rules(discmaker.verify(disc.parent, jobs=1).discs[0].findings, "error") == set()


def test_no_text_changes_no_page_and_is_kept_for_the_series(batch, disc, tmp_path):
    bare = made.build(batch, tmp_path / "out", no_text=True).discs[0].path
    assert text_files(bare, tmp_path / "files") == {}
    pages = [[line.seek(each) for line in discs.lines_of(each)] for each in (disc, bare)]
    assert pages[0] == pages[1]
    for number, options, origin in ((4, (), None), (5, ("--text",), "layer")):
        one = made.typeset(tmp_path / f"EP000000{number}A1.pdf", PAGES[0])
        done = made.run("build", one, "-o", tmp_path / "out", "--jobs", 1, "--json", *options)
        assert discmaker.ls(done.json["discs"][0]["path"]).documents[0].text == origin


def test_a_series_says_format_2_from_its_first_text_on(batch, tmp_path):
    first = made.build(batch / "EP0000003A1.tif", tmp_path / "out").discs[0].path
    assert formats_of(first) == (1, 1)
    assert formats_of(made.build(batch / "EP0000001A1.pdf", first.parent).discs[0].path) == (2, 2)


@pytest.mark.parametrize("profile", ["uspto", "st40-s33"])
def test_text_survives_remastering(profile, disc, tmp_path):
    again = made.build(disc, tmp_path / "out", profile=profile).discs[0].path
    assert text_files(again, tmp_path / "new") == text_files(disc, tmp_path / "old")
    old = discs.records_of(disc).items()
    assert discs.records_of(again) == {name: r | {"source_disc": r["disc"]} for name, r in old}


def test_a_disc_of_front_pages_has_only_their_words(disc, tmp_path):
    front = made.build(disc, tmp_path / "out", profile="first").discs[0].path
    files = text_files(front, tmp_path / "files")
    assert (len(files), files["EPA1/00000001.TXT"].decode()) == (2, f"{PAGES[0]}\n\f")


def found_on(pdf, phrase):
    pages = judge("pdftotext", pdf, "-").stdout.decode().split("\f")
    return [number for number, page in enumerate(pages, 1) if phrase in page]


def test_poppler_finds_the_words_in_exported_and_served_files(disc, tmp_path):
    discmaker.export(disc, tmp_path, to="pdf")
    assert found_on(tmp_path / "EP0000001A1.pdf", "two spouts") == [3]
    with serving(disc) as url:
        served = fetch(f"{url}api/documents/EP0000001A1.pdf")[1]
    assert served == (tmp_path / "EP0000001A1.pdf").read_bytes()


def test_text_and_alto(disc, tmp_path):
    result = discmaker.export(disc, tmp_path / "text", to="text")
    assert (result.documents, made.rules(result.findings)) == (2, {"export.no-text"})
    assert (tmp_path / "text/EP0000001A1.txt").read_text() == WORDS
    assert "A ladle with holes.\n" in (tmp_path / "text/EP0000002A1.txt").read_text()
    assert discmaker.export(disc, tmp_path / "alto", to="alto").files == 3
    page = etree.parse(tmp_path / "alto/EP0000001A1_0003.xml")
    words = page.findall(".//{http://www.loc.gov/standards/alto/ns-v4#}String")
    assert [word.get("CONTENT") for word in words] == PAGES[2].split()
    x, y, height = (int(words[0].get(name)) for name in ("HPOS", "VPOS", "HEIGHT"))
    assert abs(x - 100) <= 3
    assert y < 190 < y + height < 215
    with pytest.raises(InputError, match="--ocr"):
        discmaker.export(disc, tmp_path / "none", to="text", query="PN=EP3")


def test_an_outputs_suffix_names_the_format_of_one_file(disc, tmp_path):
    assert discmaker.export(disc, tmp_path / "all.pdf").documents == 3
    assert re.search(r"Pages: +7", judge("pdfinfo", tmp_path / "all.pdf").stdout.decode())
    assert found_on(tmp_path / "all.pdf", "two spouts") == [3]
    discmaker.export(disc, tmp_path / "one.TIF", query="PN=EP3")
    assert made.same(made.pages_in(tmp_path / "one.TIF"), made.document("EP0000003A1"))
    with pytest.raises(UsageError, match="3 files; give --to tiff"):
        discmaker.export(disc, tmp_path / "all.tif")


def test_damaged_text_is_found_and_costs_no_page(disc, tmp_path):
    (patient := Patient(disc)).edit(TEXT, b"kettle", b"cattle", reseal=False)
    image = saved(tmp_path / "d.iso", patient.data)
    (fault,) = (f for f in discmaker.verify(image).discs[0].findings if f.severity == "error")
    assert (fault.path, fault.document) == (TEXT, "EP0000001A1")
    result = discmaker.export(image, tmp_path / "pdf", to="pdf")
    assert (result.ok, result.documents, len(result.findings)) == (True, 3, 1)
    assert found_on(tmp_path / "pdf/EP0000001A1.pdf", "ttle") == []
    assert not discmaker.export(image, tmp_path / "text", to="text").ok
    with pytest.raises(InputError, match=r"00000001\.TXT"):
        made.build(image, tmp_path / "out")
