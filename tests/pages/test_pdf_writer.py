"""The words in the PDF files that we write. Poppler judges, and PDFium where it differs."""

import io
import re
from dataclasses import replace

import pikepdf
import pypdfium2 as pdfium
import pytest
from fontTools.ttLib import TTFont

from discmaker.model.documents import Size
from discmaker.model.text import PageText, Word
from discmaker.pages.pdf.fonts.programs import loads
from discmaker.pages.pdf.invisible_font import true_type
from discmaker.pages.pdf.writer import write_pdf
from discmaker.pages.scan import Scan
from tests.outside import judge, shared
from tests.pages.layers import poppler_words
from tests.pages.test_forms import scans
from tests.pages.test_pdf import STREAM

BARE = Scan(Size(240, 320, 30, 30), STREAM)  # 2,032 by 2,709 tenths of a millimetre


def row(text, top=500):
    words, left = [], 200
    for each in text.split():
        words.append(Word(each, left, top, left + 22 * len(each), top + 40))
        left = words[-1].right + 15
    return tuple(words)


def worded(*lines):
    return replace(BARE, text=PageText("ocr", 2032, 2709, lines))


def poppler_text(data, *options):
    found = judge("pdftotext", *options, "-", "-", input=data)
    assert not found.stderr
    return re.sub("[\u202a-\u202c]", "", found.stdout.decode())


@pytest.mark.parametrize(
    "text",
    [
        r"Größe (a) \ <b>) 5% naïve",
        "Способ синхронизации λόγος",
        "【請求項１】 𠮷野の発明、",
        "인터락 장치를 구비한 밸브",
        "x 𐐷 1",
    ],
)
def test_words_of_any_script_lie_in_their_places(text):
    lines = row(text), row("a second line", 560)
    data = write_pdf([BARE, page := worded(*lines)], "title")
    assert poppler_words(data, 1) == []
    for found, word in zip(poppler_words(data, 2), page.text.words, strict=True):
        assert found == (word.text, *(pytest.approx(side, abs=1) for side in word[1:]))
    assert text in pdfium.PdfDocument(data)[1].get_textpage().get_text_range()
    read = scans(data)[1].text
    assert str(read) == str(page.text)
    for found, word in zip(read.words, page.text.words, strict=True):
        assert found[1:] == pytest.approx(word[1:], abs=1)


def test_hebrew_is_found_as_it_is_typed():
    line = Word("שלום", 900, 500, 1000, 540), Word("עולם", 780, 500, 880, 540)
    data = write_pdf([worded(line)], "title")
    assert poppler_text(data).strip() == "שלום עולם"
    assert [word.text for word in scans(data)[0].text.words] == ["שלום", "עולם"]


@pytest.mark.parametrize(
    "line",
    [
        (Word("running", 300, 900, 340, 1100), Word("upwards", 300, 680, 340, 880)),
        (Word("running", 300, 680, 340, 880), Word("down", 300, 900, 340, 1000)),
        (Word("upside", 900, 500, 1050, 540), Word("down", 780, 500, 880, 540)),
        (Word("特許請求の範囲", 300, 500, 340, 780),),
    ],
)
def test_lines_keep_their_way(line):
    data = write_pdf([worded(line)], "title")
    assert poppler_text(data).strip() == " ".join(word.text for word in line)
    for found, word in zip(poppler_words(data), line, strict=True):
        assert found[1:] == pytest.approx(word[1:], abs=1)


def test_more_characters_than_a_section_of_the_map_holds():
    rows = ["".join(chr(0x4E00 + 50 * n + at) for at in range(50)) for n in range(7)]
    data = write_pdf([worded(*(row(each, 500 + 50 * n) for n, each in enumerate(rows)))], "title")
    assert poppler_text(data).split() == rows


def test_words_change_nothing_that_is_seen():
    bare, data = write_pdf([BARE], "title"), write_pdf([worded(row("unseen 特許"))], "title")
    drawn = [judge("pdftoppm", "-gray", "-r", 50, "-", input=each) for each in (bare, data)]
    assert (drawn[1].stdout, drawn[1].stderr) == (drawn[0].stdout, b"")
    assert scans(data)[0].stream == STREAM


def test_the_same_pages_give_the_same_bytes():
    first = write_pdf([worded(row("some words"))], "title")
    assert write_pdf([worded(row("some words"))], "title") == first
    assert write_pdf([worded()], "title") == write_pdf([BARE], "title")
    assert b"Font" not in write_pdf([BARE], "title")


def test_the_font_is_sound():
    font = TTFont(io.BytesIO(true_type()), checkChecksums=2)
    name = font.getGlyphOrder()[1]
    assert list(font["glyf"][name].coordinates) == [(0, -250), (1000, 900)]
    assert (font["head"].unitsPerEm, font["hhea"].descent, font["hmtx"][name]) == (
        1000,
        -250,
        (1000, 0),
    )
    with pikepdf.new() as pdf:
        assert loads(pdf.make_stream(true_type()))


def test_a_real_document_is_searchable_again():
    pages = scans(shared("data/week/US6285999B1.pdf"))
    found = poppler_text(write_pdf(pages, "title")).split("\f")
    phrase = "poorly conceived mechanisms can result"
    assert [n for n, page in enumerate(found, 1) if phrase in " ".join(page.split())] == [6]
