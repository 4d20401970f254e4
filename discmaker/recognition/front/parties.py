"""Applicants and inventors, without their addresses. A person's surname comes first (Annex H).

Each style gives a name, or None, for each entry of a field.
"""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise, takewhile

from discmaker.exchange import party_names
from discmaker.recognition.front.fields import InidField
from discmaker.recognition.front.layouts import NameStyle
from discmaker.recognition.spelling import narrow, running, without_false_capitals

Entries = list[str | None]

_COUNTRY = r"\( ?[A-Z]{2} ?\)"
_PARTICLES = {"van", "von", "der", "den", "de", "del", "della", "di", "da", "du", "la", "le", "ter",
              "ten", "st.", "dos", "el", "al"}  # fmt: skip
_SUFFIX = re.compile(r",? (Jr|Sr|II|III|IV)\.?$")
_PERSON = re.compile(r"[^\W\d_](?:[^\W\d_]|[-.,'’ ·・、，－−‐])+")
_SURNAME_IN_CAPITALS = re.compile(r"(?:[a-z]+ )*(?:Ma?c)?[^a-z, ]{2}[^a-z,]*, ?[A-Z].{,40}")
_CHINESE_NAME = re.compile(r"[一-鿿]{2,5}|[A-Z一-鿿.-]+(?:[·・.][A-Z一-鿿.-]+)+")
_KOREAN_ADDRESS = re.compile(
    r"[0-9*]|(?<!\(주)\)$|^(?:서울|부산|대구|인천|광주|대전|울산|세종|경기|강원|충[청남북]|전[라남북]|"
    r"경[상남북]|제주|미국|미합중국|일본|중국|독일|영국|프랑스|대만)\S* "
)
_FIRM = re.compile(r"[\w(][-\w.,'’&+/()!@·・、，．（）＆－− \"]+")
_LEGAL_FORM = re.compile(rf"(?i)\b({party_names.LEGAL_FORMS}|kaisha|aktiengesellschaft)\b")
_OF_THE_NAME = re.compile(rf"(?i)({party_names.LEGAL_FORMS}|jr|sr|ii|iii|iv|sa de cv)( \(.*\))?")


_LABEL = re.compile(
    r"(?i)^(?:[^:,;0-9]{3,60}:|(?:name of )?(?:inventor|applicant|proprietor|patentee|inventeur|"
    r"demandeur|titulaire|erfinder|anmelder|uppfinnare|opfinder|oppfinner)\S*(?: \(s\))?) *"
)
_HONOURS = re.compile(
    r"(?i)\b(?:(?:dr|prof|mrs?|ms|miss|shri|smt)\b\.?|(?:dipl|ing|rer|nat|med|phil)\.|-ing\b\.?)"
    r"(?:-[^\W\d]+\.?)* *|\(FH\)"
)
_ENDS_ENTRY = re.compile(rf"{_COUNTRY}|\[[A-Z]{{2}}(?:/[A-Z]{{2}})?\]|, ?[A-Z]{{2}}(?=[;.]|$)")
_NO_NAME = re.compile(
    r"(?i)gleich |nichtnennung|genannt|not (?:given|available)|^n/?a$|^(?:we|i),|^\W*$"
)


def read_names(fields: Iterable[InidField], style: NameStyle, persons: bool) -> tuple[str, ...]:
    """None if the first is unreadable, as the next would pass for it."""
    shape = _PERSON if persons else _FIRM
    entries = [
        name if name and len(name) <= (120 if persons else 200) and shape.fullmatch(name) else None
        for field in fields
        for entry in _STYLES[style](field, persons)
        for name in [entry and entry.strip(" ,;:")]
    ]
    return tuple(dict.fromkeys(filter(None, entries))) if entries and entries[0] else ()


