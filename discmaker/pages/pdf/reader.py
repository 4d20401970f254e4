"""A PDF file as scans: the image itself where a page is one scan, else the page rendered."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from math import hypot
from pathlib import Path
from typing import Any, BinaryIO
from warnings import catch_warnings

import numpy as np
import pikepdf
import pypdfium2 as pdfium
from pikepdf import Matrix

from discmaker.model.documents import Size, check_page_count, check_pixels
from discmaker.model.errors import FormatError
from discmaker.model.parts import NO_PARTS, Part
from discmaker.pages import upright
from discmaker.pages.pdf import bookmarks, fonts, images, layer, marks, render
from discmaker.pages.pdf.fonts import absent, supply
from discmaker.pages.scan import Change, Grey, Opener, PageReader, Scan
from discmaker.pages.threshold import to_bilevel

# Offices place scans a few per cent over the page's edge. More than that is meant as a crop.
_LEAST_SHOWN = 0.9
_LEAST_DPI = 10
_MOST_PADDING = 1 << 20  # bytes after a file's end
_TAIL = 2048  # bytes in which the end is looked for

# qpdf remarks on sound inline images, and with no handler Python would print that.
logging.getLogger("pikepdf").addHandler(logging.NullHandler())

_LARGEST_XMP = 1 << 20


@contextmanager
def open_pages(opener: Opener, words: bool, is_ours: bool) -> Iterator[list[PageReader]]:
    with ExitStack() as stack:
        try:
            pdf = stack.enter_context(pikepdf.open(stack.enter_context(opener())))
        except pikepdf.PasswordError:
            raise FormatError("it needs a password; save a copy without one") from None
        file = _File(opener, pdf, stack, is_ours)
        yield [partial(file.read, index, page, words) for index, page in enumerate(pdf.pages)]


class _File:
    def __init__(self, opener: Opener, pdf: pikepdf.Pdf, stack: ExitStack, is_ours: bool) -> None:
        self.opener, self.pdf, self.stack, self.is_ours = opener, pdf, stack, is_ours
        self.count = len(pdf.pages)
        check_page_count(self.count)
        # qpdf mends what it can, which is right for a sloppy file and wrong for a cut one.
        warnings = [str(warning).lower() for warning in pdf.get_warnings()]
        self.mended = any("reconstruct" in warning for warning in warnings)
        with opener() as file:
            file.seek(max(0, file.seek(0, 2) - (_MOST_PADDING if warnings else _TAIL)))
            _, end, rest = file.read().rstrip(b"\0 \r\n")[-_TAIL:].rpartition(b"%%EOF")
        # Cut in an update, a file opens as it was before that update.
        if re.match(rb"\s*[0-9]+ [0-9]+ obj", rest) if end else warnings:
            raise FormatError("the PDF file is cut off; download or copy it again")
        lost = any("pages tree" in warning and "ignoring" in warning for warning in warnings)
        if lost or self.count < int(pdf.Root.Pages.get("/Count", 0)):
            raise FormatError(f"the PDF file is damaged: only {self.count} of its pages are left")
        # The pages of these two only ask for another viewer.
        if "/Collection" in pdf.Root:
            raise FormatError("it is a PDF portfolio; save the files in it, and give those")
        if pdf.Root.get("/NeedsRendering"):
            raise FormatError("it is an XFA form; print it to a new PDF, and give that")
        self.sound_fonts: set[bytes] = set()
        self.needs_stand_ins: set[int] = set()  # pages
        self.copies: dict[bool, Any] = {}

    @cached_property
    def drawable(self) -> Any:
        return self._opened(self._rewritten() or self.stack.enter_context(self.opener()))

    @cached_property
    def with_stand_ins(self) -> Any:
        return self._opened(self._rewritten(stand_ins=True))

    def _opened(self, file: BinaryIO | None) -> Any:
        document = pdfium.PdfDocument(file)
        self.stack.callback(_close, document)
        document.init_forms()  # signatures and other fields are drawn only with this
        if len(document) != self.count:
            raise FormatError("the PDF file is damaged: its list of pages can be read two ways")
        return document

    def _rewritten(self, stand_ins: bool = False, always: bool = False) -> BinaryIO | None:
        """The file as qpdf reads it, where PDFium would draw something else."""
        has_fields = any(
            isinstance(each, pikepdf.Dictionary) and each.get("/Subtype") == "/Widget"
            for page in self.pdf.pages
            if isinstance(annotations := page.obj.get("/Annots"), pikepdf.Array)
            for each in annotations.as_list()
        )
        # Merging files often keeps fields but not their form, without which none is drawn.
        lacks_form = has_fields and "/AcroForm" not in self.pdf.Root
        always = always or stand_ins
        if not (always or lacks_form or self.mended or _has_stray_kids(self.pdf.Root.Pages)):
            return None
        with self.opener() as file, pikepdf.open(file) as copy, catch_warnings(action="ignore"):
            if lacks_form:
                copy.Root.AcroForm = pikepdf.Dictionary(Fields=[])
            for page in copy.pages if stand_ins else ():
                with suppress(Exception):  # it is said when that page is read
                    for font in filter(fonts.is_absent, marks.find_marks(page).fonts):
                        fonts.rename_for_stand_in(font)
            copy.save(saved := io.BytesIO(), compress_streams=False, fix_metadata_version=False)
        return saved

    @cached_property
    def parts(self) -> list[Part]:
        if "/Outlines" not in self.pdf.Root:
            return [NO_PARTS] * self.count
        return bookmarks.parts_by_page(self.drawable, self.count)

    def read(self, index: int, page: pikepdf.Page, words: bool) -> Scan:
        with render.LOCK:
            supply.install()
            return self._read(index, page, words)

    def _read(self, index: int, page: pikepdf.Page, words: bool) -> Scan:
        self.pdf.get_warnings()
        found = marks.find_marks(page)
        if found.inline:  # as objects, they are checked and taken like other images
            page.externalize_inline_images()
            found = marks.find_marks(page)
        if complaints := self.pdf.get_warnings():
            if _lost_content([str(each) for each in complaints]):
                raise FormatError("what the page shows is damaged or cut off")
        elif self.mended and "/Contents" not in page.obj:
            raise FormatError("the PDF file is damaged, and this page has lost its content")
        unit, rotate = float(page.obj.get("/UserUnit", 1)), int(page.obj.get("/Rotate", 0))
        if rotate % 90:
            raise FormatError(f"its /Rotate is {rotate}, which is no multiple of 90")
        if unit <= 0:
            raise FormatError(f"its /UserUnit is {unit:g}, which gives it no size")
        scan = _as_scan(found, rotate, unit)
        stored = marks.visible_box(page) if scan is None else marks.extent(found.images)
        if scan is None:
            scan = self._render(index, found, unit)
        if words and (found.has_text or found.annotated):
            stand_ins = index in self.needs_stand_ins
            document = self.with_stand_ins if stand_ins else self.drawable
            if found.annotated:
                document = self._flattened(index, stand_ins)
            scan = layer.read(document, index, found, stored, rotate, scan, self.is_ours)
        return replace(scan, parts=self.parts[index])

    def _flattened(self, index: int, stand_ins: bool) -> Any:
        """A copy with this page's notes and fields in its content, which alone PDFium reads."""
        if stand_ins not in self.copies:
            self.copies[stand_ins] = self._opened(self._rewritten(stand_ins, always=True))
        with closing(self.copies[stand_ins][index]) as page:
            render.flatten(page)
        return self.copies[stand_ins]

    def _render(self, index: int, found: marks.Marks, unit: float) -> Scan:
        for placed in found.images:
            images.check(placed.image)
        lacking = self._absent_fonts(found)
        document = self.drawable
        is_replaced = not all(map(fonts.is_standard, lacking))
        is_mapped = any(map(fonts.is_mapped_by_number, lacking))
        if lacking and (is_mapped or absent.first_lost(document, index, lacking)):
            document, is_replaced = self.with_stand_ins, True
            self.needs_stand_ins.add(index)
            if lost := absent.first_lost(document, index, lacking):
                raise FormatError(f"{lost}; save the PDF with its fonts")
        grey = render.page(document, index, unit, images=bool(found.images))
        size = Size(grey.shape[1], grey.shape[0], render.DPI, render.DPI)
        pixels, _ = to_bilevel(grey, render.DPI)
        scan = upright.from_pixels(pixels, size, upright.NO_TURN, Change.RENDERED)
        return scan.noting(Change.FONT_REPLACED) if is_replaced else scan

    def _absent_fonts(self, found: marks.Marks) -> list[pikepdf.Object]:
        """The others are checked."""
        lacking = []
        for font in {each.unparse(): each for each in found.fonts}.values():
            if fonts.is_absent(font):
                lacking.append(font)
            elif (key := font.unparse()) not in self.sound_fonts:
                fonts.check(font)
                self.sound_fonts.add(key)
        return lacking


