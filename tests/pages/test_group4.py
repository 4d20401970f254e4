"""The codec against libtiff, through Pillow and through `tiffcp`."""

import io
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from discmaker.model.documents import Size
from discmaker.model.numbers import parse_id
from discmaker.model.parts import NO_PARTS
from discmaker.pages import group4
from discmaker.pages.group4 import codes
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


def code_by_code(stream, width, height):
    """T.6 as it is written: the rows' changes, and the row from 1 that cannot be read, if any.

    None where a run has no length, since decoders differ on those.
    """
    bits, rows = "".join(f"{byte:08b}" for byte in stream), [[]]

    def code(table, size, colour=0):
        nonlocal bits
        value, length = divmod(
            int(table[colour << size | int(bits[:size].ljust(size, "0"), 2)]), 16
        )
        if not 0 < length <= len(bits):
            raise ValueError
        bits = bits[length:]
        return value

    def run(colour):
        length = code(codes.READ_RUN, codes.RUN_BITS, colour)
        return length if length < 64 else length + run(colour)

    try:
        while len(rows) <= height:
            row, a0 = [], -1
            while a0 < width:
                colour, above = len(row) % 2, [*rows[-1], width, width, width]
                b1 = next(at for at in range(colour, len(above), 2) if above[at] > a0)
                mode = code(codes.READ_MODE, codes.MODE_BITS)
                if mode == codes.PASS:
                    new = [above[b1 + 1]]
                elif mode == codes.HORIZONTAL:
                    new = [a1 := max(a0, 0) + run(colour), a1 + run(1 - colour)]
                else:
                    new = [above[b1] + mode - codes.V0]
                if new[0] < max(a0, 0) or new[-1] > width:
                    raise ValueError
                if new[0] == a0 or (new[1:] == new[:1] and new[0] < width):
                    return None
                row, a0 = row if mode == codes.PASS else row + new, new[-1]
            rows.append([each for each in row if each < width])
    except ValueError:
        return rows[1:], len(rows)
    return rows[1:], None


def test_damage_is_found_on_the_row_where_reading_code_by_code_finds_it():
    chance, found = np.random.default_rng(2), Counter()
    for _ in range(60):
        pixels = np.kron(chance.random((4, 40)) < 0.4, np.ones((3, 4), bool))
        pixels = np.array([np.roll(row, chance.integers(-2, 3)) for row in pixels])
        stream = libtiff_stream(pixels ^ (chance.random(pixels.shape) < 0.02))
        for bit in chance.integers(8 * len(stream) - 32, size=25):
            damaged = bytearray(stream)
            damaged[bit // 8] ^= 128 >> bit % 8
            if not (expected := code_by_code(damaged, 160, 12)):
                continue
            rows, bad_row = expected
            try:
                ink = group4.check(bytes(damaged), 160, 12).ink
            except group4.StreamError as error:
                # Codes may be left over after the last row.
                found[error.row == bad_row or (error.row, bad_row) == (12, None), "refused"] += 1
            else:
                black = sum(sum([*row, 160][1::2]) - sum(row[::2]) for row in rows)
                found[not bad_row and round(ink.black * 160 * 12) == black, "passed"] += 1
    assert found.keys() == {(True, "refused"), (True, "passed")}
    assert min(found.values()) > 50
