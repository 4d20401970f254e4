"""`records`: show or convert bibliographic files without building."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from discmaker.commands.results import Result
from discmaker.exchange.formats import WRITERS
from discmaker.exchange.source import BAD_RECORD, Defaults
from discmaker.exporting.record_files import format_named, write_records
from discmaker.intake import rules
from discmaker.intake.inventory import Inventory, Item, Kind
from discmaker.intake.record_sources import RecordSources
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding, has_errors, plural, softened, some_of
from discmaker.model.progress import Progress, no_progress
from discmaker.model.records import Record
from discmaker.support.files import StrPath, as_paths, check_output, writing_to

_FORMATS = "CSV, XLSX, JSON, an office's XML, ST.30, ST.32, ST.35 or MARC 21"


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
    skip_bad: bool = False,
    force: bool = False,
    progress: Progress = no_progress,
) -> Records:
    """The sound records of files, folders and ZIP files, merged as `build` merges them.

    The findings name every bad record. If there is one, only `skip_bad` lets `output` be written.
    """
    paths, target = as_paths(files), None if output is None else Path(output)
    defaults = Defaults.from_options(office, kind)
    form = format_named(to, target, WRITERS) if to or target else None
    if form and not target:
        raise UsageError(USAGE("--to needs -o, the file to write"))
    if target:
        check_output(target, [each for each in paths if not each.is_dir()], overwrite=force)
    with writing_to(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as work:
        merged, findings = _read(paths, Path(work), target, defaults, progress)
    if skip_bad and merged:
        findings = [softened(each) for each in findings]
    if not merged and not has_errors(findings):
        findings.append(BAD_RECORD("no records were found", path=some_of(paths)))
    if not (form and target) or has_errors(findings):
        return Records(records=merged, path=None, findings=findings)
    write_records(merged, form, target)
    return Records(records=merged, path=target, findings=findings)


def _read(
    paths: list[Path], work: Path, target: Path | None, defaults: Defaults, progress: Progress
) -> tuple[list[Record], list[Finding]]:
    inventory, sources = Inventory(paths, work, target), RecordSources(defaults)
    written = target.resolve() if target else None
    items = [
        (item, folder)
        for folder in inventory.root.walk()
        for item in folder.items
        if item.path.resolve() != written
    ]
    sources.read_all([each for each in items if each[0].kind == Kind.RECORDS], progress)
    merged, conflicts = sources.every_record()
    findings = [*inventory.findings, *sources.findings, *conflicts]
    named = set(map(str, paths))
    # Pages and their lists are at home in a batch's folder.
    others = [
        item
        for item, _ in items
        if not item.used
        and (item.label in named or item.kind in (Kind.OTHER, Kind.BROKEN, Kind.DISC))
    ]
    findings += [
        BAD_RECORD(_why_not(each), path=each.label) for each in others if each.label in named
    ]
    if unused := [each.label for each in others if each.label not in named]:
        findings.append(rules.UNUSED(f"{plural(len(unused), 'file')} not used: {some_of(unused)}"))
    return merged, findings


def _why_not(item: Item) -> str:
    if item.kind == Kind.DISC:
        return "it is a disc; `discmaker export` writes its records"
    if item.kind in (Kind.PAGES, Kind.ST33):
        return "it holds pages, and no records"
    if item.path.is_file() and not item.path.stat().st_size:
        return "the file is empty"
    return item.fault or f"it holds no patent records that can be read: it is not {_FORMATS}"
