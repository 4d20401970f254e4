"""What a package says of its files, in a list of them or in its document's markup."""

import re
from typing import TYPE_CHECKING

from discmaker.intake.file_tree import Item
from discmaker.model.errors import FormatError
from discmaker.support.files import cause

if TYPE_CHECKING:
    from lxml.etree import _Element

_LARGEST = 200 * 10**6  # bytes of a document's XML that are looked through


def content(item: Item) -> bytes:
    try:
        with item.path.open("rb") as file:
            return file.read(_LARGEST)
    except OSError as error:
        raise FormatError(f"it cannot be read: {cause(error)}") from error


def text_of(item: Item) -> str:
    """The markup of a document's XML or SGML, whose faults its record's reader reports."""
    try:
        return content(item).replace(b"\0", b"").decode("latin-1")
    except FormatError:
        return ""


def found_in(item: Item, pattern: str) -> list[str]:
    return re.findall(pattern, text_of(item), re.I)


def base_name(path: str) -> str:
    return re.split(r"[/\\]", path.strip())[-1].casefold()


def elements(item: Item) -> list["_Element"]:
    """All of a list, in order, with their own and their attributes' names in small letters."""
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        found = list(etree.fromstring(content(item).lstrip(b" \t\r\n"), parser).iter(etree.Element))
        for each in found:
            each.tag = etree.QName(each).localname.lower()
            each.attrib.update({str(key).lower(): value for key, value in each.items()})
    except (etree.XMLSyntaxError, ValueError, LookupError, OSError) as error:
        raise FormatError(f"it is not well-formed XML: {error}") from error
    return found
