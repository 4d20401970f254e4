"""The records of an XML file, one at a time, as text.

The parser never sees a DOCTYPE, so it can load no DTD and no outside entity. This also copes
with weekly files, which are many documents end to end, and goes on after a malformed record.
"""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

from lxml import etree

from discmaker.exchange import charsets, text
from discmaker.model.errors import FormatError

MAX_RECORD = 200_000_000  # characters
MAX_ENTITY = 200  # characters of an entity that the file itself declares
_CHUNK, _OVERLAP = 1 << 20, 1 << 10
DECLARED = re.compile(r"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_REFERENCE = re.compile(r"<!\[CDATA\[(?s:.*?)(?:\]\]>|\Z)|&(?:([A-Za-z_][\w.-]{0,63});|(?!#))")
_PREFIX = re.compile(r"[<\s]([A-Za-z_][A-Za-z0-9_.-]{0,40}):[A-Za-z_]")
_REISSUED = re.compile(r"<\?((?:delete|insert)-(?:start|end))\b[^<>]*>")
_SET_ASIDE = re.compile(r"<\?discmaker (<(?:[^?]|\?(?!>))*+)\?>")  # what ST.96 has no place for
_SKIPPED = {"<!--": "-->", "<![CDATA[": "]]>"}


class Fragment(NamedTuple):
    name: str  # of its element, in small letters; empty for a fault of the whole file
    line: int
    text: str
    entities: dict[str, str]
    fault: str = ""


def open_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        declared = DECLARED.match(file.read(1024).decode("latin-1"))
    return text.open_text(path, declared[1] if declared else None)


def fragments(
    file: TextIO, names: Collection[str], wrappers: Collection[str]
) -> Iterator[Fragment]:
    """Each element of these names. Only the innermost counts where they nest."""
    token = re.compile(
        r"<(?:!--|!\[CDATA\[|!ENTITY\s+(?P<entity>[\w.-]{1,64})\s+"
        rf"""(?P<quote>["'])(?P<value>[^<]{{0,{MAX_ENTITY}}}?)(?P=quote)|"""
        rf"(?P<end>/?)(?:[\w.-]{{1,40}}+:)?(?P<name>(?i:{'|'.join([*names, *wrappers])}))"
        r"(?:\s[^<>]{0,900}/>|/>|\s{0,40}>|(?=\s)))"
    )
    entities: dict[str, str] = {}
    held: list[str] = []
    name, first, size, depth = "", 0, 0, 0
    for line, piece, match in _pieces(file, token):
        found = (match["name"] or "").lower() if match else ""
        is_empty = piece.endswith("/>")
        if match and match["entity"] and len(entities) < 10_000:
            entities[match["entity"]] = charsets.expand_entities(match["value"])
        if match and found in wrappers and not is_empty:
            depth += -1 if match["end"] else 1
        if match and found in names and not match["end"] and not (is_empty and name):
            if name:
                yield Fragment(name, first, "".join(held), entities, f"<{name}> is not closed")
            name, first, size, held = found, line, 0, []
        if name:
            size += len(piece)
            held = held if size <= MAX_RECORD else []
            held.append(piece)
            if match and found == name and (match["end"] or (is_empty and len(held) == 1)):
                fault = f"it is over {MAX_RECORD:,} characters" if size > MAX_RECORD else ""
                yield Fragment(name, first, "".join(held), entities, fault)
                name, held = "", []
    if name:
        yield Fragment(name, first, "".join(held), entities, f"the file ends within <{name}>")
    elif depth > 0:
        yield Fragment("", line, "", entities, "the file is cut off")


def _pieces(
    file: TextIO, token: re.Pattern[str]
) -> Iterator[tuple[int, str, re.Match[str] | None]]:
    """All the text in order, each token on its own. None is sought within a comment."""
    buffer, line, until, more = "", 1, "", True
    while more:
        try:
            chunk = file.read(_CHUNK)
        except UnicodeError:
            raise FormatError(f"after line {line}: the text is damaged or cut off") from None
        buffer, more, at = buffer + chunk, bool(chunk), 0
        limit = len(buffer) - _OVERLAP if more else len(buffer)
        while at < limit:
            match = None
            if until:
                close = buffer.find(until, at)
                end, until = (limit, until) if close < 0 else (close + len(until), "")
            elif match := token.match(buffer, at):
                end, until = match.end(), _SKIPPED.get(match[0], "")
            else:
                following = token.search(buffer, at)
                end = min(following.start(), limit) if following else limit
            yield line, buffer[at:end], match
            line, at = line + buffer.count("\n", at, end), end
        buffer = buffer[at:]


def parse(fragment: Fragment) -> etree._Element:
    """Its tree, with names in small letters and without namespaces."""
    room = len(fragment.text) + _CHUNK

    def expanded(match: re.Match[str]) -> str:
        nonlocal room
        if not match[1]:  # the EPO has published files with a bare ampersand
            return "&amp;" if match[0] == "&" else match[0]
        known = fragment.entities.get(match[1]) or charsets.expand_entities(match[0])
        if (room := room - len(known)) < 0:
            raise FormatError(f"line {fragment.line}: its entities more than double its length")
        return "".join(f"&#{ord(letter)};" if letter in "<>&\"'" else letter for letter in known)

    source = _REISSUED.sub(r"<\1/>", fragment.text)  # other instructions are dropped
    source = _SET_ASIDE.sub(r"\1", source)
    if re.search("&(?!#|amp;)", source):  # most have none, and this is the quicker search
        source = _REFERENCE.sub(expanded, source)
    try:
        data = source.encode()
    except UnicodeEncodeError as error:
        line = fragment.line + source.count("\n", 0, error.start)
        raise FormatError(
            f"line {line}: the text is not in the encoding that the file declares; save it as UTF-8"
        ) from None
    try:
        root = _tree(data, set())
    except etree.XMLSyntaxError:
        try:  # prefixes may be declared outside the record, or nowhere
            root = _tree(data, set(_PREFIX.findall(source)) - {"xml", "xmlns"})
        except etree.XMLSyntaxError as error:
            cause = re.sub(r",? line [0-9]+(, column [0-9]+)?", "", error.msg).strip()
            line = fragment.line + (error.lineno or 1) - 1
            raise FormatError(f"line {line}: the XML is malformed: {cause}") from None
    return without_namespaces(root)


def without_namespaces(root: etree._Element) -> etree._Element:
    for element in root.iter(etree.Element):
        tag = str(element.tag)
        if tag[0] == "{" or not tag.islower():
            element.tag = tag.rpartition("}")[2].lower()
    return root


def _tree(data: bytes, prefixes: set[str]) -> etree._Element:
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
    )
    declared = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    return etree.fromstring(b"<_%s>%s</_>" % (declared.encode(), data), parser)[0]
