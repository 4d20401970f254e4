"""What a set of discs and series say together, and where they disagree."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from functools import cache
from hashlib import sha256
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from discmaker.disc import names
from discmaker.disc.copies import Stamp, is_remnant, stamp_of
from discmaker.disc.identifier import DiscId
from discmaker.disc.indexes import ADDRESS_BYTES, ADDRESS_LINE, parse_address
from discmaker.disc.reader import Disc
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, as_ranges, plural, softened, some_of
from discmaker.model.progress import Progress
from discmaker.series import from_disc, rules, settings, stored_records, stored_text
from discmaker.series.catalogue import Catalogue, Place, merged
from discmaker.series.folder import CATALOGUE
from discmaker.series.gaps import missing_issues
from discmaker.series.stored_records import StoredRecords, Summary

_STANDARD_COLUMNS = ADDRESS_LINE["issue"].span.stop  # others' lines may end here


class Collation:
    """Writes into `work` the catalogue of all that is known, and the copies that `output` lacks.

    `images` has each with its mapfile, if one was given.
    A disc outranks a series' copy of it, which outranks a later disc's address index.
    With `own_only`, discs of other series are passed over unless they lie among the series' own.
    """

    def __init__(
        self,
        images: Mapping[Path, Path | None],
        folders: Sequence[Path],
        work: Path,
        output: Path | None,
        progress: Progress,
        own_only: bool,
    ) -> None:
        self._work, self._output, self._progress = work, output, progress
        self._mapfiles = images
        self.findings: list[Finding] = []
        self.discs: dict[Place, Summary] = {}
        self.at_hand: dict[Place, Path] = {}
        self._spares: dict[Place, list[Path]] = defaultdict(list)  # other copies of those
        self._unread: dict[Path, Sequence[Finding]] = {}
        self._origins: dict[Place, Path] = {}
        self._latest: DiscId | None = None
        self._cumulative: list[Place] = []  # the discs at hand that have such an index

        self._copies = {folder: stored_records.summaries(folder) for folder in folders}
        own = {each.id.series for held in self._copies.values() for each in held.values()}
        self._only = own if own_only else None

        with closing(Catalogue(work / CATALOGUE)) as self._catalogue:
            self._catalogue.db.execute("PRAGMA journal_mode = OFF")
            with self._catalogue.writing():
                for done, path in enumerate(images):
                    progress("Reading discs", done, len(images))
                    self._take_disc(path)
                self._take_unread()
                for folder in folders:
                    self._take_copies(folder)
                self._take_addresses()
                for folder in folders:
                    self._take_catalogue(folder)
            self.discs = dict(sorted(self.discs.items()))
            self._lines = _as_table(merged(*self._catalogue.all_addresses()))
        self._places = _number(self._lines, "year") * 10_000 + _number(self._lines, "issue")
        self.findings += [*self._strangers(), *self._disagreements(), *self._without_records()]
        self.findings += missing_issues(list(self.discs.values()), self._latest)

    @property
    def documents(self) -> int:
        return len(self._lines)

    def index(self, year: int | None = None) -> bytes:
        """The address index of a year, or of all years."""
        return (
            self._lines if year is None else self._lines[self._places // 10_000 == year]
        ).tobytes()

    def _keep(self, copy: StoredRecords, origin: Path, spares: Sequence[Path] = ()) -> None:
        self.discs[copy.summary.id.place], self._origins[copy.summary.id.place] = (
            copy.summary,
            origin,
        )
        self._catalogue.add(copy)
        if self._output:
            held = origin if origin in self._mapfiles else origin.parent.parent
            mapfile = self._mapfiles.get(origin)
            self.findings += stored_text.carry(
                copy, [held, *spares], mapfile, self._output, self._work
            )
            for name, data in copy.files().items():
                (self._work / name).unlink(missing_ok=True)
                if not (old := self._output / name).is_file() or old.read_bytes() != data:
                    (self._work / name).parent.mkdir(exist_ok=True)
                    (self._work / name).write_bytes(data)

    def _is_new(self, summary: Summary, origin: Path) -> bool:
        known = self.discs.get(summary.id.place)
        if known is None:
            return True
        other = self._origins[summary.id.place]
        if known.id.name != summary.id.name:
            self.findings.append(
                rules.STRANGER(
                    f"it is {summary.id}, but {other} is {known.id}; give the discs of one series",
                    path=origin,
                )
            )
        elif summary.has_records and known.has_records and summary.fingerprint != known.fingerprint:
            self.findings.append(
                rules.TWO_DISCS(
                    f"it is {summary.id}, and so is {other}, which differs; leave one of them out",
                    path=origin,
                )
            )
        return summary.has_records and not known.has_records

    def _take_disc(self, path: Path, spares: Sequence[Path] = ()) -> None:
        try:
            copy = from_disc.of_disc(path, self._mapfiles[path], spares)
        except InputError as error:
            self._unread.setdefault(path, error.about(path).findings)
            return
        place, series = copy.summary.id.place, copy.summary.id.series
        if self._only and series not in self._only and path.parent not in self._copies:
            return
        if self._is_new(copy.summary, path):
            built = stored_records.summary_in(path.parent, copy.summary.id)
            self._keep(copy.with_capacity(built.capacity if built else None), path, spares)
            self.at_hand[place] = path
            self._cumulative += [place] if copy.has_cumulative_index else []
        elif copy.summary.fingerprint == self.discs[place].fingerprint:
            self._take_spare(copy.summary, path)

    def _take_unread(self) -> None:
        """Copies that fail alone may do together. One with a stand-in costs only a warning."""
        stamp = cache(self._stamp)

        def copies_of(path: Path, images: Iterable[Path]) -> list[Path]:
            if not stamp(path):
                return [each for each in images if is_remnant(path, each)]
            return [each for each in images if stamp(each) == stamp(path)]

        for path in self._unread:
            if not copies_of(path, self.at_hand.values()):
                self._take_disc(path, copies_of(path, sorted(self._unread.keys() - {path})))
        for path, faults in self._unread.items():
            is_spared = copies_of(path, self.at_hand.values())
            self.findings += map(softened, faults[:1]) if is_spared else faults

    def _stamp(self, path: Path) -> Stamp | None:
        with (
            suppress(InputError),
            Disc(path, skip={names.IMAGES}, mapfile=self._mapfiles[path]) as disc,
        ):
            return stamp_of(disc)
        return None

    def _take_spare(self, summary: Summary, path: Path) -> None:
        """A second copy of a disc may have the headers or the text that the first has lost."""
        place = summary.id.place
        known, first, spares = self.discs[place], self.at_hand[place], self._spares[place]
        spares.append(path)
        lost = [f for f in self.findings if (f.rule, f.path) == (rules.NO_TEXT.name, str(first))]
        if lost or summary.records_sha256 != known.records_sha256:
            with suppress(InputError):
                pooled = from_disc.of_disc(first, self._mapfiles[first], spares)
                self.findings = [each for each in self.findings if each not in lost]
                self._keep(pooled.with_capacity(known.capacity), first, spares)

    def _take_copies(self, folder: Path) -> None:
        latest = settings.latest(folder)
        if latest and (not self._latest or self._latest.place < latest.place):
            self._latest = latest
        known = sorted(self._copies[folder].items())
        for done, (_, summary) in enumerate(known):
            self._progress("Reading records", done, len(known))
            origin = folder / stored_records.paths(summary.id)[0]
            if self._is_new(summary, origin) and (copy := stored_records.load(folder, summary)):
                self._keep(copy, origin)

    def _take_addresses(self) -> None:
        """Of discs not at hand: from each year's last disc, then from the last cumulative index."""
        with_index = [place for place in sorted(self.at_hand) if self.discs[place].addresses_sha256]
        indexes = [(place, names.DOCADDR) for place in {p[0]: p for p in with_index}.values()]
        # A disc of no documents may hold only a part of the cumulative index.
        whole = [place for place in sorted(self._cumulative) if self.discs[place].documents]
        for place, name in [*indexes, *((place, names.CUMINDEX) for place in whole[-1:])]:
            for disc, lines in from_disc.by_disc(
                self._read(place, name), without=self.discs
            ).items():
                if disc.place < place:
                    documents = (parse_address(line)[0] for line in lines)
                    self._keep(stored_records.of_addresses(disc, documents), self.at_hand[place])

    def _take_catalogue(self, folder: Path) -> None:
        """The last resort, for a disc whose image has moved and whose copy is lost."""
        path, latest = folder / CATALOGUE, settings.latest(folder)
        if not path.is_file():
            return
        with (
            suppress(sqlite3.DatabaseError, FormatError, UnicodeDecodeError),
            closing(Catalogue(path, read_only=True)) as old,
        ):
            for place, summary in old.summaries().items():
                if latest and place > latest.place:
                    continue
                known = self.discs.get(place)
                if not known or (summary.has_records and not known.has_records):
                    old.check()
                    if copy := stored_records.load(folder, summary):  # only its summary is lost
                        self._keep(copy, path)
                    elif not known:
                        self._keep(
                            stored_records.of_addresses(summary.id, old.documents_on(place)), path
                        )
            if self.discs and (stored := old.settings_of(last := self.discs[max(self.discs)])):
                self._catalogue.note_settings(last, stored)

    def _read(self, place: Place, name: str) -> bytes:
        try:
            image = self.at_hand[place]
            return from_disc.address_index(image, name, self._mapfiles[image])
        except InputError as error:
            self.findings += [each for each in error.findings if each not in self.findings]
            return b""

    def _strangers(self) -> Iterator[Finding]:
        titles = {each.id.series: each.id for each in self.discs.values()}
        if len(titles) > 1:
            yield rules.STRANGER(
                f"{some_of(list(titles.values()))} are discs of different series; give those of one"
            )

    def _disagreements(self) -> Iterator[Finding]:
        for year, discs in groupby(self.discs.values(), lambda each: each.id.year):
            of_year = self._places // 10_000 == year
            lines, issues = self._lines[of_year], self._places[of_year] % 10_000
            for disc in (each for each in discs if each.addresses_sha256):
                expected = lines[issues <= disc.id.issue].tobytes()
                if sha256(expected).hexdigest() == disc.addresses_sha256:
                    continue
                if disc.id.place in self.at_hand:
                    stated = self._read(disc.id.place, names.DOCADDR)
                    yield from self._compare(disc.id.place, names.DOCADDR, stated, expected)
                else:
                    message = (
                        f"the discs known of {year} do not add up to the address index of "
                        f"{disc.id}; add that disc"
                    )
                    yield rules.DISAGREE(message, path=self._origins[disc.id.place])
        for place in sorted(self._cumulative):
            stated = self._read(place, names.CUMINDEX)
            expected = self._lines[self._places <= place[0] * 10_000 + place[1]].tobytes()
            if stated != expected and (self.discs[place].documents or stated not in expected):
                yield from self._compare(place, names.CUMINDEX, stated, expected)

    def _compare(
        self, place: Place, name: str, stated: bytes, expected: bytes
    ) -> Iterator[Finding]:
        said, true = (
            {line[:_STANDARD_COLUMNS].upper(): line for line in data.splitlines()}
            for data in (stated, expected)
        )
        differences = [("lists", said, true, "which that disc does not bear out")]
        if name == names.DOCADDR or self.discs[place].documents:
            differences.append(("lacks", true, said, "which the other discs have"))
        for verb, some, others, remark in differences:
            # Part of a cumulative index may name discs of which nothing else is known.
            odd = [parse_address(some[key]) for key in sorted(some.keys() - others.keys())]
            if odd := [
                each for each in odd if name == names.DOCADDR or each[1].place in self.discs
            ]:
                listed = some_of([f"{document} on {disc}" for document, disc in odd], 5)
                yield rules.DISAGREE(
                    f"its {name[1:]} {verb} {listed}, {remark}", path=self.at_hand[place]
                )

    def _without_records(self) -> Iterator[Finding]:
        lacking = [each.id for each in self.discs.values() if not each.has_records]
        if lacking:
            yield rules.NO_RECORDS(
                f"of {plural(len(lacking), 'disc')}, only the addresses are known, not the "
                f"records: {in_ranges(lacking)}"
            )


def in_ranges(discs: Iterable[DiscId]) -> str:
    """As `PatFacs 2026 1-3, 7; PatFacs 2027 1`."""
    years = groupby(discs, lambda disc: (disc.title, disc.year))
    return "; ".join(
        f"{title} {year} {as_ranges(each.issue for each in held)}" for (title, year), held in years
    )


def _as_table(lines: Iterable[bytes]) -> NDArray[np.uint8]:
    data = bytearray()
    for line in lines:
        data += line
    return np.frombuffer(data, np.uint8).reshape(-1, ADDRESS_BYTES)


def _number(lines: NDArray[np.uint8], field: str) -> NDArray[np.int32]:
    digits = lines[:, ADDRESS_LINE[field].span].astype(np.int32) - ord("0")
    return np.asarray(digits @ np.array([1000, 100, 10, 1], np.int32))
