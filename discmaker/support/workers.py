"""Worker processes. One that dies, in a native library too, costs only the task it had.

Unlike `multiprocessing`, these never import the caller's script, so it needs no main guard.
"""

import os
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from typing import IO, Any, TypeVar, cast

from discmaker.support.cores import collect_rarely, cores

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_AT_A_TIME = 64
# The path is replaced before any import, so that nothing is taken from the current folder.
_START = "import sys; sys.path[:] = sys.argv[1:]; import discmaker.support.workers as w; w.serve()"
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    # Or glibc gives each page's buffers back to the system, which costs a third of recoding it.
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(32 << 20),
}


@dataclass(frozen=True)
class Died:
    """Stands for the result of a task whose worker ended while at it."""

    status: int

    def __str__(self) -> str:
        return f"signal {-self.status}" if self.status < 0 else f"exit status {self.status}"


def run_all(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    jobs: int | None,
    most: int | None = None,
    meanwhile: Callable[[], object] = lambda: None,
    early: "Early | None" = None,
) -> Iterator[Result | Died]:
    """The results in the order of the tasks. With `jobs` 1, the work is done in this process.

    `most` limits the workers, where the work is too little to repay starting them all.
    `meanwhile` is called once they are at it, or first if there are none.
    """
    count = min(cores(jobs), len(tasks), most or len(tasks))
    if jobs == 1 or not tasks:
        meanwhile()
        yield from map(function, tasks)
        return
    workers = early.take() if early else []
    workers += [_Worker() for _ in range(count - len(workers))]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def call(some: Sequence[Task]) -> list[Result | Died]:
        worker = idle.get()
        try:
            results = worker.call(function, some)
        finally:
            idle.put(worker)
        if isinstance(results, Died):  # one by one, to find the task to blame
            return [each for task in some for each in call([task])] if some[1:] else [results]
        return cast(list[Result | Died], results)

    # Handing over costs as much as a small task, so many tasks go several at a time.
    step = max(1, min(_MOST_AT_A_TIME, len(tasks) // (32 * count)))

    threads = ThreadPoolExecutor(count)
    try:
        coming = threads.map(call, (tasks[n : n + step] for n in range(0, len(tasks), step)))
        meanwhile()
        for results in coming:
            yield from results
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.dismiss()
        threads.shutdown()
        for worker in workers:
            worker.reap()


class Early:
    """Workers for `run_all` that call `prepare` while this process still gathers the tasks."""

    def __init__(self, prepare: Callable[[], object], count: int) -> None:
        self._workers = [_Worker(prepare) for _ in range(count)]

    def take(self) -> "list[_Worker]":
        taken, self._workers = self._workers, []
        return taken

    def close(self) -> None:
        for worker in self.take():
            worker.reap()


class _Worker:
    def __init__(self, prepare: Callable[[], object] | None = None) -> None:
        self.dismissed = False
        self.process = self._start()
        if prepare:
            with suppress(OSError):  # if it has died already, its first task will show that
                self._send(prepare, None)

    def _start(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # the image libraries chatter there
            env=os.environ | _ENVIRONMENT,
        )

    def call(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Any:
        try:
            self._send(function, tasks)
            error, result = pickle.load(cast(IO[bytes], self.process.stdout))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            status = self.reap()
            if not self.dismissed:
                self.process = self._start()
            return Died(status)
        if error:
            raise error
        return result

    def _send(self, function: Callable[..., Any], tasks: Sequence[Any] | None) -> None:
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
        return self.process.wait()


def serve() -> None:
    """A worker's whole life: answer requests until the parent goes away."""
    collect_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with os.fdopen(os.dup(1), "wb") as replies, suppress(EOFError):
        os.dup2(2, 1)
        while True:
            function, tasks = pickle.load(sys.stdin.buffer)
            if tasks is None:
                with suppress(Exception):  # a task that meets the same fault will report it
                    function()
                continue
            reply: tuple[Exception | None, Any]
            try:
                reply = None, [function(task) for task in tasks]
            except Exception as error:
                error.add_note(traceback.format_exc())
                reply = error, None
            pickle.dump(reply, replies)
            replies.flush()
