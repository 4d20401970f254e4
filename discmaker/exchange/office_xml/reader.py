"""From an XML or SGML file to its records."""

import re
from pathlib import Path

from discmaker.exchange import st32, text
from discmaker.exchange.office_xml import fragments
from discmaker.exchange.office_xml.dialects import record_elements
from discmaker.exchange.office_xml.tree_records import extract
from discmaker.exchange.source_records import (
    BAD_RECORD,
    DOUBTFUL,
    Defaults,
    Reading,
    assumed_encoding,
    no_patents,
)
from discmaker.model.errors import FormatError

_MARC = "record"
_WRAPPERS = (
    "world-patent-data",
    "exchange-documents",
    "collection",
    "patenthitlist",
    "publications",
)


def read_file(path: Path, defaults: Defaults) -> Reading:
    total, others = 0, []
    try:
        with fragments.open_text(path) as file:
            start = file.read(1 << 16)
            is_marc = re.search(r"[<:]datafield\s|/MARC21/slim", start)
            names = [_MARC] if is_marc else record_elements(start)
            is_declared = bool(fragments.DECLARED.match(start))
            file.seek(0)
            for each in fragments.fragments(file, names, _WRAPPERS):
                if each.name == _MARC and not re.search("(data|control)field", each.text):
                    continue  # the wrapper of OAI-PMH or SRU
                total += 1
                is_patent = each.name != _MARC or re.search("""tag\\s*=\\s*["']013""", each.text)
                if is_patent or each.fault:
                    yield from _read(each, defaults, is_declared)
                else:
                    others.append(f"line {each.line}")
    except FormatError as error:
        yield BAD_RECORD(str(error))
        return
    if others:
        yield no_patents("MARCXML", "no field 013", others, total)
    if not total:
        yield DOUBTFUL("it holds no bibliographic data")


def _read(fragment: fragments.Fragment, defaults: Defaults, is_declared: bool) -> Reading:
    place = f"line {fragment.line}"
    try:
        if fragment.fault:
            raise FormatError(f"{place}: {fragment.fault}")
        is_sgml = fragment.name == st32.ROOT
        if is_sgml or not is_declared:
            source, assumed = text.mended(fragment.text)
            fragment = fragment._replace(text=source)
            if assumed:
                yield assumed_encoding(f"{assumed}, from {place}")
        root = st32.parse(fragment.text) if is_sgml else fragments.parse(fragment)
    except FormatError as error:
        yield BAD_RECORD(str(error))
        return
    if fragment.name == _MARC:
        from discmaker.exchange.marc.reader import read_element

        yield from read_element(root, place, defaults)
    else:
        yield from extract(root, place, defaults)
