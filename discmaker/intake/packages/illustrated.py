"""Any other office's XML beside its figures, formulas and tables, which are no pages."""

import re
from collections.abc import Iterator, Mapping

from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList, PartialPackage
from discmaker.intake.file_names import has_own_name, stem
from discmaker.intake.file_tree import PAGE_KINDS, Folder, Kind
from discmaker.intake.packages import manifests
from discmaker.model.numbers import DocumentId

_FILE = r"""\b[^<>]{0,500}?\bfile\s*=\s*["']([^"'<>]+)"""
_IMAGE = rf"<(?:\w+:)?(?:(?:img|image|emi){_FILE}|FileName>([^<>]+))"  # ST.32, 36 and 96, CNIPA
_PAGE = re.compile(rf"(?i)<doc-page{_FILE}")
_DRAWINGS = re.compile(r"(?is)<(?:\w+:)?drawings\b.*?</(?:\w+:)?drawings>")
_NO_PAGES = "it is an office's XML with its figures, but no facsimile of the pages"


def take(
    candidate_list: CandidateList, folder: Folder, described: Mapping[str, list[DocumentId]]
) -> Iterator[PartialPackage]:
    if folder.of_kind(Kind.PAGE_LIST):
        return
    files = {i.name.casefold(): i for i in folder.unused(*PAGE_KINDS) if not has_own_name(i.name)}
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
