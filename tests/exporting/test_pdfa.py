"""Our PDF files as PDF/A-2b, which veraPDF judges, and the record that they carry."""

import io
import json
import os
from dataclasses import replace

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest

from discmaker import export, ls
from discmaker.exchange.xmp_writer import packet
from discmaker.exporting.page_formats import PAGE_FORMATS, Retrieved
from discmaker.model.documents import Size
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.pages import group4
from discmaker.pages.pdf.writer import stream_pdf, write_pdf
from discmaker.pages.scan import Scan
from tests import made
from tests.outside import judge
from tests.pages.test_forms import scans
from tests.pages.test_pdf_writer import BARE, row, worded
from tests.web import driving

ONE, TWO = "EP0000001A1", "EP0000002A1"
TITLE = "やかん <b> & ]]> \U00020bb7"
RECORDS = f"""id,title_ja,title_en,abstract_en,inventors,cpc,published,claims_pages,drawings_pages
{ONE},{TITLE},Kettle,"Two
lines","Ämil, A; Bo, B",A47J 27/21,2026-03-04,2,3
{TWO},,,,,,,,
"""
# A point, and a sheet of 7.6 m: beyond the sizes that PDF/A allows a page.
ODD_SIZES = [Size(1, 1, 300, 300), Size(9000, 8, 30, 30)]


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pdfa")
    batch = made.batch(folder / "in", ONE, TWO, pages=3)
    (batch / "records.csv").write_text(RECORDS, "utf-8")
    return made.build(batch, folder / "out").discs[0].path.parent


def black(size):
    return Scan(size, group4.encode(np.ones((size.height, size.width), bool)))


def pdf_of(record, *pages):
    return PAGE_FORMATS["pdf"].one_file(Retrieved(record, dict(enumerate(pages, 1))))


