"""What a source holds: each disc once, and each document's current version."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Self

from discmaker.disc import names
from discmaker.disc import rules as disc_rules
from discmaker.disc.faults import plain_faults
from discmaker.disc.identifier import DiscId
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, softened, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.series import from_disc, rules, stored_records
from discmaker.series.folder import RECORDS, image_of
from discmaker.series.gaps import missing_issues
from discmaker.series.series import Series, open_series
from discmaker.series.stored_records import StoredRecords, Summary
from discmaker.sources.source import Source
from discmaker.support.log import stage


@dataclass(frozen=True)
class SourceDisc:
    summary: Summary
    path: Path | None  # None if its image has moved to other storage
    lines: Callable[[], bytes]  # of its records, as in RECORDS.JSN
    publisher: str | None = None
    series: Path | None = None  # the folder of the series that keeps it
    mapfile: Path | None = None
    salvage: bool = False

    @property
    def name(self) -> str:
        disc = self.summary.id
        return str(disc) if disc.issue else disc.title

    def records(self, lines: bytes) -> Iterator[Record]:
        try:
            yield from jsonlines.read(lines)
        except FormatError as error:
            finding = disc_rules.RECORDS(f"the records of {self.name}: {error}", path=self.path)
            raise InputError(finding) from error


class SourceDiscs:
    """Raises InputError only if the source is one disc. Else `findings` names what is left out."""

    def __init__(self, source: Source, progress: Progress, *, mend: bool = True) -> None:
        self.damaged: list[DiscId] = []  # those whose records proved to be lost when asked for
        self.seen: list[SourceDisc] = []  # each as often as it is there
        self._source, self._findings = source, list(source.findings)
        self._known: dict[str, SourceDisc] = {}
        with ExitStack() as stack, stage("read the source's discs"):
            opening = partial(open_series, mend=mend, progress=progress)
            self._series = [stack.enter_context(opening(folder)) for folder in source.series]
            for series in self._series:
                for each in series.discs.values():
                    image, lines = (
                        image_of(series.folder, each.id),
                        partial(self._kept, series, each),
                    )
                    self._add(SourceDisc(each, image, lines, series=series.folder))
            # Of two discs with one identifier the outer is taken, and of two forms the quicker.
            others = [image for image in source.images if not source.named_disc(image)]
            others.sort(key=lambda image: (len(image.parts), image.suffix.lower() != ".iso"))
            for done, image in enumerate(others):
                progress("Reading discs", done, len(others))
                self._take(image)
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def by_series(self) -> list[list[SourceDisc]]:
        ordered = sorted(self._known.values(), key=lambda each: _place(each.summary.id))
        return [list(held) for _, held in groupby(ordered, lambda each: each.summary.id.series)]

    def in_order(self) -> list[SourceDisc]:
        """A document's current version is on the last that holds it.

        Within a series the issue decides. Between series, the date does, but front pages alone
        never supersede a whole document.
        """
        keyed = []
        for held in self.by_series():
            day, whole = "", any(each.summary.profile != "first" for each in held)
            for each in held:
                day = max(day, each.summary.date or str(each.summary.id.year))
                keyed.append(((whole, day, _place(each.summary.id)), each))
        return [disc for _, disc in sorted(keyed, key=lambda pair: pair[0])]

    def current(self) -> Iterator[tuple[SourceDisc, list[Record]]]:
        """Each disc, the latest first, with the records that no later disc supersedes."""
        seen: set[DocumentId] = set()
        for disc in reversed(self.in_order()):
            records = [each for each in disc.records(disc.lines()) if each.id.current() not in seen]
            seen.update(each.id.current() for each in records)
            yield disc, records

    @property
    def findings(self) -> list[Finding]:
        found, held = list(self._findings), self.by_series()
        for series in self._series:
            found += series.findings
            titles = {each.id.series for each in series.discs.values()}  # another may hold them too
            own = [discs for discs in held if discs[0].summary.id.series in titles]
            for discs in own or [[]]:
                found += missing_issues([each.summary for each in discs], series.latest)
        bare = [each.summary.id for each in self.in_order() if not each.summary.has_records]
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

    def _take(self, image: Path) -> None:
        try:
            copy = self._copy_of(image)
        except InputError as error:
            if self._source.form == "disc":
                raise
            self._findings += (_on(image, each) for each in error.findings)
            return
        own = {each.id.series for series in self._series for each in series.discs.values()}
        if self._source.form == "series" and own and copy.summary.id.series not in own:
            message = f"it is {copy.summary.id}, of another series, and was left out"
            self._findings.append(softened(rules.STRANGER(message, path=image)))
        else:
            found = SourceDisc(copy.summary, image, lambda: copy.records, copy.publisher)
            self._add(replace(found, mapfile=self._source.mapfile))

    def _copy_of(self, image: Path) -> StoredRecords:
        if self._source.salvage:
            return self._salvaged_copy(image)
        with suppress(InputError):  # its records may be sound all the same
            if copy := from_disc.of_our_disc(image, self._source.mapfile):
                return copy
        with Disc(image, mapfile=self._source.mapfile) as disc:
            records = Retrieval(disc).read(names.RECORDS_JSON) if disc.info else None
            if not (disc.documents or disc.locations):
                message = "it is neither a series nor a disc with patent documents"
                raise InputError(rules.UNREADABLE(message, path=image))
            # Damage to a page is an error only once that page is asked for.
            faults = (f if f in disc.findings else softened(f) for f in plain_faults(disc))
            self._findings += (f if self._source.form == "disc" else _on(image, f) for f in faults)
            with suppress(InputError):
                if records is None:
                    return from_disc.of_other_disc(disc)
            name = self._name_for(disc)
            if records is None or disc.records is None:
                records = jsonlines.write(replace(d.record, disc=name) for d in disc.documents)
            return from_disc.described(disc, disc.id or DiscId(name, 0, 0), records)

    def _salvaged_copy(self, image: Path) -> StoredRecords:
        from discmaker.disc.salvage.losses import losses
        from discmaker.disc.salvage.reader import SalvagedDisc

        with SalvagedDisc(image, self._source.mapfile) as disc:
            disc.require_something()
            found = losses(disc)
            self._findings += (f if self._source.form == "disc" else _on(image, f) for f in found)
            name = self._name_for(disc)
            records = jsonlines.write(replace(each.record, disc=name) for each in disc.documents)
            return from_disc.described(disc, disc.id or DiscId(name, 0, 0), records)

    def _name_for(self, disc: Disc) -> str:
        """With no identifier, others may have its name too."""
        is_taken = not disc.id and DiscId(disc.name, 0, 0).name in self._known
        return f"{disc.name} ({len(self._known) + 1})" if is_taken else disc.name

    def _add(self, new: SourceDisc) -> None:
        key, new = new.summary.id.name, replace(new, salvage=self._source.salvage)
        self.seen.append(new)
        old = self._known.setdefault(key, new)
        ours, theirs = old.summary.fingerprint, new.summary.fingerprint
        if ours and theirs and ours != theirs:
            message = (
                f"it is {new.name}, and so is {old.path or old.series}, which differs and was "
                "taken; leave one of them out"
            )
            self._findings.append(rules.TWO_DISCS(message, path=new.path or new.series))
        elif not ours and (theirs or not old.path):
            self._known[key] = replace(new, series=old.series or new.series)
        elif not old.path:
            self._known[key] = replace(old, path=new.path)


def _place(disc: DiscId) -> tuple[str, int, int]:
    return disc.series, *disc.place


def _on(image: Path, finding: Finding) -> Finding:
    """Among many discs, a path on one says little without its image."""
    inside = finding.path if finding.path and not finding.path.startswith(str(image)) else ""
    return replace(finding, path=f"{image}{inside}")
