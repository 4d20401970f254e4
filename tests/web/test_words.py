"""The words in a PDF that the page makes for download. Poppler judges."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from discmaker.model.text import Word
from discmaker.pages.pdf.writer import write_pdf
from tests import made
from tests.pages.layers import poppler_words
from tests.pages.test_pdf_writer import BARE, poppler_text, row, worded
from tests.web import driving
from tests.web.driving import ask, choose, downloaded, shows

PAGES = [
    worded(row(r"Größe (a) \ <b> λόγος"), row("𠮷野の発明 인터락", 600)),
    BARE,
    worded(
        (Word("badly", 200, 400, 500, 500), Word("skewed", 530, 455, 900, 555)),
        (Word("שלום", 900, 900, 1000, 940), Word("עולם", 780, 900, 880, 940)),
        (Word("running", 300, 1900, 340, 2100), Word("upwards", 300, 1680, 340, 1880)),
    ),
    worded(
        *(row("".join(chr(0x4E00 + 60 * n + at) for at in range(60)), 500 + 50 * n) for n in (0, 1))
    ),
]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    batch = tmp_path_factory.mktemp("batch")
    (batch / "EP0000001A1.pdf").write_bytes(write_pdf(PAGES, "title"))
    return made.build(batch, tmp_path_factory.mktemp("words") / "out").discs[0].path


def open_disc(page, image, folder, damage=None):
    page.goto(driving.on_disc(image, folder))
    if damage:
        path = next(folder.rglob(damage))
        path.write_bytes(path.read_bytes()[::-1])
    page.set_input_files("#disc-folder", folder)
    shows(page, "EP0000001A1", 1)


@pytest.mark.parametrize("form", ["served", "on disc"])
def test_a_downloaded_pdf_has_its_words_in_place(form, page, image, tmp_path):
    with ExitStack() as stack:
        if form == "served":
            page.goto(stack.enter_context(driving.serving(image)))
            ask(page, "EP0000001")
            shows(page, "EP0000001A1", 1)
        else:
            open_disc(page, image, tmp_path)
        page.keyboard.press("Escape")
        page.keyboard.press("d")
        whole = downloaded(page)[1]
        expect(page.locator("#download-form output")).to_contain_text("Only 3 of its 4 pages")
        page.keyboard.press("Escape")
        page.keyboard.press("ArrowRight")
        page.keyboard.press("ArrowRight")
        shows(page, "EP0000001A1", 3)
        page.keyboard.press("d")
        choose(page, "download", "Page 3 of")
        third = downloaded(page)[1]
    given = write_pdf(PAGES, "title")
    assert poppler_text(whole) == poppler_text(given)
    for data, at, number in [(third, 1, 3), *((whole, n, n) for n in (1, 2, 3, 4))]:
        for found, wanted in zip(
            poppler_words(data, at), poppler_words(given, number), strict=True
        ):
            assert found[0] == wanted[0]
            assert found[1:] == pytest.approx(wanted[1:], abs=1.5)


def test_damaged_words_cost_no_page(page, image, tmp_path):
    open_disc(page, image, tmp_path, damage="*.POS")
    page.keyboard.press("Escape")
    page.keyboard.press("d")
    assert poppler_text(downloaded(page)[1]) == "\f" * 4
    expect(page.locator("#download-form output")).to_contain_text(
        "words of EP0000001A1 were left out"
    )
