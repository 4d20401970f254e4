"""The USPTO's Red Book packages. Their files are named for the document and its day."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList, PartialPackage
from discmaker.intake.file_names import stem
from discmaker.intake.file_tree import PAGE_KINDS, Folder, Item, Kind
from discmaker.intake.packages import manifests
from discmaker.model.numbers import DocumentId, read_number

# After the day: D for a drawing, else a formula, table, sequence or special character.
_NAME = re.compile(r"((US[A-Z]{0,2}[0-9]{4,11}(?:[A-Z][0-9]?)?)-20[0-9]{6})(?:-([A-Z])([0-9]{5}))?")
_NO_PAGES = "it is a Red Book package, which has text and drawings but no facsimile of the pages"


def take(
    candidate_list: CandidateList, folder: Folder, described: Mapping[str, list[DocumentId]]
) -> Iterator[PartialPackage]:
    packages: dict[str, dict[Item, re.Match[str]]] = defaultdict(dict)
    for item in folder.items:
        if item.name[:2].upper() == "US" and (match := _NAME.fullmatch(stem(item.name))):
            packages[match[1]][item] = match
    for name, files in packages.items():
        text = next(
            (i for i, match in files.items() if i.kind == Kind.RECORDS and not match[3]), None
        )
        parts = {i: match for i, match in files.items() if match[3] and not i.used}
        if not (parts or (text and stem(folder.name) == name)):
            continue  # a record like any other
        images = [item for item in parts if item.kind in PAGE_KINDS]
        label = folder.label if stem(folder.name) == name else (text or next(iter(parts))).label
        for item in parts:
            item.used = True
        documents = described.get(text.label, []) if text else []
        document = documents[0] if documents else candidate_list.sure_of(read_number(name[:-9]))
        if not (document and document.kind):
            candidate_list.refuse(images, f"{_NO_PAGES}, and no record that gives its kind", label)
            continue
        drawings = {int(parts[item][4]): item for item in images if parts[item][3] == "D"}
        wanted = (
            set(map(int, manifests.found_in(text, rf"{name}-D([0-9]{{5}})"))) if text else set()
        )
        wanted.update(range(1, max(drawings, default=0)))
        if len(wanted | drawings.keys()) > 1:  # number 0 repeats one of them on the front page
            wanted.discard(0)
            drawings.pop(0, None)
        faults = [
            rules.PACKAGE(f"its drawing {name}-D{number:05} is missing", path=label)
            for number in sorted(wanted - drawings.keys())[:10]
        ]
        in_order = [drawings[number] for number in sorted(drawings)]
        yield PartialPackage(document, label, _NO_PAGES, in_order, faults)
