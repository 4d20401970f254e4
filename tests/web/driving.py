"""A real server, and the page in a real browser."""

import base64
import io
import json
import queue
import subprocess
import sys
import urllib.error
import urllib.request
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pypdfium2
import uvicorn
from PIL import Image
from playwright.sync_api import expect

from discmaker import serve
from tests import discs, outside

VIEWER = "SOFTWARE/VIEWER/INDEX.HTM"
SHEET = "#stage .sheet[aria-current]"
PHONE, ON_ITS_SIDE = {"width": 375, "height": 667}, {"width": 667, "height": 375}


@contextmanager
def serve_command(source, *options):
    command = [sys.executable, "-m", "discmaker", "serve", source, "--port", "0", *options]
    with subprocess.Popen(command, cwd=outside.ROOT, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@contextmanager
def serving(source):
    """In a thread, which saves starting Python and loading the decoder again."""
    started, run = queue.Queue(), uvicorn.Server.run

    def noted(server, sockets):
        started.put(server)
        run(server, sockets)

    with mock.patch.object(uvicorn.Server, "run", noted), ThreadPoolExecutor() as pool:
        pool.submit(serve, source, port=0, ready=started.put).add_done_callback(started.put)
        if isinstance(url := started.get(), Future):
            url.result()
        server = started.get()
        try:
            yield url
        finally:
            server.should_exit = True


def fetch(url, data=None, **headers):
    """The status and the body, which is parsed if it is JSON."""
    request = urllib.request.Request(
        url, data, {k.replace("_", "-"): v for k, v in headers.items()}
    )
    try:
        response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
    except urllib.error.HTTPError as error:
        response = error
    with response:
        is_json = response.headers["Content-Type"] == "application/json"
        return response.status, json.load(response) if is_json else response.read()


def on_disc(image, folder):
    """The address of a disc's own page, once its files are in `folder`."""
    return (discs.unpacked(image, folder) / VIEWER).as_uri()


def ask(page, query):
    page.fill("#query", query)
    page.press("#query", "Enter")
    page.wait_for_function(
        "query => new URLSearchParams(location.hash.slice(1)).get('q') === query", arg=query
    )
    expect(page.locator("#list")).to_have_attribute("aria-busy", "false")


def hits(page):
    return page.locator("#hits b").all_text_contents()


def in_disc_order(page):
    page.select_option("#sort", "disc")


def shows(page, document, number, sheet=SHEET):
    label = f"{document}, page {number}"
    expect(page.locator(f"{sheet} canvas")).to_have_attribute("aria-label", label)


def canvas(page):
    """What is painted, as greys, and where its corner lies on the sheet."""
    data, left, top = page.eval_on_selector(
        f"{SHEET} canvas", "c => [c.toDataURL(), c.offsetLeft, c.offsetTop]"
    )
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(data[22:]))).convert("L")), left, top


def shows_pixels(page, wanted):
    """Dot for dot, after panning to the middle of the page."""
    page.select_option("#zoom", "dots")
    page.eval_on_selector(
        "#stage",
        """stage => {
          const sheet = stage.querySelector("[aria-current]");
          if (sheet.offsetHeight > stage.clientHeight) {
            const top = sheet.offsetTop + (sheet.offsetHeight - stage.clientHeight) / 3;
            stage.scrollTo((stage.scrollWidth - stage.clientWidth) / 2, top);
          }
          return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
        }""",
    )
    greys, left, top = canvas(page)
    window = wanted[top : top + greys.shape[0], left : left + greys.shape[1]]
    assert window.any()
    assert np.array_equal(greys, np.where(window, 0, 255))


def choose(page, dialog, *labels):
    for label in labels:
        page.locator(f"#{dialog}-dialog").get_by_label(label).first.click()


def downloaded(page, selector="#download-dialog [autofocus]"):
    with page.expect_download() as waiting:
        page.click(selector)
    return waiting.value.suggested_filename, waiting.value.path().read_bytes()


def printed(page, selector="#print-dialog [autofocus]"):
    """What Chromium puts on paper: for each side its text, and the pixels of its image if any."""
    page.evaluate("() => { window.printing = new Promise((done) => (window.print = done)); }")
    page.click(selector)
    page.evaluate("Promise.race([printing, new Promise((_, fail) => setTimeout(fail, 60000))])")
    return sides_of(page.pdf(format="A4"))


def sides_of(pdf):
    sides = []
    for side in pypdfium2.PdfDocument(pdf):
        images = [each for each in side.get_objects() if isinstance(each, pypdfium2.PdfImage)]
        pixels = np.asarray(images[0].get_bitmap().to_pil().convert("L")) < 128 if images else None
        sides.append((side.get_textpage().get_text_bounded(), pixels))
    return sides
