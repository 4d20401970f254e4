"""From MARC 21 to our records."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import pymarc
from lxml import etree
from pymarc import Field, Indicators, Subfield, marc8_mapping

from discmaker.exchange import iso2709, values
from discmaker.exchange.marc import (
    AS_PRINTED,
    FROM_PAGES,
    LANGUAGE_OF_TEXT,
    OFFICES,
    PROCESS,
    STATES,
)
from discmaker.exchange.source_records import DOUBTFUL, Defaults, Reading
from discmaker.exchange.tables import cells
from discmaker.model.errors import FormatError
from discmaker.model.findings import has_errors
from discmaker.model.numbers import DocumentId, WrittenNumber, plain
from discmaker.model.parts import PARTS
from discmaker.model.records import UNKNOWN_LANGUAGE, Priority, Record

_ANSEL = marc8_mapping.CODESETS[0x45]  # MARC-8's usual set of accents and letters
_NAMES = ("100", "110", "700", "710", "720")
_ROLES = {
    "agents": "agent|attorney",
    "inventors": "inv|aut",
    "applicants": "pta|pth|applic|holder|assign",
}


class Control(NamedTuple):
    """One field 013."""

    office: str | None
    number: str  # without the year that the field puts first
    year: str
    kind: str  # of ST.16; empty where the field has a word for it
    day: date | None
    filed: date | None  # a date that its status calls so
    role: str  # publication, application or priority


def read_iso2709(parsed: iso2709.Parsed, defaults: Defaults) -> Reading:
    reader = values.Values(parsed.place)
    try:
        # Many files are UTF-8 without saying so, and MARC-8's accents are never valid UTF-8.
        is_utf8 = not parsed.data.isascii() and "\ufffd" not in parsed.data.decode(errors="replace")
        marc = pymarc.Record(data=parsed.data, force_utf8=is_utf8, hide_utf8_warnings=True)
    except (pymarc.PymarcException, ValueError, LookupError, TypeError) as error:
        reader.refuse(f"the MARC record is damaged ({error})")
        yield from reader.result(None)
    else:
        # Without an escape to another set, pymarc makes a blank of each byte that ANSEL lacks.
        is_ansel = not is_utf8 and parsed.data[9:10] != b"a" and b"\x1b" not in parsed.data
        if is_ansel and any(byte > 0x7F and byte not in _ANSEL for byte in parsed.data):
            why = "its text is neither UTF-8 nor MARC-8; check its accented letters"
            yield DOUBTFUL(f"{reader.place}: {why}")
        yield from _read(marc, reader.place, defaults)


def read_element(element: etree._Element, place: str, defaults: Defaults) -> Reading:
    fields = [
        Field(each.get("tag", "")[:3], data=each.text or "")
        for each in element.iterfind("controlfield")
        if re.fullmatch("00[0-9]", each.get("tag", ""))
    ]
    fields += (
        Field(
            each.get("tag", ""),
            Indicators(each.get("ind1", " "), each.get("ind2", " ")),
            [Subfield(sub.get("code", ""), sub.text or "") for sub in each.iterfind("subfield")],
        )
        for each in element.iterfind("datafield")
        if re.fullmatch("(?!00)[0-9]{3}", each.get("tag", ""))
    )
    leader = (element.findtext("leader") or "").ljust(24)[:24]
    yield from _read(pymarc.Record(fields=fields, leader=leader), place, defaults)


def read_control(field: Field, reader: values.Values, own: bool = False) -> Control:
    """The standard form, or that of repositories which put the kind in $b and the office in $c."""
    number, country, kind = (_text(field, code) for code in "abc")
    if re.fullmatch("[A-Z]{2}", kind) and re.fullmatch("([A-Z][0-9]?)?", country):
        country, kind = kind, country
    stated = [country] if country else field.get_subfields("f")
    office = next(filter(None, map(_office, stated)), None)
    if country and not office:
        reader.leave_out("a known MARC country code", country)
    written, filed = _dates(field)
    has_year = written or filed or not own
    year = re.match(r"([0-9]{2}|19[0-9]{2}|20[0-9]{2})-(?=.)", number) if has_year else None
    word, code = kind.casefold(), kind.upper() if re.fullmatch("[A-Za-z][0-9]?", kind) else ""
    is_application = re.match("appl|anmeld|demande|serial", word) or (
        filed and not (written or code)
    )
    role = "priority" if "priorit" in word else "application" if is_application else "publication"
    return Control(
        office,
        number[year.end() :] if year else number,
        year[1] if year and not own else "",
        code,
        reader.day(written if role == "publication" else filed or written),
        reader.day(filed) if role == "publication" else None,
        role,
    )


def _dates(field: Field) -> tuple[str, str]:
    """The first date that is not of filing, and the first that is. $e follows its $d."""
    found: dict[bool, str] = {}
    for (code, text), (following, status) in pairwise([*field.subfields, Subfield("", "")]):
        if code == "d":
            is_filed = following == "e" and bool(
                re.search("(?i)fil(ed|ing)|applied|d[eé]p[oô]", status)
            )
            # The field's own examples have a blank within a date, and zeros after one.
            found.setdefault(is_filed, re.sub(r"(?<=^[0-9]{8})0+$", "", re.sub(r"[\s.]", "", text)))
    return found.get(False, ""), found.get(True, "")


def _office(code: str) -> str | None:
    code = code.strip(" .")
    if re.fullmatch("[A-Z]{2}", code):
        return code
    # The codes of the US's states, Canada's provinces and so on end alike.
    parts = {"a": "AU", "u": "US", "c": "CA", "k": "GB"} if re.fullmatch("[a-z]{3}", code) else {}
    return OFFICES.get(code) or parts.get(code[-1:])


def _read(marc: pymarc.Record, place: str, defaults: Defaults) -> Reading:
    reader = values.Values(place)
    own = any(field.get("a") == PROCESS for field in marc.get_fields("884"))
    controls = list(_controls(marc, reader, own))
    publications = [each for each in controls if each.role == "publication"]
    application = next((each for each in controls if each.role == "application"), None)
    common = _described(marc, reader, own)
    if str(marc.leader)[5] == "d" or not publications:
        why = "it is marked deleted" if publications else "its field 013 names no publication"
        reader.findings.append(DOUBTFUL(f"{place}: {why}, so it was left out"))
        publications = []
    records = []
    for control in publications:  # a library may describe a whole family in one record
        try:
            record = replace(
                common,
                id=_id(control, defaults),
                published=control.day,
                application_number=application.number if application else None,
                application_date=application.day if application else control.filed,
                priorities=tuple(
                    Priority(each.office, each.number, each.day)
                    for each in controls
                    if each.role == "priority"
                ),
            )
            records.append(record if own else values.tidy(record))
        except FormatError as error:
            reader.refuse(f"in field 013, {error}")
    yield from reader.result(records[0] if records else None)
    if not has_errors(reader.findings):
        for record in records[1:]:
            yield from values.Values(place).result(record)


def _controls(marc: pymarc.Record, reader: values.Values, own: bool) -> Iterator[Control]:
    """Ours have a note where the field's form has changed a number."""
    notes = ((field.get("8"), _text(field, "a")) for field in marc.get_fields("500"))
    printed = {link: note for link, note in notes if link and note.startswith(AS_PRINTED)}
    for field in marc.get_fields("013"):
        control = read_control(field, reader, own)
        if note := printed.get(field.get("8") or ""):
            control = control._replace(number=note.removeprefix(AS_PRINTED), year="")
        yield control


