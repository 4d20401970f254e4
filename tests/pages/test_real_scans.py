"""Every real scan and typeset document is built, and looks as libtiff or poppler shows it."""

import shutil

import fpdf
import numpy as np
import pypdfium2
import pytest
from PIL import Image, ImageFilter, ImageOps

from discmaker import InputError
from discmaker.model.parts import Part
from discmaker.pages.pdf.bookmarks import parts_by_page
from tests import discs, made
from tests.outside import SHARED, judge, shared

FILES = sorted(
    path.relative_to(SHARED).as_posix()
    for folder in ("scans/*/*", "typeset/*.pdf")
    for path in (SHARED / "data").glob(folder)
    if path.name != "g3aoe.tif"
)
BLUR_SIZE = 96


def built(name, tmp_path):
    (tmp_path / "in").mkdir()
    shutil.copy(shared(name), tmp_path / "in" / f"EP0000001A1{shared(name).suffix}")
    return made.build(tmp_path / "in", tmp_path / "out")


def as_others_show_it(path, tmp_path):
    """Grey images, upright."""
    if path.suffix == ".pdf":
        judge("pdftoppm", "-gray", "-cropbox", "-scale-to", 800, path, tmp_path / "p")
        return [Image.open(each).copy() for each in sorted(tmp_path.glob("p-*.pgm"))]
    if path.suffix in (".png", ".jpg"):
        return [ImageOps.exif_transpose(Image.open(path)).convert("L")]
    # tiff2rgba mirrors and flips by the Orientation tag, but leaves rows as rows.
    judge("tiff2rgba", "-c", "none", "-n", path, tmp_path / "rgb.tif")
    pages = []
    with Image.open(tmp_path / "rgb.tif") as image:
        for number in range(image.n_frames):
            image.seek(number)
            if not image.tag_v2.get(254, 0) & 1:
                pages.append(image.convert("L"))
    dump = judge("tiffdump", path).stdout
    if b"Orientation (274) SHORT (3) 1<6>" in dump or b"Orientation (274) SHORT (3) 1<8>" in dump:
        return [page.transpose(Image.Transpose.TRANSVERSE) for page in pages]
    return pages


def ink(image):
    small = image.resize((BLUR_SIZE, BLUR_SIZE), Image.Resampling.BOX)
    return -np.asarray(small.filter(ImageFilter.GaussianBlur(1)), float).ravel()


@pytest.mark.parametrize("name", FILES or ["data/scans"])
def test_each_page_looks_as_others_show_it(name, tmp_path):
    (pages,) = discs.pages_of(built(name, tmp_path).discs[0].path).values()
    expected = as_others_show_it(shared(name), tmp_path)
    assert len(pages) == len(expected)
    for page, other in zip(pages, expected, strict=True):
        if not name.endswith(".pdf"):
            assert page.shape == other.size[::-1]
        if not name.endswith(".pdf") and len(other.getcolors()) <= 2:
            assert np.array_equal(page, np.asarray(other) < 128)
        elif np.ptp(ink(other)) > 1:
            # A negative, a turned or a wrong page has no such likeness. Wide tints go white.
            assert np.corrcoef(ink(Image.fromarray(~page).convert("L")), ink(other))[0, 1] > 0.45
        else:
            assert page.mean() < 0.01


def test_bad_rows_are_refused_by_file_page_and_row(tmp_path):
    with pytest.raises(InputError, match=r"EP0000001A1.tif, EP0000001A1, page 1: .* row 33"):
        built("data/scans/twelvemonkeys/g3aoe.tif", tmp_path)


@pytest.mark.parametrize(
    "name",
    [
        "derived/patent-4strips.pdf",
        "derived/patent-bytealign.pdf",
        "pikepdf/ccitt-endofline-true.pdf",
        "pikepdf/sandwich.pdf",
        "pdfminer/pdf-with-jbig2.pdf",
        "ocrmypdf/ccitt.pdf",
    ],
)
def test_a_scanned_pdf_page_gives_its_image_exactly(name, tmp_path):
    ((page,),) = discs.pages_of(built(f"data/scans/{name}", tmp_path).discs[0].path).values()
    judge("pdfimages", shared(f"data/scans/{name}"), tmp_path / "i")
    bands = np.vstack([made.pages_in(each)[0] for each in sorted(tmp_path.glob("i-*"))])
    # The JBIG2 page has /Rotate 270, and is a mask, whose ink pdfimages writes as white.
    assert np.array_equal(page, np.rot90(~bands) if "jbig2" in name else bands)


def test_runs_of_no_length_are_recoded_with_a_warning(tmp_path):
    result = built("data/scans/libtiff/testfax4.tiff", tmp_path)
    assert "pages.empty-runs" in made.rules(result.findings, "warning")
    assert "st40.17.doubtful" not in made.run("verify", result.discs[0].path).out


@pytest.mark.parametrize(
    ("name", "description", "claims"),
    [("EP0066122B1", (2, 5), (5, 7)), ("EP1577413A1", (2, 19), (19, 21))],
)
def test_a_page_on_which_the_claims_begin_may_end_the_description(name, description, claims):
    with pypdfium2.PdfDocument(shared(f"data/typeset/{name}.pdf")) as document:
        parts = parts_by_page(document, len(document))
    for part, (first, last) in ((Part.DESCRIPTION, description), (Part.CLAIMS, claims)):
        assert [n for n, held in enumerate(parts, 1) if part in held] == [*range(first, last + 1)]


@pytest.mark.parametrize(
    ("above", "ends_there"), [("PCT sheet 2", False), ("and that ends the sixth example.", True)]
)
def test_a_running_head_is_not_the_end_of_a_part(above, ends_there):
    pdf = fpdf.FPDF()
    pdf.set_font("helvetica")
    for heading in ("Description", "Claims"):
        pdf.add_page()
        pdf.start_section(heading)
        pdf.multi_cell(0, text=f"{above}\n{heading}\nA kettle that has two spouts and one lid.")
    with pypdfium2.PdfDocument(bytes(pdf.output())) as document:
        assert (Part.DESCRIPTION in parts_by_page(document, 2)[1]) == ends_there
