"""PDF files of which qpdf or PDFium would give a wrong page without a word. Poppler judges."""

import io
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pikepdf
import pymupdf_fonts
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from discmaker.model.errors import FormatError
from discmaker.pages.pdf import render
from tests import made
from tests.outside import judge
from tests.pages.test_forms import PAGE, only, pdf, scans
from tests.pages.test_group4 import libtiff_stream

SCAN, TEXT = b"q 240 0 0 320 0 0 cm /I Do Q ", b" BT /F 9 Tf 99 9 Td (x) Tj ET"
BOX = [0, 0, 240, 320]
STREAM = libtiff_stream(PAGE)
BITS = np.packbits(~PAGE).tobytes()


def edited(data, edit):
    with pikepdf.open(io.BytesIO(data)) as document:
        edit(document, document.pages[0].obj)
        document.save(file := io.BytesIO(), compress_streams=False)
    return file.getvalue()


def coarse(pixels):
    return np.asarray(Image.fromarray(pixels).convert("L").resize((12, 16), Image.BOX)) / 255


def inline(data):
    return pdf(
        b"240 0 0 320 0 0 cm BI /W 240 /H 320 /BPC 1 /CS /G /F /CCF /DP <</K -1 /Columns 240>> "
        b"ID %b\nEI" % data
    )


def inherited(document, page):
    page.Rotate, page.CropBox = 90, [0, 100, 240, 320]
    for key in ("/Resources", "/MediaBox", "/CropBox", "/Rotate"):
        document.Root.Pages[key] = page[key]
        del page[key]


def annotated(kind, look=None, data=None, **keys):
    def edit(document, page):
        page.Annots = [Dictionary(Subtype=Name(kind), Rect=BOX, **keys)]
        if look:
            form = document.make_stream(look, Subtype=Name.Form, BBox=BOX, Resources=page.Resources)
            page.Annots[0].AP = Dictionary(N=form)

    return edited(pdf(TEXT if data else SCAN, data), edit)


def patterned(data):
    def edit(document, page):
        cell = document.make_stream(
            SCAN, PatternType=1, PaintType=1, TilingType=1, BBox=BOX, XStep=240, YStep=320
        )
        cell.Resources = Dictionary(XObject=page.Resources.XObject)
        page.Resources.Pattern = Dictionary(P=cell)

    return edited(pdf(b"/Pattern cs /P scn 0 0 240 320 re f", data), edit)


def typeset(codes, encoding="/UniJIS-UCS2-H", ordering="Japan1", file=None, mode=0):
    def edit(document, page):
        descriptor = Dictionary(FontName=Name.Mincho, Flags=6)
        if file:
            descriptor.FontFile2 = document.make_stream(file, Filter=Name.FlateDecode)
        named = {"Type": Name.Font, "BaseFont": Name.Mincho}
        system = Dictionary(Registry="Adobe", Ordering=ordering, Supplement=2)
        inner = Dictionary(
            Subtype=Name.CIDFontType2, CIDSystemInfo=system, FontDescriptor=descriptor, **named
        )
        page.Resources.Font.F = Dictionary(
            Subtype=Name.Type0, Encoding=Name(encoding), DescendantFonts=[inner], **named
        )

    return edited(pdf(b"0 0 1 1 re f BT %d Tr /F 60 Tf 9 99 Td <%b> Tj ET" % (mode, codes)), edit)


def embedded(change=bytes):
    file = change(zlib.compress(pymupdf_fonts.myfont("spacemo"), 1))
    return typeset(b"00240025", "/Identity-H", "Identity", file)


def deflated(data):
    return edited(pdf(), lambda _, page: page.Contents.write(data, filter=Name.FlateDecode))


def flipped(data):
    """A stored block, in which only the checksum shows the change."""
    packed = bytearray(zlib.compress(data, 0))
    packed[9] ^= 1
    return bytes(packed)


def flushed(data):
    packer = zlib.compressobj()
    return packer.compress(data) + packer.flush(zlib.Z_SYNC_FLUSH)


def rooted(**keys):
    return edited(pdf(), lambda document, _: [setattr(document.Root, *k) for k in keys.items()])


SHOWN = {
    "inherited": lambda: edited(pdf(SCAN + TEXT), inherited),
    "no parent": lambda: edited(pdf(SCAN + TEXT), inherited).replace(b"/Parent", b"/Parenx"),
    "crop box upside down": lambda: pdf(page={"/CropBox": [240, 320, 0, 160]}),
    "empty crop box": lambda: pdf(page={"/CropBox": [0, 0, 0, 0]}),
    "stencil with Decode": lambda: pdf(ImageMask=True, ColorSpace=None, Decode=[1, 0]),
    "link with an appearance": lambda: annotated("/Link", b"0 0 99 99 re f"),
    "square without one": lambda: annotated("/Square", C=[0], IC=[0]),
    "image in a stamp": lambda: annotated("/Stamp", SCAN, STREAM),
    "image in a pattern": lambda: patterned(STREAM),
    "embedded font": embedded,
    "hidden text without its font": lambda: typeset(b"0024", "/Identity-H", "Identity", mode=3),
    "no checksum": lambda: deflated(zlib.compress(SCAN)[:-4]),
    "flushed": lambda: deflated(flushed(SCAN)),
}


