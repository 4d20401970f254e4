"""Damage to a series' own files, and builds that were cut short, never pass silently."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

import discmaker
from discmaker import InputError, UsageError
from discmaker.series.commit import Commit
from tests import discs, foreign, made
from tests.patient import Patient, saved
from tests.weeks import addresses, issues, lasting, line, week

TWO_DISCS = ("DE102014219223A1", "DE112014219223A1")  # which share a path


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    for numbers, day in (([7], "2025-12-30"), ([10, 30], "2026-03-04")):
        made.build(week(folder / day, numbers), folder / "out", date=day, address="1 Main Street")
    return folder / "out"


@pytest.fixture
def out(built, tmp_path):
    return shutil.copytree(built, tmp_path / "out")


@pytest.fixture
def build(out, tmp_path):
    return lambda number, **options: discmaker.build(
        week(tmp_path / str(number), [number]), out, **{"date": "2026-03-11", "jobs": 1} | options
    )


def told(result):
    return {rule for rule in made.rules(result.findings) if rule.startswith("series.")}


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def remove(out, *patterns):
    for path in [path for pattern in patterns for path in out.glob(pattern)]:
        path.unlink()


def unseal(out):
    """As the first release leaves a catalogue."""
    with closing(sqlite3.connect(out / "catalogue.sqlite")) as db:
        db.executescript("DROP TABLE settings; PRAGMA application_id = 0")


def test_a_changed_sort_key_does_not_disorder_the_next_disc(build, out):
    edit(out / "catalogue.sqlite", b"000010A1", b"000025A1")
    assert told(build(20, dry_run=True)) == {"series.rebuilt"}
    result = build(20)
    assert addresses(result.discs[0].path) == (
        line(10, 2026, 1) + line(20, 2026, 2) + line(30, 2026, 1)
    )
    assert told(result) == {"series.rebuilt"}


@pytest.mark.parametrize("first", ["nothing", "info", "index"])
def test_a_changed_key_of_an_earlier_year_lets_no_document_out_twice(first, build, out):
    edit(out / "catalogue.sqlite", b"0000007A1", b"0000008A1")
    remove(out, "records/TEST_2026_1.json")  # so that a reader, too, writes to the catalogue
    made.run(first, out)
    with pytest.raises(InputError, match="on Test 2025 1 already"):
        discmaker.build(week(out.parent / "in", [7, 9]), out, date="2026-03-11", jobs=1)


def test_a_sound_catalogue_with_no_seal_is_kept(build, out):
    unseal(out)
    remove(out, "*.iso", "records/*2025*")
    assert told(build(20)) == {"series.no-records"}


@pytest.mark.parametrize("away", [(), ("*.iso",)])
@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"2026-03-04"', b'"2026-08-04"'), (b'"documents": 2', b'"documents": 3'), (b"{", b"[")],
)
def test_a_damaged_summary_is_made_again_and_costs_no_records(old, new, away, build, out):
    before = discs.contents(out / "records")
    edit(out / "records/TEST_2026_1.json", old, new)
    remove(out, *away)
    assert told(build(20)) == {"series.rebuilt"}
    assert before.items() <= discs.contents(out / "records").items()


def test_index_too_keeps_the_records_of_a_lost_summary(out):
    before = discs.contents(out / "records")
    remove(out, "*2025*.iso", "records/*2025*.json")
    assert discmaker.index(out).without_records == []
    assert discs.contents(out / "records") == before


@pytest.mark.parametrize(
    ("path", "offset"), [("/OTHERAPL/DISCINFO", 0), ("/OTHERAPL/CHECKSUM/SHA256.TXT", 1)]
)
def test_a_damaged_disc_of_ours_is_not_indexed_as_another(path, offset, patient, tmp_path):
    patient.put((patient.sector(path) + offset) * 2048, bytes(2048))
    with pytest.raises(InputError, match=f"its {path[1:]}.* is lost or damaged"):
        discmaker.index(saved(tmp_path / "d.iso", patient.data), tmp_path / "out")


@pytest.mark.parametrize("index", ["/DOCADDR.TXT", "/CUMINDEX.TXT"])
@pytest.mark.parametrize("fault", ["belongs before", "repeats"])
def test_verify_checks_the_order_of_an_address_index(index, fault, patient, tmp_path):
    first, second = patient.read(index).splitlines(keepends=True)
    patient.write(index, second + first if fault != "repeats" else first + first + second)
    (found,) = discmaker.verify(saved(tmp_path / "d.iso", patient.data)).discs[0].findings
    assert (found.rule, found.severity, found.path) == ("st40.20.order", "error", index)
    assert f"line 2 {fault} line 1" in found.message


@pytest.mark.parametrize(
    ("lines", "warned"),
    [(("A1 1 1", "A1 3 1", "B1 2 1"), 0), (("A1 3 1", "A1 1 2"), 0), (("A1 3 1", "A1 1 1"), 1)],
)
def test_another_producer_may_sort_in_another_way(lines, warned, tmp_path):
    tree = discs.unpacked(foreign.espace(tmp_path), tmp_path / "copy")
    text = "".join("EP{}{:0>8}ESPACE  1991000{}\r\n".format(*each.split()) for each in lines)
    (tree / "DOCADDR.TXT").write_bytes(text.encode())
    findings = discmaker.verify(tree).discs[0].findings
    assert [f.severity for f in findings if f.rule == "st40.20.order"] == ["warning"] * warned


def test_a_series_goes_on_after_a_disc_whose_index_is_out_of_order(build, out):
    disc = Patient(out / "TEST_2026_1.iso")
    disc.write("/DOCADDR.TXT", line(30, 2026, 1) + line(10, 2026, 1))
    saved(out / "TEST_2026_1.iso", disc.data)
    remove(out, "records/*2026*", "*.sqlite")
    assert addresses(build(40).discs[0].path).startswith(line(10, 2026, 1) + line(30, 2026, 1))


def cut_short(monkeypatch, renames, job):
    """As if killed after so many renames, and with the work folder removed since."""

    def apply(commit):
        for old, new in commit._staged[:renames]:
            (commit.folder / new).parent.mkdir(exist_ok=True)
            (commit.folder / old).replace(commit.folder / new)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Commit, "apply", apply)
        with pytest.raises(KeyboardInterrupt):
            job()


@pytest.mark.parametrize(
    ("is_first", "names", "renames"),
    [
        *((False, TWO_DISCS, renames) for renames in range(1, 9)),
        *((True, TWO_DISCS, renames) for renames in (1, 4, 8)),
        (False, TWO_DISCS[:1], 1),
    ],
)
def test_a_batch_that_half_landed_is_finished(is_first, names, renames, out, monkeypatch, tmp_path):
    if is_first:
        shutil.rmtree(out)
        out.mkdir()
    batch, whole = made.batch(tmp_path / "in", *names, pages=1), tmp_path / "whole"
    expected = issues(made.build(batch, shutil.copytree(out, whole)))
    cut_short(monkeypatch, renames, lambda: made.build(batch, out))
    assert not (out / ".work").exists()
    assert issues(made.build(batch, out, date=None)) == expected
    assert lasting(out) == lasting(whole)


def test_half_a_batch_is_neither_passed_over_nor_changed(build, out, monkeypatch, tmp_path):
    batch = made.batch(tmp_path / "in", *TWO_DISCS, pages=1)
    cut_short(monkeypatch, 4, lambda: made.build(batch, out))
    before = lasting(out)
    assert made.rules(discmaker.verify(out).findings, "error") == {"series.missing"}
    with pytest.raises(InputError, match="the batch of Test 2026 2 lacks Test 2026 3"):
        build(20)
    with pytest.raises(InputError, match="Test 2026 2, which would now come out otherwise"):
        made.build(batch, out, date="2026-03-05")
    assert lasting(out) == before
    assert issues(build(20, replace=True)) == ["Test 2026 2"]


def test_only_a_batch_of_several_discs_needs_format_2(out, tmp_path):
    made.build(made.batch(tmp_path / "in", *TWO_DISCS, pages=1), out)
    infos = [
        json.loads(discs.file_of(out / f"TEST_2026_{issue}.iso", "OTHERAPL/DISCINFO/DISC.JSN"))
        for issue in (1, 2, 3)
    ]
    assert [(each["format"], each.get("batch_issues")) for each in infos] == [
        (1, None),
        (2, [2, 3]),
        (2, [2, 3]),
    ]
    assert "batch_issues" not in (out / "records/TEST_2026_1.json").read_text()
    remove(out, "*_2.iso", "records/*_2.*")
    assert issues(made.build(tmp_path / "in", out)) == ["Test 2026 2", "Test 2026 3"]


SAME = {"title": "Test", "publisher": "Example", "address": "1 Main Street"}


@pytest.mark.parametrize(
    ("lost", "key"),
    [
        *(("series.toml *.iso", key) for key in ("publisher", "address", "preparer", "profile")),
        ("series.toml *.sqlite", "publisher"),
        ("series.toml *.sqlite *.iso", "profile"),
    ],
)
def test_a_lost_series_toml_does_not_let_the_settings_change(lost, key, build, out):
    discmaker.index(out)
    remove(out, *lost.split())
    with pytest.raises(UsageError, match=f"Test 2026 1 was built with --{key} ") as caught:
        build(20, **SAME | {key: "jpo"})
    assert len(caught.value.findings) == 1
    (found,) = (each for each in build(20, **SAME).findings if each.rule == "series.changed")
    assert ("so check them" in found.message) == ("sqlite" in lost)
    assert "series.changed" not in made.rules(build(21).findings)


def test_an_edit_of_series_toml_is_taken_and_told_once(build, out):
    edit(out / "series.toml", b"1 Main", b"9 Main")
    result = build(20)
    assert b"9 Main Street" in discs.file_of(result.discs[0].path, "PUBLISHR.TXT")
    assert [each.message for each in result.findings if each.rule == "series.changed"] == [
        "address is now '9 Main Street', and Test 2026 1 was built with '1 Main Street'"
    ]
    assert "series.changed" not in made.rules(build(21).findings)


def test_a_corrected_date_is_not_taken_for_done(build):
    def warned(**options):
        return [f.message for f in build(20, **options).findings if f.rule == "series.unchanged"]

    assert warned() == warned() == warned(date=None) == []
    (found,) = warned(date="2026-03-10")
    assert found.startswith("its discs keep their date, 2026-03-11, not 2026-03-10; give --replace")
    assert "begin at issue 2, not 5" in warned(issue=5)[0]
    (disc,) = build(20, date="2026-03-10", replace=True).discs
    assert discmaker.info(disc.path).discs[0].date == "2026-03-10"
