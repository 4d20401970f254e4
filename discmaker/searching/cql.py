"""CQL, the query language of SRU, read into the same tree as our own."""

import re
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from discmaker.model import languages
from discmaker.model.errors import FormatError
from discmaker.model.numbers import INVISIBLE
from discmaker.searching import proximity
from discmaker.searching.fields import FIELDS, TEXT_LISTS, lists_of
from discmaker.searching.query import DEEPEST, LONGEST_QUERY, or_symbol
from discmaker.searching.tree import EVERYTHING, And, Node, Not, Or, Terms
from discmaker.searching.values import clause
from discmaker.searching.words import STOP_WORDS, patterns

CONTEXT_SET = "st40"
CONTEXT_SETS = {
    CONTEXT_SET: "urn:x-discmaker:cql-context-set:st40",
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}
# Indexes of other context sets that clients send unasked. None stands for a bare term.
BORROWED = {
    "cql.serverchoice": None,
    "cql.anywhere": None,
    "cql.keywords": None,
    "dc.title": "TI",
    "dc.description": "AB",
    "dc.creator": "IN",
    "dc.contributor": "PA",
    "dc.subject": "IC",
    "dc.publisher": "PC",
    "dc.date": "PD",
    "dc.identifier": "PN",
    "dc.language": "LA",
    "rec.id": "PN",
}

_VERSION = re.compile("[-/]v?[0-9.]+/?$")
_SET_OF = {_VERSION.sub("", identifier): name for name, identifier in CONTEXT_SETS.items()} | {
    "http://www.loc.gov/zing/cql/dc-indexes": "dc",
    "http://purl.org/dc/elements": "dc",
}
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|==|<>|<=|>=|[()=<>/"]|[^\s()=<>/"]+', re.DOTALL)
_SIGNS = ("=", "==", "<>", "<", ">", "<=", ">=")
_BOOLEANS = ("and", "or", "not", "prox")


class Diagnostic(FormatError):
    """A fault under its number in SRU's list of diagnostics."""

    def __init__(self, number: int, message: str, details: str = "") -> None:
        super().__init__(message)
        self.number, self.details = number, details


@dataclass(frozen=True)
class _WordsOrSymbol(Or):
    words: Node  # all that counts of it beside `prox`


class _Scope(NamedTuple):
    """What holds within a pair of brackets."""

    sets: dict[str, str] = CONTEXT_SETS  # by prefix; under "" any that names without one are in
    outer: tuple[str, str] = (
        "cql.serverchoice",
        "=",
    )  # the index and relation of a term that has none
    depth: int = 0


def parse(text: str) -> Node:
    tokens = _tokens(text)
    tree = _query(tokens, _Scope())
    if tokens and tokens[0].lower() == "sortby":
        raise Diagnostic(80, "Sort not supported")
    if tokens:
        raise Diagnostic(10, "Query syntax error", f"unexpected {tokens[0]}")
    return tree


def scan_clause(text: str) -> tuple[str, str]:
    """The field to browse, and where to begin."""
    tokens = _tokens(text)
    sets = _assigned(tokens, CONTEXT_SETS)
    index, _, term = _clause(tokens)
    if tokens:
        raise Diagnostic(10, "Query syntax error", f"unexpected {tokens[0]}")
    return _field(_resolved(index, sets) if index else "ti") or "TI", term


def _tokens(text: str) -> deque[str]:
    if len(text) > LONGEST_QUERY:
        raise Diagnostic(12, "Too many characters in query", str(LONGEST_QUERY))
    return deque(_TOKEN.findall(INVISIBLE.sub("", text)))


def _assigned(tokens: deque[str], sets: dict[str, str]) -> dict[str, str]:
    """With the prefix assignments that come next: `> dc = "identifier"`, or `> "identifier"`."""
    while tokens and tokens[0] == ">":
        tokens.popleft()
        prefix, identifier = "", _term(tokens)
        if tokens and tokens[0] == "=":
            tokens.popleft()
            prefix, identifier = identifier.lower(), _term(tokens)
        sets = sets | {prefix: identifier}
    return sets


def _resolved(name: str, sets: dict[str, str]) -> str:
    """In small letters, and under the usual prefix of its context set."""
    prefix, _, short = name.lower().rpartition(".")
    if not prefix and prefix not in sets:
        return short
    if not (known := _SET_OF.get(_VERSION.sub("", sets.get(prefix, "")))):
        raise Diagnostic(15, "Unsupported context set", sets.get(prefix, prefix))
    return f"{known}.{short}"


def _query(tokens: deque[str], scope: _Scope) -> Node:
    scope = scope._replace(sets=_assigned(tokens, scope.sets))
    tree = _operand(tokens, scope)
    operands, links = [tree], list[proximity.Link]()
    while tokens and tokens[0].lower() in _BOOLEANS:  # all bind alike, from the left
        boolean = tokens.popleft().lower()
        if boolean == "prox":
            links.append(_link(tokens))
            operands.append(_operand(tokens, scope))
            tree = _near(operands, links)
            continue
        if tokens and tokens[0] == "/":
            raise Diagnostic(46, "Unsupported boolean modifier")
        kind = Or if boolean == "or" else And
        scope = scope._replace(depth=scope.depth + (not isinstance(tree, kind)))
        right = _operand(tokens, scope)
        left = tree.parts if isinstance(tree, And | Or) and type(tree) is kind else (tree,)
        tree = kind((*left, Not(right) if boolean == "not" else right))
        operands, links = [tree], []
    return tree


