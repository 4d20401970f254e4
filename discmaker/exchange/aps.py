"""The USPTO's APS text ("Green Book"): the grants of 1976 to 2001, a week to a file."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date
from html import escape, unescape
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from discmaker.exchange import party_names, text, values
from discmaker.exchange.source_records import (
    BAD_RECORD,
    DOUBTFUL,
    Defaults,
    Reading,
    assumed_encoding,
)
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Priority, Record

_GROUP = re.compile(
    "PATN|INVT|ASSG|PRIR|REIS|RLAP|CLAS|UREF|FREF|OREF|LREP|PCTA|ABST|GOVT|PARN|BSUM|DRWD|DETD|"
    "CLMS|DCLM"
)

_KINDS = {"": "A", "D": "S", "PP": "P", "RE": "E", "H": "H", "T": "I4"}  # by a number's letters
_NUMBER = re.compile(rf"({'|'.join(_KINDS)})([ 0-9]{{5,7}}[0-9])")
_PARTS = {"description": ("GOVT", "PARN", "BSUM", "DRWD", "DETD"), "claims": ("CLMS", "DCLM")}
_NEW_KINDS = date(2001, 1, 1)  # a grant is B1 or B2 since, and APS does not say which
_DESIGN_SERIES = date(1992, 10, 1)  # 29, for applications since
_NEW_CODES = date(1979, 1, 1)  # ST.3 changed in 1978, and gave some codes to other states
_FORMER = "JA JP DT DE DL DD UK GB EN GB OE AT SW SE SF FI EI IE FL LI PO PL RU RO KS KR CE CL"
_FORMER_CODES = dict(zip(_FORMER.split()[::2], _FORMER.split()[1::2], strict=True))

_GREEK = {
    unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA"): letter
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}
_OTHERS = """
    degree °  times ×  div ÷  +- ±  -+ ∓  ltoreq ≤  gtoreq ≥  noteq ≠  apprxeq ≈  about ~
    congruent ≅  ident ≡  notident ≢  varies ∝  infin ∞  sqroot √  intg ∫  differential ∂
    gradient ∇  increment ∆  multidot ·  cndot •  angle ∠  perp ⊥  parallel ∥  vertline |
    andgate ∩  orgate ∪  sym ⊕  crclbar ⊖  thrfore ∴  because ∵  notlessthan ≮  notgreaterthan ≯
    ltorsim ≲  gtorsim ≳  fwdarw →  rarw ←  uparw ↑  dwnarw ↓  revreaction ⇌  dbd =  tbd ≡
    prime ′  dblprime ″  dblquote "  ANG Å  permill ‰  cent ¢  sctn §  RTM ®  TM ™  SM ℠
    COPYRGT ©  COPYRG ©  dagger †  female ♀  male ♂  quadrature □  smallcircle ○  largecircle ◯
    function ƒ  [ [  ] ]
""".split()  # noqa: SIM905
_SIGNS = {
    **{name.lower(): letter for name, letter in _GREEK.items()},
    **{name: letter.upper() for name, letter in _GREEK.items()},
    **dict(zip(_OTHERS[::2], _OTHERS[1::2], strict=True)),
    "Iadd": "",  # around what a reissue adds
    "Iaddend": "",
}
_SIGN = re.compile(rf"\.({'|'.join(map(re.escape, _SIGNS))})\.")
# A blank ends a subscript or a superscript. Within a formula, it is no more than that.
_SCRIPT = re.compile(
    r"\.s(?:u[bp]|[bp]s[bp])\.((?:(?!\.s(?:u[bp]|[bp]s[bp])\.)\S)*)(?:\s+(?=[A-Z(),.;)\]-]))?"
)
_FIGURE = re.compile(r"##([A-Z]{3}[0-9]+)##")  # stands for a formula or a table that is an image
_ADDED = {"Iadd": "<insert-start/>", "Iaddend": "<insert-end/>"}


class Group(NamedTuple):
    """Each field is a tag and its value, from the sixth column."""

    name: str
    fields: list[tuple[str, str]]  # a value keeps its columns and its line ends

    def all(self, *tags: str) -> list[str]:
        return [value for tag, value in self.fields if tag in tags]

    def first(self, tag: str) -> str:
        return next(iter(self.all(tag)), "").strip()


def _patents(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The first line and the text of each."""
    held: list[str] = []
    first = 0
    for number, line in enumerate(lines, 1):
        tag = line[:4].upper()
        if tag == "PATN" or tag == "HHHH":  # the latter heads each week
            if held:
                yield first, "".join(held)
            first, held = number, [line] if tag == "PATN" else []
        elif held:
            held.append(line)
    if held:
        yield first, "".join(held)


