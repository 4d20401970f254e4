"""The JSON API (ST.40 §28). docs/server.md describes it."""

import io
import re
from dataclasses import asdict
from functools import partial
from hashlib import sha256
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from discmaker.disc.viewer import DOWNLOADS
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import Finding, Rule
from discmaker.model.parts import PARTS, Part
from discmaker.model.records import Record
from discmaker.pages.scan import Scan
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import writer as tiff
from discmaker.searching import matching, rules
from discmaker.searching.fields import FIELDS
from discmaker.searching.query import parse
from discmaker.searching.tree import QueryError
from discmaker.searching.words import STOP_WORDS
from discmaker.series.library import Library, standing_findings
from discmaker.series.shelf import Shelf

MOST = 1_000  # hits or terms in one response
UNKNOWN = Rule("serve.unknown", "error", None, "There is no such document, page, disc or address.")


def answer(findings: list[Finding], status: int = 200, **values: Any) -> JSONResponse:
    listed = [finding.to_json() for finding in findings]
    return JSONResponse({"ok": status == 200, "findings": listed, **values}, status)


def _info(request: Request) -> Response:
    library, places = _library(request), _shelf(request).places()
    known = library.read(lambda index: index.note("discs"))
    discs = [
        {"id": disc["id"], "documents": disc["records"], "at_hand": bool(places.get(disc["id"]))}
        for disc in known
    ]
    return answer(
        library.read(standing_findings),
        title=request.app.state.title,
        discs=discs,
        edition=sha256("".join(disc["digest"] for disc in known).encode()).hexdigest(),
        fields={name: field.label for name, field in FIELDS.items()},
        stop_words=sorted(STOP_WORDS),
    )


def _search(request: Request) -> Response:
    try:
        query = parse(request.query_params.get("q", ""))
    except QueryError as error:
        syntax = {"message": str(error), "place": error.place}
        return answer([rules.syntax(error)], 400, syntax=syntax)
    find = partial(
        matching.find,
        tree=query.tree,
        offset=_whole(request, "offset", 0, range(10**9)),
        limit=_whole(request, "limit", 50, range(1, MOST + 1)),
        newest=_flag(request, "newest"),
    )
    (total, hits), findings = _library(request).read(
        lambda index: (find(index), standing_findings(index))
    )
    listed = [hit.to_json() for hit in hits]
    return answer(findings + rules.stop_words(query), total=total, hits=listed)


def _browse(request: Request) -> Response:
    field = request.query_params.get("field", "").upper()
    if field not in FIELDS:
        raise UsageError(USAGE(f"field must be one of {' '.join(FIELDS)}"))
    browse = partial(
        matching.browse,
        field=field,
        start=request.query_params.get("start", ""),
        limit=_whole(request, "limit", 50, range(1, MOST + 1)),
        backwards=_flag(request, "backwards"),
    )
    return answer([], terms=[asdict(term) for term in _library(request).read(browse)])


def _document(request: Request) -> Response:
    return JSONResponse(_record(request).to_json())


def _pdf(request: Request) -> Response:
    from discmaker.pages.pdf.writer import write_pdf

    record = _record(request)
    pdf = write_pdf(_shelf(request).pages(record), str(record.id))
    return Response(pdf, media_type="application/pdf")


def _tiff(request: Request) -> Response:
    record, number, scan = _page(request)
    parts = Part(sum(PARTS[name] for name, pages in record.parts.items() if number in pages))
    prefix = Prefix(id=record.id, page=number, pages=record.pages, parts=parts, size=scan.size)
    page = tiff.page(prefix, scan.stream, len(tiff.HEADER), last=True)
    return Response(tiff.HEADER + page, media_type="image/tiff")


def _png(request: Request) -> Response:
    from PIL import Image

    from discmaker.pages import group4

    _, _, scan = _page(request)
    size, out = scan.size, io.BytesIO()
    pixels = group4.decode(scan.stream, size.width, size.height)
    Image.fromarray(~pixels).save(out, "PNG", dpi=(size.x_dpi, size.y_dpi))
    return Response(out.getvalue(), media_type="image/png")


def _disc(request: Request) -> Response:
    disc, shelf = _known_disc(request), _shelf(request)
    files = [name for name, path in DOWNLOADS.items() if shelf.has_file(disc, path)]
    return answer([], id=disc, files=files)


def _disc_file(request: Request) -> Response:
    disc, shelf, name = _known_disc(request), _shelf(request), request.path_params["name"]
    if name not in DOWNLOADS or not shelf.has_file(disc, DOWNLOADS[name]):
        raise InputError(UNKNOWN(f"the disc {disc} offers no file {name}"))
    return Response(shelf.file(disc, DOWNLOADS[name]), media_type="application/octet-stream")


def _known_disc(request: Request) -> str:
    disc: str = request.path_params["disc"]
    if disc not in _shelf(request).places():
        raise InputError(UNKNOWN(f"there is no disc {disc}"))
    return disc


def _record(request: Request) -> Record:
    document = request.path_params["id"].upper()
    if not (record := _library(request).read(lambda index: index.record_of(document))):
        raise InputError(UNKNOWN(f"there is no document {document}"))
    return record


def _page(request: Request) -> tuple[Record, int, Scan]:
    record, text = _record(request), request.path_params["page"]
    number = int(text) if re.fullmatch("[0-9]{1,4}", text) else 0
    if not 1 <= number <= (record.pages or 1):
        raise InputError(UNKNOWN(f"{record.id} has no page {text}"))
    return record, number, _shelf(request).page(record, number)


def _library(request: Request) -> Library:
    library: Library = request.app.state.library
    return library


def _shelf(request: Request) -> Shelf:
    shelf: Shelf = request.app.state.shelf
    return shelf


def _whole(request: Request, name: str, usual: int, allowed: range) -> int:
    text = request.query_params.get(name, str(usual))
    if not re.fullmatch("[0-9]{1,10}", text) or int(text) not in allowed:
        raise UsageError(USAGE(f"{name} must be a number from {allowed[0]} to {allowed[-1]:,}"))
    return int(text)


def _flag(request: Request, name: str) -> bool:
    text = request.query_params.get(name, "false")
    if text not in ("true", "false"):
        raise UsageError(USAGE(f"{name} must be true or false"))
    return text == "true"


ROUTES = [
    Route("/api/info", _info),
    Route("/api/search", _search),
    Route("/api/browse", _browse),
    Route("/api/documents/{id}.pdf", _pdf),
    Route("/api/documents/{id}", _document),
    Route("/api/documents/{id}/pages/{page}.tif", _tiff),
    Route("/api/documents/{id}/pages/{page}.png", _png),
    Route("/api/discs/{disc}", _disc),
    Route("/api/discs/{disc}/{name}", _disc_file),
]
