"""What is written reads back unchanged, and no damage makes a reader crash."""

from dataclasses import replace

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discmaker import records
from discmaker.exchange import formats
from discmaker.exchange.source_records import SourceRecord
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from tests.exchange import tapes
from tests.exchange.given import FULL, RECORDS, damaged, errors, only, outcome, read, written
from tests.exchange.test_office_xml import GRANT
from tests.made import pixels


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.parametrize("form", formats.WRITERS)
@settings(max_examples=40)
@given(RECORDS)
def test_any_record_comes_back(folder, form, record):
    assert only(read(folder, written(form, record))) == record


@pytest.mark.parametrize("form", formats.WRITERS)
def test_full_record_and_one_without_a_kind(tmp_path, form):
    other = replace(FULL, id=DocumentId("US", "5", ""), abstracts={"de": "Länge. " * 3000 + "X"})
    result = read(tmp_path, written(form, FULL, other))
    assert (result.records, result.findings) == ([FULL, other], [])


@pytest.mark.parametrize("form", ["csv", "json", "marc", "marcxml"])
def test_place_on_a_disc_comes_back(tmp_path, form):
    parts = {"claims": [2, 4, 5], "search_report": [6]}
    record = replace(FULL, disc="PatFacs 1991 65", pages=6, parts=parts)
    assert only(read(tmp_path, written(form, record))) == record


@pytest.mark.parametrize("form", formats.WRITERS)
def test_what_was_read_from_pages_comes_back_marked_and_yields_to_the_office(tmp_path, form):
    marked = replace(FULL, from_pages=("published", "application", "titles"))
    other = replace(FULL, id=DocumentId("US", "5", ""), from_pages=("ipc",))
    assert read(tmp_path, written(form, marked, other)).records == [marked, other]
    office = Record(FULL.id, titles={"en": "Mixer"})
    (tmp_path / "office.st30").write_bytes(written("st30", office))
    result = records(tmp_path)
    assert result.findings == []
    assert result.records[0] == replace(
        marked, titles=office.titles, from_pages=marked.from_pages[:2]
    )


def test_mark_stands_only_where_it_is_needed():
    marked = replace(FULL, from_pages=("titles", "parts"))
    assert b"from_pages" not in written("csv", FULL)
    assert b",titles; parts,#" in written("csv", marked)
    (note,) = pymarc.Record(data=written("marc", marked)).get_fields("588")
    assert note["a"] == "Read by machine from the pages: titles, parts"


def test_edited_cell_loses_its_mark(tmp_path):
    marked = replace(FULL, from_pages=("published", "titles", "inventors"))
    edited = written("csv", marked).replace(FULL.titles["en"].encode(), b"Mixer")
    record = only(read(tmp_path, edited))
    assert (record.titles["en"], record.from_pages) == ("Mixer", ("published", "inventors"))


def test_mark_of_something_else_is_named(tmp_path):
    (message,) = errors(read(tmp_path, "id,from_pages\nEP1A1,office\n", "a.csv"))
    assert message.startswith("line 2, column from_pages: 'office' is none of published, ")
    result = read(tmp_path, '{"id": "EP1A1", "from_pages": ["office"]}')
    assert result.records == [Record(DocumentId("EP", "1", "A1"))]
    assert "'office' is not a key that can be read from pages" in result.findings[0].message


SAMPLES = {form: written(form, FULL) for form in ("csv", "json", "marc", "marcxml", "st30", "st35")}
SAMPLES["xml"] = GRANT.format(number=1).encode()
SAMPLES["sgml"] = SAMPLES["st35"][260:]
SAMPLES["tape"] = tapes.blocked(tapes.document("1", tapes.image(pixels(1), 1), most=60))


@pytest.mark.parametrize("form", SAMPLES)
@settings(max_examples=80)
@given(st.data())
def test_damaged_file_gives_findings_or_records_that_can_be_written(folder, form, data):
    found = outcome(folder, data.draw(damaged(SAMPLES[form])), f"damaged.{form}")
    held = [each.record for each in found or () if isinstance(each, SourceRecord)]
    for other in ("csv", "st30", "st35", "marcxml"):
        assert bool(written(other, *held)) or not held


@pytest.mark.parametrize("form", ["json", "marc", "marcxml", "st30", "st35", "xml", "sgml", "tape"])
@pytest.mark.parametrize("left", [0.5, 0.97])
def test_file_that_is_cut_off_is_an_error(tmp_path, form, left):
    data = SAMPLES[form]
    assert not read(tmp_path, data[: int(len(data) * left)]).ok


def test_title_does_not_depend_on_the_order_of_languages():
    titles = [("ja", "撹拌機"), ("fr", "Agitateur")]
    shown = {replace(FULL, titles=dict(each)).title for each in (titles, titles[::-1])}
    assert shown == {"Agitateur"}
