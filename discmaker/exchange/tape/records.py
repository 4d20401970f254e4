"""The records of a tape's file.

Programs that copy tapes add and strip lengths, and leave the labels as they were. So a record's
form is not taken from HDR2: it is the form that gives a record of the length that it states.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import accumulate, groupby
from mmap import mmap
from pathlib import Path
from typing import NamedTuple

from discmaker.exchange.tape import TO_ASCII, as_ascii, labels
from discmaker.exchange.tape.files import Block, Fault, Place, TapeFile, mapped

LONGEST = 99_999  # a record begins with its length, in five digits
_START = 64  # bytes that tell the start of a record
_BEFORE = (8, 5, 4, 0)  # bytes of lengths that may stand before one
_WINDOW = 1 << 16
_AFTER_SHORT_SEGMENT = rb"(?<=100[0-6][0-9])|(?<=\0[\x05-\x44]\x01\0)"  # too short to tell by


class RecordShape(NamedTuple):
    """How a format's records begin and end."""

    start: re.Pattern[bytes]  # in ASCII
    ends: tuple[bytes, ...]  # likewise
    wanted: int  # bytes of each that are read at once


class Extent(NamedTuple):
    path: Path
    offset: int
    length: int


class TapeRecord(NamedTuple):
    place: Place  # of the lengths before it, if it has any
    end: Place
    data: bytes  # as much as is wanted
    rest: list[Extent]


def read_extents(extents: Iterable[Extent]) -> bytes:
    pieces = []
    for path, held in groupby(extents, lambda each: each.path):
        with path.open("rb") as file:
            pieces += [file.read(length) for _, at, length in held if file.seek(at) == at]
    return b"".join(pieces)


Pieces = list[tuple[int, int]]  # of a record: where each begins in its run, and its length


class _Run:
    """Blocks with no fault between them, as one row of bytes."""

    def __init__(self, blocks: Sequence[Block], maps: Mapping[Path, mmap]) -> None:
        self._blocks, self._maps = blocks, maps
        *self._starts, self.length = accumulate((each.length for each in blocks), initial=0)

    def extents(self, at: int, length: int) -> Iterator[Extent]:
        end, index = min(at + length, self.length), bisect_right(self._starts, at) - 1
        while at < end:
            block, skipped = self._blocks[index], at - self._starts[index]
            taken = min(end - at, block.length - skipped)
            yield Extent(block.path, block.place.offset + skipped, taken)
            at, index = at + taken, index + 1

    def read(self, at: int, length: int) -> bytes:
        return self.data(self.extents(at, length))

    def data(self, extents: Iterable[Extent]) -> bytes:
        return b"".join(self._maps[path][at : at + length] for path, at, length in extents)

    def part(self, pieces: Pieces, start: int, end: int) -> Iterator[Extent]:
        """Of the record that has these pieces."""
        for at, length in pieces:
            if start < length and end > 0:
                skipped = max(start, 0)
                yield from self.extents(at + skipped, min(length, end) - skipped)
            start, end = start - length, end - length

    def place(self, at: int) -> Place:
        index = bisect_right(self._starts, at) - 1
        place = self._blocks[index].place
        return place._replace(offset=place.offset + at - self._starts[index])

    def filler(self, at: int) -> int:
        data = self.read(at, 1 << 12)
        return len(data) - len(data.lstrip(labels.FILLER))


def _number(digits: bytes) -> int:
    digits = as_ascii(digits)
    return int(digits) if digits.isdigit() else 0


def _bare(run: _Run, at: int) -> Pieces:
    return [(at, _number(run.read(at, 5)))]


def _counted(run: _Run, at: int) -> Pieces:
    """ISO 1001's format D: four digits that count themselves."""
    return [(at + 4, _number(run.read(at, 4)) - 4)]


def _in_lines(line: re.Pattern[bytes], run: _Run, at: int) -> Pieces:
    """CDS/ISIS breaks a record into lines, and does not count their ends."""
    left, pieces = _number(run.read(at, 5)), []
    for match in line.finditer(run.read(at, 2 * left)):
        pieces.append((at + match.start(), min(len(match[1]), left)))
        if not (left := left - pieces[-1][1]):
            break
    return pieces


