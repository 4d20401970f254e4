"""How the page's modules reach the browser, from the server and inside a disc's one file."""

import shutil

import pytest

from discmaker.disc import viewer
from tests.web import driving

AWKWARD = r"</script><!--<script> %41 #a ?b \ ' é 特  " + "\t\u2028"
MODULE = f"""// import {{ nothing }} from "viewer/nowhere.js"; </SCRIPT>
export const text = String.raw`{AWKWARD}
  // no comment
export const indented`;
"""


@pytest.fixture
def modules(tmp_path, monkeypatch):
    monkeypatch.setattr(viewer, "MODULES", shutil.copytree(viewer.MODULES, tmp_path / "viewer"))
    viewer._inlined.cache_clear()
    yield viewer.MODULES
    viewer._inlined.cache_clear()


def test_a_disc_carries_every_module_unchanged_whatever_it_says(modules, page, tmp_path):
    (modules / "query/awkward.js").write_text(MODULE, "utf-8")
    (modules / "main.js").write_text(
        'import { text } from "viewer/query/awkward.js"; window.text = text;'
    )
    (tmp_path / "INDEX.HTM").write_bytes(viewer.disc_page("Test 2026 1", ""))
    page.goto((tmp_path / "INDEX.HTM").as_uri())
    assert page.evaluate("text") == f"{AWKWARD}\n  // no comment\nexport const indented"
    urls = page.evaluate("JSON.parse(document.querySelector('[type=importmap]').text).imports")
    page.goto("data:text/html,")  # which has no policy against fetching
    for path in modules.rglob("*.js"):
        url = urls[f"viewer/{path.relative_to(modules).as_posix()}"]
        text = page.evaluate("async (url) => (await fetch(url)).text()", url)
        assert text == path.read_text("utf-8")


def test_a_script_tag_that_is_not_the_pages_own_does_not_run(tab, page, tmp_path):
    tags = '<script>ran = 1</script><script src="data:text/javascript,ran = 2"></script>'
    html = viewer.disc_page("Test 2026 1", "").decode()
    (tmp_path / "INDEX.HTM").write_text(html.replace("</body>", f"{tags}</body>"), "utf-8")
    page.goto((tmp_path / "INDEX.HTM").as_uri())
    assert page.evaluate("[window.ran, document.activeElement.id]") == [None, "query"]
    _, faults = tab
    assert faults
    assert all("Content Security Policy" in fault for fault in faults)
    faults.clear()


def test_the_server_gives_a_module_as_it_is_written(server):
    written = (viewer.MODULES / "query/tree.js").read_bytes()
    assert driving.fetch(f"{server}static/query/tree.js") == (200, written)
    assert driving.fetch(f"{server}static/query")[0] == 404
