"""What a writer may ask for beside the records, and what it could not write of them."""

import json
import tempfile
from collections.abc import Container
from typing import IO

from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.model.text import OfficeText


class Outgoing:
    """Texts wait in a temporary file, so close it once any is kept."""

    def __init__(self) -> None:
        self.left_out: dict[str, dict[DocumentId, None]] = {}  # by what it was
        self._file: IO[bytes] | None = None
        self._offsets: dict[DocumentId, int] = {}

    def close(self) -> None:
        if self._file:
            self._file.close()

    def keep(self, document: DocumentId, text: OfficeText) -> None:
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        self._offsets[document] = self._file.seek(0, 2)
        self._file.write(json.dumps(dict(text)).encode() + b"\n")

    def text_in(self, record: Record, parts: Container[str]) -> OfficeText:
        if not self._file or record.id not in self._offsets:
            return {}
        self._file.seek(self._offsets[record.id])
        return self.within(parts, record, json.loads(self._file.readline()))

    def within(self, parts: Container[str], record: Record, text: OfficeText) -> OfficeText:
        """The text of the parts that a format has a place for."""
        for part in (each for each in text if each not in parts):
            self.leave_out(f"the text of the {part.replace('_', ' ')}", record)
        return {part: body.strip() for part, body in text.items() if part in parts}

    def leave_out(self, what: str, record: Record) -> None:
        self.left_out.setdefault(what, {})[record.id] = None
