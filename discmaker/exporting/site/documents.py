"""A document's files on a site: its plain page, and what the search page reads."""

import gc
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from discmaker.disc import fulltext
from discmaker.exporting.chosen_pages import fetch
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved
from discmaker.exporting.selection import ExportOptions
from discmaker.exporting.site.folder import SiteFolder, packed, packed_json, stamp_of
from discmaker.exporting.site.plain_pages import document_page
from discmaker.model.coverage import Coverage, searched_parts
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.pages.png import write_png
from discmaker.searching.passages import Passage, passages
from discmaker.sources.coverage import coverage_on
from discmaker.sources.discs import SourceDisc
from discmaker.sources.texts import TextFiles, texts_on

KEY = "document-"  # before its number, in the key of a document's set of files
_NO_TEXT = TextFiles(b"", b"")
# All bytes but blanks and those that begin a Chinese, Japanese or Korean character.
_UNCOUNTED = bytes(c for c in range(256) if c not in b" \n" and not 0xE3 <= c <= 0xED)


class SiteEntry(NamedTuple):
    """What the index and the lists are made from, as it was read back from the site."""

    record: dict[str, Any]  # as JSON, with its coverage
    words: int  # in its text, roughly
    stamp: str  # of its record and text


def put_documents(
    folder: SiteFolder,
    disc: SourceDisc,
    records: list[Record],
    options: ExportOptions,
    findings: list[Finding],
) -> list[str]:
    """Gives those that are now on the site. One that cannot be read stays as it was there."""
    with texts_on(disc, records, findings) as text_of:
        stamps = {each.id: _stamp(disc, each, text_of(each)) for each in records}
    stale = [r for r in records if not (stamps[r.id] and folder.keep(f"{KEY}{r.id}", stamps[r.id]))]
    if stale:
        with coverage_on(disc, stale, findings) as covered:
            known = len(findings)
            for document in fetch([(disc, stale)], options, findings):
                record = document.record
                files = data_files(record, *covered(record)) | dict(_page_files(document, disc))
                faults = [each for each in findings[known:] if each.document == str(record.id)]
                is_sound = not (faults or disc.salvage)
                folder.put(f"{KEY}{record.id}", files, stamps[record.id] if is_sound else None)
                known = len(findings)
        gc.collect()  # a closed disc refers to itself, and holds all its records
    return [str(each.id) for each in records if folder.keep(f"{KEY}{each.id}")]


def data_files(record: Record, text: TextFiles | None, coverage: Coverage) -> dict[str, bytes]:
    words, by_part = text = text or _NO_TEXT
    fields = record.to_json() | coverage.to_json()
    count = len((words + by_part).translate(None, _UNCOUNTED))
    entry = SiteEntry(fields, count, stamp_of(json.dumps(fields).encode(), *text))
    files = {_path(record.id, "entry"): packed_json(entry._asdict())}
    if record.text:
        held = {"words": words.decode(errors="replace"), "parts": fulltext.decode_parts(by_part)}
        files[_path(record.id, "text")] = packed_json(held)
    return files


def entry_of(folder: SiteFolder, document: str) -> SiteEntry:
    return SiteEntry(**folder.read_json(_path(document, "entry")))


def text_passages(folder: SiteFolder, record: Record) -> Iterator[Passage]:
    if record.text:
        text = folder.read_json(_path(record.id, "text"))
        yield from passages(searched_parts(record), text["words"].split("\f"), text["parts"])


def _path(document: object, name: object) -> str:
    return f"data/documents/{document}/{name}.bin"


def _stamp(disc: SourceDisc, record: Record, text: TextFiles | None) -> str | None:
    """None if nothing vouches that its pages are those of the last export."""
    if not (disc.key and disc.has_checksums):
        return None
    return stamp_of(disc.key.encode(), json.dumps(record.to_json()).encode(), *text or _NO_TEXT)


def _page_files(document: Retrieved, disc: SourceDisc) -> Iterator[tuple[str, bytes]]:
    record, pages = document.record, document.pages
    for number, page in pages.items():
        alone = document._replace(pages={number: page})
        yield _path(record.id, number), packed(PAGE_FORMATS["tiff"].one_file(alone))
    if record.text:
        places = (
            fulltext.encode_page(page.text)[1] if page.text else fulltext.NO_PLACES
            for page in pages.values()
        )
        yield _path(record.id, "places"), packed(b"".join(places))
    pdf, first = PAGE_FORMATS["pdf"].one_file(document), pages[min(pages)]
    yield f"documents/{record.id}.pdf", pdf
    yield f"documents/{record.id}.png", write_png(first)
    yield f"documents/{record.id}.html", document_page(record, disc, first.size, len(pdf))
