import tracemalloc
from datetime import date

import pytest

from discmaker.exchange import aps
from discmaker.exchange.aps import spelt_out
from discmaker.exchange.source_records import Defaults
from discmaker.model.records import Priority
from tests.exchange.given import as_saved, errors, only, read, sources

PATENT = """PATN
WKU  039373754
SRC  5
APN  5184547
APD  19741029
TTL  Pump for H.sub.2 O with a title that
      runs on
ISD  19760210
INVT
NAM  Sample, Jr.; Ada B.
CTY  Anytown
INVT
NAM  Muster; Jurgen
ASSG
NAM  Example Co., Ltd.
PRIR
CNT  JA
APD  19731105
APN  48-12345
CLAS
OCL  224 4207
XCL    2161A
ICL  B60R  900
UREF
PNO  3000001
ISD  19610900
NAM  Cited
OCL  111 11
LREP
FRM  Roe & Doe
ABST
PAL  A pump.
BSUM
PAC  BACKGROUND
PAR  It lifts water at 20.degree. C. and
      more.
DETD
TBL  Rod      3 m
     Valve    2 cm
CLMS
STM  I claim:
NUM  1.
PAR  1. A pump with
PA1  a rod.
NUM  2.
PAR  The pump of claim 1.
"""
WEEK = "HHHHHT APS1  ISSUE - 760210\n" + PATENT


def test_record_and_text(tmp_path):
    (source,) = sources(tmp_path, WEEK)
    record = source.record
    assert (str(record.id), record.published) == ("US3937375A", date(1976, 2, 10))
    assert (record.application_number, record.application_date) == ("05518454", date(1974, 10, 29))
    assert record.titles == {"en": "Pump for H2O with a title that runs on"}
    assert record.abstracts == {"en": "A pump."}
    assert record.priorities == (Priority("JP", "48-12345", date(1973, 11, 5)),)
    assert (record.ipc, record.national_classes) == (("B60R 9/00",), ("224/42.07", "2/161A"))
    assert record.inventors == ("Sample Ada B.", "Muster Jurgen")
    assert (record.applicants, record.agents) == (("Example Co., Ltd.",), ("Roe & Doe",))
    assert source.text == {
        "description": "BACKGROUND\nIt lifts water at 20° C. and more.\nRod | 3 m\nValve | 2 cm",
        "claims": "I claim:\n1. A pump with\na rod.\n2. The pump of claim 1.",
    }


def test_however_it_is_saved(tmp_path):
    (wanted,) = sources(tmp_path, WEEK)
    lines = WEEK.splitlines()
    cards = "".join(f"{line:80}\n" for line in lines)
    small = "".join(f"{line[:4].lower()}{line[4:]}\n" for line in lines)
    for data in [*as_saved(WEEK), cards, small, WEEK + "\x1a", WEEK.replace("\n", "\n \n")]:
        (source,) = sources(tmp_path, data)
        assert (source.record, source.text) == (wanted.record, wanted.text)


@pytest.mark.parametrize(
    ("wku", "issued", "document"),
    [
        ("D0242583", "19761207", "USD242583S"),
        ("RE0286710", "19760106", "USRE28671E"),
        ("PP0038200", "19760106", "USPP3820P"),
        ("H00000019", "19851203", "USH1H"),
        ("06167569", "20010102", "US6167569"),  # B1 or B2: APS does not say
    ],
)
def test_kind_follows_from_the_number(tmp_path, wku, issued, document):
    text = PATENT.replace("039373754", wku).replace("19760210", issued).replace("JA", "JPX")
    assert str(only(read(tmp_path, text)).id) == document


def test_wrong_check_digit_and_cut_text_are_warnings(tmp_path):
    result = read(tmp_path, PATENT.replace("039373754", "039373764").partition("CLMS")[0])
    first, second = (each.message for each in result.findings)
    assert first.startswith("line 1: the check digit of 039373764 should be 2")
    assert "may be cut off" in second


def test_slips_in_keying_lose_no_patent(tmp_path):
    result = read(tmp_path, PATENT.replace("19741029", "91741029").replace("B60R", "B6OR"))
    assert (result.records[0].application_date, result.records[0].ipc) == (None, ("B60R 9/00",))
    assert [each.message for each in result.findings] == [
        "line 1: '91741029' is not a whole date, and was left out"
    ]


def test_bad_patents_hide_no_other(tmp_path):
    bad = PATENT.replace("039373754", "none"), PATENT.replace("19760210", "19761302")
    result = read(tmp_path, "".join([*bad, WEEK.replace("039373754", "039302717")]))
    assert [str(each.id) for each in result.records] == ["US3930271A"]
    assert [each.partition(":")[0] for each in errors(result)] == ["line 1", "line 47"]


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("C.sub.2 H.sub.5 OH and water", "C2H5OH and water"),
        ("10.sup.-3 mm", "10-3 mm"),
        (".alpha.-olefin, .DELTA.T .ltoreq.5.+-.1", "α-olefin, ΔT ≤5±1"),
        ("as in FIG. 2, i.e. no.1.", "as in FIG. 2, i.e. no.1."),
    ],
)
def test_signs(written, shown):
    assert spelt_out(written) == shown


def test_week_is_streamed(tmp_path):
    path = tmp_path / "week.txt"
    path.write_text(PATENT.replace("BACKGROUND", "x" * 20_000) * 100)
    next(aps.read(path, Defaults()))
    tracemalloc.start()
    count = sum(len(each.text) == 2 for each in aps.read(path, Defaults()))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 100
    assert peak < path.stat().st_size / 4
