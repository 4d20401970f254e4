"""`build --recovery`, judged by dvdisaster."""

import json
import re
import tomllib

import pytest

import discmaker
from discmaker.volume.rs03 import encoder
from tests import discs, made, weeks
from tests.outside import judge
from tests.volume.augmented import dvdisaster, sectors_in


@pytest.mark.parametrize(("percent", "numbers"), [(5, [1, 2, 3, 4]), (20, [1, 2]), (200, [1])])
def test_dvdisaster_tests_and_repairs_our_image(percent, numbers, tmp_path):
    batch = weeks.week(tmp_path / "in", numbers, heavy=True)
    (disc,) = made.build(batch, tmp_path / "out", recovery=percent).discs
    whole = sectors_in(disc.path)
    said = dvdisaster(disc.path, "-t")
    assert "all sectors present" in said
    assert "Ecc block test   : pass" in said
    assert float(said.partition("% redundancy")[0].split()[-1]) >= percent
    assert len(whole) == disc.sectors == discmaker.info(disc.path).discs[0].sectors
    hurt = whole.copy()
    hurt[40:60] = 0
    hurt.tofile(copy := tmp_path / "hurt.iso")
    dvdisaster(copy, "-f")
    assert copy.read_bytes() == disc.path.read_bytes()


def test_the_printed_line_mends_a_disc_that_has_lost_its_descriptor_or_header(tmp_path):
    image = made.build(weeks.week(tmp_path / "in", [1]), tmp_path / "out", recovery=5).discs[0].path
    (line,) = re.findall(r"dvdisaster -.*iso", discs.file_of(image, "CONTENTS.TXT").decode())
    whole = sectors_in(image)
    header = int.from_bytes(whole[16, 80:84], "little")
    for lost, end in (([16], None), ([header, header + 1], None), ([16, 20, header], -3)):
        hurt = whole.copy()
        hurt[lost] = 0
        hurt[:end].tofile(tmp_path / "disc.iso")
        judge(*line.split(), cwd=tmp_path, check=False)
        assert (tmp_path / "disc.iso").read_bytes() == image.read_bytes()


@pytest.mark.labels
def test_the_disc_says_what_it_has_and_raw_covers_it(tmp_path):
    batch = weeks.week(tmp_path / "in", [1])
    image = made.build(batch, tmp_path / "out", recovery=20, raw=True).discs[0].path
    text = discs.file_of(image, "CONTENTS.TXT").decode()
    assert "20% of recovery data" in text
    (line,) = re.findall(r"dvdisaster -.*iso", " ".join(text.split()))
    info = json.loads(discs.file_of(image, "OTHERAPL/DISCINFO/DISC.JSN"))
    assert (info["format"], info["recovery"]) == (2, 20)
    label = judge("pdftotext", image.with_suffix(".pdf"), "-").stdout.decode()
    assert label.count("20% recovery data (RS03)") == 3
    assert label.count(line) == 2
    discmaker.label(image, tmp_path / "again.pdf")
    assert line in judge("pdftotext", tmp_path / "again.pdf", "-").stdout.decode()
    judge("bchunk", image.with_suffix(".bin"), image.with_suffix(".cue"), tmp_path / "track")
    assert (tmp_path / "track01.iso").read_bytes() == image.read_bytes()
    assert discmaker.verify(tmp_path / "out").ok


def test_the_whole_image_keeps_within_the_capacity(tmp_path):
    batch = weeks.week(tmp_path / "in", range(1, 6), heavy=True)
    plain = made.build(batch, tmp_path / "plain", capacity="2MB")
    built = made.build(batch, tmp_path / "out", capacity="2MB", recovery=50)
    assert len(plain.discs) < len(built.discs)
    assert max(disc.path.stat().st_size for disc in built.discs) <= 2_000_000
    with pytest.raises(discmaker.UsageError, match="leaves no room"):
        made.build(batch, tmp_path / "none", capacity="1MB", recovery=20)


def test_a_series_keeps_the_setting_from_whichever_build_first_gives_it(tmp_path):
    series, sizes = tmp_path / "out", []
    for number, recovery in enumerate([None, 20, None, 0, None], 1):
        batch = weeks.week(tmp_path / str(number), [number])
        sizes.append(made.build(batch, series, recovery=recovery).discs[0].sectors)
    assert sizes == [300, 510, 510, 300, 510]
    settings = tomllib.loads((series / "series.toml").read_text())
    assert (settings["format"], settings["recovery"]) == (2, 20)


@pytest.mark.parametrize(("given", "status"), [("20%", 0), ("4", 2), ("201", 2), ("a", 2)])
def test_the_percentage_as_people_type_it(given, status, tmp_path):
    batch, names = weeks.week(tmp_path / "in", [1]), ["--title", "T", "--publisher", "P"]
    done = made.run("build", batch, "-o", tmp_path / "o", *names, "--recovery", given, "--jobs", 1)
    assert (done.status, "--recovery" in done.err) == (status, bool(status))


@pytest.mark.parametrize("sector", [300, 303, 304, 509])
def test_recovery_data_that_does_not_read_back_is_discarded(sector, tmp_path, monkeypatch):
    def faulty(file, *options, augment=encoder.augment):
        augment(file, *options)
        file.seek(sector * 2048 + 1500)
        file.write(b"wrong")

    monkeypatch.setattr(encoder, "augment", faulty)
    with pytest.raises(discmaker.JobError, match="recovery data does not fit"):
        made.build(weeks.week(tmp_path / "in", [1]), tmp_path / "out", recovery=20)
    assert not weeks.lasting(tmp_path / "out")
