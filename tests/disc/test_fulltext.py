"""The forms of text on a disc, against docs/reference/format.md."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from discmaker.disc import fulltext
from discmaker.model.errors import FormatError
from discmaker.model.text import PageText, Word

PLACE, SIDE = st.integers(-50, 40_000), st.integers(0, 3_000)
LETTERS = st.text(st.characters(categories=("L", "N", "P", "S")), min_size=1, max_size=6)
WORDS = st.builds(
    lambda text, x, y, across, down: Word(text, x, y, x + across, y + down),
    *(LETTERS, PLACE, PLACE, SIDE, SIDE),
)
LINES = st.lists(st.lists(WORDS, min_size=1, max_size=4).map(tuple), min_size=1, max_size=4)


def test_the_bytes_are_as_specified():
    level = Word("A", 100, 200, 130, 230), Word("pump", 140, 205, 300, 230)
    upright = Word("特許", 90, 300, 120, 360), Word("庁", 90, 400, 120, 430)
    text, places = fulltext.encode_page(PageText("ocr", 2100, 2970, (level, upright)))
    assert text == "A pump\n特許 庁\n\f".encode()
    assert places.hex(" ") == (
        "19 01 b4 10 9a 17 90 03 1e c8 01 1e 14 a0 01 c8 01 00 13 1e 00 3c 3b 1e 64 1e"
    )


@given(LINES)
def test_words_come_back_in_boxes_that_hold_their_own(lines):
    stored = fulltext.encode_page(PageText("layer", 2100, 2970, tuple(lines)))
    page = fulltext.decode_page(*stored)
    assert [len(line) for line in page.lines] == [len(line) for line in lines]
    for ours, its in zip(page.words, (word for line in lines for word in line), strict=True):
        assert (ours.text, ours.left, ours.right) == (its.text, its.left, its.right)
        assert ours.top <= its.top <= its.bottom <= ours.bottom
    assert fulltext.encode_page(page) == stored


def test_no_word_can_end_a_line_or_a_page():
    words = (Word("a\fb\n", 0, 0, 9, 9), Word("", 9, 0, 9, 9), Word("\ud800", 9, 0, 9, 9))
    text, _ = fulltext.encode_page(PageText("layer", 10, 10, (words,)))
    assert text.decode() == "a\ufffdb\ufffd \ufffd \ufffd\n\f"
    parts = fulltext.encode_parts({"claims": "1. A\fpump.\n\n2. Two", "description": " "})
    assert parts == b"claims\n1. A pump.\n2. Two\n\f"


@pytest.mark.parametrize("text", [b"a\n\f", b"a b c\n\f", b"a b\n\f\f", b"a b\n", b"\xff b\n\f"])
def test_words_that_do_not_fit_their_places_are_refused(text):
    line = Word("a", 0, 0, 9, 9), Word("b", 12, 0, 20, 9)
    _, places = fulltext.encode_page(PageText("layer", 10, 10, (line,)))
    with pytest.raises(FormatError):
        [fulltext.decode_page(*each) for each in fulltext.split_pages(text, places)]
