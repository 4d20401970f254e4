"""The limits that no other test meets. Where a real case would be huge, the limit is lowered."""

import io
import zipfile

import numpy as np
import pikepdf
import pytest
import tifffile

import discmaker
from tests import discs, made
from tests.outside import ROOT, judge


def nested(data, name, depth):
    for _ in range(depth):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(name, data)
        data, name = file.getvalue(), "inner.zip"
    return data


def refusal(source, tmp_path, **options):
    with pytest.raises(discmaker.DiscmakerError) as caught:
        made.build(source, tmp_path / "refused", **options)
    return str(caught.value)


@pytest.fixture
def page(tmp_path):
    return made.tiff(tmp_path / "in/EP0000001A1.tif", made.pixels(1))


def test_archives_within_archives(page, tmp_path):
    for depth in (4, 5):
        (tmp_path / f"{depth}.zip").write_bytes(nested(page.read_bytes(), page.name, depth))
    assert made.build(tmp_path / "4.zip", tmp_path / "out").discs[0].pages == 1
    assert "it is an archive within 4 others" in refusal(tmp_path / "5.zip", tmp_path)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_BYTES", "GB a batch"), ("MAX_MEMBERS", "unpacked files")]
)
def test_what_a_batch_may_unpack(limit, cause, page, tmp_path, monkeypatch):
    monkeypatch.setattr(f"discmaker.intake.archives.{limit}", 0)
    (tmp_path / "a.zip").write_bytes(nested(page.read_bytes(), page.name, 1))
    assert cause in refusal(tmp_path / "a.zip", tmp_path)


def test_folders_within_an_archive(page, tmp_path):
    for depth in (64, 65):
        data = nested(page.read_bytes(), "d/" * depth + page.name, 1)
        (tmp_path / f"{depth}.zip").write_bytes(data)
    assert made.build(tmp_path / "64.zip", tmp_path / "out").discs[0].pages == 1
    assert "more than 64 folders deep" in refusal(tmp_path / "65.zip", tmp_path)


def test_the_pages_of_a_document_in_many_files(tmp_path, monkeypatch):
    monkeypatch.setattr("discmaker.intake.assembly.MAX_PAGES", 2)
    made.batch(tmp_path / "in/EP0000001A1", "1", "2", "3", pages=1)
    assert "it has 3 pages, and the indexes hold at most 2" in refusal(tmp_path / "in", tmp_path)


def test_the_length_of_a_number(page, tmp_path):
    longest = page.rename(page.with_name("XX123456789012345A1.tif"))
    image = made.build(longest, tmp_path / "out").discs[0].path
    assert discs.file_of(image, "DOCADDR.TXT").endswith(b"123456789012345\r\n")
    longer = longest.rename(page.with_name("XX1234567890123456A1.tif"))
    assert "more than 15 characters" in refusal(longer, tmp_path)


@pytest.mark.parametrize(("depth", "most"), [(33, 100_000), (3, 2)])
def test_the_forms_of_a_pdf_page(depth, most, tmp_path, monkeypatch):
    monkeypatch.setattr("discmaker.pages.pdf.marks._MOST_FORMS", most)
    with pikepdf.new() as pdf:
        page, forms = pdf.add_blank_page(page_size=(9, 9)), {}
        for _ in range(depth):
            form = pdf.make_stream(b"/F Do" if forms else b"", Resources={"/XObject": forms})
            form.Subtype, form.BBox = pikepdf.Name.Form, [0, 0, 9, 9]
            forms = {"/F": form}
        page.Resources, page.Contents = {"/XObject": forms}, pdf.make_stream(b"/F Do")
        pdf.save(tmp_path / "EP0000001A1.pdf")
    assert "its forms are nested" in refusal(tmp_path / "EP0000001A1.pdf", tmp_path)


def test_the_side_of_a_page(tmp_path):
    made.tiff(tmp_path / "EP0000001A1.tif", np.zeros((1, 100_000), bool))
    assert "99,999 a side" in refusal(tmp_path / "EP0000001A1.tif", tmp_path)


def test_the_samples_of_a_pixel(tmp_path):
    source = tmp_path / "EP0000001A1.tif"
    tifffile.imwrite(
        source, np.zeros((4, 4, 9), np.uint8), photometric="minisblack", planarconfig="contig"
    )
    assert "samples" in refusal(source, tmp_path)


