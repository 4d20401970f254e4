"""Names with blanks, other scripts and the marks of URLs and shells, wherever a path is given."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from discmaker.volume.dumps import cue
from tests import discs, made
from tests.exporting.test_mount import mounted
from tests.outside import ROOT
from tests.patient import saved
from tests.web.driving import fetch, serving

NAME = "a b #1?%41'[x]& 特許\u3000Жée\u0301"
# One process for all commands, since the locale counts only as Python starts.
RUN = """
import json, sys
from discmaker import cli
cli.output.prepare_streams()
for words in json.load(sys.stdin):
    assert cli.run(words) == 0, words
"""


def test_every_command_in_the_c_locale(tmp_path):
    home = tmp_path / NAME

    def path(end):
        return home / f"{NAME}{end}"

    batch = made.batch(path("in"), "EP0000001A1", "EP0000002A1")
    (batch / f"{NAME}.csv").write_text("id,title\nEP1A1,Teapot")
    archive = shutil.make_archive(path("in"), "zip", batch)
    shutil.copy(ROOT / "profiles/st40.toml", path(".toml"))
    path("tmp").mkdir()
    series, image, sheet = path("out"), path(".iso"), path(".cue")
    first = ["--title", "T", "--publisher", "P", "--date", "2026-03-04", "--jobs", 2]
    commands = [
        ["build", archive, "-o", series, "--profile", path(".toml"), *first],
        ["convert", series / "T_2026_1.iso", sheet],
        ["repair", sheet, "-o", image],
        ["extract", image, "-o", path("copy")],
        ["verify", series, sheet, path("copy"), "--html", path(".html")],
        ["info", series],
        ["ls", sheet],
        ["index", image, "-o", path("index")],
        ["label", image, "-o", path(".pdf")],
        ["search", image, "teapot"],
        ["records", batch / f"{NAME}.csv", "-o", path(".json")],
        ["export", series, "--query", "teapot", "--to", "tiff", "-o", path("export")],
    ]
    environment = {"LC_ALL": "C", "TMPDIR": str(path("tmp")), "XDG_CACHE_HOME": str(path("tmp"))}
    done = subprocess.run(
        [sys.executable, "-c", RUN],
        input=json.dumps([list(map(str, words)) for words in commands]).encode(),
        env=os.environ | environment,
        cwd=ROOT,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
    assert image.read_bytes() == (series / "T_2026_1.iso").read_bytes()
    assert f'FILE "{NAME}.bin"' in sheet.read_text("utf-8")
    (exported,) = path("export").glob("*.tif")
    assert made.same(made.pages_in(exported), made.document("EP0000001A1"))
    assert list(tmp_path.iterdir()) == [home]  # nothing went to a name cut at # or ?

    with serving(series) as url:
        assert fetch(f"{url}api/documents/EP0000001A1/pages/2.tif")[0] == 200
    with mounted(image, path("mount")) as folder:
        assert discs.contents(folder) == discs.contents(path("copy"))


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ("a:b.bin", "a:b.bin"),
        ("a\\b.bin", "a\\b.bin"),
        ("a\u2028b.bin", "a\u2028b.bin"),
        ("caf\u00e9.bin", "cafe\u0301.bin"),
        ("caf\udce9.bin", "caf\udce9.bin"),  # Latin-1 bytes
    ],
)
def test_a_cue_sheet_finds_the_file_that_it_names(written, stored, tmp_path):
    for name in (stored, "b.bin", "sheet.bin"):
        (tmp_path / name).touch()
    track = cue.data_track(saved(tmp_path / "sheet.cue", cue.sheet(written)))
    assert track.path == tmp_path / stored


def test_a_folder_whose_name_is_no_text(tmp_path):
    folder = tmp_path / "caf\udce9"
    batch = shutil.copytree(made.batch(tmp_path / "in", "EP0000001A1"), folder / "in")
    profile = shutil.copy(ROOT / "profiles/st40.toml", folder)
    done = made.run("build", batch, "-o", tmp_path / "out", "--profile", profile)
    assert (done.status, "series.toml cannot hold" in done.err) == (2, True)
    image = made.build(batch, folder / "out").discs[0].path
    assert made.run("convert", image, folder / "caf\udce9.cue").status == 0
    with serving(folder) as url:
        assert fetch(url)[0] == fetch(f"{url}api/info")[0] == 200
