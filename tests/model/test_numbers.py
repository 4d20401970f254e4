import pytest

from discmaker.model.errors import FormatError
from discmaker.model.numbers import parse_id


@pytest.mark.parametrize(
    ("written", "document", "index_number"),
    [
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
    ],
)
def test_numbers_as_people_write_them(written, document, index_number):
    found = parse_id(written)
    assert (str(found), found.index_number) == (document, index_number)


@pytest.mark.parametrize(
    "written", ["IMG0001", "EP0A1", "EP443813", "443813A1", "WO12345A1", "EP1234567890123456A1"]
)
def test_what_is_no_whole_number_is_refused(written):
    with pytest.raises(FormatError):
        parse_id(written)


def test_documents_sort_by_office_then_number_with_letters_last_then_kind():
    order = ["EP0000009B1", "EP0000010A1", "EP0000010A3", "US9A", "US11960514B1", "USD5S", "USPP1P"]
    assert list(map(str, sorted(map(parse_id, reversed(order))))) == order
