"""`build`: a batch becomes the next discs of a series."""

import os
from collections.abc import Iterable
from datetime import date as Date  # `build` has an argument of that name
from pathlib import Path

from discmaker.exchange.source_records import Defaults
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.progress import Progress, no_progress
from discmaker.model.text import ocr_mode
from discmaker.publishing.options import BuildOptions, disc_date
from discmaker.publishing.results import BuildResult
from discmaker.publishing.strict import rule_names
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, as_paths, check_output
from discmaker.support.workers import Workers


def build(
    inputs: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    title: str | None = None,
    publisher: str | None = None,
    address: str | None = None,
    preparer: str | None = None,
    rights_holder: str | None = None,
    profile: StrPath | None = None,
    capacity: str | None = None,
    recovery: int | None = None,
    date: Date | str | None = None,
    issue: int | None = None,
    office: str | None = None,
    kind: str | None = None,
    ocr: str | bool | None = None,
    ocr_language: str | None = None,
    scheduler: str | None = None,
    no_text: bool | None = None,
    raw: bool = False,
    no_raw: bool = False,
    typeset: bool | None = None,
    template: StrPath | None = None,
    cumulative: bool = False,
    dry_run: bool = False,
    skip_bad: bool = False,
    strict: bool = False,
    allow: str | Iterable[str] | None = None,
    html: StrPath | None = None,
    allow_partial: bool = False,
    republish: bool = False,
    replace: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> BuildResult:
    """Make the next disc of the series in `output`, or as many as the batch needs.

    Raises InputError with every fault of the batch, UsageError or JobError. The series is then
    as it was.
    """
    cores(jobs)
    options = BuildOptions(
        inputs=as_paths(inputs),
        output=Path(output),
        date=None if date is None else disc_date(date),
        defaults=Defaults.from_options(office, kind),
        settings={
            "title": title,
            "publisher": publisher,
            "address": address,
            "preparer": preparer,
            "rights_holder": rights_holder,
            "profile": None if profile is None else os.fspath(profile),
            "capacity": capacity,
            "recovery": recovery,
            "ocr": None if ocr is None else ocr_mode(ocr),
            "ocr_language": ocr_language,
            "no_text": None if no_text is None else bool(no_text),
            "raw": False if no_raw else True if raw else None,
            "typeset": (True if template else None) if typeset is None else bool(typeset),
            "template": None if template is None else os.fspath(template),
            "allow": rule_names(allow or ()),
        },
        issue=issue,
        cumulative=cumulative,
        dry_run=dry_run,
        skip_bad=skip_bad,
        strict=strict,
        html=None if html is None else Path(html),
        allow_partial=allow_partial,
        republish=republish,
        replace=replace,
        scheduler=scheduler,
        jobs=jobs,
        progress=progress,
    )
    if sheet := options.html:
        # The series is no input, even where it lies in the batch.
        is_in_series = sheet.resolve().is_relative_to(options.output.resolve())
        is_page = sheet.suffix.lower() in (".html", ".htm")
        if is_in_series and not is_page:
            raise UsageError(USAGE("in a series, a proof sheet's name ends in .html", path=sheet))
        inputs = () if is_in_series else options.inputs
        check_output(sheet, inputs, overwrite=is_page, otherwise="remove it")
    with Workers(jobs) as workers:
        workers.start(1, ["discmaker.intake.page_readers", "discmaker.pages.upright"])
        from discmaker.publishing.build import publish  # loads while they start

        return publish(options, workers)
