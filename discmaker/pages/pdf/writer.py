"""A PDF of pages, with their Group 4 streams copied, their words and a bookmark for each part."""

import io
from collections.abc import Iterable
from contextlib import ExitStack

import pikepdf
from pikepdf import Dictionary, Name

from discmaker.model.parts import NO_PARTS, PARTS
from discmaker.model.text import PageText
from discmaker.pages.pdf.invisible_text import InvisibleFont
from discmaker.pages.scan import Scan

_POINTS_PER_INCH = 72


def write_pdf(pages: Iterable[Scan], title: str, subject: str = "") -> bytes:
    with pikepdf.new() as pdf:
        pdf.docinfo["/Title"] = title
        if subject:
            pdf.docinfo["/Subject"] = subject
        before, font = NO_PARTS, None
        with pdf.open_outline() as outline:
            for index, scan in enumerate(pages):
                page = _add_page(pdf, scan)
                if scan.text and scan.text.lines:
                    _add_words(page, scan.text, font := font or InvisibleFont(pdf))
                for name, part in PARTS.items():
                    if scan.parts & ~before & part:
                        heading = name.replace("_", " ").capitalize()
                        outline.root.append(pikepdf.OutlineItem(heading, index))
                before = scan.parts
        if font:
            font.finish()
        out = io.BytesIO()
        pdf.save(out, deterministic_id=True)
    return out.getvalue()


def _add_page(pdf: pikepdf.Pdf, scan: Scan) -> pikepdf.Object:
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
    return page.obj


def _add_words(page: pikepdf.Object, text: PageText, font: InvisibleFont) -> None:
    words = font.content(text, float(page.MediaBox[2]), float(page.MediaBox[3]))
    page.Resources.Font = font.resources
    page.Contents.write(b"q %b Q\n%b" % (page.Contents.read_bytes(), words))


def join_pdfs(files: Iterable[bytes]) -> bytes:
    """Several of our PDF files as one, with a bookmark for each above its own."""
    with ExitStack() as stack:  # each file's streams are copied only when the whole is saved
        whole = stack.enter_context(pikepdf.new())
        with whole.open_outline() as outline:
            for data in files:
                one, first = stack.enter_context(pikepdf.open(io.BytesIO(data))), len(whole.pages)
                outline.root.append(top := pikepdf.OutlineItem(str(one.docinfo.Title), first))
                for part in one.open_outline().root:
                    page = pikepdf.Page(part.destination[0]).index  # type: ignore[index]
                    top.children.append(pikepdf.OutlineItem(part.title, first + page))
                whole.pages.extend(one.pages)
        whole.save(out := io.BytesIO(), deterministic_id=True)
    return out.getvalue()
