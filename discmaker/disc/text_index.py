"""The index that a disc's own page searches its text with. docs/reference/format.md specifies it.

It has each word's positions, so that no query needs the text itself. It comes in segments of
consecutive documents: memory holds one at a time, and most are the same in every plan of a disc.
"""

import json
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, count
from pathlib import Path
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

Numbers = NDArray[np.int64]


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


def encode(documents: Iterable[tuple[DocumentId, Iterable[Passage]]]) -> bytes:
    """One segment's file."""
    pieces: defaultdict[bytes, int] = defaultdict(count().__next__)
    runs, held, listed = [], [], {}
    for document, found in documents:
        rows: list[list[object]] = []
        for passage in found:
            split = passage.text.encode().translate(_PIECES).split()
            runs.append(np.fromiter(map(pieces.__getitem__, split), np.int32, len(split)))
            rows.append([passage.page, passage.part, " ".join(passage.lists)])
        listed[str(document)] = rows
        held += rows
    terms, stream, lengths = _terms(pieces, runs)
    for row, length in zip(held, lengths, strict=True):
        row.append(length)
    postings, sizes = _postings(stream, len(terms))
    blocks, dictionary = _dictionary(terms, sizes)
    body = memoryview(dictionary + postings)
    checks = [crc32(body[at : at + CHECKED]) for at in range(0, len(body), CHECKED)]
    fields = {"documents": listed, "blocks": blocks, "postings": len(dictionary), "crc32": checks}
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


def _terms(
    pieces: Iterable[bytes], runs: Sequence[NDArray[np.int32]]
) -> tuple[list[str], Numbers, list[int]]:
    """The sorted terms, the number of the term at each position, and the words in each run."""
    spelt = [
        [each[:LONGEST_WORD].decode()] if each.isascii() else words(each.decode())
        for each in pieces
    ]
    terms = sorted(set(chain.from_iterable(spelt)))
    numbers = dict(zip(terms, count(), strict=False))
    flat = np.fromiter(map(numbers.__getitem__, chain.from_iterable(spelt)), np.int64)
    widths = np.fromiter(map(len, spelt), np.int64)
    stream = np.concatenate([np.empty(0, np.int32), *runs])
    taken = widths[stream]
    ends = np.concatenate(([0], np.cumsum(taken)))
    # A piece may be no word, or several.
    at = np.repeat((np.cumsum(widths) - widths)[stream] - ends[:-1], taken)
    at += np.arange(len(at))
    return terms, flat[at], np.diff(ends[[0, *accumulate(map(len, runs))]]).tolist()


def _postings(stream: Numbers, terms: int) -> tuple[bytes, list[int]]:
    """Term by term, the steps from one of its positions to the next; and the bytes of each term."""
    if not terms:
        return b"", []
    positions = np.sort(stream << 32 | np.arange(len(stream))).astype(np.uint32)
    counts = np.bincount(stream)
    firsts = np.cumsum(counts) - counts
    steps = np.diff(positions, prepend=np.uint32(0))
    steps[firsts] = positions[firsts]
    widths = np.ones(len(steps), np.uint8)
    for bits in (7, 14, 21, 28):
        widths += steps >= 1 << bits
    at = np.cumsum(widths, dtype=np.int64) - widths
    data = np.empty(at[-1] + int(widths[-1]), np.uint8)
    sizes = np.diff(at[firsts], append=len(data)).tolist()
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
