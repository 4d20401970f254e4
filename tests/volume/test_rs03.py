"""The RS03 code, at its limit and past it."""

import io
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discmaker.volume.rs03 import codes
from discmaker.volume.rs03.encoder import augment
from discmaker.volume.rs03.healer import Healer, Health
from discmaker.volume.rs03.layers import Layers, room, with_recovery
from tests.volume.augmented import noise

seeds = st.integers(0, 2**32)


def test_the_example_of_the_specification():
    message = np.arange(223, dtype=np.uint8)[:, None].repeat(8, axis=1)
    assert codes.parity(message)[:, 0].tobytes().hex() == (
        "2fbd4fb4748494b9acd554627212eeb3ebed41191de1d36320ea49290b25abcf"
    )


@given(st.integers(300, 5_000_000), st.integers(5, 200))
def test_an_image_has_at_least_its_share_and_is_the_smallest_that_does(sectors, percent):
    layers = Layers.smallest(sectors, percent)
    assert layers.is_possible
    assert 100 * layers.roots >= percent * (255 - layers.roots)
    roots_if_smaller = 254 + -(sectors + 2) // (layers.size - 1)
    assert 100 * roots_if_smaller < percent * (255 - roots_if_smaller)


@given(st.integers(2_000, 5_000_000), st.integers(5, 200))
def test_the_room_of_a_volume_is_exact(capacity, percent):
    most = room(capacity, percent)
    assert with_recovery(most, percent) <= capacity < with_recovery(most + 1, percent)


def narrow_code(seed, roots):
    data = noise(seed, 255 - roots, 192)
    return np.concatenate([data, codes.parity(data)])


def corrected(code, correction):
    code = code.copy()
    code[correction.places] = correction.applied(code)
    return code


@settings(max_examples=25)
@given(seeds, st.integers(8, 170), st.data())
def test_erased_and_wrong_sectors_cost_a_root_each_and_one_confirms_them(seed, roots, data):
    whole, unknown = narrow_code(seed, roots), data.draw(st.integers(0, roots - 1))
    places = np.random.default_rng(seed).permutation(255)[: roots - bool(unknown) + 1]
    for hurt in (places[1:], places):
        code = whole.copy()
        code[hurt] ^= noise(seed + 1, len(hurt), 192)
        found = codes.correct_sectors(codes.syndromes(code, roots), np.sort(hurt[unknown:]))
        if len(hurt) < len(places):
            assert np.array_equal(corrected(code, found), whole)
        else:  # one too many
            assert found is None or not found.spare


@settings(max_examples=12)
@given(seeds, st.integers(8, 60), st.data())
def test_bytes_scattered_over_all_sectors_cost_their_word_two_roots(seed, roots, data):
    whole, wrong = narrow_code(seed, roots), data.draw(st.integers(1, roots // 2))
    chance, code = np.random.default_rng(seed), whole.copy()
    erased = np.sort(chance.permutation(255)[: roots - 2 * wrong])
    code[erased] = 0
    for column in range(0, 192, 3):
        code[chance.permutation(255)[:wrong], column] ^= 1 + column
    found = codes.correct_bytes(codes.syndromes(code, roots), erased)
    assert np.array_equal(corrected(code, found), whole)


@cache
def small_image():
    """Three codes of 43 roots, with sectors of zeros as a volume has."""
    volume = noise(1, 631, 2048)
    volume[:16] = volume[400:430] = 0
    layers = augment(file := io.BytesIO(volume.tobytes()), 20, jobs=1)
    assert layers == (631, 3, 43)
    return layers, np.frombuffer(file.getvalue(), np.uint8).reshape(-1, 2048)


def healed(sectors, known=()):
    def read(first, out):
        out[:] = sectors[first : first + len(out)]
        return np.isin(np.arange(first, first + len(out)), known)

    def write(number, sector):
        sectors[number] = np.frombuffer(sector, np.uint8)

    return Healer(small_image()[0], read, write).heal(jobs=1)


@settings(max_examples=30)
@given(seeds, st.lists(st.integers(39, 46), min_size=3, max_size=3), st.booleans(), st.booleans())
def test_codes_heal_up_to_their_limit_and_past_it_no_guess_passes(seed, counts, zeros, told):
    whole, chance = small_image()[1], np.random.default_rng(seed)
    hurt = np.concatenate([3 * chance.permutation(255)[:n] + c for c, n in enumerate(counts)])
    sectors = whole.copy()
    sectors[hurt] = 0 if zeros else noise(seed, len(hurt), 2048)
    before = (sectors != whole).any(axis=1)
    health = healed(sectors, hurt if told else ())
    wrong = (sectors != whole).any(axis=1)
    assert not (wrong & np.isin(health, [Health.SOUND, Health.MENDED])).any()
    assert not (wrong & ~before).any()
    if max(counts) <= (43 if zeros or told else 42):
        assert not wrong.any()
        assert set(health) == {Health.SOUND, Health.MENDED}
    for code, count in enumerate(counts):
        assert not wrong[code::3].any() or (count > 42 and Health.UNKNOWN in health[code::3])


@pytest.mark.parametrize("fill", ["zeros", "noise"])
def test_a_scratch_over_every_crc_block_heals(fill):
    layers, whole = small_image()
    sectors, span = whole.copy(), slice(layers.first_crc - 60, layers.first_crc + 66)
    sectors[span] = 0 if fill == "zeros" else noise(2, 126, 2048)
    assert Health.LOST not in healed(sectors)
    assert np.array_equal(sectors, whole)


def test_one_wrong_bit_in_every_sector_heals():
    whole = small_image()[1]
    sectors = whole.copy()
    rows = np.delete(np.arange(len(whole)), 633)  # one CRC block leads to all others
    sectors[rows, rows % 31] ^= 4
    assert Health.LOST not in healed(sectors)
    assert np.array_equal(sectors, whole)