def _groups(patent: str) -> list[Group]:
    found: list[Group] = []
    # A line that begins with a blank goes on with the field before it.
    for field in re.split(r"\n(?=\S)", patent.rstrip("\x1a\0")):
        tag = field[:4].rstrip().upper()
        if _GROUP.fullmatch(tag):
            found.append(Group(tag, []))
        elif found:
            found[-1].fields.append((tag, field[5:].rstrip()))
    return found


def recognises(head: bytes, name: str) -> bool:
    return bool(re.search(r"(?i)(^|[\r\n])PATN\s+WKU ", text.start_of(head[:4096])))


def read(path: Path, defaults: Defaults) -> Reading:
    try:
        with text.open_text(path) as file:
            for line, patent in _patents(file):
                yield from _read(patent, f"line {line}", defaults)
    except UnicodeError:
        yield BAD_RECORD("the text is damaged or cut off")


def _read(patent: str, place: str, defaults: Defaults) -> Reading:
    reader, record, words, markup = values.Values(place), None, {}, b""
    try:
        patent, assumed = text.mended(patent)
        if assumed:
            yield assumed_encoding(f"{assumed}, from {place}")
        held = _Patent(_groups(patent), reader)
        record = values.tidy(held.record(defaults))
        words = {part: found for part, of in _PARTS.items() if (found := held.text(*of))}
        markup = held.markup() if defaults.wants_markup else b""
    except FormatError as error:
        reader.refuse(error)
    if "description" in words and "claims" not in words:
        reader.findings.append(DOUBTFUL(f"{place}: its text has no claims, and may be cut off"))
    yield from reader.result(record, text=words, markup=markup)


class _Patent:
    def __init__(self, held: list[Group], reader: values.Values) -> None:
        self.groups, self.head, self.reader = held, held[0], reader

    def record(self, defaults: Defaults) -> Record:
        reader, head = self.reader, self.head
        published, filed = reader.day(head.first("ISD")), reader.day_if_sound(head.first("APD"))
        document = self._document(published, defaults)
        inventors = tuple(map(_name, self._all("INVT", "NAM")))
        return Record(
            document,
            published=published,
            language="en",
            application_number=self._application(filed),
            application_date=filed,
            priorities=tuple(self._priority(each, published) for each in self._of("PRIR")),
            titles={"en": spelt_out(head.first("TTL"))},
            abstracts={"en": self.text("ABST")},
            # A design has a Locarno class here.
            ipc=() if document.kind == "S" else reader.ipc(map(_ipc, self._all("CLAS", "ICL"))),
            national_classes=tuple(map(_us_class, self._all("CLAS", "OCL", "XCL"))),
            applicants=tuple(map(_name, self._all("ASSG", "NAM"))) or inventors,
            inventors=inventors,
            agents=tuple(map(_name, self._all("LREP", "FRM", "FR2", "AAT", "AGT", "ATT"))),
        )

    def text(self, *of: str) -> str:
        return text.paragraphs(line for group in self._of(*of) for line in _lines(group))

    def markup(self) -> bytes:
        """Its text in the elements of ST.36."""
        xml = ""
        for name, of in ({"abstract": ("ABST",)} | _PARTS).items():
            lines = (line for group in self._of(*of) for line in _elements(group))
            xml += f"<{name}>{''.join(lines)}</{name}>"
        return f"<patent-document>{xml}</patent-document>".encode()

    def _of(self, *of: str) -> list[Group]:
        return [group for group in self.groups if group.name in of]

    def _all(self, name: str, *tags: str) -> list[str]:
        return [value for group in self._of(name) for value in group.all(*tags)]

    def _document(self, published: date | None, defaults: Defaults) -> DocumentId:
        """Eight columns of number, then a check digit."""
        written = self.head.first("WKU").upper()
        match = _NUMBER.fullmatch(written[:8])
        if not match or len(written) not in (8, 9) or written[0] in "123456789":
            raise FormatError(f"{written[:40]!r} is not a WKU, a patent's number such as 039373754")
        letters, digits = match[1], match[2].replace(" ", "0")
        if letters in ("", "D") and written[8:] not in ("", _check_digit(digits)):
            why = f"the check digit of {written} should be {_check_digit(digits)}; check its number"
            self.reader.findings.append(DOUBTFUL(f"{self.reader.place}: {why}"))
        is_open = not letters and published and published >= _NEW_KINDS
        kind = None if is_open else _KINDS[letters]
        return values.document_id(letters + digits, defaults, published, "US", kind)

    def _application(self, filed: date | None) -> str:
        """Series and serial number, as in the USPTO's XML, without the check digit."""
        series, serial = self.head.first("SRC").upper(), self.head.first("APN")[:6]
        if series == "D" and filed and filed >= _DESIGN_SERIES:
            series = "29"
        return series.zfill(2) + serial if series.isdigit() and len(serial) == 6 else serial

    def _priority(self, group: Group, published: date | None) -> Priority:
        code = group.first("CNT").upper()  # a third character is a filler or a region
        if len(code) == 2 and published and published < _NEW_CODES:
            code = _FORMER_CODES.get(code, code)
        day = self.reader.day_if_sound(group.first("APD"))
        return Priority(self.reader.office(code[:2]), group.first("APN"), day)


