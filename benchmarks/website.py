"""The bytes that searches transfer in Chromium, on a site of 10,000 invented documents.

`export`'s own code writes the documents' records, text and index. They have no page images.
"""

import random
import re
import resource
import shutil
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks import invented
from benchmarks.static_host import Log, hosting
from discmaker.disc.identifier import DiscId
from discmaker.exporting.site.documents import KEY, data_files
from discmaker.exporting.site.export import put_search_page
from discmaker.exporting.site.folder import SiteFolder
from discmaker.exporting.site.plain_pages import Issue
from discmaker.model.coverage import Coverage
from discmaker.model.progress import no_progress
from discmaker.model.records import Record
from discmaker.sources.texts import TextFiles

_DISCS, _DOCUMENTS = 20, 500
_SNIPPETS = re.compile(r"/text\.bin$")
_READER = re.compile(r"/documents/\w+/(\d+|places)\.bin$")


def run(work: Path) -> None:
    measure(work, write(work))


def write(work: Path) -> list[str]:
    """Gives the words of 200 of the texts, the commonest first."""
    folder, issues, numbers, seen = SiteFolder(work), [], count(1_000_000), Counter[str]()
    for issue in range(1, _DISCS + 1):
        disc, documents = DiscId("Bench", 2026, issue), []
        for record, text in map(_with_text, invented.records_on(disc, numbers, _DOCUMENTS)):
            files = data_files(record, TextFiles(text.encode(), b""), Coverage("whole", []))
            folder.put(f"{KEY}{record.id}", files)
            documents.append(str(record.id))
            if len(documents) <= 10:
                seen.update(re.findall(r"\w{6}", text))
        issues.append(Issue(str(disc), "", None, documents))
    put_search_page(folder, "Bench", issues, no_progress)
    index = [each.stat().st_size for each in (work / "data/index").rglob("*.bin")]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"\nIndex: {sum(index) / 1e6:.0f} MB in {len(index):,} files; memory {peak / 1e3:.0f} MB")
    return [word for word, _ in seen.most_common()]


def measure(work: Path, words: list[str]) -> None:
    print("\n| Search | Hits | Before snippets | Snippets |\n|---|---|---|---|")
    with hosting(work) as (url, log), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for visit in _visits(words):
            page = browser.new_page()  # with an empty cache
            page.goto(url)
            page.wait_for_selector("#hits li")
            for name, query in visit:
                _ask(page, log, name, query)
            page.close()


def _visits(words: list[str]) -> Iterator[list[tuple[str, str]]]:
    yield [("The page, and first the commonest word but stop words", words[0])]
    yield [
        ("The page, and first a word", words[3_000]),
        *((f"Then the word of rank {n + 1:,}", words[n]) for n in (0, 9, 99, 999, 9_999, 49_999)),
        ("Then two words", f"{words[200]} {words[2_000]}"),
        ("Then a word truncated after four letters", f"{words[4_000][:4]}*"),
        ("Then a class", "IC=A01B"),
        ("Then a first phrase", f'"{words[20]} {words[300]}"'),
        ("Then another phrase", f'"{words[21]} {words[301]}"'),
        ("Then a phrase with a stop word", f'"the {words[302]}"'),
    ]


def _ask(page: Page, log: Log, name: str, query: str) -> None:
    page.fill("#query", query)
    page.press("#query", "Enter")
    page.wait_for_selector("#list[aria-busy=false]", timeout=300_000)
    page.wait_for_timeout(1000)  # for what the page asks afterwards
    snippets = sum(size for path, size in log if _SNIPPETS.search(path))
    before = sum(size for path, size in log if not _READER.search(path)) - snippets
    hits = page.inner_text("#count").split()[0]
    print(f"| {name} | {hits} | {before / 1e3:,.0f} kB | {snippets / 1e3:,.0f} kB |", flush=True)
    log.clear()


def _with_text(record: Record) -> tuple[Record, str]:
    """8,000 words on pages of unequal length, as documents that are all alike would pack well."""
    chance = random.Random(record.id.number)
    words, worded = invented.text_of(record).split(" "), chance.randint(5, 17)
    cuts = [0, *sorted(chance.sample(range(1, len(words)), worded - 1)), len(words)]
    pages = [" ".join(words[start:end]).replace("\f", "") for start, end in pairwise(cuts)]
    drawings, claims = chance.randint(0, 6), worded + chance.randint(-2, 0)
    pages[1:1] = [""] * drawings
    parts = {
        "bibliography": [1],
        "description": [*range(2 + drawings, claims + drawings + 1)],
        "claims": [*range(claims + drawings, len(pages) + 1)],
    }
    text = "".join(f"{page}\f" for page in pages)
    return replace(record, text="layer", pages=len(pages), parts=parts), text
