"""A PDF of pages, with their Group 4 streams copied and a bookmark for each part."""

import io
from collections.abc import Iterable

import pikepdf
from pikepdf import Dictionary, Name

from discmaker.model.parts import NO_PARTS, PARTS
from discmaker.pages.scan import Scan

_POINTS_PER_INCH = 72


def write_pdf(pages: Iterable[Scan], title: str) -> bytes:
    with pikepdf.new() as pdf:
        pdf.docinfo["/Title"] = title
        before = NO_PARTS
        with pdf.open_outline() as outline:
            for index, scan in enumerate(pages):
                _add_page(pdf, scan)
                for name, part in PARTS.items():
                    if scan.parts & ~before & part:
                        heading = name.replace("_", " ").capitalize()
                        outline.root.append(pikepdf.OutlineItem(heading, index))
                before = scan.parts
        out = io.BytesIO()
        pdf.save(out, deterministic_id=True)
    return out.getvalue()


def _add_page(pdf: pikepdf.Pdf, scan: Scan) -> None:
    size = scan.size
    width = round(size.width * _POINTS_PER_INCH / size.x_dpi, 4)
    height = round(size.height * _POINTS_PER_INCH / size.y_dpi, 4)
    image = pdf.make_stream(
        scan.stream,
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=size.width,
        Height=size.height,
        ColorSpace=Name.DeviceGray,
        BitsPerComponent=1,
        Filter=Name.CCITTFaxDecode,
        DecodeParms=Dictionary(K=-1, Columns=size.width, Rows=size.height),
    )
    page = pdf.add_blank_page()
    page.obj.MediaBox = [0, 0, width, height]
    page.obj.Resources = Dictionary(XObject=Dictionary(Scan=image))
    page.obj.Contents = pdf.make_stream(b"%.4f 0 0 %.4f 0 0 cm /Scan Do" % (width, height))
