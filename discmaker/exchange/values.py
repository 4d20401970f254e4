"""From values as the offices write them to ours."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from discmaker.exchange import dates, party_names
from discmaker.exchange.source_records import BAD_RECORD, DOUBTFUL, Defaults, Reading, SourceRecord
from discmaker.model import languages
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, has_errors
from discmaker.model.numbers import DocumentId, WrittenNumber, default_for, plain, read_number
from discmaker.model.records import LISTS, READABLE, Priority, Record, normal_ipc

_SUBCLASS = r"(?P<subclass>[A-H] ?[0-9]{2} ?[A-Z])"
_IPC_FORMS = (
    # ST.8 and its forerunner, which puts the edition first.
    re.compile(
        rf"\(?[0-9]? ?{_SUBCLASS} *(?P<group>[0-9]{{1,4}}) *[/:] *(?P<sub>[0-9]{{2,6}})\b.*"
    ),
    re.compile(rf"{_SUBCLASS}(?P<group>[0-9]{{4}})(?P<sub>[0-9]{{2}}[0-9]*?)0*(?<=[0-9]{{10}})"),
    re.compile(rf"{_SUBCLASS}(?P<group>[ 0-9]{{2}}[0-9])(?P<sub>[0-9]{{2,6}})"),  # USPTO, 2001-04
    re.compile(rf"[0-9]? ?{_SUBCLASS}(?P<group>)(?P<sub>)( +([A-Z]|[0-9]{{8}}.*))?"),
)
_US_CLASS = re.compile(r"([ A-Z0-9]{3})([ 0-9]{2}[0-9])([0-9]{0,3}) *([A-Z]{0,3}|-[0-9]+)")
# After a point stands a check digit, or the decimals of a program that took it for an amount.
_NOT_OF_NUMBER = re.compile(r"[()]|(?<=[0-9]{3})\.(?:[0-9]|00)(?![0-9])")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    """Line ends and composed letters in one form, no controls, and no blanks at either end."""
    text = _CONTROLS.sub(" ", re.sub(r"\r\n?", "\n", text))
    return unicodedata.normalize("NFC", text).strip(" \t\n\xa0\u3000\u200b\ufeff")


def one_line(text: str) -> str:
    return re.sub(r"[ \t\n\xa0]+", " ", clean(text))


def document_id(
    text: str,
    defaults: Defaults,
    published: date | None = None,
    office: str | None = None,
    kind: str | None = None,
) -> DocumentId:
    """The kind is empty where nothing gives it."""
    if not text.strip():
        raise FormatError("the document's number is missing")
    office, kind = plain(office or ""), plain(kind or "")
    likely = office or default_for(text, defaults.office)
    written = _written(_NOT_OF_NUMBER.sub("", text), likely, kind)
    if (
        written is None
        or (office and written.office not in (None, office))
        or _runs_on(written, likely)
    ):
        raise FormatError(f"{text[:60]!r} is not a document number such as EP0443813A1")
    office = written.office or office or defaults.office
    kind = kind or written.kind or defaults.kind or ""
    if not office:
        raise FormatError(f"{text!r} names no office; write it as in EP0443813A1, or give --office")
    if not re.fullmatch("[A-Z]{2}", office):
        raise FormatError(f"{office[:20]!r} is not an office's code such as EP")
    if not re.fullmatch("([A-Z][0-9]?)?", kind):
        raise FormatError(f"{kind[:20]!r} is not a kind code such as A1")
    try:
        year = published.year if published else None
        return DocumentId(office, replace(written, kind=kind).number(office, year), kind)
    except FormatError as error:
        raise FormatError(f"in {text!r}, {error}") from None


def _written(text: str, office: str | None, kind: str) -> WrittenNumber | None:
    """A kind that is given apart tells that a last letter is the number's own."""
    alone = read_number(text, office, any_letters=True)
    whole = read_number(f"{text} {kind}", office, any_letters=True) if kind else None
    return whole if whole and (whole.tail or not alone) else alone


def _runs_on(written: WrittenNumber, office: str | None) -> bool:
    """Whether a whole number has more digits after it, such as a year or a second number."""
    is_one_run = (written.office or office) in ("US", "EP", "WO", "DE", "FR", "CN")
    return is_one_run and len(written.groups) > 1 and len(written.groups[0]) > 5


def ipc(text: str) -> str | None:
    text = plain(text[:100]).replace("\n", " ")
    if match := next(filter(None, (form.fullmatch(text) for form in _IPC_FORMS)), None):
        group = f" {match['group']}/{match['sub']}" if match["group"] else ""
        return normal_ipc(match["subclass"] + group)
    return None


def cpc(text: str) -> str | None:
    """As an IPC symbol, but the CPC also has a section Y."""
    text = plain(text[:100])
    symbol = ipc("A" + text[1:]) if re.match("[A-HY]", text) else None
    return symbol and text[0] + symbol[1:]


def us_class(text: str) -> str:
    """The USPTO's columns, as ` 60 39092`, in the form that it prints, `60/39.092`."""
    match = _US_CLASS.fullmatch(text.rstrip())
    if not match:
        return text
    main, decimals = match[1].replace(" ", "").lstrip("0"), match[3].rstrip("0")
    return f"{main}/{int(match[2].replace(' ', ''))}{'.' * bool(decimals)}{decimals}{match[4]}"


