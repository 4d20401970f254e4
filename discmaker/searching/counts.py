"""A query's hits, counted by office, kind, year, applicant and class."""

from dataclasses import dataclass
from typing import NamedTuple

from discmaker.searching.index import Index
from discmaker.searching.query import parse
from discmaker.searching.translation import translated
from discmaker.searching.tree import Node
from discmaker.searching.words import full_name, words

_FIELDS = {"office": "PC", "kind": "KD", "year": "PD", "class": "IC"}
_MOST, _MOST_YEARS = 10, 30


@dataclass(frozen=True)
class Count:
    value: str
    count: int
    query: str  # joined to the query with AND, it leaves these hits


class Counts(NamedTuple):
    lists: dict[str, list[Count]]
    more: list[str]  # the lists that are cut short


def counts(index: Index, tree: Node) -> Counts:
    query = translated(index, tree)
    sizes = dict.fromkeys(_FIELDS, 2_000) | {"applicant": 3 * _MOST}
    asked = {name: {"terms": {"field": name, "size": size}} for name, size in sizes.items()}
    answers = index.searcher.aggregate(query, asked)
    buckets = {
        name: sorted((-each["doc_count"], each["key"]) for each in answer["buckets"])
        for name, answer in answers.items()
    }
    years = sorted(buckets["year"], key=lambda each: -each[1])
    buckets["year"] = [(count, f"{int(year):04}") for count, year in years]
    found = {
        name: [Count(value, -count, f"{field}={value}") for count, value in buckets[name]]
        for name, field in _FIELDS.items()
    }
    # A name is spelt in many ways, and may be part of another, so its own query counts it.
    names: dict[str, Count] = {}
    for _, value in buckets["applicant"]:
        clause = f'PA="{full_name(words(value))}"'
        if words(value) and clause not in names:
            narrowed = query.and_must_match(translated(index, parse(clause).tree))
            names[clause] = Count(value, index.count(narrowed), clause)
    found["applicant"] = sorted(names.values(), key=lambda each: (-each.count, each.value))
    lists = {name: held[: _MOST_YEARS if name == "year" else _MOST] for name, held in found.items()}
    more = [
        name
        for name, held in found.items()
        if len(held) > len(lists[name]) or answers[name]["sum_other_doc_count"]
    ]
    return Counts(lists, more)