def _id(control: Control, defaults: Defaults) -> DocumentId:
    office, number = control.office, control.number
    # The standard's `AA-LLNNNNN`: letters that no publication's number has are kept as they are.
    if office and control.year and (match := re.fullmatch("([A-Z]{1,2})([0-9]+)", plain(number))):
        groups = (control.year, match[2].zfill(6)) if office == "WO" else (match[2],)
        if match[1] != office:
            written = WrittenNumber(office, match[1], groups, control.kind)
            return DocumentId(office, written.number(office), control.kind or defaults.kind or "")
    if office == "WO" and control.year and len(number) <= 6:
        number = f"{control.year}/{number:0>6}"
    # These offices' applications have their year in their number, and the field takes it out.
    digits = {"JPA": 6, "KRA": 7, "USA1": 7}.get(f"{office}{control.kind}", 0)
    if re.fullmatch("(20)?[0-3][0-9]", control.year) and len(number) == digits:
        year = f"20{control.year[-2:]}"
        if control.day is None or str(control.day.year) == year:
            number = year + number
    return values.document_id(number, defaults, control.day, office, control.kind)


def _described(marc: pymarc.Record, reader: values.Values, own: bool) -> Record:
    """All that is not in field 013."""
    fixed = next((field.data or "" for field in marc.get_fields("008")), "")[35:38].strip(" |")
    stated = fixed if fixed not in ("", UNKNOWN_LANGUAGE) else _first(marc, "041", "a")
    language = reader.language(stated)
    classes = [
        (_text(f, "2"), text) for f in marc.get_fields("084") for text in f.get_subfields("a")
    ]
    pages = re.match(r"([0-9]{1,4}) p", _first(marc, "300", "a"))
    parties = list(_parties(marc, own))
    return Record(
        DocumentId("", "", ""),
        language=language,
        titles=dict(reversed(list(_titles(marc, reader, None if own else language, own)))),
        abstracts=_abstracts(marc, reader, None if own else language),
        ipc=reader.ipc(text for source, text in classes if source.startswith("ipc")),
        national_classes=tuple(text for source, text in classes if source in ("z", "uspc")),
        cpc=reader.cpc(text for source, text in classes if source == "cpc"),
        designated_states=reader.offices(_notes(marc, "500", STATES)),
        applicants=tuple(name for role, name in parties if role == "applicants"),
        inventors=tuple(name for role, name in parties if role == "inventors"),
        agents=tuple(name for role, name in parties if role == "agents"),
        disc=(_first(marc, "773", "t") or None) if own else None,
        pages=int(pages[1]) if pages else None,
        parts=_parts(marc, reader) if own else {},
        from_pages=reader.from_pages(_notes(marc, "588", FROM_PAGES)),
    )


