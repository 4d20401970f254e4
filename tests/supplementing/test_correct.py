"""`correct`: what it changes, who sees it, and how a series publishes it."""

import csv
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

import discmaker
from discmaker import InputError, UsageError
from discmaker.model.corrections import Correction, changes
from discmaker.model.numbers import parse_id
from discmaker.model.records import Record
from discmaker.supplementing import correct as job
from tests import discs, made
from tests.test_killed import kill
from tests.weeks import SMALL, week

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

ONE, TWO, THREE = (f"EP000000{number}A1" for number in (1, 2, 3))
RECORDS = f"""id,language,title_en,title_de,applicants,published,claims_pages,from_pages
{ONE},en,Teapof,Teekanne,Acme,2026-03-04,2,titles; applicants
{TWO},de,Ladle,Kelle,Brand,2026-03-04,,
"""


@pytest.fixture(scope="module")
def pressed(tmp_path_factory):
    """Two discs, and the batch of the first."""
    work = tmp_path_factory.mktemp("pressed")
    batch = made.batch(work / "in", ONE, TWO, width=32, height=32)
    (batch / "records.csv").write_text(RECORDS)
    made.build(batch, work / "series")
    made.build(week(work / "second", [3]), work / "series", date="2026-03-11")
    return work


@pytest.fixture
def series(pressed, tmp_path):
    return shutil.copytree(pressed / "series", tmp_path / "series")


def correct(source, table, **options):
    (path := source.parent / "fix.csv").write_text(table)
    return discmaker.correct(source, path, **{"date": "2026-03-12"} | options)


def record(source, document):
    (hit,) = discmaker.search(source, document).hits
    return hit


def found(source, query, **options):
    return [str(each.id) for each in discmaker.search(source, query, **options).hits]


def listed(source):
    return [
        (c.number, str(c.document), c.published_on) for c in discmaker.correct(source).corrections
    ]


def next_week(series, number=4, **options):
    batch = week(series.parent / f"week{number}", [number])
    return made.build(batch, series, date="2026-03-18", **options)


def only_images(series):
    (shelf := series.parent / "shelf").mkdir()
    for image in series.glob("*.iso"):
        shutil.copy(image, shelf)
    return shelf


def test_a_folder_of_only_the_images_shows_the_correction_and_the_withdrawal(series):
    before = {each: each.read_bytes() for each in series.glob("*.iso")}
    assert found(series, "teapof") == [ONE]
    correct(series, f"id,title\n{ONE},Teapot\n")
    discmaker.correct(series, withdraw="EP 2", reason="Court order <b>", date="2026-03-13")
    assert listed(series) == [(1, ONE, None), (2, TWO, None)]
    image = next_week(series, strict=False).discs[0].path
    assert all(path.read_bytes() == data for path, data in before.items())
    shelf = only_images(series)
    for source in (series, shelf):
        assert (found(source, "teapot"), found(source, "teapof OR ladle")) == ([ONE], [])
        assert found(source, "ladle", withdrawn=True) == found(source, f"PN={TWO}") == [TWO]
        assert not found(source, "PN=EP0000002*")
        one = record(source, ONE).to_json()
        assert one["titles"] == {"en": "Teapot", "de": "Teekanne"}
        assert (one["corrected"], one["from_pages"]) == (["titles"], ["applicants"])
        notice = record(source, TWO).to_json()["withdrawn"]
        assert notice == {"date": "2026-03-13", "reason": "Court order <b>"}
        assert listed(source) == [(1, ONE, "Test 2026 3"), (2, TWO, "Test 2026 3")]
    assert "1 withdrawn" in discmaker.search(shelf, "ladle").hints[0].message
    assert "ladle" not in [each.term for each in discmaker.search(shelf, browse="TI").terms]
    exported = discmaker.export(shelf, marc := series.parent / "all.mrc")
    assert (exported.documents, made.rules(exported.findings)) == (3, {"export.withdrawn"})
    assert (b"Teapot" in marc.read_bytes(), b"Teapof" in marc.read_bytes()) == (True, False)
    assert TWO[2:-2].encode() + b"Test" in discs.file_of(image, "DOCADDR.TXT")
    contents = discs.file_of(image, "CONTENTS.TXT").decode()
    assert f"{TWO} on Test 2026 1: withdrawn on 2026-03-13" in contents
    assert f"{ONE} on Test 2026 1: titles corrected on 2026-03-12" in contents
    assert discmaker.verify(series).ok
    assert not (shelf / "supplement").exists()
    assert "correct.published" not in made.rules(next_week(series, 5).findings)


def test_only_the_edited_cells_of_an_export_count(series):
    discmaker.export(series, table := series.parent / "all.csv")
    assert discmaker.correct(series, table).corrections == []
    correct(series, f"id,applicants\n{ONE},Acme Ltd\n")  # so the export's cell is stale
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    rows[0]["title_en"], rows[1]["published"] = "Teapot", "25.03.2026"
    with table.open("w", newline="") as file:
        csv.writer(file, delimiter=";").writerows([rows[0], *(each.values() for each in rows)])
    result = discmaker.correct(series, table)
    assert [each.values for each in result.corrections] == [
        {"titles": {"en": "Teapot"}},
        {"published": "2026-03-25"},
    ]
    assert (record(series, ONE).applicants, record(series, ONE).from_pages) == (("Acme Ltd",), ())
    assert discmaker.correct(series, table).corrections == []


