"""The USPTO's Open Data Portal: applications in JSON, as its answers or its bulk files."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from discmaker.exchange import text, values
from discmaker.exchange.source_records import (
    BAD_RECORD,
    DOUBTFUL,
    Defaults,
    Reading,
    assumed_encoding,
)
from discmaker.model.errors import FormatError
from discmaker.model.findings import plural, some_of
from discmaker.model.records import Priority, Record

_CHUNK = 1 << 20
_LIST = re.compile(r'"(?:patentFileWrapperDataBag|patentBag|patentdata)"\s{0,40}:\s{0,40}')
_TELLING = ("patentFileWrapperDataBag", "applicationMetaData", "patentBag")
# What the answers of 2024 call some keys.
_FORMER_KEYS = {
    "applicantNameText": "applicant",
    "applicationNumberText": "priorityNumberText",
    "firstApplicantName": "firstNamedApplicant",
    "firstInventorName": "firstNamedInventor",
    "grantDate": "issueDate",
    "ipOfficeName": "countryName",
    "pctPublicationDate": "wipoPublicationDate",
    "pctPublicationNumber": "wipoReferenceNumber",
    "uspcSymbolText": "class/subclass",
}
_BETWEEN = re.compile(r"[\s,\[]*")
# The keys of a number and its date. A grant's number has no kind.
_PUBLICATIONS = (
    ("earliestPublicationNumber", "earliestPublicationDate"),
    ("patentNumber", "grantDate"),
)
_INTERNATIONAL = (("pctPublicationNumber", "pctPublicationDate"),)  # a national stage cites it

# After each code, the words of which a name must have one set. The first to fit counts.
_OFFICE_NAMES = """
    EM intellectual european,harmonization,euipo,ohim|EP european,epo|EA eurasian
    WO wipo,world,pct,international|TW taiwan,taipei|HK hong|KP korea democratic|KR korea
    AR argentina|AT austria|AU australia|BE belgium|BG bulgaria|BR brazil|BY belarus|CA canada
    CH switzerland|CL chile|CN china|CO colombia|CU cuba|CY cyprus|CZ czech,czechia|DE germany
    DK denmark|EE estonia|EG egypt|ES spain|FI finland|FR france|GB kingdom,britain|GR greece
    HR croatia|HU hungary|ID indonesia|IE ireland|IL israel|IN india|IR iran|IS iceland|IT italy
    JP japan|KZ kazakhstan|LK lanka|LT lithuania|LU luxembourg|LV latvia|MA morocco|MX mexico
    MY malaysia|NL netherlands|NO norway|NZ zealand|PE peru|PH philippines|PK pakistan|PL poland
    PT portugal|RO romania|RS serbia|RU russia,russian|SA saudi|SE sweden|SG singapore
    SI slovenia|SK slovakia|TH thailand|TR turkey,turkiye,türkiye|UA ukraine|US united states
    AE emirates|UY uruguay|VN vietnam,viet|ZA south africa
