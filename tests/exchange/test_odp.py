import json
from datetime import date

import pytest

from discmaker.exchange import odp
from discmaker.model.records import Priority
from tests.exchange.given import as_saved, errors, only, read, sources


def application(number="11000001", **more):
    data = {
        "inventionTitle": "RÜHRWERK [FAST]",
        "filingDate": "2019-01-02",
        "patentNumber": number,
        "grantDate": "2021-05-11",
        "uspcSymbolText": "429/012.500",
        "cpcClassificationBag": ["H01M  50/46", "Y02E60/10"],
        "applicantBag": [{"applicantNameText": "Example Co., Ltd."}],
        "inventorBag": [{"firstName": "Ada", "lastName": "Sample", "inventorNameText": "Ada S"}],
    }
    claim = {"ipOfficeName": "GERMANY", "filingDate": "2018-01-03", "applicationNumberText": "1.5"}
    return {
        "applicationNumberText": "16000001",
        "applicationMetaData": data | more,
        "foreignPriorityBag": [claim],
    }


def answer(*applications, indent=2):
    whole = {"count": len(applications), "patentFileWrapperDataBag": applications, "request": "1"}
    return json.dumps(whole, indent=indent, ensure_ascii=False)


ANSWER = answer(application())


def test_grant(tmp_path):
    record = only(read(tmp_path, ANSWER))
    assert (str(record.id), record.published) == ("US11000001", date(2021, 5, 11))
    assert (record.application_number, record.application_date) == ("16000001", date(2019, 1, 2))
    assert record.priorities == (Priority("DE", "1.5", date(2018, 1, 3)),)
    assert (record.national_classes, record.cpc) == (("429/12.5",), ("H01M 50/46", "Y02E 60/10"))
    assert (record.applicants, record.inventors) == (("Example Co., Ltd.",), ("Sample Ada",))


def test_however_it_is_saved(tmp_path):
    wanted, one = only(read(tmp_path, ANSWER)), application()
    others = [json.dumps(each) for each in (one, [one], {"patentdata": [one]})]
    for data in [*as_saved(ANSWER), answer(one, indent=None), *others]:
        assert only(read(tmp_path, data)) == wanted
    legacy = read(tmp_path, ANSWER.encode("cp1252"))
    assert legacy.records == [wanted]
    assert "read as cp1252" in legacy.findings[0].message


@pytest.mark.parametrize("written", ["US20200012345A1", "US 2020-0012345 A1"])
def test_application_and_its_grant(tmp_path, written):
    both = application(earliestPublicationNumber=written, earliestPublicationDate="2020-01-09")
    found = {str(each.id): str(each.published) for each in read(tmp_path, answer(both)).records}
    assert found == {"US20200012345A1": "2020-01-09", "US11000001": "2021-05-11"}


def test_wipo_s_number_counts_only_for_the_international_application(tmp_path):
    wipo = {"pctPublicationNumber": "WO 2009/064413", "pctPublicationDate": "2009-05-22"}
    national = application(**wipo)
    international = application(None, **wipo) | {"applicationNumberText": "PCTUS0812345"}
    found = [each.record for each in sources(tmp_path, answer(national, international))]
    assert [(str(each.id), each.application_number) for each in found] == [
        ("US11000001", "16000001"),
        ("WO2009064413", "US0812345"),
    ]


def test_unpublished_and_bad_applications_hide_no_other(tmp_path):
    text = answer(application(None), application(grantDate="soon"), application("D900001"))
    result = read(tmp_path, text)
    assert [str(each.id) for each in result.records] == ["USD900001"]
    assert errors(result)[0].startswith("line 37: 'soon' is not a date")
    assert "1 application with no publication's number" in result.findings[-1].message


@pytest.mark.parametrize("chunk", [1000, 1001, 1777])
@pytest.mark.parametrize("form", ["answer", "lines"])
def test_bulk_file_is_read_in_pieces(tmp_path, monkeypatch, chunk, form):
    monkeypatch.setattr(odp, "_CHUNK", chunk)
    numbers = [str(11_000_000 + n) for n in range(40)]
    held = [application(number, remark="x" * 97 * n) for n, number in enumerate(numbers)]
    text = answer(*held) if form == "answer" else "\n".join(map(json.dumps, held))
    assert [each.record.id.number for each in sources(tmp_path, text)] == numbers


def test_list_that_is_cut_between_applications_is_an_error(tmp_path):
    assert "cut off" in errors(read(tmp_path, ANSWER.rpartition("]")[0]))[0]


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("KOREA, REPUBLIC OF", "KR"),
        ("KOREA, DEMOCRATIC PEOPLE'S REPUBLIC OF", "KP"),
        ("EUROPEAN PATENT OFFICE (EPO)", "EP"),
        ("EUROPEAN UNION INTELLECTUAL PROPERTY OFFICE", "EM"),
        ("TAIWAN, PROVINCE OF CHINA", "TW"),
        ("United Kingdom", "GB"),
        ("ATLANTIS", None),
    ],
)
def test_offices_by_name(name, code):
    assert odp.office_code(name) == code


def test_the_flat_answers_of_2024(tmp_path):
    flat = application()["applicationMetaData"] | {
        "applicationNumberText": "16000001",
        "uspcSymbolText": None,
        "class/subclass": "429/012500",
        "applicantBag": [{"applicant": "Example Co., Ltd."}],
        "foreignPriorityBag": [
            {"countryName": "GERMANY", "filingDate": "2018-01-03", "priorityNumberText": "1.5"}
        ],
    }
    old = only(read(tmp_path, json.dumps({"count": 1, "patentBag": [flat], "request": "1"})))
    assert old == only(read(tmp_path, answer(application())))
