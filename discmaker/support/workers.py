"""Worker processes. If one dies, in a native library too, a fresh one tries its task again.

Unlike `multiprocessing`, these never import the caller's script, so it needs no main guard.
"""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import chain
from queue import SimpleQueue
from typing import IO, Any, Self, cast

from discmaker.model.errors import WORKER, JobError
from discmaker.support.cores import Outcome, Task, collect_rarely, cores, in_threads
from discmaker.support.log import LOG

_MOST_AT_A_TIME = 64
# The path is replaced before any import, so that nothing is taken from the current folder.
_START = "import sys; sys.path[:] = sys.argv[1:]; import discmaker.support.workers as w; w.serve()"
ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    # Or glibc gives each page's buffers back to the system, which costs a third of recoding it.
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(32 << 20),
}


def died_twice(doing: str, status: int) -> JobError:
    """A death tells nothing of the input: the system kills whichever process is largest."""
    end = f"signal {-status}" if status < 0 else f"exit status {status}"
    message = (
        f"a worker died while {doing}, and so did a fresh one, with {end}; the machine may be "
        "short of memory, so try again, perhaps with fewer --jobs"
    )
    return JobError(WORKER(message))


class Workers:
    """Up to `jobs` processes, or one a core. With `jobs` 1, the work is done in this process."""

    def __init__(self, jobs: int | None) -> None:
        self.jobs, self._threads = jobs, ThreadPoolExecutor(cores(jobs))
        self._all: list[_Worker] = []
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        self._starting = threading.Lock()  # threads may share the workers

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.dismiss()
        self._threads.shutdown()
        for worker in self._all:
            worker.reap()

    def start(self, count: int, modules: Sequence[str] = ()) -> None:
        """Have so many running. New ones import `modules` while the tasks are still gathered."""
        with self._starting:
            while self.jobs != 1 and len(self._all) < min(count, cores(self.jobs)):
                self._all.append(_Worker(modules))
                self._idle.put(self._all[-1])

    def map(
        self,
        function: Callable[[Task], Outcome],
        tasks: Sequence[Task],
        doing: Callable[[Task], str],
        count: int | None = None,
    ) -> Iterator[Outcome]:
        """The outcomes in order. Workers begin at once, so the caller is free until it asks.

        A task may run twice. If its worker dies both times, JobError says what it was `doing`.
        `count` is how many workers the work repays starting: by default, one for each task.
        Work that repays none is done in threads of this process, when the caller asks.
        """
        if count == 0:
            return in_threads(function, tasks, self.jobs)
        self.start(len(tasks) if count is None else count)
        if not self._all:
            return map(function, tasks)
        # Handing over costs as much as a small task, so many tasks go several at a time.
        step = max(1, min(_MOST_AT_A_TIME, len(tasks) // (32 * len(self._all))))
        groups = (tasks[n : n + step] for n in range(0, len(tasks), step))
        run = partial(self._run, function, doing)
        return chain.from_iterable(self._threads.map(run, groups))

    def _run(
        self,
        function: Callable[[Task], Outcome],
        doing: Callable[[Task], str],
        tasks: Sequence[Task],
    ) -> list[Outcome]:
        worker = self._idle.get()  # and kept for the second try, as the idle ones may be dead too

        def twice(task: Task) -> list[Outcome]:
            with suppress(_DeathError):
                return worker.call(function, [task])
            try:
                return worker.call(function, [task])
            except _DeathError as death:
                raise died_twice(doing(task), *death.args) from None

        try:
            if tasks[1:]:
                with suppress(_DeathError):  # then one by one, to find the task that it died at
                    return worker.call(function, tasks)
            return [outcome for task in tasks for outcome in twice(task)]
        finally:
            self._idle.put(worker)


class _DeathError(Exception):
    """With the exit status of a worker's process. A fresh one has taken its place."""


class _Worker:
    def __init__(self, modules: Sequence[str]) -> None:
        self.dismissed = False
        self.process = self._start()
        if modules:
            with suppress(OSError):  # if it has died already, its first task will show that
                self._send(None, modules)

    def _start(self) -> "subprocess.Popen[bytes]":
        is_heard = LOG.isEnabledFor(logging.INFO)  # the image libraries chatter there
        process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE if is_heard else subprocess.DEVNULL,
            env=os.environ | ENVIRONMENT,
        )
        self._relay = threading.Thread(target=_relay, args=(process,), daemon=True)
        self._relay.start()
        return process

    def call(self, function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
        try:
            self._send(function, tasks)
            error, result = pickle.load(cast(IO[bytes], self.process.stdout))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            status = self.reap()
            if not self.dismissed:
                self.process = self._start()
            raise _DeathError(status) from None
        if error:
            raise error
        return list(result)

    def _send(self, function: Callable[..., Any] | None, tasks: Sequence[Any]) -> None:
        requests = cast(IO[bytes], self.process.stdin)
        pickle.dump((function, tasks), requests)
        requests.flush()

    def dismiss(self) -> None:
        self.dismissed = True
        self.process.kill()

    def reap(self) -> int:
        self.process.kill()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                cast(IO[bytes], pipe).close()
        self._relay.join(1)  # for its last words; a child of its own may keep the pipe open
        return self.process.wait()


def _relay(process: "subprocess.Popen[bytes]") -> None:
    if process.stderr:
        with process.stderr as lines:
            for line in lines:
                LOG.info("worker %d: %s", process.pid, line.decode(errors="replace").rstrip())


def serve() -> None:
    """A worker's whole life: answer requests until the parent goes away."""
    collect_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with os.fdopen(os.dup(1), "wb") as replies, suppress(EOFError):
        os.dup2(2, 1)
        while True:
            function, tasks = pickle.load(sys.stdin.buffer)
            if function is None:
                with suppress(Exception):  # a task that meets the same fault will report it
                    list(map(import_module, tasks))
                continue
            reply: tuple[Exception | None, Any]
            try:
                reply = None, [function(task) for task in tasks]
            except MemoryError:
                raise  # the parent treats it as it does a worker that was killed for its memory
            except Exception as error:
                error.add_note(traceback.format_exc())
                reply = error, None
            pickle.dump(reply, replies)
            replies.flush()