class _Segment(NamedTuple):
    at: int
    length: int
    is_first: bool
    is_last: bool


def _iso_segment(run: _Run, at: int) -> _Segment | None:
    """ISO 1001's format S: a digit for the segment's place in its record, and four of length."""
    place, length = divmod(_number(run.read(at, 5)), 10_000)
    is_sound = place < 4 and length >= 5
    return _Segment(at + 5, length - 5, place in (0, 1), place in (0, 3)) if is_sound else None


def _ibm_segment(run: _Run, at: int) -> _Segment | None:
    """IBM's formats V, VB and VBS: a word of length, and one more before a block's first."""
    words = run.read(at, 8).ljust(8, b"\xff")
    is_block = words[2:4] == b"\0\0" or words[0] > 0x7F  # the second is the form of long blocks
    if is_block and words[6] < 4 and not words[7] and int.from_bytes(words[4:6]) > 4:
        at, words = at + 4, words[4:]
    length, place = int.from_bytes(words[:2]), words[2]
    is_sound = place < 4 and length > 4 and not words[3]
    return _Segment(at + 4, length - 4, place in (0, 1), place in (0, 2)) if is_sound else None


def _spanned(segment_at: Callable[[_Run, int], _Segment | None], run: _Run, at: int) -> Pieces:
    pieces, start = Pieces(), at
    while at - start < 8 * LONGEST:
        segment = segment_at(run, at)
        if segment and segment.is_first == (not pieces):
            pieces.append((segment.at, segment.length))
            if segment.is_last:
                return pieces
            at = segment.at + segment.length
        elif pieces and (filler := run.filler(at)):
            at += max(filler - 4, 1)  # a length word may begin with what looks like filler
        else:
            break
    return []


Form = Callable[[_Run, int], Pieces]
_FORMS: tuple[Form, ...] = (
    partial(_spanned, _ibm_segment),
    _bare,
    _counted,
    partial(_spanned, _iso_segment),
    partial(_in_lines, re.compile(rb"(?s)(.{1,80})(?:\r?\n)?")),
    partial(_in_lines, re.compile(rb"([^\r\n]+)")),
)


class _Found(NamedTuple):
    at: int
    pieces: Pieces
    form: Form

    @property
    def end(self) -> int:
        return sum(self.pieces[-1])


