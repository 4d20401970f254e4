"""Images from many authoring tools, and real cue sheets."""

import re

import pytest

import discmaker
from tests import discs, made
from tests.outside import SHARED, judge, shared

BROKEN = {
    "isolyzer/iso9660_nopvd.iso": "cut off",
    "isolyzer/iso9660_trunc.iso": "cut off",
    "isolyzer/udf.iso": "only a UDF file system",
    "cue/chdman-js-multiple.cue": "is missing",
    "cue/cuetools-circuitry.cue": "MODEX/2XXX is not a track mode",
    "cue/cuetools-headcandy.cue": "MODEX/2XXX is not a track mode",
    "cue/igir-chdman-expected.cue": "is missing",
    "cue/oxyromon-multi.cue": "is missing",
    "cue/oxyromon-single.cue": "is missing",
    "libcdio/cdda.cue": "only audio",
    "libcdio/cdda_4_5.cue": "only audio",
    "libcdio/p1.cue": "only audio",
    "libcdio/vcd_demo.cue": "is missing",
}
FOLDER = SHARED / "data/discs"
WHOLE = sorted({path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*")} - BROKEN.keys())


@pytest.mark.parametrize("name", WHOLE or ["none"])
def test_a_whole_image_passes_lists_and_extracts_as_isoinfo_reads_it(name, tmp_path):
    image = plain = shared(f"data/discs/{name}")
    if "isofs-m1" in name:
        judge("bchunk", image.with_suffix(".bin"), image.with_suffix(".cue"), tmp_path / "t")
        plain = tmp_path / "t01.iso"
    assert made.run("verify", "--generic", image).status == 0
    assert made.run("extract", image, "-o", tmp_path / "x").status == 0

    expected, data = {}, plain.read_bytes()
    for line in judge("isoinfo", "-l", "-i", plain).stdout.decode("latin-1").splitlines():
        if line.startswith("Directory listing of "):
            folder = line[22:]
        elif line.startswith("-"):
            length, sector, path = re.search(
                r"(\d+) \w+ +\d+ \d+ \[ *(-?\d+) \S+ +(.*)", line
            ).groups()
            path = folder + path.strip().split(";")[0].removesuffix(".")
            expected[path] = expected.get(path, b"") + data[int(sector) * 2048 :][: int(length)]
    assert discs.contents(tmp_path / "x") == expected
    listed = made.run("ls", "--files", "--json", image).json["files"]
    assert {file["path"][1:]: file["length"] for file in listed} == {
        k: len(v) for k, v in expected.items()
    }


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_image_or_unusable_sheet_fails_with_its_cause(name, tmp_path):
    for command in (["verify", "--generic"], ["ls"], ["info"], ["extract", "-o", tmp_path]):
        done = made.run(*command, shared(f"data/discs/{name}"))
        assert done.status == 1
        assert BROKEN[name] in done.out + done.err


TRACK = "TRACK 01 MODE1/2352\nINDEX 01 00:00:00\n"


@pytest.mark.parametrize(
    ("file", "before", "sheet", "encoding"),
    [
        ("disc.bin", 0, f'FILE "DISC.BIN" BINARY\n{TRACK}', "utf-8-sig"),
        ("disc.bin", 0, f'FILE "D:\\Old dumps\\disc.bin" BINARY\n{TRACK}', "utf-16"),
        ("disc.img", 0, f"CATALOG 0000000000000\nFILE disc.bin BINARY\n{TRACK}", "ascii"),
        ("été 91.bin", 0, f'file "été 91.bin" binary\n{TRACK.lower()}', "cp1252"),
        (
            "d.bin",
            150,
            'FILE "d.bin" BINARY\nTRACK 01 MODE1/2352\nINDEX 00 00:00:00\nINDEX 01 00:02:00',
            "ascii",
        ),
        (
            "2.bin",
            0,
            f'FILE "1.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nFILE "2.bin" BINARY\n{TRACK}',
            "ascii",
        ),
    ],
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_the_data_track_is_found(file, before, sheet, encoding, newline, tmp_path):
    source = shared("data/discs/libcdio/isofs-m1.bin")
    (tmp_path / file).write_bytes(bytes(before * 2352) + source.read_bytes())
    (tmp_path / "sheet.cue").write_text(sheet, encoding, newline=newline)
    assert discmaker.verify(tmp_path / "sheet.cue", generic=True).ok
    assert (
        discmaker.ls(tmp_path / "sheet.cue", files=True).files
        == discmaker.ls(source, files=True).files
    )


def test_a_later_session_from_genisoimage_is_named(tmp_path):
    tree = made.batch(tmp_path / "tree", "A")
    judge("genisoimage", "-C", "0,11700", "-o", tmp_path / "2.iso", tree)
    assert "later session that began at sector 11,700" in made.run("ls", tmp_path / "2.iso").err