def _close(document: Any) -> None:
    with render.LOCK:
        document.close()


def _has_stray_kids(node: Any) -> bool:
    """qpdf hands a page's box, turn and resources down by /Kids; PDFium looks up by /Parent."""
    return any(
        not isinstance(parent := kid.get("/Parent"), pikepdf.Dictionary)
        or parent.objgen != node.objgen
        or _has_stray_kids(kid)
        for kid in node.get("/Kids", ())
        if isinstance(kid, pikepdf.Dictionary)
    )


def _lost_content(complaints: list[str]) -> bool:
    """Whether qpdf's complaints about a page mean that some of it could not be read."""
    signs = ("decod", "inflate", "unexpected end", "eof", "treating", "not a stream", "non-stream")
    return any(sign in complaint.lower() for complaint in complaints for sign in signs)


def _as_scan(found: marks.Marks, rotate: int, unit: float) -> Scan | None:
    """The page's one image, or its bands joined; None if the page is more than that."""
    if found.others or found.effects or not found.images or not all(map(_is_plain, found.images)):
        return None
    first = found.images[0]
    joined = _bands(found.images)
    if joined is None:
        return None
    bands, axis = joined
    sizes = [images.dimensions(band) for band in bands]
    width = sum(w for w, _ in sizes) if axis else sizes[0][0]
    height = sizes[0][1] if axis else sum(h for _, h in sizes)
    check_pixels(width, height)
    matrix, per_inch = first.matrix, render.POINTS_PER_INCH / unit
    x_dpi = round(int(first.image.Width) * per_inch / hypot(matrix.a, matrix.b))
    y_dpi = round(int(first.image.Height) * per_inch / hypot(matrix.c, matrix.d))
    if min(x_dpi, y_dpi) < _LEAST_DPI or max(x_dpi, y_dpi) > 99_999:
        return None
    size, turn = Size(width, height, x_dpi, y_dpi), _turn(matrix, rotate)

    fax = images.as_fax(bands[0]) if len(bands) == 1 else None
    if fax is None or fax.invert is None:
        return upright.from_grey(np.concatenate(list(map(_grey, bands)), axis), size, turn)
    if (fax.columns, fax.rows) == (width, height):
        return upright.from_fax(fax.data, fax.coding, fax.invert, size, turn)
    return upright.from_rows(fax.read(), fax.invert, size, turn)


