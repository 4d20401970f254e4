"""Titles and abstracts."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import dropwhile, pairwise, takewhile

from discmaker.model.text import PageText
from discmaker.recognition.front.fields import InidField
from discmaker.recognition.rows import TextRow, columns, rows_of, runs_of
from discmaker.recognition.spelling import (
    ASIAN,
    LATIN_FOR_CYRILLIC,
    Vocabulary,
    running,
    tokens,
    without_false_capitals,
)

_SCRIPTS = {"ko": "[가-힣]", "ja": "[ぁ-ヿ一-鿿]", "zh": "[一-鿿]", "ru": "[А-я]"}
_STRAY = re.compile(r"[|\\{}_~^§¢£©«»=<>?@#$\ufffd]|\([0-9]{2}\) [A-Z]|[.]{3}")
_CUT_SHORT = re.compile(r"(?i)(?:[-,]| (?:and|or|of|for|the|with))$")
_SMALL_WORDS = {"A", "AN", "AND", "FOR", "IN", "OF", "THE", "TO", "WITH"}
_HEADING = re.compile(
    r"BACKGROUND|CROSS.?REF|(?:TECHNICAL )?FIELD|SUMMARY|RELATED|REFERENCES? TO|DESCRIPTION|"
    r"SPECIFICATION|BRIEF|ORIGIN OF|STATEMENT|INTRODUCTION|PRIOR ART"
)
_LINE = 60  # the most that lines of one paragraph are apart


def paragraphs(rows: Sequence[TextRow], spacing: float = 1.3) -> list[list[str]]:
    """Parted where the lines are further apart than elsewhere."""
    rows = [row for row in rows if any(map(str.isalnum, row.text))]
    steps = [below.middle - above.middle for above, below in pairwise(rows)]
    asian = any(ASIAN.search(row.text) for row in rows)
    usual = sorted(step for step in steps if 25 < step < (_LINE + 10 if asian else 50))
    limit = spacing * usual[len(usual) // 2] if usual else 50
    found = [[row.text] for row in rows[:1]]
    for row, step in zip(rows[1:], steps, strict=True):
        if step > limit or (step < 0 and found[-1][-1].endswith((".", "。"))):
            found.append([])
        found[-1].append(row.text)
    return found


def title_of(lines: Sequence[str], language: str | None, known: Vocabulary) -> str | None:
    title = running(lines, known).strip(" |_—")
    title = re.sub(r" ?[0-9]+ Claims?\b.*|(?:(?<=\w{3})(?<!etc)|(?<=[가-힣]))\.$", "", title)
    if language in ("ja", "zh"):
        title = re.sub(r" (?=[^ -~])|(?<=[^ -~]) ", "", title)
    title = without_false_capitals(title)
    if language == "en":
        title = title.translate(LATIN_FOR_CYRILLIC)
    is_sound = (
        _is_in(title, language)
        and 2 <= len(title) <= 600
        and not _STRAY.search(title)
        and not _CUT_SHORT.search(title)
        and all(title.count(a) == title.count(b) for a, b in ("()", "[]"))
    )
    return title if is_sound else None


def respelt(title: str, known: Vocabulary) -> str:
    """Layers and OCR run capitals together and drop an I, often in both printings of a title."""

    def borne_out(found: re.Match[str]) -> str:
        word = found[0]
        if known.in_prose(word) or word in _SMALL_WORDS:
            return word
        cuts = [(word[:at], word[at:]) for at in range(1, len(word))]
        spellings = {f"{a} {b}" for a, b in cuts if _are_two_words(a, b, known)}
        if len(word) > 4:
            slips = [f"{a}I{b}" for a, b in [("", word), *cuts]]
            slips += [f"{a}I{b[1:]}" for a, b in [("", word), *cuts] if b[0] in "l1"]
            spellings.update(filter(known.in_prose, slips))
        return spellings.pop() if len(spellings) == 1 else word

    return re.sub(r"\b(?=\w*[A-Z]{2})[A-Zl1]{3,}\b", borne_out, title)


def _are_two_words(first: str, second: str, known: Vocabulary) -> bool:
    if known.has_pair(first, second):
        return all(each in _SMALL_WORDS or len(each) > 2 for each in (first, second))
    if second in ("AND", "FOR", "OF", "WITH"):
        return len(first) > 3 and first not in ("THERE", "WHERE") and known.in_prose(first)
    return first == "AND" and len(second) > 4 and known.in_prose(second)


def second_printing(page: PageText, front: PageText, known: Vocabulary) -> str | None:
    """The title above a US description, if the text and the front page bear it out."""
    column = rows_of(columns(runs_of(page, 0.17), page.width // 2)[0])
    rows = dropwhile(lambda row: not re.search("[A-Z]{3}", row.text), column)  # head, and numbers
    capitals = takewhile(lambda row: row.text.isupper() and not _HEADING.match(row.text), rows)
    found = paragraphs(list(capitals))
    title = respelt(title_of(found[0], "en", known) or "", known) if found else ""
    words = tokens(title)
    on_front = {word.text.casefold() for word in front.words if word.text.isupper()}
    is_there = 2 * sum(word in on_front for word in words) >= len(words) > 0
    return title if is_there and all(map(known.in_prose, words)) else None


def checked_title(title: str, repeated: Sequence[str], known: Vocabulary) -> str | None:
    """Where a title's two printings differ, the text may tell which is right.

    `repeated` are the first words of the description, with the second printing among them.
    """
    ours = title.split()
    theirs = [word for word in repeated if not word.islower()]
    edits = SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
    words: list[str] = []
    for at, (tag, a, b, c, d) in enumerate(edits):
        mine, other = ours[a:b], theirs[c:d]
        if tag == "replace" and at == len(edits) - 1:  # the next heading follows
            other = other[: len(mine)]
        elif tag == "replace" and at == 0:
            other = other[-len(mine) :]
        is_inside = 0 < at < len(edits) - 1
        if tag == "insert" and is_inside and _SMALL_WORDS.issuperset(other):
            mine = other
        elif tag == "delete" and is_inside and all(_is_speck(word, known) for word in mine):
            mine = []
        elif tag == "replace" and _are_alike("".join(mine), "".join(other)):
            if _is_borne_out(other, known) and not _is_borne_out(mine, known):
                mine = other
            elif not _is_borne_out(mine, known) and _differ(mine, other):
                return None
        words += mine
    return " ".join(words)


def _are_alike(one: str, other: str) -> bool:
    return SequenceMatcher(None, one, other).ratio() > 0.7


def _is_speck(word: str, known: Vocabulary) -> bool:
    return word not in _SMALL_WORDS and (len(word) < 2 or (len(word) < 5 and known[word] < 2))


def _is_borne_out(words: Sequence[str], known: Vocabulary) -> bool:
    return all(known[word.strip(",;:()")] > 1 or word in _SMALL_WORDS for word in words)


def _differ(one: Sequence[str], other: Sequence[str]) -> bool:
    """By more than spaces, marks, or a piece that is missing from the second."""
    return "".join(tokens(" ".join(other))) not in "".join(tokens(" ".join(one)))


def abstract_of(field: InidField, language: str | None, known: Vocabulary) -> str | None:
    """Up to its figure. One that goes on overleaf, or is cut short, is left out."""
    found = paragraphs(field.rows, 1.7)
    lines = found[0] if found else []
    while lines and len(lines[-1]) < 12 and not lines[-1].endswith((".", "。")):
        lines.pop()
    text = running(lines, known).lstrip(" |_—-:")
    if language == "en":
        text = without_false_capitals(text)
    is_whole = text.endswith((".", "。", ".)")) and len(tokens(text)) >= 8
    return text if is_whole and _is_in(text, language) else None


def _is_in(text: str, language: str | None) -> bool:
    if language is None or language in _SCRIPTS:
        return bool(re.search(_SCRIPTS.get(language or "", r"[^\W\d]"), text))
    return not ASIAN.search(text) and sum(map(str.isalpha, text)) > len(text) / 3
