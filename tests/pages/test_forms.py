"""The ways in which scanners and converters save one and the same page."""

import io
import struct
import zlib

import numpy as np
import pikepdf
import pytest
import tifffile
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw

from discmaker.model.errors import FormatError
from discmaker.model.parts import pages_by_part
from discmaker.pages import formats, group4
from discmaker.pages.scan import Change
from tests import made
from tests.outside import judge, shared
from tests.pages.test_group4 import libtiff_pixels, libtiff_stream

PAGE = made.pixels("forms")


def scans(source):
    with formats.open_pages(source) as readers:
        return [read() for read in readers]


def only(source):
    (scan,) = scans(source)
    return scan, libtiff_pixels(scan.stream, scan.size.width, scan.size.height)


def saved(image, form, **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def pdf(draw=b"240 0 0 320 0 0 cm /I Do", data=None, parms=None, page=None, save=None, **image):
    with pikepdf.new() as document:
        keys = {"ColorSpace": Name.DeviceGray, "Filter": Name.CCITTFaxDecode} | image
        stream = document.make_stream(
            data or libtiff_stream(PAGE),
            Subtype=Name.Image,
            Width=240,
            Height=320,
            BitsPerComponent=1,
            **{key: value for key, value in keys.items() if value is not None},
        )
        parms = Dictionary(**{"K": -1, "Columns": 240} | (parms or {}))
        stream.DecodeParms = [parms] if isinstance(keys["Filter"], list) else parms
        sheet = document.add_blank_page(page_size=(240, 320)).obj
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        sheet.Resources = Dictionary(XObject=Dictionary(I=stream), Font=Dictionary(F=font))
        sheet.Contents = document.make_stream(draw)
        for key, value in (page or {}).items():
            sheet[key] = value
        file = io.BytesIO()
        document.save(file, **save or {})
    return file.getvalue()


@pytest.mark.parametrize(
    "options",
    [
        "-c g4 -B",
        "-c g4 -f lsb2msb",
        "-c g4 -r 7",
        "-c g4 -t -w 64 -l 48",
        "-c g4 -8 -B",
        "-c g3:1d",
        "-c g3:2d:fill -r 50",
        "-c lzw -f lsb2msb",
        "-c zip -t",
        "-c packbits",
        "-c none -B",
    ],
)
def test_every_tiff_form_gives_the_same_clean_stream(options, tmp_path):
    judge("tiffcp", *options.split(), made.tiff(tmp_path / "a.tif", PAGE), tmp_path / "b.tif")
    scan, _ = only(tmp_path / "b.tif")
    assert scan.stream == libtiff_stream(PAGE)
    assert not scan.changes


@pytest.mark.parametrize(
    ("orientation", "stored"),
    [
        (2, np.fliplr(PAGE)),
        (3, np.rot90(PAGE, 2)),
        (4, np.flipud(PAGE)),
        (5, PAGE.T),
        (6, np.rot90(PAGE)),
        (7, np.rot90(PAGE, 2).T),
        (8, np.rot90(PAGE, -1)),
    ],
)
@pytest.mark.parametrize("compression", ["group4", "tiff_lzw"])
def test_an_orientation_tag_turns_the_page_once(orientation, stored, compression):
    data = saved(
        Image.fromarray(~stored), "TIFF", compression=compression, tiffinfo={274: orientation}
    )
    assert np.array_equal(only(data)[1], PAGE)


@pytest.mark.parametrize("colours", [(0, 65535), (65535, 0), (0, 255), (255, 0)])
def test_a_palette_never_gives_a_negative(colours):
    palette = np.zeros((3, 256), np.uint16)
    palette[:, :2] = colours
    file = io.BytesIO()
    tifffile.imwrite(file, (PAGE ^ (colours[0] == 0)).astype(np.uint8), colormap=palette)
    assert np.array_equal(only(file.getvalue())[1], PAGE)


@pytest.mark.parametrize(
    ("options", "dpi", "changes"),
    [
        ({"dpi": (204, 98)}, (204, 98), Change(0)),
        ({"resolution": 118.11, "resolution_unit": 3}, (300, 300), Change(0)),
        ({}, (300, 300), Change.DPI_ASSUMED),
    ],
)
def test_resolution(options, dpi, changes):
    scan, _ = only(saved(Image.fromarray(~PAGE), "TIFF", compression="group4", **options))
    assert ((scan.size.x_dpi, scan.size.y_dpi), scan.changes) == (dpi, changes)


@pytest.mark.parametrize("form", ["PNG", "TIFF"])
def test_a_transparent_background_is_white(form):
    ink = np.zeros((*PAGE.shape, 4), np.uint8)
    ink[..., 3] = PAGE * 255
    assert np.array_equal(only(saved(Image.fromarray(ink), form))[1], PAGE)


def test_the_threshold_keeps_thin_lines_and_faint_text_and_drops_a_shadow():
    paper = np.linspace(250, 170, 600)[None, :] + np.random.default_rng(0).normal(0, 2, (400, 600))
    marks = Image.new("1", (600, 400))
    pen = ImageDraw.Draw(marks)
    pen.line((10, 100, 590, 130), fill=1)
    pen.text((20, 200), "faint text in a shadow", fill=1, font_size=48)
    wanted = np.asarray(marks)
    grey = (paper - 45 * wanted).clip(0, 255).astype(np.uint8)
    scan, found = only(saved(Image.fromarray(grey), "PNG", dpi=(300, 300)))
    assert scan.changes == Change.THRESHOLDED
    assert found[wanted].mean() > 0.99
    assert found[~wanted].mean() < 0.001


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"data": libtiff_stream(~PAGE), "parms": {"BlackIs1": True}},
        {"data": libtiff_stream(~PAGE), "Decode": [1, 0]},
        {"parms": {"BlackIs1": True}, "Decode": [1, 0]},
        {"ImageMask": True, "ColorSpace": None},
        {
            "data": libtiff_stream(~PAGE),
            "ColorSpace": [Name.Indexed, Name.DeviceGray, 1, b"\xff\0"],
        },
        {"Filter": [Name.CCITTFaxDecode]},
        {"data": libtiff_stream(PAGE) + b"\r\nstray"},
        {"draw": b"BT 3 Tr /F 20 Tf 9 9 Td (hidden) Tj ET 240 0 0 320 0 0 cm /I Do"},
        {"save": {"encryption": pikepdf.Encryption(owner="secret", user="")}},
    ],
    ids=lambda options: "-".join(options),
)
def test_a_scanned_pdf_page_is_its_image_and_never_a_negative(options):
    scan, _ = only(pdf(**options))
    assert (scan.stream, scan.changes, scan.size.x_dpi) == (libtiff_stream(PAGE), Change(0), 72)


