"""WIPO ST.35: documents in mixed mode, as text and images, in the records of a tape."""

from pathlib import Path

from discmaker.exchange.source_records import Defaults, Reading
from discmaker.exchange.st35.prefix import START


def recognises(head: bytes, name: str) -> bool:
    return bool(START.search(head))


def read(path: Path, defaults: Defaults) -> Reading:
    """One file on its own. The files of a batch go into one `Tapes`, for their states to apply."""
    from discmaker.exchange.st35.states import Tapes

    tapes = Tapes()
    yield from tapes.add(path, str(path))
    for document in tapes.documents():
        yield from document.read()
