import pytest

from discmaker.intake.file_names import read_name
from tests import discs, made


@pytest.mark.parametrize(
    ("name", "document"),
    [
        ("US6285999B1_I.pdf", "US6285999B1"),
        ("US-6285999-B1_I (2).pdf", "US6285999B1"),
        ("US6285999B1 - Method for node ranking.pdf", "US6285999B1"),
        ("US6285999B1 \u2013 Drawing machine, model 3 - Google Patents.pdf", "US6285999B1"),
        ("US 6,285,999 B1 - A method.pdf", "US6285999B1"),
        ("us2488002a_method_of_mixing.pdf", "US2488002A"),
        ("USD155564S Teapot.pdf", "USD155564S"),
        ("EP1000000A1_Original_document_20240101123456.pdf", "EP1000000A1"),
        ("WO2020123456A1-20200618.pdf", "WO2020123456A1"),
        ("EP1599469NWB1.pdf", "EP1599469B1"),
        ("IN496MUM2008A.pdf", "IN496MUM2008A"),
        ("GEP20135837B.tif", "GEP20135837B"),
        ("SG11201401234VA.pdf", "SG11201401234VA"),
    ],
)
def test_the_names_of_downloads(name, document):
    found = read_name(name, None)
    assert (str(found.number.complete()), found.page) == (document, None)


@pytest.mark.parametrize(
    "name",
    [
        *("fig1a.tif", "IMG0001.jpg", "IMG_0001 - Copy of it.jpg", "DSC01234A.jpg", "page1a.tif"),
        *("EP04818324NWB1.zip", "EP2400812A1_fig1.tiff", "EP2400812A1 - claims.pdf"),
        *("EP2400812A1_frontpage.tiff", "SC0001A - scan.tif", "2026-01-07 - week 1.pdf"),
    ],
)
def test_what_is_no_document(name):
    assert read_name(name, None) is None


@pytest.mark.parametrize(
    ("table", "options", "document"),
    [
        ("", {}, "WO2020123456A"),
        ("", {"kind": "A2"}, "WO2020123456A2"),
        ("id\nWO2020123456A1", {}, "WO2020123456A1"),
    ],
)
def test_a_wipo_pamphlet_has_no_kind_in_its_name(tmp_path, table, options, document):
    batch = made.batch(tmp_path / "in", "WO2020123456-PAMPH-20200618-1234")
    (batch / "records.csv").write_text(table or "id")
    result = made.build(batch, tmp_path / "out", **options)
    assert list(discs.records_of(result.discs[0].path)) == [document]
    assert ("input.kind" in made.rules(result.findings)) == document.endswith("A")


def test_words_after_its_folders_number_leave_a_file_a_page(tmp_path):
    made.batch(tmp_path / "in/EP0443813A1 - Pump", "EP0443813A1_sheet_a1", "EP0443813A1_sheet_a2")
    (disc,) = made.build(tmp_path / "in", tmp_path / "out").discs
    assert (disc.documents, disc.pages) == (1, 4)


def test_a_record_without_a_kind_joins_its_document(tmp_path):
    batch = made.batch(tmp_path / "in", "US6285999B1", "EP0443813A1")
    (batch / "a.csv").write_text("Patent No,Title,file\nUS 6285999,A,\nEP443813,B,EP0443813A1.tif")
    records = discs.records_of(made.build(batch, tmp_path / "out").discs[0].path)
    assert {name: each["titles"]["und"] for name, each in records.items()} == {
        "EP0443813A1": "B",
        "US6285999B1": "A",
    }


def test_a_table_that_is_set_aside_says_why(tmp_path):
    (tmp_path / "a.csv").write_text("Ref,Remark\nEP1A1,a")
    build = ["build", "-o", tmp_path / "out", "--title", "Test", "--publisher", "Example"]
    for command in (build, ["records"]):
        run = made.run(*command, tmp_path / "a.csv")
        assert (run.status, "`Patent No`" in run.err) == (1, True)
