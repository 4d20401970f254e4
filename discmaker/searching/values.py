"""What a field and a value ask for, in Annex H's formats and the ones that people type.

templates/viewer/query/values.js does the same.
"""

import re
from contextlib import suppress
from itertools import product

from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, read_number
from discmaker.searching import keys, tokens
from discmaker.searching.citations import usual_forms
from discmaker.searching.dates import dates, with_century
from discmaker.searching.fields import CODES, FIELDS, LANGUAGE_OF, WORD_LISTS, aliases_of, lists_of
from discmaker.searching.tree import EVERYTHING, And, Node, Not, Or, Terms
from discmaker.searching.words import LONGEST_WORD, fold, full_name, patterns, words

MOST_ASTERISKS = 4  # in one word
USUAL_OFFICES = ("", "US", "WO", "JP", "KR", "BR")  # for a number that names none
_WILD = "*?"


def clause(field: str | None, relation: str, text: str, *, quoted: bool = False) -> Node:
    """Raises FormatError for a value that the field cannot have. No field means a bare term."""
    text = re.sub(r"\*+", "*", text.strip())
    if any(word.count("*") > MOST_ASTERISKS for word in patterns(text)):
        raise FormatError(f"a word may have up to {MOST_ASTERISKS} asterisks")
    form = FIELDS[field].form if field else "text"
    if field and form == "date":
        return dates(field, relation, fold(text))
    if relation == "<>":
        return Not(clause(field, "=", text, quoted=quoted))
    if relation != "=":
        raise FormatError(f"only the dates AD, PD and PRD can be compared with {relation}")
    if field is None:
        return EVERYTHING if text == "*" else _phrase(WORD_LISTS, text)
    if form in ("text", "name"):
        return _phrase(lists_of(field), text)
    if form in ("number", "ipc"):
        text = tokens.FILLER.sub("", re.sub("(?ai)plant", "PP", text) if form == "number" else text)
    key = (keys.national_class if form == "class" else keys.code)(text, _WILD)
    if not key:
        raise FormatError("there is no letter or digit to search for")
    if key.count("*") > MOST_ASTERISKS:
        raise FormatError(f"a word may have up to {MOST_ASTERISKS} asterisks")
    if is_wild(key) and len(key) > LONGEST_WORD:
        raise FormatError(f"a number or code with * or ? may have up to {LONGEST_WORD} characters")
    if form == "number":
        return _number_pattern(text) if is_wild(key) else _number(text)
    if form == "ipc":
        return _term(field, _symbol(field, text))
    if form in ("application", "priority"):
        if is_wild(key):
            from discmaker.searching.truncated import application_patterns, priority_patterns

            spellings = (priority_patterns if form == "priority" else application_patterns)(text)
        elif form == "priority" and re.fullmatch("(?:(?:19|20)?[0-9]{2})?[A-Z]{2}", key):
            return clause(field, "=", f"{key}*")
        elif key.isalpha() and not quoted:
            raise FormatError(f"{text} is not an application's number such as 90121107")
        else:
            spellings = (_priority if form == "priority" else keys.application)(text)
        return Or(tuple(Terms((field, aliases_of(field)), (each,)) for each in spellings))
    return _term(field, _code(field, text, quoted) if form == "code" else key)


def as_term(field: str, text: str) -> str:
    """Where to begin in a field's index for what someone typed."""
    form = FIELDS[field].form
    if form in ("text", "name"):
        return full_name(words(text))
    if form == "ipc":
        return re.sub("^(....)([0-9]{1,2})$", lambda m: m[1] + m[2].zfill(3), keys.ipc(text))
    if form == "date" and re.fullmatch("(?!19|20)[0-9]{6}", text):
        return with_century(text)
    return keys.national_class(text) if form == "class" else keys.code(text, "_")


def is_wild(pattern: str) -> bool:
    return "*" in pattern or "?" in pattern


def _term(name: str, pattern: str) -> Terms:
    return Terms((name,), (pattern,))


def _phrase(lists: tuple[str, ...], text: str) -> Node:
    found = patterns(text)
    if not found:
        raise FormatError("there is no letter or digit to search for")
    kept = [place for place, word in enumerate(found) if word != "*"] or [0]
    return Terms(lists, tuple(found[kept[0] : kept[-1] + 1]))


def _code(field: str, text: str, quoted: bool) -> str:
    if re.search("[A-Z0-9][ ,;/]+[A-Z]{2}", text.upper()):
        raise FormatError(f"write several codes as {field}=(one OR another)")
    key, (shape, advice) = keys.code(text, _WILD), CODES[field]
    readings = (key.replace("*", ""), key.replace("*", "?", 1).replace("*", ""))
    # A language with no code of two letters keeps its three, and the index links to it.
    is_rare = quoted and field == "LA" and len(key) == 3
    if not (is_rare or key == "*" or any(re.fullmatch(shape, each) for each in readings)):
        raise FormatError(f"{text} is not a code; {field} takes {advice}")
    return LANGUAGE_OF.get(key, key) if field == "LA" else key


