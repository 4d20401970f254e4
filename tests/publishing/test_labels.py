"""Labels, as poppler reads and renders them."""

import re

import numpy as np
import pikepdf
import pytest
from PIL import Image

import discmaker
from discmaker.disc.holdings import holdings
from discmaker.model.numbers import DocumentId
from discmaker.publishing.label import Label
from tests import foreign, made
from tests.outside import judge
from tests.weeks import week

pytestmark = pytest.mark.labels


def text_of(pdf):
    return " ".join(judge("pdftotext", "-raw", pdf, "-").stdout.decode().split())


def drawn(tmp_path, publisher="Example", documents=(("EP", "1"),)):
    held = holdings(DocumentId(office, number, "A1") for office, number in documents)
    data, findings = Label("WWWWWWWW 2026 9999", publisher, "2026-03-04", held, 9, True).pdf()
    (tmp_path / "label.pdf").write_bytes(data)
    return tmp_path / "label.pdf", findings


def test_a_build_writes_labels_that_label_makes_again(tmp_path):
    image = made.build(week(tmp_path / "in", [7, 8, 9, 12]), tmp_path / "out").discs[0].path
    text = text_of(image.with_suffix(".pdf"))
    # On the face, the front, the back and both spines.
    assert text.count("Test 2026 1") == text.count("EP A1: 0000007-0000009, 0000012") == 5
    assert made.run("label", image, "-o", tmp_path / "again.pdf").status == 0
    assert (tmp_path / "again.pdf").read_bytes() == image.with_suffix(".pdf").read_bytes()
    fonts = judge("pdffonts", tmp_path / "again.pdf").stdout.decode().splitlines()[2:]
    assert [re.search("yes|no", font[54:])[0] for font in fonts] == ["yes"]  # embedded
    with pikepdf.open(tmp_path / "again.pdf", attempt_recovery=False) as pdf:
        assert (pdf.Root.ViewerPreferences.PrintScaling, pdf.check_pdf_syntax()) == ("/None", [])


def test_another_producers_disc_gets_labels(tmp_path):
    discmaker.label(foreign.espace(tmp_path), tmp_path / "l.pdf")
    assert "ESPACE 1991 65 EP A1: 0443813, 0443815" in text_of(tmp_path / "l.pdf")


@pytest.mark.parametrize(
    "publisher",
    ["特許庁", "특허청", "国家知识产权局", "Роспатент", "Úřad průmyslového vlastnictví"],
)
def test_names_in_other_scripts_print(publisher, tmp_path):
    pdf, findings = drawn(tmp_path, publisher)
    assert (text_of(pdf).count(publisher), findings) == (3, [])


def test_a_character_that_no_font_has_is_a_warning(tmp_path):
    assert "U+13000" in drawn(tmp_path, "Office \U00013000")[1][0].message


def test_scattered_numbers_are_summed_up_by_the_first_and_last(tmp_path):
    pdf, _ = drawn(tmp_path, documents=[("US", str(number)) for number in range(1000, 9000, 7)])
    assert text_of(pdf).count("US A1: 1000 to 8994 with gaps, 1,143 documents") == 5


def test_the_face_is_at_true_size_and_a_crowded_one_keeps_off_hub_and_rim(tmp_path):
    offices = [a + b for a in "ABCDEF" for b in "GHIJKLMN"]
    documents = [(office, str(number)) for office in offices for number in (1111111, 3333333)]
    pdf, _ = drawn(tmp_path, "Office for Patents and Very Long Names " * 25, documents)
    judge("pdftoppm", "-gray", "-r", 254, "-l", 1, "-singlefile", pdf, tmp_path / "p")
    face = np.asarray(Image.open(tmp_path / "p.pgm"))[140:1400]  # ten pixels a millimetre
    ys, xs = np.nonzero(face < 250)
    assert (np.ptp(xs), np.ptp(ys)) == pytest.approx((1200, 1200), abs=4)
    middle = (xs.min() + xs.max()) / 2, (ys.min() + ys.max()) / 2
    ys, xs = np.nonzero(face < 100)  # the lettering, but not the grey lines
    radii = np.hypot(xs - middle[0], ys - middle[1]) / 10
    assert 23 < radii.min() < radii.max() < 58
    assert "Office for Patents" in text_of(pdf)


def test_markup_in_a_name_stays_text(tmp_path):
    assert text_of(drawn(tmp_path, "#panic() $a$ @b")[0]).count("#panic() $a$ @b") == 3


def test_each_lettered_series_of_numbers_keeps_its_first_and_last():
    numbers = [*map(str, range(6285001, 6285999, 2)), "D447301", "D447350", "RE37351"]
    (held,) = holdings(DocumentId("US", number, "B1") for number in numbers)
    assert held.span() == "US B1: 6285001 ... 6285997, D447301 ... D447350, RE37351"
    assert held.numbers().startswith("6285001 to 6285997, D447301 to D447350, RE37351 with gaps")


def test_a_disc_known_only_by_a_name_that_is_no_text_gets_a_label():
    assert Label("caf\udce9.iso", "", None, [], 0, True).pdf()[0].startswith(b"%PDF")