"""
_OFFICES = [row.strip().split(" ", 1) for row in re.split(r"[|\n]", _OFFICE_NAMES.strip())]


def recognises(head: bytes, name: str) -> bool:
    start = text.start_of(head).lstrip()
    return start.startswith(("[", "{")) and any(f'"{key}"' in start for key in _TELLING)


def read(path: Path, defaults: Defaults) -> Reading:
    unpublished = []
    try:
        with text.open_text(path) as file:
            for line, application, assumed in _applications(file):
                place, data = f"line {line}", _meta_data(application)
                if assumed:
                    yield assumed_encoding(f"{assumed}, from {place}")
                number = _text(application, "applicationNumberText")
                possible = _INTERNATIONAL if number.startswith("PCT") else _PUBLICATIONS
                named = [keys for keys in possible if _text(data, keys[0])]
                for keys in named:
                    yield from _publication(application, keys, place, defaults)
                if not named:
                    unpublished.append(number[:20] or place)
    except FormatError as error:
        yield BAD_RECORD(str(error))
    except UnicodeError:
        yield BAD_RECORD("the text is damaged or cut off")
    if unpublished:
        count = plural(len(unpublished), "application")
        yield DOUBTFUL(f"{count} with no publication's number left out: {some_of(unpublished)}")


def _applications(file: TextIO) -> Iterator[tuple[int, Any, str | None]]:
    """Each with its line and any encoding assumed. A bulk file is too large to be read whole."""
    decoder, buffer = json.JSONDecoder(), file.read(_CHUNK)
    is_within = not _LIST.search(buffer)  # applications may also stand alone
    at, line, is_open = 0, 1, False
    while True:
        if at > _CHUNK or len(buffer) - at < _CHUNK // 2:
            buffer, at = buffer[at:] + file.read(_CHUNK), 0
        match = _BETWEEN.match(buffer, at) if is_within else _LIST.search(buffer, at)
        if not match and len(buffer) - at < _CHUNK // 2:
            return
        end = match.end() if match else len(buffer) - 200
        line, at = line + buffer.count("\n", at, end), end
        if not match or not is_within:
            is_within = bool(match)
            continue
        is_open |= "[" in match[0]
        if buffer[at : at + 1] in ("]", "}"):
            is_within = is_open = False
        elif at == len(buffer) and not is_open and not match[0]:
            return
        elif at < len(buffer) or not match[0]:
            item, buffer, end = _value(decoder, file, buffer, at, line)
            source, assumed = text.mended(buffer[at:end])
            yield line, json.loads(source) if assumed else item, assumed
            line, at = line + buffer.count("\n", at, end), end


def _value(
    decoder: json.JSONDecoder, file: TextIO, buffer: str, at: int, line: int
) -> tuple[Any, str, int]:
    """The value that begins here, the buffer with all of it, and where it ends."""
    while True:
        try:
            item, end = decoder.raw_decode(buffer, at)
            return item, buffer, end
        except json.JSONDecodeError as error:
            at_end = len(buffer) - error.pos < 20 or error.msg.startswith("Unterminated")
            more = file.read(len(buffer)) if at_end else ""
            if not more:
                line += buffer.count("\n", at, error.pos)
                raise FormatError(
                    f"line {line}: it is not JSON, or is cut off: {error.msg}"
                ) from None
            buffer += more
        except (ValueError, RecursionError):
            raise FormatError(
                f"line {line}: it is nested too deeply, or a number is too long"
            ) from None


def _publication(
    application: Any, keys: tuple[str, str], place: str, defaults: Defaults
) -> Reading:
    data, reader, record = _meta_data(application), values.Values(place), None
    try:
        published = reader.day(_text(data, keys[1]))
        office = "WO" if keys in _INTERNATIONAL else "US"
        record = Record(
            values.document_id(_text(data, keys[0]), replace(defaults, office=office), published),
            published=published,
            language="en",
            application_number=re.sub("^PCT/?", "", _text(application, "applicationNumberText")),
            application_date=reader.day(_text(data, "filingDate")),
            priorities=tuple(_priority(p, reader) for p in _bag(application, "foreignPriorityBag")),
            titles={"en": _text(data, "inventionTitle")},
            national_classes=tuple(map(_us_class, filter(None, [_text(data, "uspcSymbolText")]))),
            cpc=reader.cpc(
                each for each in _bag(data, "cpcClassificationBag") if isinstance(each, str)
            ),
            applicants=_names(data, "applicant"),
            inventors=_names(data, "inventor"),
        )
    except FormatError as error:
        reader.refuse(error)
    return reader.result(record and values.tidy(record))


def _priority(claim: Any, reader: values.Values) -> Priority:
    name = _text(claim, "ipOfficeName")
    office = office_code(name)
    if name and not office:
        reader.leave_out("the name of an office", name)
    day = reader.day(_text(claim, "filingDate"))
    return Priority(office, _text(claim, "applicationNumberText"), day)


def _us_class(written: str) -> str:
    """`429/012.500` or `429/012500` as it is printed, `429/12.5`."""
    written = re.sub("(?<=/[0-9]{3})(?=[0-9]{3}$)", ".", written)
    return re.sub(r"(?<![0-9.])0+(?=[0-9])|\.0+$|(\.[0-9]*[1-9])0+$", r"\1", written[:40])


def _names(data: Any, role: str) -> tuple[str, ...]:
    found = [
        " ".join(_text(each, key) for key in ("lastName", "firstName", "middleName"))
        if _text(each, "lastName")
        else _text(each, f"{role}NameText")
        for each in _bag(data, f"{role}Bag")
    ]
    return tuple(found or [_text(data, f"first{role.title()}Name")])


def _meta_data(application: Any) -> Any:
    """The answers of 2024 are flat."""
    return _one(application, "applicationMetaData") or application


def _one(held: Any, key: str) -> Any:
    return held.get(key) if isinstance(held, dict) else None


def _bag(held: Any, key: str) -> list[Any]:
    value = _one(held, key)
    return value if isinstance(value, list) else [value] if value else []


def _text(held: Any, key: str) -> str:
    value = _one(held, key) or _one(held, _FORMER_KEYS.get(key, key))
    return str(value).strip() if isinstance(value, str | int) else ""


def office_code(name: str) -> str | None:
    """A priority names its office in English, without a code of ST.3."""
    if re.fullmatch("[A-Z]{2}", name):
        return name
    words = set(re.findall(r"\w+", name.casefold()))
    fitting = (
        office
        for office, sets in _OFFICES
        if any(words.issuperset(each.split()) for each in sets.split(","))
    )
    return next(fitting, None)
