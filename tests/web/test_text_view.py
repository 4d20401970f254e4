"""The reader keeps its place, and shows of each page what there is."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.driving import ON_ITS_SIDE, PHONE, SHEET, shows
from tests.web.mixed import IN_XML, PARTLY, WHOLE

SMALLEST = """() => [...document.querySelectorAll("button, select, #query, #find")]
  .filter((each) => each.offsetParent)
  .filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 44
    || each.matches("button") && !each.innerText.trim())
  .map((each) => each.outerHTML)"""


def facsimile(page, document, number):
    return page.locator("#prose").get_by_label(f"{document}, page {number}")


def test_a_page_without_words_is_shown_as_it_is(page, mixed_server):
    page.set_viewport_size(PHONE)
    page.goto(f"{mixed_server}#doc={PARTLY}")
    page.click("#parts >> text=Claims")
    expect(facsimile(page, PARTLY, 3)).to_be_in_viewport(ratio=0.5)
    page.goto(f"{mixed_server}#doc={WHOLE}&page=6")
    expect(facsimile(page, WHOLE, 6)).to_be_in_viewport(ratio=0.5)
    page.goto(f"{mixed_server}#doc={IN_XML}&page=3")  # in the midst of the XML's description
    expect(facsimile(page, IN_XML, 3)).to_be_in_viewport(ratio=0.5)
    page.click("text=Description as text")
    expect(page.get_by_text("The heat is [formula left out] at most.")).to_be_in_viewport()
    expect(page.locator("#page-number")).to_have_value("2")


def test_a_phone_has_room_large_controls_and_its_place_either_way_up(page, mixed_server):
    page.set_viewport_size(PHONE)
    page.goto(f"{mixed_server}#doc={WHOLE}&page=2")
    words = page.locator("#prose p", has_text="p3l15")
    words.evaluate("words => words.scrollIntoView()")
    expect(page.locator("#page-number")).to_have_value("3")
    for size in (ON_ITS_SIDE, PHONE):
        page.set_viewport_size(size)
        expect(words).to_be_in_viewport()
        expect(page.locator("#page-number")).to_have_value("3")
        assert page.locator("#prose").bounding_box()["height"] > 270
        for control in ("#toggle-text", "[data-show=list]", "[data-show=viewer]", "#toggle-text"):
            page.click(control)
            assert page.evaluate(SMALLEST) == []
        assert page.evaluate("document.documentElement.scrollWidth") == size["width"]
        words.evaluate("words => words.scrollIntoView()")


def test_the_margins_break_no_sentence_and_can_be_found(page, mixed_server):
    page.goto(f"{mixed_server}#doc={WHOLE}&page=3")
    layer = page.locator(f"{SHEET} .words")
    expect(layer).to_contain_text("p3l5")
    assert not {"Gazette", "3", "5", "40"} & set(layer.inner_text().split())
    page.keyboard.press("x")
    third = page.locator("#prose section", has_text="p3l5")
    expect(third).to_contain_text("p3l4 rises and falls all day long and the water of p3l5")
    assert "Gazette" not in third.inner_text()
    gap = page.locator("#prose p", has_text="any formula, table or figure there is left out")
    assert gap.evaluate("gap => gap.nextSibling.textContent").startswith("the water of p3l15")
    page.fill("#find", "gazette")
    expect(third.locator("mark.current")).to_be_in_viewport()


def test_a_table_of_fives_is_no_margin(page, mixed_server):
    page.goto(mixed_server)
    margins = page.evaluate("""async () => {
      const { withMarginsFirst } = await import("viewer/reader/margins.js");
      const at = (step) => [1, 2, 3, 4].map((n) => [[`${5 * n}`, 0, step * n, 40, step * n + 40]]);
      const pages = [50, 250].map((step) => [{ width: 2100, height: 2970, lines: at(step) }]);
      return pages.map((each) => withMarginsFirst(each, "1")[0].margins);
    }""")
    assert margins == [0, 4]


def test_a_part_opens_at_its_heading(page, mixed_server):
    page.goto(f"{mixed_server}#doc={WHOLE}")
    page.select_option("#zoom", "150")
    page.click("#parts >> text=Claims")
    expect(page.locator(f"{SHEET} .words >> text=Claims")).to_be_in_viewport()
    page.click("#toggle-text")
    heading = page.locator("#prose h3", has_text="Claims")
    expect(heading).to_be_in_viewport()
    assert "p4l29" in heading.evaluate("heading => heading.previousSibling.textContent")


@pytest.mark.parametrize(
    ("document", "typed", "count"),
    [
        (PARTLY, "zebra", "Not found in 2 of 4 pages"),
        (PARTLY, "sail", "1 of 1; searched 2 of 4 pages"),
        (IN_XML, "zebra", "Not found in the office's text and 0 of 4 pages"),
    ],
)
def test_find_says_what_it_searched(page, mixed_server, document, typed, count):
    page.goto(f"{mixed_server}#doc={document}")
    page.fill("#find", typed)
    expect(page.locator("#match-count")).to_have_text(count)


def test_a_word_left_in_find_hides_no_marks(page, mixed_server):
    page.goto(f"{mixed_server}#q=bucket&sort=number")
    for control in (f"#hits li:has-text('{WHOLE}') .snippet", "#next-hit"):
        page.fill("#find", "zebra")
        expect(page.locator("#match-count")).to_contain_text("Not found")
        page.locator(control).first.click()
        expect(page.locator(f"{SHEET} mark.current")).to_be_in_viewport()


def test_what_failed_once_is_tried_again(page, mixed_server):
    page.route(re.compile(r"/pages/[23].tif|/text\?"), lambda route: route.abort())
    page.goto(f"{mixed_server}#doc={WHOLE}&page=2")
    page.select_option("#zoom", "page")
    page.fill("#find", "water")
    expect(page.locator("#match-count")).to_contain_text("Not searched")
    expect(page.locator("#stage .page-fault")).to_have_count(2)
    page.unroute_all()
    page.click("#next-page")
    shows(page, WHOLE, 3)
    page.locator("#stage").get_by_text("Try again").dispatch_event("click")
    expect(page.locator("#stage").get_by_label(f"{WHOLE}, page 2")).to_be_attached()
    expect(page.locator("#match-count")).to_contain_text("matches")
