import re
import tomllib

import pytest

import discmaker
from discmaker.intake.rules import NO_PAGES
from tests import made
from tests.publishing.proof.batches import page, scan
from tests.weeks import week

RECORD = "id,title,claims_pages\nEP443813A1,Pump,1"


@pytest.mark.parametrize("dry_run", [False, True])
@pytest.mark.parametrize(
    ("pixels", "records", "rule"),
    [(~page(1), RECORD, "proof.ink"), (page(1), "id,title\nEP443813A1,Pump", "records.no-parts")],
)
def test_any_warning_stops_a_strict_build(tmp_path, pixels, records, rule, dry_run):
    scan(tmp_path / "in", "EP0443813A1", pixels)
    (tmp_path / "in/r.csv").write_text(records)
    with pytest.raises(discmaker.InputError) as caught:
        made.build(tmp_path / "in", tmp_path / "out", strict=True, dry_run=dry_run)
    assert [(each.severity, each.rule) for each in caught.value.findings] == [
        ("warning", rule),
        ("error", "build.strict"),
    ]
    assert not (tmp_path / "out").exists()


def test_a_clean_batch_passes_and_so_does_running_it_again(tmp_path):
    scan(tmp_path / "in", "EP0443813A1")
    (tmp_path / "in/r.csv").write_text(RECORD)
    assert made.build(tmp_path / "in", tmp_path / "out", strict=True).written
    assert made.build(tmp_path / "in", tmp_path / "out", strict=True).ok


@pytest.mark.labels
def test_a_warning_that_comes_after_the_disc_is_written_stops_it_too(tmp_path):
    scan(tmp_path / "in", "EP0443813A1")
    (tmp_path / "in/r.csv").write_text(RECORD)
    sheet = tmp_path / "proof.html"
    with pytest.raises(discmaker.InputError, match="1 warning"):
        made.build(tmp_path / "in", tmp_path / "out", strict=True, publisher="ᚠᚢᚦ", html=sheet)
    assert not (tmp_path / "out").exists()
    assert "No disc was made" in sheet.read_text("utf-8")


def test_the_refusal_says_what_to_allow_and_the_series_keeps_it(tmp_path):
    def build(number, *options):
        made.typeset(tmp_path / f"{number}/EP000000{number}A1.pdf", "A kettle")
        first = ("--title=T", "--publisher=P", "--jobs=1", "--date=2026-03-04", "--strict")
        return made.run("build", tmp_path / str(number), "-o", tmp_path / "out", *first, *options)

    refused = build(1)
    advice = re.findall(r"--allow \S+", refused.err)
    assert (refused.status, advice[0]) == (1, "--allow pages.rendered")
    rest = build(1, "--allow", "pages.rendered")
    assert (rest.status, re.findall(r"--allow \S+", rest.err)) == (1, advice[1:])
    done = build(1, *" ".join(advice).split())
    assert (done.status, "[pages.rendered]" in done.err, build(2).status) == (0, True, 0)
    (tmp_path / "3").mkdir()
    (tmp_path / "3/list.csv").write_text("id,title\nEP0000009A1,Its file is missing")
    assert re.findall(r"--allow \S+", build(3).err) == [f"--allow {NO_PAGES.name}"]


def test_allow_adds_to_a_list_that_its_user_has_edited(tmp_path):
    made.build(week(tmp_path / "1", [1]), tmp_path / "out")
    file = tmp_path / "out/series.toml"
    file.write_text("allow = [\n  'records.missing', # [sic]\n]\n" + file.read_text())
    more = "records.no-parts,proof.size"
    made.build(week(tmp_path / "2", [2]), tmp_path / "out", strict=True, allow=more)
    assert tomllib.loads(file.read_text())["allow"] == ["records.missing", *more.split(",")]


def test_a_rule_that_does_not_exist_is_not_kept_and_no_error_is_allowed(tmp_path):
    with pytest.raises(discmaker.UsageError, match=r"is it pages\.rendered\?"):
        made.build(week(tmp_path / "in", [1]), tmp_path / "out", allow=["pages.renderd"])
    (tmp_path / "in/r.csv").write_text("id,published\nEP0000001A1,never")
    with pytest.raises(discmaker.InputError, match="never"):
        made.build(tmp_path / "in", tmp_path / "out", allow=["records.bad", "ocr.failed"])
