"""The record in a PDF's XMP metadata: in the EPO's schema, or in ours."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from discmaker.exchange import json_records, text, values, xmp_writer
from discmaker.exchange.source_records import DOUBTFUL, Defaults, Reading
from discmaker.model.errors import FormatError
from discmaker.model.parts import PARTS
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record

PLACE = "XMP metadata"

_SCHEMA = "www.epo.org/patent-bibliographic-data/"
_OURS = f"{{{xmp_writer.NAMESPACE}}}record"
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_DC = "{http://purl.org/dc/elements/1.1/}"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_PICTURE = re.compile(r" ?\[(image|math|chem\w*|tables?)\]")  # stands for what is not text
_OTHERS = re.compile(r",? et al\.?$")

Node = etree._Element


def recognises(data: bytes) -> bool:
    return any(each in text.start_of(data) for each in (_SCHEMA, xmp_writer.NAMESPACE))


def read(data: bytes, defaults: Defaults) -> Reading:
    """At most one record, and no error: the pages are sound whatever their metadata is."""
    if not recognises(data):
        return
    reader = values.Values(PLACE)
    try:
        packet = _packet(data)
        if ours := packet.findtext(_OURS):
            yield from reader.result(_our_record(ours, reader, defaults))
        elif _field(packet, "Publication") is not None:
            yield from reader.result(values.tidy(_record(packet, reader, defaults)))
    except FormatError as error:
        yield DOUBTFUL(f"{PLACE}: {error}, so its record was left out")


def _packet(data: bytes) -> Node:
    """RDF has several ways to write one thing. Here, each field is a child of what has it."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    source = re.sub(r"^\s*<\?xml [^>]*>", "", text.decode(data)[0]).rstrip("\0")
    try:
        root = etree.fromstring(source.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise FormatError(f"the XML is malformed: {error.msg}") from None
    for element in list(root.iter(etree.Element)):
        for name, value in element.items():
            if _SCHEMA in name or name == _OURS:
                etree.SubElement(element, name).text = value
    etree.strip_tags(root, *(_RDF + name for name in ("Description", "Bag", "Seq", "Alt")))
    return next(root.iter(f"{_RDF}RDF"), root)


def _our_record(source: str, reader: values.Values, defaults: Defaults) -> Record:
    try:
        item = json.loads(source)
    except (ValueError, RecursionError):
        raise FormatError("it is not JSON") from None
    return replace(json_records.record_of(item, reader, defaults), disc=None, text=None)


def _record(packet: Node, reader: values.Values, defaults: Defaults) -> Record:
    publication, application = _field(packet, "Publication"), _field(packet, "Application")
    published = reader.day_if_sound(_text(publication, "Date"))
    number, office, kind = (
        _text(publication, key) for key in ("Number", "CountryCode", "KindCode")
    )
    language = reader.language(packet.findtext(f"{_DC}language/{_RDF}li"))
    count = _number(packet, "TotalNumberOfPages")
    abstracts = _texts(packet, "Abstract", reader, language)
    return Record(
        values.document_id(number, defaults, published, office, kind),
        published=published,
        language=language,
        application_number=_text(application, "Number"),
        application_date=reader.day_if_sound(_text(application, "Date")),
        priorities=tuple(_priority(each, reader) for each in _items(packet, "Priority")),
        titles=_texts(packet, "Title", reader, language),
        abstracts={key: _PICTURE.sub("", words) for key, words in abstracts.items()},
        ipc=reader.ipc(_strings(packet, "Classification")),
        applicants=_strings(packet, "Applicant") or _strings(packet, "Proprietor"),
        inventors=_strings(packet, "Inventor"),
        agents=tuple(_OTHERS.sub("", each) for each in _strings(packet, "Representative")),
        pages=count or None,
        parts=_parts(packet, count, reader),
    )


def _priority(claim: Node, reader: values.Values) -> Priority:
    office, number = _text(claim, "CountryCode"), _text(claim, "Number")
    office = office[:2] if len(office) == 3 else office  # DEU is a German utility model
    office = "WO" if number.startswith("PCT") else office
    return Priority(reader.office(office), number, reader.day_if_sound(_text(claim, "Date")))


def _texts(packet: Node, name: str, reader: values.Values, own: str | None) -> dict[str, str]:
    found: dict[str, str] = {}
    coded = [(each.get(_LANGUAGE, "x-default"), each) for each in _items(packet, name)]
    for code, item in [each for each in coded if each[0] != "x-default"] or coded:
        language = own if code == "x-default" else reader.language(code)
        found.setdefault(language or UNKNOWN_LANGUAGE, item.text or "")
    return found


def _parts(packet: Node, count: int, reader: values.Values) -> dict[str, list[int]]:
    found: dict[str, set[int]] = {}
    for section in _items(packet, "DocumentStructure"):
        part = _text(section, "DocumentSection").lower().replace("-", "_")
        first, length = _number(section, "StartPage"), _number(section, "NumberOfPages")
        if part in PARTS and first and length and first + length - 1 <= count:
            found.setdefault(part, set()).update(range(first, first + length))
        elif part in PARTS:
            reader.leave_out("a part within the document's pages", part)
    return {part: sorted(found[part]) for part in PARTS if part in found}


def _field(node: Node | None, name: str) -> Node | None:
    held = () if node is None else node.iterchildren(f"{{*}}{name}")
    return next((each for each in held if _SCHEMA in str(each.tag)), None)


def _items(node: Node, name: str) -> Iterator[Node]:
    field = _field(node, name)
    return iter(()) if field is None else field.iterchildren(f"{_RDF}li")


def _strings(node: Node, name: str) -> tuple[str, ...]:
    return tuple(each.text for each in _items(node, name) if each.text)


def _text(node: Node | None, name: str) -> str:
    field = _field(node, name)
    return "" if field is None else values.one_line(field.text or "")


def _number(node: Node, name: str) -> int:
    stated = _text(node, name)
    return int(stated) if re.fullmatch("[0-9]{1,4}", stated) else 0
