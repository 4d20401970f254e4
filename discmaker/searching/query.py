"""The query language (ST.40 §33, §35). templates/viewer/query.js reads the same one."""

import re
from contextlib import suppress
from typing import NamedTuple

from discmaker.model.errors import FormatError
from discmaker.searching.fields import FIELDS
from discmaker.searching.tree import NOTHING, And, Node, Not, Or, QueryError
from discmaker.searching.values import clause
from discmaker.searching.words import STOP_WORDS, is_stopped, patterns

LONGEST_QUERY = 10_000
DEEPEST = 50

# What word processors and Japanese keyboards make of the signs, one character for one.
TYPED_SIGNS = dict(zip("“”„«»「」＂（）＝＜＞＊？–−", '""""""""()=<>*?--', strict=True))

_END = r'(?=[ ()"]|$)'
_FLAGS = re.IGNORECASE | re.ASCII
_OPERATOR = re.compile(f"(AND|OR|NOT){_END}", _FLAGS)
_FIELD = re.compile(f"([A-Z]+) *(>=|<=|<>|[=<>]) *|({'|'.join(FIELDS)}): *", _FLAGS)
_WORD = re.compile('[^ ()"=<>]+')
# Values that may hold blanks with no quotation marks round them.
_NUMBER = re.compile(
    f"(?:(?!OR )[A-Z]{{2}}[ -]?)?(?:[A-Z]{{1,2}}[ .-]?)?[0-9]+(?:[ ,./-][0-9]+)*"
    f"(?:[ -]?[A-Z][0-9]?)?{_END}",
    _FLAGS,
)
_IPC = re.compile(
    f"[A-H][0-9]{{2}}[A-Z](?: *[0-9]{{1,4}}[/:][0-9*?]*| ?[0-9]{{1,3}})?{_END}", _FLAGS
)
_RANGE = re.compile(rf"[-0-9/.]*[0-9] *\.\. *[0-9][-0-9/.]*{_END}")
_SPACED = {"number": _NUMBER, "ipc": _IPC, "date": _RANGE}
_BARE_NUMBER = re.compile("(?:[A-Z]{2}.*)?[0-9]{3}|[^ ]*[0-9]{3}[^ ]*$|0?[0-9] [0-9]{3} ", _FLAGS)
TOKENS = (_OPERATOR, _FIELD, _WORD, _NUMBER, _IPC, _RANGE, _BARE_NUMBER)  # the page's too


class Query(NamedTuple):
    tree: Node
    ignored: list[str]  # the stop words that stood alone


def parse(text: str) -> Query:
    """Raises QueryError."""
    if len(text) > LONGEST_QUERY:
        raise QueryError(f"a query may have up to {LONGEST_QUERY:,} characters", LONGEST_QUERY)
    reader = _Reader(re.sub(r"[\s\ufeff]", " ", text).translate(str.maketrans(TYPED_SIGNS)))
    tree = reader.any_of(None, 0)
    if reader.peek():
        raise QueryError("this bracket closes nothing", reader.at)
    return Query(NOTHING if tree is None else tree, reader.ignored)


class _Reader:
    """Each rule gives None for what is left out: a stop word, or a stray sign."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.ignored: list[str] = []

    def peek(self) -> str:
        while self.text.startswith(" ", self.at):
            self.at += 1
        return self.text[self.at : self.at + 1]

    def _operator(self) -> str:
        match = self.peek() and _OPERATOR.match(self.text, self.at)
        return match[1].upper() if match else ""

    def _take(self, operator: str) -> bool:
        if found := self._operator() == operator:
            self.at += len(operator)
        return found

    def any_of(self, field: str | None, depth: int) -> Node | None:
        parts = [self._all_of(field, depth)]
        while self._take("OR"):
            parts.append(self._all_of(field, depth))
        return _joined(Or, parts)

    def _all_of(self, field: str | None, depth: int) -> Node | None:
        parts = [self._one(field, depth)]
        while self.peek() not in ("", ")") and self._operator() != "OR":
            self._take("AND")
            parts.append(self._one(field, depth))
        return _joined(And, parts)

    def _one(self, field: str | None, depth: int) -> Node | None:
        self.peek()
        if depth > DEEPEST:
            raise QueryError(f"brackets and NOT may go up to {DEEPEST} deep", self.at)
        if self._take("NOT"):
            part = self._one(field, depth + 1)
            return None if part is None else Not(part)
        if operator := self._operator():
            raise QueryError(f"a search term is missing before {operator}", self.at)
        relation = "="
        if match := _FIELD.match(self.text, self.at):
            field, relation = (match[1] or match[3]).upper(), match[2] or "="
            if field not in FIELDS:
                message = f"there is no field {field}; the fields are {' '.join(FIELDS)}"
                raise QueryError(message, self.at)
            self.at = match.end()
            if _FIELD.match(self.text, self.at) or (match[0][-1] == " " and self._operator()):
                raise QueryError(f"{field} needs a value", self.at)
        if self.peek() != "(" or relation != "=":
            return self._value(field, relation)
        opened = self.at
        self.at += 1
        inner = self.any_of(field, depth + 1)
        if self.peek() != ")":
            raise QueryError("this bracket is never closed", opened)
        self.at += 1
        return inner

    def _value(self, field: str | None, relation: str) -> Node | None:
        start = self.at
        try:
            if self.peek() == '"':
                end = self.text.find('"', start + 1)
                if end < 0:
                    raise FormatError("this quotation mark is never closed")
                self.at, text = end + 1, self.text[start + 1 : end]
                phrase = clause(field, relation, text)
                return phrase if field else or_symbol(phrase, text)
            if not (word := _WORD.match(self.text, start)):
                raise FormatError("a search term is missing here")
            if field is None:
                return self._bare(word[0])
            spaced = _SPACED.get(FIELDS[field].form)
            text = ((spaced and spaced.match(self.text, start)) or word)[0]
            self.at += len(text)
            if is_stopped(field, text.lower()) and relation == "=":
                self.ignored.append(text)
                return None
            return clause(field, relation, re.sub(r" *\.\. *", "..", text))
        except FormatError as error:
            raise QueryError(str(error), start) from None

    def _bare(self, word: str) -> Node | None:
        """Words, which may as well be a document's number or an IPC symbol."""
        number, symbol = (each.match(self.text, self.at) for each in (_NUMBER, _IPC))
        text = symbol[0] if symbol else word
        if not symbol and number and _BARE_NUMBER.match(number[0]):
            text = number[0]
        self.at += len(text)
        if text.lower() in STOP_WORDS:
            self.ignored.append(text)
        kept = [each for each in text.split() if patterns(each) and each.lower() not in STOP_WORDS]
        as_words = _joined(And, [clause(None, "=", each) for each in kept])
        return None if as_words is None else or_symbol(as_words, text)


def or_symbol(as_words: Node, text: str) -> Node:
    with suppress(FormatError):
        if _IPC.fullmatch(text):
            return Or((as_words, clause("IC", "=", text)))
        if _NUMBER.fullmatch(text) or re.fullmatch("[A-Z]{2,4}[0-9]{3,}[*?]+", text, _FLAGS):
            return Or((as_words, clause("PN", "=", text)))
    return as_words


def _joined(kind: type[And] | type[Or], parts: list[Node | None]) -> Node | None:
    kept = tuple(part for part in parts if part is not None)
    return kind(kept) if len(kept) > 1 else kept[0] if kept else None
