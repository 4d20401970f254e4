"""Python's own web server, which has no ranges and no compression, with a log of its answers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

Log = list[tuple[str, int]]  # each path, with the bytes of its headers or its body


@contextmanager
def hosting(folder: Path) -> Iterator[tuple[str, Log]]:
    log: Log = []

    class Handler(SimpleHTTPRequestHandler):
        def flush_headers(self) -> None:
            log.append((self.path, sum(map(len, vars(self)["_headers_buffer"]))))
            super().flush_headers()

        def copyfile(self, source: Any, outputfile: Any) -> None:
            log.append((self.path, len(data := source.read())))
            with suppress(ConnectionError):  # the page no longer wants it
                outputfile.write(data)

        def log_message(self, *_: object) -> None:
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 64

    with Server(("127.0.0.1", 0), partial(Handler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", log
        finally:
            server.shutdown()
