"""A PDF of pages, with their Group 4 streams copied, their words and a bookmark for each part.

With the `metadata` of `exchange.xmp`, it is PDF/A-2b (ISO 19005-2).
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from math import ceil
from typing import NamedTuple

from discmaker.model.parts import NO_PARTS, PARTS
from discmaker.pages.pdf.invisible_text import InvisibleFont
from discmaker.pages.pdf.objects import Objects, pdf_text
from discmaker.pages.scan import Scan

_POINTS_PER_INCH = 72
_SHORTEST_SIDE, _LONGEST_SIDE = 3, 14_400  # §6.1.13


class _Bookmark(NamedTuple):
    heading: str
    page: str
    below: Sequence["_Bookmark"] = ()


def write_pdf(pages: Iterable[Scan], title: str) -> bytes:
    return b"".join(stream_pdf(pages, title))


def stream_pdf(
    pages: Iterable[Scan], title: str, subject: str = "", metadata: bytes = b""
) -> Iterator[bytes]:
    """A piece for each page as it comes, and then the end."""
    file, parts = _File(), list[_Bookmark]()
    yield from file.add(pages, parts)
    yield file.end(parts, title, subject, metadata)


def stream_joined(
    documents: Iterable[tuple[str, Iterable[Scan]]], title: str, metadata: bytes
) -> Iterator[bytes]:
    """Each document has a heading, for a bookmark above those of its parts."""
    file, bookmarks = _File(), []
    for heading, pages in documents:
        first, parts = len(file.pages), list[_Bookmark]()
        yield from file.add(pages, parts)
        bookmarks.append(_Bookmark(heading, file.pages[first], parts))
    yield file.end(bookmarks, title, "", metadata)


class _File:
    def __init__(self) -> None:
        self._pdf, self.pages = Objects(), list[str]()
        self._tree, self._font = self._pdf.reserve(), InvisibleFont(self._pdf)

    def add(self, scans: Iterable[Scan], parts: list[_Bookmark]) -> Iterator[bytes]:
        """`parts` gets a bookmark for each part that begins."""
        before = NO_PARTS
        for scan in scans:
            self.pages.append(page := self._page(scan))
            begun = (name for name, part in PARTS.items() if scan.parts & ~before & part)
            parts += (_Bookmark(name.replace("_", " ").capitalize(), page) for name in begun)
            before = scan.parts
            yield self._pdf.take()

    def end(self, bookmarks: list[_Bookmark], title: str, subject: str, metadata: bytes) -> bytes:
        pdf, root = self._pdf, f"/Type /Catalog /Pages {self._tree}"
        self._font.finish()
        pdf.put(self._tree, f"/Type /Pages /Count {len(self.pages)} /Kids [{' '.join(self.pages)}]")
        if bookmarks:
            outline = pdf.reserve()
            pdf.put(outline, f"/Type /Outlines {self._items(bookmarks, outline, len(bookmarks))}")
            root += f" /Outlines {outline}"
        if metadata:
            root += f" /Metadata {pdf.add('/Type /Metadata /Subtype /XML', metadata)}"
            root += (  # §6.2.4.3: DeviceGray needs one
                " /OutputIntents [<< /Type /OutputIntent /S /GTS_PDFA1 /OutputConditionIdentifier "
                f"(sRGB) /DestOutputProfile {pdf.deflated(_srgb(), '/N 3')} >>]"
            )
        info = f"/Title {pdf_text(title)}" + (f" /Subject {pdf_text(subject)}" if subject else "")
        return pdf.end(pdf.add(root), pdf.add(info))

    def _page(self, scan: Scan) -> str:
        pdf, size = self._pdf, scan.size
        sides = size.width / size.x_dpi, size.height / size.y_dpi
        unit = ceil(max(sides) * _POINTS_PER_INCH / _LONGEST_SIDE)
        width, height = (round(side * _POINTS_PER_INCH / unit, 4) for side in sides)
        image = pdf.add(
            f"/Type /XObject /Subtype /Image /Width {size.width} /Height {size.height} "
            "/ColorSpace /DeviceGray /BitsPerComponent 1 /Filter /CCITTFaxDecode "
            f"/DecodeParms << /K -1 /Columns {size.width} /Rows {size.height} >>",
            scan.stream,
        )
        resources = f"/XObject << /Scan {image} >>"
        content = b"%.4f 0 0 %.4f 0 0 cm /Scan Do" % (width, height)
        if scan.text and scan.text.lines:
            resources += f" {self._font.resources()}"
            content = b"q %b Q\n%b" % (content, self._font.content(scan.text, width, height))
        box = " ".join(f"{max(side, _SHORTEST_SIDE):.4f}" for side in (width, height))
        scale = f" /UserUnit {unit}" if unit > 1 else ""
        return pdf.add(
            f"/Type /Page /Parent {self._tree} /MediaBox [0 0 {box}]{scale} "
            f"/Resources << {resources} >> /Contents {pdf.deflated(content)}"
        )

    def _items(self, bookmarks: Sequence[_Bookmark], parent: str, count: int) -> str:
        """Writes them, and gives their parent's entries. A negative `count` folds them away."""
        items = [self._pdf.reserve() for _ in bookmarks]
        for at, (heading, page, below) in enumerate(bookmarks):
            entries = f"/Title {pdf_text(heading)} /Parent {parent} /Dest [{page} /Fit]"
            entries += f" /Prev {items[at - 1]}" if at else ""
            entries += f" /Next {items[at + 1]}" if at + 1 < len(items) else ""
            entries += f" {self._items(below, items[at], -len(below))}" if below else ""
            self._pdf.put(items[at], entries)
        return f"/Count {count} /First {items[0]} /Last {items[-1]}"


@cache
def _srgb() -> bytes:
    """Little CMS's profile, without the time and the system that it was made on (ICC.1 §7.2)."""
    from PIL import ImageCms

    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[24:36], profile[40:44] = struct.pack(">6H", 2000, 1, 1, 0, 0, 0), bytes(4)
    return bytes(profile)
