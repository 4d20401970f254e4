"""The search index follows its series, whatever happens to either."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest

import discmaker
from discmaker import search
from discmaker.searching.index import IndexWriter
from discmaker.searching.query import parse
from discmaker.sources.search.searcher import Searcher
from discmaker.sources.source import open_source
from discmaker.support.sqlite import uri
from tests import discs, made, outside
from tests.searching import cases
from tests.web.driving import fetch, serving


def add(series, titles, **options):
    folder = series.parent / f"in-{len(list(series.parent.glob('in-*')))}"
    records = [{"id": f"EP{number:07}A1", "title_en": title} for number, title in titles.items()]
    return made.build(cases.batch(folder, records, pages=1), series, **options)


def hits(source, query):
    return [(int(hit.id.number), hit.disc[-1]) for hit in search(source, query).hits]


def terms(source):
    return {each.term: each.count for each in search(source, browse="TI").terms}


@pytest.fixture
def series(tmp_path):
    add(tmp_path / "out", {1: "red pump", 2: "blue pump"})
    add(tmp_path / "out", {3: "red valve"})
    assert hits(tmp_path / "out", "red") == [(1, "1"), (3, "2")]
    return tmp_path / "out"


def test_only_new_discs_are_indexed(series):
    add(series, {4: "red tap"})
    steps = []
    assert search(series, "red", progress=lambda *step: steps.append(step)).total == 3
    assert steps == [("Indexing", 0, 1)]
    assert made.run("verify", series).status == 0


def test_an_open_search_sees_each_change_to_a_series_that_was_long_at_rest(series, monkeypatch):
    def after_rest():
        for path in (series, *series.rglob("*")):
            if path.is_dir() or path.name == "series.toml":
                os.utime(path, (0, 0))
        searcher.images()
        searcher.images()
        with monkeypatch.context() as patch:
            patch.delattr("discmaker.sources.search.searcher.stamp_of")  # it gets by with a glance
            return searcher.find(parse("red"), 0, 9).total

    with Searcher(open_source(series)) as searcher:
        assert after_rest() == 2
        add(series, {4: "red tap"})
        assert searcher.find(parse("red"), 0, 9).total == after_rest() == 3
        (series / "TEST_2026_1.iso").unlink()
        assert searcher.images()["Test 2026 1"] is None


def test_a_replaced_disc_is_forgotten(series):
    add(series, {5: "green valve"}, replace=True)
    assert hits(series, "red OR valve") == [(1, "1"), (5, "2")]
    assert terms(series) == {"blue": 1, "green": 1, "pump": 2, "red": 1, "valve": 1}


def test_a_republished_document_is_one_hit_until_that_disc_is_replaced(series):
    add(series, {2: "yellow pump"}, republish=True)
    assert hits(series, "pump") == [(1, "1"), (2, "3")]
    assert hits(series, "blue") == []
    assert terms(series) == {"pump": 2, "red": 2, "valve": 1, "yellow": 1}
    add(series, {6: "tap"}, replace=True)
    assert hits(series, "pump") == [(1, "1"), (2, "1")]


def test_images_may_move_away_and_both_caches_be_lost(series):
    for path in [*series.glob("*.iso"), *series.glob("*.sqlite")]:
        path.unlink()
    shutil.rmtree(series / "search.index")
    assert hits(series, "red") == [(1, "1"), (3, "2")]


def test_lost_records_are_reported_by_every_search_until_the_image_is_back(series, tmp_path):
    shutil.move(series / "TEST_2026_1.iso", tmp_path)
    for path in series.glob("records/TEST_2026_1.*"):
        path.unlink()
    for _ in range(3):
        found = search(series, "red OR EP0000002")
        assert [hit.id.number for hit in found.hits] == ["2", "3"]
        assert "series.no-records" in made.rules(found.findings, "warning")
    shutil.move(tmp_path / "TEST_2026_1.iso", series)
    assert hits(series, "red") == [(1, "1"), (3, "2")]
    assert search(series, "TI=red").findings == []


@pytest.mark.parametrize("name", ["meta.json", "format.json", "*.idx", "*.term", "*.store"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: bytes([data[0] ^ 1]) + data[1:], None],
    ids=["empty", "one bit", "lost"],
)
def test_a_corrupt_index_is_made_again(series, name, damage):
    path = max((series / "search.index").glob(name), key=lambda each: each.stat().st_size)
    data = path.read_bytes()
    path.unlink()
    if damage:
        path.write_bytes(damage(data))
    found = search(series, "red")
    assert [hit.title for hit in found.hits] == ["red pump", "red valve"]
    assert made.rules(found.findings) == {"search.rebuilt", "search.coverage"}


def test_a_newer_index_is_refused_and_left_alone(series):
    (series / "search.index/format.json").write_text('{"format": 99}')
    before = discs.contents(series / "search.index")
    with pytest.raises(discmaker.UsageError, match=r"format 99.*upgrade discmaker"):
        search(series, "red")
    assert discs.contents(series / "search.index") == before


def test_an_interrupted_update_loses_no_document(series, monkeypatch):
    add(series, {2: "yellow pump", 7: "tap"}, republish=True)
    add_entry = IndexWriter.add

    def interrupted(writer, *entry):
        add_entry(writer, *entry)
        writer.commit()
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(IndexWriter, "add", interrupted)
        search(series, "pump")
    add(series, {6: "tap"}, replace=True)
    assert hits(series, "*") == [(1, "1"), (2, "1"), (3, "2"), (6, "3")]


def test_a_disc_or_a_shelf_is_indexed_once_wherever_it_lies(series, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def indexed(source):
        steps = []
        found = search(source, "red", progress=lambda *step: steps.append(step))
        counts = [total for stage, done, total in steps if (stage, done) == ("Indexing", 0)]
        return counts, [hit.image.name for hit in found.hits]

    (shelf := tmp_path / "shelf").mkdir()
    assert indexed(series / "TEST_2026_1.iso") == ([2], ["TEST_2026_1.iso"])
    shutil.copy(series / "TEST_2026_1.iso", shelf / "a.iso")
    assert indexed(shelf) == ([], ["a.iso"])
    shutil.copy(series / "TEST_2026_2.iso", shelf / "b.iso")
    assert indexed(shelf) == ([1], ["a.iso", "b.iso"])
    assert indexed(shelf) == ([], ["a.iso", "b.iso"])
    monkeypatch.setenv("XDG_CACHE_HOME", str(shelf / "a.iso"))  # where no folder can be made
    assert indexed(shelf) == ([3], ["a.iso", "b.iso"])


def test_a_shelf_keeps_one_index_as_discs_come_and_go(series, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    add(series, {4: "red tap"})
    (shelf := tmp_path / "shelf").mkdir()
    for issue, total in ((2, 1), (3, 2), (1, 3)):
        shutil.copy(series / f"TEST_2026_{issue}.iso", shelf)
        assert search(shelf, "red").total == total
    (shelf / "TEST_2026_2.iso").unlink()
    assert hits(shelf, "red") == [(1, "1"), (4, "3")]
    assert len(list(tmp_path.glob("cache/**/meta.json"))) == 1


@pytest.mark.parametrize("umask", [0o002, 0o077])
def test_the_index_follows_the_umask(series, umask):
    shutil.rmtree(series / "search.index")
    (series / ".search.lock").unlink(missing_ok=True)
    before = os.umask(umask)
    try:
        search(series, "red")
    finally:
        os.umask(before)
    files = [*series.glob(".search.lock"), *(series / "search.index").iterdir()]
    assert {each.stat().st_mode & 0o777 for each in files} == {0o666 & ~umask}


def test_an_index_that_can_only_be_read_is_used_where_it_lies(series, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for lock in (series / ".search.lock", series / "search.index/.tantivy-meta.lock"):
        lock.unlink(missing_ok=True)
        lock.mkdir()  # which not even root can open
    assert hits(series, "red") == [(1, "1"), (3, "2")]
    assert not (tmp_path / "cache").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists what a process has mapped")
def test_a_backup_may_be_copied_over_a_series_that_is_served(series, tmp_path):
    backup = shutil.copytree(series, tmp_path / "backup")
    with serving(series) as url:
        assert fetch(f"{url}api/search?q=red")[1]["total"] == 2
        mapped = Path("/proc/self/maps").read_text()
        assert ".store" in mapped
        assert str(series) not in mapped  # such a file, cut short, would be fatal
        shutil.copytree(backup, series, dirs_exist_ok=True, copy_function=shutil.copyfile)
        assert fetch(f"{url}api/search?q=red")[1]["total"] == 2


def test_a_series_that_cannot_be_written_is_searched_from_the_users_cache(series):
    add(series, {4: "red tap"})
    # Permissions do not bind root, but nobody can open a folder as a lock file.
    (series / ".search.lock").unlink(missing_ok=True)
    (series / ".search.lock").mkdir()
    before = discs.contents(series)
    assert hits(series, "red") == [(1, "1"), (3, "2"), (4, "3")]
    assert discs.contents(series) == before


@pytest.mark.parametrize("name", ["file:x", "a?mode=memory#b %41"])
def test_no_name_of_a_series_is_taken_for_a_uri(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    add(Path(name), {1: "red pump"})
    found = search(name, "TI=red")
    assert (found.total, found.findings) == (1, [])
    assert Path(name, "catalogue.sqlite").is_file()
    assert Path(name, "search.index").is_dir()


def test_a_windows_share_is_named_with_no_host_which_sqlite_refuses():
    assert uri(PureWindowsPath(r"\\host\share\a b"), "ro") == "file:////host/share/a%20b?mode=ro"
    assert uri(PureWindowsPath(r"C:\a"), "rw") == "file:///C:/a?mode=rw"


def test_searches_may_run_beside_each_other_and_a_build(series):
    shutil.rmtree(series / "search.index")
    command = [sys.executable, "-m", "discmaker", "search", series, "red", "--json"]
    running = [
        subprocess.Popen(command, cwd=outside.ROOT, stdout=subprocess.PIPE) for _ in range(2)
    ]
    add(series, {4: "red tap"})
    assert {json.loads(each.communicate()[0])["total"] for each in running} <= {2, 3}
    assert search(series, "red").total == 3


def test_discs_are_searched_in_any_form_and_never_written_to(series, tmp_path):
    shelf = tmp_path / "shelf"
    discs.unpacked(series / "TEST_2026_1.iso", shelf / "a")
    discmaker.convert(series / "TEST_2026_2.iso", shelf / "b.cue")
    before = discs.contents(shelf)
    assert hits(shelf / "a", "red") == [(1, "1")]
    assert hits(shelf / "b.cue", "red") == [(3, "2")]
    assert hits(shelf, "red") == [(1, "1"), (3, "2")]
    assert discs.contents(shelf) == before


def test_a_disc_with_damaged_records_fails_and_one_without_gives_its_numbers(series, tmp_path):
    folder = discs.unpacked(series / "TEST_2026_1.iso", tmp_path / "disc")
    records = folder / "OTHERAPL/BIBLIO/RECORDS.JSN"
    records.write_bytes(records.read_bytes().replace(b"blue", b"glue"))
    with pytest.raises(discmaker.InputError, match="SHA-256"):
        search(folder, "pump")
    shutil.rmtree(folder / "OTHERAPL")
    assert hits(folder, "PN=00000002") == [(2, "1")]


def test_what_is_no_disc_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("no disc")
    for source in (tmp_path, tmp_path / "notes.txt", tmp_path / "missing"):
        done = made.run("search", source, "pump")
        assert done.status in (1, 2)
        assert str(source) in done.err
