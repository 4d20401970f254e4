"""Reading a hit, in both forms of the page: matches, scrolling, the text, the drawings."""

import pytest
from playwright.sync_api import expect

from tests import made, outside
from tests.web import driving
from tests.web.driving import SHEET, ask, shows

PUMP, KILN, BARE = "EP0000001A1", "EP0000002B1", "US3000003A"
# `made.typeset` sets lines 8 mm apart from 10 mm across and 20 down, on 120 by 90 mm.
PAGES = (
    "A pump for the garden and the field",
    "The sail turns a crank which lifts the pis-\nton and so the water rises <b>high</b>",
    "Nothing on this page is of any use at all",
    "A pump in which the water rises and then\nfalls again into the bucket under the\n"
    "crank handle that is turned by a child",
    "Figure one shows the whole of the pump",
    "Figure two shows a part of the same pump",
)
RECORDS = f"""id,title,published,applicants,description_pages,claims_pages,drawings_pages
{PUMP},Garden pump,2001-05-02,Windy Ltd,2-3,4,5-6
{KILN},Kiln with a crank,2003-05-07,Windy Ltd,,,
{BARE},Crank,2003-01-07,Other Inc,,,
"""
XML = """<ep-patent-document country="EP" doc-number="0000002" kind="B1" lang="en">
<SDOBI><B100><B110>0000002</B110><B130>B1</B130><B190>EP</B190></B100></SDOBI>
<description lang="en"><p>A kiln is known.</p><p>Ours fires &lt;i&gt;bricks.</p>
<p>半導体と超導体 도체 소자</p></description>
<claims lang="en"><claim><claim-text>A kiln with a paddle.</claim-text></claim></claims>
</ep-patent-document>"""
AXE = outside.ROOT / "node_modules/axe-core/axe.min.js"


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    batch = made.batch(tmp_path_factory.mktemp("batch"), KILN, BARE)
    made.typeset(batch / f"{PUMP}.pdf", *PAGES)
    (batch / "records.csv").write_text(RECORDS)
    (batch / "text.xml").write_text(XML, "utf-8")
    return made.build(batch, tmp_path_factory.mktemp("reader") / "out").discs[0].path


@pytest.fixture(scope="module")
def served(image):
    with driving.serving(image) as url:
        yield url


@pytest.fixture(scope="module")
def on_disc(image, tmp_path_factory):
    return driving.on_disc(image, tmp_path_factory.mktemp("files"))


@pytest.fixture(params=["served", "on_disc"])
def reader(request, page, image):
    page.goto(request.getfixturevalue(request.param))
    if request.param == "on_disc":
        page.set_input_files("#disc-image", image)
    shows(page, PUMP, 1)
    return page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def current_mark(page):
    """Its left and bottom, as shares of the sheet."""
    mark = page.locator(f"{SHEET} mark.current").first
    expect(mark).to_be_in_viewport()
    box, sheet = mark.bounding_box(), page.locator(SHEET).bounding_box()
    left, bottom = box["x"] - sheet["x"], box["y"] + box["height"] - sheet["y"]
    return pytest.approx((left / sheet["width"], bottom / sheet["height"]), abs=0.025)


def test_a_hit_opens_at_its_best_match_and_others_are_a_key_away(reader):
    ask(reader, "crank handle")
    shows(reader, PUMP, 4)
    assert current_mark(reader) == (10 / 120, 37 / 90)
    expect(reader.locator("#match-count")).to_have_text("2 of 3")
    expect(reader.locator(".snippet").first).to_contain_text("Claims, p. 4")
    assert reader.locator(".snippet").first.locator("mark").count() in (1, 2)
    press(reader, "Shift+N")
    shows(reader, PUMP, 2)
    reader.locator(".snippet").first.click()
    shows(reader, PUMP, 4)
    press(reader, "l")
    assert current_mark(reader) == (32 / 90, 110 / 120)
    press(reader, "r", "Control+f")
    reader.keyboard.type("pisto\n")
    shows(reader, PUMP, 2)
    expect(reader.locator(f"{SHEET} mark")).to_have_count(2)  # both halves of the broken word
    expect(reader.locator("#match-count")).to_have_text("1 of 1")

    words = reader.locator(f"{SHEET} .words span")
    words.get_by_text("lifts").hover()
    reader.mouse.down()
    words.get_by_text("<b>high</b>").hover()
    reader.mouse.up()
    selected = reader.evaluate("String(getSelection())")
    assert selected == "lifts the pis-\nton and so the water rises <b>high</b>"

    press(reader, "x")
    expect(reader.locator("#prose h3").nth(-2)).to_have_text("Claims")
    expect(reader.locator("#prose mark")).to_have_text("piston")
    expect(reader.locator("#prose")).to_contain_text("the piston and so the water rises <b>high")
    press(reader, "4")
    shows(reader, PUMP, 5)
    expect(reader.locator("#prose")).to_be_hidden()
    press(reader, "3")
    expect(reader.locator("#prose")).to_be_visible()
    press(reader, "x")
    ask(reader, "CLM=paddle")  # which only the office's XML has
    expect(reader.locator("#prose mark.current")).to_have_text("paddle.")
    expect(reader.locator("#prose h3")).to_have_text(["Description", "Claims"])
    expect(reader.locator("#prose")).to_contain_text("Ours fires <i>bricks.")


