"""The dialogs keep what the user chose, remove only what was meant, and can be stopped."""

import pytest
from playwright.sync_api import expect

from tests.searching.cases import IDS
from tests.web.driving import choose, downloaded, shows


@pytest.fixture
def opened(page, server):
    page.goto(f"{server}#doc={IDS['E']}")
    shows(page, IDS["E"], 1)
    return page


def enqueue(page, pages):
    page.click("#viewer [data-open=print]")
    page.fill("#print-form [name=range]", pages)
    page.click("#add-to-queue")
    expect(page.locator("#print-dialog")).to_be_hidden()


def test_a_double_click_removes_one_saved_query(opened, tmp_path):
    (tmp_path / "queries.txt").write_text("one\ntwo\nsix")
    opened.click("[data-open=saved]")
    opened.set_input_files("#load-queries", tmp_path / "queries.txt")
    opened.get_by_label("Remove one").dblclick()
    expect(opened.locator("#saved .link")).to_have_text(["two", "six"])
    opened.evaluate(
        """localStorage["discmaker.queries"] = '["new", "two", "six"]'"""
    )  # as another tab does
    opened.get_by_label("Remove two").click()
    expect(opened.locator("#saved .link")).to_have_text(["new", "six"])


def test_removing_a_print_job_leaves_its_twin_and_what_another_tab_added(opened):
    for pages in ("1", "1"):
        enqueue(opened, pages)
    opened.click("[data-open=queue]")
    opened.evaluate("""() => {
      const key = Object.keys(localStorage).find((each) => each.includes("queue"));
      const added = { documents: [{ id: "XX1A1", pages: [1] }], elements: null, duplex: false };
      localStorage[key] = JSON.stringify([added, ...JSON.parse(localStorage[key])]);
    }""")
    opened.locator("#queue button").first.dblclick()
    expect(opened.locator("#queue span")).to_have_text(["XX1A1: 1 page", f"{IDS['E']}: 1 page"])


def test_print_opens_again_with_the_pages_that_were_chosen(opened):
    opened.click("#viewer [data-open=print]")
    opened.fill("#print-form [name=range]", "1")
    choose(opened, "print", "Claims")
    opened.reload()
    opened.click("#viewer [data-open=print]")
    expect(opened.locator("#print-form [name=range]")).to_have_value("1")
    expect(opened.locator("#print-form .parts label:has(:checked)")).to_have_text(["Claims"])


@pytest.mark.parametrize("way_out", ["text=Stop", "[data-close]", None])
def test_a_stalled_download_is_given_up_and_never_arrives(opened, way_out):
    """What it waits for comes at last, after a later download. Only that one is saved."""
    opened.evaluate("""async () => {
      const { source } = await import("viewer/state.js");
      const { page } = source;
      const held = new Promise((done) => (window.release = done));
      window.stall = () => {
        source.page = (record, number, signal) => {
          window.stalled = { signal, page: held.then(() => page(record, number)) };
          delete source.page;
          return stalled.page;
        };
      };
    }""")
    names, note = [], lambda download: names.append(download.suggested_filename)
    opened.on("download", note)
    opened.click("#viewer [data-open=download]")
    choose(opened, "download", "Page 1 of", "TIFF, compressed")
    opened.evaluate("stall()")
    opened.click("#download-dialog [autofocus]")
    expect(opened.locator("#download-form output")).to_contain_text("Preparing page 1")
    if way_out:
        opened.click(f"#download-dialog >> {way_out}")
        opened.wait_for_function("() => stalled.signal.aborted")
    if way_out == "[data-close]":
        opened.click("#viewer [data-open=download]")
    choose(opened, "download", "Hit list")
    downloaded(opened)
    opened.evaluate("release(), stalled.page.then(() => null)")
    opened.click("#viewer [data-open=download]")
    downloaded(opened)
    opened.remove_listener("download", note)
    assert names == ["hits.csv", "hits.csv"]
