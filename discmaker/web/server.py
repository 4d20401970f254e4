"""`serve`: the search and viewing page, its JSON API and SRU."""

import socket
import threading
from collections.abc import Callable, Iterable
from contextlib import closing, suppress

import uvicorn

from discmaker.model.errors import USAGE, DiscmakerError, JobError, UsageError
from discmaker.model.findings import Finding, Rule
from discmaker.model.progress import Progress, no_progress
from discmaker.searching.query import parse
from discmaker.sources.pages import OpenDiscs
from discmaker.sources.search.searcher import Searcher
from discmaker.sources.source import open_source
from discmaker.support.files import StrPath, cause
from discmaker.web.app import application
from discmaker.web.served import Served

NO_PORT = Rule("serve.port", "error", None, "The server cannot listen at that address and port.")


def serve(
    source: StrPath,
    *,
    host: str = "127.0.0.1",
    port: int = 8040,
    allow_hosts: Iterable[str] = (),
    time_limit: float = 20,
    map: StrPath | None = None,
    supplement: StrPath | None = None,
    ready: Callable[[str], None] = lambda url: None,
    report: Callable[[Finding], None] = lambda finding: None,
    progress: Progress = no_progress,
) -> None:
    """Serve a disc or a series until interrupted. `ready` hears the address; port 0 picks one.

    A query is stopped after `time_limit` seconds, unless that is 0.
    """
    if not time_limit >= 0:
        raise UsageError(USAGE("--time-limit must be a number of seconds, or 0 for none"))
    if not 0 <= port <= 65_535:
        raise UsageError(USAGE("--port must be from 1 to 65535, or 0 for any free one"))
    with (
        Searcher(open_source(source, map, supplement=supplement), progress) as searcher,
        closing(OpenDiscs(searcher.source.mapfile)) as discs,
        _listening(host, port) as listener,
    ):
        searcher.keep_apart()
        for finding in [*searcher.findings(), *searcher.mended]:
            report(finding)
        served = Served(searcher, discs, searcher.source.title(list(searcher.images())))
        searcher.seconds = time_limit
        names = ["localhost", socket.gethostname(), host]
        names += [allow_hosts] if isinstance(allow_hosts, str) else allow_hosts
        app = application(served, names)
        threading.Thread(target=_warm_up, args=(served,), daemon=True).start()
        address, port = listener.getsockname()[:2]
        address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
        ready(f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/")
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            server_header=False,
            h11_max_incomplete_event_size=1 << 18,  # the longest query, in any script
            timeout_graceful_shutdown=2,
        )
        uvicorn.Server(config).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    if not host.strip():  # which the system would take for every address
        raise UsageError(USAGE("--host is empty; give 0.0.0.0 to serve the whole network"))
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host.strip("[]"), port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        why = cause(error).partition(" (while")[0] if isinstance(error, OSError) else error
        message = f"cannot listen on {host} port {port}: {why}; give another --port or --host"
        raise JobError(NO_PORT(message)) from error
    # Or each answer's body would wait 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _warm_up(served: Served) -> None:
    """The first page loads the decoder, which is better done before anyone waits for it."""
    with suppress(DiscmakerError, OSError):
        for record in served.searcher.find(parse("*"), 0, 1, newest=True).hits:
            with served.disc(record.disc) as disc:
                disc.page(record, 1)
