"""A page costs a page, and one reader stalls no other."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from unittest.mock import Mock

import pikepdf
import pytest

from discmaker.disc import fulltext, names
from discmaker.model.errors import FormatError
from discmaker.pages.pdf.writer import stream_pdf
from discmaker.sources import pages
from tests.pages.test_pdf_writer import row, worded
from tests.searching.cases import IDS
from tests.web import driving
from tests.web.driving import fetch

NAME = "Test 2026 1"


@pytest.fixture(scope="module")
def document(text_cases_disc):
    with driving.serving(text_cases_disc.parent) as url:
        yield f"{url}api/documents/{IDS['U']}"


def test_one_pages_words_decode_that_page_alone(document, monkeypatch):
    monkeypatch.setattr(fulltext, "decode_page", decode := Mock(wraps=fulltext.decode_page))
    for route in ("text", "words"):
        (page,) = fetch(f"{document}/{route}?page=2")[1]["pages"]
        assert page["lines"][0][1][0] == "crawler"
    assert decode.call_count == 2


def test_words_that_do_not_decode_cost_the_pdf_no_page(document, monkeypatch):
    assert "crawler" in driving.sides_of(fetch(f"{document}.pdf")[1])[1][0]
    monkeypatch.setattr(fulltext, "decode_page", Mock(side_effect=FormatError("unfit")))
    assert [text for text, _ in driving.sides_of(fetch(f"{document}.pdf")[1])] == ["", "", ""]
    assert fetch(f"{document}/text")[0] == 500


def test_a_pdf_is_given_out_page_by_page(tmp_path):
    scans = iter([worded(row("some words"))] * 3)
    pieces = stream_pdf(scans, "Größe (1)")
    first = next(pieces)
    assert scans.__length_hint__() == 2
    (tmp_path / "out.pdf").write_bytes(first + b"".join(pieces))
    with pikepdf.open(tmp_path / "out.pdf", attempt_recovery=False) as pdf:
        assert (len(pdf.pages), pdf.docinfo.Title, pdf.get_warnings()) == (3, "Größe (1)", [])


def test_a_disc_in_use_or_being_opened_stalls_no_other(cases_disc, text_cases_disc, monkeypatch):
    began, may_end, real = threading.Event(), threading.Event(), pages.OpenDisc

    def opening(copies, *rest):
        if copies == [text_cases_disc]:
            began.set()
            assert may_end.wait(60)
        return real(copies, *rest)

    def read(image):
        with discs.using([image], NAME) as disc:
            return disc.retrieval.read(names.RECORDS_JSON)

    monkeypatch.setattr(pages, "OpenDisc", opening)
    monkeypatch.setattr(pages, "_OPEN_DISCS", 1)
    with closing(pages.OpenDiscs()) as discs, ThreadPoolExecutor() as pool:
        slow = pool.submit(read, text_cases_disc)
        assert began.wait(60)
        with discs.using([cases_disc], NAME) as held:
            wanted = pool.submit(read, cases_disc).result(60)
            may_end.set()
            assert slow.result() == read(text_cases_disc)
            assert (
                held.retrieval.read(names.RECORDS_JSON) == wanted
            )  # it was not closed to make room