def before_place(entry: str) -> str:
    """Up to the first comma that is not followed by the likes of `Inc.` or `Jr.`."""
    name, *rest = (piece.strip() for piece in entry.split(","))
    return ", ".join([name, *takewhile(lambda p: _OF_THE_NAME.fullmatch(p.replace(".", "")), rest)])


def surname_first(name: str) -> str | None:
    """From the American order. Capitals among small letters mark a surname."""
    suffix = _SUFFIX.search(name)
    words = name[: suffix.start() if suffix else None].split()
    if not 2 <= len(words) <= 7:
        return None
    at = len(words) - 1
    while at > 1 and (
        words[at - 1].lower() in _PARTICLES
        or (words[at - 1].isupper() and words[at - 1][1:].isalpha() and not words[0].isupper())
    ):
        at -= 1
    return " ".join([*words[at:], *words[:at], *([suffix[0].strip(", ")] if suffix else [])])


def listed_persons(names: Iterable[str]) -> tuple[str, ...]:
    """From names with the given names first. None unless all are whole."""
    found = [_person(name.strip(), given_first=True) for name in names]
    is_whole = all(name and _PERSON.fullmatch(name) for name in found)
    return tuple(filter(None, found)) if is_whole else ()


def headed_by(inventors: tuple[str, ...], head: str) -> tuple[str, ...]:
    """A US front page's head repeats the first surname, which confirms it and shows its extent."""
    surname = re.sub(r" ?et ?a[l1I]\W*$|, ?(Jr|Sr|I+)\b.*", "", head.strip(" .")).strip()
    if not inventors or not _PERSON.fullmatch(surname):
        return inventors
    words, wanted = inventors[0].split(), surname.casefold().split()
    if all(word in inventors[0].casefold().split() for word in wanted):
        rest = [word for word in words if word.casefold() not in wanted]
        first = sorted(set(words) - set(rest), key=lambda word: wanted.index(word.casefold()))
        return (" ".join(first + rest), *inventors[1:])
    return inventors if "".join(words).casefold().startswith("".join(wanted)) else ()


def _us(field: InidField, persons: bool) -> Entries:
    """`Jane Q. Roe, Austin, TX (US); ...`. In 1970 and 1971, a name had a line to itself."""
    lines = field.lines
    if field.label and field.label[-1].isalpha():
        lines = [line if line.endswith((",", ";")) else f"{line}," for line in lines]
    text = without_false_capitals(running(lines))
    text = re.sub(" - ", "-", narrow(text))
    if not field.label:  # it was misread
        text = re.sub(r"^(?:\S+ ?:|\S{0,3}(?:vent|ntor|sign|gnee|lican)\S*|Ass\S+) *", "", text)
    if persons:  # OCR takes commas and full stops for each other
        text = re.sub(r"(?<=[a-z] [A-Z]), (?=[A-Z][a-z]+,)", ". ", text)
        text = re.sub(r"(?<=[A-Za-z][a-z]{2})\. (?=[A-Z])", ", ", text)
    entries: Entries = []
    for entry in re.split(rf";|(?<=\))[:,] (?=[A-Z])|(?<={_COUNTRY.replace(' ?', '')}) ", text):
        entry = re.sub(rf" ?{_COUNTRY}.*|^ ?and ", "", entry)
        if entry.strip(" .,"):
            name = before_place(entry)
            has_place = len(name) < len(entry.strip(" .,"))
            is_plain = has_place or not persons or len(name.split()) <= 4
            entries.append((surname_first(name) if persons else name) if is_plain else None)
    return entries


def _ep(field: InidField, persons: bool) -> Entries:
    """A name, then the lines of an address, of which the last ends with the country."""
    entries: list[list[str]] = [[]]
    lines = field.lines
    if lines and not field.label:  # it was misread
        lines = list(filter(None, [lines[0].partition(":")[2].strip(), *lines[1:]]))
    for line in lines:
        bullet = re.match(r"[•¢*«·°+©®e-] +(?=[^\W\d])", line)
        if bullet and entries[-1]:
            entries.append([])
        entries[-1].append(line[bullet.end() if bullet else 0 :])
        if re.search(rf"{_COUNTRY}\W*$", line):
            entries.append([])
    return [_ep_name(each, persons) for each in entries if each]