@pytest.mark.parametrize("degrees", [90, 180, 270, -90])
def test_rotate_turns_the_page_once_clockwise(degrees):
    assert np.array_equal(only(pdf(page={"/Rotate": degrees}))[1], np.rot90(PAGE, -degrees // 90))


@pytest.mark.parametrize("stamp", [b"0 0 240 40 re f", b"BT /F 60 Tf 0 0 Td (MMMMM) Tj ET"])
def test_a_stamped_page_is_rendered_with_its_stamp(stamp):
    blank = group4.encode(np.zeros_like(PAGE))
    scan, found = only(pdf(b"q 240 0 0 320 0 0 cm /I Do Q " + stamp, blank))
    assert Change.RENDERED in scan.changes
    assert (scan.size.width, scan.size.x_dpi) == (1000, 300)
    assert found[-160:].mean() > 0.2 > found[:-200].mean()


@pytest.mark.parametrize(
    "titles",
    [
        ("Bibliography", "Description", "Claims", "Drawings", "Search report"),
        ("Bibliographie", "Beschreibung", "Patentansprüche", "Zeichnungen", "Recherchenbericht"),
        (
            "Données bibliographiques",
            "DESCRIPTION",
            "Revendications",
            "Dessins",
            "Rapport de recherche",
        ),
    ],
)
def test_bookmarks_give_the_parts(titles):
    with pikepdf.open(io.BytesIO(pdf())) as document:
        document.pages.extend([document.pages[0]] * 6)
        with document.open_outline() as outline:
            outline.root += map(pikepdf.OutlineItem, titles, (0, 1, 3, 4, 6))
        file = io.BytesIO()
        document.save(file)
    assert pages_by_part(scan.parts for scan in scans(file.getvalue())) == {
        "bibliography": [1],
        "description": [2, 3],
        "claims": [4],
        "drawings": [5, 6],
        "search_report": [7],
    }


def huge_png():
    head = b"IHDR" + struct.pack(">IIBBBBB", 20_000, 10_001, 1, 0, 0, 0, 0)
    whole = saved(Image.new("1", (8, 8)), "PNG")
    return whole[:12] + head + struct.pack(">I", zlib.crc32(head)) + whole[33:]


def many_pages():
    entries = [(256, 8), (257, 1), (258, 1), (262, 0), (273, 4), (279, 1)]
    directory = b"\6\0" + b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in entries)
    links = [8 + 78 * page for page in range(1, 10_000)] + [0]
    return b"II*\0\x08\0\0\0" + b"".join(directory + struct.pack("<I", link) for link in links)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pdf(save={"encryption": pikepdf.Encryption(owner="a", user="b")}), "password"),
        (huge_png, "200 megapixels"),
        (lambda: pdf(b"0 0 9 9 re f", page={"/MediaBox": [0, 0, 9000, 9000]}), "200 megapixels"),
        (many_pages, "9,999 pages"),
        (lambda: pdf(data=libtiff_stream(PAGE)[:100]), "damaged at row"),
    ],
)
def test_what_is_refused_says_why(make, cause):
    with pytest.raises(FormatError, match=cause):
        scans(make())


