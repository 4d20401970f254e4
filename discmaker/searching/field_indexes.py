"""The field indexes as text for a disc (ST.40 §24c): each term, a tab, and its documents."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from discmaker.model.records import Record
from discmaker.searching.fields import ANNEX_H, lists_of
from discmaker.searching.terms import whole_terms, word_runs
from discmaker.searching.words import STOP_WORDS


class DocumentTerms(NamedTuple):
    """A document's share of the indexes."""

    document: str
    terms: dict[str, tuple[str, ...]]  # by field


def terms_of(record: Record) -> DocumentTerms:
    lists: dict[str, set[str]] = defaultdict(set)
    for name, term in whole_terms(record):
        lists[name].add(term)
    for name, words in word_runs(record):
        lists[name].update(words)
    terms = {}
    for name, field in ANNEX_H.items():
        found = set[str]().union(*(lists.get(each, ()) for each in lists_of(name)))
        if found:
            kept = found - STOP_WORDS if field.form == "text" else found
            terms[name] = tuple(map(sys.intern, kept))
    return DocumentTerms(str(record.id), terms)


def length(field: str, entries: Sequence[DocumentTerms]) -> int:
    """Of `lines`, in a small part of the time that making them takes."""
    distinct: set[str] = set()
    size = 0
    for document, terms in entries:
        if held := terms.get(field):
            distinct.update(held)
            size += len(held) * (1 + len(document))
    return size + len("".join(distinct).encode()) + len("\r\n") * len(distinct)


def lines(field: str, entries: Sequence[DocumentTerms]) -> Iterator[bytes]:
    documents: dict[str, list[str]] = defaultdict(list)
    for document, terms in entries:
        for term in terms.get(field, ()):
            documents[term].append(document)
    return (f"{term}\t{' '.join(documents[term])}\r\n".encode() for term in sorted(documents))
