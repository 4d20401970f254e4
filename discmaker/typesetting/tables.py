"""Tables: the OASIS exchange model of ST.36 and ST.96, and the rows of ST.32."""

import re
from collections.abc import Callable, Iterator

from discmaker.exchange.office_xml.dialects import Node
from discmaker.typesetting.tree import Block, TableCell, TableColumn, TextTable, text_of

_HEADS, _FEET = ("thead", "tablehead"), ("tfoot", "tablefoot")
_GROUPS = (*_HEADS, "tbody", "tablebody", *_FEET)
_FRAMES = {
    "all": "top bottom left right",
    "topbot": "top bottom",
    "sides": "left right",
    "top": "top",
    "bottom": "bottom",
}
_MM = {"mm": 1, "": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72, "pi": 25.4 / 6, "px": 25.4 / 300}
_MOST_SPANNED = 200
_WORD = re.compile("[^\\s\u2e80-\uffff-]{1,30}-?")


def attribute(node: Node, name: str) -> str:
    """By its name in any case and namespace."""
    held = (value for key, value in node.items() if key.rpartition("}")[2].lower() == name)
    return next(held, "").strip()


def millimetres(length: str) -> float | None:
    match = re.fullmatch(r"([0-9]{1,5}(?:\.[0-9]*)?) ?([a-z]*)", length.strip().lower())
    return float(match[1]) * _MM[match[2]] or None if match and match[2] in _MM else None


def loose(table: Node) -> list[Node]:
    """What it holds beside rows and their columns, such as a title."""
    return [each for each in table if each.tag not in (*_GROUPS, "row", "colspec", "spanspec")]


def read(table: Node, blocks_of: Callable[[Node], list[Block]]) -> TextTable:
    specs = table.findall("colspec")
    places = {attribute(each, "colname"): x for x, each in enumerate(specs)}
    places.pop("", None)
    rows, cells, taken = list(_rows(table)), [], set[tuple[int, int]]()
    for y, row in enumerate(rows):
        x = 0
        for entry in row:
            named = places.get(attribute(entry, "namest") or attribute(entry, "colname"))
            x = max(x, named or 0, _count(entry, "cb") - 1)
            while (x, y) in taken:
                x += 1
            last = max(x, places.get(attribute(entry, "nameend"), 0), _count(entry, "ce") - 1)
            last = next((n - 1 for n in range(x, last + 1) if (n, y) in taken), last)
            height = min(1 + _count(entry, "morerows"), len(rows) - y)
            taken.update((n, m) for n in range(x, last + 1) for m in range(y, y + height))
            heirs = [entry, row, *specs[x : x + 1], table, *table.iterancestors()]
            align = _inherited(heirs, "align")
            align = {"center": "center", "right": "right", "char": "right"}.get(align, "left")
            below, right = (
                _inherited(heirs, name) not in ("0", "false") for name in ("rowsep", "colsep")
            )
            cells.append(
                TableCell(x, y, last - x + 1, height, align, below, right, blocks_of(entry))
            )
            x = last + 1
    count = max((cell.x + cell.columns for cell in cells), default=1)
    widths = [millimetres(attribute(each, "colwidth")) for each in specs] + [None] * count
    columns = [TableColumn(width) for width in widths[:count]]
    for cell in (each for each in cells if each.columns == 1):
        words = [word for block in cell.blocks for word in _WORD.findall(text_of([block]))]
        column = columns[cell.x]
        column.longest_word = max([column.longest_word, *words], key=len)
    head_rows = sum(len(head.findall("row")) for head in table.iterchildren(*_HEADS))
    if any(cell.y < head_rows < cell.y + cell.rows for cell in cells):
        head_rows = 0
    frame = _inherited([table, *table.iterancestors()], "frame") or "all"
    return TextTable(columns, cells, head_rows, _FRAMES.get(frame, "").split())


def _rows(table: Node) -> Iterator[Node]:
    for child in sorted(table, key=lambda each: (each.tag not in _HEADS, each.tag in _FEET)):
        if child.tag in _GROUPS:
            yield from child.iterchildren("row")
        elif child.tag == "row":
            yield child


def _count(node: Node, name: str) -> int:
    stated = attribute(node, name)
    return min(int(stated), _MOST_SPANNED) if re.fullmatch("[0-9]{1,9}", stated) else 0


def _inherited(heirs: list[Node], name: str) -> str:
    return next(filter(None, (attribute(each, name) for each in heirs)), "").lower()
