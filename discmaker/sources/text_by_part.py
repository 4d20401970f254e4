"""A document's text as the formats of records hold it: by part, with no pages."""

from collections import defaultdict

from discmaker.disc.text_files import DocumentText
from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.text import paragraphs
from discmaker.model.coverage import PageTest, coverage_of
from discmaker.model.records import Record
from discmaker.model.text import OfficeText
from discmaker.searching.passages import passages

_BODY = ("description", "claims")


def text_by_part(
    record: Record, known: DocumentText, is_blank: PageTest, outgoing: Outgoing
) -> OfficeText:
    """The office's text, and of the other parts each page as a paragraph."""
    words, office = known
    worded = {number for number, page in enumerate(words, 1) if page}
    coverage = coverage_of(record, worded, office, is_blank)

    def is_whole(part: str) -> bool:
        bare = (page for page in record.parts.get(part, ()) if page not in worded)
        return part not in coverage.unknown_parts and all(map(is_blank, bare))

    in_part = [] if coverage.text == "whole" else [name for name in _BODY if not is_whole(name)]
    found: dict[str, list[str]] = defaultdict(list)
    for page, part, _, text in passages(record.parts, [str(each or "") for each in words], {}):
        body = [name for name in _BODY if page in record.parts.get(name, ())]
        for name in body or [part or "description"]:
            if name in office:
                continue
            if name in in_part:  # it would pass for the whole part
                outgoing.leave_out(f"the {name}, where it is known only in part", record)
            else:
                found[name].append(text)
    return {**office, **{name: paragraphs(pages) for name, pages in found.items()}}
