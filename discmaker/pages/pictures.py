"""PNG, JPEG and GIF pages, and Pillow's images in general."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np
from PIL import ExifTags, Image

from discmaker.model.documents import Size, check_pixels
from discmaker.model.errors import FormatError
from discmaker.pages import upright
from discmaker.pages.scan import Grey, Opener, PageReader, Scan, resolution


@contextmanager
def open_pages(opener: Opener) -> Iterator[list[PageReader]]:
    yield [lambda: _read(opener)]


@contextmanager
def open_picture(file: BinaryIO, *formats: str) -> Iterator[Image.Image]:
    """Open with our limit on pixels, which is above Pillow's and names the size."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        with (
            file,
            warnings.catch_warnings(action="ignore"),
            Image.open(file, formats=formats) as image,
        ):
            check_pixels(*image.size)
            yield image
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def to_grey(image: Image.Image) -> Grey:
    """The image as it looks on white paper."""
    if image.mode.startswith("I"):
        samples = np.asarray(image)
        clear = samples == image.info.get("transparency", -1)
        return np.where(clear, 255, samples >> 8).astype(np.uint8)
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(paper, image.convert("RGBA"))
    return np.asarray(image.getchannel("L") if image.mode == "LAB" else image.convert("L"))


def _read(opener: Opener) -> Scan:
    with open_picture(opener(), "PNG", "JPEG", "GIF") as image:
        image.verify()  # a PNG's checksums, which loading does not look at
    with open_picture(opener(), "PNG", "JPEG", "GIF") as image:
        if image.format == "GIF" and getattr(image, "is_animated", False):
            raise FormatError("it is a GIF of several pictures; save each as a file of its own")
        grey = to_grey(image)
        exif = image.getexif()
        dpi = image.info.get("dpi", (None, None))
        # Pillow says 72 for a JPEG that has Exif data but no resolution.
        stated = image.info.get("jfif_unit") or ExifTags.Base.XResolution in exif
        if image.format != "PNG" and not stated:
            dpi = (None, None)
        x_dpi, y_dpi, assumed = resolution(*dpi)
        turn = upright.ORIENTATIONS.get(exif.get(ExifTags.Base.Orientation, 1), upright.NO_TURN)
        return upright.from_grey(grey, Size(*image.size, x_dpi, y_dpi), turn).noting(assumed)
