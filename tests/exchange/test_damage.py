"""No damage makes a reader of the offices' deliveries crash, or give what cannot be kept."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discmaker.exchange import formats, st37, xmp
from discmaker.exchange.source_records import Defaults, SourceRecord
from discmaker.model.findings import Finding, has_errors
from tests.exchange import test_aps, test_dialects, test_odp, test_office_text, test_st37, test_xmp
from tests.exchange.given import damaged, outcome, written

SAMPLES = {name: text.encode() for name, (text, _) in test_dialects.SAMPLES.items()}
SAMPLES |= {"aps": test_aps.WEEK.encode(), "odp": test_odp.ANSWER.encode()}
SAMPLES["sgml"] = test_office_text.SGML.encode()
SAMPLES["ops"] = test_dialects.ops_json(SAMPLES["register"]).encode()
RUN = settings(max_examples=settings().max_examples // 2)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


def check(found):
    for each in (each for each in found if isinstance(each, SourceRecord)):
        assert written("st96", each.record)
        for text in each.text.values():
            assert text.encode()
            assert all(line and line == line.strip() for line in text.split("\n"))


@pytest.mark.parametrize("form", SAMPLES)
@RUN
@given(st.data())
def test_records(folder, form, data):
    check(outcome(folder, data.draw(damaged(SAMPLES[form])), "damaged") or ())


@RUN
@given(damaged(test_xmp.PACKET.encode()))
def test_xmp(data):
    found = list(xmp.read(data, Defaults()))
    check(found)
    assert not has_errors([each for each in found if isinstance(each, Finding)])


@RUN
@given(damaged(test_st37.TEXT.encode()) | damaged(test_st37.BY_DTD.encode()))
def test_authority_file(folder, data):
    (folder / "damaged").write_bytes(data)
    assert not (st37.recognises(data, "damaged") and formats.format_of(data, "damaged"))
    for each in st37.entries(folder / "damaged"):
        assert each.message if isinstance(each, Finding) else each.document.number


@pytest.mark.parametrize("form", sorted(SAMPLES.keys() - {"aps"}))  # APS marks no end
@pytest.mark.parametrize("left", [0.5, 0.97])
def test_file_that_is_cut_off_is_an_error(folder, form, left):
    found = outcome(folder, SAMPLES[form][: int(len(SAMPLES[form]) * left)], "cut")
    assert has_errors([each for each in found if isinstance(each, Finding)])
