"""The JSON API (ST.40 §28). docs/reference/server.md describes it."""

import os
import re
from dataclasses import asdict
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from discmaker.disc.retrieval import WordedPages
from discmaker.disc.viewer import DOWNLOADS
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved, pdf_pieces
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import Finding, Rule
from discmaker.model.records import Record
from discmaker.model.text import PageText
from discmaker.searching.counts import counts
from discmaker.searching.fields import FIELDS
from discmaker.searching.hits import SORTS
from discmaker.searching.query import parse, syntax_finding
from discmaker.searching.tree import QueryError
from discmaker.searching.words import STOP_WORDS
from discmaker.support.log import LOG
from discmaker.web.served import served_by

MOST = 1_000  # hits or terms in one response
UNKNOWN = Rule("serve.unknown", "error", None, "There is no such document, page, disc or address.")


def answer(findings: list[Finding], status: int = 200, **values: Any) -> JSONResponse:
    listed = [finding.to_json() for finding in findings]
    return JSONResponse({"ok": status == 200, "findings": listed, **values}, status)


def _info(request: Request) -> Response:
    served = served_by(request)
    known, images = (
        served.searcher.read(lambda index: index.notes["discs"]),
        served.searcher.images(),
    )
    discs = [
        {"id": disc["id"], "documents": disc["records"], "at_hand": bool(images.get(disc["id"]))}
        for disc in known
    ]
    return answer(
        served.searcher.findings(),
        title=served.title,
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
        return answer([syntax_finding(error)], 400, syntax=syntax)
    offset, newest = _whole(request, "offset", 0, range(10**9)), _flag(request, "newest")
    if (sort := request.query_params.get("sort", "disc")) not in SORTS:
        raise UsageError(USAGE(f"sort must be one of {', '.join(SORTS)}"))
    searcher, more = served_by(request).searcher, dict[str, Any]()
    found = searcher.find(query, offset, _limit(request), newest, sort=sort, explained=True)
    if _flag(request, "counts"):
        counted = searcher.read(partial(counts, tree=query.tree))
        more["counts"] = {name: [*map(asdict, held)] for name, held in counted.lists.items()}
        more["more"] = counted.more
    if not found.total:
        more["hints"] = [*map(asdict, found.hints)]
    top = searcher.source.path
    hits = [hit.to_json() | {"image": hit.image and _below(top, hit.image)} for hit in found.hits]
    return answer(
        found.findings, total=found.total, hits=hits, coverage=asdict(found.coverage), **more
    )


def _below(top: Path, image: Path) -> str:
    """The folders above a source are no business of its visitors."""
    name = top.resolve().name if image == top else image.relative_to(top).as_posix()
    return os.fsencode(name).decode(errors="replace")


def _browse(request: Request) -> Response:
    field = request.query_params.get("field", "").upper()
    if field not in FIELDS:
        raise UsageError(USAGE(f"field must be one of {' '.join(FIELDS)}"))
    start, backwards = request.query_params.get("start", ""), _flag(request, "backwards")
    found = served_by(request).searcher.browse(field, start, _limit(request), backwards)
    return answer([], terms=[asdict(term) for term in found.terms])


def _document(request: Request) -> Response:
    return JSONResponse(_json(request))


def _pdf(request: Request) -> Response:
    """Every page is checked before the first is sent."""
    record = _record(request)
    with served_by(request).disc(record.disc) as disc:
        text = partial(disc.text, record, decode=False)
        pages = WordedPages(disc.pages(record), text, partial(LOG.warning, "%s"))
    return StreamingResponse(pdf_pieces(Retrieved(record, pages)), media_type="application/pdf")


def _text(request: Request, *, with_parts: bool) -> Response:
    record = _record(request)
    with served_by(request).disc(record.disc) as disc:
        pages, by_part = disc.text(record, decode=False)
    if "page" in request.query_params:
        number = _whole(request, "page", 1, range(1, (record.pages or 1) + 1))
        pages = pages and [pages[number - 1]]
    # A page at a time: no other thread runs during one call of the encoder.
    listed = b",".join(JSONResponse(each and _words(each)).body for each in pages)
    rest = bytes((answer([], parts=by_part) if with_parts else answer([])).body)
    return Response(b'%b,"pages":[%b]}' % (rest[:-1], listed), media_type="application/json")


def _words(page: PageText) -> dict[str, Any]:
    return {"origin": page.origin, "width": page.width, "height": page.height, "lines": page.lines}


def _page(form: str, request: Request) -> Response:
    record, text = _record(request), request.path_params["page"]
    number = int(text) if re.fullmatch("[0-9]{1,4}", text) else 0
    if not 1 <= number <= (record.pages or 1):
        raise InputError(UNKNOWN(f"{record.id} has no page {text}"))
    with served_by(request).disc(record.disc) as disc:
        document = Retrieved(record, {number: disc.page(record, number)})
    return Response(PAGE_FORMATS[form].one_file(document), media_type=f"image/{form}")


def _disc(request: Request) -> Response:
    name = _known_disc(request)
    with served_by(request).disc(name) as opened:
        files = [file for file, path in DOWNLOADS.items() if opened.disc.file(path)]
    return answer([], id=name, files=files)


def _disc_file(request: Request) -> Response:
    name, file = _known_disc(request), request.path_params["name"]
    with served_by(request).disc(name) as opened:
        if file not in DOWNLOADS or not opened.disc.file(DOWNLOADS[file]):
            raise InputError(UNKNOWN(f"the disc {name} offers no file {file}"))
        data = opened.retrieval.read(DOWNLOADS[file])
    return Response(data, media_type="application/octet-stream")


def _known_disc(request: Request) -> str:
    disc: str = request.path_params["disc"]
    if disc not in served_by(request).searcher.images():
        raise InputError(UNKNOWN(f"there is no disc {disc}"))
    return disc


def _record(request: Request) -> Record:
    return Record.from_json(_json(request))


def _json(request: Request) -> dict[str, Any]:
    document = request.path_params["id"].upper()
    if not (json := served_by(request).searcher.read(lambda index: index.json_of(document))):
        raise InputError(UNKNOWN(f"there is no document {document}"))
    return json


def _limit(request: Request) -> int:
    return _whole(request, "limit", 50, range(1, MOST + 1))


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
    Route("/api/documents/{id}/words", partial(_text, with_parts=False)),
    Route("/api/documents/{id}/text", partial(_text, with_parts=True)),
    Route("/api/documents/{id}/pages/{page}.tif", partial(_page, "tiff")),
    Route("/api/documents/{id}/pages/{page}.png", partial(_page, "png")),
    Route("/api/discs/{disc}", _disc),
    Route("/api/discs/{disc}/{name}", _disc_file),
]
