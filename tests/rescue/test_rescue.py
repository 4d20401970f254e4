"""`extract`, `convert` and `repair` correct damage or fail. They never pass it on."""

import numpy as np
import pytest

import discmaker
from discmaker.rescue.extraction import host_name
from discmaker.volume import mode1
from discmaker.volume.dumps import mapfile
from tests import discs, foreign, made
from tests.patient import PAGE, Patient, saved, scratch


@pytest.fixture
def files(good, tmp_path):
    return discs.contents(discs.unpacked(good, tmp_path / "true"))


def test_one_bad_byte_is_corrected_by_every_command(good, patient, files, tmp_path):
    raw = saved(tmp_path / "d.bin", scratch(patient.raw(), patient.sector(PAGE), length=1))
    for result in (
        discmaker.extract(raw, tmp_path / "x"),
        discmaker.convert(raw, tmp_path / "c.iso"),
    ):
        assert [(each.severity, each.rule) for each in result.findings] == [
            ("warning", "mode1.corrected")
        ]
    done = made.run("repair", raw, "-o", tmp_path / "r.cue", "--json")
    assert (done.status, done.json["corrected"], done.json["lost"]) == (0, 1, 0)
    assert discs.contents(tmp_path / "x") == files
    assert (tmp_path / "c.iso").read_bytes() == good.read_bytes()
    assert (tmp_path / "r.bin").read_bytes() == patient.raw().tobytes()


@pytest.mark.parametrize("form", ["raw", "iso"])
def test_extract_rescues_the_sound_files_and_names_the_other(form, patient, files, tmp_path):
    sectors = scratch(patient.raw(), patient.sector(PAGE) + 1)
    image = saved(tmp_path / "dump", sectors if form == "raw" else sectors[:, 16:2064])
    done = made.run("extract", image, "-o", tmp_path / "x")
    assert done.status == 1
    assert f"{PAGE}, EP0443813A1, page 2" in done.err
    del files[PAGE[1:]]
    assert discs.contents(tmp_path / "x") == files


def test_pages_whose_directory_is_lost_are_rescued_through_the_index(patient, files, tmp_path):
    raw = saved(tmp_path / "d.bin", scratch(patient.raw(), patient.sector("/IMAGES/EPA1")))
    assert not discmaker.extract(raw, tmp_path / "x").ok
    assert discs.contents(tmp_path / "x") == files


@pytest.mark.parametrize(
    "name", [b"../../OUT.TX;1", b"/tmp/OUT.TXT;1", b"..\\..\\OUT.TX;1", b"..;1\0\0\0\0\0\0\0\0\0\0"]
)
def test_extract_stays_inside_its_folder(name, patient, files, tmp_path):
    patient.put(patient.record("/ABSTRACT.TXT") + 33, name)
    discmaker.extract(saved(tmp_path / "d.iso", patient.data), tmp_path / "a/b/x")
    assert sorted(discs.contents(tmp_path / "a/b/x").values()) == sorted(files.values())
    assert len(discs.contents(tmp_path / "a")) == len(files)


def test_extract_follows_no_link_and_overwrites_nothing_unasked(good, tmp_path):
    (tmp_path / "x").mkdir()
    (tmp_path / "x/IMAGES").symlink_to(tmp_path)
    with pytest.raises(discmaker.JobError, match="IMAGES: it is a link"):
        discmaker.extract(good, tmp_path / "x")
    (tmp_path / "x/IMAGES").unlink()
    (tmp_path / "x/ABSTRACT.TXT").write_text("mine")
    assert made.run("extract", good, "-o", tmp_path / "x").status == 2
    assert (tmp_path / "x/ABSTRACT.TXT").read_text() == "mine"
    assert made.run("extract", good, "-o", tmp_path / "x", "--force").status == 0


def test_names_that_windows_takes_for_devices_or_drives_are_changed():
    names = ["CON", "nul.txt", "C:X", "COM1.TIF", "CONTENTS.TXT"]
    assert [host_name(x, windows=True) for x in names] == [
        "CON_",
        "nul_.txt",
        "C_X",
        "COM1_.TIF",
        "CONTENTS.TXT",
    ]


def test_convert_writes_nothing_if_a_sector_is_lost(patient, tmp_path):
    raw = saved(tmp_path / "d.bin", scratch(patient.raw(), patient.sector(PAGE)))
    done = made.run("convert", raw, tmp_path / "out/d.iso")
    assert (done.status, discs.contents(tmp_path / "out")) == (1, {})
    assert "EP0443813A1, page 2" in done.err


def test_convert_goes_on_past_unreadable_sectors_after_the_volume(good, patient, tmp_path):
    raw = saved(tmp_path / "d.bin", patient.raw().tobytes() + b"\x55" * 2 * 2352)
    (warning,) = discmaker.convert(raw, tmp_path / "d.iso").findings
    assert "no file is affected" in warning.message
    assert (tmp_path / "d.iso").read_bytes() == good.read_bytes() + bytes(4096)


