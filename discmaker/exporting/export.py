"""The current documents of a source, or some of them, to users' files."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from discmaker.exchange import formats
from discmaker.exchange.outgoing import Outgoing
from discmaker.exporting import rules
from discmaker.exporting.chosen_pages import fetch, lacks_something
from discmaker.exporting.page_formats import PAGE_FORMATS, PageFormat, Retrieved
from discmaker.exporting.record_files import left_out, not_held, volume_of, write_records
from discmaker.exporting.record_spool import merged
from discmaker.exporting.selection import ExportOptions, Selected, pages_of, select
from discmaker.model.errors import USAGE, InputError, UsageError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.records import Record
from discmaker.model.results import Result
from discmaker.sources.source import Source
from discmaker.support import clock
from discmaker.support.files import whole_file, whole_files
from discmaker.support.log import stage

TAPE = "st35"  # the one format of records that holds pages too
GAZETTE = "gazette"
BAGS = "bagit"
SITE = "site"


@dataclass(frozen=True, kw_only=True)
class Exported(Result):
    path: Path
    format: str
    documents: int
    files: int


def export_documents(source: Source, options: ExportOptions) -> Exported:
    path, form = options.path, options.format
    chosen, findings = select(source, options.query, options.parts, options.progress)
    records = merged([held for _, held in chosen])
    retrieved, layout = fetch(chosen, options, findings), PAGE_FORMATS.get(form)
    if layout and not layout.has_pixels:
        retrieved = _with_text(retrieved, form, findings)
    elif layout and layout.has_words:
        retrieved = _with_notices(retrieved, findings)
    elif layout:
        findings += not_held(records, form)
    documents, files = len(records), 1
    with stage(f"write {form}"):
        if layout and options.to_folder:
            names = _names(records, layout, options)
            with whole_files(path, names, overwrite=options.force) as write:
                documents, files = _to_folder(retrieved, layout, write)
        elif lacks_something(findings):
            raise InputError(*findings)
        elif layout:
            if (count := len(_names(records, layout, options))) > 1 and not layout.join:
                message = f"that makes {count:,} files; give --to {form} and a folder for them"
                raise UsageError(USAGE(message, path=path))
            documents = _to_file(retrieved, layout, count > 1, findings, path)
        elif form == GAZETTE:
            from discmaker.exporting.gazette import write_gazette

            write_gazette(chosen, options, findings)
        elif form == TAPE:
            _to_tape(retrieved, findings, path)
        else:
            findings += _to_records(chosen, records, form, path)
    findings = list(dict.fromkeys(findings))
    return Exported(path=path, format=form, documents=documents, files=files, findings=findings)


def _names(records: Collection[Record], layout: PageFormat, options: ExportOptions) -> list[str]:
    return [name for each in records for name in layout.names(each, pages_of(each, options.parts))]


def _with_text(
    documents: Iterable[Retrieved], form: str, findings: list[Finding]
) -> Iterator[Retrieved]:
    """Raises InputError if none has any."""
    without, any_has = [], False
    for each in documents:
        if any(page.text for page in each.pages.values()) or (each.by_part and form == "text"):
            any_has = True
            yield each
        else:
            without.append(each.record.id)
    if without:
        count = plural(len(without), "document")
        message = f"{count} with no words on the pages: {some_of(without)}; --ocr reads them"
        message += ", and `discmaker ocr` also keeps them"
        if not any_has:
            raise InputError(*findings, rules.NOTHING(message))
        findings.append(rules.NO_TEXT(message))


def _with_notices(documents: Iterable[Retrieved], findings: list[Finding]) -> Iterator[Retrieved]:
    for each in documents:
        if notice := each.words_notice():
            findings.append(rules.SOME_WORDS(notice, document=each.record.id))
        yield each


def _to_file(
    documents: Iterable[Retrieved],
    layout: PageFormat,
    is_joined: bool,
    findings: list[Finding],
    path: Path,
) -> int:
    count = 0

    def counted() -> Iterator[Retrieved]:
        nonlocal count
        for each in documents:
            count += 1
            yield each

    join = layout.join if is_joined else None
    with whole_file(path) as file:
        file.writelines(join(counted()) if join else map(layout.one_file, counted()))
        if lacks_something(findings):
            raise InputError(*findings)
    return count


def _to_folder(
    documents: Iterable[Retrieved], layout: PageFormat, write: Callable[[str, bytes], None]
) -> tuple[int, int]:
    counts = []
    for document in documents:
        names = layout.names(document.record, list(document.pages))
        for name, data in zip(names, layout.write(document), strict=True):
            write(name, data)
        counts.append(len(names))
    return len(counts), sum(counts)


def _to_records(
    chosen: list[Selected], records: Collection[Record], form: str, path: Path
) -> Iterator[Finding]:
    with closing(Outgoing()) as outgoing:
        if form in formats.WITH_TEXT and any(each.text for each in records):
            from discmaker.exporting.record_texts import keep_texts

            yield from keep_texts(chosen, outgoing)
        write_records(records, form, path, outgoing)
    yield from (*not_held(records, form), *left_out(outgoing, form))


def _to_tape(documents: Iterable[Retrieved], findings: list[Finding], path: Path) -> None:
    from discmaker.exchange.st32 import TEXT_PARTS
    from discmaker.exchange.st35.writer import physical_records

    outgoing = Outgoing()

    def written() -> Iterator[bytes]:
        for each in documents:
            text = outgoing.within(TEXT_PARTS, each.record, each.by_part)
            yield from physical_records(each.record, text, each.pages, each.made or clock.today())

    with whole_file(path) as file:
        file.writelines(formats.in_file(written(), TAPE, volume_of(path)))
        if lacks_something(findings):
            raise InputError(*findings)
    findings += left_out(outgoing, TAPE)
