"""The plant gets its BIN every week."""

import pytest

import discmaker
from tests import made
from tests.weeks import week


@pytest.fixture
def build(tmp_path):
    """Gives whether the next disc has a BIN, and whether its lack was warned of."""

    def build(number, **options):
        result = made.build(week(tmp_path / str(number), [number]), tmp_path / "out", **options)
        assert "series.changed" not in made.rules(result.findings)
        is_warned = "series.no-raw" in made.rules(result.findings, "warning")
        return result.discs[0].path.with_suffix(".bin").exists(), is_warned

    return build


def test_raw_is_kept_and_no_raw_is_for_one_build(build):
    weeks = [build(1, raw=True), build(2), build(3, no_raw=True), build(4)]
    assert weeks == [(True, False), (True, False), (False, False), (True, False)]
    assert build(4, replace=True, no_raw=True) == (False, False)
    with pytest.raises(discmaker.UsageError, match="give --no-raw"):
        build(5, capacity="dvd")


def test_a_series_whose_settings_lack_it_is_warned_and_can_take_it_up(build, tmp_path):
    build(1)
    discmaker.convert(tmp_path / "out/TEST_2026_1.iso", tmp_path / "out/TEST_2026_1.bin")
    assert build(2, dry_run=True) == (False, True)
    assert build(2, dry_run=True, no_raw=True) == (False, False)
    assert [build(2, raw=True), build(3)] == [(True, False), (True, False)]