def broken_clauses(folder):
    """By each file's name. One call for all, as Java is slow to start."""
    quick = os.environ | {"JAVA_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
    done = judge("verapdf", "-f", "2b", "--format", "json", "-r", folder, check=False, env=quick)
    found = {}
    for job in json.loads(done.stdout)["report"]["jobs"]:
        (result,) = job["validationResult"]
        clauses = [each["clause"] for each in result["details"]["ruleSummaries"]]
        assert result["compliant"] == (not clauses)
        found[os.path.relpath(job["itemDetails"]["name"], folder)] = clauses
    return found


@pytest.mark.labels
def test_verapdf_passes_every_kind_of_pdf(series, week_disc, tmp_path):
    export(series, tmp_path / "own", to="pdf")
    export(series, tmp_path / "joined.pdf")
    export(series, tmp_path / "claims.pdf", parts="claims")
    export(series, tmp_path / "gazette.pdf", to="gazette")
    export(week_disc, tmp_path / "real.pdf", query="US6285999B1", parts="bibliography")
    assert made.run("label", series / "TEST_2026_1.iso", "-o", tmp_path / "label.pdf").status == 0
    with driving.serving(series) as url:
        (tmp_path / "served.pdf").write_bytes(driving.fetch(f"{url}api/documents/{ONE}.pdf")[1])
    odd = Record(DocumentId("EP", "3", "A1"), titles={"und": "\x01\ud800\uffff" + "長" * 20_000})
    words = worded(row("Größe λόγος 特許 𠮷 שלום 밸브"))
    (tmp_path / "odd.pdf").write_bytes(pdf_of(odd, words, BARE, *map(black, ODD_SIZES)))
    (tmp_path / "plain.pdf").write_bytes(write_pdf([BARE], "with no metadata"))
    found = broken_clauses(tmp_path)
    assert "6.6.2.1" in found.pop("plain.pdf")
    assert found == dict.fromkeys(found, [])  # noqa: RUF024
    assert len(found) == 9


def test_pages_of_odd_sizes_come_back():
    pages = [*map(black, ODD_SIZES)]
    assert [(each.size, each.stream) for each in scans(write_pdf(pages, "title"))] == [
        (each.size, each.stream) for each in pages
    ]


def test_viewers_show_pure_black_and_white():
    pixels = np.zeros((72, 72), bool)
    pixels[:, :36] = True
    data = pdf_of(
        Record(DocumentId("EP", "1", "A1")), Scan(Size(72, 72, 72, 72), group4.encode(pixels))
    )
    poppler = judge("pdftoppm", "-r", 72, "-", input=data).stdout[-72 * 72 * 3 :]
    drawn = pdfium.PdfDocument(data)[0].render().to_numpy()
    for page in (np.frombuffer(poppler, np.uint8).reshape(72, 72, 3), drawn):
        assert (page[9, 9, :3].tolist(), page[9, 60, :3].tolist()) == ([0] * 3, [255] * 3)


def test_other_programs_find_dublin_core(series, tmp_path):
    export(series, tmp_path, to="pdf")
    with pikepdf.open(tmp_path / f"{ONE}.pdf") as pdf:
        metadata = pdf.open_metadata()
        assert metadata["dc:title"] == pdf.docinfo.Title == f"{ONE} Kettle"
        assert (metadata["dc:creator"], metadata["dc:identifier"]) == (["Ämil, A", "Bo, B"], ONE)
        assert metadata.pdfa_status == "2B"
        profile = pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes()
        assert profile[24:26] == (2000).to_bytes(2)  # not the year of the export


def rebuilt(folder):
    result = made.build(folder, folder.with_name("again"))
    return ls(result.discs[0].path).documents, made.rules(result.findings, "warning")


def test_build_reads_the_record_back(series, tmp_path):
    export(series, tmp_path / "in", to="pdf")
    export(series, tmp_path / "twice", to="pdf")
    first = tmp_path / "in" / f"{ONE}.pdf"
    assert first.read_bytes() == (tmp_path / "twice" / first.name).read_bytes()
    with pikepdf.open(first, allow_overwriting_input=True) as pdf:  # as another program saves it
        with pdf.open_metadata() as metadata:
            metadata["dc:rights"] = "None"
        pdf.save(first)
    records = rebuilt(tmp_path / "in")[0]
    assert records == ls(series / "TEST_2026_1.iso").documents
    assert (records[0].titles["ja"], records[0].abstracts) == (TITLE, {"en": "Two\nlines"})


def test_real_records_come_back_with_their_marks(week_disc, tmp_path):
    export(week_disc, tmp_path / "in", to="pdf", query="US6285999B1")
    (record,) = rebuilt(tmp_path / "in")[0]
    assert replace(record, disc="PatFacs 2026 1") in ls(week_disc).documents


def test_a_table_outranks_what_the_file_says_was_read(tmp_path):
    own = Record(DocumentId("EP", "0000001", "A1"), titles={"en": "Kettel"}, inventors=("Bo, B",))
    (tmp_path / "in").mkdir()
    data = pdf_of(replace(own, from_pages=("titles", "inventors")), BARE)
    (tmp_path / "in" / f"{ONE}.pdf").write_bytes(data)
    (tmp_path / "in" / "records.csv").write_text(f"id,title_en\n{ONE},Kettle\n")
    (record,) = rebuilt(tmp_path / "in")[0]
    assert (record.title, record.inventors) == ("Kettle", ("Bo, B",))
    assert record.from_pages == ("inventors",)


def test_an_excerpt_does_not_pass_for_the_document(series, tmp_path):
    export(series, tmp_path / "in", to="pdf", parts="drawings")
    (record,), warnings = rebuilt(tmp_path / "in")
    assert (record.title, record.parts) == ("Kettle", {"drawings": [1]})
    assert "records.conflict" in warnings


@pytest.mark.parametrize("fault", [(b'{"id"', b'{id"'), (b'"titles": {', b'"titles": {"a": 1, ')])
def test_a_spoilt_record_costs_no_page(tmp_path, fault):
    record = Record(DocumentId("EP", "0000001", "A1"), titles={"en": "Kettle"})
    data = b"".join(stream_pdf([BARE], "title", "", packet("title", "", record).replace(*fault)))
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / f"{ONE}.pdf").write_bytes(data)
    assert [(each.pages, each.title) for each in rebuilt(tmp_path / "in")[0]] == [(1, "")]


def test_joined_documents_have_their_parts_below_their_bookmarks(series, tmp_path):
    assert export(series, tmp_path / "all.pdf").documents == 2
    data = (tmp_path / "all.pdf").read_bytes()
    toc = pdfium.PdfDocument(data).get_toc()
    assert [(each.level, each.get_title(), each.get_dest().get_index()) for each in toc] == [
        (0, f"{ONE} Kettle", 0),
        (1, "Claims", 1),
        (1, "Drawings", 2),
        (0, TWO, 3),
    ]
    with pikepdf.open(io.BytesIO(data), attempt_recovery=False) as pdf:
        assert (len(pdf.pages), pdf.check_pdf_syntax()) == (6, [])
