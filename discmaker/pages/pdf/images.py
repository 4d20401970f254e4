"""The images in a PDF: their fax data, their pixels, and whether they are whole.

PDFium draws what it can of a damaged image and says nothing, so each is checked here first.
"""

import io
from typing import Any, NamedTuple

import pikepdf

from discmaker.model.documents import check_pixels
from discmaker.model.errors import FormatError
from discmaker.pages import group4
from discmaker.pages.pdf import render, streams
from discmaker.pages.pictures import open_picture
from discmaker.pages.scan import Grey

_FAX = ("/CCITTFaxDecode", "/CCF")
_PICTURES = {"/DCTDecode": "JPEG", "/DCT": "JPEG", "/JPXDecode": "JPEG2000"}
_COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}

_JBIG2_END_OF_FILE = 51
_JBIG2_UNKNOWN_LENGTH = 0xFFFFFFFF


class Fax(NamedTuple):
    data: bytes
    columns: int
    rows: int
    coding: group4.Coding
    invert: bool | None  # None where a palette or a mask decides the colours

    def read(self) -> group4.Rows:
        return group4.read(self.data, self.columns, self.rows, self.coding)


def dimensions(image: Any) -> tuple[int, int]:
    width, height = int(image.Width), int(image.Height)
    check_pixels(width, height)
    return width, height


def as_fax(image: Any) -> Fax | None:
    name, parameters = streams.filters(image)[-1]
    if name not in _FAX:
        return None
    width, height = dimensions(image)
    streams.check(image, "its image")
    k, columns = int(parameters.get("/K", 0)), int(parameters.get("/Columns", 1728))
    rows = max(height, int(parameters.get("/Rows", 0)))
    check_pixels(columns, rows)
    coding = group4.Coding(
        k=max(k, -1),
        align=8 if parameters.get("/EncodedByteAlign") else 1,
        eol=k >= 0 or bool(parameters.get("/EndOfLine")),
    )
    decode = [float(value) for value in image.get("/Decode", (0, 1))]
    masked = "/SMask" in image or "/Mask" in image
    family = _family(image.get("/ColorSpace"))
    grey = image.get("/ImageMask") or family in ("/DeviceGray", "/CalGray", "/ICCBased")
    plain = grey and not masked and sorted(decode) == [0, 1] and columns >= width
    invert = bool(parameters.get("/BlackIs1")) != (decode[0] == 1) if plain else None
    return Fax(streams.coded(image), columns, rows, coding, invert)


def check(image: Any) -> None:
    """Raise FormatError if an image, or its mask, is cut off or damaged."""
    for each in (image, image.get("/SMask"), image.get("/Mask")):
        if isinstance(each, pikepdf.Stream):
            _check(each)


def grey(image: Any) -> Grey:
    """The image's own pixels, by drawing it alone at one pixel a point."""
    check(image)
    width, height = dimensions(image)
    file = io.BytesIO()
    with pikepdf.new() as alone:
        page = alone.add_blank_page()
        page.obj.MediaBox = [0, 0, width, height]
        page.obj.Resources = pikepdf.Dictionary(XObject={"/I": alone.copy_foreign(image)})
        page.obj.Contents = alone.make_stream(b"%d 0 0 %d 0 0 cm /I Do" % (width, height))
        alone.save(file, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    return render.lone_image(file.getvalue(), width, height)


def _check(image: Any) -> None:
    width, height = dimensions(image)
    name = streams.filters(image)[-1][0]
    if _family(space := image.get("/ColorSpace")) == "/Indexed":
        _check_palette(space)
    if fax := as_fax(image):
        fax.read()
        return
    streams.check(image, "its image")
    if name == "/JBIG2Decode":
        _check_jbig2(streams.coded(image))
    elif name in _PICTURES:
        with open_picture(io.BytesIO(streams.coded(image)), _PICTURES[name]) as picture:
            picture.draft("L", (1, 1))  # a JPEG is read to its end, at an eighth of the size
            picture.load()
    else:
        row_bytes = (width * _components(space) * int(image.get("/BitsPerComponent", 1)) + 7) // 8
        rows = len(image.read_bytes(pikepdf.StreamDecodeLevel.specialized)) // row_bytes
        if rows < height:
            raise FormatError(f"its image is cut off at row {rows + 1} of {height}")


def _check_palette(space: Any) -> None:
    """PDFium paints a missing colour black."""
    _, base, highest, table = space
    held = len(table.read_bytes() if isinstance(table, pikepdf.Stream) else bytes(table))
    if (colours := held // _components(base)) <= int(highest):
        raise FormatError(f"its image's palette has {colours} of its {int(highest) + 1} colours")


def _components(space: Any) -> int:
    family = _family(space)
    return int(space[1].N) if family == "/ICCBased" else _COMPONENTS.get(family, 1)


def _family(space: Any) -> str:
    return str(space[0] if isinstance(space, pikepdf.Array) else space)


def _check_jbig2(data: bytes) -> None:
    """Follow its segments (ITU-T T.88 §7.2), to tell a cut stream from a whole one."""

    def number(at: int, size: int) -> int:
        if at + size > len(data):
            raise FormatError(f"its JBIG2 image is cut off at byte {len(data):,}")
        return int.from_bytes(data[at : at + size], "big")

    at, end = 0, len(data.rstrip(b"\r\n\0"))
    while at < end:
        segment, flags, referred = number(at, 4), number(at + 4, 1), number(at + 5, 1) >> 5
        at += 6
        if referred == 7:
            referred = number(at - 1, 4) & 0x1FFFFFFF
            at += 3 + (referred + 8) // 8
        at += referred * (1 if segment <= 256 else 2 if segment <= 65536 else 4)
        at += 4 if flags & 0x40 else 1
        length = number(at, 4)
        if length == _JBIG2_UNKNOWN_LENGTH or flags & 0x3F == _JBIG2_END_OF_FILE:
            return
        at += 4 + length
        number(at, 0)
    if not end:
        raise FormatError("its JBIG2 image is empty")
