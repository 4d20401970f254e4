"""Numbering, splitting, and the mistakes that a weekly job can make."""

import shutil
import sqlite3
from datetime import date

import pytest

import discmaker
from discmaker import InputError, UsageError
from discmaker.publishing import splitter
from tests import discs, made
from tests.weeks import SMALL, addresses, issues, lasting, line, week


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def build(tmp_path, out):
    def run(numbers, date="2026-03-04", heavy=False, seed="", **options):
        shutil.rmtree(tmp_path / "in", ignore_errors=True)
        return made.build(week(tmp_path / "in", numbers, heavy, seed), out, date=date, **options)

    return run


def test_issues_count_up_and_start_again_each_year(build):
    days = ("2026-03-04", "2026-03-04", "2026-12-01", "2027-01-01")
    built = [build([number], day).discs[0] for number, day in enumerate(days, 1)]
    assert [disc.id for disc in built] == [
        "Test 2026 1",
        "Test 2026 2",
        "Test 2026 3",
        "Test 2027 1",
    ]
    assert addresses(built[1].path) == line(1, 2026, 1) + line(2, 2026, 2)
    assert addresses(built[3].path) == line(4, 2027, 1)
    assert issues(build([5], "2027-01-08", issue=65)) == ["Test 2027 65"]


def test_a_large_batch_fills_consecutive_issues_in_order(build):
    result = build(range(1, 8), heavy=True, capacity=SMALL)
    held = [
        [int(record["number"]) for record in discs.records_of(d.path).values()]
        for d in result.discs
    ]
    assert issues(result) == [f"Test 2026 {n}" for n in range(1, len(held) + 1)]
    assert (len(held) > 2, [number for each in held for number in each]) == (
        True,
        list(range(1, 8)),
    )
    assert addresses(result.discs[0].path) == b"".join(line(number, 2026, 1) for number in held[0])
    assert max(disc.path.stat().st_size for disc in result.discs) <= 10**6


def test_the_plan_is_exact_to_the_sector(tmp_path):
    batch = week(tmp_path / "in", range(1, 181))
    size = made.build(batch, tmp_path / "all").discs[0].path.stat().st_size
    assert len(made.build(batch, tmp_path / "fits", capacity=f"{size}B").discs) == 1
    tight = made.build(batch, tmp_path / "tight", capacity=f"{size - 1}B")
    assert [disc.documents for disc in tight.discs] == [179, 1]


def test_a_batch_splits_before_the_directory_limit(build, monkeypatch):
    monkeypatch.setattr(splitter, "MAX_DIRECTORIES", 20)
    result = build(range(1, 20))
    assert len(result.discs) > 1
    for disc in result.discs:
        listing = made.run("ls", "--files", "--json", disc.path).json["files"]
        folders = {
            file["path"][:at] for file in listing for at, c in enumerate(file["path"]) if c == "/"
        }
        assert len(folders) <= 20


def test_a_document_larger_than_a_disc_is_refused_by_name(tmp_path, out):
    made.batch(
        week(tmp_path / "in", [1]), "EP0000002A1", pages=5, width=1000, height=1000, noise=0.5
    )
    with pytest.raises(InputError, match="EP0000002A1: with the indexes it needs"):
        made.build(tmp_path / "in", out, capacity=SMALL)
    assert made.build(tmp_path / "in", out, capacity=SMALL, skip_bad=True).skipped == [
        "EP0000002A1"
    ]


def test_two_documents_on_one_path_go_on_two_discs_and_both_are_named(tmp_path, out):
    result = made.build(made.batch(tmp_path / "in", "DE102014219223A1", "DE112014219223A1"), out)
    assert [list(discs.records_of(d.path)) for d in result.discs] == [
        ["DE102014219223A1"],
        ["DE112014219223A1"],
    ]
    (warning,) = [each for each in result.findings if each.rule == "build.same-path"]
    assert (warning.document, "DE102014219223A1" in warning.message) == ("DE112014219223A1", True)
    assert discmaker.verify(out).ok


def test_later_builds_read_series_toml_and_only_the_capacity_may_differ(build, tmp_path, out):
    build([1], address="Musterstraße 1")
    (disc,) = discmaker.build(week(tmp_path / "2", [2]), out, capacity="cd80", jobs=1).discs
    assert b"Musterstra&szlig;e 1" in discs.file_of(disc.path, "PUBLISHR.TXT")
    assert [each.capacity for each in discmaker.info(out).discs] == [333_000, 360_000]
    for option in ("title", "publisher", "address", "preparer", "rights_holder", "profile"):
        with pytest.raises(UsageError, match=f"contradicts {option} = "):
            build([3], **{option: "jpo"})


