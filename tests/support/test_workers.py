import logging
import os
import signal

import pytest

from discmaker.model.errors import JobError
from discmaker.support.workers import Workers


def halve(task):
    """The first worker at a task with a note dies of what the note says."""
    number, note = task
    if note and note.exists():
        cause = note.read_text()
        note.unlink()
        raise MemoryError if cause == "memory" else signal.raise_signal(signal.SIGKILL)
    return number / 2


def die_at_three(number):
    if number == 3:
        signal.raise_signal(signal.SIGKILL)


def grumble(number):
    os.write(2, b"strip %d is odd\n" % number)


@pytest.mark.parametrize(("count", "cause"), [(4, "memory"), (300, "kill")])
def test_a_dead_workers_task_is_done_by_a_fresh_one(count, cause, tmp_path):
    (note := tmp_path / "note").write_text(cause)
    tasks = [(number, note if number == 3 else None) for number in range(count)]
    with Workers(2) as workers:
        assert list(workers.map(halve, tasks, str, 1)) == [number / 2 for number in range(count)]
    assert not note.exists()


def test_workers_that_were_killed_while_idle_cost_no_task():
    with Workers(2) as workers:
        workers.start(2)
        for worker in workers._all:
            worker.process.kill()
        assert list(workers.map(abs, [-1], str)) == [1]


def test_a_second_death_stops_the_job_and_names_the_task():
    with Workers(2) as workers, pytest.raises(JobError, match=r"while at 3, .* signal 9"):
        list(workers.map(die_at_three, range(300), "at {}".format, 1))


def test_what_a_worker_writes_to_standard_error_is_logged(caplog):
    with caplog.at_level(logging.INFO, "discmaker"), Workers(2) as workers:
        list(workers.map(grumble, [7], str))
    assert [line.split(": ")[1] for line in caplog.messages] == ["strip 7 is odd"]
