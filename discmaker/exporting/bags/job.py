"""Each disc of a source is verified, and bagged with all its documents, one disc at a time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from discmaker.disc.examination import Examination, Scope, examine
from discmaker.exporting import rules
from discmaker.exporting.bags.folder import DECLARATION, info_of, whole_bag
from discmaker.exporting.bags.packer import Packer
from discmaker.exporting.export import Exported
from discmaker.exporting.selection import ExportOptions
from discmaker.model.errors import OUTPUT, InputError
from discmaker.model.findings import Finding, some_of
from discmaker.series.rules import STRANGER
from discmaker.sources.copies import read_copy
from discmaker.sources.discs import SourceDisc, SourceDiscs, with_gaps_softened
from discmaker.sources.source import Source
from discmaker.support.log import stage
from discmaker.support.scratch import scratch_folder

Repair = Callable[[Path, Path | None, Path], object]  # a dump and its mapfile, to an ISO image

# Our own lines of bag-info.txt, by which a later run knows a bag.
_DISC, _EDITION, _CONTENT = "Disc-Fingerprint", "Records-Edition", "Documents-Content"
_AGAIN = "remove it to have it made again, or give --force"


@dataclass(frozen=True, kw_only=True)
class Bagged(Exported):
    bags: list[Path]  # those made now, whose documents and files are counted
    skipped: list[Path]  # made before


def export_bags(source: Source, options: ExportOptions, repair: Repair) -> Bagged:
    with SourceDiscs(source, options.progress, lean=True) as held:
        job, discs = _Job(held, options, repair), [*chain.from_iterable(held.by_series())]
        for done, disc in enumerate(discs):
            options.progress("Bagging discs", done, len(discs))
            try:
                job.take(disc)
            except InputError as error:
                job.findings += error.findings
        told = (
            f for f in with_gaps_softened(held.findings) if (f.rule, f.message) not in job.mended
        )
        findings = [*dict.fromkeys([*told, *job.findings])]
    if not (job.bags or job.skipped):
        nothing = [] if discs else [rules.NOTHING("no disc is there to export", path=source.path)]
        raise InputError(*findings, *nothing)
    return Bagged(
        path=options.path,
        format=options.format,
        documents=job.documents,
        files=job.files,
        bags=job.bags,
        skipped=job.skipped,
        findings=findings,
    )


class _Job:
    def __init__(self, held: SourceDiscs, options: ExportOptions, repair: Repair) -> None:
        self._held, self._options, self._repair = held, options, repair
        self.bags, self.skipped, self.findings = list[Path](), list[Path](), list[Finding]()
        self.documents = self.files = 0
        self.mended: set[tuple[str, str]] = set()  # rules and messages of losses that were repaired

    def take(self, disc: SourceDisc) -> None:
        """Raises InputError if it gets no bag."""
        if self._skips(disc):
            return
        examined = _best_copy(disc, self._options)
        copy = self._held.opened.get(examined.path)
        losses = copy.remarks if copy else []  # a series' disc tells them as it is opened
        with self._repaired(examined, disc.mapfile) as repaired:
            if repaired:
                sound = _as_in(repaired.path, replace(disc, mapfile=None, key=None))
                self.mended |= {(each.rule, each.message) for each in losses}
                # Its identifier may have been lost, and be known only now.
                if repaired.id and repaired.id != disc.summary.id:
                    sound = replace(sound, summary=replace(sound.summary, id=repaired.id))
                    disc = replace(sound, mapfile=disc.mapfile)
                    if self._skips(disc):
                        return
            elif examined.content == "sound":
                sound = _as_in(examined.path, disc)
            else:
                sound = None
            with stage(f"bag {disc.name}"), whole_bag(self._path(disc)) as bag:
                packer = Packer(bag, sound or disc, self._options)
                packer.add_image(examined, disc.mapfile)
                if repaired:
                    packer.add_repaired(repaired, examined.path)
                packer.add_documents(self._held.overlaid(sound or disc), None if sound else losses)
                packer.seal(self._marks(disc) | {_CONTENT: "sound" if sound else "damaged"})
        self.bags.append(self._path(disc))
        self.findings += packer.findings
        self.documents += len(packer.package.documents)
        self.files += len(bag.digests)

    def _path(self, disc: SourceDisc) -> Path:
        return self._options.path / disc.summary.id.name

    def _marks(self, disc: SourceDisc) -> dict[str, str]:
        records = disc.summary.records_sha256
        return {_DISC: disc.key or records, _EDITION: self._held.overlaid(disc).edition or records}

    def _skips(self, disc: SourceDisc) -> bool:
        path = self._path(disc)
        if is_done := _is_done(path, self._marks(disc), self._options.force, self.findings):
            self.skipped.append(path)
        return is_done

    @contextmanager
    def _repaired(self, dump: Examination, mapfile: Path | None) -> Iterator[Examination | None]:
        """Of a temporary image, if a repair gives a sound one."""
        if dump.content != "repairable":
            yield None
            return
        with scratch_folder() as folder:
            self._repair(dump.path, mapfile, image := folder / "repaired.iso")
            examined = examine(image, None, Scope(jobs=self._options.jobs))
            yield examined if examined.content == "sound" else None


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
    best = min(tried, key=lambda each: each.rank)
    if disc.salvage:
        return best
    hurt = some_of([each.document for each in best.toll.affected])
    advice = "to bag it with its repair" if best.content == "repairable" else "to record its losses"
    state = f"{disc.name} is {best.content}{f' ({hurt} affected)' if hurt else ''}"
    message = f"{state}, and gets no bag; `discmaker repair` it, or give --salvage {advice}"
    raise InputError(rules.NOT_SOUND(message, path=best.path))


def _as_in(path: Path, disc: SourceDisc) -> SourceDisc:
    """With the records of the copy that was verified, and no other copy."""
    copy = read_copy([path], disc.mapfile, salvage=False)
    if not copy.stored or copy.doubts:
        raise InputError(*copy.findings(has_stand_in=False))
    if disc.series and disc.key and copy.fingerprint not in (None, disc.key):
        raise InputError(STRANGER(f"it is not the {disc.name} that the series made", path=path))
    key = disc.key or copy.fingerprint or copy.key
    return replace(disc, copies=(path,), salvage=False, key=key).with_lines(copy.stored.records)
