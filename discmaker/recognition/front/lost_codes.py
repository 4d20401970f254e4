"""A title has no label, so where OCR loses its code, only its place on the page tells it."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from discmaker.model.text import Word
from discmaker.recognition.front.layouts import FrontLayout
from discmaker.recognition.rows import Run, TextRow, columns, rows_of

CodeOf = Callable[[TextRow], str | None]  # of the field that a row begins

_SQUARE = re.compile(r"\W{0,2}[5S]4\W{0,2}|[(\[]\S{1,3}|\S{1,3}[)\]]|[5S]4[1JIl]|[1Il][5S]4[1J]?")
_CIRCLE = re.compile(r"\S{0,3}[©®@§)]\S?|\(\S{1,3}|[5S][47]")
_MARGIN = 25  # words that end further left than this from the codes stand in the margin
_LINE, _PARAGRAPH, _APART = 48, 75, 125  # steps from row to row


def restored(runs: list[Run], gutter: int, layout: FrontLayout, code_of: CodeOf) -> list[Run]:
    """With (54), and any (57) after it, in the place of what was read for them."""
    if not layout.lost_codes:
        return runs
    left = rows_of(columns(runs, gutter)[0])
    if layout.lost_codes == "bracketed":
        found, mark = dict(_in_capitals(left, code_of)), _SQUARE
    else:
        found, mark = dict(_after_a_gap(left, rows_of(runs), code_of)), _CIRCLE

    def mended(word: Word) -> list[Word]:
        if word not in found:
            return [word]
        code = word._replace(text=f"({found[word]})")
        return [code] if mark.fullmatch(word.text) else [code._replace(right=word.left), word]

    return [[each for word in run for each in mended(word)] for run in runs] if found else runs


def _in_capitals(rows: Sequence[TextRow], code_of: CodeOf) -> Iterator[tuple[Word, str]]:
    """A US title stands above the first party, or in 1970 and 1971 above the count of claims."""
    codes = list(map(code_of, rows))
    if "54" in codes:
        return
    for at, row in enumerate(rows):
        if codes[at] in ("71", "72", "75", "76") or re.match(r"\W*[0-9]+ ?Claims?\b", row.text):
            above = [each for each in range(at - 1, -1, -1) if _has_letters(rows[each])]
            title = list(takewhile(lambda n: codes[n] is None and _is_capitals(rows[n]), above))
            marked = [n for n in title if _SQUARE.fullmatch(rows[n].words[0].text)]
            first = marked[0] if marked else title[-1] if title else 0
            # Without a trace of the code, a row above may be a part that was misread.
            is_apart = first and rows[first].middle - rows[first - 1].middle > _LINE + 12
            if title and (marked or is_apart):
                yield rows[first].words[0], "54"
                return


def _has_letters(row: TextRow) -> bool:
    return bool(re.search("[A-Za-z]{2}", row.text))


def _is_capitals(row: TextRow) -> bool:
    return len(re.findall("[A-Z]", row.text)) > 3 * len(re.findall("[a-z]", row.text))


def _after_a_gap(
    left: Sequence[TextRow], rows: Sequence[TextRow], code_of: CodeOf
) -> Iterator[tuple[Word, str]]:
    """At the EPO and in Germany, it is the first field without a label below the filing data."""
    filing = next((row for row in left if code_of(row) in ("21", "22")), None)
    if filing is None or "54" in map(code_of, left):
        return
    rows = [row for row in rows if row.middle >= filing.middle and _has_letters(row)]
    edge = min(row.left for row in left if code_of(row) and row.middle >= filing.middle)
    rows = [
        kept[0]
        for row in rows
        if (kept := rows_of(columns([row.words], edge - _MARGIN)[1])) and _has_letters(kept[0])
    ]
    for at in range(1, len(rows)):
        row, gap = rows[at], rows[at].middle - rows[at - 1].middle
        if gap < _PARAGRAPH or row.left > edge + 110 or code_of(row) is not None:
            continue
        end = at + 1
        while end < len(rows) and _goes_on(rows[end - 1], rows[end]):
            end += 1
        text = " ".join(each.text for each in rows[at:end])
        if ":" in text or end > at + 4:
            continue
        if _is_circled(row) or (gap > _APART and text.endswith(".") and text[0].isupper()):
            yield row.words[0], "54"
            for below in rows[end : end + 1]:
                is_near = below.middle - rows[end - 1].middle < _APART
                if is_near and _is_circled(below) and code_of(below) is None:
                    yield below.words[0], "57"
            return


def _goes_on(row: TextRow, below: TextRow) -> bool:
    return below.middle - row.middle < _LINE and not _is_circled(below)


def _is_circled(row: TextRow) -> bool:
    return len(row.words) > 1 and bool(_CIRCLE.fullmatch(row.words[0].text))
