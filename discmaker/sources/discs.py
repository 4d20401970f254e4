"""What a source holds: each disc once, and each document's current version."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import groupby
from pathlib import Path
from typing import Self

from discmaker.disc import rules as disc_rules
from discmaker.disc.identifier import DiscId
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, softened, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress, no_progress
from discmaker.model.records import Record
from discmaker.series import rules, stored_records
from discmaker.series.folder import RECORDS, images_of
from discmaker.series.gaps import missing_issues
from discmaker.series.series import Series, open_series
from discmaker.series.stored_records import Summary
from discmaker.sources.copies import Copy, by_disc, read_copy, together
from discmaker.sources.overlay import Overlay
from discmaker.sources.source import Source
from discmaker.sources.supplement.corrections import Corrections
from discmaker.sources.supplement.readings import Readings
from discmaker.support.log import stage


@dataclass(frozen=True)
class SourceDisc:
    summary: Summary
    copies: tuple[Path, ...]  # the best first; none if its image has moved to other storage
    lines: Callable[[], bytes]  # of its records, as in RECORDS.JSN
    publisher: str | None = None
    series: Path | None = None  # the folder of the series that keeps it
    mapfile: Path | None = None
    salvage: bool = False
    is_warned_of: bool = False  # its best copy showed damage when its records were read
    carried: Callable[[], bytes | None] = lambda: None  # its CORRECT.JSN, if its summary has one
    key: str | None = None  # what the supplement knows it by
    # Where the supplement is laid over it:
    pressed: "SourceDisc | None" = None  # the disc without it
    readings: Readings | None = None
    faults: Sequence[Finding] = ()  # of its corrections, once its records have been asked for
    edition: str = ""  # changes whenever its records or words may have

    @property
    def path(self) -> Path | None:
        return self.copies[0] if self.copies else None

    @property
    def name(self) -> str:
        disc = self.summary.id
        return str(disc) if disc.issue else disc.title

    @property
    def has_checksums(self) -> bool:
        """Then its key vouches for its pages. Only our discs have them, and state a profile."""
        return bool(self.summary.profile)

    def records(self, lines: bytes) -> Iterator[Record]:
        try:
            yield from jsonlines.read(lines)
        except FormatError as error:
            finding = disc_rules.RECORDS(f"the records of {self.name}: {error}", path=self.path)
            raise InputError(finding) from error

    def with_lines(self, lines: bytes) -> "SourceDisc":
        """With other records, and a summary that tells the search index so."""
        summary = self.summary.with_records(lines)
        edition = self.edition and self.edition + summary.records_sha256
        return replace(self, summary=summary, lines=lambda: lines, edition=edition)


class SourceDiscs:
    """Raises InputError only if the source is one disc. Else `findings` names what is left out.

    With `lean`, no sound disc's records stay in memory. They are read again when asked for.
    """

    def __init__(
        self, source: Source, progress: Progress, *, mend: bool = True, lean: bool = False
    ) -> None:
        self.damaged: list[DiscId] = []  # those whose records proved to be lost when asked for
        self.rivals: list[SourceDisc] = []  # left out, as another disc has their identifier
        self.opened: dict[Path, Copy] = {}  # all but the images that a series keeps
        self._source, self._findings = source, list(source.findings)
        self._known: dict[str, SourceDisc] = {}
        self._overlay = Overlay(source)
        with ExitStack() as stack, stage("read the source's discs"):
            opening = partial(open_series, mend=mend, progress=progress)
            self._series = [stack.enter_context(opening(folder)) for folder in source.series]
            for series in self._series:
                for each in series.discs.values():
                    images = images_of(series.folder, each.id)
                    lines = partial(self._kept, series, each)
                    disc = SourceDisc(each, images, lines, None, series.folder)
                    carried = cache(partial(series.corrections_of, each))  # outlives the series
                    self._add(replace(disc, key=each.fingerprint, carried=carried))
            # Of two discs with one identifier the outer is taken, and of two forms the quicker.
            others = [image for image in source.images if not source.named_disc(image)]
            others.sort(key=lambda image: (len(image.parts), image.suffix.lower() != ".iso"))
            for done, image in enumerate(others):
                progress("Reading discs", done, len(others))
                self.opened[image] = copy = read_copy([image], source.mapfile, source.salvage)
                if lean and copy.stored and copy.fingerprint and not source.salvage:
                    copy.stored = replace(copy.stored, records=b"")
            for copies in by_disc(self.opened.values()):
                self._take(copies)
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def by_series(self) -> list[list[SourceDisc]]:
        ordered = sorted(self._known.values(), key=lambda each: _place(each.summary.id))
        return [list(held) for _, held in groupby(ordered, lambda each: each.summary.id.series)]

    def with_rivals(self) -> list[SourceDisc]:
        """Every disc as it was pressed, even those that are left out for their identifier."""
        return [disc for series in self.by_series() for disc in series] + self.rivals

    def overlaid(self, disc: SourceDisc) -> SourceDisc:
        """One of `by_series`, with all its documents as the supplement makes them."""
        self.in_order()  # which takes the corrections that the discs carry
        return self._overlay.on(disc)

    def in_order(self) -> list[SourceDisc]:
        """A document's current version is on the last that holds it.

        Within a series the issue decides. Between series the date does, but fewer pages never
        supersede more: such a record is left out of its disc here.
        """
        return self._in_order

    @cached_property
    def _in_order(self) -> list[SourceDisc]:
        keyed, by_series = [], self.by_series()
        for held in by_series:
            day, whole = "", any(each.summary.profile != "first" for each in held)
            for each in held:
                day = max(day, each.summary.date or str(each.summary.id.year))
                keyed.append(((whole, day, _place(each.summary.id)), each))
        discs = [disc for _, disc in sorted(keyed, key=lambda pair: pair[0])]
        for disc in discs:
            if disc.summary.corrections_sha256:
                self._overlay.corrections.carried_by(disc.summary.id, disc.carried())
        return [*map(self._overlay.on, _without_excerpts(discs) if by_series[1:] else discs)]

    @property
    def corrections(self) -> Corrections:
        self.in_order()  # which takes those that the discs carry
        return self._overlay.corrections

    def current(self) -> Iterator[tuple[SourceDisc, list[Record]]]:
        """Each disc, the latest first, with the records that no later disc supersedes."""
        seen: set[DocumentId] = set()
        for disc in reversed(self.in_order()):
            records = [each for each in disc.records(disc.lines()) if each.id.current() not in seen]
            seen.update(each.id.current() for each in records)
            yield disc, records

    @property
    def findings(self) -> list[Finding]:
        found, held = [*self._findings, *self._overlay.faults], self.by_series()
        for series in self._series:
            found += series.findings
            titles = {each.id.series for each in series.discs.values()}  # another may hold them too
            own = [discs for discs in held if discs[0].summary.id.series in titles]
            for discs in own or [[]]:
                found += missing_issues([each.summary for each in discs], series.latest)
        bare = [each.summary.id for discs in held for each in discs if not each.summary.has_records]
        if bare := bare + self.damaged:
            message = (
                f"the records of {some_of(bare)} are lost or damaged, so only their numbers are "
                "known; put the images back in the series"
            )
            found.append(rules.NO_RECORDS(message, path=self._series[0].folder / RECORDS))
        return list(dict.fromkeys(found))

    def _kept(self, series: Series, summary: Summary) -> bytes:
        if copy := series.copy_of(summary):
            return copy.records
        self.damaged.append(summary.id)
        series.refresh(thorough=True)
        documents = series.catalogue.documents_on(summary.id.place)
        return stored_records.of_addresses(summary.id, documents).records

    def _take(self, copies: list[Copy]) -> None:
        source, paths = self._source, tuple(each.path for each in copies)
        best = together(copies, source.salvage)
        kept = self._known.get(best.id.name) if best.id else None
        is_kept = bool(kept and kept.series and kept.summary.has_records and not best.fingerprint)
        if source.form == "disc":
            if not best.stored:
                raise InputError(*best.findings(has_stand_in=False))
            self._findings += best.findings(has_stand_in=False)
        else:
            is_known = is_kept or bool(best.stored and not best.doubts)
            for copy in copies:
                if source.salvage and best.stored and not best.remarks:  # so nothing is lost
                    copy.harms, copy.remarks = [f for f in copy.remarks if f.severity != "note"], []
                self._findings += (_on(copy.path, each) for each in copy.findings(is_known))
        if kept and is_kept:
            self._add(replace(kept, copies=paths))
        elif best.stored:
            lines = partial(_records_of, best, source)
            disc = SourceDisc(
                best.stored.summary, paths, lines, best.publisher, None, source.mapfile
            )
            disc = replace(
                disc, is_warned_of=bool(copies[0].harms), key=best.fingerprint or best.key
            )
            carried = best.stored.corrections
            self._admit(replace(disc, carried=lambda: carried), best.is_guess)

    def _admit(self, disc: SourceDisc, is_guess: bool) -> None:
        named = disc.summary.id
        own = {each.id.series for series in self._series for each in series.discs.values()}
        if self._source.form == "series" and own and named.series not in own:
            message = f"it is {named}, of another series, and was left out"
            self._findings.append(softened(rules.STRANGER(message, path=disc.path)))
            return
        if is_guess and (old := self._known.get(named.name)) and _differ(old, disc):
            # A label that is no identifier may well be another disc's too.
            name = f"{disc.name} ({len(self._known) + 1})"
            lines = jsonlines.write(replace(each, disc=name) for each in disc.records(disc.lines()))
            disc = replace(disc, summary=replace(disc.summary, id=DiscId(name, 0, 0)))
            disc = disc.with_lines(lines)
        self._add(disc)

    def _add(self, new: SourceDisc) -> None:
        key, new = new.summary.id.name, replace(new, salvage=self._source.salvage)
        if not (old := self._known.get(key)):
            self._known[key] = new
        elif _differ(old, new):
            message = (
                f"it is {new.name}, and so is {old.path or old.series}, which differs and was "
                "taken; leave one of them out"
            )
            self._findings.append(rules.TWO_DISCS(message, path=new.path or new.series))
            self.rivals.append(new)
        else:
            if not old.summary.fingerprint and (new.summary.fingerprint or not old.path):
                old, new = replace(new, series=old.series or new.series), old
            self._known[key] = replace(old, copies=old.copies + new.copies)


def with_gaps_softened(findings: list[Finding]) -> list[Finding]:
    """A gap in a series is no reason to withhold what it has, so it is only a warning."""
    return [softened(each) if each.rule == rules.MISSING.name else each for each in findings]


def supplemented(source: Source, findings: list[Finding]) -> dict[DocumentId, Record]:
    """For the commands that open one disc: its records as the supplement makes them, if it does."""
    if source.supplement.is_dir():
        with suppress(InputError), SourceDiscs(source, no_progress) as held:
            discs = held.in_order()
            records = {each.id: each for disc in discs for each in disc.records(disc.lines())}
            findings += (each for each in held.findings if each.rule.startswith("supplement."))
            return records
    return {}


def _records_of(copy: Copy, source: Source) -> bytes:
    if copy.stored and copy.stored.summary.documents and not copy.stored.records:
        copy = read_copy([copy.path], source.mapfile, source.salvage)
    return copy.stored.records if copy.stored else b""


def _differ(old: SourceDisc, new: SourceDisc) -> bool:
    """Of two with one identifier. Those that no series keeps were told apart by `by_disc`."""
    ours, theirs = old.summary.fingerprint, new.summary.fingerprint
    return bool(ours and theirs and ours != theirs) or not (old.series or new.series)


def _without_excerpts(discs: list[SourceDisc]) -> list[SourceDisc]:
    """Without the records that would supersede a version of more pages in another series."""
    latest: dict[DocumentId, dict[str, tuple[int, int]]] = defaultdict(dict)  # pages and place
    for place, disc in enumerate(discs):
        with suppress(FormatError):  # which is named when the records are used
            for document, pages in jsonlines.documents(disc.lines()):
                latest[document.current()][disc.summary.id.series] = pages, place
    winners = {each: max(held.values())[1] for each, held in latest.items() if len(held) > 1}
    outdone = {
        series
        for document, winner in winners.items()
        for series, (_, place) in latest[document].items()
        if place > winner
    }

    def trimmed(place: int, disc: SourceDisc) -> SourceDisc:
        records = list(disc.records(disc.lines()))
        kept = [each for each in records if winners.get(each.id.current(), place) >= place]
        return disc if kept == records else disc.with_lines(jsonlines.write(kept))

    return [
        trimmed(place, disc) if disc.summary.id.series in outdone else disc
        for place, disc in enumerate(discs)
    ]


def _place(disc: DiscId) -> tuple[str, int, int]:
    return disc.series, *disc.place


def _on(image: Path, finding: Finding) -> Finding:
    """Among many discs, a path on one says little without its image."""
    inside = finding.path if finding.path and not finding.path.startswith(str(image)) else ""
    return replace(finding, path=f"{image}{inside}")