def _ep_name(lines: list[str], persons: bool) -> str | None:
    name = lines[0].lstrip(" .,:")
    if re.match("The (designation|inventor|other)|Der Erfinder|Die Erfinder|L.inventeur", name):
        return None
    is_whole = persons or len(lines) < 3 or "," in name[:-1]
    if not is_whole and not _has_legal_form(name):
        return running(lines[:2]) if _has_legal_form(lines[1]) else None
    name = re.sub(r",? c[/l]o\b.*", "", running([name]))
    return ",".join(name.split(",")[:2]) if persons else name


def _has_legal_form(line: str) -> bool:
    return bool(_LEGAL_FORM.search(line.replace(".", "")))


def _wo(field: InidField, persons: bool) -> Entries:
    """`ROE, Jane [GB/GB]; address (GB).` Other scripts add the Latin form in brackets."""
    text = narrow(running(field.lines))
    label = re.match(r"[^:;\[]{0,130}?(?:[:;]|$)", re.sub(r"; ?(?=\S{1,3}$)", " ", text))
    text = text[label.end() :] if label else text
    entries: Entries = []
    for entry in re.split(rf"{_COUNTRY} ?[.,]", text):
        name = re.split(r"[\[;]", entry)[0].strip()
        if re.search(r"[^\x00-\u024f’]", name) or re.search(r"\([A-Z]{2,}, ", name):
            latin = re.search(r"\(([A-Z][^()]+(?:\([^()]*\)[^()]*)?)\)$", name)
            name = latin[1] if latin else "?"
        if persons and not _SURNAME_IN_CAPITALS.fullmatch(name):
            name = name and "?"
        entries += [name] if len(entry.strip()) > 3 else []
    return entries


def _cn(field: InidField, persons: bool) -> Entries:
    if persons:
        text = re.sub(r" ?([·・]) ?", r"\1", re.sub("[“”\"']", " ", " ".join(field.lines)))
        text = re.sub(r"(?<!\S)(\S) (\S)(?!\S)", r"\1\2", text)  # a short name, spread out
        return [name if _CHINESE_NAME.fullmatch(name) else None for name in text.split()]
    name = running(field.lines).replace(" ", "").partition("地址")
    return [name[0] if name[1] else None]


def _jp(field: InidField, persons: bool) -> Entries:
    """One field for each. An applicant's first line is its number at the office."""
    rows = [row for row in field.rows if not re.fullmatch(r"\W*|.*[0-9]{9}\W*", row.text)]
    if not rows or re.search(r"\d|[都道府県国].*[市区郡町州]", rows[0].text):
        return [None]
    wraps = len(rows) > 2 and not re.search(r"\d|[都道府県国市区、]", rows[1].text)
    return [" ".join(row.text for row in rows[: 1 + wraps])]


def _kr(field: InidField, persons: bool) -> Entries:
    """Names and addresses take turns, with nothing to mark either."""
    lines = field.lines
    is_address = [bool(_KOREAN_ADDRESS.search(line)) for line in lines]
    found: Entries = [
        line
        for at, line in enumerate(lines[:-1])
        if not is_address[at] and is_address[at + 1] and (at == 0 or is_address[at - 1])
    ]
    return found if found[:1] == lines[:1] else [None]


