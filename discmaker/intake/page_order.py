"""The order of a document's page files, and gaps in their numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from discmaker.intake import rules
from discmaker.intake.file_names import stem, without_copy_mark
from discmaker.intake.file_tree import Item
from discmaker.model.documents import MAX_PAGES
from discmaker.model.findings import Finding, some_of
from discmaker.support.files import natural_key

_LEAST_COUNTER = 20  # a first number above this may be a scanner's counter, not a page


def order_pages(items: Sequence[Item], label: str) -> tuple[list[list[Item]], list[Finding]]:
    """The pages of a folder in order, each with its copies."""
    by_stem: dict[str, list[Item]] = defaultdict(list)
    for item in items:
        # In `scan (2)` the mark is the only number; in `0002 (1)` it marks a copy.
        bare = without_copy_mark(stem(item.name))
        by_stem[
            re.sub(
                "(?<![0-9])0+(?=[0-9])", "", bare if re.search("[0-9]", bare) else stem(item.name)
            )
        ].append(item)
    if len({without_copy_mark(each) for each in by_stem}) == 1 and len(by_stem) > 1:
        return _marked(by_stem, label)
    stems = sorted(by_stem, key=natural_key)
    numbers = [[int(digits) for digits in re.findall("[0-9]{1,40}", each)] for each in stems]
    places = [by_stem[each] for each in stems]
    for position in (-1, 0, -2, 1):
        if all(
            -len(each) <= position < len(each) and each[position] <= MAX_PAGES for each in numbers
        ):
            by_number = {each[position]: place for each, place in zip(numbers, places, strict=True)}
            if len(by_number) == len(places) and (len(places) > 1 or len(numbers[0]) <= 2):
                ordered, found = _numbered(by_number, label)
                return ordered, [*found, *_short_of_total(stems, max(by_number), label)]
    if len(places) == 1:
        return places, []
    names = some_of([place[0].name for place in places])
    found = [
        rules.ORDER(
            f"its pages are not numbered, and were taken in this order: {names}", path=label
        )
    ]
    series: dict[str, list[int]] = defaultdict(list)
    for each in stems:
        if match := re.fullmatch("(.*?)(?<![0-9])([0-9]{1,6})", each):
            series[match[1]].append(int(match[2]))
    return places, found + [gap for held in series.values() for gap in gaps(held, label, held[0])]


def gaps(numbers: Sequence[int], label: str, first: int = 1) -> Iterator[Finding]:
    """Numbers may start at 0."""
    runs = [(a + 1, b - 1) for a, b in pairwise([first - 1, *sorted(numbers)]) if b - a > 1]
    if runs:
        missing = some_of([low if low == high else f"{low}-{high}" for low, high in runs])
        yield rules.GAP(
            f"page {missing} is missing from the numbered pages; add it, or number them through "
            "in one folder",
            path=label,
        )


def _short_of_total(stems: Sequence[str], last: int, label: str) -> Iterator[Finding]:
    """For names such as `Page 2 of 3`."""
    match = re.search("[0-9][ _-]*(?:OF|VON|SUR)[ _-]*([0-9]{1,4})$", stems[-1])
    if match and int(match[1]) > last:
        message = f"its names count {match[1]} pages, but the last given is page {last}"
        yield rules.GAP(message, path=label)


def _numbered(
    by_number: Mapping[int, list[Item]], label: str
) -> tuple[list[list[Item]], list[Finding]]:
    numbers = sorted(by_number)
    found = []
    first = 1
    if numbers[0] > max(_LEAST_COUNTER, len(numbers)):
        first = numbers[0]
        found.append(
            rules.ORDER(
                f"its pages are numbered from {first}, which was taken as page 1", path=label
            )
        )
    return [by_number[number] for number in numbers], [*found, *gaps(numbers, label, first)]


def _marked(
    by_stem: Mapping[str, list[Item]], label: str
) -> tuple[list[list[Item]], list[Finding]]:
    """`scan`, `scan (2)`, `scan (3)`: the one with no mark comes just before the others."""
    marks = {each: re.search(r"\(([0-9]+)\)$", each) for each in by_stem}
    first = min((int(mark[1]) for mark in marks.values() if mark), default=1)
    by_number: dict[int, list[Item]] = defaultdict(list)
    for each, mark in marks.items():
        by_number[int(mark[1]) if mark else min(first - 1, 1)] += by_stem[each]
    return _numbered(by_number, label)
