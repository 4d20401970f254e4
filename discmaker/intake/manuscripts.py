"""The documents of a batch that have full text and no facsimile, each with its images."""

from collections.abc import Iterator
from dataclasses import dataclass

from discmaker.intake.candidates import PageInput
from discmaker.intake.file_names import has_own_name, stem
from discmaker.intake.file_tree import PAGE_KINDS, FileTree, Folder, Item, Kind
from discmaker.intake.given_records import GivenRecords
from discmaker.intake.packages.manifests import base_name
from discmaker.model.documents import Spooled
from discmaker.model.numbers import DocumentId
from discmaker.pages import spool


@dataclass(frozen=True)
class GivenManuscript:
    id: DocumentId
    label: str
    markup: Spooled
    images: dict[str, PageInput]  # by their names in the markup; those that the batch has


def gather(records: GivenRecords, tree: FileTree) -> Iterator[GivenManuscript]:
    """Every full text. Its images are taken, so that nothing mistakes them for pages."""
    from discmaker.typesetting.markup import image_names, parse

    files, tapes = _Files(tree.root), {each.id: each for each in records.on_tapes}
    marked_up = [(found.markup, found) for found in records if found.markup]
    marked_up.sort(key=lambda each: (each[0].length, each[0].sha256))
    fullest = {found.source.record.id: (markup, found) for markup, found in marked_up}
    for document, (markup, found) in fullest.items():
        images = {}
        for name, is_page in image_names(parse(spool.read(markup))).items():
            if found.folder and (item := files.named(name, found.folder, document)):
                item.used |= not (is_page or has_own_name(item.name))
                images[name] = PageInput(item.label, item.path, fault=item.fault)
            elif document in tapes and (plan := tapes[document].image(name)):
                images[name] = PageInput(found.label, tapes[document].path, plan=plan)
        if document.kind and not (document in tapes and tapes[document].has_facsimile()):
            yield GivenManuscript(document, found.label, markup, images)


class _Files:
    """The batch's images by their names, in any case and with any suffix."""

    def __init__(self, root: Folder) -> None:
        self._by_stem: dict[str, list[tuple[Item, Folder]]] = {}
        for folder in root.walk():
            for item in folder.of_kind(*PAGE_KINDS):
                self._by_stem.setdefault(stem(item.name).casefold(), []).append((item, folder))

    def named(self, written: str, home: Folder, document: DocumentId) -> Item | None:
        """Beside the text or below it. A name that has the document's number may lie anywhere."""
        name = base_name(written)
        held = self._by_stem.get(stem(name).casefold(), [])
        # Below a folder may lie other documents' packages, whose images have the same names.
        below = (i for i, folder in held if folder.parent is home and not _has_text(folder))
        anywhere = (item for item, _ in held if document.number.lstrip("0") in name)
        for items in ([i for i, folder in held if folder is home], list(below), list(anywhere)):
            exact = [item for item in items if item.name.casefold() == name]
            if len(found := exact or items) == 1:
                return found[0]
        return None


def _has_text(folder: Folder) -> bool:
    return bool(folder.of_kind(Kind.RECORDS))
