"""`records`: show or convert bibliographic files without building."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from discmaker.exchange.formats import WITH_TEXT, WRITERS
from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.source_records import BAD_RECORD, Defaults
from discmaker.exporting.record_files import format_named, left_out, not_held, write_records
from discmaker.intake.records_only import RecordsOptions, read_records
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import has_errors, softened, some_of
from discmaker.model.progress import Progress, no_progress
from discmaker.model.records import Record
from discmaker.model.results import Result
from discmaker.model.text import ocr_mode
from discmaker.support.cores import cores
from discmaker.support.files import StrPath, as_paths, check_output


@dataclass(frozen=True, kw_only=True)
class Records(Result):
    records: list[Record]
    path: Path | None  # of the file that was written


def records(
    files: StrPath | Iterable[StrPath],
    output: StrPath | None = None,
    *,
    to: str | None = None,
    office: str | None = None,
    kind: str | None = None,
    ocr: str | bool = False,
    ocr_language: str | None = None,
    skip_bad: bool = False,
    force: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Records:
    """The sound records of files, documents, folders and archives, merged as `build` merges them.

    The findings name every bad record. If there is one, only `skip_bad` lets `output` be written.
    """
    paths, target = as_paths(files), None if output is None else Path(output)
    defaults = Defaults.from_options(office, kind)
    form = format_named(to, target, WRITERS) if to or target else None
    if form and not target:
        raise UsageError(USAGE("--to needs -o, the file to write"))
    if target:
        check_output(target, [each for each in paths if not each.is_dir()], overwrite=force)
    cores(jobs)
    options = RecordsOptions(
        paths=paths,
        target=target,
        defaults=defaults,
        ocr=ocr_mode(ocr),
        ocr_language=ocr_language,
        jobs=jobs,
        progress=progress,
    )
    with closing(Outgoing()) as outgoing:
        merged, findings = read_records(options, outgoing if form in WITH_TEXT else None)
        if skip_bad and merged:
            findings = [softened(each) for each in findings]
        if not merged and not has_errors(findings):
            findings.append(BAD_RECORD("no records were found", path=some_of(paths)))
        if not (form and target) or has_errors(findings):
            return Records(records=merged, path=None, findings=findings)
        write_records(merged, form, target, outgoing)
    findings += (*not_held(merged, form), *left_out(outgoing, form))
    return Records(records=merged, path=target, findings=findings)
