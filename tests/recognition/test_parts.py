from dataclasses import replace

import pytest

from discmaker.model.findings import as_ranges
from discmaker.model.numbers import parse_id
from discmaker.model.records import Record
from discmaker.recognition.documents import fill_gaps, read_document
from tests.recognition.test_front_pages import (
    CN_2005,
    EP_GERMAN,
    JP_1998,
    KR_2005,
    US_1969,
    US_GRANT,
    WO_1999,
)
from tests.recognition.typed import body, page

CLAIMS = "1. A ladder comprising a hinge.\n2. The ladder of claim 1, in wood.\n"
JAPANESE = "この梯子は二つの部分からなり、蝶番によって折り畳むことができる。\n" * 3
KOREAN = "이 사다리는 두 부분으로 되어 있으며 경첩에 의해 접을 수 있다.\n" * 3


def sheet(number, count):
    return page(f"U.S. Patent     Feb. 2, 2010     Sheet {number} of {count}     US 7,654,321 B2")


def headed(text):
    return page(f"head\n\n\n\n{text}")


def parts(name, *pages):
    record = read_document(parse_id(name), [page(p) if isinstance(p, str) else p for p in pages])
    return " ".join(f"{name[:4]}:{as_ranges(numbers)}" for name, numbers in record.parts.items())


@pytest.mark.parametrize(
    "claims",
    [
        f"What is claimed is:\n{CLAIMS}",
        CLAIMS,
        "1-20. (canceled)\n21. A ladder.\n22. The ladder according to claim 21, in wood.",
        "Having described my invention, what I claim as new is—\nA ladder with a hinge.",
        "1. A ladder comprising a hinge.",
    ],
)
def test_us_claims_with_or_without_a_heading(claims):
    listed = body("1. A first embodiment.\n2. The ladder of embodiment 1.\nthe appended\nclaims.")
    pages = (
        US_GRANT,
        "US 7,654,321 B2\nPage 2",
        None,
        sheet(2, 2),
        listed,
        body(),
        body("", claims),
    )
    assert parts("US7654321B2", *pages) == "bibl:1-2 abst:1 desc:5-7 clai:7 draw:3-4"


def test_a_part_runs_over_unread_pages_as_far_as_it_is_seen():
    start = (US_GRANT, None, None, body(), None, body())
    assert parts("US7654321B2", *start) == "bibl:1 abst:1 desc:4-6 draw:2-3"
    assert parts("US7654321B2", *start, None) == "bibl:1 abst:1 desc:4-6 draw:2-3"
    later = body("", "7. The ladder of claim 1, in steel.\n8. The ladder of claim 7, in red.")
    assert parts("US7654321B2", *start, None, later) == "bibl:1 abst:1 desc:4-6 clai:8 draw:2-3"
    assert (
        parts("US7654321B2", *start, body("", CLAIMS)) == "bibl:1 abst:1 desc:4-7 clai:7 draw:2-3"
    )
    assert parts("US7654321B2", US_GRANT, None, None, None, None) == "bibl:1 abst:1"


def test_an_old_us_patent_begins_with_its_drawings():
    correction = page("UNITED STATES PATENT OFFICE\nCERTIFICATE OF CORRECTION")
    pages = (None, None, US_1969, body("", f"We claim:\n{CLAIMS}"), correction)
    assert parts("US3450001A", *pages) == "bibl:3 desc:3-4 clai:4 draw:1-2 amen:5"


def test_ep():
    claims = headed("Patentansprüche\n1. Leiter mit einem Gelenk.")
    cited = page("IN DER BESCHREIBUNG AUFGEFÜHRTE DOKUMENTE")
    pages = (EP_GERMAN, body("Beschreibung"), claims, body("Claims", CLAIMS), None, None, cited)
    assert parts("EP3900001B1", *pages) == "bibl:1 desc:2 clai:3-4 draw:5-6"
    # In this kind, a page without words may as well be the search report.
    assert "draw" not in parts("EP3900001A1", EP_GERMAN.replace("B1", "A1"), *pages[1:])


def test_wo():
    pages = (
        WO_1999,
        page("FOR THE PURPOSES OF INFORMATION ONLY"),
        body(),
        headed(f"CLAIMS\n{CLAIMS}"),
        headed("wherein the hinge is of steel."),
        body("AMENDED CLAIMS", CLAIMS),
        page("1/2\nFig. 1"),
        page("Description\n12"),
        body("Claims\n1. X", head="INTERNATIONAL SEARCH REPORT"),
    )
    expected = "bibl:1-2 abst:1 desc:3 clai:4-5 draw:7-8 sear:9 amen:6"
    assert parts("WO1999012001A1", *pages) == expected


def test_jp():
    pages = (
        JP_1998,
        headed(f"【特許請求の範囲】\n{JAPANESE}"),
        headed(f"{JAPANESE}【発明の詳細な説明】\n{JAPANESE}【図１】梯子の図である。"),
        headed("【図１】      【図２】"),
        headed(f"【手続補正書】\n【特許請求の範囲】\n{JAPANESE}"),
        page("フロントページの続き"),
    )
    assert parts("JPH10300001A", *pages) == "bibl:1, 6 desc:3 clai:2-3 draw:4 amen:5"


@pytest.mark.parametrize(
    ("claims", "description"),
    [("명 세 서\n청구범위", "발명의 설명"), ("특허청구의 범위", "명 세 서")],
)
def test_kr(claims, description):
    text = headed(f"{description}\n{KOREAN}도면의 간단한 설명\n{KOREAN}도면\n도면1")
    pages = (KR_2005, headed(f"{claims}\n청구항 1\n{KOREAN}"), text, None)
    assert parts("KR20050012001A", *pages) == "bibl:1 desc:3 clai:2 draw:3-4"


def test_a_chinese_front_page_counts_the_parts():
    front = CN_2005 + "\n\n权利要求书1页 说明书2页 附图1页"
    assert parts("CN1587001A", front, *[None] * 4) == "bibl:1 desc:3-4 clai:2 draw:5"
    assert parts("CN1587001A", front, *[None] * 6) == "bibl:1"


def test_the_offices_data_wins_and_the_rest_is_marked():
    texts = [page(US_GRANT), sheet(1, 2), sheet(2, 2), body(), body("", CLAIMS)]
    read = read_document(parse_id("US7654321B2"), texts)
    given = replace(read, application_date=None, ipc=(), titles={"en": "Ladder"})
    filled = fill_gaps(given, read)
    assert (filled.title, filled.ipc) == ("Ladder", ("E06C 1/383", "E06C 7/08"))
    assert filled.from_pages == ("application", "ipc")
    marked = fill_gaps(Record(read.id, parts={"description": [2, 3, 4]}), read)
    assert marked.parts["description"] == [2, 3, 4]
    assert (marked.parts["claims"], "drawings" in marked.parts) == ([5], False)
    assert "parts" in marked.from_pages
