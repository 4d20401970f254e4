"""A disc's files, structure and history as METS 1.12, with PREMIS 3.0 inside."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from urllib.parse import quote

from lxml import etree
from lxml.builder import ElementMaker

from discmaker.exchange import dublin_core
from discmaker.exchange.values import clean
from discmaker.model.records import Record
from discmaker.model.version import VERSION

NAMESPACES = {
    "mets": "http://www.loc.gov/METS/",
    "premis": "http://www.loc.gov/premis/v3",
    "dc": dublin_core.NAMESPACE,
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
SOFTWARE = f"discmaker {VERSION}"

_MEDIA_TYPES = {
    "disc": "application/octet-stream",
    "repaired": "application/x-iso9660-image",
    "marcxml": "application/marcxml+xml",
    "pdf": "application/pdf",
    "tiff": "image/tiff",
    "alto": "application/alto+xml",
}
_METS, _PREMIS, _DC = (
    ElementMaker(namespace=NAMESPACES[each], nsmap=NAMESPACES) for each in ("mets", "premis", "dc")
)
_HREF, _TYPE = f"{{{NAMESPACES['xlink']}}}href", f"{{{NAMESPACES['xsi']}}}type"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"

Node = etree._Element


@dataclass(frozen=True, slots=True)
class FileEntry:
    use: str  # one of `_MEDIA_TYPES`
    path: str  # from the folder of the METS file
    size: int
    sha256: str


@dataclass(frozen=True)
class Event:
    type: str
    date: str  # in EDTF, where ../2026-03-04 is that day or an earlier one
    detail: str
    outcome: str = "success"
    notes: Sequence[str] = ()
    agents: Sequence[str] = (SOFTWARE,)
    document: str | None = None  # else it is of the disc


@dataclass(frozen=True)
class DocumentFiles:
    record: Record
    pdf: FileEntry
    pages: dict[int, list[FileEntry]]  # by number


@dataclass
class Package:
    disc: str
    made: date
    fingerprint: str | None
    files: list[FileEntry] = field(default_factory=list)  # of the disc as a whole
    documents: list[DocumentFiles] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)

    def every_file(self) -> Iterator[FileEntry]:
        yield from self.files
        for document in self.documents:
            yield document.pdf
            yield from (file for files in document.pages.values() for file in files)


def write(package: Package) -> bytes:
    ids = {file: f"file-{number}" for number, file in enumerate(package.every_file(), 1)}
    agent = _METS.agent(_METS.name(SOFTWARE), ROLE="CREATOR", TYPE="OTHER", OTHERTYPE="SOFTWARE")
    root = _METS.mets(
        _METS.metsHdr(agent, CREATEDATE=f"{package.made}T00:00:00"),
        *_descriptions(package),
        _METS.amdSec(*_provenance(package)),
        _METS.fileSec(*_file_groups(ids)),
        *_structure(package, ids),
        OBJID=clean(package.disc),
        LABEL=clean(package.disc),
    )
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _wrapped(section: str, name: str, kind: str, *content: Node) -> Node:
    return _METS(section, _METS.mdWrap(_METS.xmlData(*content), MDTYPE=kind), ID=name)


def _descriptions(package: Package) -> Iterator[Node]:
    (marc,) = (each for each in package.files if each.use == "marcxml")
    yield _METS.dmdSec(_METS.mdRef({_HREF: marc.path}, LOCTYPE="URL", MDTYPE="MARC"), ID="marc")
    for record in (each.record for each in package.documents):
        elements = (
            _DC(name, clean(text), {_LANGUAGE: language} if language else {})
            for name, text, language in dublin_core.elements(record)
        )
        yield _wrapped("dmdSec", f"dc-{record.id}", "DC", *elements)


def _file_groups(ids: dict[FileEntry, str]) -> Iterator[Node]:
    for use, media_type in _MEDIA_TYPES.items():
        if files := [
            _METS.file(
                _METS.FLocat({_HREF: quote(file.path)}, LOCTYPE="URL"),
                ID=name,
                MIMETYPE=media_type,
                SIZE=str(file.size),
                CHECKSUM=file.sha256,
                CHECKSUMTYPE="SHA-256",
            )
            for file, name in ids.items()
            if file.use == use
        ]:
            yield _METS.fileGrp(*files, USE=use)


def _structure(package: Package, ids: dict[FileEntry, str]) -> Iterator[Node]:
    """Parts have a map of their own, since a page may be in several parts, or in none."""
    history: dict[str | None, list[str]] = {None: ["source"]}
    for number, event in enumerate(package.events, 1):
        history.setdefault(event.document, []).append(f"event-{number}")

    def div(
        kind: str, label: object, files: Sequence[FileEntry], *inner: Node, **more: str
    ) -> Node:
        pointers = (_METS.fptr(FILEID=ids[each]) for each in files)
        return _METS.div(*pointers, *inner, TYPE=kind, LABEL=clean(str(label)), **more)

    def pages(document: DocumentFiles, numbers: Sequence[int]) -> Iterator[Node]:
        held = (each for each in numbers if each in document.pages)
        return (div("page", each, document.pages[each], ORDER=str(each)) for each in held)

    physical, logical = [], []
    for each in package.documents:
        name = str(each.record.id)
        about = {"DMDID": f"dc-{name}"}
        if name in history:
            about["ADMID"] = " ".join(history[name])
        in_order = sorted(each.record.parts.items(), key=lambda part: part[1])
        parts = (div("part", part, (), *pages(each, numbers)) for part, numbers in in_order)
        physical.append(div("document", name, [each.pdf], *pages(each, [*each.pages]), **about))
        logical.append(div("document", name, (), *parts, **about))
    about = {"DMDID": "marc", "ADMID": " ".join(history[None])}
    yield _METS.structMap(
        div("disc", package.disc, package.files, *physical, **about), TYPE="physical"
    )
    yield _METS.structMap(div("disc", package.disc, (), *logical, **about), TYPE="logical")


def _identifier(name: str, value: str, kind: str = "local") -> Node:
    element = f"{name}Identifier"
    return _PREMIS(
        element, _PREMIS(f"{element}Type", kind), _PREMIS(f"{element}Value", clean(value))
    )


def _provenance(package: Package) -> Iterator[Node]:
    names = [_identifier("object", package.disc)]
    if package.fingerprint:
        names.append(_identifier("object", package.fingerprint, "discmaker fingerprint"))
    disc = _PREMIS.object(*names, {_TYPE: "premis:representation"})
    yield _wrapped("techMD", "source", "PREMIS:OBJECT", disc)
    for number, file in enumerate((each for each in package.files if each.use == "disc"), 1):
        yield _wrapped("techMD", f"source-{number}", "PREMIS:OBJECT", _image(file, package.disc))
    for number, event in enumerate(package.events, 1):
        name = f"event-{number}"
        yield _wrapped("digiprovMD", name, "PREMIS:EVENT", _event(event, name, package.disc))
    agents = dict.fromkeys(agent for event in package.events for agent in event.agents)
    for number, name in enumerate(agents, 1):
        agent = _PREMIS.agent(
            _identifier("agent", name),
            _PREMIS.agentName(clean(name)),
            _PREMIS.agentType("software"),
        )
        yield _wrapped("digiprovMD", f"agent-{number}", "PREMIS:AGENT", agent)


def _image(file: FileEntry, disc: str) -> Node:
    return _PREMIS.object(
        {_TYPE: "premis:file"},
        _identifier("object", file.path),
        _PREMIS.objectCharacteristics(
            _PREMIS.fixity(
                _PREMIS.messageDigestAlgorithm("SHA-256"), _PREMIS.messageDigest(file.sha256)
            ),
            _PREMIS.size(str(file.size)),
            _PREMIS.format(_PREMIS.formatDesignation(_PREMIS.formatName(_MEDIA_TYPES[file.use]))),
        ),
        _PREMIS.relationship(
            _PREMIS.relationshipType("structural"),
            _PREMIS.relationshipSubType("is included in"),
            _identifier("relatedObject", disc),
        ),
    )


def _event(event: Event, name: str, disc: str) -> Node:
    notes = (
        _PREMIS.eventOutcomeDetail(_PREMIS.eventOutcomeDetailNote(clean(each)))
        for each in event.notes
    )
    return _PREMIS.event(
        _identifier("event", f"{disc}/{name}"),
        _PREMIS.eventType(event.type),
        _PREMIS.eventDateTime(event.date),
        _PREMIS.eventDetailInformation(_PREMIS.eventDetail(clean(event.detail))),
        _PREMIS.eventOutcomeInformation(_PREMIS.eventOutcome(event.outcome), *notes),
        *(_identifier("linkingAgent", each) for each in event.agents),
        _identifier("linkingObject", event.document or disc),
    )
