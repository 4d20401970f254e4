"""The EPO's publication packages: a PDF of the pages, and XML with its inline images."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList, PartialPackage
from discmaker.intake.file_names import read_name, stem
from discmaker.intake.file_tree import PAGE_KINDS, Folder, Item, Kind, by_name
from discmaker.intake.packages import manifests
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, parse_id

_IMAGE = r"""<(?:img|doc-page|emi)\b[^<>]{0,500}?\bfile\s*=\s*["']([^"'<>]+)"""
_DRAWING = re.compile("(?i)imgf[0-9]+")
_NO_PDF = "it is an EPO package without its PDF, so it has text and images but no pages"


def take(
    candidate_list: CandidateList, folder: Folder, described: Mapping[str, list[DocumentId]]
) -> Iterator[PartialPackage]:
    """A package is known by its toc.xml, or by an EP document's XML that names files beside it."""
    files = {item.name.casefold(): item for item in folder.unused(*PAGE_KINDS)}
    texts = {
        item: documents[0]
        for item in folder.of_kind(Kind.RECORDS)
        if len(documents := described.get(item.label, [])) == 1 and documents[0].office == "EP"
    }
    if toc := by_name(folder.unused(Kind.PACKAGE_LIST), "toc.xml"):
        try:
            yield from _by_toc(candidate_list, folder, toc, files, texts)
        except FormatError as error:
            for item in (toc, *files.values()):
                item.used = True
            named = next(iter(texts.values())) if len(texts) == 1 else None
            candidate_list.blame(named, folder.label, rules.PACKAGE(str(error), path=toc.label))
    if not texts:
        return
    unnamed = {name: item for name, item in files.items() if not item.used and not _is_named(item)}
    for text, document in texts.items() if unnamed else ():
        if document.kind and manifests.found_in(text, r"<(?:ep-patent-document|patdoc)\b"):
            names = [f"{stem(text.name).casefold()}.pdf", *["document.pdf"] * (len(texts) == 1)]
            pdfs = [unnamed[name] for name in names if name in unnamed]
            images = [unnamed[name] for name in _images(text) if name in unnamed]
            if pdfs or images:
                yield from _take(candidate_list, folder, document, pdfs[:1], images, _images(text))


def _by_toc(
    candidate_list: CandidateList,
    folder: Folder,
    toc: Item,
    files: Mapping[str, Item],
    texts: Mapping[Item, DocumentId],
) -> Iterator[PartialPackage]:
    if not manifests.found_in(toc, r"<(?:\w+:)?application-body\b"):
        return  # a list of something else
    toc.used = True
    root, *inner = manifests.elements(toc)
    names = [
        manifests.base_name(each.get("filename", "")) for each in inner if each.tag == "extref"
    ]
    text = next((item for item in texts if item.name.casefold() in names), None)
    stated = None
    with suppress(FormatError):
        stated = parse_id(root.get("id", ""), root.get("country") or "EP", root.get("kind"))
    document = texts[text] if text and texts[text].kind else stated
    if document is None:
        raise FormatError("neither it nor the package's XML names the document")
    if stated and stated != document and len(stated.number) <= 7:  # of eight, it is the filing's
        raise FormatError(f"it lists {stated}, but the package's XML is of {document}")
    listed = [files[name] for name in dict.fromkeys(names) if name in files]
    pdfs = [item for item in listed if item.name.casefold().endswith(".pdf")]
    images = [item for item in listed if item not in pdfs]
    inline = _images(text) if text else names
    if text and images and not any(name.endswith(".pdf") or name in inline for name in names):
        if lost := [name for name in names if not by_name(folder.items, name)]:
            raise FormatError(f"it lists {lost[0]}, which is not in its folder")
        pdfs, images = images, []  # images that the text does not use are the pages
    yield from _take(candidate_list, folder, document, pdfs, images, inline)


def _take(
    candidate_list: CandidateList,
    folder: Folder,
    document: DocumentId,
    pages: list[Item],
    images: list[Item],
    wanted: list[str],
) -> Iterator[PartialPackage]:
    label = folder.label or "."
    for item in images:
        item.used = True
    if pages:
        candidate_list.add(document, pages[0].label, [[item] for item in pages])
        name = read_name(folder.name, None)
        if name and (named := candidate_list.sure_of(name.number)) and named != document:
            message = f"its name says {named}, but the package is that of {document}"
            candidate_list.findings.append(rules.OTHER_NAME(message, path=label, document=document))
        return
    held = {item.name.casefold(): item for item in images}
    drawings = list(filter(_DRAWING.match, wanted))
    faults = [
        rules.PACKAGE(f"its drawing {name} is missing", path=label)
        for name in drawings
        if name not in held
    ]
    yield PartialPackage(document, label, _NO_PDF, [held[n] for n in drawings if n in held], faults)


def _images(text: Item) -> list[str]:
    return list(dict.fromkeys(map(manifests.base_name, manifests.found_in(text, _IMAGE))))


def _is_named(item: Item) -> bool:
    name = read_name(item.name, None)
    return bool(name and name.is_telling)
