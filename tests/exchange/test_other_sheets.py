"""ODS files, and web pages that are named .xls."""

import io
import zipfile
from datetime import date

import pytest

from tests.exchange.given import as_saved, errors, only, read

_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def ods(*rows):
    def cell(held):
        if held.startswith("<"):
            return held
        lines = "".join(f"<text:p>{line}</text:p>" for line in held.split("\n"))
        return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'

    # As LibreOffice does, it fills the sheet with repeated empty cells.
    rest = '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{rest}" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048000">{rest}'
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {_SPACES}><office:body><office:spreadsheet>"
            f'<table:table table:name="Week">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


@pytest.mark.parametrize("name", ["a.ods", "a.xls"])
def test_ods(tmp_path, name):
    day = '<table:table-cell office:value-type="date" office:date-value="2015-02-04"/>'
    number = '<table:table-cell office:value-type="float" office:value="91301234"/>'
    note = "<office:annotation><text:p>Check this</text:p></office:annotation>"
    title = f'<table:table-cell office:value-type="string">{note}<text:p>Rührwerk</text:p>'
    header = ["id", "published", "application_number", "inventors", "title"]
    row = ["EP1A1", day, number, "Roe Jane\nMuster Ada", f"{title}</table:table-cell>"]
    record = only(read(tmp_path, ods(["Week 6"], header, row), name))
    assert (record.published, record.application_number) == (date(2015, 2, 4), "91301234")
    assert (record.inventors, record.title) == (("Roe Jane", "Muster Ada"), "Rührwerk")


def test_an_ods_cell_with_an_error_is_empty_and_named(tmp_path):
    failed = (
        '<table:table-cell xmlns:calcext="urn:x" table:formula="of:=NA()" office:string-value="" '
        'office:value-type="string" calcext:value-type="error"><text:p>#N/A</text:p>'
        "</table:table-cell>"
    )
    result = read(tmp_path, ods(["id", "title"], ["EP1A1", failed]), "a.ods")
    assert [each.title for each in result.records] == [""]
    assert result.findings[0].message.endswith("read as empty: B2")


def test_an_ods_file_that_is_cut_off_or_repeats_a_cell_without_end(tmp_path):
    assert "cut off" in errors(read(tmp_path, ods(["id"], ["EP1A1"])[:-99], "a.ods"))[0]
    many = '<table:table-cell office:value="1" table:number-columns-repeated="99999999"/>'
    assert "spans over" in errors(read(tmp_path, ods(["id"], [many]), "a.ods"))[0]


PAGE = """<html><head><meta http-equiv=Content-Type content="text/html; charset=UTF-8">
<style>td { color: red }</style></head><body><table><tr><td>A frame<table>
<tr><td colspan=3>Hits
<thead><tr><th>Applicants<th>Publication number<th>Title</thead>
<tr><td rowspan=2>Müller &amp; Co.<br>Example
 Ltd<td><a href="x">EP0000001A1</a><td>H<sub>2</sub>O &lt;pump&gt;<!-- 1 -->
<tr><td>EP0000002A1</td><td>&nbsp;</td></tr>
</table></table></body></html>"""


@pytest.mark.parametrize("data", list(as_saved(PAGE, "windows-1252")), ids=len)
def test_a_web_page_named_xls(tmp_path, data):
    result = read(tmp_path, data, "hits.xls")
    assert [(str(each.id), each.title, each.applicants) for each in result.records] == [
        ("EP0000001A1", "H2O <pump>", ("Müller & Co.", "Example Ltd")),
        ("EP0000002A1", "", ("Müller & Co.", "Example Ltd")),
    ]
    assert result.findings == []


@pytest.mark.parametrize("page", [PAGE[: PAGE.index("2A1")], "<html><p>Please log in</html>"])
def test_a_download_that_failed_is_refused(tmp_path, page):
    assert "no table, or one that is cut off" in errors(read(tmp_path, page, "hits.xls"))[0]
