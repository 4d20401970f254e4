"""The labels of ISO 1001. IBM's agree with them in all that is read here (ST.35 §14c)."""

import re

from discmaker.exchange.tape import as_ascii
from discmaker.model.layout import Field, Form, Layout

SIZE = 80
VOLUME = Layout(SIZE, Field("label", 0, 4), Field("volume", 4, 6))
# HDR1, EOV1 and EOF1
FIRST = Layout(
    SIZE,
    Field("label", 0, 4),
    Field("file", 4, 17),
    Field("file_set", 21, 6),
    Field("section", 27, 4, Form.DIGITS),  # counts the volumes of one file
    Field("sequence", 31, 4, Form.DIGITS),  # counts the files of one set
    Field("generation", 35, 6),
    Field("created", 41, 6),
    Field("expires", 47, 6),
    Field("accessibility", 53, 1),
    Field("blocks", 54, 6, Form.DIGITS),
    Field("implementation", 60, 13),
)
# HDR2, EOV2 and EOF2
SECOND = Layout(
    SIZE,
    Field("label", 0, 4),
    Field("record_format", 4, 1),
    Field("block_length", 5, 5, Form.DIGITS),
    Field("record_length", 10, 5, Form.DIGITS),
    Field("volume_switch", 16, 1),  # IBM's
    Field("block_attribute", 38, 1),  # IBM's
    Field("offset_length", 50, 2, Form.DIGITS),  # of what stands before each block's records
)

# What fills blocks, and what programs put between them: in ASCII, in EBCDIC, and a byte order mark.
FILLER = b"\0\r\n\x1a ^" + b"\x15\x25\x40\x5f\xb0" + b"\xef\xbb\xbf"
# A program that copies a tape to a file may give each label a record's length, or a block's too.
WORDS = re.compile(rb"(?:\0\x58\0\0)?\0\x54\0\0|0084")
_LABEL = re.compile(rb"(?:(?:VOL|UVL|HDR|EOF|EOV)[1-9]|U[HT]L[ -~])[\0 -~\xa0-\xff]{76}")
_LONGEST_PADDING = 1 << 12


def is_label(block: bytes) -> bool:
    return bool(_LABEL.match(as_ascii(block[:SIZE]))) and not block[SIZE:].strip(FILLER)


def next_label(data: bytes) -> int | None:
    """Where a label begins, if nothing but filler and its length come before it."""
    data = data[:_LONGEST_PADDING]
    at = len(data) - len(data.lstrip(FILLER))
    before = max(at - 1, 0)  # IBM's words begin with a NUL
    if words := WORDS.search(data, before, at + 8):
        at = words.end() if words.start() <= at else at
    return at if is_label(data[at : at + SIZE]) else None
