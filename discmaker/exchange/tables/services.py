"""The result lists that search services export. Each has a function from its rows to ours."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from discmaker.exchange.party_names import LEGAL_FORMS, SPELT_OUT_FORMS, bare
from discmaker.exchange.tables import cells
from discmaker.model.records import folded

Cells = dict[str, str]
TableRows = Iterator[Cells | str]  # text is a doubt about the row

_KIND = re.compile(r"\(([A-Z])([0-9]?)\)$")  # as the classic one writes it

_LANGUAGE = re.compile(r"\[([A-Z]{2})\]")
_FILE_NUMBER = re.compile(r"(?:DE|[PG])? ?([0-9][0-9 ]+)(?:\.[0-9X])?")
# Patterns with the legal forms are slow to compile, so that waits until they are used.
_ENDS_IN_FORM = rf"(?i).*\b(?:{LEGAL_FORMS}|{SPELT_OUT_FORMS})"

# For Google Patents' names, in small letters, with no dots or strokes.
_FORM = (
    rf"(?:{LEGAL_FORMS}|lc|lllp|pbc|pa|oyj|kgaa|ohg|ev|ug|ulc|pvt|sab|sapi|sau|sro|spol|doo|zrt|kft|"
    r"sp z oo|sdn bhd|sa de cv|s de rl|eireli|lda|ooo|sagl|bvba|scrl|s a|s l|l l c|"
    rf"{SPELT_OUT_FORMS})"
)
_OF_PERSON = re.compile(r"jr|sr|i{2,3}|iv|phd|md|esq|deceased|legal representative|dr|prof")
_TITLE_FIRST = re.compile(r"(?:dr|prof|dipl)\b.*")
_ENDS_A_NAME = (
    rf"{_FORM}(?: ?[&(].*| (?:{_FORM}|trust|de cv|of .*|and .*|dba .*|et cie))*|the|usa?|"
    r"(?:[-&(]|(?:and|of|for|on behalf|acting|dba|aka|doing business|trading as|represented|"
    r"as rep\w*|as trustee|trustees?$|et|und)\b).*|"
    r"an? .*\b(?:corp|corporation|company|co|partnership|division|subsidiary|body|part|agency)\b.*"
)
# What goes on after the name of a body that has no legal form.
_OF_A_BODY = re.compile(
    r"(?:department|dept|division|div|ministry|office|secretary|school|college|faculty)\b.*|"
    r"(?:national institutes of health|centers for disease|l'|la |le |des? |du ).*|"
    r"(?!.*institute).*\bacademy of .*"
)
_HAS_FORM = rf".*\b{_FORM}"


def _with_names(row: Cells, split: Callable[[str], Iterable[str]]) -> Cells:
    """With our separator between names. A semicolon within one follows its surname."""
    return row | {
        name: cells.joined(each.replace(";", "") for each in split(row[name]))
        for name in row.keys() & {"applicants", "inventors", "agents"}
    }


def _from_espacenet(row: Cells) -> TableRows:
    """Espacenet, new and classic. A row has all the publications of one application."""
    row = _with_names(row, _espacenet_names)
    numbers = re.split(r"\s*[\n;]\s*|(?<=[0-9][A-Z][0-9]) +|(?<=\)),? +", row.get("id", ""))
    numbers = list(filter(None, numbers)) or [""]
    days = cells.items(row.pop("published", ""))
    if len(days) == len(numbers) - 1 and numbers[-1].endswith("C0"):
        days += days[-1:]  # a unitary patent is published with the grant
    dated = dict(zip(numbers, days, strict=False))
    if len(days) == 1 < len(numbers) and all(map(_KIND.search, numbers)):
        dated = dict.fromkeys(_earliest(numbers), days[0])
        yield "several publications have one date, which went to the earliest, if the kinds tell"
    elif days and len(days) != len(numbers):
        dated = {numbers[0]: days[0]}
        yield (
            f"it has {len(numbers)} publications and {len(days)} dates, so only the first was dated"
        )
    for number in numbers:
        yield row | {"id": number} | ({"published": dated[number]} if number in dated else {})


def _espacenet_names(cell: str) -> list[str]:
    """A name may come twice, with its country and without."""
    return list(dict.fromkeys(map(bare, re.split(r"[\n;]|(?<=\[[A-Z]{2}\]) ", cell))))


def _earliest(numbers: list[str]) -> list[str]:
    """By the levels of publication in ST.16; none if they do not tell."""
    levels = [(kind[1].replace("U", "A"), kind[2]) for kind in map(_KIND.search, numbers) if kind]
    # A gazette's notice comes before the application, and so may these offices' quick grants.
    is_early = ("D", "0") in levels or (("B", "1") in levels and numbers[0][:2] in ("JP", "US"))
    if is_early or levels.count(min(levels)) > 1:
        return []
    return [numbers[levels.index(min(levels))]]


def _from_depatisnet(row: Cells) -> TableRows:
    """The hit lists of DEPATISnet and DPMAregister, in German or English."""
    row = dict(row)
    for column in row.keys() & {"title", "abstract"}:
        unmarked, *marked = _LANGUAGE.split(row[column])
        if not unmarked:
            del row[column]
            for language, text in zip(marked[::2], marked[1::2], strict=True):
                name = column if language == "XX" else f"{column}_{language.lower()}"
                row.setdefault(name, text.strip())
    for column in row.keys() & {"applicants", "inventors", "agents"}:
        held = (_without_address(each, column == "inventors") for each in cells.items(row[column]))
        row[column] = cells.joined(held)
    yield row


def _from_register(row: Cells) -> TableRows:
    """A German document has its application's file number, less the check digit, and no kind."""
    if match := _FILE_NUMBER.fullmatch(row.get("id", "")):
        row = row | {"application_number": row["id"], "id": f"DE{match[1]}"}
    yield from _from_depatisnet(row)