def _tw(field: InidField, persons: bool) -> Entries:
    """Each in Chinese, and mostly in Latin letters too, which tell a person's surname."""
    if not persons:
        name = re.match(r"[一-鿿][一-鿿 ·‧・]+", "".join(field.lines[:1]))
        return [name[0].replace(" ", "") if name else None]
    entries: Entries = []
    for entry in re.sub(_COUNTRY, " ", narrow(running(field.lines))).split(";"):
        latin = re.search(r"[A-Z][-A-Za-z'. ]+, ?[A-Z][-A-Za-z'., ]*$", entry.strip())
        chinese = re.match(r"[一-鿿 ]+(?=[A-Z]|$)", entry.strip())
        entries.append(latin[0] if latin else chinese[0].replace(" ", "") if chinese else None)
    return entries


def _listed(field: InidField, persons: bool, given_first: bool = False) -> Entries:
    """The style of no office in particular. A name stays as printed unless its order is known."""
    lines = list(map(narrow, field.lines))
    if lines and not field.label:
        lines = list(filter(None, [_LABEL.sub("", lines[0]), *lines[1:]]))
    entries: Entries = []
    for entry in _entries(lines, persons):
        entry = _ENDS_ENTRY.split(entry)[0].strip(" ,")
        if _NO_NAME.search(entry):
            entries.append(None)
        else:
            entries.append(_person(entry, given_first) if persons else _firm(entry))
    return entries


def _entries(lines: list[str], persons: bool) -> list[str]:
    """They are numbered, or end with a country or a semicolon, or else each has a line."""
    text = running(lines)
    if lines and re.match(r"1 ?\)", lines[0]):
        numbered = re.findall(r"(?m)^[0-9]{1,2} ?\) ?(.*(?:\n(?=[A-Z ]+$).*)?)", "\n".join(lines))
        return [each.replace("\n", " ") for each in numbered]
    if ";" in text:
        return [each.strip() for each in text.split(";") if each.strip(" .")]
    if ends := [found.end() for found in _ENDS_ENTRY.finditer(text)]:
        return [text[start:end].lstrip(" ,.") for start, end in pairwise([0, *ends])]
    if not persons:
        return lines[:1] if len(lines) < 2 or _has_legal_form(lines[0]) else [text + ", ?"]
    if re.fullmatch(r"(?:\w+ \w\. ?\w\.,? ?)+", text):  # surnames with initials
        return text.split(",")
    names = takewhile(lambda line: not re.search("[0-9:]", line), lines)
    return [each for line in names for each in re.split(r" (?:and|et|und|y)(?: |$)", line) if each]


def _person(entry: str, given_first: bool) -> str | None:
    pieces = [_HONOURS.sub("", each).strip() for each in entry.split(",")]
    name, *rest = [each for each in pieces if each] or [""]
    words = name.removesuffix(".").split() if len(name.rpartition(" ")[2]) > 3 else name.split()
    is_surname = len([word for word in words if word.lower() not in _PARTICLES]) == 1
    has_given_names = rest and not re.search("[0-9]", rest[0])
    if has_given_names and (is_surname or (len(rest) == 1 and not given_first)):
        return f"{name}, {rest[0]}"
    if not 2 <= len(words) <= 6:
        return None
    is_marked = words[0].isupper() and words[0][1:].isalpha() and not name.isupper()
    ends_with_initial = len(words[-1].strip(".")) == 1
    if given_first and not is_marked and not ends_with_initial:
        return surname_first(" ".join(words))
    return " ".join(words)


def _firm(entry: str) -> str | None:
    """Or a person. `?` marks lines of which some may be an address."""
    name = before_place(entry)
    rest = entry[len(name) :].strip(" ,").split(",")
    if rest == ["?"]:
        return None
    is_person = len(name.split()) == 1 and re.fullmatch(r"[^\W\d][^0-9]+", rest[0]) and rest[1:]
    return f"{name}, {rest[0]}" if is_person else name


_STYLES: dict[NameStyle, Callable[[InidField, bool], Entries]] = {
    "us": _us, "ep": _ep, "wo": _wo, "cn": _cn, "jp": _jp, "kr": _kr, "tw": _tw,
    "listed": _listed, "given first": partial(_listed, given_first=True),
}  # fmt: skip
