import re
from dataclasses import replace
from datetime import date

import pymarc
import pytest
from pymarc import Field, Indicators, Subfield

from discmaker.exchange.marc.reader import read_control
from discmaker.exchange.marc.writer import to_marc
from discmaker.exchange.values import Values
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Priority, Record
from tests import outside
from tests.exchange.given import FULL, errors, only, read, written


def field(tag, *subfields):
    return Field(tag, Indicators(" ", " "), [Subfield(each[0], each[1:]) for each in subfields])


def test_yaz_reads_both_forms_alike(tmp_path):
    record, dumps = replace(FULL, disc="PatFacs 1991 65", pages=3), []
    for form in ("marc", "marcxml"):
        (tmp_path / form).write_bytes(written(form, record))
        dumps.append(
            outside.judge("yaz-marcdump", "-i", form, tmp_path / form)
            .stdout.decode()
            .splitlines()[1:]
        )
    assert dumps[0] == dumps[1]
    assert [line[7:] for line in dumps[0] if line.startswith("013")] == [
        "$a 91-443813 $c A1 $d 19910828 $e published $f EP",
        r"$a 91-301234 $c application $d 19910218 $e filed $f EP $8 3\u",
        r"$a 90-12345 $b ja $c priority application $d 19900219 $e filed $8 4\u",
        "$c priority application $d 19900301 $e filed $f SzGeWIPO",
        "$a 07/480,001 $b xxu $c priority application",
    ]
    assert {
        "245 10 $a Stirrer $7 (dpeloe)eng",
        "773 0  $t PatFacs 1991 65",
        "084    $a B01F 27/00 $2 ipc",
    } <= set(dumps[0])
    fixed = to_marc(record)["008"].data
    assert (len(fixed), fixed[7:11], fixed[24], fixed[35:38]) == (40, "1991", "j", "ger")


def examples():
    """Field 013's examples. In our text, `~~` stands around a subfield's code, not always well."""
    text = (
        outside.shared("standards/marc21-013.fr.txt")
        .read_text("utf-8")
        .replace("invention\n", "invention ")
    )
    for line in re.findall(r"013 ~~(?:bb|00)~~(.*)", text):
        line = re.sub(r" \[.*", "", line).replace("~~b~~~~c~~", "~~c~~")
        line = re.sub(r"~~(b[a-z]{2,3}|cA)~~(?=~~)", lambda m: f"~~{m[1][0]}~~{m[1][1:]}", line)
        yield field("013", *map("".join, re.findall(r"~~([a-f])~~([^~]*)", line)))


def test_each_example_of_the_standard_parses(tmp_path):
    wanted = [
        "DE SC41534 19671108",
        "US 121204 19700822",
        "IT 19001 19730102",
        "US 365442 19820405",
        "WO US1336 19820928",
        "US 13005 19920217",
        "DE SC41534 19671108",
        "NL 948 19840326",
        "US 123456 19700414",
        "US 10077 19930322",
        "US 2202467 19740305",
        "OA 57623 19820213",
    ]
    reader = Values("here")
    controls = [read_control(each, reader) for each in examples()]
    assert [f"{each.office} {each.number} {each.day:%Y%m%d}" for each in controls] == wanted
    assert (controls[2].kind, controls[-1].role, reader.findings) == ("B", "priority", [])
    result = read(tmp_path, pymarc.Record(fields=list(examples())).as_marc())
    assert (result.findings, len(result.records)) == ([], 10)
    assert {"IT19001B", "DESC41534", "WOUS1982001336A"} <= {str(each.id) for each in result.records}


def catalogued(**options):
    fields = [
        field("013", "a92-5123456", "bxxu", "cA", "d19920623"),
        field("100", "aMüller, Hans,", "einventor."),
        field("245", "aStirrer :", "bfor oils /"),
        field("710", "aExample, Inc.", "eassignee."),
    ]
    return pymarc.Record(fields=fields, **options)


def test_a_librarys_record_in_marc_8(tmp_path):
    (tmp_path / "utf8").write_bytes(catalogued(force_utf8=True).as_marc())
    old = outside.judge(
        "yaz-marcdump", "-f", "utf8", "-t", "marc8", "-l", "9=32", "-o", "marc", tmp_path / "utf8"
    ).stdout
    assert b"\xe8u" in old
    record = only(read(tmp_path, old))
    assert (str(record.id), record.published) == ("US5123456A", date(1992, 6, 23))
    assert (record.title, record.inventors, record.applicants) == (
        "Stirrer : for oils",
        ("Müller Hans",),
        ("Example, Inc.",),
    )


def test_marcxml_within_another_record(tmp_path):
    inner = pymarc.record_to_xml(catalogued(), namespace=True).decode()
    text = f"<OAI-PMH><record><header/><metadata>{inner}</metadata></record></OAI-PMH>"
    assert str(only(read(tmp_path, text)).id) == "US5123456A"


def test_books_are_no_patents(tmp_path):
    book = pymarc.Record(fields=[field("110", "aA society"), field("245", "aA book")])
    for data in (book.as_marc(), pymarc.record_to_xml(book, namespace=True)):
        assert "holds no patents" in errors(read(tmp_path, data))[0]
    mixed = read(tmp_path, book.as_marc() + catalogued().as_marc())
    assert (mixed.ok, len(mixed.records), len(mixed.findings)) == (True, 1, 1)


