"""TIFF pages that are not fax coded, as the grey that a viewer shows."""

from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffPage

from discmaker.model.errors import FormatError
from discmaker.pages.pictures import open_picture, to_grey
from discmaker.pages.scan import Grey
from discmaker.pages.tiff.directories import segments

_CHANNELS: dict[int, int] = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
_MOST_SAMPLES = 8


def needs_pillow(page: TiffPage) -> bool:
    """Whether the page has a colour model or compression that tifffile leaves undecoded."""
    if page.compression == COMPRESSION.JPEG and page.photometric == PHOTOMETRIC.YCBCR:
        return False
    return page.compression == COMPRESSION.OJPEG or page.photometric not in _CHANNELS


def grey_by_pillow(file: BinaryIO, page: TiffPage) -> Grey:
    with open_picture(file, "TIFF") as image:
        image.seek(page.treeindex[0])
        return to_grey(image)


def grey(page: TiffPage) -> Grey:
    _check_whole(page)
    samples = page.asarray(squeeze=False, maxworkers=1)[:, 0]  # planes, rows, columns, samples
    separate = page.planarconfig == PLANARCONFIG.SEPARATE
    samples = np.moveaxis(samples[..., 0], 0, -1) if separate else samples[0]
    channels = _CHANNELS.get(page.photometric, 3)
    if page.photometric == PHOTOMETRIC.PALETTE:
        shades = palette(page)[samples[..., 0].astype(np.intp)]
    else:
        shades = _shades(_eight_bits(samples[..., :channels], page), page)
    extra = page.extrasamples[0] if page.extrasamples else EXTRASAMPLE.UNSPECIFIED
    if extra == EXTRASAMPLE.UNSPECIFIED or samples.shape[-1] <= channels:
        return shades
    alpha = _eight_bits(samples[..., channels], page).astype(np.uint16)
    ink = shades if extra == EXTRASAMPLE.ASSOCALPHA else shades * alpha // 255
    return np.minimum(ink + (255 - alpha), 255).astype(np.uint8)


def palette(page: TiffPage) -> Grey:
    """The grey of each entry of the colour map."""
    if page.colormap is None:
        raise FormatError("it is a palette image with no colour map")
    colours = np.asarray(page.colormap).reshape(3, -1).T
    # The values should have 16 bits, but some scanners write 8.
    return _luma((colours >> 8 if colours.max() > 255 else colours).astype(np.uint8)[None])[0]  # type: ignore[no-any-return]


def _check_whole(page: TiffPage) -> None:
    """tifffile fills missing strips with zeros, and the JPEG library a cut one with grey."""
    if page.samplesperpixel > _MOST_SAMPLES:
        raise FormatError(f"it has {page.samplesperpixel} samples a pixel")
    if len(page.dataoffsets) < np.prod(page.chunked):
        raise FormatError("some of its strips or tiles are not listed")
    if page.databytecounts == (0,):
        page.databytecounts = (len(next(segments(page))),)
    for number, (data, length) in enumerate(
        zip(segments(page), page.databytecounts, strict=True), 1
    ):
        cut_jpeg = page.compression == COMPRESSION.JPEG and b"\xff\xd9" not in data
        if not data or len(data) < length or cut_jpeg:
            raise FormatError(f"strip or tile {number} is cut off")


def _eight_bits(samples: NDArray[Any], page: TiffPage) -> Grey:
    if samples.dtype.kind == "f":
        return np.asarray(np.nan_to_num(samples).clip(0, 1) * 255, np.uint8)
    bits = int(np.max(page.bitspersample))
    if bits >= 8:
        return np.asarray(samples >> (bits - 8), np.uint8)
    return samples.astype(np.uint8) * np.uint8(255 // (2**bits - 1))


def _shades(samples: Grey, page: TiffPage) -> Grey:
    if page.photometric == PHOTOMETRIC.SEPARATED:
        height, width, _ = samples.shape
        return to_grey(Image.frombytes("CMYK", (width, height), samples.tobytes()))
    if samples.shape[-1] == 3:
        return _luma(samples)
    # With no PhotometricInterpretation, libtiff takes only bilevel pages as white-is-zero.
    stated = 262 in page.tags or page.bitspersample == 1
    return (
        ~samples[..., 0]
        if page.photometric == PHOTOMETRIC.MINISWHITE and stated
        else samples[..., 0]
    )


def _luma(rgb: Grey) -> Grey:
    return to_grey(Image.fromarray(np.ascontiguousarray(rgb)))
