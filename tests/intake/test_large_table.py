"""A CSV that lists a whole register gives a batch the same records as a small one."""

import tracemalloc

import pytest

import discmaker
from discmaker.intake import given_records
from tests import made
from tests.outside import shared
from tests.weeks import week


@pytest.fixture
def large(monkeypatch):
    return lambda: monkeypatch.setattr(given_records, "LARGE", 0)


def built(batch, series, **options):
    result = made.build(batch, series, **options)
    discmaker.export(result.discs[0].path, series / "records.json")
    return result, discmaker.records(series / "records.json").records


def test_rows_are_found_in_every_way_that_a_small_tables_are(tmp_path, large):
    batch = made.batch(tmp_path / "in", "EP0000001", "WO2010050748A1", "JPH11086556A", "scan")
    (batch / "all.csv").write_text(
        "Our register\nid;title;published;file\n"
        "EP1B1;Its kind comes from here;4/2/2015;\n"
        "EP2A1;Its date settles the others;13/2/2015;\n"
        'WO050748A1;"Its year\ncomes from its date";6/5/2010;\n'
        "JP11086556A;Its era is left out;30/3/1999;\n"
        "EP3A1;Rührwerk;;scan.tif\n",
        "cp1252",
    )
    _, small = built(batch, tmp_path / "small")
    large()
    result, records = built(batch, tmp_path / "large")
    assert records == small
    assert [(str(each.id), str(each.published)) for each in records] == [
        ("EP0000001B1", "2015-02-04"),
        ("EP0000003A1", "None"),
        ("JPH11086556A", "1999-03-30"),
        ("WO2010050748A1", "2010-05-06"),
    ]
    (left,) = (each for each in result.findings if each.rule == "records.no-pages")
    assert left.message.startswith("1 row with no pages")


def test_a_search_services_list(tmp_path, large):
    table = shared("data/deliveries/lens/pizza_lens_1000_raw.csv")
    inputs = [made.batch(tmp_path / "in", "US3982033A", "US20130101709A1", pages=1), table]
    large()
    records = [each.without_place() for each in built(inputs, tmp_path / "out")[1]]
    by_id = {each.id: each for each in discmaker.records(table).records}
    assert records == [by_id[each.id] for each in records]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("EP1A1,never", "line 3, column published"),
        ("none,", "line 3, column id"),
        ('EP7A1,"2015\nEP1A1,"x', "line 3: a quotation mark"),
        ("EP7A1,never", None),
    ],
)
def test_a_fault_counts_if_its_row_may_be_the_batchs(tmp_path, large, row, fault):
    (week(tmp_path / "in", [1]) / "all.csv").write_text(f"id,published\nEP9A1,2015-01-01\n{row}\n")
    large()
    if fault:
        with pytest.raises(discmaker.InputError, match=fault):
            made.build(tmp_path / "in", tmp_path / "out", dry_run=True)
    else:
        assert made.build(tmp_path / "in", tmp_path / "out", dry_run=True).ok


def test_it_is_never_held_in_memory(tmp_path):
    made.build(week(tmp_path / "in", [1]), tmp_path / "out", dry_run=True)  # loads the modules
    rows = (f"EP{number}A1,Pump,{'Rührwerk ' * 1000}\n" for number in range(1, 2000))
    (tmp_path / "in/all.csv").write_text("id,title,abstract\n" + "".join(rows), "utf-8")  # 20 MB
    tracemalloc.start()
    try:
        result = made.build(tmp_path / "in", tmp_path / "out", dry_run=True)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()
    assert "records.missing" not in made.rules(result.findings)