@pytest.mark.parametrize(
    ("pressed_with", "given", "is_typed", "titles"),
    [
        (
            {"language": "de", "titles": {"en": "A", "de": "B"}},
            {"und": "C"},
            True,
            {"en": "A", "de": "C"},
        ),
        ({"language": "de", "titles": {"de": "B"}}, {"und": "C"}, False, {"de": "B", "und": "C"}),
        ({"language": "de"}, {"und": "C"}, True, {"de": "C"}),
        ({"titles": {"fr": "A"}}, {"und": "C", "fr": "A"}, True, {"fr": "C"}),
        ({"language": "en", "titles": {"und": "A"}}, {"und": "C"}, True, {"und": "C"}),
        ({"language": "en", "titles": {"und": "A"}}, {"en": "C"}, True, {"en": "C"}),
        ({"titles": {"und": "A"}}, {"en": "C"}, True, {"und": "A", "en": "C"}),
        ({}, {"und": "C"}, True, {"und": "C"}),
    ],
)
def test_which_title_is_replaced(pressed_with, given, is_typed, titles):
    old = Record(parse_id(ONE), **pressed_with)
    row = Record(old.id, titles=given)
    new = Correction(1, date(2026, 1, 1), old.id, "", None, changes(old, row, is_typed)).applied(
        old
    )
    assert new.titles == titles
    assert not changes(new, row, is_typed)


def test_parts_are_corrected_and_bad_rows_change_nothing(series):
    table = f"id,claims_pages,published\n{ONE},1-2,\n{TWO},3,\n{THREE},,soon\nEP9A1,1,\n"
    with pytest.raises(InputError) as caught:
        correct(series, table)
    assert made.rules(caught.value.findings, "error") == {"correct.parts", "records.bad"}
    assert not (series / "supplement").exists()
    assert len(correct(series, table, skip_bad=True, dry_run=True).corrections) == 1
    assert not listed(series)
    findings = correct(series, table, skip_bad=True).findings
    (unknown,) = (each for each in findings if each.rule == "correct.unknown")
    assert (unknown.severity, unknown.document) == ("warning", "EP0000009A1")
    assert unknown.path.endswith("fix.csv, line 5")
    assert discmaker.ls(series / "TEST_2026_1.iso").documents[0].parts == {"claims": [1, 2]}
    discmaker.export(series, pages := series.parent / "claims.tif", parts=["claims"], jobs=1)
    assert len(made.pages_in(pages)) == 2
    with pytest.raises(InputError, match="no disc holds it"):
        discmaker.correct(series, withdraw=[ONE, "EP9A1"])
    with pytest.raises(UsageError, match="not a document number"):
        discmaker.correct(series, withdraw="teapot")


def test_a_correction_can_be_undone_until_it_is_published(series):
    correct(series, f"id,title\n{ONE},Teapot\n")
    correct(series, f"id,title\n{ONE},Kettle\n")
    assert discmaker.correct(series, undo=2).undone == [2]
    assert record(series, ONE).title == "Teapot"
    assert discmaker.correct(series, withdraw=TWO).corrections[0].number == 3
    next_week(series)
    for number, why in (("1-3", "is published on Test 2026 3"), (2, "there is no correction 2")):
        with pytest.raises(InputError, match=why):
            discmaker.correct(series, undo=number)
    shutil.rmtree(series / "supplement")  # the disc that is made again must still carry them
    (series / "records/TEST_2026_3.corrections.jsonl").unlink()
    made.build(week(series.parent / "other", [5]), series, date="2026-03-18", replace=True)
    assert discmaker.correct(series, reinstate=TWO).corrections[0].number == 4
    assert listed(series) == [(1, ONE, "Test 2026 3"), (3, TWO, "Test 2026 3"), (4, TWO, None)]
    assert found(series, "teapot OR ladle") == [ONE, TWO]


def test_republishing_and_remastering_keep_corrections(series, pressed, tmp_path):
    correct(series, f"id,title,claims_pages\n{ONE},Teapot,1\n", withdraw=TWO)
    remaster = made.build(series / "TEST_2026_1.iso", tmp_path / "new", title="New")
    again = made.build(pressed / "in", series, date="2026-03-18", republish=True)
    for result, origin in ((remaster, "Test 2026 1"), (again, None)):
        assert "correct.withdrawn" in made.rules(result.findings, "warning")
        (one,) = discs.records_of(result.discs[0].path).values()
        assert (one["titles"]["en"], one["parts"]) == ("Teapot", {"claims": [1]})
        assert (one["corrected"], one.get("source_disc")) == (["titles", "parts"], origin)
    contents = discs.file_of(again.discs[0].path, "CONTENTS.TXT").decode()
    assert f"{ONE} on Test 2026 1: republished here" in contents
    assert not made.build(pressed / "in", series, date="2026-03-18", republish=True).written
    longer = made.batch(tmp_path / "longer", ONE, pages=3, width=32, height=32)
    result = made.build(longer, series, date="2026-03-25", republish=True)
    assert "correct.not-kept" in made.rules(result.findings, "warning")
    assert (record(series, ONE).title, record(series, ONE).parts) == ("Teapot", {})


