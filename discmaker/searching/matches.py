"""Where in a document's text a query's words stand."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice

from discmaker.searching.fields import TEXT_LISTS
from discmaker.searching.passages import LIST_OF_PART, Passage
from discmaker.searching.tree import And, Near, Node, Not, Or, Terms
from discmaker.searching.words import ASCII_WORDS, LONGEST_WORD, STOP_WORDS, UNSPACED, fold

MOST_MATCHES = 3
_BEFORE, _AFTER, _LONGEST = 60, 100, 400  # characters of a snippet
_CONSIDERED = 20  # occurrences of each term in a passage, as the middle of its snippet

# A character beyond ASCII, with the marks or Hangul letters that join it.
_UNIT = re.compile("[^\x00-\x7f][\u1160-\u11ff\u3099\u309a\uff9e\uff9f\u0653-\u0655]*")
_NO_STOP_WORD = f"(?!(?:{'|'.join(sorted(STOP_WORDS))}) )"

Span = tuple[int, int]


@dataclass(frozen=True)
class Match:
    page: int | None  # None in the office's XML
    part: str | None
    snippet: str
    marks: list[list[int]]  # where the query's words start and end in the snippet


def flattened(text: str) -> str:
    """The text's words as `words` gives them, with blanks for all else and at both ends."""
    if not text.isascii():
        text = _UNIT.sub(lambda unit: _flat_unit(unit[0]), text)
    return f" {text.encode().translate(ASCII_WORDS).decode()} "


def wanted(node: Node, negated: bool = False) -> Iterator[Terms | Near]:
    """The terms that a hit may have been found by."""
    if isinstance(node, And | Or):
        yield from (each for part in node.parts for each in wanted(part, negated))
    elif isinstance(node, Not):
        yield from wanted(node.part, not negated)
    elif isinstance(node, Terms | Near) and not negated:
        yield node


def wanted_in_text(tree: Node) -> list[Terms | Near]:
    found = (each for each in dict.fromkeys(wanted(tree)) if each[1] != ("*",))
    return [each for each in found if each.lists[-1] in TEXT_LISTS]


def spans(term: Terms | Near, flat: str, stop_words: bool = True) -> Iterator[Span]:
    """In flattened text. Each begins with the blank before its first word."""
    finder, letters = _finder(term, stop_words)
    if all(each in flat for each in letters):  # which is far quicker, and mostly enough
        yield from (match.span() for match in finder.finditer(flat))


def best_matches(terms: Sequence[Terms | Near], text: Sequence[Passage]) -> list[Match]:
    """One for each of the passages with most of the terms. Pages go first: they can be shown."""
    ranked = []
    for passage in text:
        flat, held = flattened(passage.text), set(passage.lists)
        looked_for = [each for each in terms if not held.isdisjoint(each.lists)]
        if found := {term: each for term in looked_for if (each := list(spans(term, flat)))}:
            rank = -len(found), passage.page is None, -sum(map(len, found.values()))
            ranked.append((rank, passage, found))
    ranked.sort(key=lambda each: each[0])
    return [_match(passage, found) for _, passage, found in ranked[:MOST_MATCHES]]


@lru_cache(1024)
def _finder(term: Terms | Near, stop_words: bool) -> tuple[re.Pattern[str], list[str]]:
    """With the runs of letters that any match has."""
    if isinstance(term, Near):
        first, second = _phrase(term.first, stop_words), _phrase(term.second, stop_words)
        between = f"(?: ++[^ ]++){{0,{term.most}}}? *"
        orders = [first + between + second, second + between + first]
        sought = f"(?:{orders[0] if term.ordered else '|'.join(orders)})(?= )"
    else:
        start = "^" if term.whole and term.patterns[0][0] != "*" else ""
        end = " $" if term.whole and term.patterns[-1][-1] != "*" else " "
        sought = f"{start}{_phrase(term.patterns, stop_words)}(?={end})"
    return re.compile(sought), re.findall("[^ *?]+", "*".join(term.words))


def _phrase(patterns: Sequence[str], stop_words: bool) -> str:
    def word(pattern: str) -> str:
        if pattern == "*":
            return "[^ ]++"
        body = "".join({"*": "[^ ]*", "?": "[^ ]"}.get(each, each) for each in pattern)
        if body == pattern:
            return body + "[^ ]*" * (len(pattern) == LONGEST_WORD)
        # The letters go first where there are some, since `re` finds those quickly.
        return f"(?={body} ){_NO_STOP_WORD * stop_words}[^ ]++"

    return " " + " ++".join(map(word, patterns))


@cache
def _flat_unit(unit: str) -> str:
    spaced = re.sub(f"[{UNSPACED}]", r" \g<0> ", fold(unit))
    return re.sub(f"[^\\w{UNSPACED}]|_", " ", spaced)


def _match(passage: Passage, found: dict[Terms | Near, list[Span]]) -> Match:
    def terms_around(span: Span) -> int:
        low, high = (span[0] - _BEFORE, 0), (span[1] + _AFTER, 0)
        return sum(bisect_left(each, low) < bisect_left(each, high) for each in found.values())

    considered = sorted(span for each in found.values() for span in islice(each, _CONSIDERED))
    middle = max(considered, key=terms_around) if len(found) > 1 else considered[0]
    near = [s for each in found.values() for s in each if abs(s[0] - middle[0]) < _LONGEST]
    (start, end), *marked = _in_original(passage.text, [middle, *sorted(near)])
    snippet, marks = _snippet(passage.text, start, min(end, start + _LONGEST), marked)
    lists = {name for term in found for name in term.lists}
    part = next((name for name, of in LIST_OF_PART.items() if lists == {of}), passage.part)
    return Match(passage.page, part, snippet, marks)


def _in_original(text: str, spans: list[Span]) -> list[Span]:
    """A finder's spans, as places in the text that was flattened."""
    ends, shifts, last = [0], [0], max(end for _, end in spans)
    for unit in () if text.isascii() else _UNIT.finditer(text):
        if ends[-1] > last:
            break
        shifts.append(shifts[-1] + len(_flat_unit(unit[0])) - len(unit[0]))
        ends.append(unit.end() + shifts[-1])
    found = []
    for start, end in spans:  # the blank before a match makes up for the one before the text
        before, after = bisect_right(ends, start) - 1, bisect_right(ends, end - 1) - 1
        first, final = start - shifts[before], end - 1 - shifts[after]
        if before + 1 < len(ends):  # it may begin or end inside what one character became
            first = min(first, ends[before + 1] - shifts[before + 1] - 1)
        if after + 1 < len(ends):
            final = min(final, ends[after + 1] - shifts[after + 1])
        found.append((first, final))
    return found


def _snippet(text: str, start: int, end: int, spans: list[Span]) -> tuple[str, list[list[int]]]:
    low, high = max(0, start - _BEFORE), min(len(text), end + _AFTER)
    shown = text[low:high].replace("\n", " ")
    first = shown.find(" ", 0, start - low) + 1 if low else 0
    last = shown.rfind(" ", end - low) if high < len(text) else len(shown.rstrip())
    last = len(shown) if last < 0 else last
    lead, tail = "… " if low else "", " …" if high < len(text) else ""
    marks: list[list[int]] = []
    for span in spans:
        left, right = (min(max(each - low, first), last) - first + len(lead) for each in span)
        if marks and left <= marks[-1][1]:
            marks[-1][1] = max(marks[-1][1], right)
        elif left < right:
            marks.append([left, right])
    return lead + shown[first:last] + tail, marks
