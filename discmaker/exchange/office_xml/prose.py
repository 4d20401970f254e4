"""Marked-up text as plain lines, one for each paragraph. This alters the tree that it reads."""

import re
import unicodedata
from collections.abc import Collection

from lxml import etree

from discmaker.exchange import text, values
from discmaker.exchange.office_xml.dialects import Dialect, Node, string
from discmaker.model.parts import PARTS
from discmaker.model.text import FORMULA_LEFT_OUT, OfficeText


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The names of all dialects together, since none uses another's name for something else.
_LINES = _names("""
    p para paragraph paragraphs h heading invention-title inventiontitle claim clm claim-text
    claimtext clmstep li list-item listitem dt dd pre br row tr title table tables
""")
_CELLS = _names("entry td th cel")
_FORMULAS = _names("maths math chemistry")
_NEVER_TEXT = _names("""
    img image emi pageimage tableimage documenturi externaldocumentbag del annotation annotation-xml
    claimtypecategory claimstatuscategory claimnumber claimnumberrange figurenumber
    amendmentdocumentnamecategory
""")
_NOT_ABSTRACT = _NEVER_TEXT | _FORMULAS | _names("heading tables number")
_APART = _names("number pc depositary bio-accno country doc-number kind date name")
_LABELS = {"p": "[{}]", "paragraphs": "[{}]", "claim": "{}."}
_NUMBER_ATTRIBUTE = re.compile(
    r"num|n|.*\}(p|referencedFigure|sequence|table|math|chemicalFormulae?)Number"
)
_NUMBER = re.compile(r"n?(0*[1-9][0-9]{0,5}[A-Za-z]?(?:[-,][0-9]{1,6}[A-Za-z]?){0,9})")
# Claim 2 may begin with "2-Aminoethanol" or "2,4-D", and claim 3 with "3D printer".
_NUMBERED = re.compile(
    r"(?i)\W{0,3}(?:claims? |請求項|청구항 )?([0-9]++)(?![a-z]\b[^.]|[,0-9'′]*-[^0-9\s.])"
)
_END, _GLUE = "\u2029", "\ufdd0"  # of a line; between a number and its line, whatever is between
_GLUED = re.compile(rf"{_GLUE}\s*")
_WRAPPED = re.compile("\n(?<=[\u3001-\u9fff\uff01-\uff60]\n)[ \t\n]*")
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")


def abstract(node: Node, dialect: Dialect) -> str:
    """Without headings and figures."""
    lines = _lines(node, dialect, _NOT_ABSTRACT)
    return "\n".join(filter(None, map(values.one_line, lines)))


def full_text(root: Node, dialect: Dialect) -> OfficeText:
    found = {}
    for part in PARTS:
        lines = []
        for node in dialect.nodes(part, root):
            _number(node, part, _LABELS | dialect.labels)
            lines += _lines(node, dialect, _NEVER_TEXT)
        found[part] = text.paragraphs(lines)
    return {part: words for part, words in found.items() if words}


def _number(node: Node, part: str, labels: dict[str, str]) -> None:
    """Put the numbers that are markup into the text, unless it has them too."""
    if part == "claims":  # ST.32 has them as a list
        for count, item in enumerate(node.findall("ol/li"), 1):
            item.tag, item.attrib["num"] = "claim", str(count)
    for element in node.iter(*labels):
        if (number := number_to_show(element)) and _first_words(element):
            gap = "" if element.tag in _LINES else _END
            label = labels[str(element.tag)].format(number)
            element.text = f"{gap}{label}{_GLUE}{element.text or ''}"


def number_to_show(element: Node) -> str:
    """The number that its markup gives it, unless its text begins with that."""
    number = _number_of(element)
    shown = number and _NUMBERED.match(unicodedata.normalize("NFKC", _first_words(element)[:20]))
    return "" if shown and shown[1] == number.partition("-")[0] else number


def begins_numbered(element: Node, number: str = "[0-9]{1,3}|[A-Za-z]|[ivx]+|[IVX]+") -> bool:
    return bool(re.match(rf"\(?({number})(\)|\.\s)", _first_words(element)))


def unwrapped(text: str) -> str:
    """Without the line ends in scripts that need no blank there."""
    return _WRAPPED.sub("", text)


def _number_of(element: Node) -> str:
    stated = element.get("num")
    if stated is None:
        held = (value for name, value in element.items() if _NUMBER_ATTRIBUTE.fullmatch(name))
        stated = next(held, None) or element.findtext("claimnumber")
        stated = stated or element.findtext("figurenumber")
        stated = stated or "-".join(map(string, element.iterfind("claimnumberrange/*")))
    if not (match := _NUMBER.fullmatch(stated.strip())):
        return ""
    return re.sub(r"\b0+", "", match[1]) if element.tag == "claim" else match[1]


def _first_words(element: Node) -> str:
    pieces = (string(each) + (each.tail or "") for each in element if each.tag not in _NEVER_TEXT)
    return (element.text or "").lstrip() or next(filter(None, map(str.strip, pieces)), "")


def _lines(node: Node, dialect: Dialect, left_out: Collection[str]) -> list[str]:
    soft = bool(dialect.nodes("soft_breaks", node))  # BR is where a printed line ended
    rows = []
    for element in list(node.iterdescendants(*_LINES, *_APART, *_FORMULAS, *left_out)):
        tag = element.tag
        if tag in left_out:
            element.clear(keep_tail=True)
            element.text = " "
        elif tag in _FORMULAS:  # some hold their MathML as text
            element.text = _TAG.sub("", element.text or "")
            is_outermost = next(element.iterancestors(*_FORMULAS), None) is None
            if is_outermost and not element.text.strip() and not _first_words(element):
                element.text = f" {FORMULA_LEFT_OUT} "
        elif tag == "br":
            element.text = "\n" if soft else _END
        else:
            gap = _END if tag in _LINES else " "
            element.text, element.tail = gap + (element.text or ""), gap + (element.tail or "")
            if tag in ("row", "tr"):
                rows.append(element)
    for row in reversed(rows):  # a table within a cell first
        cells = [" ".join(string(cell).split()) for cell in row if cell.tag in _CELLS]
        if cells:
            row[:] = []
            row.text = _END + " | ".join(cells).strip(" |")
    whole = etree.tostring(node, method="text", encoding="unicode", with_tail=False)
    return _GLUED.sub(" ", unwrapped(whole)).split(_END)
