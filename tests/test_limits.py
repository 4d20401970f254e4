"""The limits that no other test meets. Where a real case would be huge, the limit is lowered."""

import io
import zipfile

import numpy as np
import pytest
import tifffile

import discmaker
from tests import made
from tests.outside import judge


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
    (tmp_path / "a.zip").write_bytes(nested(page.read_bytes(), "d/" * 64 + page.name, 1))
    assert "more than 64 folders deep" in refusal(tmp_path / "a.zip", tmp_path)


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
        ({"publisher": "x" * 1001}, "1,000 characters"),
    ],
)
def test_options(options, cause, page, tmp_path):
    assert cause in refusal(page, tmp_path, **options)


def test_the_depth_and_entries_of_a_volume(tmp_path, monkeypatch):
    made.batch(tmp_path.joinpath("tree", *"D" * 66), "A")
    judge("genisoimage", "-D", "-o", tmp_path / "d.iso", tmp_path / "tree")
    for entries, depth in ((2_000_000, 65), (10, 10)):
        monkeypatch.setattr("discmaker.volume.reader.MAX_ENTRIES", entries)
        (finding,) = discmaker.ls(tmp_path / "d.iso").findings
        assert (finding.rule, finding.path) == ("iso9660.loop", "/D" * depth)


def test_the_size_of_a_page_file_and_of_a_raw_image(page, tmp_path, monkeypatch):
    image = made.build(page, tmp_path / "out").discs[0].path
    monkeypatch.setattr("discmaker.disc.checks.files.LARGEST_PAGE_FILE", 100)
    assert "over 1 GiB cannot be checked" in made.run("verify", image).out
    with image.open("r+b") as file:
        file.truncate(449_851 * 2048)
    assert "addresses for 449,850" in made.run("convert", image, tmp_path / "d.bin").err
