"""Records as WIPO ST.96, version 6.0. It is read as a dialect of `office_xml`."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from lxml import etree
from lxml.builder import ElementMaker

from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.st32 import OWN
from discmaker.exchange.text import paragraphs
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record
from discmaker.model.text import OfficeText

_SCHEMAS = "http://www.wipo.int/standards/XMLSchema/ST96"
_NAMESPACES = {"pat": f"{_SCHEMAS}/Patent", "com": f"{_SCHEMAS}/Common"}
_VERSION = "V6_0"
_PAT, _COM = (ElementMaker(namespace=uri, nsmap=_NAMESPACES) for uri in _NAMESPACES.values())
_FOR_US = "for-us"  # the tag of an element that `_set_aside` will turn into an instruction


def _codes(table: str) -> set[str]:
    """Each first letter is given once, with all the second ones."""
    return {row[0] + second for row in table.split() for second in row[2:]}


# The schema allows only the codes of ST.3 and of ISO 639-1, with some former ones.
_OFFICES = _codes("""
    A:DEFGILMNOPRTUWZ B:ABDEFGHIJMNOQRSTVWXYZ C:ADFGHIKLMNORSUVWYZ D:DEJKLMOTZ E:ACEGHMPRSTU
    F:IJKOR G:ABCDEGHILMNQRSTWY H:KNRTU I:BDELMNQRST J:EMOP K:EGHIMNPRWYZ L:ABCIKRSTUVY
    M:ACDEGKLMNOPRSTUVWXYZ N:AEGILOPRZ O:AM P:AEGHKLTWY Q:AZ R:HOSUW S:ABCDEGHIKLMNORSTUVXYZ
    T:CDGHJLMNORTVWZ U:AGSYZ V:ACEGNU W:OS X:NUVX Y:DEU Z:AMW
""")
_LANGUAGES = _codes("""
    a:abefkmnrsvyz b:aeghimnors c:aehorsuvy d:aevz e:elnostu f:afijory g:adlnuv h:aeiortuyz
    i:adegikostu j:avw k:agijklmnorsuvwy l:abginotuv m:ghiklnorsty n:abdeglnorvy o:cjmrs p:ailst
    q:u r:mnouw s:acdeghiklmnoqrstuvw t:aeghiklnorstwy u:gkrz v:eio w:ao x:h y:io z:ahu
