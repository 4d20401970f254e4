"""A seeded random walk, with Back, Forward and reloads: what is shown agrees with the address.

`make walks` goes much further.
"""

import os
import random
from functools import cache
from urllib.parse import parse_qs, urlsplit

import pytest

import discmaker
from tests.web.conftest import WIDE
from tests.web.driving import ON_ITS_SIDE, PHONE
from tests.web.mixed import IN_XML

IS_LONG = os.environ.get("WALKS") == "long"
SEEDS, STEPS = (range(3), 200) if IS_LONG else ([0], 30)
QUERIES = ["crank", "bucket", "paddle", "water OR kiln", "PC=EP", "PC=EP", "zebra"]
CONTROLS = [
    "#hits a", "#hits .snippet", "#hits li:last-child a", "#facets button", "#facet-values button",
    "#narrowed button", "#tab-hits", "#tab-marked", "#mark", "#next-hit", "#previous-hit",
    "#parts button", "#next-page", "#previous-page", "#toggle-text", "#toggle-beside",
    "#side-next-page", "#next-match", "#thumbnails button", "#prose button", "#panes button",
]  # fmt: skip
USABLE = "(each) => each.offsetParent && !each.disabled"
XML_PAGES = {"Description": [2, 3], "Claims": [4]}

# What a user sees, once nothing is on its way. It is read from the document, not from the state.
SEEN = """async () => {
  const $ = (id) => document.getElementById(id), frame = () => new Promise(requestAnimationFrame);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const inView = (view, selector) => all(`#${view} ${selector}`).filter((each) => {
    const [box, frame] = [each, $(view)].map((element) => element.getBoundingClientRect());
    return box.bottom > frame.top + 1 && box.top < frame.bottom - 1;
  });
  const pagesIn = (view) => inView(view, "canvas").map((each) => each.ariaLabel);
  const isReady = () => $("list").ariaBusy === "false"
    && !($("prose").offsetParent && !all("#prose section").length)
    && ["stage", "side-stage"].every((view) => !inView(view, ".sheet:not(:has(canvas))").length);
  const patience = Date.now() + 30_000;
  do await frame().then(frame); while (!isReady() && Date.now() < patience);
  const isOpen = !$("viewer").matches(".empty");
  return {
    ready: isReady(),
    address: location.href,
    query: $("query").value,
    sort: $("sort").value,
    narrowed: all("#narrowed button").map((each) => each.textContent.slice(0, -2)),
    list: $("tab-marked").ariaPressed === "true" ? "marked" : "hits",
    count: $("count").textContent,
    hits: all("#hits b").map((each) => each.textContent),
    current: all("#hits [aria-current] b")[0]?.textContent,
    document: isOpen ? $("document").textContent : "",
    record: $("record-id").textContent,
    counter: Number($("page-number").value),
    sheet: isOpen && $("side").offsetParent ? Number($("side-page-number").value) : 0,
    panes: ["list", "viewer", "record"].filter((id) => $(id).offsetParent),
    view: $("prose").offsetParent ? "text" : "pages",
    pages: pagesIn("stage"),
    sections: inView("prose", "section").map((each) =>
      (each.querySelector(".folio [lang]") ?? each.querySelector("h3")).textContent),
  };
}"""


@cache
def found(image, query, sort):
    order = {"latest": "published", "earliest": "published"}.get(sort, sort)
    answer = discmaker.search(image, query or "*", sort=order, newest=sort == "latest", limit=100)
    return [str(hit.id) for hit in answer.hits]


