import tracemalloc
from datetime import date

import pytest

from discmaker.exchange import office_xml, values
from discmaker.exchange.office_xml import fragments
from discmaker.exchange.source_records import Defaults
from tests.exchange.given import errors, only, read

GRANT = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE us-patent-grant SYSTEM "absent.dtd" [ ]>
<us-patent-grant lang="EN"><us-bibliographic-data-grant>
<publication-reference><document-id><country>US</country><doc-number>0700000{number}</doc-number>
<kind>B2</kind><date>20060214</date></document-id></publication-reference>
<invention-title>H<sub>2</sub>O &ndash; Öl</invention-title>
</us-bibliographic-data-grant>
<abstract><p>One
line.</p><!-- </us-patent-grant> --><p><![CDATA[a < b &c;]]></p></abstract>
</us-patent-grant>
"""
ONE = GRANT.format(number=1)


@pytest.mark.parametrize(
    "data",
    [
        ONE.encode(),
        ONE.encode("utf-8-sig"),
        ONE.encode("utf-16"),
        ONE.replace("UTF-8", "UTF-16").encode(),
        ONE.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        ("\n " + ONE).replace("\n", "\r\n").encode(),
        ONE.replace("<us-patent-grant ", '<us-patent-grant xmlns="urn:x" ').encode(),
        ONE.replace("[ ]", '[<!ENTITY oil "&#214;l">]').replace("Öl", "&oil;").encode(),
    ],
)
def test_however_it_is_saved(tmp_path, data):
    record = only(read(tmp_path, data))
    assert (str(record.id), record.published) == ("US7000001B2", date(2006, 2, 14))
    assert record.titles == {"en": "H2O – Öl"}
    assert record.abstracts == {"en": "One line.\na < b &c;"}


def test_report_covers_every_bad_record_of_a_weekly_file(tmp_path):
    week = [GRANT.format(number=number) for number in range(1, 7)]
    week[1] = week[1].replace("</invention-title>", "</title>")
    week[2] = week[2].replace("20060214", "20061402")
    week[3] = week[3].replace("</us-patent-grant>\n", "\n")
    week[4] = week[4].replace("07000005", "none")
    result = read(tmp_path, "".join(week))
    assert [each.id.number for each in result.records] == ["7000001", "7000006"]
    assert [each.partition(":")[0] for each in errors(result)] == [
        "line 16",
        "line 23",
        "line 33",
        "line 43",
    ]


def test_no_dtd_or_outside_entity_is_loaded(tmp_path):
    (tmp_path / "secret.txt").write_text("SECRET")
    (tmp_path / "here.dtd").write_text('<!ENTITY fromdtd "SECRET">')
    subset = (
        f'"{(tmp_path / "here.dtd").as_uri()}" [<!ENTITY x SYSTEM '
        f'"{(tmp_path / "secret.txt").as_uri()}">]'
    )
    text = ONE.replace('"absent.dtd" [ ]', subset).replace("Öl", "&x; &fromdtd;")
    assert only(read(tmp_path, text)).title == "H2O – &x; &fromdtd;"


def test_entities_do_not_multiply(tmp_path):
    nested = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    text = ONE.replace("[ ]", f'[<!ENTITY e0 "x">{nested}]')
    assert len(only(read(tmp_path, text.replace("Öl", "&e11;"))).title) < 100
    assert "entities" in errors(read(tmp_path, text.replace("Öl", "&e11;" * 40_000)))[0]


def test_weekly_file_is_streamed(tmp_path, monkeypatch):
    monkeypatch.setattr(fragments, "_CHUNK", 4099)
    path = tmp_path / "week.xml"
    path.write_text(
        ONE.replace("<abstract>", f"<claims>{'x' * 20_001}</claims><abstract>") * 200, "utf-8"
    )
    next(office_xml.read(path, Defaults()))
    tracemalloc.start()
    titles = [each.record.title for each in office_xml.read(path, Defaults())]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert titles == ["H2O – Öl"] * 200
    assert peak < path.stat().st_size / 5


def test_greek_entities_of_the_absent_dtd(tmp_path):
    text = ONE.replace("Öl", "&agr;&mgr;&ohgr; &Dgr;&THgr;&OHgr;")
    assert only(read(tmp_path, text)).title == "H2O – αμω ΔΘΩ"


def test_wrong_encoding_is_named(tmp_path):
    assert errors(read(tmp_path, ONE.encode("cp1252")))[0].startswith("line 6: the text is not in")


def test_xml_of_something_else(tmp_path):
    assert (
        "no patent records" in errors(read(tmp_path, "<html><p>Not found</p></html>", "a.xml"))[0]
    )


@pytest.mark.parametrize(
    ("written", "symbol"),
    [
        (" 7C 07C  29/44   A", "C07C 29/44"),
        ("D02G   3/02        19680901AFI20051108BHEP", "D02G 3/02"),
        ("G03B  17/    00            A I", "G03B 17/00"),
        ("G06F 1516", "G06F 15/16"),
        ("G06F  700", "G06F 7/00"),
        ("C07D48704", "C07D 487/04"),
        ("H02K0016000000", "H02K 16/00"),
        ("H01M0010052500", "H01M 10/0525"),
        ("A24B   15/18    (2006.01)", "A24B 15/18"),
        ("1402", None),
    ],
)
def test_ipc_forms(written, symbol):
    assert values.ipc(written) == symbol


def test_priority_with_its_office_before_its_date(tmp_path):
    text = "<PATDOC CY=EP DNUM=1><SDOBI><B300><B310>7<B330><CTRY>JP<B320><DATE>19900101</PATDOC>"
    (priority,) = only(read(tmp_path, text)).priorities
    assert (priority.office, priority.number, str(priority.date)) == ("JP", "7", "1990-01-01")


def test_deceased_inventor_is_an_inventor(tmp_path):
    text = """<us-patent-grant><bib><publication-reference><document-id><country>US</country>
    <doc-number>1</doc-number></document-id></publication-reference><parties><inventors>
    <deceased-inventor><last-name>Roe</last-name></deceased-inventor></inventors></parties></bib>
    </us-patent-grant>"""
    assert only(read(tmp_path, text)).inventors == ("Roe",)