""")
_UNKNOWN_OFFICE = "XX"
_OFFICE, _LANGUAGE = "an office that ST.3 lacks", "a language that ISO 639-1 lacks"


def write(records: Collection[Record], outgoing: Outgoing) -> Iterator[bytes]:
    """ST.96 has no element for several publications, so they stand in one of no namespace."""
    is_list = len(records) != 1
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n' + b"<publications>\n" * is_list
    for record in records:
        root = _publication(record, outgoing.text_in(record, ("description", "claims")))
        for what in _set_aside(root):
            outgoing.leave_out(f"{what}, which only discmaker will find in the file", record)
        yield etree.tostring(root, encoding="UTF-8", pretty_print=True)
    yield b"</publications>\n" * is_list


def _for_us(what: str, *held: etree._Element) -> etree._Element:
    element = etree.Element(_FOR_US, what=what)
    element.extend(held)
    return element


def _set_aside(root: etree._Element) -> list[str]:
    """What the schema forbids goes into processing instructions, which other programs pass over."""
    found = root.xpath(f"//{_FOR_US}[not(ancestor::{_FOR_US})]")
    for each in found:
        etree.strip_tags(each, _FOR_US)
        held = "".join(etree.tostring(child, encoding="unicode") for child in each)
        each.getparent().replace(each, etree.PI(OWN, held))
    return [each.get("what") for each in found]


def _publication(record: Record, text: OfficeText) -> etree._Element:
    abstracts = (
        element
        for language, abstract in sorted(record.abstracts.items())
        for element in _in_language(language, _PAT.Abstract(*map(_COM.P, abstract.split("\n"))))
    )
    description, claims = (
        [*map(_COM.P, paragraphs(text.get(part, "").split("\n")).splitlines())]
        for part in ("description", "claims")
    )
    status = f"{OWN}; from pages: {' '.join(record.from_pages)}" if record.from_pages else OWN
    # The schema wants a language and claims of every publication.
    language = record.language if record.language in _LANGUAGES else "en"
    return _PAT.PatentPublication(
        _attributes(languageCode=str(language), st96Version=_VERSION, documentStatusText=status),
        _office(record.id.office)[-1],
        _PAT.BibliographicData(_attributes(st96Version=_VERSION), *_bibliography(record)),
        *_bag("Description", description),
        _PAT.Claims(*claims or [_COM.P()]),
        *abstracts,
    )


def _bibliography(record: Record) -> Iterator[etree._Element]:
    document = record.id
    language = _each(_COM, "PublicationLanguageCode", record.language)
    if language and record.language not in _LANGUAGES:
        language = [_for_us(_LANGUAGE, *language)]
    yield _PAT.PatentPublicationIdentification(
        *_office(document.office),
        _PAT.PublicationNumber(str(document).removesuffix(document.kind)[2:]),
        *language,
        *_each(_COM, "PatentDocumentKindCode", document.kind),
        *_each(_COM, "PublicationDate", record.published),
    )
    yield _PAT.ApplicationIdentification(
        _office(document.office)[-1],
        _COM.ApplicationNumber(_COM.ApplicationNumberText(record.application_number or "")),
        *_each(_PAT, "FilingDate", record.application_date),
    )
    claims = [_priority(count, each) for count, each in enumerate(record.priorities, 1)]
    yield from _bag("PriorityClaimBag", claims)
    yield from _bag("PatentClassificationBag", list(_classifications(record)))
    titles = [
        element
        for language, title in sorted(record.titles.items())
        for element in _in_language(language, _PAT.InventionTitle(title))
    ]
    yield _PAT.InventionTitleBag(*titles or [_PAT.InventionTitle()])
    parties = [
        *_parties("Applicant", record.applicants),
        *_parties("Inventor", record.inventors),
        *_parties("RegisteredPractitioner", record.agents, "Agent"),
    ]
    yield _PAT.PartyBag(*parties or _parties("Applicant", [""]))
    states = [
        each if each.text in _OFFICES else _for_us(_OFFICE, each)
        for each in _each(_COM, "DesignatedCountryCode", *record.designated_states)
    ]
    yield from _bag("StateDesignation", _bag("NationalDesignation", states))


def _priority(count: int, priority: Priority) -> etree._Element:
    numbers = _each(_COM, "ApplicationNumberText", priority.number)
    claim = _PAT.PriorityClaim(
        _attributes(sequenceNumber=str(count)),
        *_office(priority.office),
        *map(_COM.ApplicationNumber, numbers),
        *_each(_PAT, "FilingDate", priority.date),
    )
    return claim if priority.date else _for_us("a priority without a date", claim)


def _office(code: str | None) -> list[etree._Element]:
    """Our reader takes the first."""
    if code in _OFFICES:
        return [_COM.IPOfficeCode(code)]
    what = _OFFICE if code else "the lack of a priority's office"
    return [_for_us(what, _COM.IPOfficeCode(code or "")), _COM.IPOfficeCode(_UNKNOWN_OFFICE)]


def _in_language(code: str, element: etree._Element) -> list[etree._Element]:
    if code in _LANGUAGES:
        element.attrib.update(_attributes(languageCode=code))
    elif code != UNKNOWN_LANGUAGE:
        return [_for_us(_LANGUAGE, _COM.LanguageCode(code)), element]
    return [element]


def _classifications(record: Record) -> Iterator[etree._Element]:
    symbols = _each(_PAT, "PatentClassificationText", *record.ipc)
    yield from _bag("IPCRClassificationBag", [*map(_PAT.IPCRClassification, symbols)])
    # CPCClassification needs dates and codes that a record lacks, so the CPC is named as a scheme.
    for scheme, held in ((None, record.national_classes), ("CPC", record.cpc)):
        if symbols := _each(_PAT, "PatentClassificationText", *held):
            yield _PAT.NationalClassification(
                _office(record.id.office)[-1],
                *_each(_COM, "Edition", scheme),
                _PAT.MainNationalClassification(symbols[0]),
                *map(_PAT.FurtherNationalClassification, symbols[1:]),
            )


def _parties(role: str, names: Sequence[str], category: str = "") -> list[etree._Element]:
    parties = [
        _PAT(
            role,
            _attributes(sequenceNumber=str(count)),
            *_each(_PAT, f"{role}Category", category),
            _COM.PublicationContact(_COM.Name(_COM.EntityName(name))),
        )
        for count, name in enumerate(names, 1)
    ]
    return _bag(f"{role}Bag", parties)


def _bag(name: str, held: list[etree._Element]) -> list[etree._Element]:
    """A bag may not be empty, so one that has all its elements set aside goes with them."""
    if held and all(each.tag == _FOR_US for each in held):
        return [_for_us(held[0].get("what", ""), _PAT(name, *held))]
    return [_PAT(name, *held)] if held else []


def _each(maker: ElementMaker, name: str, *held: str | date | None) -> list[etree._Element]:
    return [maker(name, str(value)) for value in held if value]


def _attributes(**held: str) -> dict[str, str]:
    return {f"{{{_NAMESPACES['com']}}}{name}": value for name, value in held.items()}
