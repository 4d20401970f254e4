import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web import driving, mixed

WIDE = {"width": 1150, "height": 600}
# The address bar's pop-ups and the spare renderer are never used, and take seconds to start.
IDLE = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,RenderDocument"


@pytest.fixture(scope="package")
def tab():
    """One for all tests, as opening one takes Chromium longer than most of them take."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not installed")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        flags = [f"--disable-features={IDLE}", "--disable-gpu", "--disable-site-isolation-trials"]
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        page, faults = browser.new_page(viewport=WIDE), []
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "console",
            lambda m: m.type == "error" and "load resource" not in m.text and faults.append(m.text),
        )
        local = ("file:", "blob:", "data:", "http://127.0.0.1:")
        page.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        yield page, faults
        browser.close()


@pytest.fixture
def page(tab):
    """Blank, with nothing stored. Any script error, or request to another place, fails the test."""
    page, faults = tab
    faults.clear()
    yield page
    page.evaluate("origin === 'null' && location.protocol !== 'file:' || localStorage.clear()")
    page.goto("about:blank")
    page.set_viewport_size(WIDE)
    assert not faults


@pytest.fixture(scope="package")
def server(cases_disc):
    with driving.serve_command(cases_disc.parent, "--allow-host", "Patents.example") as url:
        yield url


@pytest.fixture(scope="package")
def cases_page(cases_disc, tmp_path_factory):
    return driving.on_disc(cases_disc, tmp_path_factory.mktemp("files"))


@pytest.fixture(scope="package")
def mixed_disc(tmp_path_factory):
    return mixed.build(tmp_path_factory.mktemp("mixed"))


@pytest.fixture(scope="package")
def mixed_server(mixed_disc):
    with driving.serving(mixed_disc) as url:
        yield url


@pytest.fixture(scope="package")
def mixed_page(mixed_disc, tmp_path_factory):
    return driving.on_disc(mixed_disc, tmp_path_factory.mktemp("files"))
