"""The page says what a search, a print or a download does not cover."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from tests import discs
from tests.outside import judge
from tests.searching.covered import FRONT, GAP, LEVELS, NONE, UNDIVIDED, WHOLE, XML
from tests.web import driving
from tests.web.driving import ask, choose, downloaded, printed

OUTPUT = "dialog[open] output"


@pytest.fixture(scope="module")
def addresses(coverage_disc, tmp_path_factory):
    with driving.serving(coverage_disc) as url:
        on_disc = driving.on_disc(coverage_disc, tmp_path_factory.mktemp("files"))
        yield {"served": url, "disc": on_disc}


@pytest.fixture(params=["served", "disc"])
def opened(request, page, addresses, coverage_disc):
    page.goto(f"{addresses[request.param]}#sort=disc")
    if request.param == "disc":
        page.set_input_files("#disc-image", coverage_disc)
    driving.shows(page, WHOLE, 1)
    return page


def files_in(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name.partition(".")[0]: archive.read(name) for name in archive.namelist()}


def test_a_search_of_the_text_links_to_what_it_did_not_look_at(opened):
    lines, listed = opened.locator("#coverage p"), opened.locator("#hits b")
    text = "3 of 6 documents not wholly searched: 2 with only some text, 1 with no text."
    for query, link, wanted in (
        ("unheard", 0, [FRONT, GAP, NONE]),
        ("CLM=scrubber", 1, [UNDIVIDED, FRONT]),
    ):
        ask(opened, query)
        expect(lines).to_contain_text(
            [text, "2 documents with text but no known claims"][: link + 1]
        )
        lines.nth(link).get_by_role("link").click()
        expect(listed).to_have_text(wanted)
    for level, wanted in LEVELS.items():
        ask(opened, f"coverage={level}")
        expect(listed).to_have_text(wanted)
        expect(lines).to_have_count(0)


def test_text_that_was_not_read_is_not_called_searched(page, addresses):
    page.goto(f"{addresses['disc']}#q=scrubber")
    expect(page.locator("#text-unread")).to_be_visible()
    expect(page.locator("#coverage")).to_be_empty()


def test_documents_without_a_known_part_are_named_first_and_offered_whole(opened):
    # Both pages of UNDIVIDED count as its cover, so nothing of it is left out.
    question = f"claims are not known, or not all of them, in 3 documents: {FRONT}, {NONE}, {XML}"
    opened.get_by_label("Print several").click()
    choose(opened, "print", "Cover", "Claims")
    for answer, sides in (
        ("only the known", 2 + 2 + 1 + 2 + 1 + 1),
        ("whole", 2 + 2 + 3 + 2 + 2 + 2),
    ):
        opened.click("#print-dialog [autofocus]")
        expect(opened.locator(OUTPUT)).to_contain_text(question)
        assert len(printed(opened, f"{OUTPUT} button:has-text('{answer}')")) == sides
        opened.get_by_label("Print several").click()
    opened.keyboard.press("Escape")
    opened.get_by_label("Download several").click()
    choose(opened, "download", "Claims")
    opened.click("#download-dialog [autofocus]")
    files = files_in(downloaded(opened, f"{OUTPUT} button:has-text('whole')")[1])
    assert list(files) == [f"{WHOLE}_0003", UNDIVIDED, FRONT, f"{GAP}_0003", NONE, XML]


def test_a_pdf_with_words_on_only_some_pages_says_so(opened):
    opened.get_by_label("Download several").click()
    files = files_in(downloaded(opened)[1])
    expect(opened.locator(f"{OUTPUT} p")).to_contain_text(
        [f"{FRONT}.pdf: Only 1 of its 3 pages has words", f"{GAP}.pdf: Only 2 of its 3"]
    )
    told = [n for n, pdf in files.items() if b"Only" in judge("pdfinfo", "-", input=pdf).stdout]
    assert told == [FRONT, GAP]


def test_a_damaged_page_costs_only_its_document(page, addresses, coverage_disc, tmp_path):
    data, line = bytearray(coverage_disc.read_bytes()), discs.lines_of(coverage_disc)[6]
    data[line.address + line.length - 20] ^= 1
    (tmp_path / "bad.iso").write_bytes(data)
    page.goto(addresses["disc"])
    page.get_by_label("Download several").click()
    page.set_input_files("#disc-image", tmp_path / "bad.iso")
    expect(page.locator("#download-dialog .choose-disc")).to_be_hidden()
    assert sorted(files_in(downloaded(page)[1])) == [WHOLE, FRONT, GAP, NONE, XML]
    expect(page.locator(OUTPUT)).to_contain_text(
        f"{UNDIVIDED} was left out. {line.path[:8]}".replace("\\", "/")
    )
    expect(page.locator("#download-dialog .choose-disc")).to_be_visible()