@pytest.mark.parametrize(
    ("days", "options", "with_index"),
    [
        (("2026-12-24", "2026-12-25", "2027-01-01"), {}, [False, True, False]),
        (("2026-12-20", "2027-01-03", "2027-01-10"), {}, [False, True, False]),
        (("2026-06-01",), {"cumulative": True}, [True]),
    ],
)
def test_the_cumulative_index_comes_once_a_year_or_when_asked(build, days, options, with_index):
    built = [build([number], day, **options).discs[0] for number, day in enumerate(days, 1)]
    assert [bool(addresses(disc.path, "CUMINDEX.TXT")) for disc in built] == with_index


def test_an_identical_batch_makes_nothing_and_names_its_discs(build, tmp_path, out):
    first = build(range(1, 5), heavy=True, capacity=SMALL)
    build([9])
    before = lasting(out)
    week(tmp_path / "again", range(1, 5), heavy=True)
    done = made.run(
        "build", tmp_path / "again", "-o", out, "--date", "2026-04-01", "--jobs", 1, "--json"
    )
    assert (done.status, [disc["id"] for disc in done.json["discs"]]) == (0, issues(first))
    assert lasting(out) == before


def test_an_overlap_is_refused_unless_it_is_republished(build, out):
    build([1, 2])
    with pytest.raises(InputError, match="EP0000002A1: it is on Test 2026 1 already"):
        build([2, 3])
    (disc,) = build([2, 3], republish=True).discs
    assert addresses(disc.path) == b"".join(
        (line(1, 2026, 1), line(2, 2026, 1), line(2, 2026, 2), line(3, 2026, 2))
    )


def test_replace_remakes_only_the_latest_batch_and_keeps_its_old_images(build, out):
    build([1])
    old = {
        disc.path.name: disc.path.read_bytes()
        for disc in build(range(2, 7), heavy=True, capacity=SMALL).discs
    }
    result = build([2, 7], replace=True)
    assert (len(old) > 1, issues(result)) == (True, ["Test 2026 2"])
    assert {path.name: path.read_bytes() for path in (out / "replaced").glob("*.iso")} == old
    assert addresses(result.discs[0].path) == line(1, 2026, 1) + line(2, 2026, 2) + line(7, 2026, 2)
    assert "series.dropped" in made.rules(result.findings)
    build([2, 8], replace=True)
    assert (out / "replaced/2/TEST_2026_2.iso").exists()
    assert issues(build([3])) == ["Test 2026 3"]
    assert discmaker.verify(out).findings == []
    with pytest.raises(InputError, match="Test 2026 1 already"):
        build([1], seed="corrected", replace=True)


@pytest.mark.parametrize("options", [{"date": "2026-03-03"}, {"date": "2025-12-31"}, {"issue": 1}])
def test_a_date_or_issue_before_the_latest_is_refused(build, options):
    build([1])
    with pytest.raises(UsageError) as caught:
        build([2], **options)
    assert made.rules(caught.value.findings) == {"series.date"}


@pytest.mark.parametrize(
    "lost",
    [
        "*.iso",
        "catalogue.sqlite",
        "*.iso catalogue.sqlite",
        "records/* catalogue.sqlite",
        "*.iso records/*",
        "*_1.iso records/* catalogue.sqlite",
    ],
)
def test_builds_stay_right_when_files_are_moved_or_lost(build, out, lost):
    build([1])
    build([2])
    for path in [path for pattern in lost.split() for path in out.glob(pattern)]:
        path.unlink()
    result = build([3])
    assert addresses(result.discs[0].path) == line(1, 2026, 1) + line(2, 2026, 2) + line(3, 2026, 3)
    assert ("series.rebuilt" in made.rules(result.findings)) == ("catalogue" in lost)
    with pytest.raises(InputError, match="Test 2026 1 already"):
        build([1, 4])


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"junk" * 999,
        lambda data: data[:5000],
        lambda data: b"",
        lambda data: data.replace(b"EPA1", b"EPA2"),
    ],
)
def test_a_corrupt_catalogue_never_reaches_a_disc(build, out, damage):
    build([1])
    (out / "catalogue.sqlite").write_bytes(damage((out / "catalogue.sqlite").read_bytes()))
    result = build([2])
    assert addresses(result.discs[0].path) == line(1, 2026, 1) + line(2, 2026, 2)
    assert "series.rebuilt" in made.rules(result.findings)