@pytest.mark.parametrize(
    "name",
    [
        "scans/pillow/g4-multi.tiff",
        "scans/libtiff/lzw-single-strip.tiff",
        "scans/leptonica/patent.png",
        "scans/leptonica/lucasta.150.jpg",
        "scans/twelvemonkeys/36-tiff-8-bit-gray-jpeg.tif",
        "week/USD155564S.pdf",
        "typeset/EP2390376A1.pdf",
    ],
)
@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_a_file_cut_short_is_refused(name, share):
    data = shared(f"data/{name}").read_bytes()
    with pytest.raises(FormatError):
        scans(data[: int(share * len(data))])


def test_a_pdf_padded_with_zeros_is_whole():
    assert only(pdf() + bytes(5000))[0].stream == libtiff_stream(PAGE)


@pytest.mark.filterwarnings("ignore:.*form widget")
@pytest.mark.parametrize("in_form", [True, False])
def test_a_signature_field_is_drawn(in_form):
    with pikepdf.open(io.BytesIO(pdf(data=group4.encode(np.zeros_like(PAGE))))) as document:
        look = document.make_stream(b"0 0 60 60 re f", Subtype=Name.Form, BBox=[0, 0, 60, 60])
        field = document.make_indirect(
            Dictionary(
                Subtype=Name.Widget,
                FT=Name.Sig,
                T="s",
                F=4,
                Rect=[0, 0, 60, 60],
                AP=Dictionary(N=look),
            )
        )
        document.pages[0].Annots = [field]
        if in_form:
            document.Root.AcroForm = Dictionary(Fields=[field])
        file = io.BytesIO()
        document.save(file)
    assert only(file.getvalue())[1].mean() == pytest.approx(60 * 60 / (240 * 320), rel=0.05)
