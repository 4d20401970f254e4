"""The codec against libtiff, through Pillow and through `tiffcp`."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from discmaker.model.documents import Size
from discmaker.model.numbers import parse_id
from discmaker.model.parts import NO_PARTS
from discmaker.pages import group4
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import writer
from tests import made


@st.composite
def images(draw):
    """Runs of every length, rows like the one above, and noise."""
    width = draw(st.one_of(st.integers(1, 70), st.sampled_from([1728, 2560, 2561, 5200])))
    height = draw(st.integers(1, 12))
    chance = np.random.default_rng(draw(st.integers(0, 2**32)))
    changes = chance.random((height, width)) < draw(st.sampled_from([0, 0.0005, 0.02, 0.5, 1]))
    pixels = np.logical_xor.accumulate(changes, axis=1) ^ draw(st.booleans())
    for row in range(1, height):
        if chance.random() < 0.5:
            pixels[row] = np.roll(pixels[row - 1], chance.integers(-4, 5))
    return pixels


def libtiff_stream(pixels):
    """Pillow stores its bits as they are, so a set bit is coded as black."""
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "TIFF", compression="group4", strip_size=1 << 30)
    with Image.open(file) as image:
        (offset,), (length,) = image.tag_v2[273], image.tag_v2[279]
    return file.getvalue()[offset : offset + length]


def libtiff_pixels(stream, width, height):
    size = Size(width, height, 300, 300)
    prefix = Prefix(id=parse_id("EP1A1"), page=1, pages=1, parts=NO_PARTS, size=size)
    return made.pages_in(writer.HEADER + writer.page(prefix, stream, 8, True))[0]


def test_the_kernels_run_with_bounds_checks():
    with pytest.raises(RuntimeError, match="out of bounds"):
        group4.decoder.count_black(np.zeros(2, np.int32), 8, np.empty(1, np.int32))


@settings(max_examples=300)
@given(images())
def test_we_decode_what_libtiff_encodes(pixels):
    stream, size = libtiff_stream(pixels), pixels.shape[::-1]
    assert np.array_equal(group4.decode(stream, *size), pixels)
    assert group4.check(stream + b"stray", *size)[:3] == (stream, True, False)


@settings(max_examples=300)
@given(images())
def test_libtiff_decodes_what_we_encode(pixels):
    stream, size = group4.encode(pixels), pixels.shape[::-1]
    assert np.array_equal(libtiff_pixels(stream, *size), pixels)
    assert stream == libtiff_stream(pixels)
    assert group4.read(stream, *size).encode(invert=True) == libtiff_stream(~pixels)


@settings(max_examples=500)
@given(st.binary(max_size=60), st.integers(1, 100), st.integers(1, 20), st.integers(-1, 1))
def test_any_bytes_are_refused_or_decode_as_libtiff_has_them(data, width, height, k):
    try:
        rows = group4.read(data, width, height, group4.Coding(k))
    except group4.StreamError as error:
        row = error.row
    else:
        row = 1
        assert np.array_equal(libtiff_pixels(rows.encode(), width, height), rows.pixels())
    assert 1 <= row <= height


def test_a_stream_with_flipped_bits_is_refused_or_is_what_libtiff_sees():
    pixels, chance = made.pixels(1), np.random.default_rng(1)
    stream, refused = libtiff_stream(pixels), 0
    for bit in chance.integers(8 * len(stream) - 32, size=400):
        damaged = bytearray(stream)
        damaged[bit // 8] ^= 128 >> bit % 8
        try:
            found = group4.decode(bytes(damaged), 240, 320)
        except group4.StreamError:
            refused += 1
        else:
            assert np.array_equal(found, libtiff_pixels(bytes(damaged), 240, 320))
    assert refused > 200


def test_every_cut_and_every_zeroed_stretch_is_refused():
    stream = libtiff_stream(made.pixels(2))
    for at in range(len(stream) - 8):
        for damaged in (stream[:at], stream[:at] + bytes(4) + stream[at + 4 :]):
            with pytest.raises(group4.StreamError):
                group4.check(damaged, 240, 320)


def test_the_row_of_the_damage_is_named():
    # A white row is the one bit 1, so two bytes are sixteen rows.
    with pytest.raises(group4.StreamError, match="row 17: it is cut off"):
        group4.check(b"\xff\xff", 100, 40)


@pytest.mark.parametrize("height", [319, 321])
def test_a_stream_of_another_height_is_refused(height):
    with pytest.raises(group4.StreamError):
        group4.check(libtiff_stream(made.pixels(3)), 240, height)


def test_a_missing_end_code_is_added():
    assert group4.check(b"\xff", 100, 8)[:3] == (b"\xff\x00\x10\x01", False, False)
