"""Document numbers in the page's script and in the server's routes."""

from discmaker.model.numbers import parse_id
from tests.model.test_numbers import WRITTEN
from tests.web.driving import fetch


def test_the_page_reads_numbers_as_python_does(page, server):
    page.goto(server)
    found = page.evaluate(
        """async (texts) => {
          const { readNumber, normalForm, indexNumber } = await import("viewer/query/numbers.js");
          const numbers = texts.map((text) => normalForm(readNumber(text, "")));
          return numbers.map((number) => [number, indexNumber(number)]);
        }""",
        [written for written, _, _ in WRITTEN],
    )
    assert found == [[parse_id(document).number, columns] for _, document, columns in WRITTEN]


def test_a_route_takes_any_form_of_a_number(server):
    for name in ("BR0001785A", "BR1785A"):
        assert fetch(f"{server}api/documents/{name}")[1]["id"] == "BR0001785A"
