"""A document's PDF, from its record, its manuscript and its images."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from discmaker.model.documents import MM_PER_INCH, Size
from discmaker.model.errors import FormatError
from discmaker.model.parts import NO_PARTS, PARTS, Part
from discmaker.model.records import Record
from discmaker.pages.png import write_png
from discmaker.pages.scan import Scan
from discmaker.support import typst
from discmaker.typesetting import comparison
from discmaker.typesetting.tree import (
    Figure,
    Illustration,
    Manuscript,
    Paragraph,
    StyledText,
    TextSection,
)

TEMPLATE = typst.BUILT_IN / "patent.typ"
_FRAME_MM = (190, 262)  # of a sheet's figures; what is larger is a sheet itself
_PRIVATE_USE = re.compile("[\ue000-\uf8ff\ufffd\U000f0000-\U0010ffff]")
_ROUNDING_MM = 1.5  # offices state sizes in whole millimetres


class TypesetPages(NamedTuple):
    pdf: bytes
    parts: list[Part]  # of each page
    sheets: dict[int, str]  # the images that replace pages, by the page's number from 1


def set_pages(
    record: Record,
    manuscript: Manuscript,
    scan_of: Callable[[str], Scan | None],
    template: Path | None,
    folder: Path,
) -> TypesetPages:
    """Raises FormatError unless they show all of it. An image with no scan gets a marked frame."""
    if not manuscript.abstracts:
        manuscript.abstracts = [
            TextSection(
                "abstract", language, [Paragraph([StyledText(line)]) for line in text.split("\n")]
            )
            for language, text in record.abstracts.items()
        ]
    _place_images(manuscript, scan_of, folder)
    data = {"record": record.to_json(), **asdict(manuscript)}
    job = typst.Job(folder, template or TEMPLATE, data)
    try:
        # A font may have a glyph at such a code, but not the one that was meant.
        if private := _PRIVATE_USE.search(json.dumps(data, ensure_ascii=False)):
            raise typst.NoGlyphError(private[0])
        pdf = job.pdf(record.published, tagged=True)
    except typst.NoGlyphError as error:
        raise FormatError(f"{error}, in {comparison.place_of(manuscript, error.text[0])}") from None
    count = comparison.compare(pdf, manuscript, _front_values(record))
    parts, starts, sheets = [NO_PARTS] * count, {}, {}
    for mark in job.marks("mark"):
        match mark:
            case {"part": name, "page": page}:
                starts[name] = page
            case {"end": name, "page": page}:
                for index in range(starts[name] - 1, page):
                    parts[index] |= PARTS.get(name, NO_PARTS)
            case {"sheet": name, "page": page}:
                sheets[page] = name
    if len(sheets) != (given := sum(each.whole_sheet for each in manuscript.images())):
        raise FormatError(f"its pages leave room for {len(sheets)} of its {given} whole sheets")
    return TypesetPages(pdf, parts, sheets)


def _front_values(record: Record) -> Iterator[str]:
    yield from (str(record.id), *record.titles.values(), *record.ipc)
    yield from (*record.applicants, *record.inventors)


def _place_images(
    manuscript: Manuscript, scan_of: Callable[[str], Scan | None], folder: Path
) -> None:
    blocks = (block for section in manuscript.sections for block in section.blocks)
    figures = {id(block.image): block for block in blocks if isinstance(block, Figure)}
    for number, image in enumerate(manuscript.images(), 1):
        if not (scan := scan_of(image.name)):
            continue
        figure = figures.get(id(image))
        image.width, image.height = _size(image, scan, may_grow=not figure)
        if figure and _is_whole_sheet(image.width, image.height, bool(figure.label)):
            image.whole_sheet = True
        else:
            image.file = f"image-{number}.png"
            (folder / image.file).write_bytes(write_png(scan))


def _is_whole_sheet(width: float, height: float, has_label: bool) -> bool:
    """A strip is none. A figure that needs a label is one only if it has a paper's size."""
    short, long = sorted((width, height))
    if has_label:
        return 200 < short < 220 and 275 < long < 300
    return short > 140 and (width > _FRAME_MM[0] or height > _FRAME_MM[1])


def _size(image: Illustration, scan: Scan, may_grow: bool) -> tuple[float, float]:
    """As stated, in its own proportions. If that is about its own size, its pixels are kept."""
    size: Size = scan.size
    own = size.width_mm, size.height_mm
    stated = [
        (side, mine) for side, mine in zip((image.width, image.height), own, strict=True) if side
    ]
    # Some offices state points or pixels, and say so nowhere.
    for unit in (1, MM_PER_INCH / 72, MM_PER_INCH / size.x_dpi):
        if all(abs(side * unit - mine) < _ROUNDING_MM for side, mine in stated):
            return own
    if max(own) * 5 < (image.width or 0):
        return own
    scale = min(side / mine for side, mine in stated)
    scale = scale if may_grow else min(scale, 1)
    return own[0] * scale, own[1] * scale
