"""What OCR has seen of a document that is not wholly read, so that no page is read twice."""

import json
import threading
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from discmaker.model.errors import WORKER, FormatError, JobError
from discmaker.model.text import PageText, Word
from discmaker.pages.scan import Scan
from discmaker.recognition.engine import Engine, Sight
from discmaker.recognition.tesseract import Look
from discmaker.support.files import writing_to

FOLDER = ".unfinished"  # in the supplement


class Journal:
    """A line for each look, under zlib's checksum. Losing it costs only time."""

    def __init__(self, path: Path, engine: Engine, on_page: Callable[[], None]) -> None:
        self._path, self._engine, self._on_page = path, engine, on_page
        self._lock = threading.Lock()
        self._kept: dict[bytes, bytes] = {}
        with suppress(OSError):
            self._kept = {line[:64]: line[65:] for line in path.read_bytes().split(b"\n")}

    def __bool__(self) -> bool:
        return bool(self._kept)

    def look(self, scan: Scan, languages: Sequence[str], look: Look | None = None) -> Sight:
        what = json.dumps([str(self._engine), languages, look, scan.size]).encode()
        key = sha256(what + scan.stream).hexdigest().encode()
        with suppress(LookupError, ValueError, TypeError, zlib.error):
            return _sight(*json.loads(zlib.decompress(b64decode(self._kept[key]))))
        try:
            sight = self._engine.look(scan, languages, look)
        except JobError as error:
            if error.findings[0].rule != WORKER.name:
                raise
            raise FormatError(str(error)) from error  # one page must not end a shelf's reading
        packed = zlib.compress(json.dumps(sight, default=list).encode(), 1)
        with self._lock, writing_to(self._path):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("ab") as file:
                file.write(b"\n%b %b" % (key, b64encode(packed)))  # a kill may have torn the last
            if not look or look.turned is None:  # the first at this page
                self._on_page()
        return sight

    def remove(self) -> None:
        with suppress(OSError):
            self._path.unlink()


def _sight(text: list[Any], sure: list[str], *rest: Any) -> Sight:
    page = PageText(*text)
    lines = tuple(tuple(map(Word._make, line)) for line in page.lines)
    page = page._replace(lines=lines, confidences=tuple(page.confidences))
    return Sight(page, frozenset(sure), *rest)
