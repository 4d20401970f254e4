"""SRU 1.2: explain, searchRetrieve and scan, by GET, POST or SOAP (ST.40 §28, Annex G)."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import NamedTuple
from urllib.parse import parse_qsl

import pymarc
from lxml import etree
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from discmaker.exchange import dublin_core
from discmaker.exchange.marc.writer import to_marc
from discmaker.model.errors import DiscmakerError
from discmaker.model.records import Record
from discmaker.searching import cql
from discmaker.searching.coverage import coverage_notes, source_coverage
from discmaker.searching.cql import Diagnostic
from discmaker.searching.fields import FIELDS
from discmaker.searching.hits import find
from discmaker.searching.index import Index
from discmaker.searching.time_limit import TimeLimitError
from discmaker.searching.tree import Node
from discmaker.series.rules import NO_RECORDS
from discmaker.sources.search.searcher import Searcher
from discmaker.web.served import served_by

MOST = 1_000  # records or terms in one response
_LARGEST_REQUEST = 1 << 17
_TOO_LARGE = f"A request may have up to {_LARGEST_REQUEST >> 10} KiB.\n"

_SRU = "http://www.loc.gov/zing/srw/"
_DIAGNOSTIC = "http://www.loc.gov/zing/srw/diagnostic/"
_EXPLAIN = "http://explain.z3950.org/dtd/2.0/"
_SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
_MARC = "http://www.loc.gov/MARC21/slim"
_COVERAGE = "urn:x-discmaker:coverage"
_DC = "info:srw/schema/1/dc-schema"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_PARAMETERS = {
    "explain": ("recordPacking",),
    "searchRetrieve": (
        *("query", "startRecord", "maximumRecords"),
        *("recordPacking", "recordSchema", "resultSetTTL"),
    ),
    "scan": ("scanClause", "responsePosition", "maximumTerms"),
}
_REFUSED = {"sortKeys": 80, "recordXPath": 72, "stylesheet": 110}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Element = etree._Element
Given = Mapping[str, str]


async def endpoint(request: Request) -> Response:
    given, is_soap = dict(request.query_params), False
    if request.method == "POST":
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _LARGEST_REQUEST:
                return Response(_TOO_LARGE, 413, media_type="text/plain")
        is_soap = "xml" in request.headers.get("content-type", "")
        given = _from_soap(body) if is_soap else dict(parse_qsl(body.decode(errors="replace")))
    response = await run_in_threadpool(_answer, request, given)
    if is_soap:
        envelope = etree.Element(f"{{{_SOAP}}}Envelope", nsmap={"soap": _SOAP})
        _add(envelope, "Body").append(response)
        response = envelope
    xml = etree.tostring(response, xml_declaration=True, encoding="UTF-8")
    return Response(xml, media_type="text/xml")


def _from_soap(body: bytes) -> dict[str, str]:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    with suppress(etree.XMLSyntaxError, ValueError):
        for call in etree.fromstring(body, parser).iterfind(f"{{*}}Body/{{{_SRU}}}*"):
            given = {etree.QName(each).localname: each.text or "" for each in call.iterfind("{*}*")}
            return given | {"operation": etree.QName(call).localname.removesuffix("Request")}
    return {"operation": "unreadable SOAP"}


def _answer(request: Request, given: Given) -> Element:
    implied = "searchRetrieve" if "query" in given else "scan" if "scanClause" in given else ""
    operation = given.get("operation") or implied or "explain"
    kind = operation if operation in _PARAMETERS else "explain"
    version = given.get("version", "1.2")
    response = etree.Element(f"{{{_SRU}}}{kind}Response", nsmap={"sru": _SRU})
    _add(response, "version", "1.1" if version == "1.1" else "1.2")
    if kind == "searchRetrieve":
        _add(response, "numberOfRecords", 0)
    try:
        if kind == "explain":
            _record(response, _EXPLAIN, _explain(request), given)
        if kind != operation:
            raise Diagnostic(4, "Unsupported operation", operation)
        if version not in ("1.1", "1.2"):
            raise Diagnostic(5, "Unsupported version", "1.2")
        for name in given.keys() - {"operation", "version", "extraRequestData", *_PARAMETERS[kind]}:
            if not name.startswith("x-"):
                raise Diagnostic(_REFUSED.get(name, 8), "Unsupported parameter", name)
        if given.get("recordPacking", "xml") not in ("xml", "string"):
            raise Diagnostic(71, "Unsupported record packing", given["recordPacking"])
        if kind != "explain":
            (_scan if kind == "scan" else _search)(response, served_by(request).searcher, given)
    except Diagnostic as fault:
        _diagnose(response, fault)
    except TimeLimitError as error:
        _diagnose(response, Diagnostic(47, "Cannot process query", error.findings[0].message))
    except DiscmakerError as error:
        _diagnose(response, Diagnostic(1, "General system error", str(error)))
    return response


def _search(response: Element, searcher: Searcher, given: Given) -> None:
    tree = cql.parse(_required(given, "query"))
    start, count = _whole(given, "startRecord", 1, 1), _whole(given, "maximumRecords", 10, 0)
    asked = given.get("recordSchema", "marcxml")
    if not (schema := next((each for each in _SCHEMAS if asked in each.names), None)):
        raise Diagnostic(66, "Unknown schema for retrieval", asked)
    limit = min(count, MOST) or 1
    total, hits = searcher.read(partial(find, tree=tree, offset=start - 1, limit=limit))
    response[1].text = str(total)
    if count and start > max(total, 1):
        raise Diagnostic(61, "First record position out of range", str(start))
    if hits := hits[:count]:
        records = _add(response, "records")
        for position, hit in enumerate(hits, start):
            record = _record(records, schema.names[1], schema.write(hit), given)
            _add(record, "recordPosition", position)
    if start + len(hits) <= total:
        _add(response, "nextRecordPosition", start + len(hits))
    if lost := [each.message for each in searcher.findings() if each.rule == NO_RECORDS.name]:
        _diagnose(
            response, Diagnostic(59, "Result set created with valid partial results", lost[0])
        )
    _add(response, "extraResponseData").append(searcher.read(partial(_coverage, tree=tree)))


def _coverage(index: Index, tree: Node) -> Element:
    """No diagnostic, since many clients take any for a failure and drop the hits."""
    counts = {name: str(count) for name, count in asdict(source_coverage(index)).items()}
    coverage = etree.Element(f"{{{_COVERAGE}}}coverage", counts, nsmap={None: _COVERAGE})
    for note in coverage_notes(index, tree):
        _add(coverage, "note", note.message, rule=note.rule)
    return coverage


def _scan(response: Element, searcher: Searcher, given: Given) -> None:
    field, start = cql.scan_clause(_required(given, "scanClause"))
    count = min(_whole(given, "maximumTerms", 20, 1), MOST)
    position = _whole(given, "responsePosition", 1, 0)
    if position > count + 1:
        raise Diagnostic(120, "Response position out of range", str(position))
    terms = searcher.browse(field, start, count + 1).terms
    if position > 1:
        terms = searcher.browse(field, start, position - 1, backwards=True).terms + terms
    if terms := terms[position == 0 :][:count]:
        listed = _add(response, "terms")
        for each in terms:
            term = _add(listed, "term")
            _add(term, "value", each.term)
            _add(term, "numberOfRecords", each.count)


def _explain(request: Request) -> Element:
    explain = etree.Element(f"{{{_EXPLAIN}}}explain", nsmap={"zr": _EXPLAIN})
    server = _add(explain, "serverInfo", protocol="SRU", version="1.2", method="GET POST SOAP")
    _add(server, "host", request.url.hostname)
    _add(server, "port", request.url.port or 80)
    _add(server, "database", "sru")
    _add(_add(explain, "databaseInfo"), "title", served_by(request).title)
    indexes = _add(explain, "indexInfo")
    for name, identifier in cql.CONTEXT_SETS.items():
        _add(indexes, "set", name=name, identifier=identifier)
    for name, field in FIELDS.items():
        index = _add(indexes, "index", search="true", scan="true", sort="false")
        _add(index, "title", field.label)
        borrowed = (known for known, meant in cql.BORROWED.items() if meant == name)
        for known in (f"{cql.CONTEXT_SET}.{name}", *borrowed):
            context, _, short = known.partition(".")
            _add(_add(index, "map"), "name", short, set=context)
    schemas = _add(explain, "schemaInfo")
    for title, (name, identifier, *_), _ in _SCHEMAS:
        _add(_add(schemas, "schema", name=name, identifier=identifier), "title", title)
    settings = _add(explain, "configInfo")
    _add(settings, "default", 10, type="numberOfRecords")
    _add(settings, "default", cql.CONTEXT_SET, type="contextSet")
    _add(settings, "setting", MOST, type="maximumRecords")
    return explain


def _marcxml(record: Record) -> Element:
    marc: pymarc.Record = to_marc(record)
    root = etree.Element(f"{{{_MARC}}}record", nsmap={None: _MARC})
    _add(root, "leader", marc.leader)
    for field in marc.fields:
        if field.control_field:
            _add(root, "controlfield", field.data, tag=field.tag)
            continue
        data = _add(root, "datafield", tag=field.tag, ind1=field.indicator1, ind2=field.indicator2)
        for subfield in field.subfields:
            _add(data, "subfield", subfield.value, code=subfield.code)
    return root


def _dublin_core(record: Record) -> Element:
    root = etree.Element(f"{{{_DC}}}dc", nsmap={"srw_dc": _DC, "dc": dublin_core.NAMESPACE})
    for name, text, language in dublin_core.elements(record):
        attributes = {_LANGUAGE: language} if language else {}
        element = etree.SubElement(root, f"{{{dublin_core.NAMESPACE}}}{name}", attributes)
        element.text = _NOT_XML.sub(" ", text)
    return root


class _Schema(NamedTuple):
    title: str
    names: tuple[str, ...]  # the short one, the identifier, and others that clients send
    write: Callable[[Record], Element]


_SCHEMAS = (
    _Schema("MARCXML", ("marcxml", "info:srw/schema/1/marcxml-v1.1", _MARC), _marcxml),
    _Schema(
        "Dublin Core", ("dc", "info:srw/schema/1/dc-v1.1", _DC, dublin_core.NAMESPACE), _dublin_core
    ),
)


def _record(parent: Element, schema: str, content: Element, given: Given) -> Element:
    record = _add(parent, "record")
    is_string = given.get("recordPacking") == "string"
    _add(record, "recordSchema", schema)
    _add(record, "recordPacking", "string" if is_string else "xml")
    if is_string:
        _add(record, "recordData", etree.tostring(content, encoding="unicode"))
    else:
        _add(record, "recordData").append(content)
    return record


def _diagnose(response: Element, fault: Diagnostic) -> None:
    diagnostic = etree.SubElement(
        _add(response, "diagnostics"), f"{{{_DIAGNOSTIC}}}diagnostic", nsmap={"diag": _DIAGNOSTIC}
    )
    _add(diagnostic, "uri", f"info:srw/diagnostic/1/{fault.number}")
    if fault.details:
        _add(diagnostic, "details", fault.details)
    _add(diagnostic, "message", fault)


def _required(given: Given, name: str) -> str:
    if not given.get(name):
        raise Diagnostic(7, "Mandatory parameter not supplied", name)
    return given[name]


def _whole(given: Given, name: str, usual: int, least: int) -> int:
    text = given.get(name, str(usual))
    if not re.fullmatch("[0-9]{1,10}", text) or int(text) < least:
        raise Diagnostic(6, "Unsupported parameter value", name)
    return int(text)


def _add(parent: Element, child: str, text: object = None, /, **attributes: str) -> Element:
    """A child in its parent's namespace."""
    element = etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{child}", attributes)
    element.text = None if text is None else _NOT_XML.sub(" ", str(text))
    return element
