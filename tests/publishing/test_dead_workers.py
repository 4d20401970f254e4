"""A build whose workers die gives the same discs, or none, and blames no file."""

import shutil
import signal

import psutil
import pytest

import discmaker
from discmaker.pages import formats
from discmaker.recognition import tesseract
from discmaker.recognition.cache import VARIABLE
from discmaker.support import workers
from tests import made
from tests.intake.test_recognising import NAME, patent
from tests.weeks import lasting, week

TASKS = {
    "intake.page_readers": f"reading .*{NAME}.pdf",
    "intake.from_pages": f"reading the words of {NAME}",
    "publishing.proof.pictures": "drawing the proof sheet",
    "disc.checks.inspection": "checking",
}


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """Its one document has a record only if its words are read."""
    return patent(tmp_path_factory.mktemp("dead") / f"in/{NAME}.pdf").parent


@pytest.fixture(scope="module")
def right(batch):
    made.build(batch, batch.parent / "out", html=batch.parent / "out/proof.html")
    assert discmaker.search(batch.parent / "out/TEST_2026_1.iso", "TI=kettle").total == 1
    return lasting(batch.parent / "out")


@pytest.fixture
def deaths(monkeypatch):
    """Workers without processes. One dies for each time that its task's module is in the list."""
    due = []

    class Worker:
        def __init__(self, modules):
            self.dismiss = self.reap = lambda: None

        def call(self, function, tasks):
            module = getattr(function, "func", function).__module__.removeprefix("discmaker.")
            if module in due:
                due.remove(module)
                raise workers._DeathError(-9)
            return list(map(function, tasks))

    monkeypatch.setattr(workers, "_Worker", Worker)
    monkeypatch.setattr("discmaker.disc.checks.inspection._WORTH_TWO_WORKERS", 1)
    return due


def test_one_death_in_each_stage_changes_no_byte(batch, right, deaths, tmp_path):
    deaths += TASKS
    made.build(batch, tmp_path, jobs=2, html=tmp_path / "proof.html")
    assert (deaths, lasting(tmp_path)) == ([], right)


@pytest.mark.parametrize("task", TASKS)
def test_a_second_death_stops_even_a_build_that_may_skip(task, batch, deaths, tmp_path):
    deaths += [task] * 2
    with pytest.raises(discmaker.JobError, match=TASKS[task]) as caught:
        made.build(batch, tmp_path / "out", jobs=2, skip_bad=True, html=tmp_path / "proof.html")
    assert made.rules(caught.value.findings) == {"worker"}
    assert not (tmp_path / "out").exists()


def test_a_death_is_not_taken_for_a_file_without_a_number(deaths, tmp_path):
    deaths += ["intake.name_hints"]
    found = discmaker.records(patent(tmp_path / "download.pdf"), jobs=2)
    assert (deaths, [str(each.id) for each in found.records]) == ([], [NAME])


def test_real_workers_killed_after_the_pages_are_read(batch, right, tmp_path):
    others, killed = psutil.Process().children(), []

    def progress(step, done, total):
        if step == "Reading pages" and done == total:
            killed.extend(each for each in psutil.Process().children() if each not in others)
            for each in killed:
                each.send_signal(signal.SIGKILL)

    made.build(batch, tmp_path, jobs=2, progress=progress)
    assert killed
    assert lasting(tmp_path)["TEST_2026_1.iso"] == right["TEST_2026_1.iso"]


def test_a_shortage_of_memory_is_not_called_damage(batch, tmp_path, monkeypatch):
    def short(*_):
        raise MemoryError

    monkeypatch.setattr("discmaker.pages.pdf.reader.open_pages", lambda *_, **__: short())
    monkeypatch.setattr(formats, "_ENOUGH_MEMORY", 1 << 60)
    done = made.run("build", batch, "-o", tmp_path, "--title=T", "--publisher=P", "--jobs=1")
    assert (done.status, "not enough memory" in done.err) == (2, True)


@pytest.mark.parametrize("times", [1, 2])
def test_a_killed_tesseract_is_run_again_once(times, tmp_path, monkeypatch):
    if not (real := shutil.which("tesseract")):
        pytest.skip("tesseract is not installed")
    (runs := tmp_path / "runs").touch()
    (script := tmp_path / "engine").write_text(
        f'#!/bin/sh\nif [ "$1" = page.pnm ]; then echo >> "{runs}"\n'
        f'[ $(wc -l < "{runs}") -le {times} ] && kill -9 $$; fi\nexec "{real}" "$@"\n'
    )
    script.chmod(0o755)
    monkeypatch.setattr(tesseract, "find_program", lambda: str(script))
    monkeypatch.setenv(VARIABLE, str(tmp_path / "cache"))
    options = ("--title=T", "--publisher=P", "--jobs=1", "--ocr=front", "--ocr-language=eng")
    done = made.run("build", week(tmp_path / "in", [1]), "-o", tmp_path / "out", *options)
    assert (done.status, (tmp_path / "out").exists()) == ((0, True) if times == 1 else (2, False))
    assert ("EP0000001A1, page 1: a worker died while running Tess" in done.err) == (times == 2)
    assert ("ocr.failed" in done.err, len(runs.read_text())) == (False, 2)
