"""The limits of files of records. Where a real case would be huge, the limit is lowered."""

import pytest

from discmaker import records
from tests.exchange.given import errors, only, read
from tests.exchange.test_office_xml import GRANT, ONE
from tests.exchange.test_tables import workbook


def unused(folder, data, name):
    """Whether the file, in a folder that is given whole, is named as not used."""
    read(folder, data, name)
    result = records(folder)
    told = [f"{each.path} {each.message}" for each in result.findings]
    return not result.records and any(name in each and "not used" in each for each in told)


def test_format_must_show_in_the_first_64_kib(tmp_path):
    record = ONE[ONE.index("<us-patent-grant ") :]
    assert only(read(tmp_path, f"<!--{'x' * 65_000}-->{record}", "a.xml"))
    assert unused(tmp_path, f"<!--{'x' * 65_536}-->{record}", "a.xml")


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_header_must_be_in_the_first_50_rows(tmp_path, name):
    def table(above):
        rows = [["A remark"]] * above + [["id", "title"], ["EP1A1", "One"]]
        return workbook(rows) if name == "a.xlsx" else "\n".join(map(",".join, rows))

    assert only(read(tmp_path, table(49), name)).title == "One"
    assert unused(tmp_path, table(50), name)


@pytest.mark.parametrize("cell", ["{}x", '"\n{}"'])
def test_length_of_a_csv_cell(tmp_path, cell):
    def table(length):
        return "id,abstract\nEP1A1," + cell.format("x" * (length - 1))

    assert only(read(tmp_path, table(1_048_576), "a.csv"))
    (message,) = errors(read(tmp_path, table(1_048_577), "a.csv"))
    assert message.startswith("line 2: a cell has over 1,048,576 characters")


def test_unpacked_size_of_a_workbook(tmp_path, monkeypatch):
    monkeypatch.setattr("discmaker.exchange.tables.workbooks.MAX_BYTES", 10**6)
    data = workbook([["id", "title"], *([f"EP{n}A1", f"{n:30000}"] for n in range(1, 40))])
    assert len(data) < 10**5
    assert "unpacks to over 1 MB" in errors(read(tmp_path, data, "a.xlsx"))[0]


def test_length_of_an_xml_record(tmp_path, monkeypatch):
    monkeypatch.setattr("discmaker.exchange.office_xml.fragments.MAX_RECORD", 1_000)
    result = read(tmp_path, ONE.replace("Öl", "x" * 1_000) + GRANT.format(number=2))
    assert errors(result) == ["line 3: it is over 1,000 characters"]
    assert [each.id.number for each in result.records] == ["7000002"]


@pytest.mark.parametrize(
    ("before", "value", "wanted"),
    [
        (9_999, "x" * 200, "x" * 200),
        (10_000, "x", "&last;"),
        (0, "x" * 201, "&last;"),
        (1, "&e0;", "&e0;"),
    ],
    ids=range(4),
)
def test_entities_past_the_limits_stay_as_written(tmp_path, before, value, wanted):
    subset = "".join(f'<!ENTITY e{n} "x">' for n in range(before)) + f'<!ENTITY last "{value}">'
    text = ONE.replace("[ ]", f"[{subset}]").replace("Öl", "&last;")
    assert only(read(tmp_path, text)).title == f"H2O – {wanted}"
