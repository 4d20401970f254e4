"""Records in XML and SGML: the offices' dialects, and MARCXML."""

import re
from pathlib import Path

from discmaker.exchange import text
from discmaker.exchange.source_records import Defaults, Reading


def recognises(head: bytes, name: str) -> bool:
    start = text.start_of(head).lstrip()
    if not start.startswith("<"):
        return False
    from discmaker.exchange.office_xml.dialects import record_elements

    wrappers = ("world-patent-data", "exchange-documents", "datafield")
    names = "|".join([*record_elements(start), *wrappers])
    return bool(re.search(rf"(?i)<(!DOCTYPE\s+)?([\w.-]+:)?({names})[\s>]|/MARC21/slim", start))


def read(path: Path, defaults: Defaults) -> Reading:
    from discmaker.exchange.office_xml.reader import read_file

    return read_file(path, defaults)
