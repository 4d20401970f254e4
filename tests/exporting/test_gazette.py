"""The gazette, as poppler reads it."""

import re
import shutil

import pytest

import discmaker
from tests import made
from tests.outside import judge

RECORDS = """id,title,abstract,ipc,applicants,published,drawings_pages
EP1A1,Late #panic() $x$,Of class G,G01J 3/04,Zeta AG,2026-03-04,2
EP2A1,やかん \U00013000,Of class A,A47J 27/21; G01J 3/025,Ärger GmbH; Zeta AG,2026-03-04,
EP3A1,Unclassed,,,,2026-03-04,
EP4A1,Early,Of class G too,G01J 3/025,Beta BV,2026-03-04,2
"""


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gazette")
    batch = made.batch(folder / "in", "EP1A1", "EP2A1", "EP3A1", "EP4A1")
    (batch / "records.csv").write_text(RECORDS, "utf-8")
    return made.build(batch, folder / "out").discs[0].path.parent


def pages(pdf):
    text = judge("pdftotext", "-raw", pdf, "-").stdout.decode()
    return [" ".join(re.sub(r"\.{2,}", " ", page).split()) for page in text.split("\f")[:-1]]


def test_entries_go_by_class_and_indexes_name_their_pages(series, tmp_path):
    result = discmaker.export(series, tmp_path / "g.pdf", to="gazette")
    title, entries, numbers, applicants, classes = pages(tmp_path / "g.pdf")
    assert "Test 2026 1 4 documents Published 2026-03-04" in title
    assert re.findall("EP0*([0-9])A1", entries) == ["2", "4", "1", "3"]
    assert "(54) Late #panic() $x$ (51) G01J 3/04" in entries
    assert "やかん ?" in entries
    assert [(each.rule, "U+13000" in each.message) for each in result.findings] == [
        ("export.characters", True)
    ]
    assert re.findall("EP0*([0-9])A1 ([0-9])", numbers) == [(n, "2") for n in "1234"]
    assert re.findall(r"\w+ (?:AG|BV|GmbH)", applicants) == ["Ärger GmbH", "Beta BV", "Zeta AG"]
    assert re.findall("[AG][0-9]{2}J [0-9/]+", classes) == ["A47J 27/21", "G01J 3/025", "G01J 3/04"]
    assert len(judge("pdfimages", "-list", tmp_path / "g.pdf").stdout.splitlines()) == 2 + 2
    discmaker.export(series, tmp_path / "again.pdf", to="gazette")
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "g.pdf").read_bytes()


def test_a_query_is_named_and_so_are_drawings_that_are_not_at_hand(tmp_path):
    batch = made.batch(tmp_path / "in", "EP1A1", "EP4A1")
    (batch / "records.csv").write_text(RECORDS, "utf-8")
    made.build(batch, tmp_path / "out").discs[0].path.unlink()
    result = discmaker.export(tmp_path / "out", tmp_path / "g.pdf", to="gazette", query="TI=early")
    assert (
        "1 document Published 2026-03-04 Only those that answer TI=early" in pages(result.path)[0]
    )
    assert [each.message[-11:] for each in result.findings if each.rule == "export.no-figure"] == [
        "EP0000004A1"
    ]


def test_a_discs_gazette_lists_the_corrections_and_withdrawals_that_it_carries(tmp_path):
    series = tmp_path / "out"
    first = made.build(made.batch(tmp_path / "a", "EP1A1", "EP2A1", "EP3A1"), series).discs[0].path
    (tmp_path / "fix.csv").write_text("id,title\nEP1A1,Teapot #1\n")
    discmaker.correct(series, tmp_path / "fix.csv", date="2026-03-12")
    discmaker.correct(series, withdraw="EP2A1", reason="Court order", date="2026-03-13")
    second = made.build(made.batch(tmp_path / "b", "EP4A1"), series).discs[0].path
    discmaker.correct(series, withdraw="EP3A1", reason="On no disc yet", date="2026-03-20")
    alone = shutil.copy(second, tmp_path)
    for count, source in enumerate((alone, second, series)):
        result = discmaker.export(source, tmp_path / f"{count}.pdf", to="gazette")
        corrections, withdrawals = pages(result.path)[2:4]
        assert (
            "EP0000001A1 2026-03-12 On Test 2026 1: titles corrected Now: Teapot #1" in corrections
        )
        assert "EP0000002A1 2026-03-13 On Test 2026 1: withdrawn (Court order)" in withdrawals
        assert "EP0000003A1" not in withdrawals
    result = discmaker.export(first, tmp_path / "first.pdf", to="gazette")
    assert "Withdrawals" not in "".join(pages(result.path))
