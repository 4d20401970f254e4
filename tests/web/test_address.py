"""The address holds the view, so Back, Forward and a reload bring it back."""

import pytest
from playwright.sync_api import expect

from tests.web.driving import PHONE, ask, shows
from tests.web.mixed import IN_XML, PARTLY, WHOLE, WITHOUT

BESIDE = "#side .sheet[aria-current]"


def test_sort_and_narrowing_come_back_and_spare_a_half_typed_query(page, mixed_server):
    hits = page.locator("#hits b")
    page.goto(f"{mixed_server}#q=PC=EP&sort=number")
    expect(hits).to_have_text([WHOLE, PARTLY, IN_XML])
    page.fill("#query", "half typ")
    page.select_option("#sort", "latest")
    expect(hits).to_have_text([PARTLY, WHOLE, IN_XML])
    expect(page.locator("#query")).to_have_value("half typ")
    page.click("#facets >> text=Applicant")
    page.click("#facet-values >> text=Windy")
    expect(hits).to_have_text([PARTLY, WHOLE])
    page.reload()
    page.get_by_label("Stop narrowing to Windy").click()
    expect(page.locator("#query")).to_have_value("PC=EP")
    page.evaluate("history.go(-3)")
    expect(hits).to_have_text([WHOLE, PARTLY, IN_XML])
    expect(page.locator("#sort")).to_have_value("number")


def test_a_slow_search_shows_and_never_overwrites_a_newer_one(page, mixed_server):
    page.goto(f"{mixed_server}#q=kiln")
    expect(page.locator("#hits b")).to_have_text([IN_XML])
    ask(page, "sail")
    held = []
    page.route("**/search?q=kiln*", lambda route: held.append(route), times=1)
    with page.expect_request("**/search?q=kiln*"):
        page.go_back()
    expect(page.locator("#waiting")).to_have_text("Searching…")
    page.go_forward()
    expect(page.locator("#waiting")).to_be_empty()
    with page.expect_request_finished(lambda request: "q=kiln" in request.url):
        held[0].continue_()
    page.click("#next-page")
    shows(page, PARTLY, 3)
    assert page.url == f"{mixed_server}#q=sail&doc={PARTLY}&page=3"
    expect(page.locator("#hits b")).to_have_text([PARTLY])


def test_a_phone_comes_back_to_its_place_in_a_long_list(page, mixed_server):
    page.set_viewport_size(PHONE)
    page.goto(f"{mixed_server}#sort=number")
    page.locator("#hits li").nth(49).scroll_into_view_if_needed()
    page.locator("#list").evaluate("list => list.scrollBy(0, 1000)")
    hit = page.locator("#hits a", has_text=WITHOUT[52])
    hit.click()
    for arrive in (page.reload, page.go_back, page.reload):
        expect(page.locator("#hit-place")).to_have_text("56 of 58")
        arrive()
    expect(hit).to_be_in_viewport()
    expect(page.locator("#viewer")).to_be_hidden()


@pytest.mark.parametrize(
    ("control", "query", "number"),
    [("[data-show=viewer]", "handle", 4), ("[data-show=viewer]", "paddle", 4), (".hit", "sail", 2)],
)
def test_a_phone_opens_the_document_at_the_match(page, mixed_server, control, query, number):
    page.set_viewport_size(PHONE)
    page.goto(f"{mixed_server}#doc={WHOLE}&page=7")  # which leaves the text scrolled far down
    expect(page.locator("#prose").get_by_text("Page 7")).to_be_in_viewport()
    page.click("[data-show=list]")
    ask(page, query)
    mark = page.locator("#prose mark.current")
    expect(mark).to_contain_text(query)
    page.click(control)
    expect(mark).to_be_in_viewport()
    page.reload()
    expect(mark).to_be_in_viewport()
    expect(page.locator("#page-number")).to_have_value(str(number))


def test_a_match_that_only_the_xml_has_outlives_a_reload_on_a_disc(page, mixed_page, mixed_disc):
    page.goto(f"{mixed_page}#q=paddle")
    for _ in range(2):
        page.set_input_files("#disc-image", mixed_disc)
        expect(page.locator("#prose mark.current")).to_be_in_viewport()
        expect(page.locator("#hits .snippet mark")).to_have_text("paddle")
        page.reload()


def test_the_drawings_keep_their_sheet(page, mixed_server):
    page.goto(f"{mixed_server}#q=PC=EP&sort=number&doc={WHOLE}&beside=1")
    page.click("#side-next-page")
    for control in ("#toggle-beside", "#toggle-beside", "#next-hit", "#previous-hit"):
        page.click(control)
    shows(page, WHOLE, 6, BESIDE)
    page.reload()
    shows(page, WHOLE, 6, BESIDE)


@pytest.mark.parametrize(
    ("address", "count", "document", "number"),
    [
        ("#q=PC%3DUS", "55 documents", WITHOUT[0], 1),
        (f"#q=bucket&doc={PARTLY}&page=3", "2 documents", PARTLY, 3),
        (f"#q=kiln&list=marked&doc={WHOLE}&page=2", "0 documents", WHOLE, 2),
        (f"#doc={WHOLE}&page=99&sort=x&view=x&pane=x&by=x&beside=99&hit=-1", "58 doc", WHOLE, 7),
    ],
)
def test_the_releases_addresses_and_odd_ones(page, mixed_server, address, count, document, number):
    page.goto(mixed_server + address)
    shows(page, document, number)
    expect(page.locator("#count")).to_contain_text(count)
    expect(page.locator("#narrowed")).to_be_empty()