def _check_digit(digits: str) -> str:
    total = sum(weight * int(digit) for weight, digit in enumerate(reversed(digits), 2))
    return "0123456789&"[-total % 11]


def _name(written: str) -> str:
    """A person is `Surname, Jr.; Given`."""
    surname, is_person, given = spelt_out(written).partition(";")
    return party_names.of_person(f"{surname.partition(',')[0]} {given}") if is_person else surname


def _ipc(written: str) -> str:
    """Its class was often keyed with the letter O."""
    return written[:1] + written[1:3].replace("O", "0") + written[3:]


def _us_class(written: str) -> str:
    return values.us_class(re.sub(r"(?<=^.{5}[0-9])\.", "", written))


def _lines(group: Group) -> Iterator[str]:
    number = ""  # of a claim, which its text mostly repeats
    for tag, value in group.fields:
        if tag == "NUM":
            number = value.strip()
        elif tag == "TBL":
            rows = (re.split(r" {2,}", row.strip(" _")) for row in value.split("\n"))
            yield from (spelt_out(" | ".join(cells)) for cells in rows)
        else:
            line = spelt_out(value).lstrip()
            yield line if re.match(r"\W{0,3}[0-9]", line) else f"{number} {line}"
            number = ""


def _elements(group: Group) -> Iterator[str]:
    number = ""
    for tag, value in group.fields:
        if tag == "NUM":
            number = escape(value.strip(" ."))
        elif tag in ("TBL", "EQU"):  # their columns are made of blanks
            lines = value.replace("\n" + " " * 5, "\n").split("\n")
            starts = sorted({gap.end() for line in lines for gap in re.finditer("  +", line)})
            yield "<pre>{}</pre>".format("\n".join(_in_columns(line, starts) for line in lines))
        elif tag == "PAC":
            yield f"<heading>{_marked_up(value)}</heading>"
        elif number:
            yield f'<claim num="{number}">{_marked_up(value)}</claim>'
        else:  # PA1 to PA5 are indented
            depth = int(tag[2]) if re.fullmatch("PA[1-5]", tag) else 0
            depth += group.name == "CLMS" and tag != "STM"
            yield f"{'<dl>' * depth}<p>{_marked_up(value)}</p>{'</dl>' * depth}"
        number = number if tag == "NUM" else ""


def _in_columns(line: str, starts: list[int]) -> str:
    """A sign is shorter than its spelling, so blanks make up for that before the next column."""
    marked = ""
    cuts = (at for at in starts if re.fullmatch(r" \S", line[at - 1 : at + 1]))
    for start, end in pairwise([0, *cuts, len(line)]):
        cell = line[start:end]
        words = _marked_up(cell.rstrip(" "))
        marked += words + " " * (len(cell) - len(unescape(re.sub("<[^>]*>", "", words))))
    return marked.rstrip(" ")


def _marked_up(value: str) -> str:
    def script(match: re.Match[str]) -> str:
        tags = {".sub.": "b", ".sup.": "p"}.get(match[0][:5]) or match[0][4] + match[0][2]
        words = re.sub("(?<!&[lg]t)(?<!&amp)[.,;:]+$", "", match[1])
        rest = _script(match)[len(words) :]
        for tag in tags:
            words = f"<su{tag}>{words}</su{tag}>"
        return words + rest

    def sign(match: re.Match[str]) -> str:
        return _ADDED.get(match[1]) or _SIGNS[match[1]]

    plain = _SIGN.sub(sign, escape(re.sub("[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", value), False))
    return _FIGURE.sub(r'<img file="\1"/>', _SCRIPT.sub(script, plain))


def spelt_out(text: str) -> str:
    """APS has ASCII alone, and spells other signs between dots: `H.sub.2 O at 20.degree. C.`"""
    text = _SIGN.sub(lambda match: _SIGNS[match[1]], _FIGURE.sub(" ", text))
    return _SCRIPT.sub(_script, text)


def _script(match: re.Match[str]) -> str:
    ends_phrase = match[1].endswith((".", ",", ";", ":")) and match[0][-1].isspace()
    return match[1] + " " * ends_phrase
