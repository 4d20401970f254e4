"""A front page's rows, sorted under the INID codes of WIPO ST.9."""

import re
from bisect import bisect
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from discmaker.model.text import PageText
from discmaker.recognition.front.layouts import FrontLayout
from discmaker.recognition.front.lost_codes import restored
from discmaker.recognition.rows import Run, TextRow, columns, crossings, levelled, rows_of, runs_of
from discmaker.recognition.spelling import squeezed

_CODE = re.compile(r"[^\w(\[【]{0,2}[(\[{【]?([1-9][0-9])[)\]}】]\.?(?:,?[(\[]([1-9][0-9])[)\]])?")
_FIELD_ENDS_AFTER = 125  # of blank paper
_HANGING = 50  # how far a code may stand from its column's edge
# Running text, where a line may begin with a reference numeral or with another field's label.
_PROSE = ("57", "64")


class InidField(NamedTuple):
    code: str
    language: str | None  # if its label tells
    label: str
    rows: list[TextRow]  # without code and label

    @property
    def lines(self) -> list[str]:
        return [row.text for row in self.rows if row.text]


def find_fields(
    page: PageText, layout: FrontLayout, *, one_column: bool = False
) -> list[InidField]:
    """In reading order. A field at the foot of a band's left column goes on in the right one."""
    runs = _within_margin(runs_of(levelled(page)), page.width)
    one_column = one_column or layout.columns == "one"
    gutter = page.width if one_column else _gutter(page, runs, layout)
    runs = restored(runs, gutter, layout, lambda row: getattr(_start(row, layout), "code", None))
    left, right = columns(runs, gutter)
    left_rows, right_rows = rows_of(left), rows_of(_last_code_only(right))
    starts = {row: start for row in left_rows if (start := _start(row, layout))}
    tops = [row.middle - 25 for row in _band_starts(starts, layout)]
    all_rows = rows_of(runs)
    fields: list[InidField] = []
    for band in range(len(tops) + 1):
        sides = [
            [row for row in rows if bisect(tops, row.middle) == band]
            for rows in (left_rows, right_rows)
        ]
        code = next((starts[row].code for row in sides[0] if band and row in starts), "")
        across = [row for row in all_rows if bisect(tops, row.middle) == band]
        if band == 0 and layout.in_head:
            sides = _beside([row.words for row in across], layout) or sides
        elif layout.columns == "any" and code != "57":
            sides = _as_they_lie(sides[0], sides[1], layout)
        elif code in layout.wide or (code == "57" and _run_together(*sides)):
            sides = [across]
        if layout.columns != "two":
            sides = [[piece for row in rows for piece in _parted(row)] for rows in sides]
        fields += _fields_of_band(sides, layout)
    return fields


