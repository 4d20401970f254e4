"""The index that a disc's own page searches its text with. docs/reference/format.md specifies it.

It has each word's positions, so that no query needs the text itself. It comes in segments of
consecutive documents: memory holds one at a time, and most are the same in every plan of a disc.
A web site's index is made of the same segments.
"""

import json
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from discmaker.disc import names
from discmaker.disc.contents import Contents
from discmaker.disc.text_files import office_text, page_texts
from discmaker.model.coverage import searched_parts
from discmaker.model.documents import Document, Spooled
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.pages import spool
from discmaker.searching.passages import Passage, passages
from discmaker.searching.words import LONGEST_WORD, words
from discmaker.volume.writer import NewFile

SEGMENT_TEXT = 8_000_000  # bytes, with which a segment is full
BLOCK_TERMS = 128
CHECKED = 4096  # bytes under one CRC

# Parts UTF-8 at the ASCII signs, which leaves `words` only the few pieces that are not ASCII.
_PIECES = bytes(c if c > 127 or chr(c).isalnum() else 32 for c in range(256)).lower()

Numbers = NDArray[np.uint32]


def files_of(contents: Contents, known: dict[tuple[DocumentId, ...], Spooled]) -> Iterator[NewFile]:
    """`known` keeps the segments, in the spool: a batch is planned several times over."""
    held = zip(contents.documents, contents.records, strict=True)
    for number, group in enumerate(_groups(each for each in held if each[1].text), 1):
        key = tuple(record.id for _, record in group)
        if not (segment := known.get(key)):
            data = encode((record.id, _passages(each, record)) for each, record in group)
            segment = known[key] = spool.append(_spool_beside(group[0][0]), data)
        path = f"{names.TEXT_INDEX}/{number:04}.IDX"
        yield NewFile(path, segment.length, partial(map, spool.read, [segment]))


class Segment:
    """The words of some documents, by term. A document is named by what `str` makes of its key."""

    def __init__(self, documents: Iterable[tuple[object, Iterable[Passage]]]) -> None:
        pieces: defaultdict[bytes, int] = defaultdict(count().__next__)
        runs = []
        self._rows: dict[str, list[list[object]]] = {}
        for document, found in documents:
            rows = self._rows[str(document)] = []
            for passage in found:
                split = passage.text.encode().translate(_PIECES).split()
                runs.append(np.fromiter(map(pieces.__getitem__, split), np.uint32, len(split)))
                rows.append([passage.page, passage.part, " ".join(passage.lists)])
        self._terms = _spell_out(pieces, runs)
        self._lengths = np.fromiter(map(len, runs), np.int64, len(runs))
        keys = np.concatenate([np.empty(0, np.uint32), *runs], dtype=np.int64)
        runs.clear()
        self._counts = np.bincount(keys)
        keys <<= 32
        keys |= np.arange(len(keys), dtype=np.uint32)
        keys.sort()
        self._positions = keys.astype(np.uint32)

    def head_and_body(self, *, by_passage: bool = False) -> tuple[dict[str, Any], bytes]:
        """`by_passage` gives all words of a passage one position, which is enough for no phrase."""
        positions, lengths = self._positions, self._lengths
        if by_passage:
            held = lengths[lengths > 0]
            positions = np.repeat(np.arange(len(held), dtype=np.uint32), held)[positions]
            lengths = np.minimum(lengths, 1)
        length = iter(lengths.tolist())
        listed = {name: [[*row, next(length)] for row in rows] for name, rows in self._rows.items()}
        postings, sizes = _postings(positions, self._counts)
        blocks, dictionary = _dictionary(self._terms, sizes)
        head = {"documents": listed, "blocks": blocks, "postings": len(dictionary)}
        return head, dictionary + postings


def encode(documents: Iterable[tuple[DocumentId, Iterable[Passage]]]) -> bytes:
    """One segment's file."""
    fields, data = Segment(documents).head_and_body()
    body = memoryview(data)
    fields["crc32"] = [crc32(body[at : at + CHECKED]) for at in range(0, len(body), CHECKED)]
    head = json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode()
    return struct.pack("<II", len(head), crc32(head)) + head + body


def _groups(held: Iterable[tuple[Document, Record]]) -> Iterator[list[tuple[Document, Record]]]:
    group, length = [], 0
    for document, record in held:
        group.append((document, record))
        length += sum(page.words.length for page in document.pages if page.words)
        length += document.office_text.length if document.office_text else 0
        if length >= SEGMENT_TEXT:
            yield group
            group, length = [], 0
    if group:
        yield group


def _passages(document: Document, record: Record) -> Iterator[Passage]:
    return passages(searched_parts(record), page_texts(document), office_text(document))


def _spool_beside(document: Document) -> str:
    """Beside its words: its pages may lie in the user's folder."""
    words = document.office_text or next(page.words.data for page in document.pages if page.words)
    return str(Path(words.path).with_name("text-index"))


def _spell_out(pieces: Iterable[bytes], runs: list[Numbers]) -> list[str]:
    """Gives the sorted terms, and turns each run's numbers of pieces into those of terms."""
    spelt = [
        [each[:LONGEST_WORD].decode()] if each.isascii() else words(each.decode())
        for each in pieces
    ]
    terms = sorted(set(chain.from_iterable(spelt)))
    numbers = dict(zip(terms, count(), strict=False))
    flat = np.fromiter(map(numbers.__getitem__, chain.from_iterable(spelt)), np.uint32)
    widths = np.fromiter(map(len, spelt), np.int64)  # a piece may be no word, or several
    ends = np.cumsum(widths)
    for number, run in enumerate(runs):
        taken = widths[run]
        at = np.repeat(ends[run] - np.cumsum(taken), taken)
        runs[number] = flat[at + np.arange(len(at))]
    return terms


def _postings(positions: Numbers, counts: NDArray[np.int64]) -> tuple[bytes, list[int]]:
    """Term by term, the steps from one of its positions to the next; and the bytes of each term."""
    if not len(counts):
        return b"", []
    firsts = np.cumsum(counts) - counts
    steps = np.diff(positions, prepend=np.uint32(0))
    steps[firsts] = positions[firsts]
    widths = np.ones(len(steps), np.uint8)
    for bits in (7, 14, 21, 28):
        widths += steps >= 1 << bits
    at = np.cumsum(widths, dtype=np.uint32) - widths
    data = np.empty(int(at[-1]) + int(widths[-1]), np.uint8)
    sizes = np.diff(at[firsts].astype(np.int64), append=len(data)).tolist()
    while len(steps):  # seven bits a byte, as in .POS
        more = steps > 0x7F
        data[at] = steps.astype(np.uint8) | more.view(np.uint8) << 7
        steps, at = steps[more] >> 7, at[more] + 1
    return data.tobytes(), sizes


def _dictionary(terms: list[str], sizes: list[int]) -> tuple[list[tuple[str, int, int]], bytes]:
    lines = [f"{term} {size}\n" for term, size in zip(terms, sizes, strict=True)]
    blocks, data, postings = [], bytearray(), 0
    for first in range(0, len(terms), BLOCK_TERMS):
        blocks.append((terms[first], len(data), postings))
        data += "".join(lines[first : first + BLOCK_TERMS]).encode()
        postings += sum(sizes[first : first + BLOCK_TERMS])
    return blocks, bytes(data)