def _without_address(name: str, is_person: bool) -> str:
    """Of `Muster, Ada, 80331 München, DE` or `Example Inc., Eden Prairie, Minn., US`."""
    pieces = name.split(", ")
    if len(pieces) < 2 or not re.fullmatch("[A-Z]{2}", pieces[-1]) or pieces[-1] in ("AG", "KG"):
        return name
    pieces.pop()
    ends = [at for at, each in enumerate(pieces) if at and re.match("[0-9]{4,5} ", each)]
    firm = [
        at
        for at, each in enumerate(pieces, 1)
        if re.fullmatch(_ENDS_IN_FORM, each.replace(".", ""))
    ]
    end = 2 if is_person else firm[-1] if firm else len(pieces)
    return ", ".join(pieces[: min([end, *ends])])


def _from_google(row: Cells) -> TableRows:
    """Google Patents, which puts a comma between names, and leaves those within them."""
    inventors = _split(row.get("inventors", ""), None)
    names = {"inventors": inventors, "applicants": _split(row.get("applicants", ""), inventors)}
    yield row | {column: cells.joined(_once(held)) for column, held in names.items() if held}


def _split(cell: str, inventors: list[str] | None) -> list[str]:
    """`inventors` is given for a list that may hold firms."""
    names: list[str] = []
    for piece in filter(None, (each.strip(" ,") for each in cell.replace(";", "").split(", "))):
        before, text = (re.sub("[./]", "", each).casefold() for each in (*["", *names][-1:], piece))
        is_titled = " " not in before and _TITLE_FIRST.fullmatch(text)  # as `Ada, Dr. Muster`
        is_part = bool(is_titled or _OF_PERSON.fullmatch(text))
        if inventors is not None and piece not in inventors:
            is_part = is_part or _goes_on(before, text)
        if names and is_part:
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    return names


def _goes_on(before: str, text: str) -> bool:
    if re.fullmatch(_ENDS_A_NAME, text[:200]):
        return True
    if re.fullmatch(_HAS_FORM, before):
        return False
    if re.search(r"\b(?:regents|trustees|secretary|supervisors|governors)$", before):
        return True
    is_partner = before.isascii() and " " not in before and re.match(r"\S+ (?:&|and) ", text)
    return bool(is_partner or _OF_A_BODY.fullmatch(text[:200]))


def _once(names: list[str]) -> list[str]:
    """Japanese names come twice, once in each order."""
    first = {frozenset(each.split()): each for each in reversed(names)}
    return [each for each in dict.fromkeys(names) if first[frozenset(each.split())] == each]