def _link(tokens: deque[str]) -> proximity.Link:
    """CQL's distance is 1 for words side by side, and that is its default."""
    distance, ordered = 1, False
    while tokens and tokens[0] == "/":
        tokens.popleft()
        name = _term(tokens).lower().rpartition(".")[2]
        sign = tokens.popleft() if tokens and tokens[0] in _SIGNS else ""
        value = _term(tokens).lower() if sign else ""
        if name in ("ordered", "unordered") and not sign:
            ordered = name == "ordered"
        elif name == "distance":
            if sign not in ("<", "<=") and (sign, value) != ("=", "1"):
                raise Diagnostic(40, "Unsupported proximity relation", sign)
            distance = int(value) - (sign == "<") if re.fullmatch("[0-9]{1,9}", value) else 0
            if not 1 <= distance <= proximity.FARTHEST + 1:
                raise Diagnostic(41, "Unsupported proximity distance", value)
        elif name != "unit":
            raise Diagnostic(46, "Unsupported boolean modifier", name)
        elif (sign, value) != ("=", "word"):
            raise Diagnostic(42, "Unsupported proximity unit", value)
    return proximity.Link(distance - 1, ordered)


def _near(operands: list[Node], links: list[proximity.Link]) -> Node:
    if len(links) > DEEPEST:
        raise Diagnostic(38, "Too many boolean operators in query", str(DEEPEST))
    try:
        return proximity.chain([*map(_as_words, operands)], links)
    except FormatError as error:
        raise Diagnostic(39, "Proximity not supported", str(error)) from None


def _as_words(node: Node) -> Node:
    if isinstance(node, _WordsOrSymbol):
        return node.words
    return Or(tuple(map(_as_words, node.parts))) if isinstance(node, Or) else node


def _operand(tokens: deque[str], scope: _Scope) -> Node:
    if scope.depth > DEEPEST:
        raise Diagnostic(38, "Too many boolean operators in query", str(DEEPEST))
    if len(tokens) > 2 and tokens[1] in _SIGNS and tokens[2] == "(":  # PA=(a or b)
        scope = scope._replace(outer=(_resolved(tokens.popleft(), scope.sets), tokens.popleft()))
    if tokens and tokens[0] == "(":
        tokens.popleft()
        tree = _query(tokens, scope._replace(depth=scope.depth + 1))
        if not tokens or tokens.popleft() != ")":
            raise Diagnostic(13, "Invalid or unsupported use of parentheses")
        return tree
    index, relation, term = _clause(tokens)
    if "." in relation:
        relation = _resolved(relation, scope.sets).removeprefix("cql.")
    index, relation = scope.outer if index is None else (_resolved(index, scope.sets), relation)
    if index == "cql.allrecords":
        return EVERYTHING
    if not term.strip():
        raise Diagnostic(27, "Empty term unsupported")
    try:
        return _meaning(_field(index), relation, term)
    except Diagnostic:
        raise
    except FormatError as error:
        raise Diagnostic(36, "Term in invalid format for index or relation", str(error)) from None


def _clause(tokens: deque[str]) -> tuple[str | None, str, str]:
    first = _term(tokens)
    if not tokens or tokens[0].lower() in (")", "sortby", *_BOOLEANS):
        return None, "=", first
    relation = tokens.popleft().lower()
    if tokens and tokens[0] == "/":
        raise Diagnostic(20, "Unsupported relation modifier")
    return first, relation, _term(tokens)


def _term(tokens: deque[str]) -> str:
    if not tokens or tokens[0] in (*_SIGNS, "(", ")", "/", '"'):
        raise Diagnostic(10, "Query syntax error", "a term is missing, or its closing quote")
    term = tokens.popleft()
    # No term of ours holds any of these signs, so an escaped one only parts words.
    return re.sub(r"\\[*?^]", " ", term.strip('"')).replace("\\", "")


def _field(index: str) -> str | None:
    name = index.removeprefix(f"{CONTEXT_SET}.")
    if name.upper() in FIELDS:
        return name.upper()
    for known, field in BORROWED.items():
        if name in (known, known.partition(".")[2]):
            return field
    raise Diagnostic(16, "Unsupported index", index)


def _meaning(field: str | None, relation: str, term: str) -> Node:
    form = FIELDS[field].form if field else "text"
    if "^" in term and form in ("text", "name"):
        raise Diagnostic(31, "Anchoring character not supported", term)
    term = term.strip("^")  # any other value is matched whole
    if field == "LA" and re.fullmatch("[A-Za-z]{3}", term):  # as Dublin Core has it
        term = languages.code(term)
    if relation in ("any", "all"):
        words = term.split()
        kept = [each for each in words if form != "text" or each.lower() not in STOP_WORDS]
        parts = tuple(_meaning(field, "=", each) for each in kept or words)
        return Or(parts) if relation == "any" else And(parts)
    if relation in ("=", "==", "adj", "exact", "scr"):
        found = clause(field, "=", term)
        if relation in ("==", "exact") and form in ("text", "name") and term.strip("* "):
            if field in TEXT_LISTS:
                raise Diagnostic(22, "Unsupported combination of relation and index", relation)
            found = Terms(lists_of(field or "BI"), tuple(patterns(term)), whole=True)
        either = found if field else or_symbol(found, term)
        return found if either is found else _WordsOrSymbol((either,), found)
    if relation == "within" and form == "date":
        return clause(field, "=", "..".join(term.split()))
    if relation == "<>" or (relation in _SIGNS and form == "date"):
        return clause(field, relation, term)
    raise Diagnostic(19, "Unsupported relation", relation)
