"""Dumps that ddrescue made of a disc with bad sectors, with their mapfiles and without."""

import pytest

import discmaker
from discmaker.volume.dumps import mapfile
from tests import made
from tests.outside import judge
from tests.patient import PAGE, SUMS, Patient, saved

TEXT = b"".join(b"line %d\r\n" % number for number in range(1000))


def rescued(image, dump, *bad, log=None):
    """ddrescue's test mode fails on the sectors that a given mapfile calls bad."""
    runs = [(sector, sector + 1) for sector in sorted(bad)]
    faults = saved(dump.with_name("faults"), mapfile.text(runs, image.stat().st_size))
    log = log or dump.with_suffix(".map")
    judge("ddrescue", "-q", "-b2048", f"--test-mode={faults}", image, dump, log)
    faults.unlink()
    return log


@pytest.fixture(scope="module")
def general(tmp_path_factory):
    """A disc with no checksums."""
    folder = tmp_path_factory.mktemp("general")
    tree = made.batch(folder / "tree", "PAGE", noise=0.05)
    (tree / "NOTES").write_bytes(TEXT)
    (tree / "SHORT.TXT").write_bytes(b"one sector")
    (tree / "PROGRAM.EXE").write_bytes(b"MZ\x90\0" * 512 + bytes(4096) + b"\1" * 4096)
    (tree / "PLAIN.TIF").write_bytes(uncompressed())
    judge("genisoimage", "-o", folder / "d.iso", tree)
    return folder / "d.iso"


def uncompressed():
    from PIL import Image

    from tests.pages.test_forms import saved as encoded

    return encoded(Image.new("L", (100, 100), 0), "TIFF")


def findings_of(image, **options):
    return discmaker.verify(image, generic=True, **options).discs[0].findings


@pytest.mark.parametrize("name", ["d.map", "d.iso.map", "d.mapfile", "d.iso.log", "d.LOG"])
def test_a_mapfile_beside_the_image_names_the_lost_file(name, general, tmp_path):
    sector = Patient(general).sector("/PROGRAM.EXE") + 3
    rescued(general, tmp_path / "d.iso", sector, log=tmp_path / name)
    assert [(each.rule, each.path, each.sector) for each in findings_of(tmp_path / "d.iso")] == [
        ("image.unread", None, sector),
        ("mode1.lost", "/PROGRAM.EXE", sector),
    ]
    assert discmaker.extract(tmp_path / "d.iso", tmp_path / "x").lost == ["/PROGRAM.EXE"]
    assert not discmaker.verify(tmp_path, generic=True).ok


def test_a_mapfile_is_not_forgotten_when_its_dump_is_packed(general, tmp_path):
    dump, sector = tmp_path / "d.iso", Patient(general).sector("/PROGRAM.EXE") + 3
    rescued(general, dump, sector, log=tmp_path / "d.map")
    judge("7z", "a", tmp_path / "both.zip", dump, tmp_path / "d.map")
    judge("gzip", dump)
    assert "mode1.lost" in [each.rule for each in findings_of(tmp_path / "d.iso.gz")]
    assert "the mapfile in it, d.map, was not used" in str(findings_of(tmp_path / "both.zip"))


@pytest.mark.parametrize(
    "command",
    [
        "verify",
        "ls",
        "info",
        "label -o {}/l.pdf",
        "extract -o {}/x",
        "convert {}/c.bin",
        "repair -o {}/r.iso",
        "index -o {}/i",
        "search *",
        "export -o {}/e --to tiff",
    ],
)
def test_every_reading_command_takes_a_mapfile(command, good, patient, tmp_path):
    name, *rest = (word.format(tmp_path) for word in command.split())
    sector = patient.sector("/OTHERAPL/BIBLIO/RECORDS.JSN")
    log = saved(tmp_path / "other name", mapfile.text([(sector, sector + 1)], len(patient.data)))
    done = made.run(name, good, *rest, "--map", log)
    assert done.status == 1
    assert "RECORDS.JSN" in done.out + done.err
    assert not (tmp_path / "c.bin").exists()


