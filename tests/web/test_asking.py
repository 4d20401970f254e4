"""The form, the indexes, the counts and the hints, from the server and on the disc alike."""

import pytest
from playwright.sync_api import expect

from tests import made
from tests.searching import cases
from tests.web import answers, driving

FLAVORS = "Imaginary Flavors & Fragrances (UK) Inc."
RECORDS = [
    {"id": "EP0000001A1", "inventors": "Ada Sample; Bo Specimen", "applicants": FLAVORS},
    {"id": "EP0000002A1", "inventors": "Specimen, Ada B.", "title_en": "Poly(ethylene) & wax"},
    {"id": "EP0000003A1", "inventors": "Ada Sample Jr.", "title_en": "Poly tunnel"},
    *({"id": f"EP00000{n}A1", "applicants": f"Firm {n}"} for n in range(10, 20)),
]
FORM = [
    ("PA", FLAVORS, [1]),
    ("IN", "Ada Specimen", [2]),
    ("IN", "Ada Sample; Bo Specimen", [1]),
    ("IN", "Specimen Bo OR Sample Jr.", [1, 3]),
    ("IN", "ada AND NOT (jr OR bo)", [2]),
    ("IN", '"sample jr"', [3]),
    ("TI", "Poly(ethylene) & wax", [2]),
    ("TI", "poly(sample)", []),
]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    return made.build(cases.batch(folder / "in", RECORDS, 1), folder / "out").discs[0].path


@pytest.fixture(scope="module", params=["server", "disc"])
def address(request, image, tmp_path_factory):
    if request.param == "disc":
        yield driving.on_disc(image, tmp_path_factory.mktemp("files"))
    else:
        with driving.serving(image.parent) as url:
            yield url


def shows_hits(page, numbers):
    expect(page.locator("#hits b")).to_have_text([f"EP{each:07}A1" for each in numbers])


def test_the_form_takes_names_and_titles_as_they_are_printed(page, address):
    page.goto(address)
    queries = page.evaluate(
        """async (typed) => {
          const { formClause } = await import("viewer/query/form_values.js");
          const { source } = await import("viewer/state.js");
          const asked = typed.map(([field, text]) => source.search(formClause(field, text), 0, 9));
          return (await Promise.all(asked)).map(({ hits }) => hits.map((hit) => +hit.number));
        }""",
        FORM,
    )
    assert queries == [wanted for _, _, wanted in FORM]
    page.click("[data-open=form]")
    page.fill("[name=PA]", FLAVORS)
    page.keyboard.press("Enter")
    shows_hits(page, [1])


def test_an_index_counts_what_a_click_finds(page, address):
    page.goto(address)
    driving.in_disc_order(page)
    page.click("[data-open=index]")
    page.select_option("#index-field", "IN")
    row = page.locator("#terms li", has=page.get_by_text("ada sample", exact=True))
    expect(row.locator(".faint")).to_have_text("2")
    row.locator(".link").click()
    shows_hits(page, [1, 3])


def test_a_list_to_narrow_by_says_when_there_are_more(page, address):
    page.goto(address)
    page.click("#facets [value=applicant]")
    rows = page.locator("#facet-values li")
    expect(rows).to_have_count(11)
    expect(rows.last).to_contain_text("There are more")
    driving.ask(page, "PA=firm")
    expect(page.locator("#hits b")).to_have_count(10)
    expect(rows).to_have_count(10)


def test_the_page_offers_what_python_does(page, cases_page):
    answers.start(page, cases_page)
    found = answers.ask(page, cases.OFFERED)
    offered = {q: [h["query"] for h in each["hints"] if h["query"]] for q, each in found.items()}
    assert offered == cases.OFFERED
