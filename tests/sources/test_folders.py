"""Every command sees the same discs in a folder, whatever they are called."""

import os
import re
import shutil

import pytest

import discmaker
from tests import made
from tests.web.driving import fetch, serving

THREE = ["Test 2026 1", "Test 2026 2", "Test 2026 3"]


def issue(series, name, title, **options):
    batch = series.parent / f"in {title}"
    made.tiff(batch / f"{name}.tif", made.pixels(title))
    (batch / "r.csv").write_text(f"id,title\n{name},{title} pump")
    return made.build(batch, series, **options).discs[0].path


@pytest.fixture(scope="module")
def images(tmp_path_factory):
    series = tmp_path_factory.mktemp("shelf") / "out"
    return [
        issue(series, "EP0000001A1", "Wrong", raw=True),
        issue(series, "EP0000001A1", "Right", republish=True),
        issue(series, "EP0000002A1", "Other"),
    ]


@pytest.fixture
def shelf(images, tmp_path):
    (tmp_path / "shelf/box 2").mkdir(parents=True)
    for image, name in zip(images, ("z.iso", "a.iso", "box 2/disc.img"), strict=True):
        shutil.copy(image, tmp_path / "shelf" / name)
    return tmp_path / "shelf"


def hits(source):
    return [(each.title, each.disc) for each in discmaker.search(source, "pump").hits]


def test_every_command_sees_three_discs_and_the_latest_version(shelf, tmp_path):
    verified = discmaker.verify(shelf, jobs=1)
    assert (verified.ok, sorted(each.id for each in verified.discs)) == (True, THREE)
    found = [(each.id, each.path.name) for each in discmaker.info(shelf).discs]
    assert found == list(zip(THREE, ("z.iso", "a.iso", "disc.img"), strict=True))
    assert hits(shelf) == [("Right pump", THREE[1]), ("Other pump", THREE[2])]
    assert discmaker.index(shelf, tmp_path / "indexes").discs == THREE
    assert discmaker.export(shelf, tmp_path / "tiff", to="tiff").documents == 2
    assert made.same(made.pages_in(tmp_path / "tiff/EP0000001A1.tif"), [made.pixels("Right")])
    with serving(shelf) as url:
        assert [each["id"] for each in fetch(f"{url}api/info")[1]["discs"]] == THREE
        page = fetch(f"{url}api/documents/EP0000001A1/pages/1.tif")[1]
    assert made.same(made.pages_in(page), [made.pixels("Right")])


def test_an_image_in_several_forms_is_one_disc(shelf, images, tmp_path):
    shutil.copy(images[0].with_suffix(".bin"), shelf / "dump")
    discmaker.extract(images[0], shelf / "copied")
    listed = discmaker.info(shelf)
    assert [each.id for each in listed.discs if not each.duplicate_of] == THREE
    assert [each.rule for each in listed.findings] == ["series.duplicate"] * 2
    assert discmaker.index(shelf, tmp_path / "indexes").discs == THREE
    assert len(discmaker.verify(shelf, jobs=1).discs) == 5


def test_series_are_kept_apart_and_the_later_date_decides(shelf, tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000002A1")
    (batch / "r.csv").write_text("id,title\nEP2A1,Newer pump")
    shutil.copy(
        made.build(batch, tmp_path / "b", title="Aa", date="2026-09-09").discs[0].path, shelf
    )
    listed = discmaker.info(shelf)
    assert (listed.series, listed.findings) == ("Aa, Test", [])
    assert hits(shelf) == [("Right pump", THREE[1]), ("Newer pump", "Aa 2026 1")]


def test_what_cannot_be_read_is_named(shelf, tmp_path):
    (shelf / "broken.iso").write_bytes(os.urandom(50_000))
    (shelf / "notes.txt").write_text("no disc")
    for result in (
        discmaker.info(shelf),
        discmaker.search(shelf, "TI=pump"),
        discmaker.export(shelf, tmp_path / "pdf", to="pdf"),
    ):
        assert {each.path for each in result.findings} == {str(shelf / "broken.iso")}
    failed = [each.path.name for each in discmaker.verify(shelf, jobs=1).discs if not each.ok]
    assert failed == ["broken.iso"]


def test_verbose_logs_each_stage_to_standard_error(shelf, tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")
    first = ("--title", "Test", "--publisher", "Example", "--jobs", 1)
    done = made.run("build", batch, "-o", tmp_path / "out", *first, "--json", "--verbose")
    stages = re.findall(r"(?m)^(.*): \d+\.\d\d s$", done.err)
    named = ["find documents", "read pages", "join records", "proof", "plan", "read back", "commit"]
    assert (done.json["ok"], [each for each in stages if each in named]) == (True, named)
    assert "in all: " in made.run("info", shelf, "-v").err
    assert made.run("info", shelf).err == ""
