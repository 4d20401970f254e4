"""A page from its images. Importing this loads NumPy."""

from dataclasses import replace

import numpy as np
from PIL import Image

from discmaker.exchange.st35 import words
from discmaker.exchange.st35.components import Component
from discmaker.exchange.st35.documents import PagePlan
from discmaker.exchange.st35.prefix import GROUP4, TIFF, size_of
from discmaker.model.documents import MM_PER_INCH, Size, check_pixels
from discmaker.model.errors import FormatError
from discmaker.pages import formats, group4, upright
from discmaker.pages.scan import DEFAULT_DPI, UNCHANGED, Scan
from discmaker.pages.st33 import ROTATIONS
from discmaker.pages.tiff.headers import read_directories

# Element 36. In MR a bit before each row says how it is coded, so element 37, K, is not needed.
_CODINGS = {"M2": group4.GROUP4, "": group4.GROUP4, "MR": group4.Coding(k=1, eol=True)}
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_APPENDIX_4_HEADER, _TIFF_HEADER = b"II2\0", b"II*\0"  # its version is 50, and TIFF's is 42


def read_page(plan: PagePlan) -> Scan:
    scans = [_scan(each.component) for each in plan.images]
    page = scans[0] if plan.paper_mm is None else _composed(plan, plan.paper_mm, scans)
    text = words.read(plan.words, page.size)
    return replace(page, parts=plan.parts, claimed_id=None, text=text)


def _scan(image: Component) -> Scan:
    prefix, data = image.prefix, image.data()
    try:
        if prefix["data_type"] == TIFF:
            return _tiff(data, prefix["rotation"])
        if prefix["data_type"] != GROUP4 or prefix["compression"] not in _CODINGS:
            form = f"{prefix['data_type']} {prefix['compression']}".strip()
            raise FormatError(f"its data is of type {form!r}; only MR, Group 4 and TIFF are read")
        turn = _turn(prefix["rotation"])
        stream = data.translate(_REVERSED) if prefix["fill_order"] == "L" else data
        return upright.from_fax(
            stream, _CODINGS[prefix["compression"]], False, size_of(prefix), turn
        )
    except FormatError as error:
        raise FormatError(f"{image.place}, component {image}: {error}") from error


def _turn(rotation: int | None) -> upright.Turn:
    return upright.ORIENTATIONS.get(ROTATIONS.get(rotation or 1, 1), upright.NO_TURN)


def _tiff(data: bytes, rotation: int | None) -> Scan:
    """Turned by its Orientation tag, or where that says upright, by its prefix."""
    if data.startswith(_APPENDIX_4_HEADER):
        data = _TIFF_HEADER + data[len(_TIFF_HEADER) :]
    if formats.format_of(data[: formats.HEAD]) != "TIFF":
        raise FormatError("its data is not the TIFF file that its prefix announces")
    with formats.open_pages(data) as readers:
        if len(readers) > 1:
            raise FormatError(f"its TIFF file has {len(readers)} images, and not one")
        scan = readers[0]()
    tags = next(read_directories(data), {})
    orientation = tags.get(274, 1)
    # The TIFF reader knows appendix 4 only by the prefix in a fax-coded file.
    is_known = scan.claimed_id and tags.get(259) in (2, 3, 4)
    if (is_known or orientation not in (2, 4)) and (orientation != 1 or rotation not in ROTATIONS):
        return scan
    pixels = group4.decode(scan.stream, scan.size.width, scan.size.height)
    # Appendix 4 means a quarter turn by these two, and the TIFF reader has mirrored the image.
    if orientation == 2:
        pixels, rotation = pixels[:, ::-1], 2
    elif orientation == 4:
        pixels, rotation = pixels[::-1], 4
    return upright.from_pixels(pixels, scan.size, _turn(rotation), scan.changes)


def _composed(plan: PagePlan, paper_mm: tuple[int, int], scans: list[Scan]) -> Scan:
    """At the finest resolution among them. The paper grows rather than cut an image."""
    dpi = max((max(each.size.x_dpi, each.size.y_dpi) for each in scans), default=DEFAULT_DPI)
    per_mm = dpi / MM_PER_INCH
    width, height = (round(side * per_mm) for side in paper_mm)
    boxes, bottom = [], 0
    for placed, scan in zip(plan.images, scans, strict=True):
        across, down = round(scan.size.width_mm * per_mm), round(scan.size.height_mm * per_mm)
        x, y = round(placed.x * per_mm / 10), round(placed.y * per_mm / 10)
        if not (x or y):  # without coordinates, it goes below those before it
            y = bottom
        boxes.append((x, y, across, down))
        width, height, bottom = max(width, x + across), max(height, y + down), max(bottom, y + down)
    check_pixels(width, height)
    page, changes = np.zeros((height, width), np.bool_), UNCHANGED
    for (x, y, across, down), scan in zip(boxes, scans, strict=True):
        pixels = group4.decode(scan.stream, scan.size.width, scan.size.height)
        if pixels.shape != (down, across):
            pixels = np.asarray(
                Image.fromarray(pixels).resize((across, down), Image.Resampling.NEAREST)
            )
        page[y : y + down, x : x + across] |= pixels
        changes |= scan.changes
    return upright.from_pixels(page, Size(width, height, dpi, dpi), upright.NO_TURN, changes)
