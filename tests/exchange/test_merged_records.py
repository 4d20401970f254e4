"""Several sources for one document, in `records` and in a batch."""

import json
import shutil
import zipfile
from dataclasses import replace
from datetime import date

import pytest

from discmaker import InputError, ls, records
from discmaker.model.records import Priority, Record, merge
from tests import made, outside
from tests.exchange.given import FULL, written
from tests.exchange.test_office_xml import ONE


def on_disc(result):
    return {str(each.id): each for each in ls(result.discs[0].path).documents}


@pytest.mark.parametrize("column", ["title_en", "title"])
def test_own_table_wins_and_the_conflict_is_a_warning(tmp_path, column):
    batch = made.batch(tmp_path / "in", "US7000001")
    (batch / "a.xml").write_text(ONE, "utf-8")
    (batch / "z.csv").write_text(f"id,{column},agents\nUS7000001,Mine,Roe Jane\n")
    result = made.build(batch, tmp_path / "out")
    record = on_disc(result)["US7000001B2"]  # the XML gave the kind
    assert (record.title, record.agents, record.published) == (
        "Mine",
        ("Roe Jane",),
        date(2006, 2, 14),
    )
    (conflict,) = (each for each in result.findings if each.rule == "records.conflict")
    assert conflict.severity == "warning"
    assert all(word in conflict.message for word in ("a.xml, line 3", "titles", "z.csv, line 2"))


@pytest.mark.parametrize(("language", "replaced"), [("de", "de"), (None, "en")])
def test_title_with_no_language_replaces_that_in_the_documents(tmp_path, language, replaced):
    office = Record(FULL.id, language=language, titles={"en": "Stirer", "de": "Rürer"})
    (tmp_path / "office.st30").write_bytes(written("st30", office))
    (tmp_path / "mine.csv").write_text(f"id,title\n{FULL.id},Typed\n")
    assert records(tmp_path).records[0].titles == {**office.titles, replaced: "Typed"}


def test_spelling_is_no_conflict():
    other = replace(
        FULL,
        application_number="91301234",
        titles={"und": "STIRRER."},
        inventors=("Ada Sample", "MUSTER JUERGEN"),
        ipc=FULL.ipc[::-1],
    )
    assert merge(FULL, other) == (FULL, [])
    assert merge(FULL, replace(other, inventors=("Roe Jane",)))[1] == ["inventors"]


def test_priority_known_only_by_its_date_is_filled_in():
    full = replace(FULL, priorities=FULL.priorities[:1])
    assert merge(replace(FULL, priorities=(Priority(None, None, date(1990, 2, 19)),)), full) == (
        full,
        [],
    )


def test_kind_is_not_guessed_among_two(tmp_path):
    batch = made.batch(tmp_path / "in", "EP1000000")
    shutil.copy(outside.shared("data/records/ops/ep1000000_full_cycle_result.xml"), batch)
    with pytest.raises(InputError, match="A1 and B1"):
        made.build(batch, tmp_path / "out")


def test_records_without_pages_are_counted_and_offices_spellings_match(tmp_path):
    batch = made.batch(tmp_path / "in", "USD656297S", "JPH10000001A")
    given = (
        outside.shared(f"data/records/{name}")
        for name in ("us_weekly/ipg120327.18.xml", "marec/JP-10000001-A.xml")
    )
    result = made.build([batch, *given], tmp_path / "out")
    titles = {name: record.title[:12] for name, record in on_disc(result).items()}
    assert titles == {"USD656297S": "Fashion belt", "JPH10000001A": "SOIL IMPROVE"}
    assert any(each.message.startswith("17 records with no pages") for each in result.findings)


def test_bad_record_stops_the_build_or_costs_its_document(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1", "EP0000002A1")
    (batch / "a.csv").write_text("id,published\nEP1,soon\nEP2A1,2020-01-01\nEP9A1,never\n")
    with pytest.raises(InputError, match="line 2"):
        made.build(batch, tmp_path / "out")
    assert list(on_disc(made.build(batch, tmp_path / "out", skip_bad=True))) == ["EP0000002A1"]


def test_real_batch_gets_records_and_parts_with_no_options(week_disc):
    held = {str(each.id): each for each in ls(week_disc).documents}
    ep, wo, new = held["EP1000000A1"], held["WO2010050748A2"], held["WO2026044310A1"]
    assert ep.title.startswith("Apparatus for manufacturing green bricks")
    assert ep.published == date(2000, 5, 17)
    assert ep.parts == {"bibliography": [1], "abstract": [1]}  # all that its bookmarks say
    assert (wo.title, wo.inventors) == ("QUICK SHOE CAMERA MOUNT", ("KANG PIL-SIK",))
    assert (wo.parts["description"], wo.parts["claims"]) == ([3, 4, 5, 6], [7])
    assert (new.titles["de"], new.parts["claims"]) == ("DECKEL FÜR EINEN BEHÄLTER", [6])


def test_command_shows_converts_and_guards(tmp_path):
    source, out = tmp_path / "week.zip", tmp_path / "out.mrc"
    with zipfile.ZipFile(source, "w") as archive:
        archive.writestr("inner/a.dat", written("st30", FULL))
    assert made.run("records", source, "--json").json["records"] == [FULL.to_json()]
    assert "Muster Jürgen; Sample, Ada" in made.run("records", source).out
    assert made.run("records", source, "-o", out).status == 0
    assert records(out).records == [FULL]
    for arguments in (
        ["-o", out],
        ["--to", "csv"],
        ["--to", "pdf", "-o", tmp_path / "b"],
        ["-o", source, "--to", "csv", "--force"],
    ):
        assert made.run("records", source, *arguments).status == 2
    assert made.run("records", tmp_path / "absent.xml").status == 1


def test_nothing_is_written_past_a_bad_record_unless_asked(tmp_path):
    source, out = tmp_path / "a.csv", tmp_path / "out.json"
    source.write_text("id,published\n1,soon\n2,2020-01-01\n")
    arguments = ("records", source, "-o", out, "--office", "EP", "--kind", "B1")
    assert (made.run(*arguments).status, out.exists()) == (1, False)
    assert made.run(*arguments, "--skip-bad").status == 0
    assert [each["id"] for each in json.loads(out.read_text())] == ["EP0000002B1"]