def test_in_a_script_without_blanks_only_the_characters_sought_are_marked(page, served):
    page.goto(f"{served}#q=導体")
    expect(page.locator("#prose mark")).to_have_text(["導体", "導体"])
    expect(page.locator("#prose")).to_contain_text("半導体と超導体 도체 소자")
    placed = page.evaluate("""async () => {
      const { placedPieces } = await import("viewer/reader/open_text.js");
      const across = [["半導体LS", 0, 0, 80, 9], ["x", 90, 0, 95, 9]];
      return [across, [["半導", 0, 0, 9, 40]]].map(placedPieces);
    }""")
    assert placed[0][2:] == [["体", 40, 0, 60, 9], ["LS ", 60, 0, 80, 9], ["x", 90, 0, 95, 9]]
    assert placed[1] == [["半", 0, 0, 9, 20], ["導", 0, 20, 9, 40]]


def test_hits_are_sorted_and_narrowed(reader):
    hits = reader.locator("#hits b")
    ask(reader, "crank OR kiln")
    expect(hits).to_have_text([KILN, BARE, PUMP])
    reader.select_option("#sort", "earliest")
    expect(hits).to_have_text([PUMP, BARE, KILN])
    reader.click("#facets >> text=Year")
    expect(reader.locator("#facet-values li")).to_have_text(["2003 2", "2001 1"])
    reader.click("#facet-values >> text=2003")
    expect(hits).to_have_text([BARE, KILN])
    reader.click("#facets >> text=Applicant")
    reader.click("#facet-values >> text=windy")
    expect(hits).to_have_text([KILN])
    reader.get_by_label("Stop narrowing to 2003").click()
    expect(hits).to_have_text([PUMP, KILN])
    ask(reader, "buck")
    reader.click("#no-hits a")
    expect(hits).to_have_text([PUMP])


def test_the_text_is_searched_once_the_disc_is_chosen(page, on_disc, image):
    page.goto(f"{on_disc}#q=bucket")
    expect(page.locator("#text-unread")).to_be_visible()
    page.set_input_files("#disc-image", image)
    shows(page, PUMP, 4)
    expect(page.locator("#text-unread")).to_be_hidden()


def test_the_usual_keys_scroll_and_each_side_turns_on_its_own(page, served):
    page.goto(f"{served}#q=")
    shows(page, PUMP, 1)
    press(page, "Tab", "Enter")  # the skip link
    expect(page.locator("#stage")).to_be_focused()
    tops = [0]
    for key in ("ArrowDown", " ", "PageDown", "Shift+ "):
        press(page, key)
        tops.append(page.eval_on_selector("#stage", "stage => stage.scrollTop"))
    assert tops[0] < tops[1] < tops[2] < tops[3] > tops[4]
    page.locator("#stage").hover()
    page.mouse.wheel(0, 10_000)
    shows(page, PUMP, 6)
    assert page.url.endswith("page=6")
    assert page.locator("#stage canvas").count() < len(PAGES)

    beside = "#side .sheet[aria-current]"
    press(page, "2", "b")
    shows(page, PUMP, 5, beside)
    page.focus("#side-stage")
    press(page, "ArrowRight", "r")
    shows(page, PUMP, 6, beside)
    shows(page, PUMP, 2)
    boxes = [page.locator(sheet).bounding_box() for sheet in (SHEET, beside)]
    assert [box["width"] > box["height"] for box in boxes] == [True, False]


def test_axe_finds_nothing_serious(page, served):
    if not AXE.exists():
        pytest.skip("axe-core is not installed: run npm install")

    def serious(within="html"):
        found = page.evaluate("s => axe.run(s, { resultTypes: ['violations'] })", within)
        assert found["passes"]
        return [
            (each["id"], each["nodes"][0]["html"])
            for each in found["violations"]
            if each["impact"] in ("serious", "critical")
        ]

    page.goto(f"{served}#q=crank handle")
    expect(page.locator(f"{SHEET} mark.current")).to_be_visible()
    page.evaluate(AXE.read_text("utf-8"))
    page.click("#facets >> text=Year")
    assert not serious()
    page.emulate_media(color_scheme="dark")
    try:
        press(page, "b", "x")
        assert not serious()
    finally:
        page.emulate_media(color_scheme="null")
    for dialog in ("form", "print", "download", "help"):
        page.locator(f"[data-open={dialog}]").first.click()
        assert not serious("dialog[open]")
        press(page, "Escape")