def _is_plain(placed: marks.Placed) -> bool:
    whole = abs(placed.matrix.a * placed.matrix.d - placed.matrix.b * placed.matrix.c)
    mask = placed.image.get("/SMask") or placed.image.get("/Mask")
    # A mask finer than its image holds the detail, which only rendering keeps.
    finer_mask = isinstance(mask, pikepdf.Stream) and any(
        int(mask[side]) > int(placed.image[side]) for side in ("/Width", "/Height")
    )
    dark = not placed.image.get("/ImageMask") or (placed.ink is not None and placed.ink < 0.5)
    shown = whole > 0 and marks.shown_area(placed) >= _LEAST_SHOWN * whole
    return marks.is_square_on(placed.matrix) and shown and dark and not finer_mask


def _bands(placed: list[marks.Placed]) -> tuple[list[Any], int] | None:
    """The images in order and the axis they are stacked on, if they abut to within a pixel."""
    width, height = images.dimensions(placed[0].image)
    to_pixels = marks.inverse(placed[0].matrix) @ Matrix(width, 0, 0, -height, 0, height)
    boxes = []
    for each in placed:
        matrix = each.matrix @ to_pixels
        (left, top), (right, bottom) = matrix.transform((0, 1)), matrix.transform((1, 0))
        columns, rows = images.dimensions(each.image)
        if max(abs(right - left - columns), abs(bottom - top - rows)) > 1:
            return None
        boxes.append(((top, left), (bottom, right), (rows, columns), each.image))
    for axis, other in ((0, 1), (1, 0)):
        boxes.sort(key=lambda box, axis=axis: box[0][axis])  # type: ignore[misc]
        if all(
            abs(b[0][axis] - a[1][axis]) < 1
            and abs(b[0][other] - a[0][other]) < 1
            and a[2][other] == b[2][other]
            for a, b in pairwise(boxes)
        ):
            return [box[3] for box in boxes], axis
    return None


def _grey(image: Any) -> Grey:
    fax = images.as_fax(image)
    if fax is None or fax.invert is None:
        return images.grey(image)
    width, height = images.dimensions(image)
    black = fax.read().pixels()[:height, :width] ^ fax.invert
    return np.where(black, np.uint8(0), np.uint8(255))


def _turn(matrix: Matrix, rotate: int) -> upright.Turn:
    # Where the image's rows and columns run on the screen, with y downwards.
    along, down = (matrix.a, -matrix.b), (-matrix.c, matrix.d)
    for _ in range(rotate // 90 % 4):
        along, down = (-along[1], along[0]), (-down[1], down[0])
    if abs(along[0]) > abs(along[1]):
        return upright.Turn(False, along[0] < 0, down[1] < 0)
    return upright.Turn(True, down[0] < 0, along[1] < 0)


def xmp_of(path: Path) -> bytes:
    """Its XMP packet, or nothing. What is wrong with the file shows when its pages are read."""
    with suppress(pikepdf.PdfError, pikepdf.PasswordError, ValueError), pikepdf.open(path) as pdf:
        packet = pdf.Root.get("/Metadata")
        if isinstance(packet, pikepdf.Stream) and len(packet.read_raw_bytes()) <= _LARGEST_XMP:
            return packet.read_bytes()
    return b""
