"""The font of invisible words, with any character and no ink. The web page embeds it too."""

import struct

NAME = "Invisible"
EM, ASCENT, DESCENT = 1000, 900, -250  # each character is one em wide
UNICODE_MAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
%sendcmap CMapName currentdict /CMap defineresource pop end end"""

_VERSION, _MAGIC, _WHOLE_SUM = 0x10000, 0x5F0F3CF5, 0xB1B0AFBA


def true_type() -> bytes:
    """With the tables that ISO 32000-1 §9.9 asks for. No library: its bytes go on every disc.

    Glyph 1 is a line with no width, as PDFium passes over a glyph with no box.
    """
    box = (0, DESCENT, EM, ASCENT)
    glyph = struct.pack(">7h2B4h", 1, *box, 1, 0, 1, 1, 0, EM, DESCENT, ASCENT - DESCENT)
    tables = {
        b"glyf": glyph,
        b"head": struct.pack(
            ">4I2H16x9h", _VERSION, _VERSION, 0, _MAGIC, 3, EM, *box, 0, 8, 2, 0, 0
        ),
        b"hhea": struct.pack(">I8h14xH", _VERSION, ASCENT, DESCENT, 0, EM, 0, 0, EM, 1, 2),
        b"hmtx": struct.pack(">4H", EM, 0, EM, 0),
        b"loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        b"maxp": struct.pack(">I6H16x", _VERSION, 2, 2, 1, 0, 0, 1),
    }
    head, body, starts = struct.pack(">I4H", _VERSION, len(tables), 64, 2, 32), b"", {}
    for tag, table in tables.items():
        starts[tag] = 12 + 16 * len(tables) + len(body)
        body += (padded := table + bytes(-len(table) % 4))
        head += struct.pack(">4s3I", tag, _sum(padded), starts[tag], len(table))
    font = bytearray(head + body)
    struct.pack_into(">I", font, starts[b"head"] + 8, (_WHOLE_SUM - _sum(head + body)) % 2**32)
    return bytes(font)


def _sum(data: bytes) -> int:
    return int(sum(struct.unpack(f">{len(data) // 4}I", data))) % 2**32
