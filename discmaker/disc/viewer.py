"""The page in SOFTWARE/VIEWER (ST.40 §13, §29): a list of the disc's documents."""

from collections.abc import Sequence

from discmaker.disc.contents import Contents
from discmaker.disc.page_files import PageFile
from discmaker.support.html import render_html


def viewer_page(contents: Contents, files: Sequence[PageFile]) -> bytes:
    first_file = {file.document.id: file.path for file in reversed(files)}
    rows = [(record, first_file[record.id]) for record in contents.records]
    return render_html("viewer.htm", contents=contents, rows=rows).encode("utf-8")
