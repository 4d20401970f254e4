"""Magnetic tapes by ISO 1001, as archives keep them. Nothing here knows what the records say.

`images` finds the blocks of a volume, `files` joins them into files by their `labels`, and
`records` finds a file's records.
"""

EBCDIC = "cp037"
TO_ASCII = bytes(range(256)).decode(EBCDIC).encode("latin-1")  # a table for `translate`


def is_ebcdic(data: bytes) -> bool:
    """For what begins with a digit or a capital."""
    return data[:1] > b"\x7f"


def as_ascii(data: bytes) -> bytes:
    return data.translate(TO_ASCII) if is_ebcdic(data) else data
