"""The files on tapes. One may go on over several volumes, which its labels put in order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import Any, NamedTuple

from discmaker.exchange.tape import as_ascii, images, labels
from discmaker.model.findings import as_ranges, plural

_LONGEST_LABEL = 2048  # with its padding


class Place(NamedTuple):
    label: str  # of the image
    volume: str  # as its own label names it
    block: int  # in its file on this volume, from 1; 0 if that is not known
    offset: int

    def __str__(self) -> str:
        volume = f"volume {self.volume}, " if self.volume else ""
        return f"{volume}{f'block {self.block:,}, ' if self.block else ''}byte {self.offset:,}"


class Fault(NamedTuple):
    """Records may be lost here."""

    place: Place
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class Block(NamedTuple):
    path: Path
    place: Place
    length: int


@dataclass
class FileSection:
    """What one volume has of one file."""

    start: Place
    is_image: bool  # else the ends of its blocks are not all known
    header: dict[str, Any] = field(default_factory=dict)  # HDR1
    trailer: dict[str, Any] = field(default_factory=dict)  # EOF1 or EOV1
    held: list[Block | Fault] = field(default_factory=list)
    blocks: int = 0
    offset_length: int = 0

    @property
    def number(self) -> int:
        return self.header.get("section") or 1

    @property
    def goes_on(self) -> bool:
        return self.trailer.get("label") == "EOV1"

    @property
    def is_whole_file(self) -> bool:
        return self.number == 1 and not self.goes_on and bool(self.trailer or not self.header)

    @property
    def end(self) -> Place:
        last = self.held[-1] if self.held else Fault(self.start, "")
        length = last.length if isinstance(last, Block) else 0
        return last.place._replace(offset=last.place.offset + length)

    def add(self, path: Path, chunk: images.Chunk) -> None:
        self.blocks += bool(chunk.begins_block)
        is_known = chunk.begins_block is not None or self.blocks
        number = self.blocks + (chunk.begins_block is None) if is_known else 0
        skipped = min(self.offset_length, chunk.length) if chunk.begins_block else 0
        place = self.start._replace(block=number, offset=chunk.offset + skipped)
        self.held.append(
            Fault(place, chunk.fault) if chunk.fault else Block(path, place, chunk.length - skipped)
        )


def mapped(path: Path) -> mmap:
    with path.open("rb") as file:
        return mmap(file.fileno(), 0, access=ACCESS_READ)


def sections(path: Path, label: str) -> list[FileSection]:
    """A file ends at its trailer labels, or if it has no header label, at a tape mark."""
    found: list[FileSection] = []
    volume, current = "", None
    with mapped(path) as data:
        is_image = images.is_image(data)
        for chunk in images.chunks(data):
            place = Place(label, volume, 0, chunk.offset)
            head = data[chunk.offset : chunk.offset + min(chunk.length, _LONGEST_LABEL + 1)]
            if len(head) <= _LONGEST_LABEL and not chunk.fault and labels.is_label(head):
                text = as_ascii(head)
                if text.startswith(b"VOL1"):
                    volume, current = labels.VOLUME.unpack(text)["volume"], None
                elif text.startswith(b"HDR1"):
                    found.append(current := FileSection(place, is_image, labels.FIRST.unpack(text)))
                elif text.startswith(b"HDR2") and current and is_image:
                    current.offset_length = labels.SECOND.unpack(text)["offset_length"] or 0
                elif text.startswith((b"EOF1", b"EOV1")) and current:
                    current.trailer, current = labels.FIRST.unpack(text), None
            elif chunk.length or chunk.fault:
                if current is None:
                    found.append(current := FileSection(place, is_image))
                if is_image and chunk.begins_block and not (any(head) or chunk.fault):
                    chunk = chunk._replace(fault="the block holds zeros in place of records")
                current.add(path, chunk)
            elif current and not current.header:
                current = None
    return found


class TapeFile:
    def __init__(self, first: FileSection) -> None:
        self.sections = [first]
        self.label = first.start.label
        self.is_on_tape = bool(first.header or first.is_image)  # else it is an ordinary file

    def __str__(self) -> str:
        name = self.sections[0].header.get("file")
        return f"the file {name}" if name else "the file"

    def takes(self, section: FileSection) -> bool:
        last = self.sections[-1]
        is_same = all(
            last.header.get(key) == section.header.get(key)
            for key in ("file", "file_set", "sequence", "generation")
        )
        return is_same and last.number < section.number and (last.goes_on or not last.trailer)

    def contents(self) -> Iterator[Block | Fault]:
        before = None
        for section in self.sections:
            if missing := range(before.number + 1 if before else 1, section.number):
                yield self._missing(missing, section.start, "before")
            yield from section.held
            is_damaged = any(isinstance(each, Fault) for each in section.held[-1:])
            if section.header and not (section.trailer or is_damaged):
                yield Fault(section.end, "the tape is cut off here, before its trailer labels")
            before = section
        if before and before.goes_on:
            yield self._missing([before.number + 1], before.end, "after")

    def miscounts(self) -> Iterator[Fault]:
        """Whole blocks may be lost without any other trace."""
        for each in self.sections:
            stated = each.trailer.get("blocks")
            is_counted = each.is_image and all(isinstance(one, Block) for one in each.held)
            if is_counted and stated and stated != each.blocks % labels.FIRST["blocks"].limit:
                counts = f"{plural(each.blocks, 'block')}, and its trailer label counts {stated:,}"
                yield Fault(each.end, f"{self} has {counts}")

    def _missing(self, numbers: Iterable[int], place: Place, where: str) -> Fault:
        volumes = as_ranges(numbers)
        what = "volume {} of {} is" if volumes.isdecimal() else "volumes {} of {} are"
        return Fault(place, f"{what.format(volumes, self)} missing, {where} this one")


def joined(held: Iterable[FileSection]) -> list[TapeFile]:
    """Where several files have one name, a section goes to one that was made on the same day."""
    files: list[TapeFile] = []
    for section in sorted(held, key=lambda each: (each.number, each.start)):
        fitting = [each for each in files if each.takes(section)]
        day = section.header.get("created")
        if fitting:
            best = max(fitting, key=lambda each: each.sections[-1].header.get("created") == day)
            best.sections.append(section)
        else:
            files.append(TapeFile(section))
    return files
