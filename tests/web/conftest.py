import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.searching import cases
from tests.web import driving

FORGET = """if (location.protocol !== "about:" && !sessionStorage.visited) {
  localStorage.clear();
  sessionStorage.visited = true;
}"""


@pytest.fixture(scope="package")
def window():
    """One for all tests, as opening a window takes Chromium longer than most of them take."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not installed")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        context = browser.new_context(viewport={"width": 1366, "height": 800})
        context.set_default_timeout(60_000)
        context.add_init_script(FORGET)
        context.new_page()  # or the window would close with each test's tab
        yield context
        browser.close()


@pytest.fixture
def page(window):
    """A tab with nothing stored. Any script error, or request to another place, fails the test."""
    faults = []
    with window.new_page() as page:
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "console",
            lambda m: m.type == "error" and "status of" not in m.text and faults.append(m.text),
        )
        local = ("file:", "blob:", "data:", "http://127.0.0.1:")
        page.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        yield page
    assert not faults


@pytest.fixture(scope="package")
def cases_image(tmp_path_factory):
    return cases.disc(tmp_path_factory.mktemp("cases"))


@pytest.fixture(scope="package")
def server(cases_image):
    with driving.serving(cases_image.parent, "--allow-host", "Patents.example") as url:
        yield url


@pytest.fixture(scope="package")
def cases_page(cases_image, tmp_path_factory):
    return driving.on_disc(cases_image, tmp_path_factory.mktemp("files"))


@pytest.fixture(params=["server", "cases_page"], ids=["served", "on disc"])
def either(request, page, cases_image):
    """The page in each of its forms, on the table's records, with the disc chosen."""
    page.goto(request.getfixturevalue(request.param))
    if request.param == "cases_page":
        page.set_input_files("#disc-image", cases_image)
    driving.shows(page, cases.IDS["C"], 1)
    return page
