"""An open series, with its catalogue brought into step with its copies and its images."""

import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from discmaker.disc import names
from discmaker.disc.indexes import parse_address
from discmaker.model.errors import OUTPUT, FormatError, InputError, JobError
from discmaker.model.findings import Finding, some_of
from discmaker.model.progress import Progress, no_progress
from discmaker.series import commit, from_disc, rules, settings, stored_records
from discmaker.series.catalogue import Catalogue, Place, merged
from discmaker.series.folder import CATALOGUE, RECORDS, SETTINGS, image_of, images, is_series
from discmaker.series.stored_records import StoredRecords, Summary
from discmaker.support.files import whole_file
from discmaker.support.scratch import scratch_folder
from discmaker.support.sqlite import cannot_write


class Series:
    """With a `scratch` folder, all mending is done there and the series is left untouched."""

    def __init__(
        self, folder: Path, scratch: Path | None = None, progress: Progress = no_progress
    ) -> None:
        self.folder = folder
        self.findings: list[Finding] = []
        self.discs: dict[Place, Summary] = {}  # in order
        self.latest = settings.latest(folder)
        self._scratch, self._progress = scratch, progress
        self._catalogue: Catalogue | None = None

    @property
    def catalogue(self) -> Catalogue:
        assert self._catalogue
        return self._catalogue

    def close(self) -> None:
        if self._catalogue:
            self._catalogue.close()
            self._catalogue = None

    def refresh(self, *, thorough: bool = False, anew: bool = False) -> None:
        """`thorough` also looks for corruption that a query might pass over."""
        self.close()
        self.latest = settings.latest(self.folder)
        path, fault = self.folder / CATALOGUE, "lost"
        with reporting_no_room(path):
            if path.exists() and not anew:
                try:
                    self._catalogue = Catalogue(path, read_only=self._scratch is not None)
                    if thorough:
                        self.catalogue.check()
                    self._bring_into_step()
                    if thorough and not (self.catalogue.is_sealed or self._scratch):
                        with self.catalogue.writing():  # so that the next check is quick
                            pass
                    return
                except (sqlite3.DatabaseError, FormatError, UnicodeDecodeError) as error:
                    if cannot_write(error) and not self._scratch:
                        raise
                    self.close()
                    fault = "corrupt"
            had_discs = bool(self.latest or stored_records.summaries(self.folder))
            path = (self._scratch or self.folder) / CATALOGUE
            for stale in (path, path.with_name(f"{CATALOGUE}-journal")):
                stale.unlink(missing_ok=True)
            self._catalogue = Catalogue(path)
            self._bring_into_step()
            if had_discs and not anew:
                self.findings.append(
                    rules.REBUILT(
                        f"the catalogue was {fault}, and was rebuilt", path=self.folder / CATALOGUE
                    )
                )

    def copy_of(self, summary: Summary) -> StoredRecords | None:
        """A disc's records, from under records/ or else from its image."""
        for folder in filter(None, (self._scratch, self.folder)):
            if stored := stored_records.load(folder, summary):
                return stored
        image = image_of(self.folder, summary.id)
        return self._copy_from(image, summary) if image else None

    def corrections_of(self, summary: Summary) -> bytes | None:
        """Its CORRECT.JSN, likewise."""
        copy, image = self.copy_of(summary), image_of(self.folder, summary.id)
        if copy and not copy.corrections and image:
            copy = self._copy_from(image, summary)
        return copy.corrections if copy else None

    def keep(self, stored: StoredRecords) -> None:
        folder = self._scratch or self.folder
        (folder / RECORDS).mkdir(exist_ok=True)
        for name, data in stored.files().items():
            with whole_file(folder / name) as file:
                file.write(data)

    def forget(self, discs: Iterable[Summary]) -> None:
        """Before discs are taken back, lest the catalogue restore them as if they were lost."""
        with reporting_no_room(self.catalogue.path), self.catalogue.writing():
            for disc in discs:
                self.catalogue.remove(disc.id.place)

    def knows_year(self, last: Summary) -> bool:
        """Whether the catalogue has every document of a year up to this disc."""
        year, issue = last.id.place
        if last.addresses_sha256 is None:
            return all((year, earlier) in self.discs for earlier in range(1, issue))
        lines = list(merged(self.catalogue.addresses(year, last.id.place)))
        if sha256(b"".join(lines)).hexdigest() == last.addresses_sha256:
            return True
        with suppress(InputError):  # an index that went out in the wrong order is whole even so
            if image := image_of(self.folder, last.id):
                stated = from_disc.address_index(image, names.DOCADDR)
                return sorted(stated.splitlines(keepends=True)) == sorted(lines)
        return False

    def mend_year(self, last: Summary) -> None:
        """Fill in the discs that this one's address index names and the series has lost."""
        if image := image_of(self.folder, last.id):
            with suppress(InputError):
                for disc, lines in from_disc.by_disc(
                    from_disc.address_index(image, names.DOCADDR), without=self.discs
                ).items():
                    if disc.place < last.id.place:
                        self._keep_addresses(
                            stored_records.of_addresses(
                                disc, (parse_address(line)[0] for line in lines)
                            ),
                            image.name,
                        )
        self.refresh(anew=True)
        message = f"the catalogue disagreed with {last.id}, and was rebuilt"
        self.findings.append(rules.REBUILT(message, path=self.folder / CATALOGUE))

    def _keep_addresses(self, stored: StoredRecords, source: str) -> None:
        self.keep(stored)
        message = (
            f"the records of {stored.summary.id} are lost, and its addresses were taken from "
            f"{source}; to restore them, run `discmaker index` with that disc and -o this series"
        )
        self.findings.append(rules.NO_RECORDS(message, path=self.folder / RECORDS))

    def _copy_from(self, image: Path, known: Summary | None) -> StoredRecords | None:
        try:
            stored = from_disc.of_disc(image)
            if stored.summary.id.name != image.stem:
                raise InputError(
                    rules.STRANGER(f"despite its name, it is {stored.summary.id}", path=image)
                )
        except InputError as error:
            self.findings += error.findings
            return None
        if known and known.fingerprint == stored.summary.fingerprint:
            stored = stored.with_capacity(known.capacity)
        self.keep(stored)
        if (self.folder / SETTINGS).exists():  # a mere folder of images never had copies
            message = "the copy of its records was missing or damaged, and was made again"
            self.findings.append(rules.REBUILT(message, path=image))
        return stored

    def _bring_into_step(self) -> None:
        known = self.catalogue.summaries()
        wanted = stored_records.summaries(self.folder) | (
            stored_records.summaries(self._scratch) if self._scratch else {}
        )
        if wanted != known:
            self.catalogue.check()
        for place in known.keys() & wanted.keys():
            if known[place] != wanted[place]:
                wanted[place] = self._reconciled(wanted[place], known[place])
        for disc, image in images(self.folder).items():
            if not (disc.place in wanted and wanted[disc.place].has_records) and (
                stored := self._copy_from(image, known.get(disc.place))
            ):
                wanted[disc.place] = stored.summary
        for place in known.keys() - wanted.keys():
            # A disc after the latest is one that --replace took back.
            if not self.latest or place <= self.latest.place:
                if stored := stored_records.load(self.folder, known[place]):
                    self._restore(stored, "the catalogue")
                else:
                    stored = stored_records.of_addresses(
                        known[place].id, self.catalogue.documents_on(place)
                    )
                    self._keep_addresses(stored, "the catalogue")
                wanted[place] = stored.summary
        if wanted != known:
            self._update(known, wanted)
        self.discs = self.catalogue.summaries() if wanted != known else known

    def _reconciled(self, kept: Summary, catalogued: Summary) -> Summary:
        """Of the summary under records/ and the catalogue's, which differ, the true one."""
        differing = kept.differs_in(catalogued)
        if "has_records" in differing or ("fingerprint" in differing and differing[1:]):
            return kept  # another disc has taken its place
        image, true = image_of(self.folder, kept.id), None
        sound = catalogued if self.catalogue.is_sealed else kept
        with suppress(InputError):
            true = from_disc.of_disc(image).with_capacity(sound.capacity) if image else None
        if true and true.summary.id.name == kept.id.name:
            source = "its image"
        else:
            source = "the catalogue"
            true = stored_records.load(self.folder, sound) or stored_records.load(
                self.folder, catalogued
            )
        if true and true.summary != kept:
            self._restore(true, source)
            return true.summary
        message = (
            f"it disagreed with records/ on the {differing[0].replace('_', ' ')} of {kept.id}, "
            "and was corrected"
        )
        self.findings.append(rules.REBUILT(message, path=self.folder / CATALOGUE))
        return kept

    def _restore(self, stored: StoredRecords, source: str) -> None:
        self.keep(stored)
        message = f"it was lost or damaged, and was made again from {source}"
        path = self.folder / stored_records.paths(stored.summary.id)[0]
        self.findings.append(rules.REBUILT(message, path=path))

    def _update(self, known: dict[Place, Summary], wanted: dict[Place, Summary]) -> None:
        if self._scratch and self.catalogue.path.parent != self._scratch:
            self.close()
            self._catalogue = Catalogue(
                Path(shutil.copyfile(self.folder / CATALOGUE, self._scratch / CATALOGUE))
            )
        changed = [wanted[place] for place in sorted(wanted) if known.get(place) != wanted[place]]
        damaged = []
        with self.catalogue.writing():
            for place in known.keys() - wanted.keys():
                self.catalogue.remove(place)
            for done, summary in enumerate(changed):
                self._progress("Cataloguing", done, len(changed))
                if stored := self.copy_of(summary):
                    self.catalogue.add(stored)
                else:
                    self.catalogue.remove(summary.id.place)
                    damaged.append(summary.id)
        if damaged:
            self.findings.append(
                rules.NO_RECORDS(
                    f"the copy of the records of {some_of(damaged)} is damaged",
                    path=self.folder / RECORDS,
                )
            )


@contextmanager
def open_series(
    folder: Path, *, mend: bool = True, thorough: bool = False, progress: Progress = no_progress
) -> Iterator[Series]:
    """A series to look at. With `mend`, a lost catalogue is rebuilt for good, where it can be."""
    with ExitStack() as stack:
        series = Series(folder, stack.enter_context(scratch_folder()), progress)
        stack.callback(series.close)
        if mend and is_series(folder):
            # Whoever holds the lock is building, and mends the series itself.
            with (
                suppress(OSError, JobError),
                commit.locked(folder, wait=False),
                closing(Series(folder, None, progress)) as writable,
            ):
                writable.refresh()
                series.findings += [each for each in writable.findings if each.severity != "error"]
        series.refresh(thorough=thorough)
        yield series


@contextmanager
def reporting_no_room(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise JobError(OUTPUT(f"cannot write the catalogue: {error}", path=path)) from error
