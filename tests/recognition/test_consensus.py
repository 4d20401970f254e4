from datetime import date

import pytest

from discmaker.model.numbers import parse_id
from discmaker.model.records import Record
from discmaker.recognition.consensus import Witness, agreed
from discmaker.recognition.spelling import tokens


def vote(field, *values, doubted="", text=""):
    sure = frozenset(tokens(str(values))) - set(tokens(doubted))
    records = (Record(parse_id("EP1A1"), **{field: value}) for value in values)
    return getattr(agreed([Witness(record, sure) for record in records], text), field)


def title(*readings, **options):
    return vote("titles", *({"und": each} for each in readings), **options).get("und")


def test_a_checked_value_must_not_be_contradicted():
    one, other = date(2020, 1, 1), date(2020, 1, 8)
    assert vote("published", None, one, None) == one
    assert vote("published", one, other, None) is None
    assert vote("published", one, other, other) == other


def test_names_need_two_readings_and_a_first():
    assert vote("inventors", ("Roe", "Dce", "Poe"), ("Roe", "Doe", "Poe")) == ("Roe", "Poe")
    assert vote("inventors", ("Rce", "Doe"), ("Roe", "Doe")) == ()
    assert vote("inventors", ("Roe",), ()) == ()
    assert vote("inventors", ("Roe",), ("Roe",), doubted="Roe") == ()


def test_titles():
    assert title("A FOLDING LADDER", "A FOLDING LADDFR") is None
    assert title("A FOLDlNG LADDER", "A FOLDING LADDFR", "4 FOLDING LADDER") == "A FOLDING LADDER"
    assert title("LADDER", "LADDFR", text="LADDER. A ladder is") == "LADDER"
    assert title("FOLDING", "FOLDING LADDER", text="FOLDING. It is folding") is None
    assert title("FOLDING LADDER", "FOLDING", "FOLDING") is None


@pytest.mark.parametrize("misread", ["折り畳み式の梯了", "折り畳式の梯子", "折り畳みみ式の梯子"])
def test_the_text_mends_one_character_of_an_asian_title(misread):
    text = f"{misread}。折り畳み式の梯子を提供する。請求項１に記載の折り畳み式の梯子。"
    assert title(misread, misread, text=text) == "折り畳み式の梯子"
