"""Regenerating the address indexes, and checking discs against each other."""

import random
import shutil
from datetime import date, timedelta

import pytest

import discmaker
from discmaker import InputError
from tests import discs, foreign, made
from tests.patient import Patient, saved
from tests.weeks import SMALL, addresses, line, week

YEARS = (2026, 2027, 2028)


def test_three_years_of_weekly_issues_regenerate_byte_for_byte(tmp_path):
    out, placed = tmp_path / "out", []
    numbers = random.Random(40).sample(range(1, 10**6), 1000)

    def publish(batch, day, heavy=False, **options):
        folder = week(tmp_path / f"{day}-{len(options)}", batch, heavy, seed=str(options))
        left = sorted(batch)
        for disc in made.build(folder, out, date=day, capacity=SMALL, **options).discs:
            year, issue = map(int, disc.id.split()[1:])
            placed.extend((number, year, issue) for number in left[: disc.documents])
            left = left[disc.documents :]

    for count in range(156):
        day, heavy = date(2026, 1, 7) + timedelta(weeks=count), count % 40 == 11
        batch = [numbers.pop() for _ in range(5 if heavy else 2)]
        publish(batch, day, heavy)
        if count == 51 + 40:
            del placed[-len(batch) :]
            publish([*batch[:2], numbers.pop()], day, replace=True)
        if count == 120:
            publish([placed[0][0], placed[-1][0]], day, republish=True)

    last = {
        year: out / f"TEST_{year}_{max(i for _, y, i in placed if y == year)}.iso" for year in YEARS
    }
    published = {f"{year}/DOCADDR.TXT": addresses(image) for year, image in last.items()}
    published["CUMINDEX.TXT"] = addresses(last[2028], "CUMINDEX.TXT")
    assert published["CUMINDEX.TXT"] == b"".join(line(*each) for each in sorted(placed))
    assert last[2026].name > "TEST_2026_52.iso"

    images = list(out.glob("*.iso"))
    random.Random(1).shuffle(images)
    mounted = discs.unpacked(last[2027], tmp_path / "mounted")
    for name, sources in {
        "all": images,
        "last": [last[2028], mounted, last[2026]],
        "one": [last[2028]],
    }.items():
        result = discmaker.index(sources, tmp_path / name)
        assert {path: (tmp_path / name / path).read_bytes() for path in published} == published
        assert made.rules(result.findings) == (set() if name == "all" else {"series.no-records"})
        assert len(result.without_records) == len(images) - len(sources)
    assert discmaker.verify(out, quick=True).ok

    for path in (*images, out / "catalogue.sqlite"):
        path.unlink()
    assert discmaker.index(out).findings == []
    assert {path: (out / path).read_bytes() for path in published} == published


@pytest.fixture
def out(tmp_path):
    for number, day in enumerate(("2026-03-04", "2026-03-11", "2026-12-30", "2027-01-06"), 1):
        made.build(week(tmp_path / str(number), [number]), tmp_path / "out", date=day)
    return tmp_path / "out"


def test_it_says_whose_records_it_lacks(out, tmp_path):
    done = made.run("index", out / "TEST_2026_3.iso", "-o", tmp_path / "x")
    assert done.status == 0
    assert "only the addresses are known, not the records: Test 2026 1-2" in done.err


def test_a_missing_end_of_year_is_an_error(out, tmp_path):
    done = made.run("index", out / "TEST_2026_2.iso", out / "TEST_2027_1.iso", "-o", tmp_path / "x")
    assert done.status == 1
    assert "Test 2026 3, which came before Test 2027 1, is missing" in done.err


def test_two_different_discs_with_one_identifier_are_refused(out, tmp_path):
    made.build(week(tmp_path / "5", [5]), out, date="2027-01-06", replace=True)
    with pytest.raises(InputError, match=r"it is Test 2027 1, and so is .*, which differs"):
        discmaker.index([out, out / "replaced/TEST_2027_1.iso"], tmp_path / "x")
    assert not (tmp_path / "x").exists()
    shutil.copy(out / "replaced/TEST_2027_1.iso", out)
    assert "series.two-discs" in made.rules(discmaker.verify(out).findings)


def test_discs_of_two_series_are_refused(out, tmp_path):
    with pytest.raises(InputError, match="different series"):
        discmaker.index([out, foreign.uspto(tmp_path / "us")], tmp_path / "x")


@pytest.mark.parametrize("name", ["/DOCADDR.TXT", "/CUMINDEX.TXT"])
def test_verify_finds_an_index_that_disagrees_with_the_other_discs(name, out):
    patient = Patient(out / "TEST_2026_3.iso")
    patient.edit(name, line(1, 2026, 1), line(1, 2026, 2))
    saved(out / "TEST_2026_3.iso", patient.data)
    shutil.rmtree(out / "records")
    result = discmaker.verify(out)
    assert all(disc.ok for disc in result.discs)
    assert not result.ok
    assert f"its {name[1:]} lists EP0000001A1 on Test 2026 2" in result.findings[0].message


def test_verify_says_which_images_it_could_not_check(out):
    (out / "TEST_2026_2.iso").unlink()
    result = discmaker.verify(out)
    assert (result.ok, len(result.discs)) == (True, 3)
    assert result.findings[0].message.endswith("not checked: Test 2026 2")


def test_other_producers_discs(tmp_path):
    earlier = [(1, 6285999), (2, 6286000)]
    images = [
        foreign.uspto(tmp_path / "3", "xorriso", 3, [6286001], earlier),
        foreign.uspto(tmp_path / "1"),
    ]
    result = discmaker.index(images, tmp_path / "x")
    assert (result.ok, result.without_records) == (True, ["USAPat 2001 2"])
    assert (tmp_path / "x/2001/DOCADDR.TXT").read_bytes() == (
        b"USB106285999USAPat  20010001        6285999\r\n"
        b"USB106286000USAPat  20010002        6286000\r\n"
        b"USB106286001USAPat  20010003        6286001\r\n"
    )


def test_missing_issues_of_discs_with_no_address_index_are_errors(tmp_path):
    images = [foreign.espace(tmp_path / str(n), name=f"ESPACE_1991_{n}") for n in (1, 4)]
    result = discmaker.index(images, tmp_path / "x")
    assert [str(each) for each in result.findings] == [
        "ESPACE 1991 2-3 is missing, and no address index covers it"
    ]
    assert (result.ok, result.documents) == (False, 4)


def test_a_large_cumulative_index_gets_issues_of_its_own(tmp_path):
    from discmaker.disc.identifier import DiscId
    from discmaker.model.numbers import DocumentId
    from discmaker.series import stored_records

    out, old = tmp_path / "out", range(100, 50_100)
    (out / "records").mkdir(parents=True)
    copy = stored_records.of_addresses(
        DiscId("Test", 2025, 1), [DocumentId("EP", str(n), "A1") for n in old]
    )
    for name, data in copy.files().items():
        (out / name).write_bytes(data)
    result = made.build(week(tmp_path / "in", [1]), out, capacity="1800kB", cumulative=True)
    assert [disc.documents for disc in result.discs] == [1, 0, 0]
    whole = b"".join(addresses(disc.path, "CUMINDEX.TXT") for disc in result.discs)
    assert whole == line(1, 2026, 1) + b"".join(line(n, 2025, 1) for n in old)
    assert discmaker.verify(out).ok
    (following,) = made.build(week(tmp_path / "next", [2]), out).discs
    assert following.id == "Test 2026 4"
    assert addresses(following.path) == line(1, 2026, 1) + line(2, 2026, 4)
