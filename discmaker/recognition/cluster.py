"""OCR on a Dask cluster. Each task is one look at one page, so workers need no shared disk."""

import logging
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from time import monotonic
from typing import Any, NamedTuple
from uuid import uuid4

from discmaker.model.errors import USAGE, FormatError, JobError, UsageError
from discmaker.model.findings import Rule, some_of
from discmaker.model.version import VERSION
from discmaker.pages.scan import Scan
from discmaker.recognition.engine import OCR_MISSING, OcrEngine, Sight, how_to_install, require
from discmaker.recognition.languages import as_installed
from discmaker.recognition.tesseract import Look

SCHEDULER = Rule(
    "ocr.scheduler", "error", None, "Dask is not installed, or its scheduler cannot be reached."
)
UNFIT = Rule(
    "ocr.worker",
    "error",
    None,
    "A worker lacks a language, or has another version of discmaker or Tesseract.",
)
_RECOUNT = 2  # seconds after which the workers' threads are counted again


class Outfit(NamedTuple):
    """What a machine has installed."""

    discmaker: str
    tesseract: str
    languages: frozenset[str]

    def lacks(self, wanted: "Outfit") -> str:
        if self.discmaker != wanted.discmaker:
            return f"it has discmaker {self.discmaker}, not {wanted.discmaker}"
        if self.tesseract != wanted.tesseract:
            return f"it has Tesseract {self.tesseract}, not {wanted.tesseract}"
        names = [
            n for n in wanted.languages if as_installed(n, self.languages) not in self.languages
        ]
        if lacking := sorted(names):
            return f"Tesseract has no data for {', '.join(lacking)}; {how_to_install(lacking)}"
        return ""


@cache
def _own_engine() -> OcrEngine:
    return require(())


def _outfit(anew: bool = True) -> Outfit:
    if anew:
        _own_engine.cache_clear()
    return Outfit(VERSION, _own_engine().version, _own_engine().installed)


def _look(wanted: Outfit, scan: Scan, languages: Sequence[str], look: Look | None) -> Sight:
    """On a worker, which may have joined since they were all asked what they have."""
    from distributed import get_worker

    try:
        fault = _outfit(anew=False).lacks(wanted)
    except JobError as error:
        fault = str(error)
    if fault:
        raise JobError(UNFIT(fault, path=get_worker().address))
    return _own_engine().look(scan, languages, look)


@contextmanager
def connected(address: str | None) -> "Iterator[Cluster | None]":
    """Dask's own settings hold, for TLS and for how long to wait."""
    if address is None:
        yield None
        return
    if not address.strip():
        raise UsageError(USAGE("--scheduler is empty; give an address such as tcp://head:8786"))
    try:
        from distributed import Client
    except ImportError as error:
        message = "--scheduler needs Dask; run `pip install 'discmaker[cluster]'`"
        raise JobError(SCHEDULER(message)) from error
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)  # it logs a traceback for what is reported here
    try:
        try:
            client = Client(address.strip(), set_as_default=False, name="discmaker")
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            message = f"no scheduler answers there ({error.__cause__ or error})"
            raise JobError(SCHEDULER(message, path=address)) from error
        cluster = Cluster(client, address)
        try:
            yield cluster
        finally:
            cluster.is_closed = True
            with suppress(OSError):
                client.close()
    finally:
        log.setLevel(level)


