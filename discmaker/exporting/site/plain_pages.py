"""The pages that need no script, for readers and search engines, and their sitemap."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from discmaker.model.documents import Size
from discmaker.model.errors import USAGE, UsageError
from discmaker.model.records import Record
from discmaker.sources.discs import SourceDisc
from discmaker.support.resources import render_html

SITEMAP_URLS = 50_000  # the most that sitemaps.org allows in one file


class Issue(NamedTuple):
    name: str
    file: str  # under issues/
    date: str | None
    documents: list[str]


def issue_of(disc: SourceDisc, documents: Iterable[str] = ()) -> Issue:
    return Issue(disc.name, f"{disc.summary.id.name}.html", disc.summary.date, list(documents))


def document_page(record: Record, disc: SourceDisc, first: Size, pdf_bytes: int) -> bytes:
    issue = issue_of(disc)
    return _render("document.htm", record=record, issue=issue, first=first, pdf_bytes=pdf_bytes)


def issue_page(issue: Issue, records: Iterable[Record]) -> bytes:
    return _render("issue.htm", issue=issue, records=records)


def issues_page(title: str, issues: list[Issue]) -> bytes:
    return _render("issues.htm", title=title, issues=issues)


def base_address(given: str) -> str:
    """As a sitemap needs it: whole, in ASCII, and ending in a slash."""
    try:
        parts = urlsplit(given.strip())
        host = parts.netloc.encode("idna").decode()
    except ValueError:
        host = ""
    if not host or " " in host or parts.scheme not in ("http", "https") or any(parts[3:]):
        message = f"{given!r} is not a site's address, such as https://example.org/patents/"
        raise UsageError(USAGE(message))
    path = quote(
        parts.path.removesuffix("index.html").rstrip("/"), "/%:@!$&'()*+,;=", errors="replace"
    )
    return f"{parts.scheme}://{host}{path}/"


def sitemaps(base: str, issues: list[Issue]) -> Iterator[tuple[str, bytes]]:
    """One file if that will do. Else sitemap.xml lists several."""

    def each_path() -> Iterator[str]:
        yield from ("", "issues/index.html")
        for issue in issues:
            yield f"issues/{issue.file}"
            yield from (f"documents/{each}.html" for each in issue.documents)

    paths, count = each_path(), sum(1 for _ in each_path())
    names = [f"sitemap-{n}.xml" for n, _ in enumerate(range(0, count, SITEMAP_URLS), 1)]
    for name in names if names[1:] else ["sitemap.xml"]:
        some = islice(paths, SITEMAP_URLS)
        yield name, _render("sitemap.xml", root="urlset", item="url", base=base, paths=some)
    if names[1:]:
        listing = _render(
            "sitemap.xml", root="sitemapindex", item="sitemap", base=base, paths=names
        )
        yield "sitemap.xml", listing


def _render(template: str, **variables: object) -> bytes:
    return f"{render_html(f'site/{template}', **variables)}\n".encode(errors="replace")