def _from_lens(row: Cells) -> TableRows:
    """The Lens, with its columns of today or of 2015."""
    row = _with_names(row, lambda cell: cell.split(";;"))
    if number := row.get("application_number"):
        row["application_number"] = _filing(number)[1]
    priorities = []
    for item in cells.items(row.pop("priorities", "")):
        filing, *day = re.split(r"(?<= [A-Z]) (?=[0-9]{8}$)", item)
        office, number = _filing(filing)
        priorities.append(" ".join([office, f'"{number}"', *day]) if office else item)
    yield row | ({"priorities": cells.joined(priorities)} if priorities else {})


def _filing(text: str) -> tuple[str, str]:
    """Office and number of `US 65784810 A`. Kind W is an international application (§25)."""
    match = re.fullmatch(r"([A-Z]{2}) (\S+)(?: ([A-Z]))?", text)
    if not match:
        return "", text
    return ("WO", match[1] + match[2]) if match[3] == "W" else (match[1], match[2])


def _from_uspto(row: Cells) -> TableRows:
    """Patent Public Search, which names the first inventor as `Surname; Given et al.`."""
    first = cells.items(row.get("inventors", "").removesuffix(" et al."))
    if len(first) != 2:
        yield row
        return
    name = cells.joined([" ".join(first)])
    is_applicant = cells.items(row.get("applicants", "")) == first
    yield row | {"inventors": name} | ({"applicants": name} if is_applicant else {})


class Service(NamedTuple):
    marks: str  # a header with one of these headings is the service's
    translate: Callable[[Cells], TableRows]
    columns: Mapping[str, str] = {}  # by folded heading, where the usual synonyms do not serve
    has_surname_commas: bool = True  # if not, a comma in an applicant's name is a firm's own
    dated_kinds: tuple[str, ...] = ()  # see SourceRecord


_SERVICES = (
    Service(
        "Lens ID, Display Key, Simple Family Size, IPCR Classifications",
        _from_lens,
        {"displaykey": "id"},
    ),
    Service("inventor/author, filing/creation date, result link", _from_google, {}, False),
    Service("CPCI, CPCA, Notes/Tagged", _from_uspto, {"cpci": "cpc"}),
    Service(
        "Aktenzeichen, File number",
        _from_register,
        {
            **dict.fromkeys(("aktenzeichen", "filenumber"), "id"),
            **dict.fromkeys(("erstveroffentlichungstag", "dateoffirstpublication"), "published"),
        },
        dated_kinds=("A", "A1", "A5", "B3", "C1", "T5", "U", "U1"),
    ),
    Service(
        "Applicant/Owner, Anmelder/Inhaber, IPC-Hauptklasse, IPC-Neben-/Indexklassen",
        _from_depatisnet,
    ),
    Service(
        "Earliest priority, Earliest publication, Family number, Date of application, "
        "Cooperative Patent Classification, Patents cited in the search report, "
        "Früheste Priorität, Familiennummer, Internationale Klassifikation, Numéro de famille, "
        "Classification internationale",
        _from_espacenet,
    ),
)
_MARKS = [set(map(folded, each.marks.split(", "))) for each in _SERVICES]
_REGISTER = {"schutzrechtsart", "typeofipright", "applicantowner", "anmelderinhaber"}
_NUMBERED = "no title abstract inventors applicants publicationnumber publicationdate ipc cpc"


def service_of(header: Sequence[str]) -> Service | None:
    keys = {folded(heading[:100]) for heading in header}
    for service, marks in zip(_SERVICES, _MARKS, strict=True):
        # Anyone may keep a file number beside the document's.
        is_own_file_number = service.translate is _from_register and (
            not keys & _REGISTER or keys & {"id", "publicationnumber", "veroffentlichungsnummer"}
        )
        if keys & marks and not is_own_file_number:
            return service
    # And anyone may number their rows, so that tells only if no column is of another kind.
    is_espacenet = {"no", "publicationnumber"} <= keys <= {*_NUMBERED.split(), ""}
    return _SERVICES[-1] if is_espacenet else None