def _notes(marc: pymarc.Record, tag: str, opening: str) -> list[str]:
    notes = (_text(field, "a") for field in marc.get_fields(tag))
    return [note.removeprefix(opening) for note in notes if note.startswith(opening)]


def _text(field: Field, code: str) -> str:
    return (field.get(code) or "").strip()


def _first(marc: pymarc.Record, tag: str, code: str) -> str:
    return next((_text(field, code) for field in marc.get_fields(tag)), "")


def _language(field: Field, reader: values.Values, otherwise: str | None) -> str:
    marked = _text(field, "7").partition(LANGUAGE_OF_TEXT)[2] or _text(field, "y")
    return reader.language(marked) or otherwise or UNKNOWN_LANGUAGE


def _titles(
    marc: pymarc.Record, reader: values.Values, language: str | None, own: bool
) -> Iterator[tuple[str, str]]:
    for field in marc.get_fields("245", "246", "242"):
        title = " ".join(each.strip() for each in field.get_subfields("a", "b"))
        if own and title == f"[{marc['001'].data if '001' in marc else ''}]":
            continue
        yield _language(field, reader, language), title if own else title.rstrip(" /:;=")
    for field in marc.get_fields("500"):
        if _text(field, "a").startswith("Alternative title"):
            yield from re.findall(r"(?m)^\s*\(([a-z]{2})\) (.+)", _text(field, "a"))


def _abstracts(marc: pymarc.Record, reader: values.Values, language: str | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for field in marc.get_fields("520"):
        code = _language(field, reader, language)
        # $8 links the pieces of one text.
        before = found[code] + ("" if field.get("8") else "\n") if code in found else ""
        found[code] = before + " ".join(field.get_subfields("a", "b"))
    return found


def _parties(marc: pymarc.Record, own: bool) -> Iterator[tuple[str, str]]:
    """Without a relator, a person is an inventor and a body an applicant."""
    for field in marc.get_fields(*_NAMES):
        relators = " ".join(field.get_subfields("e", "4")).casefold()
        roles = [role for role, words in _ROLES.items() if re.search(words, relators)]
        usual = "applicants" if field.tag.endswith("10") else "inventors"
        units = field.get_subfields("b") if field.tag.endswith("10") else []
        name = " ".join([_text(field, "a"), *map(str.strip, units)])
        for role in roles if relators else [usual]:
            # Cataloguers end a name with a full stop.
            yield role, name if own else re.sub(r"(?<=\w{5})\.$", "", name)


def _parts(marc: pymarc.Record, reader: values.Values) -> dict[str, list[int]]:
    parts = {}
    for field in marc.get_fields("505"):
        for title, pages in zip(field.get_subfields("t"), field.get_subfields("g"), strict=False):
            try:
                if (name := title.lower().replace(" ", "_")) in PARTS:
                    parts[name] = cells.pages(pages)
            except FormatError:
                reader.leave_out("a page range", pages)
    return parts
