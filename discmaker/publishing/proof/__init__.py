"""Looking a batch over as a careful operator would. Each module has one kind of evidence."""

from collections.abc import Iterator
from dataclasses import replace

from discmaker.disc.page_files import select_pages
from discmaker.exchange import st30
from discmaker.intake.batch import Batch
from discmaker.model.documents import Document
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.model.numbers import DocumentId
from discmaker.publishing.proof import authority, captions, codes, dates, images, repeats
from discmaker.publishing.rules import NUMBER, TOO_LARGE
from discmaker.publishing.run import Run
from discmaker.support.log import stage

_SURELY_FITS = 50_000  # characters of a record, in ST.30 records, however they are encoded


@stage("proof")
def proof(run: Run, batch: Batch) -> Batch:
    """The batch with its doubts noted, and only the documents, pages and text for its discs."""
    batch = batch.without(dict(_unfit(run, batch.documents)))
    selected = [select_pages(each, run.profile) for each in batch.documents]
    batch = batch.noting(_doubts(run, batch, selected))
    kept = [each.without_text() if run.settings.no_text else each for each in selected]
    return replace(batch, documents=kept)


def _doubts(run: Run, batch: Batch, selected: list[Document]) -> Iterator[Finding]:
    """Of the pages that the profile leaves out, nothing is said."""
    yield from captions.other_numbers(batch)
    for whole, document in zip(batch.documents, selected, strict=True):
        yield from codes.check(document.id, run.date)
        yield from dates.of_record(document.record)
        yield from images.check(document)
        yield from captions.upside_down(document)
        yield from repeats.within(document)
        if len(document.pages) == len(whole.pages):
            yield from captions.page_count(document)
    yield from repeats.between(batch.documents)
    yield from authority.check(batch, run.series.catalogue, run.history.upto, run.corrections)


def _unfit(run: Run, documents: list[Document]) -> Iterator[tuple[DocumentId, Finding]]:
    profile = run.profile
    for document in documents:
        if not profile.holds(document.id):
            message = (
                f"the {profile.name} profile holds only numbers of up to {profile.max_digits} "
                "digits, with no letters; use another profile"
            )
            yield document.id, NUMBER(message)
        elif len(str(document.record)) > _SURELY_FITS:
            try:
                st30.write(document.record_on(""), profile.character_set)
            except FormatError as error:
                yield document.id, TOO_LARGE(f"{error}; shorten its abstracts")
