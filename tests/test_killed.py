"""After kill -9, the same command clears up what was left, and finishes."""

import os
import sys
import tempfile
from itertools import count

import pytest

import discmaker
from discmaker.support.files import whole_file
from discmaker.support.scratch import scratch_folder
from tests import discs, made
from tests.weeks import week

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    work = tmp_path_factory.mktemp("killed")
    return made.build(week(work / "in", [1, 2, 3]), work / "series").discs[0].path


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder := tmp_path_factory.mktemp("temporary")))
    return folder


def kill(job, renames=None):
    """Run it in a child, which ends with no clean-up just before its n-th rename."""
    if child := os.fork():
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
        return
    seen = count(1)
    sys.addaudithook(
        lambda event, _: event == "os.rename" and next(seen) == renames and os._exit(9)
    )
    try:
        job()
    finally:
        os._exit(0)


@pytest.mark.parametrize(
    ("command", "output", "options", "renames"),
    [
        ("repair", "new.iso", {}, 1),
        ("convert", "new.bin", {}, 1),
        ("extract", "files", {}, 4),
        ("export", "all.pdf", {"jobs": 1}, 1),
        ("export", "pdfs", {"to": "pdf", "jobs": 1}, 1),
        ("export", "pdfs", {"to": "pdf", "jobs": 1}, 3),
    ],
)
def test_it_ends_as_if_it_had_never_been_killed(disc, tmp_path, command, output, options, renames):
    def job(folder):
        getattr(discmaker, command)(disc, tmp_path / folder / output, **options)

    job("right")
    kill(lambda: job("killed"), renames)
    assert list(tmp_path.glob("killed/**/.*.partial"))
    job("killed")
    assert discs.contents(tmp_path / "killed") == discs.contents(tmp_path / "right")


def test_only_an_unfinished_exports_own_files_are_replaced(disc, tmp_path):
    def job():
        discmaker.export(disc, tmp_path, to="pdf", jobs=1)

    kill(job, 3)
    (first := tmp_path / "EP0000001A1.pdf").write_text("annotated since")
    with pytest.raises(discmaker.JobError, match="--force"):
        job()
    assert first.read_text() == "annotated since"
    first.unlink()
    job()
    with pytest.raises(discmaker.JobError, match="--force"):
        job()


def test_a_dry_run_removes_a_killed_ones_folder_but_no_running_ones(tmp_path, temporary):
    def job(**options):
        made.build(week(tmp_path / "in", [1]), tmp_path / "out", dry_run=True, **options)

    kill(lambda: job(progress=lambda step, *_: step == "Reading pages" and os._exit(9)))
    assert list(temporary.iterdir())
    job()
    assert not list(temporary.iterdir())
    with scratch_folder() as running:
        job()
        assert running.is_dir()


def test_a_running_writers_file_is_left_alone(tmp_path):
    (theirs := tmp_path / f".a.iso.{os.getppid()}.partial").touch()
    with whole_file(tmp_path / "a.iso"):
        pass
    assert theirs.exists()
