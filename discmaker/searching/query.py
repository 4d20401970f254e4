"""The query language (ST.40 §33, §35). templates/viewer/query/query.js reads the same one."""

import re
from contextlib import suppress
from typing import NamedTuple

from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding, Rule
from discmaker.model.numbers import INVISIBLE
from discmaker.searching import proximity, tokens
from discmaker.searching.fields import ALIASES, FIELDS, lists_of, name_like
from discmaker.searching.tree import NOTHING, And, Node, Not, Or, QueryError, Terms
from discmaker.searching.values import clause, is_wild
from discmaker.searching.words import STOP_WORDS, is_stopped, patterns

LONGEST_QUERY = 10_000
DEEPEST = 50

_SPACED = {
    "number": tokens.NUMBER,
    "application": tokens.APPLICATION,
    "priority": tokens.APPLICATION,
    "ipc": tokens.IPC,
    "class": tokens.IPC,
    "date": tokens.DATE,
}


class Query(NamedTuple):
    tree: Node
    ignored: list[str]  # the stop words that stood alone
    text: str = ""


def parse(text: str) -> Query:
    """Raises QueryError."""
    if len(text) > LONGEST_QUERY:
        raise QueryError(f"a query may have up to {LONGEST_QUERY:,} characters", LONGEST_QUERY)
    seen = re.sub(r"[\s\ufeff]", " ", INVISIBLE.sub("", text))
    reader = _Reader(seen.translate(str.maketrans(tokens.TYPED_SIGNS)))
    try:
        tree = reader.any_of(None, 0)
        if reader.peek():
            raise QueryError("this bracket closes nothing", reader.at)
    except QueryError as error:
        places = [at for at, each in enumerate(text) if not INVISIBLE.match(each)]
        raise QueryError(str(error), [*places, len(text)][error.place]) from None
    return Query(NOTHING if tree is None else tree, reader.ignored, reader.text.strip())


class _Reader:
    """Each rule gives None for what is left out: a stop word, or a stray sign."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.ignored: list[str] = []
        self._number: Node | None = None  # the last term that named one document
        self._words: dict[Node, Node] = {}  # of the bare terms that may be numbers too

    def peek(self) -> str:
        while self.text.startswith(" ", self.at):
            self.at += 1
        return self.text[self.at : self.at + 1]

    def _operator(self) -> str:
        match = self.peek() and tokens.OPERATOR.match(self.text, self.at)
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
        """No document has two numbers, so numbers side by side are a list of documents."""
        runs = [[self._one(field, depth)]]
        while self.peek() not in ("", ")") and self._operator() != "OR":
            in_list = not self._take("AND") and self._is_number(runs[-1][-1])
            part = self._one(field, depth)
            if in_list and self._is_number(part):
                runs[-1].append(part)
            else:
                runs.append([part])
        return _joined(And, [_joined(Or, run) for run in runs])

    def _is_number(self, part: Node | None) -> bool:
        return part is not None and part is self._number

    def _one(self, field: str | None, depth: int) -> Node | None:
        self.peek()
        if depth > DEEPEST:
            raise QueryError(f"brackets and NOT may go up to {DEEPEST} deep", self.at)
        if self._take("NOT"):
            part = self._one(field, depth + 1)
            return None if part is None else Not(part)
        operands, links, start = [self._operand(field, depth)], [], None
        try:
            while match := self._proximity():
                start, name, self.at = self.at, match[1].upper(), match.end()
                most = match[2] or proximity.USUAL_DISTANCE[name]
                links.append(proximity.link(most, ordered=name == "ADJ"))
                operands.append(self._operand(field, depth))
            if links:
                return proximity.chain([self._as_words(each) for each in operands], links)
        except QueryError:
            raise
        except FormatError as error:
            raise QueryError(str(error), start or 0) from None
        return operands[0]

    def _proximity(self) -> re.Match[str] | None:
        match = tokens.PROXIMITY.match(self.text, self.at) if self.peek() else None
        return match if match and (match[2] or match[1].isupper()) else None

    def _as_words(self, node: Node | None) -> Node | None:
        if node in self._words:
            return self._words[node]
        return _joined(Or, [*map(self._as_words, node.parts)]) if isinstance(node, Or) else node

    def _operand(self, field: str | None, depth: int) -> Node | None:
        near = self._proximity()
        if operator := self._operator() or (near and near[1].upper()):
            raise QueryError(f"a search term is missing before {operator}", self.at)
        lacking = tokens.LACKING.match(self.text, self.at)
        if lacking and lacking[0].isupper() and re.search("[a-z]", self.text):  # no pasted title
            advice = "use AND, OR, NOT, NEAR/5 or ADJ/5, or write the word in small letters"
            raise QueryError(f"there is no operator {lacking[0]}; {advice}", self.at)
        for advice, sign in tokens.FOREIGN.items():
            if sign.match(self.text, self.at):
                raise QueryError(advice, self.at)
        relation = "="
        if match := tokens.FIELD.match(self.text, self.at):
            field, relation = (match[1] or match[3]).upper(), match[2] or "="
            field = ALIASES.get(field, field)
            if field not in FIELDS:
                raise QueryError(no_field(field), self.at)
            self.at = match.end()
            if tokens.FIELD.match(self.text, self.at) or (match[0][-1] == " " and self._operator()):
                raise QueryError(f"{field} needs a value", self.at)
        elif field and FIELDS[field].form in ("text", "name"):
            word = tokens.WORD.match(self.text, self.at)
            if word and not patterns(word[0]):  # as in PA=(black & decker)
                self.at = word.end()
                return None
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
                return self._quoted(field, relation, text)
            if not (word := tokens.WORD.match(self.text, start)):
                raise FormatError("a search term is missing here")
            if field is None:
                return self._bare(word[0])
            spaced = _SPACED.get(FIELDS[field].form)
            text = ((spaced and spaced.match(self.text, start)) or word)[0]
            self.at += len(text)
            if is_stopped(field, text.lower()) and relation == "=":
                self.ignored.append(text)
                return None
            node = clause(field, relation, text)
            if (field, relation) == ("PN", "=") and not is_wild(text):
                self._number = node
            return node
        except FormatError as error:
            raise QueryError(str(error), start) from None

    def _quoted(self, field: str | None, relation: str, text: str) -> Node:
        phrase = clause(field, relation, text, quoted=True)
        if not (slop := tokens.SLOP.match(self.text, self.at)):
            return phrase if field else self._or_symbol(phrase, text)
        self.at, link = slop.end(), proximity.link(slop[1], ordered=False)
        kept = [each for each in text.split() if set(patterns(each)) - {"*"}]
        if len(kept) < 2 or not link.most:
            return phrase
        parts = [clause(field, relation, each, quoted=True) for each in kept]
        return proximity.chain(parts, [link] * (len(parts) - 1))

    def _or_symbol(self, as_words: Node, text: str) -> Node:
        if (node := or_symbol(as_words, text)) is not as_words:
            self._words[node] = as_words
        return node

    def _bare(self, word: str) -> Node | None:
        """Words, which may as well be a document's number or an IPC symbol."""
        number, symbol = (each.match(self.text, self.at) for each in (tokens.NUMBER, tokens.IPC))
        text = symbol[0] if symbol else word
        if not symbol and number and tokens.BARE_NUMBER.match(number[0]):
            text = number[0]
        self.at += len(text)
        if text.lower() in STOP_WORDS:
            self.ignored.append(text)
        kept = [each for each in text.split() if patterns(each) and each.lower() not in STOP_WORDS]
        as_words = _joined(And, [clause(None, "=", each) for each in kept])
        if as_words is None:
            return None
        node = self._or_symbol(as_words, text)
        if node is not as_words and not symbol and tokens.SURE_NUMBER.match(text):
            self._number = node
        return node


