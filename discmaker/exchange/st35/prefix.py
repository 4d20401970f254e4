"""The 252-byte prefix of a physical record (appendix 2), without element 0, the length word."""

import re
from typing import Any

from discmaker.exchange.tape import EBCDIC, is_ebcdic
from discmaker.exchange.tape.writer import MAX_BLOCK, WORD
from discmaker.model.documents import Size, check_pixels
from discmaker.model.errors import FormatError
from discmaker.model.findings import Rule
from discmaker.model.layout import Field, Form, Layout
from discmaker.model.numbers import DocumentId, id_from_columns, id_from_index
from discmaker.pages.st33 import dpi_of
from discmaker.pages.st33 import prefix as st33

TEXT, OCR, IMAGES = "TXT", "OCR", ("EMI", "RTI")  # element 7
GROUP4, TIFF = "4", "F"  # element 25
NEW, REPLACE, DELETE, MISSING = "N", "R", "D", "M"  # elements 15 and 16
ERAS, FLAGS = st33.ERAS, tuple(st33.FLAGS)  # both standards have the same

PREFIX = Layout(
    252,
    Field("record_length", 0, 5, Form.DIGITS),
    Field("office", 5, 2),
    Field("kind", 7, 2),
    Field("number", 9, 8, Form.RIGHT),
    Field("era", 17, 1),
    Field("character_set", 18, 1),
    Field("data_length_text", 19, 5, Form.DIGITS),
    Field("version", 24, 2),
    Field("type", 26, 3),
    Field("component", 29, 8, Form.DIGITS),  # page and frame, or a serial number
    Field("record", 37, 2, Form.BIG),
    Field("originating_office", 77, 2),
    Field("produced", 79, 8),
    Field("status", 87, 1),
    Field("component_status", 88, 1),
    Field("last_frame", 89, 4, Form.DIGITS),
    Field("document_records", 93, 4, Form.BIG),
    Field("records", 97, 2, Form.BIG),
    Field("revision", 99, 1),
    Field("page_height_mm", 100, 3, Form.DIGITS),
    Field("page_width_mm", 103, 3, Form.DIGITS),
    Field("record_text", 106, 4, Form.DIGITS),
    Field("document_records_text", 110, 6, Form.DIGITS),
    Field("records_text", 116, 4, Form.DIGITS),
    Field("data_type", 136, 1),
    *(Field(name, 137 + index, 1) for index, name in enumerate(FLAGS)),
    Field("abstract_drawing", 144, 1),
    Field("full_number", 145, 15, Form.RIGHT),
    # Ours, in element 35, which is for internal use: element 38 only has whole lines per mm.
    Field("exact_mark", 160, 3),
    Field("exact_x_dpi", 163, 5, Form.DIGITS),
    Field("exact_y_dpi", 168, 5, Form.DIGITS),
    Field("compression", 180, 2),
    Field("k_factor", 182, 2),
    Field("lines_per_mm", 184, 2, Form.DIGITS),
    Field("height_mm", 186, 3, Form.DIGITS),
    Field("width_mm", 189, 3, Form.DIGITS),
    Field("height", 192, 4, Form.DIGITS),
    Field("width", 196, 4, Form.DIGITS),
    Field("rotation", 200, 1, Form.DIGITS),
    Field("x_tenths_mm", 201, 4, Form.DIGITS),
    Field("y_tenths_mm", 205, 4, Form.DIGITS),
    Field("fill_order", 209, 1),
    Field("data_length", 250, 2, Form.BIG),
)
MAX_DATA = MAX_BLOCK - 2 * WORD - PREFIX.size
EXACT_MARK = "DPI"
COUNTS = ("record", "records", "document_records", "data_length")  # each in binary and in text
START = re.compile(rb"(?s:[0-9]{5}[A-Z]{2}.{19}(?:TXT|EMI|RTI|OCR|GAI)[0-9 ]{8})")

TapePrefix = dict[str, Any]

RECORD = Rule(
    "st35.record", "error", None, "A record of an ST.35 file is missing, out of order or damaged."
)


def unpack(data: bytes) -> TapePrefix:
    """A count is taken from its text where there is one (§29), and is 0 where there is neither."""
    encoding = EBCDIC if is_ebcdic(data) else "latin-1"
    fields = PREFIX.unpack(data, encoding)
    # Appendix 2's table has element 18 in characters, where §29 and the examples have it in binary.
    if (digits := data[PREFIX["document_records"].span].decode(encoding).strip(" ")).isdecimal():
        fields["document_records"] = int(digits)
    for name in COUNTS:
        is_blank = not data[PREFIX[name].span].decode(encoding).strip(" ")
        fields[name] = fields[f"{name}_text"] or (0 if is_blank else fields[name])
    stated = data[PREFIX["data_length"].span]
    if fields["data_length_text"] is None and len(set(stated)) == 1:
        fields["data_length"] = 0  # a true length can look like two blanks, so it proves nothing
    return fields | {"encoding": encoding}


def document_of(prefix: TapePrefix) -> DocumentId:
    """The kind is empty in a file that we wrote from records without one."""
    office, kind = prefix["office"], prefix["kind"].strip()
    number = re.sub("[ /,.-]", "", prefix["full_number"] or prefix["number"])
    number = st33.with_era(office, number, prefix["era"])
    read = id_from_columns if prefix["full_number"] else id_from_index
    return DocumentId(office, read(office, number, kind or "Z").number, kind)


def size_of(prefix: TapePrefix) -> Size:
    """Of a Group 4 image."""
    lines, exact = prefix["lines_per_mm"] or 0, (prefix["exact_x_dpi"], prefix["exact_y_dpi"])
    dpi = dpi_of(lines)
    x_dpi, y_dpi = exact if prefix["exact_mark"] == EXACT_MARK and all(exact) else (dpi, dpi)
    if not x_dpi:
        raise FormatError("its prefix gives no resolution")
    size = Size(prefix["width"] or 0, prefix["height"] or 0, x_dpi, y_dpi)
    check_pixels(size.width, size.height)
    return size
