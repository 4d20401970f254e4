"""Each disc of a source is verified, and bagged with all its documents, one disc at a time."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from discmaker.disc.examination import Examination, Scope, examine
from discmaker.disc.harm import Content
from discmaker.disc.reader import Disc
from discmaker.exchange import formats, mets
from discmaker.exporting import rules
from discmaker.exporting.bags import events
from discmaker.exporting.bags.folder import DECLARATION, Bag, info_of, safe_name, whole_bag
from discmaker.exporting.chosen_pages import fetch
from discmaker.exporting.export import Exported
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved, alto_of, tiff_of
from discmaker.exporting.selection import ExportOptions, without_gaps
from discmaker.model.errors import OUTPUT, InputError
from discmaker.model.findings import Finding, has_errors, some_of
from discmaker.series.rules import STRANGER
from discmaker.sources.copies import read_copy
from discmaker.sources.discs import SourceDisc, SourceDiscs
from discmaker.sources.source import Source
from discmaker.support import clock
from discmaker.support.files import cause
from discmaker.support.log import stage
from discmaker.volume.dumps.forms import files_of
from discmaker.volume.rules import UNREADABLE

Repair = Callable[[Path, Path | None, Path], object]  # a dump and its mapfile, to an ISO image

# Our own lines of bag-info.txt, by which a later run knows a bag.
_DISC, _EDITION, _CONTENT = "Disc-Fingerprint", "Records-Edition", "Documents-Content"
_AGAIN = "remove it to have it made again, or give --force"


@dataclass(frozen=True, kw_only=True)
class Bagged(Exported):
    bags: list[Path]  # those made now, whose documents and files are counted
    skipped: list[Path]  # made before


def export_bags(source: Source, options: ExportOptions, repair: Repair) -> Bagged:
    bags, skipped, findings, documents, files = [], [], list[Finding](), 0, 0
    with SourceDiscs(source, options.progress, lean=True) as held:
        discs = [disc for series in held.by_series() for disc in series]
        for done, disc in enumerate(discs):
            options.progress("Bagging discs", done, len(discs))
            path, marks = options.path / disc.summary.id.name, _marks(held.overlaid(disc))
            try:
                if _is_done(path, marks, options.force, findings):
                    skipped.append(path)
                    continue
                examined = _best_copy(disc, options)
                with stage(f"bag {disc.name}"), whole_bag(path) as bag:
                    packer = _Packer(bag, disc, options)
                    pressed = packer.add_disc(examined, repair)
                    packer.add_documents(held.overlaid(pressed))
                    packer.seal(marks)
            except InputError as error:
                findings += error.findings
                continue
            bags.append(path)
            findings += packer.findings
            documents, files = documents + len(packer.package.documents), files + len(bag.digests)
        findings = [*dict.fromkeys([*without_gaps(held.findings), *findings])]
    if not (bags or skipped):
        nothing = [] if discs else [rules.NOTHING("no disc is there to export", path=source.path)]
        raise InputError(*findings, *nothing)
    return Bagged(
        path=options.path,
        format=options.format,
        documents=documents,
        files=files,
        bags=bags,
        skipped=skipped,
        findings=findings,
    )


def _marks(disc: SourceDisc) -> dict[str, str]:
    records = disc.summary.records_sha256
    return {_DISC: disc.key or "unknown", _EDITION: disc.edition or records}


def _is_done(path: Path, marks: dict[str, str], force: bool, findings: list[Finding]) -> bool:
    """Raises InputError if something else is in the bag's place."""
    if not path.exists() or (force and (path / DECLARATION).is_file()):
        return False
    if not (path / DECLARATION).is_file():
        raise InputError(OUTPUT("it is there already, and is no bag; move it away", path=path))
    if (info := info_of(path)) is None:
        raise InputError(rules.OTHER_BAG(f"its files are not those listed; {_AGAIN}", path=path))
    if info.get(_DISC) != marks[_DISC]:
        message = f"it is of another disc of that name, or of a damaged copy; {_AGAIN}"
        raise InputError(rules.OTHER_BAG(message, path=path))
    if info.get(_CONTENT) != "sound":
        findings.append(rules.OLD_BAG(f"it was salvaged, with losses; {_AGAIN}", path=path))
    elif info.get(_EDITION) != marks[_EDITION]:
        findings.append(rules.OLD_BAG(f"the supplement has changed since; {_AGAIN}", path=path))
    return True


