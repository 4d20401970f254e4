"""The walk-throughs do what they say, with a file for the drive."""

import re
import shlex
import shutil

from tests import made
from tests.outside import ROOT, judge

SCRATCH = range(16, 56)  # sectors, from the volume descriptor on


def scratched(drive):
    """A mapfile that makes ddrescue fail on the scratch."""
    start, end, size = SCRATCH.start * 2048, SCRATCH.stop * 2048, drive.stat().st_size
    lines = f"0 +\n0 {start} +\n{start} {end - start} -\n{end} {size - end} +\n"
    drive.with_name("scratch").write_text(lines)
    return "--test-mode=scratch"


def test_each_command_prints_what_the_page_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/guide/publish.md").read_text("utf-8").replace("/dev/sr0", "drive")
    steps = re.findall(r"(?m)^\$ (.*)\n((?:[^$`].*\n)*)", page)
    assert len(steps) == page.count("\n$ ")
    for line, shown in steps:
        program, *words = shlex.split(line)
        if program == "discmaker":
            done = made.run(*words)
            assert done.status == 0, done.err
            assert all(each in done.out for each in shown.splitlines()), done.out
        elif program == "ddrescue":
            judge(program, scratched(tmp_path / "drive"), *words)
        else:
            judge(program, *words)
    assert judge("pdfinfo", "found/XX100002A1.pdf").stdout.count(b"Self-stirring teapot") == 1
