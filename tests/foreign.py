"""Discs as other producers would make them: their trees and headers, mastered by other tools."""

import re
import shutil

from tests import made
from tests.outside import judge
from tests.pages.test_group4 import libtiff_stream

MASTERS = {
    "genisoimage": lambda tree, image, name: judge(
        "genisoimage", "-sysid", "", "-volset", "SET", "-V", name, "-o", image, tree
    ),
    "xorriso": lambda tree, image, name: judge(
        "xorriso",
        "-rockridge",
        "off",
        "-outdev",
        image,
        "-volid",
        name,
        "-volset_id",
        "SET",
        "-system_id",
        "",
        "-map",
        tree,
        "/",
    ),
}
DOCUMENTS = ("EPA100443813", "EPA100443815")
PARTS = (66, 4, 32)  # of each document's three pages
_FLAGS = (64, 32, 16, 8, 4, 2, 1)


def st33(
    document,
    page,
    pixels,
    encoding="ascii",
    record_bytes=1 << 15,
    blocked=False,
    published="",
    parts=None,
):
    """A page as the records of Annex E. `document` is office, kind and eight digits."""
    stream, file = libtiff_stream(pixels), b""
    pieces = [stream[at : at + record_bytes] for at in range(0, len(stream), record_bytes)]
    for number, piece in enumerate(pieces, 1):
        prefix = bytearray(" ".encode(encoding) * 252)
        flags = "".join(
            str(int(bool((PARTS[page - 1] if parts is None else parts) & flag))) for flag in _FLAGS
        )
        for at, text in {
            0: f"{252 + len(piece):05}{document}{page:04}0000",
            75: "N00030000",
            101: published,
            133: flags,
            180: f"IM29912027020{pixels.shape[0]:04}{pixels.shape[1]:04}1",
        }.items():
            prefix[at : at + len(text)] = text.encode(encoding)
        for at, size, value in (
            (25, 2, number),
            (84, 2, len(pieces)),
            (214, 4, len(stream)),
            (250, 2, len(piece)),
        ):
            prefix[at : at + size] = value.to_bytes(size, "big")
        record = (256 + len(piece)).to_bytes(2, "big") + b"\0\0" + prefix + piece
        file += (4 + len(record)).to_bytes(2, "big") + b"\0\0" + record if blocked else record
    return bytes(file)


def espace(
    folder, master="genisoimage", name="ESPACE_1991_65", documents=DOCUMENTS, noise=0.0, **form
):
    """Two documents of three pages, with EXCHANGE.IDX alone."""
    tree, lines = folder / "tree", {}
    for document in documents:
        for page, pixels in enumerate(made.document(document, 3, noise=noise), 1):
            path = f"I0443813/IMG044V2/I04438D1/{document[5:]}1/PAGE{page:04}"
            (tree / path).parent.mkdir(parents=True, exist_ok=True)
            (tree / path).write_bytes(st33(document, page, pixels, **form))
            lines[path] = f"{document[:4]} {document[4:]} {page:04}0000{PARTS[page - 1]:04}"
    (tree / "ABSTRACT").write_text("ESPACE 1991 65")
    return _master(tree, master, name, "EXCHANGE.IDX", lines, 53)


def pages_only(folder, issue, documents):
    """ESPACE 1991 `issue`, with no parts. `documents` has the pixels of each one's pages."""
    tree, lines = folder / "tree", {}
    for place, (document, pages) in enumerate(documents.items()):
        for page, pixels in enumerate(pages, 1):
            path = f"IMAGES/D{place:04}/PAGE{page:04}"
            (tree / path).parent.mkdir(parents=True, exist_ok=True)
            (tree / path).write_bytes(st33(document, page, pixels, parts=0))
            lines[path] = f"{document[:4]} {document[4:]} {page:04}00000000"
    return _master(tree, "genisoimage", f"ESPACE_1991_{issue}", "EXCHANGE.IDX", lines, 53)


def uspto(folder, master="genisoimage", issue=1, numbers=(6285999,), earlier=(), noise=0.0):
    """Plain multi-page TIFF files. `earlier` is the issue and number of the year's documents."""
    tree, lines = folder / "tree", {}
    for number in numbers:
        path = f"IMAGES/{number // 1000:05}/{number:08}.TIF"
        made.tiff(tree / path, *made.document(number, 3, noise=noise))
        lines[path] = f"USB1{number:08}{'0' * 12}"
    year = [*earlier, *((issue, number) for number in numbers)]
    addresses = (f"USB1{number:08}USAPat  2001{disc:4}\r\n" for disc, number in year)
    (tree / "DOCADDR.TXT").write_bytes("".join(addresses).encode())
    (tree / "ABSTRACT.TXT").write_text(f"USAPat 2001 {issue}")
    return _master(tree, master, f"USAPAT_2001_{issue}", "IMAGELOC.TXT", lines, 0)


def _master(tree, master, name, index, lines, path_width):
    """Twice over, as the index needs the addresses that the first time gives."""
    image, sectors = tree.parent / f"{name}.iso", {}
    for _ in range(2):
        text = "".join(
            f"{start}{sectors.get(path, 0) * 2048 + 1:010}{(tree / path).stat().st_size:010}"
            + f"/{path}".replace("/", "\\").ljust(path_width)
            + "\r\n"
            for path, start in lines.items()
        )
        (tree / index).write_bytes(text.encode())
        image.unlink(missing_ok=True)
        MASTERS[master](tree, image, name)
        report = judge("xorriso", "-indev", image, "-find", "/", "-exec", "report_lba").stdout
        sectors = {
            path: int(at) for at, path in re.findall(r"0 , +(\d+) ,.*'/(.*)'", report.decode())
        }
    shutil.rmtree(tree)
    with image.open("r+b") as file:  # neither tool can give the dates that Annex B wants
        file.seek(16 * 2048 + 813)
        file.write(b"1991082800000000\0" * 2)
    return image
