"""Any other office's XML beside its figures, formulas and tables, which are no pages."""

import re
from collections.abc import Iterator, Mapping

from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList, PartialPackage
from discmaker.intake.file_names import read_name, stem
from discmaker.intake.file_tree import PAGE_KINDS, Folder, Item, Kind
from discmaker.intake.packages import manifests
from discmaker.model.numbers import DocumentId

_FILE = r"""\b[^<>]{0,500}?\bfile\s*=\s*["']([^"'<>]+)"""
_IMAGE = rf"<(?:\w+:)?(?:(?:img|image){_FILE}|FileName>([^<>]+))"  # of ST.36, CNIPA and ST.96
_PAGE = re.compile(rf"(?i)<doc-page{_FILE}")
_DRAWINGS = re.compile(r"(?is)<(?:\w+:)?drawings\b.*?</(?:\w+:)?drawings>")
_PAGE_NUMBER = re.compile("0*[0-9]{1,4}")
_NO_PAGES = "it is an office's XML with its figures, but no facsimile of the pages"


def take(
    candidate_list: CandidateList, folder: Folder, described: Mapping[str, list[DocumentId]]
) -> Iterator[PartialPackage]:
    if folder.of_kind(Kind.PAGE_LIST):
        return
    files = {i.name.casefold(): i for i in folder.unused(*PAGE_KINDS) if not _has_own_name(i)}
    for text in folder.of_kind(Kind.RECORDS) if files else ():
        documents = described.get(text.label, [])
        if len(documents) != 1 or not documents[0].kind:
            continue
        xml = manifests.text_of(text)
        inline = set(_images(xml)) - set(map(manifests.base_name, _PAGE.findall(xml)))
        if not (images := {name: files[name] for name in inline if name in files}):
            continue
        for item in images.values():
            item.used = True
        if pdf := files.get(f"{stem(text.name).casefold()}.pdf"):
            candidate_list.add(documents[0], pdf.label, [[pdf]])
            continue
        drawings = _images("".join(_DRAWINGS.findall(xml)))
        faults = [
            rules.PACKAGE(f"its drawing {name} is missing", path=text.label)
            for name in drawings
            if name not in images
        ]
        held = [images[name] for name in drawings if name in images]
        yield PartialPackage(documents[0], text.label, _NO_PAGES, held, faults)


def _images(xml: str) -> list[str]:
    names = (manifests.base_name("".join(each)) for each in re.findall(_IMAGE, xml, re.IGNORECASE))
    return [name for name in dict.fromkeys(names) if not name.endswith(".pdf")]


def _has_own_name(item: Item) -> bool:
    """A document's or a page's. Some XML calls a figure 00000001.tif, as scans call a page."""
    name = read_name(item.name, None)
    is_document = name and name.number.office and name.number.kind
    return bool(is_document or _PAGE_NUMBER.fullmatch(stem(item.name)))