class Cluster:
    """Threads may share it."""

    def __init__(self, client: Any, address: str) -> None:
        self.is_closed = False
        self._client, self._address = client, address
        self._threads, self._counted = 1, -float("inf")
        self._turn, self._running, self._is_alone = threading.Condition(), 0, False

    def require(self, languages: Iterable[str]) -> "ClusterEngine":
        """Raises JobError, and names each worker that differs from this machine or the others."""
        outfits = self._outfits()
        known = [each for each in outfits.values() if isinstance(each, Outfit)]
        versions = Counter(each.tesseract for each in known).most_common(1)
        with suppress(JobError):  # this machine needs no Tesseract
            known.append(_outfit())
            versions = [(known[-1].tesseract, 1)]
        wanted = Outfit(VERSION, versions[0][0] if versions else "", frozenset(languages))
        unfit: dict[str, list[str]] = {}
        for worker, outfit in sorted(outfits.items()):
            if fault := outfit.lacks(wanted) if isinstance(outfit, Outfit) else _fault(outfit):
                unfit.setdefault(fault, []).append(worker)
        if unfit:
            raise JobError(*(UNFIT(fault, path=some_of(them)) for fault, them in unfit.items()))
        installed = frozenset(name for each in known for name in each.languages)
        return ClusterEngine(self, wanted.tesseract, installed)

    def _outfits(self) -> dict[str, Outfit | Exception]:
        import dask

        seconds = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
        with self._while_connected():
            try:
                self._client.wait_for_workers(1, timeout=seconds)
            except TimeoutError:
                message = f"it has no workers; start some with `dask worker {self._address}`"
                raise JobError(SCHEDULER(message, path=self._address)) from None
            answers = self._client.run(_outfit, on_error="return")
        # One that has just died is not unfit.
        return {worker: each for worker, each in answers.items() if not isinstance(each, OSError)}

    def threads(self) -> int:
        if monotonic() > self._counted + _RECOUNT:
            with self._while_connected():
                self._threads = max(1, sum(self._client.nthreads().values()))
            self._counted = monotonic()
        return self._threads

    def look(self, *arguments: object) -> Sight:
        """Dask blames a worker's death on all its tasks, so a suspect is tried again alone."""
        from distributed import KilledWorker

        for alone in (False, True):
            with self._in_turn(alone), suppress(KilledWorker):
                return self._result(arguments)
        raise FormatError("each worker that read it died, so it was given up")

    def _result(self, arguments: tuple[object, ...]) -> Sight:
        done = threading.Event()
        with self._while_connected():
            future = self._client.submit(_look, *arguments, key=f"page-{uuid4().hex}")
            future.add_done_callback(lambda _: done.set())
            while not done.wait(0.5):
                if self.is_closed or self._client.status != "running":
                    raise ConnectionError
            try:
                sight: Sight = future.result()
            except (ImportError, AttributeError) as error:
                raise JobError(UNFIT(f"a worker has joined, and {_fault(error)}")) from error
        return sight

    @contextmanager
    def _in_turn(self, alone: bool) -> Iterator[None]:
        with self._turn:
            self._turn.wait_for(lambda: not self._is_alone)
            self._is_alone = alone
            self._turn.wait_for(lambda: not (alone and self._running))
            self._running += 1
        try:
            yield
        finally:
            with self._turn:
                self._running, self._is_alone = self._running - 1, self._is_alone and not alone
                self._turn.notify_all()

    @contextmanager
    def _while_connected(self) -> Iterator[None]:
        from concurrent.futures import CancelledError

        try:
            if self.is_closed or self._client.status != "running":
                raise ConnectionError
            yield
        except Exception as error:
            if not isinstance(error, OSError | CancelledError) and self._client.status == "running":
                raise
            self.is_closed = True
            message = "the scheduler was lost; start it again, and repeat the command to go on"
            raise JobError(SCHEDULER(message, path=self._address)) from error


def _fault(error: Exception) -> str:
    if isinstance(error, JobError) and error.findings[0].rule == OCR_MISSING.name:
        return str(error)
    return f"it has no discmaker {VERSION} ({type(error).__name__}: {error})"


@dataclass(frozen=True)
class ClusterEngine:
    cluster: Cluster
    version: str
    installed: frozenset[str]  # on any machine

    def __str__(self) -> str:
        return f"Tesseract {self.version}"

    def at_once(self, jobs: int | None) -> int:
        """Twice the workers' threads, so that each has its next page waiting."""
        return 2 * self.cluster.threads()

    def look(self, scan: Scan, languages: Sequence[str], look: Look | None = None) -> Sight:
        wanted = Outfit(VERSION, self.version, frozenset(languages))
        return self.cluster.look(wanted, Scan(scan.size, scan.stream), languages, look)
