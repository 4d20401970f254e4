"""The table of dialects, dialects.toml."""

import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from lxml import etree

Node = etree._Element


class Dialect:
    def __init__(self, table: dict[str, Any]) -> None:
        self._table = table
        self.parts: dict[str, str] = table.get("parts", {})
        self._compiled: dict[str, list[etree.XPath]] = {}

    def nodes(self, key: str, node: Node) -> list[Any]:
        """What the first of the key's paths finds that finds anything."""
        return next(filter(None, self._results(key, node)), [])

    def text(self, key: str, node: Node) -> str:
        """The first text that any of the key's paths finds. Its blanks are as in the file."""
        texts = (string(each) for found in self._results(key, node) for each in found)
        return next((text for text in texts if text.strip()), "")

    def _results(self, key: str, node: Node) -> Iterable[list[Any]]:
        if key not in self._compiled:
            paths = self._table.get(key, [])
            self._compiled[key] = [
                etree.XPath(path) for path in ([paths] if isinstance(paths, str) else paths)
            ]
        for path in self._compiled[key]:
            found = path(node)
            yield found if isinstance(found, list) else [found] if found else []


def string(found: Any) -> str:
    return "".join(found.itertext()) if isinstance(found, Node) else str(found)


@cache
def dialects() -> dict[str, Dialect]:
    """By the name of the element that holds a record."""
    tables = tomllib.loads(files(__package__).joinpath("dialects.toml").read_text("utf-8"))
    for name, table in tables.items():
        tables[name] = tables.get(table.get("like"), {}) | table
    return {name: Dialect(table) for table in tables.values() for name in table["elements"]}
