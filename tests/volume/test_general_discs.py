"""What other producers' volumes may have: sessions, wrong sizes, long names and dates."""

import os
from datetime import UTC, datetime

import pytest

import discmaker
from discmaker.volume.dumps import mapfile
from tests import discs, made
from tests.outside import judge, shared
from tests.patient import PRIMARY, Patient, both, saved


def tree_of(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def mastered(tmp_path, files, *options):
    judge("genisoimage", *options, "-o", tmp_path / "d.iso", tree_of(tmp_path / "tree", files))
    return tmp_path / "d.iso"


def findings_of(image):
    return discmaker.verify(image, generic=True).discs[0].findings


def test_a_zeroed_last_sector_of_a_directory_is_an_error(tmp_path):
    disc = Patient(shared("data/discs/kdomanski/test.iso"))
    disc.put(47 * 2048, bytes(2048))
    image = saved(tmp_path / "d.iso", disc.data)
    assert [(f.rule, f.sector) for f in findings_of(image)] == [("iso9660.directory", 47)]
    assert not discmaker.ls(image, files=True).ok
    assert "iso9660.directory" in made.rules(discmaker.convert(image, tmp_path / "c.bin").findings)


@pytest.mark.parametrize(("files", "told"), [(3, set()), (41, {"iso9660.blank-end"})])
def test_a_directory_may_keep_a_sector_in_reserve(files, told, tmp_path):
    names = {f"D/{number:08}.TXT": b"" for number in range(files - 1)}
    disc = Patient(mastered(tmp_path, names | {"BLANK": bytes(2048)}))
    assert disc.sector("/BLANK") == disc.sector("/D") + 1
    disc.put(disc.record("/BLANK") + 10, both(0))
    for record in (disc.record("/D"), disc.sector("/D") * 2048):
        disc.put(record + 10, both(4096))
    assert made.rules(findings_of(saved(tmp_path / "e.iso", disc.data))) == told


def with_session(image, files, gap):
    """As a recorder adds it, with sectors between that were never written."""
    start = image.stat().st_size // 2048 + gap
    tree = tree_of(image.with_name(f"session{start}"), files)
    session = judge("genisoimage", "-R", "-J", "-M", image, "-C", f"0,{start}", tree).stdout
    return start, image.read_bytes() + bytes(gap * 2048) + session


@pytest.mark.parametrize(("gap", "length"), [(0, 1), (0, 1_000_000), (11_400, 1)])
def test_the_last_session_is_read(gap, length, tmp_path):
    image = mastered(tmp_path, {"OLD.TXT": b"old", "BOTH.TXT": b"first"}, "-R", "-J")
    start, data = with_session(image, {"BOTH.TXT": b"second", "D/NEW.TXT": b"n" * length}, gap)
    saved(image, data)
    assert [(f.rule, f.sector) for f in findings_of(image)] == [("iso9660.last-session", start)]
    for long_names in (False, True):
        done = discmaker.extract(image, tmp_path / str(long_names), long_names=long_names)
        assert "iso9660.last-session" in made.rules(done.findings)
        assert discs.contents(done.path) == {
            "OLD.TXT": b"old",
            "BOTH.TXT": b"second",
            "D/NEW.TXT": b"n" * length,
        }
    if gap:
        saved(tmp_path / "d.map", mapfile.text([(start - gap - 2, start - 150)], len(data)))
        assert made.rules(findings_of(image), "warning") == {"mode1.after-volume"}
        assert len(discmaker.extract(image, tmp_path / "x").lost) == 0


def test_three_sessions_from_xorriso_and_genisoimage_in_a_raw_image(tmp_path):
    image = mastered(tmp_path, {"A.TXT": b"a"}, "-R")
    saved(image, with_session(image, {"B.TXT": b"b"}, 10)[1])
    start, tree = image.stat().st_size // 2048, tree_of(tmp_path / "third", {"C.TXT": b"c"})
    third = judge("xorriso", "-as", "mkisofs", "-M", image, "-C", f"0,{start}", tree).stdout
    discmaker.convert(saved(image, image.read_bytes() + third), tmp_path / "d.bin")
    listing = discmaker.ls(tmp_path / "d.bin", files=True)
    assert "/C.TXT" in [each.path for each in listing.files]
    assert [f.message for f in listing.findings] == [
        "the disc has 3 sessions, and the last was read"
    ]


@pytest.mark.parametrize("fault", ["descriptor lost", "cut off", "gap left out"])
def test_a_later_session_that_cannot_be_read_is_an_error(fault, tmp_path):
    image = mastered(tmp_path, {"OLD.TXT": b"old"}, "-R", "-J")
    start, data = with_session(image, {"NEW.TXT": b"new"}, 50)
    at = (start + 16) * 2048
    damaged = {
        "descriptor lost": data[:at] + bytes(2048) + data[at + 2048 :],
        "cut off": data[: at + 3 * 2048],
        "gap left out": data[: (start - 50) * 2048] + data[start * 2048 :],
    }
    listing = discmaker.ls(saved(image, damaged[fault]), files=True)
    assert [each.path for each in listing.files] == ["/OLD.TXT"]
    assert [each.rule for each in listing.findings] == ["iso9660.session"]


@pytest.mark.parametrize("size", [0, 20, 28])
def test_files_beyond_too_small_a_volume_size_are_read(size, tmp_path):
    inner = mastered(tmp_path / "inner", {"X": b"x"}).read_bytes()
    files = {"D/A.TXT": b"a" * 9000, "Z.ISO": inner}
    disc = Patient(mastered(tmp_path, files, "-no-pad"))
    disc.put(PRIMARY + 80, both(size))
    image = saved(tmp_path / "e.iso", disc.data)
    assert made.rules(findings_of(image)) == {"iso9660.volume-size"}
    done = discmaker.extract(image, tmp_path / "x")
    assert (done.ok, made.rules(done.findings)) == (True, {"iso9660.volume-size"})
    assert discs.contents(tmp_path / "x") == files


@pytest.mark.parametrize("zone", ["UTC", "XXX-14", "XXX+3:30"])
def test_extract_keeps_dates(zone, tmp_path):
    tree, time = tree_of(tmp_path / "t", {"D/A.TXT": b"a"}), datetime(1993, 1, 1, 0, 7, 9, 0, UTC)
    for path in (tree / "D/A.TXT", tree / "D"):
        os.utime(path, (time.timestamp(),) * 2)
    judge("genisoimage", "-o", tmp_path / "d.iso", tree, env=os.environ | {"TZ": zone})
    discmaker.extract(tmp_path / "d.iso", tmp_path / "x")
    discmaker.extract(tmp_path / "x", tmp_path / "y")
    for path in ("x/D/A.TXT", "x/D", "y/D/A.TXT"):
        assert (tmp_path / path).stat().st_mtime == time.timestamp()


LONG = {
    "Read me first.html": b"1",
    "Read me later.html": b"2",
    "Données d'été/特許 一覧.csv": b"3",
    "Données d'été/empty one": b"",
    "a.b.c": b"4",
}
ROCKY = {"n" * 240 + ".txt": b"5", "A.B.C": b"6", "1/2/3/4/5/6/7/8/9/deep file": b"7", "a;1.": b"8"}


@pytest.mark.parametrize(
    ("option", "files", "kind"),
    [("-J", LONG, "Joliet"), ("-R", LONG | ROCKY, "Rock Ridge"), ("-JR", LONG, "Rock Ridge")],
)
def test_long_names_are_mentioned_and_given_on_request(option, files, kind, tmp_path):
    options = [f"-{letter}" for letter in option[1:]]
    image = mastered(tmp_path, files, *options, "-input-charset", "utf-8")
    assert (
        f"{kind} names, which --long-names" in made.run("extract", image, "-o", tmp_path / "s").err
    )
    done = made.run("extract", image, "-o", tmp_path / "x", "--long-names", "--json")
    assert done.json["findings"] == []
    assert discs.contents(tmp_path / "x") == files
    assert not (tmp_path / "x/rr_moved").exists()


@pytest.mark.parametrize(
    "name",
    [
        "libcdio/joliet.iso",
        "libcdio/deep-directory.iso",
        "libarchive/iso_joliet_by_nero.iso",
        "libarchive/iso_xorriso.iso",
        "iso9660-rs/test.iso",
    ],
)
def test_real_long_names_are_those_of_libarchive(name, tmp_path):
    image = shared(f"data/discs/{name}")
    judge("bsdtar", "-xf", image, "-C", tmp_path, "--no-same-permissions", "-s", ",^,tar/,S")
    links = [path for path in (tmp_path / "tar").rglob("*") if path.is_symlink()]
    for link in links:
        link.unlink()
        link.touch()
    done = discmaker.extract(image, tmp_path / "x", long_names=True)
    assert discs.contents(tmp_path / "x") == discs.contents(tmp_path / "tar")
    assert sum("symbolic link" in each.message for each in done.findings) == len(links)


def test_a_file_that_joliet_lacks_or_lost_keeps_its_short_name(tmp_path):
    files = {"Some folder/hidden file": b"1", "Other folder/long name": b"2", "top file": b"3"}
    disc = Patient(mastered(tmp_path, files, "-J", "-hide-joliet", "hidden file"))
    sector = disc.data.index("long name".encode("utf-16-be")) // 2048
    disc.put(sector * 2048, bytes(2048))
    done = discmaker.extract(saved(tmp_path / "e.iso", disc.data), tmp_path / "x", long_names=True)
    assert made.rules(done.findings) == {"iso9660.extension"}
    assert discs.contents(done.path) == {
        "SOME_FOL/HIDDEN_F": b"1",
        "OTHER_FO/LONG_NAM": b"2",
        "top file": b"3",
    }


def test_no_long_name_leads_out_of_the_folder_or_onto_another_file(tmp_path):
    files = {"qq/file": b"1", "qqqqq": b"2", "same1": b"3", "same2": b"4"}
    data = mastered(tmp_path, files, "-R").read_bytes()
    for old, new in ((b"qqqqq", b"../up"), (b"\0qqPX", b"\0..PX"), (b"same2", b"same1")):
        assert old in data
        data = data.replace(old, new)
    discmaker.extract(saved(tmp_path / "e.iso", data), tmp_path / "x/y", long_names=True)
    assert discs.contents(tmp_path / "x") == {
        "y/_/file": b"1",
        "y/.._up": b"2",
        "y/same1": b"3",
        "y/same1~2": b"4",
    }
