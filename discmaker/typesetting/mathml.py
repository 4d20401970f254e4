"""MathML as a line of text with sub- and superscripts, in the elements of ST.36."""

import re
import unicodedata
from contextlib import suppress
from typing import TypeAlias

from lxml.builder import E

from discmaker.exchange.office_xml import fragments
from discmaker.exchange.office_xml.dialects import Node, string

Line: TypeAlias = list[str | Node]

_ROWS = ("math", "mathml", "mrow", "mstyle", "mpadded", "mtd", "semantics", "none", "mphantom")
_SCRIPTS = {
    "msub": ("sub",),
    "msup": ("sup",),
    "msubsup": ("sub", "sup"),
    "munder": ("sub",),
    "mover": ("sup",),
    "munderover": ("sub", "sup"),
}
_BARS = set("¯‾_―\u0332\u0305")
_ACCENTS = {
    "^": "\u0302",
    "ˆ": "\u0302",
    "~": "\u0303",
    "˜": "\u0303",
    "˙": "\u0307",
    ".": "\u0307",
    "¨": "\u0308",
}
_ARROWS = {"→": "rightarrow", "⇀": "rightarrow", "\u20d7": "rightarrow", "←": "leftarrow"}
_ALPHABETS = {"double-struck": "DOUBLE-STRUCK", "script": "SCRIPT", "fraktur": "FRAKTUR"}
_SPACED = re.compile("[=<>≠≤≥≦≧≈≡→+±×÷−∈]")
# The USPTO's MathML comes from Mathematica, which has private codes for some signs.
_INVISIBLE = re.compile("[\u2061-\u2064\ue89e\ue8a0]")
_PRIVATE = str.maketrans("\uf603\uf604\uf605\uf606\uf74c\uf74d\uf74e\uf74f", "||‖‖deij")


def is_mathml(math: Node) -> bool:
    """ST.96 has an element of the same name around its formulae."""
    return math.find("inlineformula") is None


def in_text(text: str) -> Node | None:
    """Some offices give a formula's markup as text."""
    if not re.match(r"\s*<(\w+:)?math\b", text):
        return None
    return fragments.parse(fragments.Fragment("math", 1, text, {}))


def as_line(math: Node) -> Node:
    """Elements that it does not know stay as they are."""
    return E.f(*_row(math))


def _row(node: Node, tight: bool = False) -> Line:
    line: Line = [(node.text or "").strip()]
    for child in node:
        line += [*_line(child, tight), (child.tail or "").strip()]
    return line


def _line(node: Node, tight: bool) -> Line:
    tag, inner = str(node.tag), list(node)
    if tag in ("mi", "mn", "mo", "mtext", "ms") and not inner:
        return _token(node, tight)
    if tag in _ROWS:
        return _row(node, tight)
    if tag in _SCRIPTS and len(inner) == 1 + len(_SCRIPTS[tag]):
        return _scripted(tag, inner, tight)
    if tag == "mfrac" and len(inner) == 2 and not re.match(r"0\D*$", node.get("linethickness", "")):
        fraction = [*_operand(inner[0]), "/", *_operand(inner[1])]
        return fraction if _stands_apart(node) else ["(", *fraction, ")"]
    if tag == "msqrt":
        return ["√(", *_row(node, tight), ")"]
    if tag == "mroot" and len(inner) == 2:
        return [" ", E.sup(*_line(inner[1], True)), "√(", *_line(inner[0], tight), ")"]
    if tag == "mfenced":
        between = "".join(node.get("separators", ",").split()) or " "
        line: Line = [node.get("open", "(")]
        for count, each in enumerate(inner):
            line += [between[min(count, len(between)) - 1] if count else "", *_line(each, tight)]
        return [*line, node.get("close", ")")]
    if tag == "mmultiscripts" and inner:
        return _multiscripts(inner, tight)
    if tag == "mtable":
        rows = ([p for cell in row for p in ("\u2003", *_line(cell, tight))][1:] for row in inner)
        return [piece for row in rows for piece in (E.br(), *row)][1:]
    if tag == "mspace":
        return [" "]
    return [E(tag, *_row(node, tight))]


def _stands_apart(fraction: Node) -> bool:
    """Whether nothing beside it, or beside the rows that hold it, can seem to belong to it."""
    for node in (fraction, *fraction.iterancestors()):
        holder = node.getparent()
        if node.tag in ("math", "mtd") or holder is None or holder.tag not in _ROWS:
            return node.tag in ("math", "mtd") or node is not fraction
        beside = (each for each in (node.getprevious(), node.getnext()) if each is not None)
        if not all(re.fullmatch("[=<>≠≤≥≦≧≈≡→+±×−∈]", string(each).strip()) for each in beside):
            return False
    return True


def _token(node: Node, tight: bool) -> Line:
    text = _INVISIBLE.sub("\u2009" if not tight else "", node.text or "").translate(_PRIVATE)
    text = text if node.tag == "mtext" else text.strip(" \t\r\n")
    if node.tag == "mo" and not tight and _SPACED.fullmatch(text):
        return [f" {text} "]
    stated = (each.get("mathvariant") for each in (node, *node.iterancestors("mstyle")))
    variant = next(filter(None, stated), "italic" if node.tag == "mi" and len(text) == 1 else "")
    if alphabet := _ALPHABETS.get(variant.removeprefix("bold-")):
        text = "".join(_in_alphabet(letter, alphabet) for letter in text)
    styled: str | Node = E.i(text) if "italic" in variant else text
    return [E.b(styled) if "bold" in variant else styled]


def _in_alphabet(letter: str, alphabet: str) -> str:
    """Some of these letters, such as the R of the reals, have older names in Unicode."""
    name = unicodedata.name(letter, "").replace("LATIN ", "").replace("LETTER ", "")
    for prefix in (f"MATHEMATICAL {alphabet}", alphabet.replace("FRAKTUR", "BLACK-LETTER")):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix} {name}")
    return letter


def _operand(node: Node) -> Line:
    is_single = node.tag in ("mi", "mn", "msub", "mfenced", "msqrt")
    return _line(node, False) if is_single else ["(", *_line(node, False), ")"]


def _scripted(tag: str, inner: list[Node], tight: bool) -> Line:
    base, mark = _line(inner[0], tight), string(inner[1]).strip()
    if tag in ("mover", "munder") and mark in _BARS:
        return [E("o" if tag == "mover" else "u", *base)]
    if tag == "mover" and mark in _ARROWS:
        return [E.o(*base, ostyle=_ARROWS[mark])]
    if tag == "mover" and mark in _ACCENTS and len(letter := string(inner[0]).strip()) == 1:
        return [E.i(letter + _ACCENTS[mark])]
    if inner[0].tag != "mfrac" and inner[0].find(".//mfrac") is not None and base[-1] != ")":
        base = ["(", *base, ")"]
    scripts = zip(_SCRIPTS[tag], inner[1:], strict=True)
    return [*base, *(E(name, *_line(each, True)) for name, each in scripts)]


def _multiscripts(inner: list[Node], tight: bool) -> Line:
    """Pairs of a sub- and a superscript: those after the base, then those before it."""
    before: Line = []
    after: Line = []
    side, count = after, 0
    for each in inner[1:]:
        if each.tag == "mprescripts":
            side, count = before, 0
        else:
            side.append(E("sup" if count % 2 else "sub", *_line(each, True)))
            count += 1
    return [*before, *_line(inner[0], tight), *after]