@pytest.mark.parametrize("lost", ["TEST_2026_1", "TEST_2026_2"])
def test_a_year_known_only_in_part_stops_the_build_until_its_last_disc_is_indexed(
    build, tmp_path, out, lost
):
    build([1])
    last = shutil.copy(build([2]).discs[0].path, tmp_path)
    for path in (*out.glob("*.iso"), *out.glob(f"records/{lost}.*"), out / "catalogue.sqlite"):
        path.unlink()
    with pytest.raises(InputError, match="2026 is known only in part"):
        build([3])
    assert discmaker.index(last, out).ok
    assert addresses(build([3]).discs[0].path) == line(1, 2026, 1) + line(2, 2026, 2) + line(
        3, 2026, 3
    )


@pytest.mark.parametrize("file", ["series.toml", "catalogue.sqlite", "records/TEST_2026_1.json"])
def test_a_newer_format_is_refused_clearly_and_left_alone(build, tmp_path, out, file):
    build([1])
    if file.endswith("sqlite"):
        sqlite3.connect(out / file).execute("PRAGMA user_version = 99").connection.close()
    else:
        text = (out / file).read_text()
        (out / file).write_text(
            text.replace("format = 1", "format = 99").replace('"format": 1', '"format": 99')
        )
    before = discs.contents(out)
    for command in (["build", week(tmp_path / "2", [2]), "-o"], ["info"], ["index"]):
        done = made.run(*command, out)
        assert (done.status, "format 99" in done.err, "upgrade" in done.err) == (2, True, True)
    assert discs.contents(out) == before


def test_info_shows_issues_numbers_and_how_full(build, out):
    build([5, 6, 7], capacity="1200KiB")
    build([9]).discs[0].path.unlink()
    rows = [row.split() for row in made.run("info", out).out.splitlines()]
    assert " ".join(rows[2]) == "Test 2026 1 2026-03-04 3 3 50.0% iso here EP A1: 0000005-0000007"
    assert "away" in rows[3]


@pytest.mark.parametrize("options", [{"date": "2027-01-05"}, {"issue": 5}])
def test_a_replaced_disc_is_gone_even_if_its_successor_has_a_later_identifier(build, out, options):
    build([1])
    build([2])
    (successor,) = build([3], replace=True, **options).discs
    (last,) = build([2], "2027-02-02", cumulative=True).discs
    year, issue = map(int, successor.id.split()[1:])
    assert addresses(last.path, "CUMINDEX.TXT") == line(1, 2026, 1) + line(
        2, 2027, int(last.id[-1])
    ) + line(3, year, issue)
    assert discmaker.verify(out).ok


def test_a_batch_is_not_called_built_if_its_image_is_cut_off(build, out):
    build([1]).discs[0].path.write_bytes(b"")
    with pytest.raises(InputError, match="it has 0 of its"):
        build([1])
    assert not discmaker.info(out).ok


def test_a_command_for_one_disc_says_so_of_a_series(build, out):
    build([1])
    done = made.run("ls", out)
    assert (done.status, "such as" in done.err and "TEST_2026_1.iso" in done.err) == (2, True)


def test_a_replacement_keeps_the_date_and_the_raw_images(tmp_path):
    batch, series = made.batch(tmp_path / "in", "EP0000001A1"), tmp_path / "out"
    made.build(batch, series, date="2019-12-04", raw=True)
    (disc,) = made.build(batch, series, date=None, replace=True).discs
    assert (disc.id, disc.path.read_bytes()[16 * 2048 + 813 :][:8]) == ("Test 2019 1", b"20191204")
    assert (series / "TEST_2019_1.bin").exists()
    (series / "TEST_2019_1.bin").unlink()
    assert "no raw image either" in made.build(batch, series, raw=True).findings[-1].message


@pytest.mark.parametrize(
    ("today", "issue", "is_cumulative"),
    [
        ("2027-12-24", "Test 2027 1", False),
        ("2027-12-25", "Test 2027 1", True),
        ("2028-02-29", "Test 2028 1", False),
    ],
)
def test_a_disc_without_a_date_has_todays(today, issue, is_cumulative, tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    monkeypatch.setattr("discmaker.support.clock.today", lambda: date.fromisoformat(today))
    (disc,) = made.build(week(tmp_path / "in", [1]), tmp_path / "out", date=None).discs
    assert disc.id == issue
    assert today.replace("-", "").encode() == disc.path.read_bytes()[16 * 2048 + 813 :][:8]
    assert bool(addresses(disc.path, "CUMINDEX.TXT")) == is_cumulative
