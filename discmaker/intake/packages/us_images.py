"""The USPTO's bulk images: folders that spell the number, and TIFF files that hold it."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from discmaker.exchange.source_records import SourceRecord
from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList
from discmaker.intake.file_names import read_name, same_number
from discmaker.intake.file_tree import PAGE_KINDS, Folder, Item, Kind, by_name
from discmaker.intake.given_records import GivenRecord
from discmaker.intake.packages.us_image_list import ImageList, read_image_list
from discmaker.intake.page_order import gaps, order_pages
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.index_numbers import LAST_US_GRANT_OF_2000
from discmaker.model.numbers import DocumentId, WrittenNumber, as_written, read_number
from discmaker.model.records import Record
from discmaker.pages.tiff.uspto import UsptoTags, read_tags

_SPELT = re.compile(
    "(?:[01][0-9]|[DHTX][0-9]|RE|PP|RX|AI)/[0-9]{3}/[0-9]{2}[0-9A-O]|20[0-9]{2}/[0-9]{4}/[0-9]{3}"
)
_KINDS = {"D": "S", "RE": "E", "RX": "E", "PP": "P", "H": "H", "T": "I4", "X": "A", "AI": "I3"}


def take(candidate_list: CandidateList, folder: Folder) -> None:
    listing = by_name(folder.unused(Kind.PACKAGE_LIST), "us-patent-image.xml")
    is_ours = listing or candidate_list.records.defaults.office in (None, "US")
    spelt = _spelt(folder) if folder.items and is_ours else None
    if not (listing or spelt):
        return
    label, listed, faults = folder.label or ".", ImageList(), []
    if listing:
        listing.used = True
        try:
            listed = read_image_list(listing)
        except FormatError as error:
            faults.append(rules.PACKAGE(str(error), path=listing.label))
    pages = [item for item in folder.unused(*PAGE_KINDS) if not _is_named(item, spelt)]
    tags = {item: each for item in pages if (each := read_tags(item.path))}
    name = read_name(folder.name, "US")
    numbers = [
        spelt,
        listed.number,
        *(as_written(each.document) for each in tags.values()),
        name.number if name and name.is_telling else None,
    ]
    if not (number := next(filter(None, numbers), None)):
        candidate_list.findings += faults
        return
    if listing and listed.number and not same_number(listed.number, number):
        message = "it is the list of another document than its folders spell"
        faults.append(rules.PACKAGE(message, path=listing.label))
    kind = next((n.kind for n in numbers if n and n.kind and same_number(n, number)), None)
    number = replace(number, office="US", kind=kind)
    try:
        if pages:
            document = _identify(candidate_list, number, label)
            ordered, found = _in_order(pages, tags, label)
            name = read_name(pages[0].name, "US")
            if len(pages) == 1 and not tags and name and same_number(name.number, number):
                found = []  # PP000881.pdf is the document, not its page 881
            candidate_list.add(document, label, ordered, found).findings += faults
        else:
            document = DocumentId("US", number.number("US"), kind or "")
            candidate_list.findings += faults
    except FormatError as error:
        candidate_list.refuse(pages, str(error), label)
        return
    if listing and not faults:
        record = Record(document, listed.published, pages=listed.pages, parts=listed.parts)
        candidate_list.records.add(GivenRecord(SourceRecord(record, "its pages"), listing.label))


def take_tagged(candidate_list: CandidateList, items: list[Item]) -> list[Item]:
    """For files whose names tell nothing. Gives those whose tags tell nothing either."""
    by_document: dict[DocumentId, dict[Item, UsptoTags]] = defaultdict(dict)
    for item in items:
        if item.kind == Kind.PAGES and (tags := read_tags(item.path)):
            by_document[tags.document][item] = tags
    for document, held in by_document.items():
        label = next(iter(held)).label
        candidate_list.add(document, label, *_in_order(list(held), held, label))
    taken = {item for held in by_document.values() for item in held}
    return [item for item in items if item not in taken]


def _spelt(folder: Folder) -> WrittenNumber | None:
    names = "/".join((folder.path or Path(folder.label)).parts[-3:]).upper()
    if not _SPELT.fullmatch(names):
        return None
    number = read_number(f"US{names.replace('/', '')} A")  # a kind, to tell a fraction from one
    return number and replace(number, kind=None)


def _is_named(item: Item, folder: WrittenNumber | None) -> bool:
    """Whether it has a document's name of its own, which then counts."""
    name = read_name(item.name, "US")
    if not (name and name.is_telling):
        return False
    is_whole = name.number.office and name.number.kind
    return bool(is_whole or (folder and not same_number(name.number, folder)))


def _identify(candidate_list: CandidateList, number: WrittenNumber, label: str) -> DocumentId:
    if document := candidate_list.sure_of(number):
        return document
    digits = int("".join(number.groups))
    if number.letters or digits <= LAST_US_GRANT_OF_2000:  # the series has only one letter
        return candidate_list.records.identify(
            replace(number, kind=_KINDS.get(number.letters, "A"))
        )
    return candidate_list.identify(number, "A1" if digits > 10**10 else "B", label)


def _in_order(
    items: list[Item], tags: dict[Item, UsptoTags], label: str
) -> tuple[list[list[Item]], list[Finding]]:
    """By the tags, if all of them count the pages, and else by the files' names."""
    counted = [tags[item] for item in items if item in tags and tags[item].pages]
    if len(counted) < len(items) or not all(each.is_one_page for each in counted):
        return order_pages(items, label)
    by_page = defaultdict(list)
    for item in items:
        by_page[tags[item].page].append(item)
    after_last = max(each.pages for each in counted) + 1
    return [by_page[page] for page in sorted(by_page)], list(gaps([*by_page, after_last], label))