class _Reader:
    def __init__(self, run: _Run, shape: RecordShape) -> None:
        self.run, self.shape = run, shape
        self.form = _FORMS[0]  # of the last record

    def records(self, is_after_fault: bool, is_before_fault: bool) -> Iterator[TapeRecord | Fault]:
        """What a fault has left of the records on either side of it is no further fault."""
        run, at, last = self.run, 0, None
        while True:
            at, found = self.following(at)
            fault = None
            if not found and at < run.length:
                found = self.search(last.pieces[0][0] + 1 if last else at)
                if last and found and found.at < last.end:  # it was shorter than it said
                    at, last = last.at, None
                if not (is_after_fault if found else is_before_fault or is_after_fault):
                    fault = Fault(run.place(at), self._cause(at, found))
            if last:
                yield self._record(last)
            if fault:
                yield fault
            if not found:
                return
            at, last, self.form, is_after_fault = found.end, found, found.form, False

    def following(self, at: int) -> tuple[int, _Found | None]:
        """Past filler and stray labels."""
        run = self.run
        while at < run.length:
            if found := self._at(at):
                return at, found
            if (label := labels.next_label(run.read(at, 2 * labels.SIZE))) is not None:
                at += label + labels.SIZE
            elif filler := run.filler(at):
                at += max(filler - 4, 1)
            else:
                break
        return at, None

    def _at(self, at: int) -> _Found | None:
        for form in dict.fromkeys((self.form, *_FORMS)):
            if (pieces := form(self.run, at)) and self._is_record(pieces):
                return _Found(at, pieces, form)
        return None

    def _is_record(self, pieces: Pieces) -> bool:
        run, length = self.run, sum(length for _, length in pieces)
        start = run.data(run.part(pieces, 0, _START))
        if not self.shape.start.match(as_ascii(start)) or sum(pieces[-1]) > run.length:
            return False
        end = run.data(run.part(pieces, length - 2, length))
        is_ended = as_ascii(start[:1] + end).endswith(self.shape.ends)
        return is_ended and _number(start[:5]) == length

    def search(self, start: int) -> _Found | None:
        """A record in another form than the last counts only if what follows it is sound."""
        for at in _starts(self.run, self.shape, start):
            for found in (self._at(at - n) for n in _BEFORE if n <= at):
                if found and found.pieces[0][0] == at:
                    after, following = self.following(found.end)
                    if found.form is self.form or following or after >= self.run.length:
                        return found
        return None

    def _cause(self, at: int, following: _Found | None) -> str:
        run = self.run
        end = following.pieces[0][0] if following else run.length
        heads = (as_ascii(run.read(at + n, _START)) for n in _BEFORE if at + n < end)
        stated = next((_number(each[:5]) for each in heads if self.shape.start.match(each)), 0)
        if stated and (following or stated <= end - at):
            left_out = f"{end - at:,} bytes were left out"
            return f"the record does not have the {stated:,} bytes that it states; {left_out}"
        if stated:
            return "the record is cut off"
        if following:
            return f"{end - at:,} bytes before the next record make no sense"
        return f"the file's last {end - at:,} bytes are no whole record"

    def _record(self, found: _Found) -> TapeRecord:
        run, wanted = self.run, self.shape.wanted
        data = run.data(run.part(found.pieces, 0, wanted))
        rest = list(run.part(found.pieces, wanted, LONGEST))
        return TapeRecord(run.place(found.at), run.place(found.end), data, rest)


def _starts(run: _Run, shape: RecordShape, start: int) -> Iterator[int]:
    """Each place from here on that looks like the start of a record."""
    ahead = re.compile(b"(?=%s)|%s" % (shape.start.pattern, _AFTER_SHORT_SEGMENT))
    for at in range(start, run.length, _WINDOW):
        window = run.read(at, _WINDOW + _START)
        views = (window, window.translate(TO_ASCII))
        found = (match.start() for view in views for match in ahead.finditer(view))
        yield from sorted(at + each for each in found if each < _WINDOW)


def _runs(file: TapeFile, stack: ExitStack) -> list[_Run | Fault]:
    held, runs = list(file.contents()), list[_Run | Fault]()
    paths = {each.path for each in held if isinstance(each, Block)}
    maps = {path: stack.enter_context(mapped(path)) for path in paths}
    for _, group in groupby(held, type):
        alike = list(group)
        blocks = [each for each in alike if isinstance(each, Block)]
        runs += [_Run(blocks, maps)] if blocks else [f for f in alike if isinstance(f, Fault)]
    return runs


def shape_of(file: TapeFile, known: Sequence[RecordShape]) -> RecordShape | None:
    """The first of these that its first sound record fits. Failing that, any that one begins as."""
    with ExitStack() as stack:
        runs = [each for each in _runs(file, stack) if isinstance(each, _Run)]
        tests: tuple[Callable[[_Reader], object], ...] = (
            lambda reader: reader.following(0)[1],
            lambda reader: reader.search(0),
            lambda reader: reader.shape.start.search(as_ascii(reader.run.read(0, _START))),
        )
        trials = ((test, run, each) for test in tests for run in runs for each in known)
        return next((each for test, run, each in trials if test(_Reader(run, each))), None)


def records(file: TapeFile, shape: RecordShape) -> Iterator[TapeRecord | Fault]:
    with ExitStack() as stack:
        runs = _runs(file, stack)
        for index, each in enumerate(runs):
            if isinstance(each, Fault):
                yield each
            else:
                yield from _Reader(each, shape).records(index > 0, index + 1 < len(runs))
    yield from file.miscounts()