@pytest.mark.parametrize(
    "arguments", ["a.iso b.iso", "a.iso 1 b.iso 2", "a.iso b.iso --map 1 --map 2", "*"]
)
def test_two_dumps_with_their_mapfiles_make_the_disc(arguments, general, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sector = Patient(general).sector("/PROGRAM.EXE")
    for name, log, bad in (("a", "1", sector), ("b", "2", sector + 3)):
        rescued(general, tmp_path / f"{name}.iso", bad, log="1" in arguments and tmp_path / log)
        # As ddrescue's fill mode marks them.
        dump = Patient(tmp_path / f"{name}.iso")
        dump.put(bad * 2048, b"BAD!" * 512)
        saved(tmp_path / f"{name}.iso", dump.data)
    given = sorted(tmp_path.iterdir(), reverse=True) if arguments == "*" else arguments.split()
    assert made.run("repair", *given, "-o", "whole.iso").status == 0
    assert (tmp_path / "whole.iso").read_bytes() == general.read_bytes()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0 ? 1\n0 0x10000 +\n0x10000 0x200 -\n0x10200 0x600 /\n0x10800 0x800 +", "ascii"),
        ("# c\r\n0x0 +\r\n0 65536 + # ok\r\n65536 2048 *\r\n67584 2048 +\r\n\r\n", "utf-8-sig"),
        ("0\tG\t1\r0\t0200000\t+\r0200000\t04000\t?\r0204000\t04000\t+\r", "utf-16"),
        ("0 + 1\n0 0X10000 +\n0X10800 0X800 +\n", "ascii"),
    ],
)
def test_each_spelling_of_a_mapfile(text, encoding, tmp_path):
    unread, end = mapfile.read(saved(tmp_path / "m", text.encode(encoding)))
    assert (unread[0][0], unread[-1][1], end) == (0x10000, 0x10800, 0x11000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 + 1\n0 0x800 +\n0x800 0x8", "line 3 is not"),
        ("0 + 1\n0 0x800 +\n0x400 0x800 -", "line 3 overlaps"),
        ("# Mapfile. Created by GNU ddrescue version 1.27\n", "lists no blocks"),
    ],
)
def test_a_broken_mapfile_is_never_passed_over(text, cause, general, tmp_path):
    log = saved(tmp_path / "d.map", text.encode())
    (found,) = findings_of(saved(tmp_path / "d.iso", general.read_bytes()))
    assert (found.rule, found.path) == ("image.mapfile", str(log))
    assert cause in found.message


@pytest.mark.parametrize("text", [b"", b"0 + 1\n0 0x800 +\n"])
def test_a_mapfile_that_says_too_little_is_doubted(text, general, tmp_path):
    saved(tmp_path / "d.map", text)
    image = saved(tmp_path / "d.iso", general.read_bytes())
    assert made.rules(findings_of(image)) == {"image.doubtful-mapfile"}


def test_a_mapfile_that_is_missing_or_misplaced_is_explained(general, tmp_path):
    log = rescued(general, tmp_path / "d.iso", 30)
    assert "cannot be read" in made.run("ls", general, "--map", tmp_path / "none").err
    assert "not a mapfile" in made.run("ls", general, "--map", general).err
    assert "is a mapfile of ddrescue" in made.run("ls", log).err
    assert "is a mapfile of ddrescue" in made.run("repair", log, "-o", tmp_path / "r.iso").err
    assert "--map is for one image" in made.run("info", tmp_path, "--map", log).err


def test_other_logs_and_the_mapfile_of_another_form_are_left_alone(good, patient, tmp_path):
    image = saved(tmp_path / "d.iso", patient.data)
    (tmp_path / "d.log").write_text("ImgBurn Version 2.5\n")
    size, sector = saved(tmp_path / "d.bin", patient.raw()).stat().st_size, patient.sector(PAGE)
    saved(tmp_path / "d.map", mapfile.text([(sector, sector + 1)], size))
    assert findings_of(image) == findings_of(tmp_path / "d.bin") == []


@pytest.mark.parametrize(
    ("path", "offset"),
    [("/NOTES", 0), ("/NOTES", 2), ("/NOTES", 4), ("/SHORT.TXT", 0), ("/PAGE.TIF", 1)],
)
def test_zeros_in_a_text_or_a_page_are_told_without_a_mapfile(path, offset, general, tmp_path):
    sector = Patient(general).sector(path) + offset
    rescued(general, dump := tmp_path / "d.iso", sector).unlink()
    for findings in (
        findings_of(dump),
        discmaker.verify(dump).discs[0].findings,
        discmaker.extract(dump, tmp_path / "x").findings,
        discmaker.convert(dump, tmp_path / "c.bin").findings,
    ):
        assert [(f.path, f.sector) for f in findings if f.rule == "image.zeros"] == [(path, sector)]


def test_zeros_in_a_program_or_an_uncompressed_picture_are_their_own(general, tmp_path):
    assert findings_of(general) == discmaker.extract(general, tmp_path).findings == []
    assert (tmp_path / "PLAIN.TIF").read_bytes().count(bytes(2048)) == 4


def test_a_zeroed_list_of_checksums_is_not_handed_on(patient, tmp_path):
    patient.put(patient.sector(SUMS) * 2048, bytes(2048))
    assert discmaker.extract(saved(tmp_path / "d.iso", patient.data), tmp_path / "x").lost == [SUMS]


@pytest.mark.parametrize("kind", ["events", "rates", "reads"])
def test_the_other_logs_of_ddrescue_are_no_mapfiles(kind, general, tmp_path):
    log, dump = tmp_path / "d.log", tmp_path / "d.iso"
    judge("ddrescue", "-q", "-b2048", f"--log-{kind}={log}", general, dump)
    assert findings_of(dump) == findings_of(general)
    assert "not a mapfile" in findings_of(dump, map=log)[0].message
