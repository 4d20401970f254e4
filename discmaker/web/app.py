"""The server: the page, its API and SRU, for the host names that it is meant to have."""

import ipaddress
import re
from collections.abc import Collection
from contextlib import suppress

from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from discmaker.disc import viewer
from discmaker.model.errors import OUTPUT, USAGE, DiscmakerError
from discmaker.model.findings import Rule
from discmaker.searching.time_limit import TIME_LIMIT
from discmaker.support.files import cause
from discmaker.web import routes, sru
from discmaker.web.served import AWAY, Served

HOST = Rule("serve.host", "error", None, "A request names a host that the server does not have.")

_HEADERS = {
    "Content-Security-Policy": f"{viewer.served_policy()}; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",  # --replace changes what an address means
}
_STATUS = {USAGE.name: 400, routes.UNKNOWN.name: 404, AWAY.name: 409, TIME_LIMIT.name: 503}
# Not left to the system, as Windows may know .js as plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css"}


def application(served: Served, hosts: Collection[str]) -> ASGIApp:
    page = viewer.served_page(served.title)
    files = viewer.files()

    def static(request: Request) -> Response:
        if not (path := files.get(request.path_params["name"])):
            raise HTTPException(404)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    app = Starlette(
        routes=[
            Route("/", lambda request: HTMLResponse(page)),
            Route("/static/{name:path}", static),
            Route("/sru", sru.endpoint, methods=["GET", "POST"]),
            *routes.ROUTES,
        ],
        exception_handlers=dict.fromkeys((DiscmakerError, HTTPException, OSError), _failure),
    )
    app.state.served = served
    return _guarded(app, {host.lower() for host in hosts})


def _failure(request: Request, error: Exception) -> Response:
    if isinstance(error, DiscmakerError):
        return routes.answer(error.findings, _STATUS.get(error.findings[0].rule, 500))
    if isinstance(error, OSError):
        return routes.answer([OUTPUT(cause(error), path=error.filename)], 500)
    assert isinstance(error, HTTPException)
    if error.status_code == 405:
        response = routes.answer([USAGE("the server is read-only; use GET")], 405)
        response.headers.update(error.headers or {})
        return response
    return routes.answer([routes.UNKNOWN("there is nothing at this address")], error.status_code)


def _guarded(app: ASGIApp, names: Collection[str]) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if _is_ours(Headers(scope=scope).get("host", ""), names):
            await app(scope, receive, with_headers)
        else:
            refusal = HOST("the server does not have this name; start it with --allow-host NAME")
            await routes.answer([refusal], 400)(scope, receive, with_headers)

    return guarded


def _is_ours(header: str, names: Collection[str]) -> bool:
    """Another site can point its own name at this machine, but cannot make an address its own."""
    match = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::([0-9]{1,5}))?", header.lower())
    if not match or int(match[3] or 0) > 65_535:
        return False
    with suppress(ValueError):
        return bool(
            ipaddress.IPv6Address(match[1]) if match[1] else ipaddress.IPv4Address(match[2])
        )
    return (match[2] or "").removesuffix(".") in names
