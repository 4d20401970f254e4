"""The page shows what was corrected and when, and a withdrawn document's notice."""

from playwright.sync_api import expect

import discmaker
from tests import made
from tests.web import driving
from tests.web.driving import ask, hits

ONE, TWO = "EP0000001A1", "EP0000002A1"


def test_corrections_are_shown_by_the_server_and_on_the_next_disc(page, tmp_path):
    batch, series = made.batch(tmp_path / "batch", ONE, TWO, pages=1), tmp_path / "series"
    made.build(batch, series)
    (fix := tmp_path / "fix.csv").write_text(f"id,title\n{ONE},Teapot\n")
    discmaker.correct(series, fix, date="2026-03-05")
    with driving.serving(series) as url:
        page.goto(url)
        expect(page.locator("#corrected")).to_have_text("Title corrected on 2026-03-05.")
        discmaker.correct(series, withdraw=TWO, reason="<b>In error</b>", date="2026-03-06")
        ask(page, "PC=EP")
        assert hits(page) == [ONE]
        ask(page, TWO)
        notice = "Withdrawn on 2026-03-06: <b>In error</b>"
        expect(page.locator(".withdrawn")).to_have_text([notice, notice])
        for schema in ("marcxml", "dc"):
            query = f"sru?operation=searchRetrieve&version=1.2&query={TWO}&recordSchema={schema}"
            assert "was withdrawn on 2026-03-06" in page.request.get(url + query).text()
        page.goto("about:blank")
    image = made.build(batch, series, republish=True, date="2026-03-11").discs[0].path
    page.goto(driving.on_disc(image, tmp_path / "disc"))
    expect(page.locator("#corrected")).to_have_text("Title corrected on 2026-03-05.")
    page.click("#notices summary")
    assert page.locator("#notices li").all_text_contents() == [
        f"{TWO} on Test 2026 1: withdrawn on 2026-03-06 (<b>In error</b>)",
        f"{ONE} on Test 2026 1: titles corrected on 2026-03-05",
        f"{ONE} on Test 2026 1: republished here",
    ]