@pytest.mark.parametrize("case", SHOWN)
def test_a_page_looks_as_in_another_viewer(case):
    data = SHOWN[case]()
    (wanted,) = made.pages_in(judge("pdftoppm", "-cropbox", "-gray", "-", input=data).stdout)
    scan, found = only(data)
    assert found.shape[0] / scan.size.y_dpi == pytest.approx(wanted.shape[0] / 150, 0.01)
    assert abs(coarse(found) - coarse(wanted)).max() < 0.15


REFUSED = {
    "its image is damaged and": lambda: pdf(SCAN + TEXT, ColorSpace=Name.Lost),
    "image is damaged and cannot": lambda: pdf(
        SCAN + TEXT, bytes([0, 0, 0, 0, 38, 0, 1, 0, 0, 0, 1, 1]), Filter=Name.JBIG2Decode
    ),
    "its image is damaged or": lambda: pdf(data=flipped(BITS), Filter=Name.FlateDecode),
    "damaged at row": lambda: inline(STREAM[:100]),
    "damaged at": lambda: annotated("/Stamp", SCAN, STREAM[:100]),
    "at row": lambda: patterned(STREAM[:100]),
    "page shows is damaged": lambda: deflated(flipped(SCAN)),
    "page shows is damaged or cut": lambda: deflated(zlib.compress(SCAN + TEXT, 0)[:36]),
    "its font Mincho is damaged": lambda: embedded(lambda data: data[:9000]),
    "letters are unknown": lambda: typeset(b"0024", "/Identity-H", "Identity"),
    "font /G of its text is missing": lambda: pdf(b"BT /G 60 Tf 9 99 Td (ab) Tj ET"),
    "its Line annotation": lambda: annotated("/Line", L=BOX),
    "its Stamp annotation": lambda: annotated("/Stamp", Name=Name.Draft),
    "portfolio": lambda: rooted(Collection=Dictionary()),
    "XFA form": lambda: rooted(NeedsRendering=True),
    "file is cut off": lambda: pdf() + b"3 0 obj\n<< /Type /Page /Rotate 90 /Par",
    "/Rotate is -45": lambda: pdf(page={"/Rotate": -45}),
    "/UserUnit is 0": lambda: pdf(page={"/UserUnit": 0}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_would_be_drawn_wrong_or_not_at_all_is_refused(cause):
    with pytest.raises(FormatError, match=cause):
        scans(REFUSED[cause]())


def test_a_font_of_drawn_letters_is_not_taken_for_a_missing_one():
    def edit(document, page):
        page.Resources.Font.G = Dictionary(
            Type=Name.Font,
            Subtype=Name.Type3,
            FontBBox=[0, 0, 1, 1],
            FontMatrix=[1, 0, 0, 1, 0, 0],
            FirstChar=65,
            LastChar=65,
            Widths=[1],
            Encoding=Dictionary(Differences=[65, Name.A]),
            CharProcs=Dictionary(A=document.make_stream(b"1 0 d0 0 0 1 1 re f")),
        )
        page.Contents.write(page.Contents.read_bytes() + b" BT /G 60 Tf 9 9 Td (A) Tj ET")

    assert only(edited(typeset(b"0041"), edit))[1][-280:-45, 45:280].all()


def test_an_inline_scan_is_taken_as_it_is():
    assert only(inline(STREAM))[0].stream == STREAM


@pytest.mark.parametrize(("draw", "size"), [(SCAN, (240, 36)), (SCAN + TEXT, (2000, 300))])
def test_user_unit_scales_the_page(draw, size):
    scan, _ = only(pdf(draw, page={"/UserUnit": 2}))
    assert (scan.size.width, scan.size.x_dpi) == size


def test_a_mask_with_more_rows_than_its_image_keeps_them():
    def edit(document, page):
        image = page.Resources.XObject.I
        image.Mask = document.make_stream(
            BITS, Subtype=Name.Image, Width=240, Height=320, ImageMask=True
        )
        image.Height = 80
        image.write(bytes(30 * 80))

    assert only(edited(pdf(), edit))[0].size.height >= 320


@pytest.mark.parametrize(("kind", "has_parts"), [(Name.GoTo, True), (Name.GoToR, False)])
def test_a_bookmark_into_another_file_names_no_part(kind, has_parts):
    def edit(document, _):
        with document.open_outline() as outline:
            action = Dictionary(S=kind, F="other.pdf", D=[0, Name.Fit])
            outline.root.append(pikepdf.OutlineItem("Claims", action=action))

    assert bool(only(edited(pdf(), edit))[0].parts) == has_parts


def test_no_other_thread_gets_at_pdfium_while_a_page_is_drawn(monkeypatch):
    draw, free = render.draw, []

    def watched(*arguments):
        with ThreadPoolExecutor(1) as other:
            free.append(other.submit(render.LOCK.acquire, blocking=False).result())
        return draw(*arguments)

    monkeypatch.setattr(render, "draw", watched)
    scans(pdf(TEXT))
    assert free == [False]


def test_a_palette_must_have_all_its_colours():
    def with_palette(colours):
        space = [Name.Indexed, Name.DeviceRGB, 1, bytes(colours)]
        return pdf(data=BITS, Filter=None, ColorSpace=space)

    assert np.array_equal(only(with_palette([0, 0, 0, 255, 255, 255]))[1], PAGE)
    with pytest.raises(FormatError, match="palette has 1 of its 2 colours"):
        scans(with_palette([0, 0, 0]))