def _best_copy(disc: SourceDisc, options: ExportOptions) -> Examination:
    """Raises InputError if none is sound, unless it is to be salvaged."""
    if not disc.copies:
        raise InputError(rules.NOT_AT_HAND(f"get the disc {disc.name}, which is not at hand"))
    tried, scope = [], Scope(jobs=options.jobs, progress=options.progress)
    for path in disc.copies:
        if (examined := examine(path, disc.mapfile, scope)).content == "sound":
            return examined
        tried.append(examined)
    best = min(tried, key=lambda each: (get_args(Content).index(each.content), _lost(each)))
    if disc.salvage:
        return best
    hurt = some_of([each.document for each in best.toll.affected])
    advice = "to bag it with its repair" if best.content == "repairable" else "to record its losses"
    state = f"{disc.name} is {best.content}{f' in {hurt}' if hurt else ''}"
    message = f"{state}, and gets no bag; `discmaker repair` it, or give --salvage {advice}"
    raise InputError(rules.NOT_SOUND(message, path=best.path))


def _lost(examined: Examination) -> int:
    return sum(len(each.pages) for each in examined.toll.affected)


class _Packer:
    """Fills one bag. Raises InputError for anything that would leave it incomplete unseen."""

    def __init__(self, bag: Bag, disc: SourceDisc, options: ExportOptions) -> None:
        self.findings: list[Finding] = []
        self.package = mets.Package(disc.name, clock.today(), disc.key)
        self._bag, self._disc, self._options = bag, disc, options
        self._is_sound = True

    def add_disc(self, examined: Examination, repair: Repair) -> SourceDisc:
        """Gives the disc to take the documents from."""
        disc, path, history = self._disc, examined.path, self.package.events
        for name, file in files_of(path, disc.mapfile).items():
            self.package.files.append(self._add("disc", f"disc/{safe_name(name)}", _blocks(file)))
        if not self.package.files:
            message = "it is no image file, so its bag has the documents and no image"
            self.findings.append(rules.NO_IMAGE(message, path=path))
        history.append(events.verification(examined, path.name or disc.name))
        if examined.content == "sound":
            return _as_in(path, disc)
        if examined.content == "repairable" and (mended := self._add_repaired(path, repair)):
            return _as_in(mended, replace(disc, mapfile=None, key=None))
        self._is_sound = False
        return disc

    def _add_repaired(self, dump: Path, repair: Repair) -> Path | None:
        name = f"repaired/{self._disc.summary.id.name}.iso"
        with tempfile.TemporaryDirectory(dir=self._bag.folder) as folder:
            repair(dump, self._disc.mapfile, image := Path(folder, "repaired.iso"))
            examined = examine(image, None, Scope(jobs=self._options.jobs))
            if examined.content != "sound":
                return None
            self.package.files.append(self._add("repaired", name, _blocks(image)))
        self.package.events += events.repair(name), events.verification(examined, name)
        message = "it is not sound, so its bag has a repaired image too, which gave the documents"
        self.findings.append(rules.REPAIRED(message, path=dump))
        return self._bag.payload / name

    def add_documents(self, disc: SourceDisc) -> None:
        records = sorted(disc.records(disc.lines()), key=lambda each: each.id.sort_key)
        engines, found = _engines(disc), list[Finding]()
        marc = self._add("marcxml", "records.xml", formats.write(records, "marcxml"))
        self.package.files.append(marc)
        for document in fetch([(disc, records)], replace(self._options, format="pdf"), found):
            self.package.documents.append(self._add_document(document))
            self.package.events += events.of_document(document, engines)
        if not self._is_sound:
            self.package.events.append(events.salvage(found, len(disc.copies)))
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
            _CONTENT: "sound" if self._is_sound else "damaged",
        }
        self._bag.seal(info | marks)


def _as_in(path: Path, disc: SourceDisc) -> SourceDisc:
    """With the records of the copy that was verified, and no other copy."""
    copy = read_copy([path], disc.mapfile, salvage=False)
    if not copy.stored or copy.doubts:
        raise InputError(*copy.findings(has_stand_in=False))
    if disc.series and disc.key and copy.fingerprint not in (None, disc.key):
        raise InputError(STRANGER(f"it is not the {disc.name} that the series made", path=path))
    key = disc.key or copy.fingerprint or copy.key
    return replace(disc, copies=(path,), salvage=False, key=key).with_lines(copy.stored.records)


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
