"""pycdlib writes every image, and nothing wrong gets past it in silence."""

import io
from datetime import date
from hashlib import sha256

import pycdlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import discmaker
from discmaker.disc import plan, profile
from discmaker.volume.writer import NewFile, NewVolume, measure
from tests import made
from tests.outside import judge

DAY = date(2026, 1, 1)
MEGABYTE = 1 << 20


def image_of(files):
    (volume := NewVolume(files)).write(out := io.BytesIO(), {}, DAY)
    return volume, out.getvalue()


@pytest.mark.parametrize("name", profile.built_in())
def test_pycdlib_writes_every_directory_and_file(name, tmp_path, monkeypatch):
    emitted, write_fp = [], pycdlib.PyCdlib.write_fp

    def watched(iso, out, *rest):
        assert out.seek(0, io.SEEK_END) == 0
        write_fp(iso, out, *rest)
        out.seek(0)
        emitted.append(out.read())

    def contents(data):
        (iso := pycdlib.PyCdlib()).open_fp(io.BytesIO(data))
        for folder, _, names in iso.walk(iso_path="/"):
            yield folder, iso.get_record(iso_path=folder).extent_location()
            for path in sorted(f"{folder.rstrip('/')}/{each}" for each in names):
                record = iso.get_record(iso_path=path)
                start = record.extent_location() * 2048
                yield path, start, data[start : start + record.get_data_length()]

    monkeypatch.setattr(pycdlib.PyCdlib, "write_fp", watched)
    batch = made.batch(tmp_path / "in", "EP0443813A1", "EP0443815A1", pages=2)
    (disc,) = made.build(batch, tmp_path / "out", profile=name).discs
    (by_pycdlib,) = emitted
    published = list(contents(disc.path.read_bytes()))
    assert published == list(contents(by_pycdlib))
    assert sum(len(each) == 3 for each in published) == len(
        discmaker.ls(disc.path, files=True).files
    )


@pytest.mark.parametrize(
    ("planned", "actual"),
    [(9, 8), (9, 10), (9, 0), (0, 1), (MEGABYTE, MEGABYTE + 1), (MEGABYTE + 1, MEGABYTE)],
)
def test_a_file_of_another_length_than_planned_is_refused(planned, actual):
    with pytest.raises(ValueError, match=r"/A\.TXT does not have its planned length"):
        image_of([NewFile("/A.TXT", planned, lambda: [b"x" * actual])])


@pytest.mark.parametrize("length", [0, 1, MEGABYTE, MEGABYTE + 1, 2 * MEGABYTE + 5])
@pytest.mark.parametrize("step", [70_001, 3 * MEGABYTE])
def test_a_file_is_written_and_hashed_in_whatever_pieces_it_comes(length, step):
    data = (bytes(range(251)) * 9000)[:length]
    pieces = [b"", *(data[at : at + step] for at in range(0, length, step)), b""]
    volume, image = image_of([NewFile("/A.TXT", length, lambda: pieces)])
    assert image[volume.extents["/A.TXT"] * 2048 :][:length] == data
    assert volume.digests == {"/A.TXT": sha256(data).hexdigest()}


@pytest.mark.parametrize("paths", [["/A", "/A"], ["/A", "/A/B"]])
def test_no_two_things_share_a_path(paths):
    with pytest.raises(ValueError, match="share a path"):
        NewVolume([NewFile(path, 0, list) for path in paths])


def test_a_checksum_list_that_is_not_read_last_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "NewVolume", lambda files: NewVolume(files[::-1]))
    with pytest.raises(AssertionError, match="not read last"):
        made.build(made.batch(tmp_path / "in", "EP0443813A1"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@settings(max_examples=30)
@given(st.randoms(use_true_random=True), st.integers(1, 600), st.sampled_from([1, 8, 120, 600]))
def test_the_planned_size_is_that_of_pycdlibs_layout(random, count, folders):
    def name(least, most):
        return "".join(random.choices("AB19_", k=random.randint(least, most)))

    places = [""]
    while len(places) < folders:
        places.append(f"{random.choice([p for p in places[:20] if len(p) < 20])}/D{name(0, 7)}")
    paths = {f"{random.choice(places)}/F{name(0, 7)}.{name(3, 3)}" for _ in range(count)}
    lengths = {path: random.choice([0, 1, 2048, 2049]) for path in sorted(paths)}
    lengths["/PAST.MIN"] = 300 * 2048
    files = [NewFile(path, n, lambda n=n: [bytes(n)]) for path, n in lengths.items()]
    _, image = image_of(files)
    (iso := pycdlib.PyCdlib()).open_fp(io.BytesIO(image))
    assert measure(files) == (len(image) / 2048, len(list(iso.walk(iso_path="/"))))


def test_ten_thousand_files_in_a_directory(tmp_path):
    files = [NewFile(f"/D/{number:08}.TXT", 1, lambda: [b"x"]) for number in range(10_000)]
    (tmp_path / "d.iso").write_bytes(image_of(files)[1])
    assert judge("isoinfo", "-f", "-i", tmp_path / "d.iso").stdout.count(b".TXT;1") == 10_000
    assert discmaker.verify(tmp_path / "d.iso", generic=True).discs[0].findings == []
    assert len(discmaker.ls(tmp_path / "d.iso", files=True).files) == 10_000