def _number(text: str) -> Node:
    """Annex H (a). Without an office, the number is read by each office's rules."""
    readings: list[Node] = []
    for form, usual in product(usual_forms(text), USUAL_OFFICES):
        if not (written := read_number(form, usual, any_letters=True)):
            continue
        office = written.office or usual
        parts: list[Node] = [_term("PC", office)] if office else []
        with suppress(FormatError):
            document = DocumentId(office, written.number(office), written.kind or "A")
            if kind := written.kind:
                short = [kind[0]] if kind[1:] and document.has_kind(kind[0]) else []
                parts.append(Or(tuple(_term("KD", each) for each in (kind.ljust(2, "*"), *short))))
            numbers = dict.fromkeys(each.number for each in (document, *document.spellings()))
            readings += (And((_term(aliases_of("PN"), each), *parts)) for each in numbers)
    if not readings:
        raise FormatError(f"{text} is not a document number such as EP0443813A1 or 06285999")
    if len(columns := keys.code(text)) == 8:
        readings.append(_term(aliases_of("PN"), f"#{columns}"))
    return Or(tuple(dict.fromkeys(readings)))


def _number_pattern(text: str) -> Node:
    from discmaker.searching.truncated import yearly_patterns

    key, aliases = keys.code(text, _WILD), aliases_of("PN")
    if re.match("[A-Z]{5}", key):
        raise FormatError(f"{text} is not a document number such as EP0443813A1 or 06285999")
    readings: list[Node] = [Terms(("PN", aliases), (key,))]
    if re.match("[A-Z]{0,2}0|(?!19|20)[0-9]{3}", key):  # in the eight columns of the indexes
        readings.append(_term(aliases, f"#{key}"))
    if match := re.fullmatch("([A-Z]{2})0*(.+)", key):
        readings.append(And((_term("PC", match[1]), _term(aliases, match[2]))))
        if re.match("[A-Z]{1,2}0", match[2]):
            readings.append(And((_term("PC", match[1]), _term(aliases, f"#{match[2]}"))))
    if yearly := yearly_patterns(text):
        numbers = Or(tuple(_term(aliases, each) for each in yearly[1]))
        readings.append(And((_term("PC", yearly[0]), numbers)))
    if match := re.fullmatch("([^*?]*[0-9])[ ._-]?([A-Za-z][*?])", text):  # only the kind is open
        with suppress(FormatError):
            readings.append(And((_number(match[1]), _term("KD", match[2].upper()))))
    return Or(tuple(readings))


def _symbol(field: str, text: str) -> str:
    symbol = keys.ipc(re.sub("(?<=[0-9])[.-](?=[0-9])", "/", text), _WILD)
    if field == "IC" and symbol.startswith("Y"):
        raise FormatError(f"{text} is not an IPC symbol; for section Y, search CPC")
    if match := re.fullmatch("([A-HY][0-9]{2}[A-Z])([0-9]{4})([0-9]{2}[0-9]*?)0*", symbol):
        return keys.ipc(f"{match[1]}{match[2]}/{match[3]}")  # ST.8's form without a stroke
    if match := re.fullmatch(r"([A-HY][0-9]{2}[A-Z])0*([0-9]{1,4})/?\*?", symbol):
        return f"{match[1]}{match[2]:0>3}/*"
    if re.fullmatch(r"[A-HY](?:[0-9]{2}[A-Z]?)?\*?", symbol):
        return symbol.rstrip("*").ljust(4, "?")  # a record is indexed under its subclasses too
    if match := re.fullmatch("([A-HY?][0-9?]{2}[A-Z?])([0-9?]{1,2})(/.+)", symbol):
        symbol = f"{match[1]}{match[2]:0>3}{match[3]}"
    is_pattern = is_wild(symbol) and re.match(r"\*|[A-HY?][0-9*?]", symbol)
    if not (is_pattern or re.fullmatch("[A-HY][0-9]{2}[A-Z][0-9]+/[0-9]{2,}", symbol)):
        scheme = "an IPC" if field == "IC" else "a CPC"
        raise FormatError(f"{text} is not {scheme} symbol such as G01J, G01J 3 or G01J 3/46")
    return symbol


def _priority(text: str) -> list[str]:
    """Annex H (i): YYAANNNNNNNN. The year, or both it and the country, may be left out."""
    text = fold(text).upper()
    match = re.fullmatch("(?:(?:(?:19|20)?([0-9_]{2}))?[ -]?([A-Z_]{2}))?(.*)", text, re.DOTALL)
    epodoc = re.fullmatch("([A-Z]{2})(?:19|20)([0-9]{2})([0-9]{7})", text)
    assert match
    start = (match[1] or "??") + (match[2] or "??")
    return [
        *(start + number for number in keys.application(match[3])),
        *(f"????{number}" for number in keys.application(text) if not match[1]),
        *([f"{epodoc[2]}{epodoc[1]}0{epodoc[3]}"] if epodoc else []),
    ]
