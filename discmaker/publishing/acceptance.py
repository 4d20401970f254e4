"""Whether a batch may be built, with all that was found in it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from discmaker.disc.plan import Plan
from discmaker.exchange.source_records import BAD_RECORD
from discmaker.intake.batch import Batch
from discmaker.intake.rules import SKIPPED
from discmaker.model.errors import InputError, JobError, UsageError
from discmaker.model.findings import Finding, has_errors, softened
from discmaker.publishing import strict
from discmaker.publishing.run import Run


def accept(run: Run, batch: Batch, plans: Sequence[Plan] = ()) -> Batch:
    """Raises InputError unless the batch may be built as it stands."""
    require_sound(run, batch := _with_skips(run, batch))
    _show(run, batch, plans, [*run.series.findings, *batch.findings])
    return batch


@contextmanager
def showing_refusal(run: Run, batch: Batch) -> Iterator[None]:
    """A batch that is refused at any later stage gets a proof sheet that says so."""
    try:
        yield
    except (InputError, UsageError) as error:
        before = _with_skips(run, batch).findings
        try:
            _show(run, batch, (), list(dict.fromkeys([*error.findings, *before])))
        except JobError as failure:
            error.findings += failure.findings
        raise


def is_refused(run: Run, batch: Batch) -> bool:
    return has_errors(_with_skips(run, batch).findings)


def require_sound(run: Run, batch: Batch) -> None:
    findings = [*batch.findings, *batch.watch.changes()]
    every = [*run.series.findings, *findings]
    if has_errors(findings):
        raise InputError(*every)
    if run.options.strict and (refusal := strict.refusal(every, run.settings.allow)):
        raise InputError(*every, refusal)


def _with_skips(run: Run, batch: Batch) -> Batch:
    if run.options.skip_bad and batch.documents:
        # A bad record of a known document costs only that one, if it is in the batch at all.
        bad = {each.document for each in batch.findings if each.rule == BAD_RECORD.name} - {None}
        bad |= set(map(str, batch.bad))
        findings = [softened(each) if each.document in bad else each for each in batch.findings]
        findings += [SKIPPED("it was left out", document=each) for each in sorted(batch.bad)]
        batch = replace(batch, findings=findings)
    return batch


def _show(run: Run, batch: Batch, plans: Sequence[Plan], findings: list[Finding]) -> None:
    if run.options.html:
        from discmaker.publishing.proof.sheet import write_sheet

        write_sheet(run.options.html, run, batch, plans, findings)