def tidy(record: Record) -> Record:
    """Names, classes and numbers of another's record, in our forms."""
    number = record.application_number
    if number and record.id.office == "EP" and re.fullmatch(r"[0-9]{8}\.?[0-9]", number):
        number = number[:8]  # a check digit is no part of a number (Annex H)
    # DOCDB makes a number up, from the document's own, for a priority whose number it lacks.
    made_up = (f"{record.id.number}X", f"X{record.id.number}")
    priorities = (replace(p, number=None) if p.number in made_up else p for p in record.priorities)
    return replace(
        record,
        application_number=number,
        priorities=tuple(dict.fromkeys(priorities)),
        abstracts={key: text.replace(" <IMAGE>", "") for key, text in record.abstracts.items()},
        ipc=tuple(dict.fromkeys(record.ipc)),
        national_classes=tuple(dict.fromkeys(record.national_classes)),
        cpc=tuple(dict.fromkeys(record.cpc)),
        designated_states=tuple(dict.fromkeys(record.designated_states)),
        applicants=tuple(map(party_names.of_party, record.applicants)),
        inventors=tuple(map(party_names.of_person, record.inventors)),
        agents=tuple(dict.fromkeys(map(party_names.of_party, record.agents))),
    )


def normal(record: Record) -> Record:
    """Text in the one form that every format we write gives back unchanged."""
    lists: dict[str, Any] = {
        name: tuple(filter(None, map(one_line, getattr(record, name)))) for name in LISTS
    }
    priorities = (
        Priority(each.office or None, one_line(each.number or "") or None, each.date)
        for each in record.priorities
    )
    return replace(
        record,
        application_number=one_line(record.application_number or "") or None,
        priorities=tuple(each for each in priorities if each != Priority(None, None, None)),
        titles=_filled({key: one_line(text) for key, text in record.titles.items()}),
        abstracts=_filled({key: clean(text) for key, text in record.abstracts.items()}),
        **lists,
    )


def _filled(texts: Mapping[str, str]) -> dict[str, str]:
    return {language: text for language, text in sorted(texts.items()) if text}


class Values:
    """Reads the values of one record, and gathers what is wrong with them."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.findings: list[Finding] = []

    def refuse(self, why: object) -> None:
        self.findings.append(BAD_RECORD(f"{self.place}: {why}"))

    def leave_out(self, what: str, text: str) -> None:
        shown = one_line(text)[:60]
        self.findings.append(DOUBTFUL(f"{self.place}: {shown!r} is not {what}, and was left out"))

    def day(self, text: str | None) -> date | None:
        text = (text or "").strip()
        if dates.is_none(text):
            return None
        if dates.is_partial(text) or re.fullmatch("[0-9]{4}", text):
            self.leave_out("a whole date", text)
            return None
        try:
            if re.fullmatch("[0-9]{5}", text):  # only spreadsheets count days
                raise FormatError(f"{text!r} is not a date")
            return dates.parse(text[:60])
        except FormatError as error:
            self.refuse(error)
            return None

    def day_if_sound(self, text: str) -> date | None:
        """For a date that the record can do without, in a source that its user cannot mend."""
        trial = Values(self.place)
        day = trial.day(text)
        if trial.findings:
            self.leave_out("a whole date", text)
        return day

    def language(self, text: str | None) -> str | None:
        try:
            return languages.code(text) if text and text.strip() else None
        except FormatError:
            self.leave_out("a language", text or "")
            return None

    def office(self, text: str | None) -> str | None:
        return next(iter(self.offices([text or ""])), None)

    def offices(self, texts: Iterable[str]) -> tuple[str, ...]:
        codes = [code for text in texts for code in re.findall(r"[^\s,;]+", plain(text))]
        for code in codes:
            if not re.fullmatch("[A-Z]{2}", code):
                self.leave_out("a two-letter code", code)
        return tuple(code for code in codes if re.fullmatch("[A-Z]{2}", code))

    def from_pages(self, texts: Iterable[str]) -> tuple[str, ...]:
        """The keys of a record that are marked as read from its pages."""
        keys = dict.fromkeys(key for text in texts for key in re.findall(r"\w+", text.lower()))
        for key in sorted(keys.keys() - set(READABLE)):
            self.leave_out("a key that can be read from pages", key)
        return tuple(key for key in keys if key in READABLE)

    def ipc(self, texts: Iterable[str]) -> tuple[str, ...]:
        return self._symbols(texts, ipc, "an IPC symbol")

    def cpc(self, texts: Iterable[str]) -> tuple[str, ...]:
        return self._symbols(texts, cpc, "a CPC symbol")

    def _symbols(
        self, texts: Iterable[str], read: Callable[[str], str | None], what: str
    ) -> tuple[str, ...]:
        symbols = {text: read(text) for text in texts if text.strip()}
        for text, symbol in symbols.items():
            if symbol is None:
                self.leave_out(what, text)
        return tuple(filter(None, symbols.values()))

    def result(self, record: Record | None, **more: Any) -> Reading:
        """The findings, and the record unless one is an error. `more` goes to `SourceRecord`."""
        document = str(record.id) if record else None
        yield from (replace(each, document=document) for each in self.findings)
        if record and not has_errors(self.findings):
            yield SourceRecord(normal(record), self.place, **more)
