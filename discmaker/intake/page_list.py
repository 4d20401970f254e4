"""WIPO's Pag.lst, which lists the pages of a document and the parts on each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from discmaker.exchange import text
from discmaker.model.errors import FormatError
from discmaker.model.parts import Part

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
