"""A source to a site, or the site brought up to date. docs/reference/site.md has its layout."""

import json
from contextlib import suppress

from discmaker.disc import viewer
from discmaker.exporting import rules
from discmaker.exporting.export import SITE, Exported
from discmaker.exporting.selection import ExportOptions, each_selected
from discmaker.exporting.site import index, plain_pages
from discmaker.exporting.site.documents import KEY, entry_of, put_documents
from discmaker.exporting.site.folder import FORMAT, SiteFolder, stamp_of
from discmaker.exporting.site.plain_pages import Issue
from discmaker.model.errors import InputError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.progress import Progress
from discmaker.model.records import Record
from discmaker.sources.source import Source
from discmaker.support.log import stage
from discmaker.support.resources import TEMPLATES

_INFO = "data/site.json"


def export_site(source: Source, options: ExportOptions) -> Exported:
    """The result counts all documents on the site, but only the files that had to be written."""
    findings: list[Finding] = []
    base = None if options.base_url is None else plain_pages.base_address(options.base_url)
    folder, issues = SiteFolder(options.path, force=options.force), list[Issue]()
    chosen = each_selected(source, options.query, [], options.progress, findings)
    with stage("write the site's documents"):
        try:
            for disc, records in chosen:
                if documents := put_documents(folder, disc, records, options, findings):
                    issues.insert(0, plain_pages.issue_of(disc, documents))
        except InputError as error:  # the last document may be withdrawn too
            found = {each.rule for each in error.findings}
            if folder.is_new or not {rules.NOTHING.name, rules.WITHDRAWN.name} <= found:
                raise
        else:
            if not issues:
                raise InputError(*findings)
    title = source.title([each.name for each in issues])
    put_search_page(folder, title, issues, options.progress)
    _put_lists(folder, title, issues, base)
    if gone := [key.removeprefix(KEY) for key in folder.remove_others() if key.startswith(KEY)]:
        message = f"{plural(len(gone), 'document')} taken off the site: {some_of(gone)}"
        findings.append(rules.REMOVED(message))
    return Exported(
        path=options.path,
        format=SITE,
        documents=sum(len(each.documents) for each in issues),
        files=folder.written,
        findings=list(dict.fromkeys(findings)),
    )


@stage("write the site's index")
def put_search_page(
    folder: SiteFolder, title: str, issues: list[Issue], progress: Progress
) -> None:
    """site.json comes last, so that a visitor meanwhile searches the index as it was."""
    firsts = set()
    with suppress(OSError, ValueError, LookupError, TypeError):
        firsts = {
            each["first"] for each in json.loads((folder.path / _INFO).read_bytes())["groups"]
        }
    groups = list(
        index.put_index(folder, [n for each in issues for n in each.documents], firsts, progress)
    )
    info = {
        "format": FORMAT,
        "title": title,
        "edition": stamp_of(json.dumps(groups).encode()),
        "discs": [{"id": each.name} for each in issues],
        "groups": groups,
    }
    static = viewer.files() | {"plain.css": TEMPLATES / "site/plain.css"}
    files = {f"static/{name}": path.read_bytes() for name, path in static.items()}
    files["index.html"] = f"{viewer.served_page(title, site=True)}\n".encode()
    folder.put("page", files | {_INFO: json.dumps(info).encode()})


def _put_lists(folder: SiteFolder, title: str, issues: list[Issue], base: str | None) -> None:
    for issue in issues:
        records = (Record.from_json(entry_of(folder, each).record) for each in issue.documents)
        page = plain_pages.issue_page(issue, records)
        folder.put(f"issue-{issue.file}", {f"issues/{issue.file}": page})
    folder.put("issues", {"issues/index.html": plain_pages.issues_page(title, issues)})
    for name, data in plain_pages.sitemaps(base, issues) if base else ():
        folder.put(name, {name: data})
