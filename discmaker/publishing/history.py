"""What the discs so far mean for the next batch: its issue, and the mistakes to refuse."""

import json
from collections.abc import Container, Iterator, Sequence
from datetime import date
from hashlib import sha256

from discmaker.disc.identifier import MAX_ISSUE, DiscId
from discmaker.model.documents import Document
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.numbers import DocumentId
from discmaker.publishing import rules
from discmaker.series.catalogue import Place
from discmaker.series.folder import LABEL_SUFFIX, image_of
from discmaker.series.rules import MAYBE_MISSING, PARTIAL_YEAR, STRANGER
from discmaker.series.series import Series
from discmaker.series.stored_records import Summary

_YEAR_END = "12-25"  # a batch from this day on carries the cumulative index (§21)


def batch_digest(documents: Sequence[Document]) -> str:
    """The same for the same pages, records and text, whatever the date or the files' names."""
    digest = sha256()
    for document in documents:
        pages = [(page.size, int(page.parts), page.stream.sha256.hex()) for page in document.pages]
        record = document.record.to_stored_json()
        record.pop("source_disc", None)  # which earlier versions did not keep
        digest.update(json.dumps([record, pages]).encode())
        if document.origin:
            texts = [document.office_text, *(p.words and p.words.data for p in document.pages)]
            digest.update(b"/".join(each.sha256 if each else b"" for each in texts))
    return digest.hexdigest()


