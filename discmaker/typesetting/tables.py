"""Tables: the OASIS exchange model of ST.36 and ST.96, and the rows of ST.32 and HTML."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from discmaker.exchange.office_xml.dialects import Node
from discmaker.typesetting.tree import Block, Paragraph, TableCell, TableColumn, TextTable, text_of

_HEADS, _FEET = ("thead", "tablehead"), ("tfoot", "tablefoot")
_GROUPS = (*_HEADS, "tbody", "tablebody", *_FEET)
_ROWS, _COLUMN_HEADS = ("row", "tr"), ("tch", "tsh")  # the latter are ST.32's, and in no row
_FRAMES = {
    "all": "top bottom left right",
    "topbot": "top bottom",
    "sides": "left right",
    "top": "top",
    "bottom": "bottom",
}
_MM = {"mm": 1, "": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72, "pi": 25.4 / 6, "px": 25.4 / 300}
_MOST_SPANNED = 1000
_LONGEST_HEAD = 1000  # characters: a longer one would fill each page that repeats it
# No line ends at a no-break space, nor at a hyphen before a digit.
_WORD = re.compile("(?:[^ \n\u2000-\u2006\u2008-\u200a\u2e80-\uffff-]|-(?=[0-9])){1,40}-?")


def attribute(node: Node, name: str) -> str:
    """By its name in any case and namespace."""
    held = (value for key, value in node.items() if key.rpartition("}")[2].lower() == name)
    return next(held, "").strip()


def millimetres(length: str) -> float | None:
    match = re.fullmatch(r"([0-9]{1,5}(?:\.[0-9]*)?) ?([a-z]*)", length.strip().lower())
    return float(match[1]) * _MM[match[2]] or None if match and match[2] in _MM else None


def loose(table: Node) -> list[Node]:
    """What it holds beside rows and their columns, such as a title."""
    placed = (*_GROUPS, *_ROWS, *_COLUMN_HEADS, "colspec", "spanspec", "colgroup", "col")
    return [each for each in table if each.tag not in placed]


def has_rows(table: Node) -> bool:
    return any(each.tag in (*_GROUPS, *_ROWS) for each in table)


def read(table: Node, blocks_of: Callable[[Node], list[Block]]) -> TextTable:
    specs = _specs(table)
    places = {attribute(each, "colname"): x for x, each in specs.items()}
    places.pop("", None)
    spans = {attribute(each, "spanname"): each for each in table.iterfind("spanspec")}
    heads = [row for name in _COLUMN_HEADS if (row := table.findall(name))]
    rows, cells, taken = [*heads, *map(list, _rows(table))], [], set[tuple[int, int]]()
    for y, row in enumerate(rows):
        x = 0
        for entry in row:
            span = spans.get(attribute(entry, "spanname"), entry)
            named = places.get(attribute(span, "namest") or attribute(entry, "colname"))
            x = max(x, named or 0, _count(entry, "cb") - 1)
            while (x, y) in taken:
                x += 1
            last = max(x, places.get(attribute(span, "nameend"), 0), _count(entry, "ce") - 1)
            last = max(last, x + _count(entry, "colspan") - 1)
            last = next((n - 1 for n in range(x, last + 1) if (n, y) in taken), last)
            height = min(_height(entry), len(rows) - y)
            taken.update((n, m) for n in range(x, last + 1) for m in range(y, y + height))
            holder, *outer = entry.iterancestors()
            heirs = [entry, span, holder, specs.get(x, holder), *outer]
            align = _inherited(heirs, "align")
            align = {"center": "center", "right": "right", "char": "right"}.get(align, "left")
            below, right = (
                _inherited(heirs, name) not in ("0", "no", "false") for name in ("rowsep", "colsep")
            )
            cells.append(
                TableCell(x, y, last - x + 1, height, align, below, right, blocks_of(entry))
            )
            x = last + 1
    head_rows = len(heads) + sum(len(list(_rows(head))) for head in table.iterchildren(*_HEADS))
    head = [cell for cell in cells if cell.y < head_rows]
    is_long = sum(len(text_of(cell.blocks)) for cell in head) > _LONGEST_HEAD
    if is_long or any(cell.y + cell.rows > head_rows for cell in head):
        head_rows = 0
    frame = _inherited([table, *table.iterancestors()], "frame") or "all"
    count = max((cell.x + cell.columns for cell in cells), default=1)
    stated = (attribute(specs[x], "colwidth") if x in specs else "" for x in range(count))
    columns = _columns(cells, list(map(millimetres, stated)))
    return TextTable(columns, cells, head_rows, _FRAMES.get(frame, "").split())


def joined(blocks: list[Block]) -> list[Block]:
    """The groups of one table on one grid, so that a head stays over its own columns.

    The USPTO begins a new group wherever the columns change, as they do below each head.
    """
    first = next((at for at, each in enumerate(blocks) if isinstance(each, TextTable)), 0)
    groups = [each for each in blocks[first:] if isinstance(each, TextTable)]
    has_widths = all(column.width for each in groups for column in each.columns)
    is_one = groups[1:] and groups == blocks[first:] and not any(g.head_rows for g in groups[1:])
    if not (is_one and has_widths):
        return blocks
    edges = [
        [round(edge, 1) for edge in accumulate((c.width or 0 for c in each.columns), initial=0)]
        for each in groups
    ]
    grid, cells, y = sorted({edge for own in edges for edge in own}), list[TableCell](), 0
    for group, own in zip(groups, edges, strict=True):
        for cell in group.cells:
            left, right = (grid.index(own[at]) for at in (cell.x, cell.x + cell.columns))
            if left == right:  # a column with next to no width
                return blocks
            cells.append(replace(cell, x=left, columns=right - left, y=y + cell.y))
        y = max(cell.y + cell.rows for cell in cells)
    columns = _columns(cells, [right - left for left, right in pairwise(grid)])
    return [*blocks[:first], replace(groups[0], columns=columns, cells=cells)]


def _specs(table: Node) -> dict[int, Node]:
    """By column. One that gives no number follows the one before."""
    found, x = {}, -1
    for each in table.iterfind("colspec"):
        found[x := max(x + 1, _count(each, "colnum") - 1)] = each
    return found


def _height(entry: Node) -> int:
    in_st32 = _count(entry, "rb") and _count(entry, "re") - _count(entry, "rb")
    return max(1 + _count(entry, "morerows"), _count(entry, "rowspan"), 1 + in_st32)


def _columns(cells: list[TableCell], widths: Sequence[float | None]) -> list[TableColumn]:
    columns = [TableColumn(width) for width in widths]
    for cell in cells:
        words = (word for block in cell.blocks for word in _WORD.findall(text_of([block])))
        word = max(words, key=len, default="")
        spanned = columns[cell.x : cell.x + cell.columns]
        whole = sum(each.width or 1 for each in spanned)
        for column in spanned:
            share = word[: math.ceil(len(word) * (column.width or 1) / whole)]
            column.longest_word = max(column.longest_word, share, key=len)
        indents = (each.indent for each in cell.blocks if isinstance(each, Paragraph))
        columns[cell.x].indent = max([columns[cell.x].indent, *indents])
    return columns


def _rows(table: Node) -> Iterator[Node]:
    for child in sorted(table, key=lambda each: (each.tag not in _HEADS, each.tag in _FEET)):
        if child.tag in _GROUPS:
            yield from child.iterchildren(*_ROWS)
        elif child.tag in _ROWS:
            yield child


def _count(node: Node, name: str) -> int:
    stated = attribute(node, name)
    return min(int(stated), _MOST_SPANNED) if re.fullmatch("[0-9]{1,9}", stated) else 0


def _inherited(heirs: list[Node], name: str) -> str:
    return next(filter(None, (attribute(each, name) for each in heirs)), "").lower()
