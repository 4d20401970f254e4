"""A disc's page knows its own damage, blames the right file, and takes another copy."""

import pytest
from playwright.sync_api import expect

from tests import discs
from tests.searching.covered import WHOLE
from tests.web import driving
from tests.web.driving import shows

SECTOR = 2048


@pytest.fixture(scope="module")
def html(coverage_disc):
    return discs.file_of(coverage_disc, driving.VIEWER)


@pytest.fixture(scope="module")
def address(coverage_disc, tmp_path_factory):
    return driving.on_disc(coverage_disc, tmp_path_factory.mktemp("files")) + "#sort=disc"


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def zeroed(data, at):
    start = at - at % SECTOR
    return (data[:start] + bytes(SECTOR) + data[start + SECTOR :])[: len(data)]


def damaged(image, path, change, folder):
    good = discs.file_of(image, path)
    (folder / "bad.iso").write_bytes(image.read_bytes().replace(good, change(good)))
    return folder / "bad.iso"


def test_a_damaged_page_says_so_and_names_the_remedy(tab, page, html, tmp_path):
    places = (
        b"<!DOCTYPE",
        b"<style>",
        b"</style>",
        b'id="hits"',
        b'id="setup"',
        b"viewer/dom.js",
        b"2001-02-03",
    )
    pages = [zeroed(html, html.index(place)) for place in places]
    pages += [html[: len(html) // 2], flipped(html, html.index(b"2001-02-03") + 3)]
    for number, data in enumerate(pages):
        (tmp_path / f"{number}.htm").write_bytes(data)
        page.goto((tmp_path / f"{number}.htm").as_uri())
        expect(page.locator(".unstarted:visible").first).to_contain_text("discmaker repair")
    expect(page.locator(".unstarted:visible")).to_contain_text("checksum of its records is wrong")
    assert "2000-02-03" not in page.inner_text("body")
    page.goto("about:blank")
    tab[1].clear()


def test_a_sound_page_starts_whatever_ends_its_lines(page, html, tmp_path):
    (tmp_path / "saved.htm").write_bytes(html.replace(b"\n", b"\r\n"))
    page.goto((tmp_path / "saved.htm").as_uri())
    expect(page.locator("#hits")).to_contain_text("2001-02-03")
    expect(page.locator(".unstarted:visible")).to_have_count(0)


def test_damage_to_what_names_and_checks_the_disc_is_blamed_on_that(
    page, address, coverage_disc, tmp_path
):
    info, checksums = "OTHERAPL/DISCINFO/DISC.JSN", "OTHERAPL/CHECKSUM/SHA256.TXT"
    for path, change in (
        (info, lambda data: bytes(len(data))),
        (checksums, lambda data: bytes(len(data))),
        (info, lambda data: flipped(data, data.index(b"2026 1") + 5)),
    ):
        page.goto("about:blank")
        page.goto(address)
        page.set_input_files("#disc-image", damaged(coverage_disc, path, change, tmp_path))
        fault = page.locator("#choose-disc .disc-fault")
        expect(fault).to_contain_text(f"{path} is damaged")
        expect(fault).to_contain_text("discmaker repair")
    page.set_input_files("#disc-image", coverage_disc)
    shows(page, WHOLE, 1)


def test_a_page_whose_checksum_is_lost_is_not_blamed_and_another_copy_shows_it(
    page, address, coverage_disc, tmp_path
):
    def without_line(data):
        line = next(each for each in data.splitlines(keepends=True) if b"00000001.TIF" in each)
        return data.replace(line, bytes(len(line)))

    page.goto(address)
    bad = damaged(coverage_disc, "OTHERAPL/CHECKSUM/SHA256.TXT", without_line, tmp_path)
    page.set_input_files("#disc-image", bad)
    expect(page.locator(driving.SHEET)).to_contain_text("SHA256.TXT is damaged")
    (tmp_path / "notes.txt").write_text("no disc")
    for chosen in (tmp_path / "notes.txt", coverage_disc):
        with page.expect_file_chooser() as waiting:
            page.click("#disc-damaged >> text=Choose an image file")
        waiting.value.set_files(chosen)
    shows(page, WHOLE, 1)
    expect(page.locator("#disc-damaged")).to_be_hidden()


def test_another_copy_searches_the_text_that_was_damaged(page, address, coverage_disc, tmp_path):
    bad = damaged(
        coverage_disc, "OTHERAPL/TEXTINDX/0001.IDX", lambda data: flipped(data, 20), tmp_path
    )
    page.goto(f"{address}&q=scrubber")
    page.set_input_files("#disc-image", bad)
    expect(page.locator("#disc-damaged")).to_be_visible()
    expect(page.locator("#coverage")).to_be_empty()
    page.set_input_files("#disc-image", coverage_disc)
    expect(page.locator("#hits b")).to_have_count(4)
