"""The main jobs in Firefox and WebKit, from the server and from file://. `make browsers` runs it.

Playwright drives only its own builds of these two, so Selenium drives Debian's.
"""

import base64
import shutil
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.support.wait import WebDriverWait

from tests import made
from tests.pages.test_pdf_writer import poppler_text
from tests.web.driving import SHEET, sides_of
from tests.web.mixed import IN_XML, PARTLY, WHOLE, WITHOUT

# Files and paper are caught as the page hands them to the browser.
WATCH = """window.faults = [];
addEventListener("error", (event) => faults.push(event.message));
addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
const { createObjectURL } = URL;
URL.createObjectURL = (blob) => createObjectURL((window.blob = blob));
HTMLAnchorElement.prototype.click = () => {
  const reader = new FileReader();
  reader.onload = () => (window.taken = reader.result.split(",")[1]);
  reader.readAsDataURL(blob);
};
window.print = () => {
  window.printed = [...document.querySelectorAll("#paper img")].map((img) => img.naturalWidth);
};"""
IN_VIEW = """const each = document.querySelector(arguments[0]);
const box = each?.getBoundingClientRect();
const frame = each?.closest(".stage, #prose, #hit-scroll").getBoundingClientRect();
return box && box.bottom > frame.top && box.top < frame.bottom;"""


def program(name):
    return shutil.which(name) or pytest.fail(f"{name} is not installed: see the README")


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = str(Path(program("firefox-esr")).resolve())
    options.add_argument("-headless")
    return webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver")))


def webkit():
    service = webdriver.WebKitGTKService(program("WebKitWebDriver"))
    return webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service)


@pytest.fixture(scope="module", params=[firefox, webkit])
def browser(request):
    with request.param() as driver:
        driver.set_window_size(1300, 800)
        yield driver


class Visit:
    def __init__(self, browser, image):
        self.browser, self.image, self.run = browser, image, browser.execute_script

    def start(self):
        self.wait(lambda: self.text("#count"))
        self.run(WATCH)
        if self.image:
            self.run("document.getElementById('disc-image').hidden = false")
            self.find("#disc-image").send_keys(str(self.image))

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.textContent", selector)

    def wait(self, is_so):
        stale = [StaleElementReferenceException]
        return WebDriverWait(self.browser, 60, 0.1, stale).until(lambda _: is_so())

    def reads(self, selector, text):
        self.wait(lambda: self.text(selector) == text)

    def sees(self, selector):
        self.wait(lambda: self.run(IN_VIEW, selector))

    def shows(self, document, number, within=SHEET):
        self.sees(f"{within} canvas[aria-label='{document}, page {number}']")

    def click(self, *selectors):
        for selector in selectors:
            self.wait(self.find(selector).is_enabled)
            self.find(selector).click()

    def ask(self, query):
        self.find("#query").clear()
        self.find("#query").send_keys(query, Keys.ENTER)


@pytest.fixture(params=["served", "on disc"])
def visit(request, browser, mixed_disc, mixed_server, mixed_page):
    is_served = request.param == "served"
    browser.get(mixed_server if is_served else mixed_page)
    visit = Visit(browser, None if is_served else mixed_disc)
    visit.start()
    visit.shows(WHOLE, 1)
    yield visit
    faults = visit.run("localStorage.clear(); return faults")
    browser.get("about:blank")
    # That one only says that a scroll bar came or went, and is followed in the next frame.
    assert not [fault for fault in faults if not fault.startswith("ResizeObserver loop")]


def test_search_read_and_come_back(visit):
    visit.ask("handle")
    visit.shows(WHOLE, 4)
    visit.sees(f"{SHEET} mark.current")
    visit.click("#toggle-beside", "#side-next-page")
    visit.shows(WHOLE, 6, "#side")
    visit.ask("paddle")
    visit.reads("#prose mark.current", "paddle.")
    visit.sees("#prose mark.current")
    visit.reads("#document", IN_XML)
    visit.browser.back()
    visit.shows(WHOLE, 4)
    visit.shows(WHOLE, 6, "#side")
    visit.browser.refresh()
    visit.start()
    visit.sees(f"{SHEET} mark.current")
    visit.browser.forward()
    visit.reads("#document", IN_XML)

    visit.ask("sail")
    visit.shows(PARTLY, 2)
    visit.find("#find").send_keys("zebra")
    visit.reads("#match-count", "Not found in 2 of 4 pages")
    visit.click("#toggle-text", "#parts [value=claims]")
    visit.shows(PARTLY, 3, "#prose")


def test_a_long_list_is_sorted_and_narrowed(visit):
    visit.run("sort.value = 'number'; sort.onchange()")
    visit.wait(lambda: "sort=number" in visit.browser.current_url)
    visit.click("#facets [value=office]", "#facet-values button")
    visit.reads("#count", "55 documents")
    visit.run("document.getElementById('more').scrollIntoView()")
    visit.reads("#hits li:last-child b", WITHOUT[-1])
    visit.click("#hits li:last-child a")
    visit.browser.refresh()
    visit.start()
    visit.reads("#hit-place", "55 of 55")
    visit.shows(WITHOUT[-1], 1)
    visit.click("#narrowed button")
    visit.reads("#count", "58 documents")


def test_download_and_print(visit):
    def downloaded():
        visit.click("#viewer [data-open=download]", "#download-dialog .main[autofocus]")
        data = base64.b64decode(visit.wait(lambda: visit.run("return window.taken")))
        visit.run("window.taken = null; document.getElementById('download-dialog').close()")
        return data

    assert "a bucket under the crank handle" in poppler_text(downloaded())
    visit.ask("PN=" + IN_XML)
    visit.shows(IN_XML, 1)
    assert made.same([image for _, image in sides_of(downloaded())], made.document(IN_XML, 4))
    visit.click("#viewer [data-open=print]", "#print-dialog .main[autofocus]")
    assert visit.wait(lambda: visit.run("return window.printed")) == [240] * 4
