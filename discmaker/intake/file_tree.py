"""The files of a batch as a tree, with archives unpacked and each file's kind told by content."""

import io
import os
import re
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import TypeVar

from discmaker.exchange import formats as record_formats
from discmaker.exchange import st37
from discmaker.intake import archives, rules
from discmaker.intake.watch import Watch
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.pages import formats as page_formats
from discmaker.pages.st33.records import is_st33
from discmaker.series.folder import LOCK, SETTINGS, WORK, made_files
from discmaker.sources.folder_scan import is_copied_disc
from discmaker.support.files import cause, is_litter, names_in, natural_key
from discmaker.volume.dumps import cue
from discmaker.volume.dumps.forms import is_image

_OTHER_IMAGES = {
    ".bmp",
    ".jp2",
    ".jb2",
    ".webp",
    ".heic",
    ".avif",
    ".djvu",
    ".pbm",
    ".pgm",
    ".ppm",
    ".pcx",
}
_OTHER_ARCHIVES = (".7z", ".rar", ".bz2", ".xz", ".zst")
_WITH_PAGES = {*page_formats.SUFFIXES, *archives.SUFFIXES, ".iso"}
_DEEPEST_FOLDER = 64


class Kind(Enum):
    PAGES = auto()
    BROKEN = auto()  # meant as pages; `fault` says why it cannot be read
    ST33 = auto()
    RECORDS = auto()
    AUTHORITY = auto()
    PAGE_LIST = auto()
    PACKAGE_LIST = auto()  # an EPO package's toc.xml, or us-patent-image.xml
    DISC = auto()
    OTHER = auto()


PAGE_KINDS = (Kind.PAGES, Kind.BROKEN)


@dataclass(eq=False, slots=True)
class Item:
    name: str
    label: str  # as the user knows it, through any archives
    path: Path
    kind: Kind
    fault: str = ""  # why it cannot be read, or is of no use
    used: bool = False


@dataclass(eq=False)
class Folder:
    name: str
    label: str
    path: Path | None  # None inside an archive
    parent: "Folder | None" = None
    items: list[Item] = field(default_factory=list)
    folders: list["Folder"] = field(default_factory=list)

    def walk(self) -> Iterator["Folder"]:
        yield self
        for folder in self.folders:
            yield from folder.walk()

    def of_kind(self, *kinds: Kind) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

    def unused(self, *kinds: Kind) -> list[Item]:
        return [item for item in self.of_kind(*kinds) if not item.used]

    def inside(self, name: str) -> "Folder":
        self.folders.append(Folder(name, str(Path(self.label, name)), None, self))
        return self.folders[-1]


Named = TypeVar("Named", bound=Item | Folder)


def by_name(held: Sequence[Named], name: str) -> Named | None:
    exact = next((each for each in held if each.name == name), None)
    return exact or next((each for each in held if each.name.casefold() == name.casefold()), None)


