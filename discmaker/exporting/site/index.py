"""A site's index, in files small enough that a query needs no range requests.

Consecutive documents form a group, which has a segment like a disc's, and their records column
by column. Memory holds one group at a time, and a new disc changes only the last.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from discmaker.disc.text_index import Segment
from discmaker.exporting.site.documents import SiteEntry, entry_of, text_passages
from discmaker.exporting.site.folder import SiteFolder, packed, packed_json, stamp_of
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.searching import keys
from discmaker.searching.passages import Passage
from discmaker.searching.terms import written_runs
from discmaker.searching.words import words
from discmaker.support.cores import in_threads

GROUP_WORDS = 12_000_000  # with which a group is full
# The bytes of a segment in one file, before it is packed. A word costs two files of each group.
PIECES = {"passages": 6_144, "positions": 16_384}
_RECORD_WORDS = 500  # that a record counts as, for its room in memory
# templates/viewer/search/site_search.js fetches each when a query needs it.
_COLUMNS = (
    *("titles", "abstracts", "inventors", "agents", "application", "priorities"),
    *("ipc", "cpc", "national_classes", "language", "designated_states"),
)


def put_index(
    folder: SiteFolder, documents: list[str], firsts: Collection[str], progress: Progress
) -> Iterator[dict[str, str]]:
    """Gives each group's name and first document. Groups still begin at the earlier `firsts`,
    so that one withdrawal does not shift all the later ones.
    """
    done = 0
    for group in _groups((entry_of(folder, each) for each in documents), firsts):
        progress("Indexing", done, len(documents))
        done += len(group)
        name = stamp_of(*(each.stamp.encode() for each in group))
        if not folder.keep(f"index-{name}", name):
            files = {f"data/index/{name}/{path}.bin": data for path, data in _files(folder, group)}
            folder.put(f"index-{name}", files, name)
        yield {"name": name, "first": group[0].record["id"]}


def _groups(entries: Iterable[SiteEntry], firsts: Collection[str]) -> Iterator[list[SiteEntry]]:
    group, size = list[SiteEntry](), 0
    for entry in entries:
        if group and (size >= GROUP_WORDS or entry.record["id"] in firsts):
            yield group
            group, size = [], 0
        group.append(entry)
        size += entry.words + _RECORD_WORDS
    if group:
        yield group


def _files(folder: SiteFolder, group: list[SiteEntry]) -> Iterator[tuple[str, bytes]]:
    records = [Record.from_json(each.record) for each in group]
    rows = list(map(_listed, group, records))
    yield "list", packed_json({key: [row[key] for row in rows] for key in rows[0]})
    yield "order", packed_json([each.id.sort_key for each in records])
    for column in _COLUMNS:
        yield column, packed_json([each.record[column] for each in group])
    segment = Segment((each.id, _passages(folder, each)) for each in records)
    for form, size in PIECES.items():
        head, body = segment.head_and_body(by_passage=form == "passages")
        head |= {"documents": [*head["documents"].values()], "piece": size}
        yield f"{form}/head", packed_json(head)
        pieces = (body[at : at + size] for at in range(0, len(body), size))
        for number, piece in enumerate(in_threads(packed, pieces)):
            yield f"{form}/{number}", piece


def _listed(entry: SiteEntry, record: Record) -> dict[str, Any]:
    """What every search needs of every document, to sort, count and narrow its hits."""
    document, subclasses = record.id, {keys.ipc(each)[:4] for each in record.ipc}
    is_as_written = str(document) == f"{document.office}{document.number}{document.kind}"
    return {
        **{key: entry.record[key] for key in ("id", "published", "applicants", "text", "coverage")},
        "number": None if is_as_written else document.number,
        "ipc": sorted(each for each in subclasses if re.fullmatch(r"[A-H]\d\d[A-Z]", each)),
        "has_words": any(words(text) for _, text in written_runs(record)),
        "words": int(float(f"{entry.words:.1g}")),  # one digit ranks as well, and packs better
    }


def _passages(folder: SiteFolder, record: Record) -> Iterator[Passage]:
    for name, text in written_runs(record):
        if name != "PA":  # which the list has
            yield Passage(None, None, (name,), text)
    yield from text_passages(folder, record)
