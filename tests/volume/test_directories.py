"""Directory records, where writers often depart from ISO 9660."""

from datetime import date

import pytest

import discmaker
from discmaker.volume.writer import NewFile, NewVolume
from tests.patient import Patient, both, saved


def written(tmp_path, paths):
    with (tmp_path / "d.iso").open("w+b") as out:
        volume = NewVolume([NewFile(path, 0, list) for path in paths])
        volume.write(out, {}, date(2026, 1, 1))
    return Patient(tmp_path / "d.iso")


def test_each_record_of_a_parent_has_its_extent_and_length(tmp_path):
    disc = written(tmp_path, [f"/D/{number:08}/A.TIF" for number in range(200)])
    parent = disc.record("/D")
    stated = {
        bytes(disc.data[at + 2 : at + 18])
        for at in (disc.sector(f"/D/{number:08}") * 2048 + 34 for number in range(200))
    }
    assert stated == {bytes(disc.data[parent + 2 : parent + 18])}


def test_a_shorter_extension_comes_first(tmp_path):
    disc = written(tmp_path, ["/README", "/README.1ST"])
    names = [name for name, _ in disc.children(disc.record("/"))]
    assert names == ["\0", "\1", "README.;1", "README.1ST;1"]


@pytest.mark.parametrize(("record", "name"), [(0, "itself"), (34, "its parent")])
def test_a_stale_length_is_reported(record, name, tmp_path):
    disc = written(tmp_path, ["/D/A.TIF"])
    disc.put(disc.sector("/D") * 2048 + record + 10, both(4096))
    (found,) = (
        discmaker.verify(saved(tmp_path / "e.iso", disc.data), generic=True).discs[0].findings
    )
    assert (found.path, found.message) == ("/D", f"its record of {name} has 4,096 bytes, not 2,048")