class FileTree:
    """`output` is left out wherever it is met, so that a batch may contain its series."""

    def __init__(self, inputs: Sequence[Path], work: Path, output: Path | None = None) -> None:
        self.root = Folder("", "", None)
        self.findings: list[Finding] = []
        self.watch = Watch(lambda path: _kind_of(path, path.name)[0] is not Kind.OTHER)
        self._work, self._output = work, output and output.resolve()
        self._unpacker = archives.Unpacker()
        self._seen: set[Path] = {work.resolve(), *([output.resolve()] if output else [])}
        self._by_path: dict[Path, Item | Folder] = {}
        self._loose: dict[Path, Folder] = {}
        # Outer folders first, so that a file given beside its folder is met once, in its place.
        for path in sorted(
            inputs, key=lambda path: (not path.is_dir(), natural_key(str(path.absolute())))
        ):
            self.add(path)

    def add(self, path: Path) -> Item | Folder | None:
        """Take in a file or folder that the user named, unless it is in already."""
        key = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
        if key not in self._by_path and not is_litter(path.name):
            if key.parent not in self._loose:
                label = "" if path.parent == Path() else str(path.parent)
                self._loose[key.parent] = Folder(key.parent.name, label, key.parent, self.root)
                self.root.folders.append(self._loose[key.parent])
            self._take(self._loose[key.parent], key, str(path), named=True)
        return self._by_path.get(key)

    def unused(self, *kinds: Kind) -> list[tuple[Item, Folder]]:
        return [(item, folder) for folder in self.root.walk() for item in folder.unused(*kinds)]

    def _take(self, parent: Folder, path: Path, label: str, named: bool = False) -> None:
        try:
            mode = (status := path.stat()).st_mode
            if stat.S_ISDIR(mode):
                self._take_folder(self.root if named else parent, path, label, named)
                return
        except OSError as error:
            fault = f"it cannot be read: {cause(error)}"
            if path.suffix.lower() in page_formats.SUFFIXES:
                parent.items.append(Item(path.name, label, path, Kind.BROKEN, fault))
            else:
                self.findings.append(rules.UNREADABLE(fault, path=label))
            return
        if stat.S_ISREG(mode):
            self.watch.file(path, status)
            self._by_path[path] = self._take_file(parent, path.name, label, path, 0)
        else:  # opening a pipe would wait for ever
            parent.items.append(
                Item(path.name, label, path, Kind.DISC if stat.S_ISBLK(mode) else Kind.OTHER)
            )

    def _take_folder(self, parent: Folder, path: Path, label: str, named: bool) -> None:
        if (real := path.resolve()) in self._seen and not named:
            return
        self._seen.add(real)
        names = sorted(names_in(path), key=natural_key)
        if is_copied_disc(names):
            parent.items.append(Item(path.name, label, path, Kind.DISC))
            self._by_path[path] = parent.items[-1]
        elif not named and (
            SETTINGS in names or path.name.startswith(".") or len(path.parts) > _DEEPEST_FOLDER
        ):
            parent.items.append(Item(path.name, label + os.sep, path, Kind.OTHER))
        else:
            folder = self._by_path[path] = Folder(path.name, label, path, parent)
            parent.folders.append(folder)
            self.watch.folder(path, names)
            own = made_files(path, names) if SETTINGS in names else {LOCK, WORK}
            before = str(Path(label, "_"))[:-1]  # joining paths is slow
            for name in names:
                # Of a series, only the images are input, and of the one being built, nothing.
                wanted = name not in own
                wanted |= name.endswith(".iso") and real != self._output
                if wanted and not is_litter(name):
                    self._take(folder, path / name, before + name)

    def _take_file(
        self, parent: Folder, name: str, label: str, path: Path, depth: int
    ) -> Item | Folder:
        try:
            kind, fault = _kind_of(path, name)
        except OSError as error:
            kind, fault = Kind.BROKEN, f"it cannot be read: {cause(error)}"
        if kind is None:
            return self._take_archive(parent, name, label, path, depth)
        parent.items.append(Item(name, label, path, kind, fault))
        return parent.items[-1]

    def _take_archive(
        self, parent: Folder, name: str, label: str, path: Path, depth: int
    ) -> Item | Folder:
        top = Folder(name, label, None, parent)
        folders: dict[tuple[str, ...], Folder] = {(): top}
        try:
            members = self._unpacker.unpack(path, self._work, depth)
        except FormatError as error:
            parent.items.append(Item(name, label, path, Kind.BROKEN, str(error)))
            return parent.items[-1]
        if members and not members[0][0]:  # a gzipped file stands for what it holds
            inner = re.sub(r"(?i)\.gz$", "", name)
            return self._take_file(parent, inner, label, members[0][1], depth + 1)
        parent.folders.append(top)
        for root in sorted({names[:-1] for names, _ in members if is_copied_disc(names[-1:])}):
            disc, members = archives.gather(members, root, self._work)
            top.items.append(Item(disc.name, str(Path(label, *root)), disc, Kind.DISC))
        for names, copy in sorted(
            members, key=lambda member: [natural_key(each) for each in member[0]]
        ):
            for length in range(1, len(names)):
                if names[:length] not in folders:
                    folders[names[:length]] = folders[names[: length - 1]].inside(names[length - 1])
            self._take_file(
                folders[names[:-1]], names[-1], str(Path(label, *names)), copy, depth + 1
            )
        return top


def _kind_of(path: Path, name: str) -> tuple[Kind | None, str]:
    """A file's kind and any fault; None for an archive to unpack."""
    with io.FileIO(path) as raw:
        head = raw.read(page_formats.HEAD)
        if archives.is_archive(head, path):  # first, as its first member may be a PDF
            return None, ""
        if page_formats.format_of(head):
            return Kind.PAGES, ""
        file = io.BufferedReader(raw)
        if is_st33(head):
            return Kind.ST33, ""
        if name.lower() == "pag.lst":
            return Kind.PAGE_LIST, ""
        if name.lower() in ("toc.xml", "us-patent-image.xml"):
            return Kind.PACKAGE_LIST, ""
        suffix = Path(name).suffix.lower()
        head += file.read(record_formats.HEAD - len(head))
        if is_image(file) or (suffix == ".cue" and cue.as_sheet(head)):
            return Kind.DISC, ""
    if record_formats.format_of(head, name):
        return Kind.RECORDS, ""
    if st37.recognises(head, name):
        return Kind.AUTHORITY, "it is an ST.37 authority file, which lists numbers but no records"
    if suffix in _OTHER_IMAGES:
        return Kind.BROKEN, "images of this kind are not read; save it as TIFF or PNG"
    if name.lower().endswith(_OTHER_ARCHIVES):
        return Kind.BROKEN, "of archives, only ZIP, tar and gzip files are read; unpack it first"
    if not head and suffix in {*_WITH_PAGES, *record_formats.SUFFIXES}:
        return Kind.BROKEN, "the file is empty"
    web = b"<html" in head[:1024].lower()
    if suffix == ".iso" and not web:
        return Kind.BROKEN, "it does not open as a disc; if it is damaged, try `discmaker repair`"
    if suffix in _WITH_PAGES:
        what = (
            "a web page, as a failed download leaves"
            if web
            else f"not a {suffix[1:].upper()} file, nor any other that holds pages"
        )
        return Kind.BROKEN, f"it is {what}"
    return Kind.OTHER, record_formats.why_not(name)