@pytest.mark.parametrize("entry", ["EP,0000002,A1,20260304,W", "EP,2,,,W"])
def test_an_authority_files_withdrawal_names_the_command(series, entry):
    batch = week(series.parent / "week4", [4])
    (batch / "authority.txt").write_text(f"{entry}\nEP,4,A1,20260318\nEP,77,A1,,W\n")

    def doubts():
        findings = next_week(series, dry_run=True).findings
        return [each for each in findings if each.rule == "proof.authority"]

    (doubt,) = doubts()
    assert (doubt.severity, doubt.document) == ("warning", TWO)
    assert f"discmaker correct SERIES --withdraw {TWO}" in doubt.message
    discmaker.correct(series, withdraw=TWO)
    assert not doubts()


@pytest.mark.parametrize("renames", range(1, 5))
def test_a_kill_loses_nothing(series, renames):
    table = f"id,title\n{ONE},Teapot\n{THREE},Whisk\n"
    discmaker.correct(series, withdraw=TWO)
    kill(lambda: correct(series, table), renames)
    correct(series, table)
    numbers, documents, _ = zip(*listed(series), strict=True)
    assert (len({*numbers}), sorted(documents)) == (3, [ONE, TWO, THREE])
    assert not list(series.glob("supplement/**/*.partial"))


def test_two_at_once_lose_nothing(series):
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda each: discmaker.correct(series, withdraw=each), (ONE, TWO)))
    assert [number for number, *_ in listed(series)] == [1, 2]


def test_damage_is_named_and_costs_only_its_line(series):
    correct(series, f"id,title\n{ONE},Teapot\n{TWO},Löffel\n")
    file = series / "supplement/corrections/TEST_2026_1.jsonl"
    file.write_bytes(damaged := file.read_bytes().replace(b"Teapot", b"Teaput"))
    for _ in range(2):
        result = discmaker.search(series, "teapof OR löffel")
        assert (result.total, made.rules(result.findings, "warning")) == (2, {"supplement.damaged"})
    with pytest.raises(InputError) as caught:
        next_week(series, strict=True)
    assert "supplement.damaged" in made.rules(caught.value.findings)
    correct(series, f"id,title\n{ONE},Teapot\n")
    assert file.with_suffix(".damaged-1").read_bytes() == damaged
    next_week(series)
    image = (shelf := only_images(series)) / "TEST_2026_3.iso"
    image.write_bytes(image.read_bytes().replace(b"Teapot", b"Teaput"))
    result = discmaker.search(shelf, "teaput")
    assert (result.total, "correct.lost" in made.rules(result.findings, "warning")) == (0, True)


def test_corrections_that_would_crowd_a_disc_wait_for_the_next(series):
    for number in range(4):
        correct(series, f"id,abstract\n{ONE},{f'word{number} ' * 25_000}\n")
    next_week(series, capacity="2MB")
    next_week(series, 5)
    assert [disc[-1] for *_, disc in listed(series)] == ["3", "3", "3", "4"]
    assert record(only_images(series), ONE).abstracts["en"].startswith("word3")


def test_only_the_first_disc_of_a_batch_carries_them(series):
    discmaker.correct(series, withdraw=TWO)
    batch = week(series.parent / "heavy", range(4, 8), heavy=True)
    first, *others = made.build(batch, series, date="2026-03-18", capacity=SMALL).discs
    assert b"withdrawn" in discs.file_of(first.path, "CONTENTS.TXT")
    assert {b"withdrawn" in discs.file_of(each.path, "CONTENTS.TXT") for each in others} == {False}


def test_the_command_prints_a_long_list_from_its_file(series, monkeypatch, tmp_path):
    monkeypatch.setattr(job, "_MOST_HELD", 1)
    shelf, elsewhere = only_images(series), ("--supplement", tmp_path / "own")
    done = made.run("correct", shelf, "--withdraw", ONE, "--withdraw", TWO, *elsewhere)
    assert (done.status, done.out.splitlines()[-1]) == (0, "2 corrections made.")
    printed = json.loads(made.run("correct", shelf, "--json", *elsewhere).out)
    result = discmaker.correct(shelf, supplement=tmp_path / "own")
    assert printed == result.to_json()
    assert [each["keys"] for each in printed["corrections"]] == [["withdrawn"]] * 2
    assert result.corrections[-1].number == 2
    assert result.corrections[::-1] == result.corrections[:][::-1]
    assert f"{ONE} was withdrawn on" in made.run("search", shelf, ONE, *elsewhere).out
    assert not listed(shelf)
