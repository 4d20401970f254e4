"""Files as the offices and services hand them out, against model-labelled values."""

import json

import pytest

from discmaker.exchange import formats
from discmaker.exchange.source_records import Defaults
from tests import made, outside

FOLDER = outside.SHARED / "data/deliveries"
COUNT = 31


def case_at(number):
    lines = outside.shared("data/deliveries/expected.jsonl").read_text("utf-8").splitlines()
    assert len(lines) == COUNT
    return json.loads(lines[number])


def records_of(case, series):
    inputs = [FOLDER / name for name in case["input"]]
    if case["command"] == "records":
        run = made.run("records", *inputs, "--json")
        assert run.status == 0, run.out[:2000]
        return run.json["records"]
    options = ["--title", "Test", "--publisher", "Example", "--jobs", 1, *case.get("options", ())]
    run = made.run("build", *inputs, "-o", series, *options)
    assert run.status == 0, run.err[:2000]
    assert made.run("export", series, "-o", series.with_suffix(".json")).status == 0
    return json.loads(series.with_suffix(".json").read_bytes())


@pytest.mark.parametrize("number", range(COUNT))
def test_case(tmp_path, number):
    case = case_at(number)
    records = records_of(case, tmp_path / "out")
    assert len(records) == case["count"]
    for wanted in case["documents"]:
        name = wanted.pop("id", None)
        start = wanted.pop("id_prefix", name)
        (record,) = (
            each for each in records if each["id"][: None if name else len(start)] == start
        )
        shown = json.dumps(record, ensure_ascii=False)
        assert [each for each in wanted.pop("has", ()) if each not in shown] == []
        for part, pages in wanted.pop("parts", {}).items():
            assert record["parts"].get(part) == pages
        if words := wanted.pop("text", None):
            assert is_described(case, words, tmp_path / "out")
        assert {key: record[key] for key in wanted} == wanted


def is_described(case, words, series):
    if case["command"] == "build":
        return made.run("search", series, f'DESC="{words}"', "--json").json["total"] == 1
    path = FOLDER / case["input"][0]
    (source,) = formats.format_of(path.read_bytes()[: formats.HEAD], path.name).read(
        path, Defaults()
    )
    return words in source.text["description"]