def test_record_too_long_for_iso_2709():
    with pytest.raises(FormatError, match="marcxml"):
        written("marc", replace(FULL, abstracts={"en": "x" * 100_000}))


def of_fields(folder, *fields):
    return only(read(folder, pymarc.Record(fields=fields, force_utf8=True).as_marc()))


def test_date_of_filing_is_not_that_of_publication(tmp_path):
    patent, filed, granted = ("a5,000,000", "bxxu", "cA"), ("d19890101", "efiled"), "d19910319"
    one = of_fields(tmp_path, field("013", *patent, *filed, granted, "egranted"))
    two = of_fields(
        tmp_path, field("013", *patent, granted), field("013", "a07/123,456", "bxxu", *filed)
    )
    assert one == replace(two, application_number=None)
    assert (one.published, one.application_date) == (date(1991, 3, 19), date(1989, 1, 1))


@pytest.mark.parametrize(
    ("subfields", "document"),
    [
        ("a2003-123456 bja cA", "JP2003123456A"),
        ("a16-0148332 bxxu cA1 d20160526", "US20160148332A1"),
        ("a01-6285999 bxxu cB1 d20010904", "US6285999B1"),
        ("a2003123456 bvra cA1", "AU2003123456A1"),
    ],
)
def test_year_that_belongs_to_the_number(tmp_path, subfields, document):
    assert str(of_fields(tmp_path, field("013", *subfields.split())).id) == document


def test_inventor_who_applies_with_a_firm_is_a_person():
    marc = to_marc(replace(FULL, applicants=("Muster Jürgen", "Example Ltd")))
    assert [each.tag for each in marc.fields if each.get("4") == "pta"] == ["700", "710"]


def test_deleted_record_is_left_out_in_both_forms(tmp_path):
    marc = catalogued(leader="00000dam a2200000   4500")
    for data in (marc.as_marc(), pymarc.record_to_xml(marc, namespace=True)):
        result = read(tmp_path, data)
        assert not result.records
        assert "marked deleted" in result.findings[0].message


def test_body_keeps_its_subordinate_units(tmp_path):
    body = field("710", "aUnited States.", "bDepartment of Energy,", "eassignee.")
    record = of_fields(tmp_path, field("013", "a5123456", "bxxu", "cA"), body)
    assert record.applicants == ("United States. Department of Energy",)


def test_letters_that_marc_8_lacks_are_not_dropped_in_silence(tmp_path):
    data = catalogued(force_utf8=True).as_marc().replace("ü".encode(), b"\xfc\xdf")
    (finding,) = read(tmp_path, data[:9] + b" " + data[10:]).findings
    assert "neither UTF-8 nor MARC-8" in finding.message


@pytest.mark.parametrize(
    "case",
    [
        "JP|2010-529836|2007|10-529836",
        "JP|H11-086556|1999|99-86556",
        "JP|特願昭57-123456||82-123456",
        "JP|63-12345|1988|88-12345",
        "JP|290123/89|1989|89-290123",
        "JP|290123|1989|89-290123",
        "JP|201234|1989|89-201234",
        "WO|PCT/US82/01336|1982|82-US1336",
        "WO|KR2009/006271||09-KR6271",
        "KR|10-2008-0107376|2008|08-107376",
        "EP|16833867.1|2014|16-833867",
        "US|06/365,442|1982|82-365442",
        "US|14/947,996|2015|15-947996",
        "US|14/947,996||14/947,996",
        "NL|8400948|1984|84-948",
        "NL|1010536|1998|98-1010536",
        "DE|Z 17059|1927|27-Z17059",
        "DE|20 2020 106 111.9|2020|20-106111",
        "CN|201910960132.1|2018|19-10960132",
        "AT|A 60163/2024|2024|24-A60163",
        "GB|23,805/20|1920|20-23805",
        "RU|2021120045|2019|21-120045",
        "TW|108135020|2019|19-135020",
    ],
)
def test_year_comes_from_the_number_and_only_otherwise_from_the_date(tmp_path, case):
    office, number, year, wanted = case.split("|")
    priority = Priority(office, number, date(int(year), 6, 1) if year else None)
    record = Record(FULL.id, priorities=(priority,))
    assert to_marc(record).get_fields("013")[1]["a"] == wanted
    assert only(read(tmp_path, written("marc", record))) == record


@pytest.mark.parametrize(
    ("document", "wanted"),
    [
        ("US 6285999 B1", "98-6285999"),
        ("WO 2010050748 A2", "10-050748"),
        ("JP H11086556 A", "99-086556"),
    ],
)
def test_year_of_a_publication(document, wanted):
    dates = {"published": date(2011, 9, 4), "application_date": date(1998, 1, 9)}
    assert to_marc(Record(DocumentId(*document.split()), **dates))["013"]["a"] == wanted


def test_numbers_as_the_releases_wrote_them(tmp_path):
    record = of_fields(
        tmp_path,
        field("013", "a11-2011501429", "bja", "cA", "d20110106", "epublished"),
        field("013", "a07-2010-529836", "bja", "capplication", "d20071109", "efiled"),
        field("884", "adiscmaker"),
    )
    assert (str(record.id), record.application_number) == ("JP2011501429A", "2010-529836")