def no_field(name: str) -> str:
    meant, listed = name_like(name), f"the fields are {' '.join(FIELDS)}"
    return f"there is no field {name}; {f'you may mean {meant}' if meant else listed}"


def or_symbol(as_words: Node, text: str) -> Node:
    """A number or symbol is not looked for in the text, so documents that cite it stay out."""
    with suppress(FormatError):
        if tokens.IPC.fullmatch(text):
            symbol = clause("CPC" if text[0] in "Yy" else "IC", "=", text)
            return Or((_in_record(as_words), symbol))
        if text[:4].upper() == "PCT/":
            return Or((_in_record(as_words), clause("AP", "=", text)))
        if tokens.NUMBER.fullmatch(text) and tokens.MAYBE_NUMBER.match(text):
            words = _in_record(as_words) if tokens.CITED_NUMBER.match(text) else as_words
            return Or((words, clause("PN", "=", text)))
    return as_words


def _in_record(words: Node) -> Node:
    if isinstance(words, And):
        return And(tuple(map(_in_record, words.parts)))
    return words._replace(lists=lists_of("BI")) if isinstance(words, Terms) else words


def _joined(kind: type[And] | type[Or], parts: list[Node | None]) -> Node | None:
    kept = tuple(part for part in parts if part is not None)
    return kind(kept) if len(kept) > 1 else kept[0] if kept else None


SYNTAX = Rule("search.syntax", "error", None, "A query cannot be read.")
STOP_WORD = Rule(
    "search.stop-word", "note", "ST.40 Annex H", "A word on the stop list was ignored."
)


def syntax_finding(error: QueryError) -> Finding:
    return SYNTAX(f"at character {error.place + 1} of the query: {error}")


def stop_words(query: Query) -> list[Finding]:
    if not query.ignored:
        return []
    words = ", ".join(dict.fromkeys(query.ignored))
    advice = "; put a word in quotation marks to search for it" if query.tree == NOTHING else ""
    return [STOP_WORD(f"ignored as too common: {words}{advice}")]
