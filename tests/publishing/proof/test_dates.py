from datetime import timedelta

import pytest

from tests import made
from tests.outside import TODAY
from tests.publishing.proof.batches import doubts, places, scan

NAME = "EP0443813A1"
HEADING = "id,published,application_date,priorities\n"


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("2062-03-04,,", "published on 2062-03-04, after the disc's date, 2026-03-04"),
        ("2026-03-05,,", "after the disc's date"),
        ("2016-03-04,2024-09-02,", "before its filing on 2024-09-02"),
        ("2026-03-04,,US 123456 2023-01-05; GB 234567 2032-01-05", "priority on 2032-01-05"),
        ("2026-03-04,2026-03-04,US 123456 2026-03-04", None),
        ("1891-08-28,,", None),
        (",2024-09-02,", None),
    ],
)
def test_the_dates_of_a_record(batch, tmp_path, cells, words):
    scan(batch, NAME)
    (batch / "r.csv").write_text(f"{HEADING}{NAME},{cells}")
    found = doubts(batch, tmp_path)
    assert places(found) == [("proof.date", NAME, None)] * bool(words)
    assert all(words in each.message for each in found)


def test_a_disc_dated_far_after_the_last(batch, tmp_path):
    first, second = scan(batch, NAME), scan(batch, "EP0443814A1")
    assert doubts(first, tmp_path, date="2016-03-04", dry_run=False) == []
    assert doubts(second, tmp_path, date="2017-03-04") == []
    (found,) = doubts(second, tmp_path, date="2062-03-11")
    assert found.rule == "proof.date"
    assert "2062-03-11, is over a year after Test 2016 1, of 2016-03-04" in found.message
    # A batch that is on a disc already takes no date from this run.
    assert doubts(first, tmp_path, date=None) == []


def test_a_first_disc_has_the_clock_to_go_by(batch, tmp_path):
    scan(batch, NAME)
    assert doubts(batch, tmp_path, date=TODAY + timedelta(366)) == []
    (found,) = doubts(batch, tmp_path, date=TODAY + timedelta(367))
    assert (found.rule, found.document) == ("proof.date", None)


def test_a_disc_dated_too_early_does_not_drown_the_other_warnings(batch, tmp_path):
    names = [f"XX{serial}A1" for serial in range(1, 31)]
    for name in names:
        scan(batch, name)
    (batch / "r.csv").write_text(HEADING + "".join(f"{name},2026-03-04,,\n" for name in names))
    found = doubts(batch, tmp_path, date="2025-03-04")
    assert (len(found), sum(each.count for each in found)) == (21, 30)
    assert made.rules(found) == {"proof.date"}
