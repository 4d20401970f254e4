import numpy as np
import pyecm
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import discmaker
from discmaker.volume import mode1
from discmaker.volume.mode1 import State
from tests import made
from tests.outside import judge, shared

DATA = np.random.default_rng(0).bytes(2048 * 200)


@pytest.mark.parametrize("first", [0, 4_400, 359_800])
def test_our_sectors_equal_those_of_the_ecm_code(first, tmp_path):
    ours = mode1.encode(DATA, first).tobytes()
    (tmp_path / "ours.bin").write_bytes(ours)
    pyecm.encode(str(tmp_path / "ours.bin"), str(tmp_path / "ours.ecm"))
    # It keeps only address and data of a sector that it can compute again.
    assert (tmp_path / "ours.ecm").stat().st_size < 200 * 2060
    pyecm.decode(str(tmp_path / "ours.ecm"), str(tmp_path / "theirs.bin"))
    assert (tmp_path / "theirs.bin").read_bytes() == ours


def test_addresses_are_minutes_seconds_and_frames_from_two_seconds():
    headers = [
        mode1.encode(DATA[:2048], n)[0, 12:16].tobytes().hex() for n in (0, 4_349, 4_350, 359_999)
    ]
    assert headers == ["00020001", "00597401", "01000001", "80017401"]


def test_a_real_raw_image_goes_to_iso_and_back_unchanged(tmp_path):
    discmaker.convert(shared("data/discs/libcdio/isofs-m1.cue"), tmp_path / "a.iso")
    discmaker.convert(tmp_path / "a.iso", tmp_path / "b.bin")
    assert (tmp_path / "b.bin").read_bytes() == shared(
        "data/discs/libcdio/isofs-m1.bin"
    ).read_bytes()


def test_bchunk_and_cd_info_read_what_build_raw_writes(tmp_path):
    image = (
        made.build(made.batch(tmp_path / "in", "EP1A1"), tmp_path / "out", raw=True).discs[0].path
    )
    judge("bchunk", image.with_suffix(".bin"), image.with_suffix(".cue"), tmp_path / "track")
    assert (tmp_path / "track01.iso").read_bytes() == image.read_bytes()
    report = judge("cd-info", "--no-device-info", "--cue-file", image.with_suffix(".cue")).stdout
    assert b"CD-DATA (Mode 1)" in report
    assert b"TEST_2026_1" in report


def test_build_raw_checks_the_sectors_that_it_wrote(tmp_path, monkeypatch):
    encode = mode1.encode

    def faulty(data, first):
        sectors = encode(data, first)
        sectors[-1, 2300] ^= 1
        return sectors

    monkeypatch.setattr(mode1, "encode", faulty)
    with pytest.raises(discmaker.JobError, match="raw image did not read back"):
        made.build(made.batch(tmp_path / "in", "EP1A1"), tmp_path / "out", raw=True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("fill", ["noise", "zeros"])
def test_a_burst_of_86_bytes_is_corrected_wherever_it_falls(fill):
    sector, chance = mode1.encode(DATA[:2048], 77), np.random.default_rng(1)
    for start in range(2352 - 85):
        damaged = sector.copy()
        burst = damaged[0, start : start + 86]
        burst ^= chance.integers(1, 256, 86, np.uint8) if fill == "noise" else burst
        state, mended = mode1.correct(damaged)
        assert not mode1.are_sound(damaged)[0]
        assert state != State.LOST
        assert np.array_equal(mended, sector)


@settings(max_examples=300)
@given(st.dictionaries(st.integers(0, 2351), st.integers(1, 255), min_size=1, max_size=300))
def test_scattered_damage_is_corrected_rightly_or_not_at_all(errors):
    sector = mode1.encode(DATA[:2048], 77)
    damaged = sector.copy()
    damaged[0, list(errors)] ^= np.array(list(errors.values()), np.uint8)
    state, mended = mode1.correct(damaged)
    assert np.array_equal(mended, damaged if state == State.LOST else sector)
    assert state != State.LOST or len(errors) > 3