class History:
    """With `replace`, the latest batch counts as never built. So it does after `resume`."""

    def __init__(self, series: Series, title: str, replace: bool) -> None:
        self._series, self._title = series, title
        self.discs = list(series.discs.values())
        self.replaced: list[Summary] = []
        self.is_resumed = False
        if strangers := [
            each.id for each in self.discs if each.id.name != DiscId(title, *each.id.place).name
        ]:
            raise UsageError(
                STRANGER(
                    f"it holds {some_of(strangers)}, of another series than {title}; build into "
                    "another folder",
                    path=series.folder,
                )
            )
        if series.latest and series.latest.place not in series.discs:
            raise InputError(
                self._partial(
                    series.latest.year, f"nothing is left of its latest disc, {series.latest}"
                )
            )
        if replace:
            if not self.discs or not self.discs[-1].batch:
                raise UsageError(
                    USAGE(
                        "--replace needs a latest batch that discmaker built, and there is none",
                        path=series.folder,
                    )
                )
            self._take_back()

    def _take_back(self) -> None:
        self.replaced = _batches(self.discs)[-1]
        self.discs = self.discs[: -len(self.replaced)]

    @property
    def replaced_date(self) -> str | None:
        return next((each.date for each in self.replaced if each.date), None)

    def resume(self, documents: Sequence[Document]) -> None:
        """Take back the latest batch if it is this one, and only some of its files have landed.

        That is left by a build that was killed between two renames, once its journal is removed.
        Raises InputError if discs are lacking and this is another batch.
        """
        last, series = self.last, self._series
        if self.replaced or not (last and last.batch):
            return
        lacking = [each for each in last.batch_discs if each.issue > last.id.issue]
        if not lacking and series.latest and series.latest.place >= last.id.place:
            return
        held = sum(each.documents for each in _batches(self.discs)[-1])
        # Format 1 does not count a batch's discs, and a disc's label is the last of its files.
        is_short = not last.batch_issues and held < len(documents)
        label = series.folder / f"{last.id.name}{LABEL_SUFFIX}"
        is_bare = image_of(series.folder, last.id) and not label.exists()
        if (lacking or is_short or is_bare) and last.batch == batch_digest(documents):
            self._take_back()
            self.is_resumed = True
        elif lacking:
            message = (
                f"the batch of {last.id} lacks {some_of(lacking)}; run its build again to finish "
                "it, put those discs back, or give --replace to build this batch in its place"
            )
            raise InputError(rules.UNFINISHED(message, path=series.folder))

    @property
    def last(self) -> Summary | None:
        return self.discs[-1] if self.discs else None

    @property
    def upto(self) -> Place:
        return self.last.id.place if self.last else (0, 0)

    def built_before(self, documents: Sequence[Document], republish: bool) -> list[Summary]:
        """The discs of an identical batch. Republishing may bring back one that was corrected."""
        digest, ids = self.discs and batch_digest(documents), (each.id for each in documents)
        batches = reversed(_batches(self.discs))
        same = next((batch for batch in batches if any(d.batch == digest for d in batch)), [])
        if same and republish:
            places = self._series.catalogue.places_of(ids, self.upto).values()
            return [] if any(held[-1] > same[-1].id.place for held in places) else same
        return same

    def overlaps(self, documents: Sequence[DocumentId], republish: bool) -> Iterator[Finding]:
        found = self._series.catalogue.places_of(documents, self.upto)
        if found and republish:
            yield rules.REPUBLISHED(
                f"{plural(len(found), 'document')} published again: {some_of(list(found))}"
            )
            return
        for document, places in found.items():
            discs = some_of([self._series.discs[place].id for place in places])
            advice = "leave it out, or give --republish to correct it"
            if places[0] >= _batches(self.discs)[-1][0].id.place and not self.replaced:
                advice += ", or --replace if that disc has not been sent out"
            yield rules.OVERLAP(f"it is on {discs} already; {advice}", document=document)

    def dropped(self, kept: Container[DocumentId]) -> Iterator[Finding]:
        held = (self._series.catalogue.documents_on(disc.id.place) for disc in self.replaced)
        if old := [each for documents in held for each in documents if each.current() not in kept]:
            count = plural(len(old), "document")
            yield rules.DROPPED(f"{count} of the replaced batch not in this one: {some_of(old)}")

    def first_disc(self, day: date, issue: int | None) -> DiscId:
        last = self.last
        if last and (day.year < last.id.year or day.isoformat() < (last.date or "")):
            raise UsageError(
                rules.DATE(
                    f"{day} is before the date of {last.id}, {last.date or last.id.year}; give a "
                    "later --date"
                )
            )
        free = last.id.issue + 1 if last and last.id.year == day.year else 1
        if issue is None:
            issue = next(
                (each.id.issue for each in self.replaced if each.id.year == day.year), free
            )
        if not free <= issue <= MAX_ISSUE:
            raise UsageError(
                rules.DATE(
                    f"issue {issue} is not free: the next of {day.year} may be {free} to "
                    f"{MAX_ISSUE}"
                )
            )
        return DiscId(self._title, day.year, issue)

    def cumulative_is_due(self, day: date) -> bool:
        last = self.last
        missed = last is not None and last.id.year < day.year and (last.date or "")[5:] < _YEAR_END
        return missed or day.isoformat()[5:] >= _YEAR_END

    def require_whole(self, year: int, cumulative: bool) -> Iterator[Finding]:
        """Refuse to write an address index from years that are known only in part."""
        series = self._series
        for last in {each.id.year: each for each in self.discs}.values():
            if (cumulative or last.id.year == year) and not series.knows_year(last):
                series.mend_year(last)
                if not series.knows_year(last):
                    raise InputError(
                        *series.findings,
                        self._partial(
                            last.id.year,
                            f"the discs known do not add up to the address index of {last.id}",
                        ),
                    )
        self.discs = [each for place, each in series.discs.items() if place <= self.upto]
        for each in (*self.discs, *self.replaced[:1]):
            before = DiscId.parse(each.previous or "")
            if (
                before
                and before.place not in series.discs
                and (before.year != each.id.year or each in self.replaced)
            ):
                cause = f"nothing is left of {before}, which came before {each.id}"
                if cumulative or before.year == year:
                    raise InputError(self._partial(before.year, cause))
                yield MAYBE_MISSING(
                    f"{cause}, so the batch was not compared with its documents", path=series.folder
                )

    def _partial(self, year: int, cause: str) -> Finding:
        advice = (
            f"put the last disc of {year} back, or run `discmaker index` with it and -o this series"
        )
        return PARTIAL_YEAR(
            f"{year} is known only in part: {cause}; {advice}", path=self._series.folder
        )


def _batches(discs: Sequence[Summary]) -> list[list[Summary]]:
    batches: list[list[Summary]] = []
    # A disc whose records are lost does not say what batch it is of, but its fellows may.
    fellows = {each.place: disc for disc in discs for each in disc.batch_discs if disc.batch}
    before = None
    for disc in discs:
        known = disc if disc.batch else fellows.get(disc.id.place)
        if (mark := known and (known.batch, known.date)) and mark == before:
            batches[-1].append(disc)
        else:
            batches.append([disc])
        before = mark
    return batches
