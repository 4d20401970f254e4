"""A PDF file's objects, written one after another. pikepdf would hold them all until the end."""

import zlib
from array import array
from hashlib import sha256

from discmaker.model.errors import FormatError

_LONGEST_TEXT = 8_000  # characters, of up to 4 bytes: PDF/A allows a string 32,767
_LARGEST_FILE = 10**10  # an offset has ten digits


def pdf_text(text: str) -> str:
    return f"<FEFF{text[:_LONGEST_TEXT].encode('utf-16-be', 'replace').hex()}>"


class Objects:
    """`reserve` gives a reference such as `3 0 R`, and each must be `put` once."""

    def __init__(self) -> None:
        self._waiting = bytearray(b"%PDF-1.7\n%\xbf\xf7\xa2\xfe\n")
        self._offsets = array("Q")
        self._taken, self._digest = 0, sha256()

    def reserve(self) -> str:
        self._offsets.append(0)
        return f"{len(self._offsets)} 0 R"

    def put(self, reference: str, entries: str, stream: bytes | None = None) -> str:
        """A dictionary, or a stream whose filter is among the entries."""
        self._offsets[int(reference.split()[0]) - 1] = self._taken + len(self._waiting)
        self._waiting += f"{reference[:-1]}obj\n<< {entries}".encode()
        if stream is None:
            self._waiting += b" >>\nendobj\n"
        else:
            self._waiting += b" /Length %d >>\nstream\n%b\nendstream\nendobj\n" % (
                len(stream),
                stream,
            )
        return reference

    def add(self, entries: str, stream: bytes | None = None) -> str:
        return self.put(self.reserve(), entries, stream)

    def deflated(self, data: bytes, entries: str = "") -> str:
        return self.add(f"/Filter /FlateDecode {entries}", zlib.compress(data))

    def take(self) -> bytes:
        """What was written since it was last called."""
        data, self._waiting = bytes(self._waiting), bytearray()
        self._taken += len(data)
        if self._taken >= _LARGEST_FILE:
            raise FormatError("a PDF file holds at most 10 GB")
        self._digest.update(data)
        return data

    def end(self, root: str, info: str) -> bytes:
        """The rest of the file."""
        last, size = self.take(), len(self._offsets) + 1
        rows = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets)
        identifier = f"<{self._digest.hexdigest()[:32]}>"
        trailer = f"/Size {size} /Root {root} /Info {info} /ID [{identifier} {identifier}]"
        table = f"xref\n0 {size}\n0000000000 65535 f \n{rows}trailer\n<< {trailer} >>\n"
        return last + f"{table}startxref\n{self._taken}\n%%EOF\n".encode()
