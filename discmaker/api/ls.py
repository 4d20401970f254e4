"""`ls`: a disc's documents, or its files."""

from dataclasses import dataclass

from discmaker.disc.faults import plain_faults
from discmaker.model.findings import Finding, summarise
from discmaker.model.records import Record
from discmaker.model.results import Result
from discmaker.sources.source import open_disc, open_source
from discmaker.support.files import StrPath


@dataclass(frozen=True, kw_only=True)
class ListedFile:
    path: str
    length: int
    sector: int | None  # None in a folder
    address: int | None  # of its first byte, counting from 1 as the open indexes do


@dataclass(frozen=True, kw_only=True)
class Listing(Result):
    id: str | None
    documents: list[Record]
    files: list[ListedFile]


def ls(
    disc: StrPath,
    *,
    files: bool = False,
    map: StrPath | None = None,
    supplement: StrPath | None = None,
) -> Listing:
    """List the documents of a disc, or with `files` its files and their addresses."""
    with open_disc(disc, map) as opened:
        documents = [] if files else [each.record for each in opened.documents]
        source, faults = open_source(disc, map, supplement=supplement), list[Finding]()
        if documents and source.supplement.is_dir():
            from discmaker.sources.discs import supplemented

            seen = supplemented(source, faults)
            documents = [seen.get(each.id, each) for each in documents]
        listed = [
            ListedFile(
                path=file.path,
                length=file.length,
                sector=file.sector,
                address=None if file.offset is None else file.offset + 1,
            )
            for _, file in sorted(opened.tree.files.items())
            if files
        ]
        return Listing(
            id=str(opened.id) if opened.id else None,
            documents=documents,
            files=listed,
            findings=summarise(plain_faults(opened), 0) + summarise(faults),
        )
