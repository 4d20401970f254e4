"""The files that a record's `file` column names are its pages, whatever they are called."""

from dataclasses import replace
from pathlib import Path

from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList
from discmaker.intake.file_names import read_name, same_number
from discmaker.intake.file_tree import PAGE_KINDS, FileTree, Folder, Item, Kind, by_name
from discmaker.intake.given_records import GivenRecord
from discmaker.intake.page_list import take_listed
from discmaker.intake.page_order import order_pages
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId, as_written


def take_named_files(candidate_list: CandidateList, tree: FileTree, found: GivenRecord) -> None:
    if not (document := _with_kind(candidate_list, found)):
        message = f"{found.source.place}: its id has no kind; add one, or give --kind"
        candidate_list.findings.append(rules.NO_DOCUMENT(message, path=found.label))
        return
    places: list[list[Item]] = []
    findings: list[Finding] = []
    for name in found.source.files:
        target = _look_up(tree, found.folder, name)
        if isinstance(target, Folder):
            if (lists := target.of_kind(Kind.PAGE_LIST)) and len(found.source.files) == 1:
                take_listed(candidate_list, target, lists[0], document)
                return
            if items := target.of_kind(*PAGE_KINDS):
                ordered, doubts = order_pages(items, target.label)
                places, findings = places + ordered, findings + doubts
                continue
        elif target and target.kind in PAGE_KINDS:
            places.append([target])
            continue
        what = "holds no TIFF, PDF, PNG or JPEG pages" if target else "is not there"
        message = f"{found.source.place}, column file: {name!r} {what}"
        findings.append(rules.UNREADABLE(message, path=found.label))
    candidate_list.add(document, places[0][0].label if places else found.where, places, findings)


def _with_kind(candidate_list: CandidateList, found: GivenRecord) -> DocumentId | None:
    """Where the record has none, its file's name or another record may."""
    document = found.source.record.id
    if document.kind:
        return document
    number = as_written(document)
    name = read_name(_path(found.source.files[0]).name, document.office)
    kind = name.number.kind if name and same_number(name.number, number) else None
    return candidate_list.sure_of(replace(number, kind=kind))


def _path(name: str) -> Path:
    return Path(name.replace("\\", "/"))


def _look_up(tree: FileTree, folder: Folder | None, name: str) -> Item | Folder | None:
    """A path from a record's folder, in either kind of slashes and in any letter case."""
    path = _path(name)
    if folder and folder.path and (folder.path / path).exists():
        return tree.add(Path(folder.label) / path)
    target: Item | Folder | None = folder
    for part in path.parts:
        if not isinstance(target, Folder):
            return None
        held: list[Item | Folder] = [*target.items, *target.folders]
        target = target.parent if part == ".." else by_name(held, part)
    return target
