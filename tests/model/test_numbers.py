import pytest

from discmaker.model.errors import FormatError
from discmaker.model.numbers import id_from_columns, id_from_index, parse_id
from discmaker.model.offices import NUMBERING

WRITTEN = [
    ("EP0443813A1", "EP0443813A1", "00443813"),
    ("ep 443 813 a1", "EP0443813A1", "00443813"),
    ("EP_0443813_A1", "EP0443813A1", "00443813"),
    ("ＥＰ－0443813－Ａ１", "EP0443813A1", "00443813"),
    ("US 6,285,999 B1", "US6285999B1", "06285999"),
    ("US D155,564 S", "USD155564S", "D0155564"),
    ("USD0155564S", "USD155564S", "D0155564"),
    ("USRE23171E", "USRE23171E", "RE023171"),
    ("USPP881P", "USPP881P", "PP000881"),
    ("US2006142694A1", "US20060142694A1", "06142694"),
    ("US 2016/0148332 A1", "US20160148332A1", "16148332"),
    ("WO 78/00001 A1", "WO1978000001A1", "78000001"),
    ("WO9912345A1", "WO1999012345A1", "99012345"),
    ("WO 2026/044310 A1", "WO2026044310A1", "26044310"),
    ("JP-H1186556-A", "JPH11086556A", "11086556"),
    ("JP-H01186556-A", "JPH01186556A", "01186556"),
    ("DE 10 2014 219 223 A1", "DE102014219223A1", "14219223"),
    ("BR-0001785-A", "BR0001785A", "00001785"),
    ("BR1785A", "BR0001785A", "00001785"),
    ("GB 0915553 D0", "GB0915553D0", "00915553"),
    ("GB0915553A", "GB915553A", "00915553"),
    ("SE0201234L", "SE0201234L", "00201234"),
    ("SE0512345C2", "SE512345C2", "00512345"),
    ("ECSP045123A", "ECSP045123A", "SP045123"),
    ("BR PI 0108380-5 B1", "BRPI0108380B1", "I0108380"),
    ("BR 11 2020 023040-5 A2", "BR112020023040A2", "20023040"),
    ("BR-C10803465-F1", "BRC10803465F1", "10803465"),
    ("JP1999086556A", "JPH11086556A", "11086556"),
    ("JP 1985-1234 U", "JPS60001234U", "60001234"),
    ("JP1989123456A", "JP1989123456A", "89123456"),
    ("\u200eEP\u200f0443813A1\u202c", "EP0443813A1", "00443813"),
    ("JP 2010-1 A", "JP2010000001A", "10000001"),
    ("JP2010-12345A", "JP2010012345A", "10012345"),
    ("JP 6982925 B2", "JP6982925B2", "06982925"),
    ("JP WO2018/134950 A1", "JPWO2018134950A1", "18134950"),
    ("KR 10-2012-0066304 A", "KR20120066304A", "12066304"),
    ("KR1020120066304A", "KR20120066304A", "12066304"),
    ("KR20120066304A", "KR20120066304A", "12066304"),
    ("KR 20-2015-0000637 U", "KR20150000637U", "15000637"),
    ("KR 0142445 B1", "KR100142445B1", "00142445"),
    ("KR0114303Y1", "KR200114303Y1", "01114303"),
    ("KR 10-2381543 B1", "KR102381543B1", "02381543"),
    ("GEP20135837B", "GEP20135837B", "20135837"),
    ("IN00496MUM2008 A", "IN496MUM2008A", "6MUM2008"),
    ("IN 496/MUM/2008 A", "IN496MUM2008A", "6MUM2008"),
    ("IN2014DN09887A", "IN2014DN09887A", "14N09887"),
    ("SG11201401234VA", "SG11201401234VA", "1401234V"),
    ("HUE012345T2", "HUE12345T2", "E0012345"),
    ("US X3766½ A", "USX3766HA", "X003766H"),
    ("US X3766 1/2 A", "USX3766HA", "X003766H"),
    ("USX003766HA", "USX3766HA", "X003766H"),
    ("DE000019812345A1", "DE19812345A1", "19812345"),
    ("US0000D0155564S", "USD155564S", "D0155564"),
]


@pytest.mark.parametrize(("written", "document", "index_number"), WRITTEN)
def test_numbers_as_people_write_them(written, document, index_number):
    found = parse_id(written)
    assert (str(found), found.index_number) == (document, index_number)
    assert parse_id(document) == found == found.current()
    assert id_from_columns(found.office, found.number, found.kind) == found


@pytest.mark.parametrize(
    ("held", "today"),
    [
        ("BR 1785 A", "BR0001785A"),
        ("BR PI108380 B1", "BRPI0108380B1"),
        ("JP 1999086556 A", "JPH11086556A"),
        ("JP 199312345 A", "JPH05012345A"),
        ("JP 20101 A", "JP2010000001A"),
        ("KR 1020120066304 A", "KR20120066304A"),
        ("KR 142445 B1", "KR100142445B1"),
    ],
)
def test_a_number_of_format_1_stays_as_stored_and_is_known_by_its_new_form(held, today):
    stored = id_from_columns(*held.split())
    assert (str(stored), str(stored.current())) == (held.replace(" ", ""), today)
    assert stored in parse_id(today).spellings()


@pytest.mark.parametrize(
    ("columns", "published", "issued", "document"),
    [
        ("US 02488002 A1", None, 1998, "US2488002A1"),
        ("US 02088002 A1", None, 1998, "US2088002A1"),
        ("US 02088002 A1", None, 2002, "US20020088002A1"),
        ("US 02088002 A1", 1937, 2002, "US2088002A1"),
        ("US 02088002 A1", None, 2015, "US02088002A1"),
        ("US 16148332 A1", None, None, "US20160148332A1"),
        ("WO 09112345 A1", None, 1991, "WO1991012345A1"),
        ("WO 09112345 A1", None, 2009, "WO2009112345A1"),
        ("WO 09112345 A1", None, None, "WO09112345A1"),
        ("WO 91012345 A1", None, None, "WO1991012345A1"),
        ("EP 00000000 A1", None, None, "EP00000000A1"),
    ],
)
def test_no_century_is_invented(columns, published, issued, document):
    assert str(id_from_index(*columns.split(), published, issued)) == document


@pytest.mark.parametrize(
    "written", ["IMG0001", "EP0A1", "EP443813", "443813A1", "WO12345A1", "EP1234567890123456A1"]
)
def test_what_is_no_whole_number_is_refused(written):
    with pytest.raises(FormatError):
        parse_id(written)


def test_documents_sort_by_office_then_number_with_letters_last_then_kind():
    order = ["EP0000009B1", "EP0000010A1", "EP0000010A3", "US9A", "US11960514B1", "USD5S", "USPP1P"]
    assert list(map(str, sorted(map(parse_id, reversed(order))))) == order


def test_an_offices_code_is_never_letters_of_the_default_offices_number():
    for office in NUMBERING:
        for text in (f"{office} 1282938 B1", "EP0443813A1", "US6285999B1"):
            assert parse_id(text, office) == parse_id(text)
    assert str(parse_id("MI20011234A1", "IT")) == "ITMI20011234A1"