def test_the_frames_of_a_page(tmp_path):
    made.tiff(tmp_path / "EP0000001A1.tif", np.zeros((10_000, 10_000), bool), dpi=10)
    assert "over 9,999 frames" in refusal(tmp_path / "EP0000001A1.tif", tmp_path, profile="espace")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"issue": 10_000}, "1 to 9999"),
        ({"capacity": "11GB"}, "10GB"),
        ({"capacity": "600kB"}, "615kB"),
        ({"date": "2156-01-01"}, "1900 to 2155"),
        ({"date": "1899-12-31"}, "1900 to 2155"),
        ({"capacity": f"{449_851 * 2048}B", "raw": True}, "--raw is for CDs"),
        ({"title": "NineChars"}, "one to eight"),
        *(
            ({name: "x" * 1001}, "1,000 characters")
            for name in ("publisher", "address", "preparer", "rights_holder")
        ),
    ],
)
def test_options(options, cause, page, tmp_path):
    assert cause in refusal(page, tmp_path, **options)


@pytest.mark.parametrize("date", ["1900-01-01", "2155-12-31"])
def test_options_at_their_limits_make_a_sound_disc(date, page, tmp_path):
    most = {"issue": 9_999, "capacity": "10GB", "title": "EightChr", "publisher": "x" * 1000}
    image = made.build(page, tmp_path / "out", date=date, **most).discs[0].path
    assert image.name == f"EIGHTCHR_{date[:4]}_9999.iso"
    assert made.rules(discmaker.verify(image).discs[0].findings) == {"st40.25.bare"}


def test_a_batch_that_would_run_past_the_last_issue(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1", "EP0000001B1")  # one path, so two discs
    assert "past issue 9999" in refusal(batch, tmp_path, issue=9_999, profile="espace")


@pytest.mark.parametrize(
    ("folders", "cause"), [("A/" * 4, "1 to 7 directories"), ("ABCDEFGH/" * 2, "53 characters")]
)
def test_the_path_of_a_page(folders, cause, page, tmp_path):
    text = (ROOT / "profiles/st40.toml").read_text("utf-8")
    (tmp_path / "p.toml").write_text(text.replace("IMAGES/", f"IMAGES/{folders}"), "utf-8")
    assert cause in refusal(page, tmp_path, profile=tmp_path / "p.toml")


def test_the_size_of_a_cue_sheet(page, tmp_path):
    image = made.build(page, tmp_path / "out").discs[0].path
    sheet = f'FILE "{image.name}" BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00\nREM'.encode()
    for size, status in ((2**20 - 1, 0), (2**20, 1)):
        image.with_suffix(".cue").write_bytes(sheet.ljust(size))
        done = made.run("ls", image.with_suffix(".cue"))
        assert done.status == status
    assert "is not ISO 9660" in done.err


def test_the_descriptors_of_a_volume(tmp_path):
    made.batch(tmp_path / "tree", "A")
    primary = judge("genisoimage", tmp_path / "tree").stdout[16 * 2048 : 17 * 2048]
    for before in (63, 64):
        boot_records = b"\0CD001\1".ljust(2048, b"\0") * before
        (tmp_path / "d.iso").write_bytes(bytes(16 * 2048) + boot_records + primary)
        said = made.run("ls", tmp_path / "d.iso").err
        assert ("has no primary volume descriptor" in said) == (before == 64)


def test_the_depth_and_entries_of_a_volume(tmp_path, monkeypatch):
    made.batch(tmp_path.joinpath("tree", *"D" * 66), "A")
    judge("genisoimage", "-D", "-o", tmp_path / "d.iso", tmp_path / "tree")
    for entries, depth in ((2_000_000, 65), (10, 10)):
        monkeypatch.setattr("discmaker.volume.reader.MAX_ENTRIES", entries)
        (finding,) = discmaker.ls(tmp_path / "d.iso").findings
        assert (finding.rule, finding.path) == ("iso9660.loop", "/D" * depth)


def test_the_size_of_a_page_file_and_of_a_raw_image(page, tmp_path, monkeypatch):
    image = made.build(page, tmp_path / "out").discs[0].path
    monkeypatch.setattr("discmaker.disc.checks.inspection.LARGEST_PAGE_FILE", 100)
    assert "over 1 GiB cannot be checked" in made.run("verify", image).out
    assert "over 1 GiB" in refusal(page, tmp_path)
    with image.open("r+b") as file:
        file.truncate(449_851 * 2048)
    assert "addresses for 449,850" in made.run("convert", image, tmp_path / "d.bin").err
    assert "addresses for 449,850" in made.run("repair", image, "-o", tmp_path / "d.bin").err