def _beside(rows: list[Run], layout: FrontLayout) -> list[list[TextRow]]:
    """The columns of a head whose right one is narrow: it begins where its field does."""
    tails = (rows_of([row[at:]])[0] for row in rows for at in range(len(row)))
    starts = (
        (tail.left, start.code) for tail in tails if (start := _start(tail, layout)) and start.label
    )
    edge = next((left for left, code in starts if code == layout.in_head), None)
    return [rows_of(side) for side in columns(rows, edge - _HANGING // 2)] if edge else []


def _as_they_lie(
    left: list[TextRow], right: list[TextRow], layout: FrontLayout
) -> list[list[TextRow]]:
    """What stands to the right is a column from its first code on, but for rows that run across."""
    own: list[TextRow] = []
    joined, is_column = [row.words for row in left], False
    for row in right:
        beside = (each for each in left if abs(each.middle - row.middle) < 15)
        runs_across = any(row.left - each.right < 30 for each in beside)
        is_column = (is_column or bool(_start(row, layout))) and not runs_across
        if is_column:
            own.append(row)
        else:
            joined.append(row.words)
    return [rows_of(joined), own]


def _parted(row: TextRow) -> list[TextRow]:
    """Before each code that follows a gap, or another short field."""
    first = _CODE.match(squeezed(row.text))
    is_short = bool(first and first[1] not in ("54", *_PROSE))
    cuts = [
        at
        for at, (before, word) in enumerate(pairwise(row.words), 1)
        if _is_code([word]) and not _CODE.fullmatch(squeezed(before.text).rstrip(","))
        if is_short or word.left - before.right > _HANGING
    ]
    pieces = (row.words[start:end] for start, end in pairwise([0, *cuts, len(row.words)]))
    return [rows_of([piece])[0]._replace(middle=row.middle) for piece in pieces]


def _run_together(left: list[TextRow], right: list[TextRow]) -> bool:
    """Whether the first rows are one column, with only a space where the gutter would be."""
    pairs = [(a, b) for a, b in zip(left[:3], right, strict=False) if abs(a.middle - b.middle) < 15]
    return bool(pairs) and all(b.left - a.right < 30 for a, b in pairs)


def _band_starts(starts: dict[TextRow, InidField], layout: FrontLayout) -> Iterator[TextRow]:
    unseen = set(layout.bands)  # the EPO repeats the label of (84) under each applicant
    is_below_title = False
    for row, start in starts.items():
        begun = {codes for codes in unseen if start.code in codes.split()}
        if begun or start.code in layout.wide or (is_below_title and start.code):
            unseen -= begun
            is_below_title = start.code == "54" and "54" in layout.wide
            yield row


def _fields_of_band(sides: list[list[TextRow]], layout: FrontLayout) -> Iterator[InidField]:
    field = None
    for rows in sides:
        above, is_open = None, True
        for row in rows:
            start = _start(row, layout)
            is_near = above is None or row.middle - above.middle < _FIELD_ENDS_AFTER
            if start and not start.code and not is_near:  # a foot, which interrupts no field
                is_open = False
            elif start and (field is None or _ends(field, start, row, layout)):
                field, is_open = start, True
                yield field
            elif field and is_open:
                is_open = is_near
                field.rows.extend([row] * is_open)
            above = row


def _ends(field: InidField, start: InidField, row: TextRow, layout: FrontLayout) -> bool:
    if field.code not in _PROSE:
        return True
    has_code = bool(_CODE.match(squeezed(row.text)))
    if field.code == "57":
        return bool(start.label) and (has_code or start.code in ("", "57"))
    return has_code or start.code in layout.bands


def _start(row: TextRow, layout: FrontLayout) -> InidField | None:
    """The field that begins in this row. OCR misreads a label less often than a code."""
    text = squeezed(row.text)
    if not text.startswith(("(64)", "[64]")) and (label := layout.label.match(text)):
        code, _, language = str(label.lastgroup)[1:].partition("_")
        end, spelt = label.end(), label[str(label.lastgroup)]
    elif number := _CODE.match(text):
        code = "21" if number[1] == "21" else number[2] or number[1]
        language, end, spelt = "", number.end(), ""
    else:
        return None
    return InidField(code, language or None, spelt, [row._replace(text=_after(row.text, end))])


def _after(text: str, count: int) -> str:
    """What follows so many characters that are not blanks."""
    at = 0
    while count:
        count, at = count - (text[at] != " "), at + 1
    return text[at:].lstrip(" :：")


def _is_code(run: Run) -> bool:
    return run[0].text[0] in "([（【" and bool(
        _CODE.match(squeezed("".join(w.text for w in run[:3])))
    )


def _within_margin(runs: list[Run], width: int) -> list[Run]:
    """Without the number and bar code that run up the left margin, which OCR reads as specks."""
    edges = sorted(run[0].left for run in runs if _is_code(run) and run[0].left < width / 4)
    if len(edges) < 2:
        return runs
    return columns(runs, edges[len(edges) // 4] - _HANGING // 3)[1]


def _gutter(page: PageText, runs: list[Run], layout: FrontLayout) -> int:
    """Where few words stand, and codes and lines begin just to the right."""
    leeway = 0.16 if layout.columns == "any" else 0.08
    places = range(int((0.5 - leeway) * page.width), int((0.5 + leeway) * page.width) + 1, 8)
    body = [run for run in runs if 0.14 < run[0].top / page.height < 0.6]
    counts = crossings((word for run in body for word in run), places)
    codes = [run[0].left for run in body if _is_code(run)]
    edges = [run[0].left for run in body if len(run) > 4]
    scores = [
        count
        - 2 * sum(0 < code - place < _HANGING for code in codes)
        - 0.5 * sum(0 < edge - place < _HANGING for edge in edges)
        for place, count in zip(places, counts, strict=True)
    ]
    return places[scores.index(min(scores))]


def _last_code_only(runs: list[Run]) -> list[Run]:
    """A centred title such as (12) may reach into the right column, before (10) or (11)."""
    numbers = [run for run in runs if _is_code(run) and run[0].text.strip("([（")[:1] in "14"]
    return [
        run
        for run in runs
        if not any(
            run[-1].right < number[0].left and abs(run[0].top - number[0].top) < 20
            for number in numbers
        )
    ]
