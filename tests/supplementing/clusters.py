"""A real scheduler and workers on 127.0.0.1, with no dashboard."""

import os
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

_LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def cluster(folder, workers, protocol="tcp", **variables):
    """Gives its `address`, `scheduler`, `workers`, and `add()` to start one more."""
    from distributed import Client

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, *_LOCAL, "--protocol", protocol]
        with (folder / "dask.log").open("ab") as log:
            started.append(
                subprocess.Popen(
                    [*command, "--scheduler-file", folder / "scheduler.json"],
                    env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)} | variables,
                    stderr=log,
                )
            )
        return started[-1]

    def add():
        return start("worker", "--nthreads", "1", "--no-nanny")

    started = []
    try:
        scheduler, crew = start("scheduler", "--port", "0"), [add() for _ in range(workers)]
        with Client(scheduler_file=folder / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=100)
            address = client.scheduler.address
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=crew, add=add)
    finally:
        for process in started:
            process.kill()
            process.wait()
