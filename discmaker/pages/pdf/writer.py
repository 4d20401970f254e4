"""A PDF of pages, with their Group 4 streams copied, their words and a bookmark for each part."""

import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack

from discmaker.model.parts import NO_PARTS, PARTS
from discmaker.pages.pdf.invisible_text import InvisibleFont
from discmaker.pages.pdf.objects import Objects, pdf_text
from discmaker.pages.scan import Scan

_POINTS_PER_INCH = 72


def write_pdf(pages: Iterable[Scan], title: str, subject: str = "") -> bytes:
    return b"".join(stream_pdf(pages, title, subject))


def stream_pdf(pages: Iterable[Scan], title: str, subject: str = "") -> Iterator[bytes]:
    """A piece for each page as it comes, and then the end."""
    pdf, kids, bookmarks, before = Objects(), [], list[tuple[str, str]](), NO_PARTS
    tree, font = pdf.reserve(), InvisibleFont(pdf)
    for scan in pages:
        kids.append(page := _add_page(pdf, tree, scan, font))
        bookmarks += ((name, page) for name, part in PARTS.items() if scan.parts & ~before & part)
        before = scan.parts
        yield pdf.take()
    font.finish()
    pdf.put(tree, f"/Type /Pages /Count {len(kids)} /Kids [{' '.join(kids)}]")
    outline = f" /Outlines {_add_outline(pdf, bookmarks)}" if bookmarks else ""
    info = f"/Title {pdf_text(title)}" + (f" /Subject {pdf_text(subject)}" if subject else "")
    yield pdf.end(pdf.add(f"/Type /Catalog /Pages {tree}{outline}"), pdf.add(info))


def _add_page(pdf: Objects, tree: str, scan: Scan, font: InvisibleFont) -> str:
    size = scan.size
    width = round(size.width * _POINTS_PER_INCH / size.x_dpi, 4)
    height = round(size.height * _POINTS_PER_INCH / size.y_dpi, 4)
    image = pdf.add(
        f"/Type /XObject /Subtype /Image /Width {size.width} /Height {size.height} "
        "/ColorSpace /DeviceGray /BitsPerComponent 1 /Filter /CCITTFaxDecode "
        f"/DecodeParms << /K -1 /Columns {size.width} /Rows {size.height} >>",
        scan.stream,
    )
    resources = f"/XObject << /Scan {image} >>"
    content = b"%.4f 0 0 %.4f 0 0 cm /Scan Do" % (width, height)
    if scan.text and scan.text.lines:
        resources += f" {font.resources()}"
        content = b"q %b Q\n%b" % (content, font.content(scan.text, width, height))
    return pdf.add(
        f"/Type /Page /Parent {tree} /MediaBox [0 0 {width:.4f} {height:.4f}] "
        f"/Resources << {resources} >> /Contents {pdf.deflated(content)}"
    )


def _add_outline(pdf: Objects, bookmarks: list[tuple[str, str]]) -> str:
    """Each bookmark is a part's name and its first page."""
    outline, items = pdf.reserve(), [pdf.reserve() for _ in bookmarks]
    for at, (name, page) in enumerate(bookmarks):
        heading = pdf_text(name.replace("_", " ").capitalize())
        earlier = f" /Prev {items[at - 1]}" if at else ""
        later = f" /Next {items[at + 1]}" if at + 1 < len(items) else ""
        pdf.put(
            items[at], f"/Title {heading} /Parent {outline} /Dest [{page} /Fit]{earlier}{later}"
        )
    return pdf.put(
        outline, f"/Type /Outlines /Count {len(items)} /First {items[0]} /Last {items[-1]}"
    )


def join_pdfs(files: Iterable[bytes]) -> bytes:
    """Several of our PDF files as one, with a bookmark for each above its own."""
    import pikepdf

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