def check(seen, image, is_phone):
    assert seen["ready"], seen
    given = parse_qs(urlsplit(seen["address"]).fragment)
    usual = {"q": "", "sort": "relevance", "list": "hits", "doc": "", "page": 1, "beside": 0}
    usual |= {"hit": 0, "view": "text" if is_phone else "pages"}
    usual["pane"] = "viewer" if "doc" in given else "list"
    place = {key: type(value)(given.get(key, [value])[0]) for key, value in usual.items()}
    document, page = place["doc"], place["page"]
    assert [seen[key] for key in ("query", "sort", "list", "document", "record")] == [
        place[key] for key in ("q", "sort", "list", "doc", "doc")
    ]
    if place["list"] == "hits":
        wanted = found(image, place["q"], place["sort"])
        assert seen["narrowed"] == given.get("as", [])
        assert seen["count"].split()[0] == str(len(wanted))
        assert place["sort"] == "relevance" or seen["hits"] == wanted[: len(seen["hits"])]
        assert seen["current"] == (document or None)
    if is_phone:
        assert seen["panes"] == [place["pane"]]
    if document and "viewer" in seen["panes"]:
        assert (seen["counter"], seen["view"]) == (page, place["view"])
        assert seen["sheet"] == place["beside"]
        if place["view"] == "pages":
            assert f"{document}, page {page}" in seen["pages"]
        else:
            parts = [part for part in XML_PAGES if document == IN_XML and page in XML_PAGES[part]]
            assert {f"Page {page}", *parts} & set(seen["sections"])


class Walker:
    def __init__(self, page, seed, sizes, image):
        """`image` is to be chosen after each load, or is None."""
        self.page, self.chance, self.sizes, self.image = page, random.Random(seed), sizes, image

    def look(self):
        if self.image and self.page.evaluate("!window.hasDisc && (window.hasDisc = true)"):
            self.page.set_input_files("#disc-image", self.image)
            self.page.wait_for_selector("#main-side:not([hidden])", state="attached")
        return self.page.evaluate(SEEN)

    def step(self):
        moves = [self.click] * 9 + [self.ask, self.scroll, self.travel] * 2
        move = self.chance.choice([*moves, self.sort, self.resize, self.reload])
        return move.__name__, move()

    def click(self):
        counts = self.page.evaluate(
            f"(all) => all.map((s) => [...document.querySelectorAll(s)].filter({USABLE}).length)",
            CONTROLS,
        )
        usable = [pair for pair in zip(CONTROLS, counts, strict=True) if pair[1]]
        control, count = self.chance.choice(usable)
        n = self.chance.randrange(min(count, 5))
        self.page.eval_on_selector_all(control, f"(all, n) => all.filter({USABLE})[n].click()", n)
        return control, n

    def ask(self):
        self.page.evaluate("document.activeElement.blur()")
        self.page.keyboard.press("/")
        self.page.keyboard.insert_text(query := self.chance.choice(QUERIES))
        self.page.keyboard.press("Enter")
        return query

    def sort(self):
        if self.page.is_visible("#sort"):
            return self.page.select_option("#sort", index=self.chance.randrange(5))
        return None

    def scroll(self):
        view = self.chance.choice(["#stage, #prose", "#side-stage", "#list, #hit-scroll"])
        by = self.chance.choice([-900, -200, 300, 1100, 9000])
        self.page.eval_on_selector_all(view, "(all, y) => all.map((e) => e.scrollBy(0, y))", by)
        return view, by

    def resize(self):
        self.page.set_viewport_size(size := self.chance.choice(self.sizes))
        return size

    def reload(self):
        before = self.page.url
        self.page.reload()
        assert self.look()["address"] == before

    def travel(self):
        """Back, and half of the time Forward again."""
        before = self.page.url
        self.page.go_back()
        if self.page.url == "about:blank" or self.chance.random() < 0.5:
            self.page.go_forward()
            assert self.look()["address"] == before


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("form", ["served", "on disc"] if IS_LONG else ["served"])
@pytest.mark.parametrize("device", ["desktop", "phone"])
def test_what_is_shown_agrees_with_the_address(
    device, form, seed, page, mixed_disc, mixed_server, mixed_page
):
    sizes = [PHONE, ON_ITS_SIDE] if device == "phone" else [WIDE, {"width": 1400, "height": 700}]
    page.set_viewport_size(sizes[0])
    page.goto(mixed_server if form == "served" else mixed_page)
    walker = Walker(
        page, f"{device} {form} {seed}", sizes, mixed_disc if form != "served" else None
    )
    visited = {walker.look()["address"]}
    for _ in range(STEPS):
        print(walker.step(), seen := walker.look())  # for when it fails
        check(seen, mixed_disc, device == "phone")
        visited.add(seen["address"])
    assert len(visited) > STEPS / 6
