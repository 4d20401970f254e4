"""A build, from top to bottom. Each stage takes what the one before it gives."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from discmaker.disc.holdings import holdings
from discmaker.disc.plan import Plan
from discmaker.intake.batch import Batch, join_records
from discmaker.intake.delivery import find_documents
from discmaker.intake.from_pages import recognise
from discmaker.intake.name_hints import suggest_names
from discmaker.intake.page_readers import PageReaders
from discmaker.intake.typeset_pages import typeset
from discmaker.intake.watch import blaming_changes
from discmaker.publishing.acceptance import accept, is_refused, showing_refusal
from discmaker.publishing.commit import commit_discs, record_latest
from discmaker.publishing.disc_files import write_companions, write_disc
from discmaker.publishing.options import BuildOptions
from discmaker.publishing.planner import built_before, plan_discs
from discmaker.publishing.proof import proof
from discmaker.publishing.readback import read_back
from discmaker.publishing.results import BuildResult, BuiltDisc
from discmaker.publishing.run import Run, open_run
from discmaker.publishing.search_index import index_discs
from discmaker.series.commit import Commit
from discmaker.series.stored_records import Summary
from discmaker.support.workers import Workers

if TYPE_CHECKING:
    from discmaker.recognition.cluster import Cluster


def publish(options: BuildOptions, workers: Workers) -> BuildResult:
    result = _build(options, workers)
    if result.written:  # only now is the series' lock free
        index_discs(options, result)
    return result


def _build(options: BuildOptions, workers: Workers) -> BuildResult:
    # The workers end before the work folder goes, since they write in it.
    with open_run(options, workers) as run, workers, blaming_changes(run.work):
        with _cluster(run) as cluster:
            batch = _take_in(run, cluster)
        if options.republish or options.replace:
            batch = run.corrections.kept_in(batch)
        batch = proof(run, batch)
        with showing_refusal(run, batch):
            return _make_discs(run, batch)


def _cluster(run: Run) -> "AbstractContextManager[Cluster | None]":
    if run.options.scheduler is None or run.settings.ocr == "off":
        return nullcontext()
    from discmaker.recognition.cluster import connected

    return connected(run.options.scheduler)


def _take_in(run: Run, cluster: "Cluster | None") -> Batch:
    options, cut_frames = run.options, run.profile.format == "st33"
    readers = PageReaders(run.workers, run.work, options.progress, cut_frames)
    delivered = find_documents(options, run.work, run.settings.typeset)
    ocr = delivered.ocr(run.settings.ocr, run.settings.ocr_language, cluster)
    delivered = suggest_names(delivered, readers, ocr)
    if delivered.manuscripts:
        template = run.folder / run.settings.template if run.settings.template else None
        delivered = typeset(delivered, readers, template, options.allow_partial)
    batch = join_records(delivered, readers.read(delivered.page_inputs))
    # Hours of OCR are not spent on a batch that cannot be built.
    return batch if ocr and is_refused(run, batch) else recognise(batch, readers, ocr)


def _make_discs(run: Run, batch: Batch) -> BuildResult:
    earlier, remarks = built_before(run, batch)
    if earlier:
        batch = accept(run, batch.noting(remarks))
        record_latest(run)
        return result_of(run, batch, earlier)
    plans, batch = plan_discs(run, batch)
    batch = accept(run, batch, plans)
    if run.options.dry_run:
        return result_of(run, batch, plans)
    commit = Commit(run.folder, run.work)
    for plan in plans:
        image = write_disc(run, plan, commit)
        read_back(run, plan, image)
        batch = batch.noting(write_companions(run, plan, image, commit))
    return result_of(run, commit_discs(run, batch, plans, commit), plans, written=True)


def result_of(
    run: Run, batch: Batch, discs: list[Plan] | list[Summary], written: bool = False
) -> BuildResult:
    return BuildResult(
        discs=[_planned(run, d) if isinstance(d, Plan) else _known(run, d) for d in discs],
        findings=[*run.series.findings, *batch.findings],
        skipped=[str(each) for each in sorted(batch.bad)],
        written=written,
    )


def _planned(run: Run, plan: Plan) -> BuiltDisc:
    contents = plan.contents
    return BuiltDisc(
        id=str(contents.id),
        path=run.folder / f"{contents.id.name}.iso",
        documents=len(contents.documents),
        pages=contents.pages,
        sectors=plan.image_sectors,
        capacity=run.capacity,
        numbers=[holding.line(3) for holding in holdings(each.id for each in contents.documents)],
    )


def _known(run: Run, disc: Summary) -> BuiltDisc:
    return BuiltDisc(
        id=str(disc.id),
        path=run.folder / f"{disc.id.name}.iso",
        documents=disc.documents,
        pages=disc.pages or 0,
        sectors=disc.sectors or 0,
        capacity=disc.capacity or run.capacity,
        numbers=disc.numbers,
    )
