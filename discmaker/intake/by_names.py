"""Finding documents by the names of their files and folders."""

from collections import defaultdict

from discmaker.intake import rules
from discmaker.intake.candidate_list import CandidateList
from discmaker.intake.file_names import Name, read_name, same_number, with_context
from discmaker.intake.file_tree import PAGE_KINDS, Folder, Item, Kind
from discmaker.intake.packages.us_images import take_tagged
from discmaker.intake.page_list import take_listed
from discmaker.intake.page_order import gaps, order_pages
from discmaker.intake.st33_files import St33Files
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId, WrittenNumber

_NO_NUMBER = (
    "it belongs to no document; name it or its folder like EP0443813A1, or list it in a CSV's "
    "`file` column"
)
_PAGE_OR_DOCUMENT = (
    "it may be a page of its folder's document, or a document itself; name it like 0001, or like "
    "EP0443813A1"
)


class NameWalk:
    def __init__(self, candidate_list: CandidateList) -> None:
        self._candidate_list, self._office = candidate_list, candidate_list.records.defaults.office
        self._numbered: dict[DocumentId, dict[int, list[Item]]] = defaultdict(dict)
        self._st33 = St33Files()
        self._named_folders: list[tuple[Folder, DocumentId | None]] = []

    def take(self, root: Folder) -> None:
        candidate_list = self._candidate_list
        self._take_folder(root, None)
        for document, pages in self._numbered.items():
            label, places = pages[min(pages)][0].label, [pages[page] for page in sorted(pages)]
            candidate_list.add(document, label, places, list(gaps(list(pages), label)))
        candidate_list.candidates += self._st33.candidates()
        # An empty folder or archive that is named for a document is a failed download.
        given: set[DocumentId | None] = {None, *(each.id for each in candidate_list.candidates)}
        for folder, named in self._named_folders:
            if named not in given and not any(each.items for each in folder.walk()):
                fault = rules.UNREADABLE("it is empty", path=folder.label)
                candidate_list.blame(named, folder.label, fault)

    def _take_folder(self, folder: Folder, enclosing: WrittenNumber | None) -> None:
        items = folder.unused(*PAGE_KINDS, Kind.ST33)
        named = {item: read_name(item.name, self._office) for item in items}
        number = self._folder_number(folder, list(named.values())) or enclosing
        if lists := folder.unused(Kind.PAGE_LIST):
            take_listed(
                self._candidate_list, folder, lists[0], self._candidate_list.sure_of(number)
            )
        if folder.of_kind(Kind.PAGE_LIST):
            return
        pages, strays = [], {}
        for item, name in named.items():
            name = name and with_context(name, number)
            alone = name if name and _stands_alone(name, number) else None
            if item.kind == Kind.ST33:
                self._take_st33(item, alone.number if alone else number)
            elif alone and number and number.kind and not (alone.number.kind or alone.likely_kind):
                self._candidate_list.refuse([item], _PAGE_OR_DOCUMENT)
            elif number and not alone:
                pages.append(item)
            elif why := self._take_file(item, alone):
                strays[item] = why
        for item in take_tagged(self._candidate_list, list(strays)):
            self._candidate_list.refuse([item], strays[item])
        if number and pages:
            self._take_pages(pages, number, folder.label or ".")
        for inner in folder.folders:
            self._take_folder(inner, number)
        if number and number is not enclosing and number.office and number.kind:
            self._named_folders.append((folder, self._candidate_list.sure_of(number)))

    def _folder_number(self, folder: Folder, names: list[Name | None]) -> WrittenNumber | None:
        """The document that a folder is named for. `2026` or `wk52`, holding documents, is none."""
        name = read_name(folder.name, self._office)
        if name is None or name.page is not None:
            return None
        if name.number.office and name.number.kind and not name.says_more:
            return name.number
        names = names + [read_name(inner.name, self._office) for inner in folder.folders]
        holds_documents = any(
            each and each.is_telling and not same_number(each.number, name.number) for each in names
        )
        return name.number if name.may_stand_alone and not holds_documents else None

    def _take_pages(self, pages: list[Item], number: WrittenNumber, label: str) -> None:
        try:
            document = self._candidate_list.records.identify(number)
        except FormatError as error:
            if rest := take_tagged(self._candidate_list, pages):
                self._candidate_list.refuse(rest, str(error), label)
        else:
            self._candidate_list.add(document, label, *order_pages(pages, label))

    def _take_file(self, item: Item, name: Name | None) -> str | None:
        """Gives the reason if it cannot be taken."""
        if not (name and name.may_stand_alone):
            return _NO_NUMBER
        try:
            document = self._candidate_list.identify(name.number, name.likely_kind, item.label)
        except FormatError as error:
            return str(error)
        item.used = True
        if name.page is None:
            self._candidate_list.add(document, item.label, [[item]])
        else:
            self._numbered[document].setdefault(name.page, []).append(item)
        return None

    def _take_st33(self, item: Item, number: WrittenNumber | None) -> None:
        item.used = True
        named = self._candidate_list.sure_of(number)
        try:
            claimed = self._st33.add(item.label, item.path, named)
        except FormatError as error:
            self._candidate_list.blame(
                named, item.label, rules.BAD_PAGE(str(error), path=item.label)
            )
            return
        if named and len(claimed) == 1 and not named.is_named_by(other := claimed.pop()):
            message = f"its header says {other}; it was taken as {named}"
            finding = rules.OTHER_NAME(message, path=item.label, document=named)
            self._candidate_list.findings.append(finding)


def _stands_alone(name: Name, folder: WrittenNumber | None) -> bool:
    """Whether a file's own name counts, in a folder that may be a document's."""
    if folder is None:
        return True
    if name.says_more and same_number(name.number, folder):  # as EP0443813A1_scan_001
        return False
    return bool(name.is_telling and name.number.office and (name.page is None or name.number.kind))
