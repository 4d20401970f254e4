"""Which discs a batch becomes, unless it is on discs already."""

from collections.abc import Iterator

from discmaker.disc.contents import Addresses, Contents
from discmaker.disc.plan import Plan
from discmaker.intake.batch import Batch
from discmaker.model.findings import Finding, some_of
from discmaker.publishing import rules
from discmaker.publishing.history import batch_digest
from discmaker.publishing.proof import dates
from discmaker.publishing.run import Run
from discmaker.publishing.splitter import Splitter
from discmaker.series import settings
from discmaker.series.folder import image_of
from discmaker.series.gaps import cut_image
from discmaker.series.stored_records import Summary
from discmaker.support.log import stage
from discmaker.volume.rs03.layers import room


def built_before(run: Run, batch: Batch) -> tuple[list[Summary], list[Finding]]:
    """The discs of an identical batch, if there are any, and what to say of them."""
    run.history.resume(batch.documents)
    same = run.history.built_before(batch.documents, run.options.republish)
    if not same and run.settings.ocr == "off" and any(d.format == 1 for d in run.history.discs):
        # It may have been built by a version that read no words.
        unread = [each.as_given() for each in batch.documents]
        if unread != batch.documents:
            same = run.history.built_before(unread, run.options.republish)
            same = [each for each in same if each.format == 1]
    told = f"this batch is on {some_of([each.id for each in same])} already; nothing was made"
    if run.raw and not all(map(run.has_raw, same)):
        told += ", no raw image either: `discmaker convert` makes one of an .iso"
    cut = [fault for each in same for fault in cut_image(image_of(run.folder, each.id), each)]
    return same, [*cut, *_not_as_asked(run, same), rules.ALREADY(told)]


def _not_as_asked(run: Run, discs: list[Summary]) -> Iterator[Finding]:
    options, last = run.options, run.history.last
    advice = "it cannot be changed, as later discs list them"
    if last in discs:
        advice = "give --replace to make them again, if they have not been sent out"
    day = next((each.date for each in discs if each.date), None)
    if day and options.date and options.date.isoformat() != day:
        yield rules.UNCHANGED(f"its discs keep their date, {day}, not {options.date}; {advice}")
    if discs and options.issue not in (None, first := discs[0].id.issue):
        yield rules.UNCHANGED(f"its discs begin at issue {first}, not {options.issue}; {advice}")


def _raw_forgotten(run: Run) -> Iterator[Finding]:
    """Earlier versions did not keep --raw, so their series do not ask for it."""
    last = run.history.last
    is_settled = run.raw or run.declines_raw or settings.is_stated(run.folder, "raw")
    if last and run.has_raw(last) and not (is_settled or run.history.replaced):
        yield rules.NO_RAW(
            f"{last.id} has a BIN, and this batch gets none; give --raw, which is kept for later "
            "builds, or --no-raw"
        )


@stage("plan")
def plan_discs(run: Run, batch: Batch) -> tuple[list[Plan], Batch]:
    """The plans, and the batch without the documents that fit on no disc."""
    options, history, ids = run.options, run.history, [each.id for each in batch.documents]
    first = history.first_disc(run.date, options.issue)
    cumulative = options.cumulative or history.cumulative_is_due(run.date)
    batch = batch.noting(history.require_whole(run.date.year, cumulative))
    batch = batch.noting(history.overlaps(ids, options.republish))
    batch = batch.noting(dates.of_disc(run.date, history.last, batch.documents))
    batch = batch.noting(_raw_forgotten(run))
    notices, remarks = run.corrections.notices(ids, room(run.capacity, run.settings.recovery))
    batch = batch.noting(remarks)
    shared = Contents(
        id=first,
        date=run.date,
        imprint=run.settings.imprint,
        profile=run.profile,
        documents=[],
        year_index=Addresses(0, tuple),
        cumulative_index=None,
        batch=batch_digest(batch.documents),
        previous=history.last.id if history.last else None,
        recovery=run.settings.recovery,
        notices=notices,
    )
    splitter = Splitter(shared, run.capacity, run.series.catalogue, history.discs)
    plans = splitter.split(batch.documents, cumulative)
    batch = batch.without(splitter.refused).noting(splitter.findings)
    return plans, batch.noting(history.dropped({each.id for each in batch.documents}))
