"""The sub-documents that a page may hold."""

from collections.abc import Iterable
from enum import IntFlag


class Part(IntFlag):
    """Values are the weights of ST.40 Annex F, so a page's parts are their sum."""

    BIBLIOGRAPHY = 64
    ABSTRACT = 2
    DESCRIPTION = 4
    CLAIMS = 32
    DRAWINGS = 16
    SEARCH_REPORT = 1
    AMENDMENT = 8


NO_PARTS = Part(0)
PARTS = {name.lower(): part for name, part in Part.__members__.items()}
WEIGHTS = {name: int(part) for name, part in PARTS.items()}  # far quicker to reckon with


def pages_by_part(parts_by_page: Iterable[Part]) -> dict[str, list[int]]:
    """Turn each page's parts into each part's page numbers, counted from 1."""
    pages = list(enumerate(map(int, parts_by_page), 1))
    found = {name: [n for n, parts in pages if parts & weight] for name, weight in WEIGHTS.items()}
    return {name: numbers for name, numbers in found.items() if numbers}
