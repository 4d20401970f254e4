"""The text of a disc's documents, each with its coverage."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial

from discmaker.disc.fulltext import decode_parts
from discmaker.model.coverage import Coverage, coverage_of
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding
from discmaker.model.records import Record
from discmaker.sources.discs import SourceDisc
from discmaker.sources.pages import opened_on_demand
from discmaker.sources.texts import TextFiles, texts_on

Covered = tuple[TextFiles | None, Coverage]


@contextmanager
def coverage_on(
    disc: SourceDisc, records: list[Record], mended: list[Finding]
) -> Iterator[Callable[[Record], Covered]]:
    """Text that is lost covers nothing, and a page that cannot be had does not count as blank."""

    def is_blank(record: Record, page: int) -> bool:
        with suppress(InputError, FormatError):
            if pages := opened():
                return pages.page(record, page).is_blank
        return False

    def is_front_only(record: Record) -> bool:
        """Only the disc says so of a publisher's own profile, which keeps up to two pages."""
        if disc.summary.profile == "first":
            return True
        pages = opened() if record.pages in (1, 2) else None
        return pages is not None and pages.disc.info.get("select") == "front"

    def covered(record: Record) -> Covered:
        with suppress(FormatError):
            if files := files_of(record):
                in_xml, blank = decode_parts(files.by_part), cache(partial(is_blank, record))
                front_only = is_front_only(record)
                coverage = coverage_of(record, files.worded, in_xml, blank, front_only=front_only)
                return files, coverage
        return None, coverage_of(record)

    with opened_on_demand(disc) as opened, texts_on(disc, records, mended) as files_of:
        yield covered
