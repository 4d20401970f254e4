"""Several copies of one disc, read as one: each file comes from where it is sound."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import lru_cache
from hashlib import sha256
from itertools import chain, groupby, islice, product, zip_longest
from pathlib import Path
from typing import NamedTuple

from discmaker.disc import names
from discmaker.disc.checks.files import read_checksums
from discmaker.disc.checks.inspection import LARGEST_PAGE_FILE, damage_in
from discmaker.disc.reader import Disc
from discmaker.model.errors import InputError
from discmaker.pages import formats, stored
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.image import DamagedError
from discmaker.volume.iso9660 import FIRST_DESCRIPTOR, SECTOR
from discmaker.volume.tree import File, Tree

_TEXT = re.compile(b"[^\0-\x08\x0e-\x19]+\0*")
_MOST_SPLICES = 64
_SAMPLES = 1024  # sectors

_Sectors = list[bytes | None]  # of one copy of a file; None for each that cannot be read


class Stamp(NamedTuple):
    """What all images of one disc say in their volume descriptor."""

    label: str
    created: bytes
    size: int


def stamp_of(disc: Disc) -> Stamp | None:
    volume = disc.tree.volume
    return Stamp(disc.label or "", volume.primary["creation_date"], volume.size) if volume else None


def open_copies(
    paths: Sequence[Path], skip: Container[str] = (), mapfile: Path | None = None
) -> Disc:
    """The first that opens gives the volume, and is blamed for what no copy has sound.

    `mapfile` is that of the very first.
    """
    try:
        first = Disc(paths[0], skip=skip, mapfile=mapfile)
    except InputError:
        if paths[1:]:
            with suppress(InputError):
                return open_copies(paths[1:], skip)
        raise
    return PooledDisc(first, paths[1:], skip) if paths[1:] else first


def is_remnant(dump: Path, image: Path) -> bool:
    """Whether a dump that does not open as a disc is this image, but for sectors that it lost."""
    alike = 0
    with suppress(InputError, OSError):
        if dump.stat().st_size != image.stat().st_size:
            return False
        with open_image(dump) as remnant, open_image(image) as whole:
            step = 1 + remnant.sectors // _SAMPLES
            for sector in range(FIRST_DESCRIPTOR + 1, remnant.sectors, step):
                with suppress(DamagedError):
                    pair = [each.read(sector * SECTOR, SECTOR) for each in (remnant, whole)]
                    if all(map(any, pair)):
                        if pair[0] != pair[1]:
                            return False
                        alike += 1
    return alike > 0


class PooledDisc(Disc):
    def __init__(self, first: Disc, others: Sequence[Path], skip: Container[str]) -> None:
        self.pool = pool = _PooledTree(first, others, skip)
        super().__init__(first.path, tree=pool)
        digests: dict[str, str] = {}
        list(read_checksums(self, digests))
        pool.hold_to(digests)

    def _recover(self) -> None:
        """Each copy has done so for itself."""


class _PooledTree(Tree):
    """With checksums, the other copies are opened only when the first fails."""

    is_pooled = True

    def __init__(self, first: Disc, others: Sequence[Path], skip: Container[str]) -> None:
        vars(self).update(vars(first.tree), files=dict(first.tree.files))
        self.mended: set[str] = set()  # the files that are damaged in the first copy
        self._stack, self._skip, self._unopened = ExitStack(), skip, list(others)
        self._opened, self._digests = [self._stack.enter_context(first)], dict[str, str]()
        self._sound = lru_cache(1)(self._find_sound)
        if not (self.volume and self.volume.whole):
            self._add_missing()

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def hold_to(self, digests: dict[str, str]) -> None:
        self._digests = digests
        self._sound.cache_clear()
        if not (digests and digests.keys() <= self.files.keys()):
            self._add_missing()

    def read(self, file: File, offset: int = 0, length: int | None = None) -> bytes:
        if (data := self._sound(key := file.path.upper())) is not None:
            return data[offset:][:length]
        tree, own = next(self._holders(key), (self._opened[0].tree, file))
        return tree.read(own, offset, length)

    def blocks(self, file: File) -> Iterator[bytes]:
        yield self.read(file)

    def _add_missing(self) -> None:
        for tree in self._trees():
            for file in tree.files.values():
                self.add(File(file.path, file.length))

    def _trees(self) -> Iterator[Tree]:
        yield from (each.tree for each in self._opened[:])
        while self._unopened:
            with suppress(InputError):
                copy = Disc(self._unopened.pop(0), skip=self._skip)
                self._opened.append(self._stack.enter_context(copy))
                yield copy.tree

    def _holders(self, key: str) -> Iterator[tuple[Tree, File]]:
        for tree in self._trees():
            if (file := tree.files.get(key)) and file.length <= LARGEST_PAGE_FILE:
                yield tree, file

    def _find_sound(self, key: str) -> bytes | None:
        listed, first = self._digests.get(key), self._opened[0].tree
        own = _whole(first, first.files[key]) if key in first.files else None

        def is_sound(data: bytes) -> bool:
            return sha256(data).hexdigest() == listed if listed else _is_well_formed(data)

        is_whole_list = key == names.CHECKSUMS and own is not None and own.endswith(b"\n")
        if own and (listed or is_whole_list) and is_sound(own):
            return own
        holders = list(self._holders(key))
        others = (_whole(tree, file) for tree, file in holders if tree is not first)
        if not listed and own is not None and all(each == own for each in others):
            return own
        found = next(filter(is_sound, _splices(_sectors(*each) for each in holders)), None)
        if found is not None and found != own:
            self.mended.add(key)
        return found


def _is_well_formed(data: bytes) -> bool:
    """With no checksum, only a page file or a text can show that it is sound."""
    if stored.format_of(data[: formats.HEAD]):
        return not any(damage_in(data))
    return bool(_TEXT.fullmatch(data))


def _whole(tree: Tree, file: File) -> bytes | None:
    with suppress(DamagedError):
        return tree.read(file)
    return None


def _sectors(tree: Tree, file: File) -> _Sectors:
    found: _Sectors = []
    for offset in range(0, file.length, SECTOR):
        try:
            found.append(tree.read(file, offset, SECTOR))
        except DamagedError:
            found.append(None)
    return found


def _splices(copies: Iterable[_Sectors]) -> Iterator[bytes]:
    """What a file may have been, the likeliest first. A lost or zeroed sector comes from another.

    Each copy is tried whole, and then each choice among the runs of sectors in which they differ.
    """
    rows = []
    for held in zip_longest(*copies):
        if not (best := max(filter(None, held), key=lambda s: (any(s), len(s)), default=None)):
            return iter(())
        rows.append([each if each and any(each) else best for each in held])
    runs = [
        [b"".join(sectors) for sectors in zip(*run, strict=True)]
        for _, run in groupby(rows, lambda row: len(set(row)) > 1)
    ]
    whole = Counter(b"".join(pieces) for pieces in zip(*runs, strict=True)).most_common()
    mixed = islice(product(*map(dict.fromkeys, runs)), _MOST_SPLICES)
    return chain((data for data, _ in whole), map(b"".join, mixed))
