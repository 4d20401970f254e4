"""The tables of an HTML file, which is what many a search service saves under the name .xls."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from discmaker.exchange import text
from discmaker.exchange.source_records import BAD_RECORD, Defaults, Reading, assumed_encoding
from discmaker.exchange.tables.columns import Row
from discmaker.exchange.tables.workbooks import MAX_CELLS, read_sheets
from discmaker.model.errors import FormatError

_START = re.compile(r"(?i)<(?:html|table)\b")
_CHARSET = re.compile(r"""(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)""")
_BREAK = "\u2028"  # stands for the end of a line while the markup's own are made blanks
_WIDEST = 1_000  # columns of one cell, as in browsers


def recognises(head: bytes, name: str) -> bool:
    """Only by that name: other web pages, such as a proof sheet, may lie in a batch."""
    start = text.start_of(head).lstrip()
    is_markup = start.startswith("<") and _START.search(start) and "<Workbook" not in start
    return name.lower().endswith(".xls") and bool(is_markup)


def read(path: Path, defaults: Defaults) -> Reading:
    try:
        with path.open("rb") as file:
            declared = _CHARSET.search(text.start_of(file.read(1 << 16)))
        with text.open_text(path, declared and declared[1]) as source:
            content, assumed = text.mended(source.read())
        tables = {f"table {n}": list(_rows(each)) for n, each in enumerate(_tables(content), 1)}
    except (FormatError, UnicodeError) as error:
        yield BAD_RECORD(str(error) if isinstance(error, FormatError) else "its text is damaged")
        return
    if assumed:
        yield assumed_encoding(assumed)
    yield from read_sheets(tables, defaults)


def _tables(content: str) -> list[Any]:
    from lxml import etree

    lower = content.lower()
    if lower.rfind("</table") <= max(lower.rfind("<td"), lower.rfind("<table")):
        raise FormatError("it is a web page with no table, or one that is cut off")
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, huge_tree=True)
    root = etree.fromstring(content.encode(), parser)
    if root is None:
        return []
    etree.strip_elements(root, "script", "style", with_tail=False)
    for each in root.iter("br", "p", "div", "li", "td", "th"):
        each.tail = _BREAK + (each.tail or "")
        if each.tag != "br":
            each.text = _BREAK + (each.text or "")
    return list(root.iter("table"))


def _rows(table: Any) -> Iterator[Row]:
    """A cell that spans rows counts in each of them."""
    spanning: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    size = 0
    own = (row for row in table.iter("tr") if next(row.iterancestors("table")) is table)
    for line, row in enumerate(own, 1):
        cells = {at: held for at, (last, held) in spanning.items() if line <= last}
        at = 0
        for cell in row.xpath("td | th"):
            while at in cells:
                at += 1
            lines = "".join(cell.itertext()).split(_BREAK)
            held = "\n".join(filter(None, (re.sub(r"[ \t\r\n]+", " ", x).strip() for x in lines)))
            for _ in range(min(_span(cell, "colspan"), _WIDEST)):
                cells[at], spanning[at] = held, (line + _span(cell, "rowspan") - 1, held)
                at, held = at + 1, ""
        width = max(cells, default=0) + 1
        if (size := size + width) > MAX_CELLS:
            raise FormatError(f"a table spans over {MAX_CELLS:,} cells")
        yield Row(line, [cells.get(each, "") for each in range(width)])


def _span(cell: Any, name: str) -> int:
    match = re.match(r"\s*0*([1-9][0-9]{0,5})", cell.get(name, ""))
    return int(match[1]) if match else 1
