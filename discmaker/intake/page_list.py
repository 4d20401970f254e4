"""WIPO's Pag.lst, which lists the pages of a document and the parts on each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from discmaker.exchange import text
from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList
from discmaker.intake.file_tree import Folder, Item, by_name
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, default_for, read_number
from discmaker.model.parts import Part
from discmaker.support.files import cause

_FLAGS = {
    "BD": Part.BIBLIOGRAPHY,
    "AB": Part.ABSTRACT,
    "DE": Part.DESCRIPTION,
    "CL": Part.CLAIMS,
    "DR": Part.DRAWINGS,
    "SR": Part.SEARCH_REPORT,
    "AM": Part.AMENDMENT,
}
_TAG = re.compile(r"<(/?DOC|DP)\b([^<>]*)>", re.I)
_ATTRIBUTE = re.compile(r"""([A-Za-z_]{1,20})=(?:"([^"]*)"|'([^']*)'|(\S*))""")


@dataclass
class ListedDocument:
    number: str  # as written; empty if the list gives none
    stated_pages: str
    pages: list[tuple[str, Part]] = field(default_factory=list)  # each file's name and parts


def take_listed(
    candidate_list: CandidateList, folder: Folder, listing: Item, named: DocumentId | None
) -> None:
    listing.used = True
    try:
        documents = list(read_page_list(listing.path.read_bytes()))
        for listed in documents:
            office = default_for(listed.number, candidate_list.records.defaults.office)
            written = read_number(listed.number, office)
            document = candidate_list.records.identify(written) if written else named
            if document is None:
                raise FormatError("neither it nor its folder names the document")
            if named and named != document and len(documents) == 1:
                raise FormatError(f"it lists {document}, but its folder is that of {named}")
            items = {
                name: by_name(folder.items, re.split(r"[/\\]", name)[-1])
                for name, _ in listed.pages
            }
            faults = [
                rules.PAGE_LIST(f"it lists {name}, which is not in its folder", path=listing.label)
                for name, item in items.items()
                if not item
            ]
            places = [[item] for name, _ in listed.pages if (item := items[name])]
            candidate = candidate_list.add(document, folder.label, places, faults)
            candidate.parts = [parts for _, parts in listed.pages]
    except (FormatError, OSError) as error:
        message = f"it cannot be read: {cause(error)}" if isinstance(error, OSError) else str(error)
        candidate_list.blame(named, folder.label, rules.PAGE_LIST(message, path=listing.label))


def read_page_list(data: bytes) -> Iterator[ListedDocument]:
    content, _ = text.decode(data)
    document, count = None, 0
    line, counted = 1, 0
    for tag in _TAG.finditer(content):
        line, counted = (
            line + len(re.findall("\r\n?|\n", content[counted : tag.start()])),
            tag.start(),
        )
        values = {name.upper(): "".join(value) for name, *value in _ATTRIBUTE.findall(tag[2])}
        name = tag[1].upper()
        if (name == "DOC") != (document is None):
            raise FormatError(f"line {line}: <{name}> is out of place")
        if document is None:
            columns = " ".join(values.get(key, "") for key in ("CC", "PN", "KC")).strip()
            number = columns if values.get("PN") else values.get("DOCID") or values.get("NOM", "")
            document = ListedDocument(number, values.get("NBP", "").lstrip("0"))
        elif name == "DP":
            expected = len(document.pages) + 1
            if values.get("N", "").lstrip("0") != str(expected) or not values.get("IMA"):
                raise FormatError(
                    f"line {line}: page {expected} should come here, with its file as IMA"
                )
            parts = Part(sum(part for key, part in _FLAGS.items() if values.get(key) == "1"))
            document.pages.append((values["IMA"], parts))
        else:
            if not document.pages or document.stated_pages not in ("", str(len(document.pages))):
                raise FormatError(
                    f"line {line}: it lists {len(document.pages)} pages where NBP says "
                    f"{document.stated_pages or 'nothing'}"
                )
            yield document
            document, count = None, count + 1
    if document or not count:
        raise FormatError("it is cut off before </DOC>" if document else "it lists no document")
