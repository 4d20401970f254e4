"""Each command of the guide prints what its page shows, with a file for the drive.

The reference's examples for other programs run here too.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests import made
from tests.outside import ROOT, judge
from tests.web import driving

GUIDE = ROOT / "docs/guide"
WEEKS = (("week1", "2026-01-07"), ("week2", "2026-01-14"))
SCRATCH = range(16, 56)  # sectors, from the volume descriptor on


@pytest.fixture(autouse=True)
def _in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


def publish(weeks):
    """The series, as earlier pages leave it."""
    settings = ("--title", "Sample", "--publisher", "Example Office", "--recovery", 20, "--jobs", 1)
    for week, date in WEEKS[:weeks]:
        done = made.run("build", f"sample_data/{week}", "-o", "series", "--date", date, *settings)
        assert done.status == 0, done.err


def scratched_disc():
    """Put the first disc in the drive, and give the option with which ddrescue meets a scratch."""
    shutil.copy("series/SAMPLE_2026_1.iso", "drive")
    start, end, size = SCRATCH.start * 2048, SCRATCH.stop * 2048, Path("drive").stat().st_size
    lines = f"0 +\n0 {start} +\n{start} {end - start} -\n{end} {size - end} +\n"
    Path("scratch").write_text(lines)
    return "--test-mode=scratch"


def served(words):
    """The server's first line. It takes a free port, which is shown as the default one."""
    command = [sys.executable, "-m", "discmaker", *words, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            return re.sub(r":\d+/", ":8040/", server.stdout.readline())
        finally:
            server.kill()


def printed(line, status):
    program, *words = shlex.split(line)
    if program == "ddrescue":
        words.insert(0, scratched_disc())
    if program != "discmaker":
        return judge(program, *words).stdout.decode()
    if words[0] == "serve":
        return served(words)
    done = made.run(*words, *(["--jobs", 1] if words[0] in ("build", "verify", "export") else []))
    assert done.status == status, (line, done.err)
    return done.err + done.out


@pytest.mark.parametrize("page", sorted(GUIDE.glob("*.md")), ids=lambda page: page.stem)
def test_each_command_prints_what_the_page_shows(page):
    """A page may leave lines out, and `...` stands for the rest of one."""
    if page.stem == "ocr":
        judge("tesseract", "--version")  # which skips if there is none
    publish({"publish": 0, "correct": 0, "weekly": 1, "rescue": 1}.get(page.stem, 2))
    text = page.read_text("utf-8").replace("/dev/sr0", "drive")
    steps = re.findall(r"(?m)^\$ (.*)\n((?:[^$`].*\n)*)", text)
    assert len(steps) == text.count("\n$ ") > 0
    assert set(re.findall(r"(?m)^```(\w+)", text)) <= {"console", "crontab"}
    for line, shown in steps:
        output = printed(line, status=1 if "FAILED" in shown else 0)
        for each in shown.splitlines():
            pattern = ".*".join(map(re.escape, each.split("...")))
            assert re.search(f"(?m)^{pattern}$", output), (line, output)


def test_the_line_for_cron_builds_the_next_issue(monkeypatch):
    publish(1)
    Path("sample_data/week2").rename("incoming")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1768370400")  # 14 January 2026, in place of today
    (line,) = re.findall(r"```crontab\n.* && (.*)", (GUIDE / "weekly.md").read_text("utf-8"))
    assert "Built Sample 2026 2" in printed(line, status=0)
    assert "XX100004A1" in Path("proof.html").read_text("utf-8")


def example(name, language):
    page = (ROOT / f"docs/reference/{name}.md").read_text("utf-8")
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```", page))


def test_the_reference_s_requests_to_the_server_are_answered():
    publish(1)
    with driving.serving("series") as url:
        found, _ = (
            printed(line.replace("http://127.0.0.1:8040/", url), status=0)
            for line in example("server", "sh").splitlines()
        )
        typed = re.findall("Z> (.*\n)", example("server", "console"))
        said = judge("yaz-client", f"{url}sru", input="".join(typed).encode()).stdout.decode()
    assert [hit["id"] for hit in json.loads(found)["hits"]] == ["XX100002A1"]
    assert Path("XX100002A1.pdf").read_bytes().startswith(b"%PDF")
    assert "Wind-driven bookmark" in said
    assert "fictitious stationery" in said


def test_the_reference_s_line_for_dvdisaster_mends_a_scratch():
    publish(1)
    whole = Path("series/SAMPLE_2026_1.iso").read_bytes()
    start, end = SCRATCH.start * 2048, SCRATCH.stop * 2048
    Path("disc.iso").write_bytes(whole[:start] + bytes(end - start) + whole[end:])
    (line,) = re.findall("dvdisaster .*", example("rescue", "sh"))
    judge(*line.replace("SECTORS", str(len(whole) // 2048)).split(), check=False)
    assert Path("disc.iso").read_bytes() == whole


def test_the_reference_s_template_changes_the_notice():
    Path("own.typ").write_text(example("typesetting", "typst"), "utf-8")
    options = "--title Own --publisher Example --date 2026-01-21 --typeset --template own.typ"
    printed(f"discmaker build sample_data/full_text -o own {options}", status=0)
    found = printed("""discmaker search own 'TX="Published by the Example Office"'""", status=0)
    assert "1 document found" in found
