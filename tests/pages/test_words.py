"""The words of text layers: their spelling, places and order."""

import re

import numpy as np
import pytest

from discmaker.model.text import Word
from discmaker.pages import formats, text_lines
from discmaker.pages.text_lines.order import reading_order
from discmaker.pages.text_lines.words import Characters, find_words
from tests.outside import shared
from tests.pages.layers import SCAN, layered, poppler_words, shown, text_of
from tests.pages.test_forms import scans
from tests.pages.test_pdf import STREAM

HIDDEN, TYPESET = SCAN + b"3 Tr ", b""
BOTH = pytest.mark.parametrize("before", [HIDDEN, TYPESET], ids=["hidden", "typeset"])


def real(name, number):
    with formats.open_pages(shared(f"data/{name}.pdf")) as readers:
        return readers[number - 1]().text


@BOTH
@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_words_lie_where_another_viewer_finds_them(before, rotate):
    content = shown(30, 250, "Größe matters", 12) + shown(100, 100, "elsewhere", 20)
    data = layered(content, {"/Rotate": rotate}, before)
    text = text_of(data)
    assert (text.width, text.height) == ((1129, 847) if rotate % 180 else (847, 1129))
    assert str(text) == "Größe matters\nelsewhere\n"
    for word, wanted in zip(sorted(text.words), sorted(poppler_words(data)), strict=True):
        assert word[1:] == pytest.approx(wanted[1:], abs=17)  # fonts differ in their ascent


def test_places_count_from_the_scan_and_not_from_the_sheet_around_it():
    data = layered(shown(130, 300, "here"), {"/MediaBox": [-50, -90, 400, 500]})
    (word,) = text_of(data).words
    assert (word.left, word.bottom) == pytest.approx((130 * 254 / 72, 20 * 254 / 72), abs=6)


def test_words_that_are_cropped_away_are_left_out():
    content = shown(30, 250, "kept") + shown(30, 50, "cropped")
    assert str(text_of(layered(content, {"/CropBox": [0, 100, 240, 320]}, TYPESET))) == "kept\n"


@BOTH
@pytest.mark.parametrize(
    ("pieces", "wanted"),
    [
        (b"(documents) -280 (being)", "documents being"),
        (b"(k) 30 (er) -40 (ned) -280 (word)", "kerned word"),
        (b"(two   blanks)", "two blanks"),
        (b"(small) -900 (,) -400 (words) -900 (.5)", "small, words .5"),
    ],
)
def test_spaces_come_from_the_places(before, pieces, wanted):
    data = layered(b"BT /F 9 Tf 20 200 Td [%b] TJ ET" % pieces, before=before)
    assert str(text_of(data)) == wanted + "\n"


@BOTH
def test_columns_are_read_in_turn_and_line_numbers_last(before):
    content = shown(100, 310, "Running head", 4)
    for line in range(1, 21):
        y = 300 - 5 * line
        content += shown(20, y, f"the left column goes on at line no{line} and on", 4)
        content += shown(112, y, str(line), 4) * (line % 5 == 0)
        content += shown(130, y, f"the right column goes on at line no{line} and on", 4)
    assert str(text_of(layered(content, before=before))).splitlines() == [
        "Running head",
        *(
            f"the {side} column goes on at line no{line} and on"
            for side in ("left", "right")
            for line in range(1, 21)
        ),
        *("5", "10", "15", "20"),
    ]


def test_a_table_is_read_by_its_rows():
    rows = [[f"r{row}c{column}" for column in range(3)] for row in range(9)]
    words = [
        Word(
            rows[row][column],
            200 + 600 * column,
            500 + 40 * row,
            300 + 600 * column,
            530 + 40 * row,
        )
        for column in range(3)
        for row in range(9)
    ]
    texts, boxes = [word.text for word in words], np.array([word[1:] for word in words], np.int32)
    order = reading_order(texts, boxes, 2970)
    lines = order.head + order.body + order.rest
    assert [[text for run in line for text in texts[run.first : run.end]] for line in lines] == rows


def test_japanese_in_columns_is_read_down_and_from_the_right():
    boxes = [(x, 500 + 30 * n, x + 30, 530 + 30 * n) for x in (900, 850) for n in range(4)]
    characters = Characters(
        np.array([ord(each) for each in "特許請求𠮷野発明"], np.uint32),
        np.array(boxes, np.float32),
        np.array([(1, 0)] * 8, np.float32),
        np.zeros(8, np.bool_),
    )
    words = find_words(characters, (1.0, 0.0, 0.0, 1.0, 0.0, 0.0), 2100, 2970)
    assert str(text_lines.lay_out(words, 2100, 2970)[0]) == "特許請求\n𠮷野発明\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("abcabc abc", b"<< /Differences [97 /G01 /G02 /G03] >>"),
        ("!#$% &*+ !$#@", b"/WinAnsiEncoding"),
    ],
)
def test_a_layer_of_nonsense_is_no_text(text, encoding):
    assert text_of(layered(shown(20, 200, text), encoding=encoding)) is None


def test_a_stamp_on_a_scan_is_not_its_text():
    assert text_of(layered(shown(20, 200, "Downloaded on 1 May"), before=SCAN)) is None


def test_hidden_text_alters_no_page():
    (scan,) = scans(data := layered(shown(20, 200, "some words")))
    assert (scan.stream, bool(scan.changes), str(scan.text)) == (STREAM, False, "some words\n")
    with formats.open_pages(data, words=False) as (read,):
        assert read().text is None


@pytest.mark.parametrize(
    ("name", "number", "phrase"),
    [
        ("week/US6285999B1", 6, "poorly conceived mechanisms can result in disappointing failures"),
        ("reading/EP3023867A2", 2, "Description [0001] The present invention belongs to"),
        ("reading/US20210331174A1", 1, "(71) Applicant: PRECIGENOME, LLC, San Jose, CA (US)"),
        ("reading/WO2015007296A2", 3, "Развитие информационных технологий позволило"),
        ("reading/KR102381543B1", 1, "(54) 발명의 명칭 인터락 장치를 구비한 밸브"),
        ("deliveries/jp-pdf/JP3236424U", 3, "【提出日】令和3年8月25日(2021.8.25) 【手続補正１】"),
        ("deliveries/cn-pdf/CN114469076A", 1, "A61B 5/11(2006.01) A61B 5/0205(2006.01)"),
        ("deliveries/cn-pdf/CN114469076A", 1, "(57)摘要 本发明公开了一种融合身份特征"),
    ],
)
def test_real_pages_read_on_from_line_to_line(name, number, phrase):
    assert phrase in re.sub(r"\s+", " ", str(real(name, number)))
