"""What goes into a disc's bag."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from discmaker.disc.examination import Examination
from discmaker.disc.reader import Disc
from discmaker.exchange import formats, mets
from discmaker.exporting import rules
from discmaker.exporting.bags import events
from discmaker.exporting.bags.folder import Bag, safe_name
from discmaker.exporting.chosen_pages import fetch
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved, alto_of, tiff_of
from discmaker.exporting.selection import ExportOptions
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, has_errors
from discmaker.sources.discs import SourceDisc
from discmaker.support import clock
from discmaker.support.files import cause
from discmaker.volume.dumps.forms import files_of
from discmaker.volume.rules import UNREADABLE


class Packer:
    """Raises InputError for anything that would leave the bag incomplete unseen."""

    def __init__(self, bag: Bag, disc: SourceDisc, options: ExportOptions) -> None:
        self.findings: list[Finding] = []
        self.package = mets.Package(disc.name, clock.today(), disc.key)
        self._bag, self._disc, self._options = bag, disc, options

    def add_image(self, examined: Examination, mapfile: Path | None) -> None:
        path = examined.path
        for name, file in files_of(path, mapfile).items():
            self.package.files.append(self._add("disc", f"disc/{safe_name(name)}", _blocks(file)))
        if not self.package.files:
            message = "it is no image file, so its bag has the documents and no image"
            self.findings.append(rules.NO_IMAGE(message, path=path))
        self.package.events.append(events.verification(examined, path.name or self._disc.name))

    def add_repaired(self, examined: Examination, dump: Path) -> None:
        name = f"repaired/{self._disc.summary.id.name}.iso"
        self.package.files.append(self._add("repaired", name, _blocks(examined.path)))
        self.package.events += events.repair(name), events.verification(examined, name)
        message = "it is not sound, so its bag has a repaired image too, which gave the documents"
        self.findings.append(rules.REPAIRED(message, path=dump))

    def add_documents(self, disc: SourceDisc, losses: list[Finding] | None) -> None:
        """`losses` are those known already of a disc that is salvaged; None for a sound one."""
        records = sorted(disc.records(disc.lines()), key=lambda each: each.id.sort_key)
        engines, found = _engines(disc), list[Finding]()
        marc = self._add("marcxml", "records.xml", formats.write(records, "marcxml"))
        self.package.files.append(marc)
        for document in fetch([(disc, records)], replace(self._options, format="pdf"), found):
            self.package.documents.append(self._add_document(document))
            self.package.events += events.of_document(document, engines)
        if losses is not None:
            self.package.events.append(events.salvage([*losses, *found], len(disc.copies)))
            message = "it is not sound, and its bag's mets.xml records the losses"
            found.append(rules.SALVAGED(message, path=disc.path))
        elif has_errors(found):
            raise InputError(*found)
        self.findings += found

    def _add_document(self, document: Retrieved) -> mets.DocumentFiles:
        name, pages = document.record.id, dict[int, list[mets.FileEntry]]()
        folder = f"documents/{name}"
        for number, page in document.pages.items():
            stem = f"{name}_{number:04}"
            tiff = tiff_of(document._replace(pages={number: page}))
            pages[number] = [self._add("tiff", f"{folder}/{stem}.tif", tiff)]
            if page.text:
                alto = alto_of(page, number, f"{stem}.tif")
                pages[number].append(self._add("alto", f"{folder}/{stem}.xml", [alto]))
        pdf = self._add("pdf", f"{folder}/{name}.pdf", PAGE_FORMATS["pdf"].write(document))
        return mets.DocumentFiles(document.record, pdf, pages)

    def _add(self, use: str, path: str, blocks: Iterable[bytes]) -> mets.FileEntry:
        return mets.FileEntry(use, path, *self._bag.add(path, blocks))

    def seal(self, marks: dict[str, str]) -> None:
        self._bag.add("mets.xml", [mets.write(self.package)])
        info = {
            "External-Identifier": self._disc.name,
            "External-Description": "A disc of patent documents by WIPO ST.40; see data/mets.xml",
            "Bagging-Date": str(self.package.made),
            "Bag-Software-Agent": mets.SOFTWARE,
        }
        self._bag.seal(info | marks)


def _engines(disc: SourceDisc) -> tuple[str, ...]:
    with suppress(InputError), Disc(disc.copies[0], mapfile=disc.mapfile) as opened:
        return opened.engines
    return ()


def _blocks(path: Path) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                yield block
    except OSError as error:  # or it would be taken for a failure to write
        raise InputError(UNREADABLE(f"it cannot be read: {cause(error)}", path=path)) from error
