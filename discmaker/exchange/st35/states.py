"""What the files of one batch come to, once their states (elements 15 and 16) are applied."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from discmaker.exchange.st35.components import Component, LogicalRecord
from discmaker.exchange.st35.documents import TapeDocument
from discmaker.exchange.st35.prefix import DELETE, IMAGES, MISSING, NEW, TEXT
from discmaker.model.findings import Finding, Rule, some_of
from discmaker.model.numbers import DocumentId
from discmaker.support.files import natural_key

STATE = Rule(
    "st35.state", "warning", None, "An ST.35 file replaces or deletes a document or part of one."
)


def current_documents(files: Iterable[list[LogicalRecord]]) -> Iterator[TapeDocument]:
    """A document that is given as new twice comes twice. A deleted one has no components."""
    given: dict[DocumentId, dict[int, list[LogicalRecord]]] = defaultdict(dict)
    for number, file in enumerate(files):
        for each in file:
            given[each.id].setdefault(number, []).append(each)
    for by_file in given.values():
        versions: list[TapeDocument] = []
        for held in sorted(by_file.values(), key=lambda held: _order(held[0])):
            for logical in held:
                versions = _applied(versions, logical)
        yield from versions


def _order(logical: LogicalRecord) -> tuple[object, ...]:
    """By date of production; on one day, new before changed, then by the file's name."""
    first = logical.first
    return first.prefix["produced"], logical.status != NEW, natural_key(first.place.label)


def _applied(versions: list[TapeDocument], logical: LogicalRecord) -> list[TapeDocument]:
    first = logical.first
    new = TapeDocument(logical.id, first.place)
    exists = any(each.components for each in versions)
    is_change = logical.status != NEW or any(
        each.status not in (NEW, MISSING) for each in logical.components
    )
    if not is_change:
        new.update(logical)
        return [*versions, new]

    def told(what: str) -> Finding:
        return STATE(f"{first.place}: {what}", path=first.place.label, document=logical.id)

    new.findings = [found for each in versions for found in each.findings]
    new.is_lost = any(each.is_lost for each in versions)
    if logical.status == DELETE:
        new.take_faults(logical)
        what = "it is deleted" if exists else "it is deleted, but is not in this batch"
        new.findings.append(told(what))
    elif exists and not _is_whole(logical.components):
        for each in versions:
            each.update(logical)
        versions[-1].findings.append(told(f"changed: {some_of(logical.components)}"))
        return versions
    else:
        new.update(logical)
        if exists:
            new.findings.append(told(f"it replaces the one in {versions[-1].label}"))
        else:
            new.findings.append(told("it replaces a document that is not in this batch"))
    return [new]


def _is_whole(components: list[Component]) -> bool:
    """Whether a replacement stands for the whole document, and not only for these components."""
    numbers = [each.key[1] for each in components if each.key[0] in IMAGES]
    pages = {number // 10_000 or number for number in numbers}
    states = {each.status for each in components}
    from_the_start = bool(pages) and pages == set(range(1, len(pages) + 1))
    if any(each.key[0] == TEXT for each in components):
        return DELETE not in states and (from_the_start or (states == {NEW} and bool(pages)))
    return from_the_start and states == {NEW}
