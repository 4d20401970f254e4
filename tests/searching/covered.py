"""A disc whose documents have all, some and none of their text."""

from dataclasses import replace

import numpy as np

from discmaker.pages import group4
from discmaker.pages.pdf.writer import write_pdf
from tests import made
from tests.exchange.test_office_text import DOCUMENT
from tests.pages.test_pdf_writer import BARE, row, worded

WHOLE, UNDIVIDED, FRONT, GAP, NONE = (f"EP000000{n}A1" for n in range(1, 6))
XML = "GB2000001A"
LEVELS = {"whole": [WHOLE, UNDIVIDED, XML], "partly": [FRONT, GAP], "none": [NONE]}
COUNTS = {"documents": 6, "whole": 3, "partly": 2, "none": 1}

_RECORDS = f"""id,title_en,published,description_pages,claims_pages,drawings_pages
{WHOLE},Pump,2001-02-03,2,3,4
{GAP},Valve,2001-02-04,2,3,
"""


def disc(folder):
    words = worded(row("a scrubber of gas"))
    blank = replace(BARE, stream=group4.encode(np.zeros((320, 240), bool)))
    batch = made.batch(folder / "in", NONE, XML)
    for name, pages in {
        WHOLE: [words, words, words, BARE, blank],
        UNDIVIDED: [words, words],
        FRONT: [words, BARE, BARE],
        GAP: [words, BARE, words],
    }.items():
        (batch / f"{name}.pdf").write_bytes(write_pdf(pages, "title"))
    body = "<description><p>A kiln.</p></description><claims><claim>A kiln.</claim></claims>"
    (batch / "text.xml").write_text(DOCUMENT.format(body))
    (batch / "records.csv").write_text(_RECORDS)
    return made.build(batch, folder / "out", ocr="off").discs[0].path
