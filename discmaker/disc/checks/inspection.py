"""What each file shows by itself: its digest, and for a page file its headers and streams."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from discmaker.disc import rules
from discmaker.model.errors import FormatError
from discmaker.model.findings import Finding
from discmaker.pages import formats, stored
from discmaker.pages.scan import Change
from discmaker.pages.stored import StoredImage
from discmaker.support.cores import in_threads
from discmaker.support.workers import Workers
from discmaker.volume.dumps.forms import open_image
from discmaker.volume.image import DamagedError
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.tree import File, Tree, blocks_of

LARGEST_PAGE_FILE = 1 << 30
_FILES_A_TASK = 32
_WORTH_TWO_WORKERS = 2_000  # files; one worker alone is slower than threads


class Inspected(NamedTuple):
    digest: str
    format: str | None
    images: list[StoredImage]  # without their streams; none if it is no sound page file
    faults: list[Finding]  # should it be a page file
    is_walked: bool = False  # its streams were checked


Inspections = Iterator[tuple[File, Inspected | DamagedError]]
_Blocks = Callable[[File], Iterator[bytes]]


def inspect(tree: Tree, quick: bool, workers: Workers) -> Inspections:
    """Every file, in the disc's order. Workers may be at them before the first is asked for."""
    files = sorted(tree.files.values(), key=lambda file: file.offset or 0)
    tasks = [files[at : at + _FILES_A_TASK] for at in range(0, len(files), _FILES_A_TASK)]
    count, image = 2 * (len(files) // _WORTH_TWO_WORKERS), tree.image

    def paired(results: Iterator[list[Inspected | DamagedError]]) -> Inspections:
        for task, result in zip(tasks, results, strict=True):
            yield from zip(task, result, strict=True)

    if tree.is_pooled:
        return paired(_some(tree.blocks, quick, task) for task in tasks)
    # A drive must have only one reader, and a packed or raw image is too dear to open often.
    if image and image.is_one_file and not image.is_raw and tree.path.is_file():
        inspector = partial(_some_of_image, tree.path, image.mapfile, quick)
        return paired(workers.map(inspector, tasks, lambda _: f"checking {tree.path}", count))
    return paired(in_threads(partial(_some, partial(blocks_of, image), quick), tasks, workers.jobs))


def _some_of_image(
    path: Path, mapfile: Path | None, quick: bool, files: Sequence[File]
) -> list[Inspected | DamagedError]:
    with open_image(path, mapfile) as image:
        return _some(partial(blocks_of, image), quick, files)


def _some(blocks: _Blocks, quick: bool, files: Sequence[File]) -> list[Inspected | DamagedError]:
    return [_inspect(blocks, quick, file) for file in files]


def _inspect(blocks: _Blocks, quick: bool, file: File) -> Inspected | DamagedError:
    digest, kept, kind = sha256(), list[bytes](), None
    try:
        for block in blocks(file):
            digest.update(block)
            if not kept:
                kind = stored.format_of(block[: formats.HEAD])
            if not kept or (kind and file.length <= LARGEST_PAGE_FILE):
                kept.append(block)
    except DamagedError as error:
        return error
    try:
        if file.length > LARGEST_PAGE_FILE:
            raise FormatError("a page file over 1 GiB cannot be checked")
        images = _images(data := b"".join(kept))
    except FormatError as error:
        return Inspected(digest.hexdigest(), kind, [], [rules.FORMAT(str(error))])
    faults = [] if quick else list(_streams(data, images))
    bare = [StoredImage(each.size, each.prefix, None, each.is_group4) for each in images]
    return Inspected(digest.hexdigest(), kind, bare, faults, not quick)


def damage_in(data: bytes) -> Iterator[Finding]:
    """What shows of damage in a page file itself."""
    try:
        found = list(_streams(data, _images(data)))
    except FormatError as error:
        found = [rules.FORMAT(str(error))]
    return (finding for finding in found if finding.severity == "error")


def _images(data: bytes) -> list[StoredImage]:
    """Zeros from within a TIFF directory end the list of pages, and can leave the file valid."""
    images = stored.read_images(data)
    starts = (at for at in range(0, len(data), SECTOR) if not data[at])
    blank = next((at for at in starts if not data[at : at + SECTOR].strip(b"\0")), None)
    if blank and stored.format_of(data[: formats.HEAD]) == stored.TIFF:
        from discmaker.pages.salvage import remnants

        found = remnants.find(data)
        is_cut = len(found) > len(images) and blank + SECTOR < len(data)
        if is_cut or any(each.ends_in_zeros for each in found):
            raise FormatError(f"zeros from byte {blank:,} have wiped part of a TIFF directory")
    return images


def page_of(images: list[StoredImage], number: int) -> int | None:
    prefix = images[number - 1].prefix
    return prefix.page if prefix else number if len(images) > 1 else None


def _streams(data: bytes, images: list[StoredImage]) -> Iterator[Finding]:
    from discmaker.pages import group4

    for number, image in enumerate(images, 1):
        page, ended = page_of(images, number), True
        try:
            if image.stream is not None and image.is_group4:
                _, ended, empty_runs, _ = group4.check(
                    image.stream, image.size.width, image.size.height
                )
            elif image.is_group4:  # in several strips or tiles, or with its bits reversed
                with formats.open_pages(data) as readers:
                    empty_runs = any(
                        Change.EMPTY_RUNS in read().changes for read in readers[number - 1 : number]
                    )
            else:
                continue
        except FormatError as error:
            yield rules.STREAM(str(error), page=page)
            continue
        if empty_runs or not ended:
            fault = (
                "has runs of no length, on which decoders differ"
                if ended
                else "lacks its end code, EOFB"
            )
            yield rules.DOUBTFUL_STREAM(f"the stream {fault}", page=page)