@pytest.mark.parametrize(
    "command", ["convert {} {}", "repair {} -o {}", "label {} -o {}", "verify {} --html {}"]
)
def test_no_command_writes_over_its_disc(command, good, tmp_path):
    image = saved(tmp_path / "d.iso", good.read_bytes())
    (tmp_path / "link.iso").symlink_to(image)
    force = ["--force"] if command.startswith(("convert", "repair", "label")) else []
    assert made.run(*command.format(image, tmp_path / "link.iso").split(), *force).status == 2
    assert image.read_bytes() == good.read_bytes()


def test_repair_lists_what_is_still_lost_and_keeps_it_visibly_damaged(patient, tmp_path):
    sectors = scratch(patient.raw(), patient.sector(PAGE))
    done = made.run(
        "repair", saved(tmp_path / "d.bin", sectors), "-o", tmp_path / "r.bin", "--json"
    )
    assert (done.status, done.json["lost"]) == (1, 1)
    assert [(x["document"], x["page"]) for x in done.json["findings"]] == [("EP0443813A1", 2)]
    assert (tmp_path / "r.bin").read_bytes() == sectors.tobytes()


@pytest.mark.parametrize("form", ["r.iso", "r.bin"])
def test_repair_counts_as_lost_only_what_was_not_read(form, patient, tmp_path):
    at, size = patient.sector(PAGE), len(patient.data)
    held = patient.span(PAGE).stop // 2048 + 1 - at
    assert held > 2
    patient.put(at * 2048, bytes(4096))
    dump, out = saved(tmp_path / "d.iso", patient.data), tmp_path / form
    result = discmaker.repair(dump, out)
    assert (result.ok, result.lost, result.doubtful, result.mapfile) == (False, 0, held, None)
    unread = saved(tmp_path / "d.map", mapfile.text([(at, at + 2)], size))
    result = discmaker.repair(dump, out, force=True)
    assert (result.ok, result.lost, result.doubtful) == (False, 2, 0)
    assert form == "r.bin" or result.mapfile.read_bytes() == unread.read_bytes()
    (lost,) = (f for f in discmaker.verify(out).discs[0].findings if f.rule == "mode1.lost")
    assert (lost.sector, lost.message) == (at, "2 sectors damaged beyond repair")


@pytest.mark.parametrize("with_edc", [False, True])
def test_edited_data_under_old_parity_is_beyond_repair(with_edc, patient, tmp_path):
    old, at = patient.raw(), patient.sector(PAGE)
    patient.put(at * 2048 + 100, b"edited " * 100)
    old[at, : 2068 if with_edc else 2064] = patient.raw()[at, : 2068 if with_edc else 2064]
    result = discmaker.repair(saved(tmp_path / "d.bin", old), tmp_path / "r.bin")
    assert (result.ok, result.lost) == (False, 1)
    assert (tmp_path / "r.bin").read_bytes() == old.tobytes()


@pytest.mark.parametrize("second", ["raw", "iso", "fragment", "shifted"])
def test_a_second_dump_fills_what_the_first_has_lost(second, patient, tmp_path):
    at = patient.sector(PAGE)
    other = scratch(patient.raw(), at + 6)
    dump = {
        "raw": other,
        "iso": other[:, 16:2064],
        "fragment": other[at - 3 : at + 9],
        "shifted": mode1.encode(bytes(patient.data), 150),
    }[second]
    dumps = [saved(tmp_path / "a", scratch(patient.raw(), at)), saved(tmp_path / "b", dump)]
    for number, order in enumerate((dumps, dumps[::-1])):
        assert discmaker.repair(order, tmp_path / f"{number}.bin").ok
        assert (tmp_path / f"{number}.bin").read_bytes() == patient.raw().tobytes()


def test_two_iso_dumps_are_told_apart_by_the_discs_checksums(good, patient, tmp_path):
    at = patient.sector(PAGE)
    dumps = [saved(tmp_path / str(n), scratch(patient.raw(), at + n)[:, 16:2064]) for n in (0, 8)]
    assert discmaker.repair(dumps, tmp_path / "r.iso").ok
    assert (tmp_path / "r.iso").read_bytes() == good.read_bytes()


@pytest.mark.parametrize("damage", ["the same", "zeros", "other"])
def test_an_iso_dump_cannot_launder_a_lost_sector(damage, patient, tmp_path):
    at = patient.sector(PAGE) + 1
    sectors = scratch(patient.raw(), at)
    data = sectors[:, 16:2064].copy()
    data[at] = {"the same": data[at], "zeros": 0, "other": np.roll(data[at], 1)}[damage]
    result = discmaker.repair(
        [saved(tmp_path / "a", sectors), saved(tmp_path / "b", data)], tmp_path / "r.bin"
    )
    assert {(x.document, x.page) for x in result.findings if x.severity == "error"} == {
        ("EP0443813A1", 2)
    }
    assert "mode1.lost" in made.run("verify", tmp_path / "r.bin").out


@pytest.mark.parametrize("form", ["raw", "iso"])
def test_a_dump_of_another_disc_is_refused(form, good, patient, tmp_path):
    twin = Patient(good)
    twin.edit("/ABSTRACT.TXT", b"Example", b"Another")
    other = saved(tmp_path / "b", twin.raw() if form == "raw" else twin.data)
    with pytest.raises(discmaker.InputError, match="b: it is not a dump of the same disc"):
        discmaker.repair([saved(tmp_path / "a", patient.raw()), other], tmp_path / "out/r.bin")
    assert discs.contents(tmp_path / "out") == {}


def test_a_lost_root_costs_only_the_files_in_it(patient, files, tmp_path):
    raw = saved(tmp_path / "d.bin", scratch(patient.raw(), patient.sector("/")))
    result = discmaker.extract(raw, tmp_path / "x")
    assert discs.contents(tmp_path / "x") == {path: x for path, x in files.items() if "/" in path}
    assert "/EXCHANGE.IDX" in {each.path for each in result.findings}
    assert [record.pages for record in discmaker.ls(raw).documents] == [3, 3]


def test_with_no_checksums_extract_holds_pages_to_their_streams(tmp_path):
    patient, page = (
        Patient(foreign.espace(tmp_path)),
        "/I0443813/IMG044V2/I04438D1/04438151/PAGE0002",
    )
    patient.put(patient.span(page).start + 300, bytes(9))
    result = discmaker.extract(saved(tmp_path / "d.iso", patient.data), tmp_path / "x")
    assert (result.lost, result.files) == ([page], 7)


@pytest.mark.parametrize("path", ["/EXCHANGE.IDX", "/OTHERAPL/BIBLIO/RECORDS.JSN"])
def test_a_damaged_index_or_record_is_not_listed_or_labelled_as_sound(path, patient, tmp_path):
    patient.write(
        path, patient.read(path).replace(b"One", b"0ne").replace(b"0032", b"0016"), reseal=False
    )
    image = saved(tmp_path / "d.iso", patient.data)
    assert (
        made.run("ls", image).status
        == made.run("label", image, "-o", tmp_path / "l.pdf").status
        == 1
    )


@pytest.mark.parametrize("worth_a_worker", [0, 10**9])
def test_new_parity_over_a_damaged_iso_is_refused_and_fools_no_repair(
    worth_a_worker, good, patient, tmp_path, monkeypatch
):
    monkeypatch.setattr("discmaker.rescue.conversion._WORTH_A_WORKER", worth_a_worker)
    assert discmaker.convert(good, tmp_path / "sound.bin").ok
    patient.put(patient.span(PAGE).start + 2048, bytes(2048))
    with pytest.raises(discmaker.InputError, match="EP0443813A1, page 2"):
        discmaker.convert(saved(tmp_path / "d.iso", patient.data), tmp_path / "c.bin")
    assert not list(tmp_path.glob("*c.*"))
    stamped = saved(tmp_path / "d.bin", patient.raw())
    assert not discmaker.repair(stamped, tmp_path / "alone.iso").ok
    assert discmaker.repair([stamped, good], tmp_path / "r.iso").ok
    assert (tmp_path / "r.iso").read_bytes() == good.read_bytes()


def test_sectors_after_one_that_the_drive_dropped_go_back_to_their_places(patient, tmp_path):
    whole, at = patient.raw(), patient.sector(PAGE)
    result = discmaker.repair(
        saved(tmp_path / "d.bin", np.delete(whole, at, 0)), tmp_path / "r.bin"
    )
    whole[at] = 0
    assert result.lost == 1
    assert (tmp_path / "r.bin").read_bytes() == whole.tobytes()


def test_of_three_iso_dumps_the_two_that_agree_win(good, patient, tmp_path):
    at = patient.sector(PAGE)
    dumps = [saved(tmp_path / str(n), scratch(patient.raw(), at + n)[:, 16:2064]) for n in range(3)]
    assert discmaker.repair(dumps, tmp_path / "r.iso").ok
    assert (tmp_path / "r.iso").read_bytes() == good.read_bytes()


def test_an_intact_iso_fills_even_the_blank_sectors_of_a_raw_dump(good, patient, tmp_path):
    raw = patient.raw()
    hurt = saved(tmp_path / "d.bin", b"\x55" * (20 * 2352) + bytes(raw)[20 * 2352 :])
    result = discmaker.repair([hurt, good], tmp_path / "r.bin")
    assert (result.ok, result.filled, result.lost) == (True, 20, 0)
    assert (tmp_path / "r.bin").read_bytes() == bytes(raw)


def test_labels_overwrite_no_other_pdf(good, tmp_path):
    mine = saved(tmp_path / "mine.pdf", b"%PDF-mine")
    assert "give --force" in made.run("label", good, "-o", mine).err
    assert mine.read_bytes() == b"%PDF-mine"
    assert made.run("label", good, "-o", mine, "--force").status == 0
    assert mine.read_bytes() != b"%PDF-mine"
