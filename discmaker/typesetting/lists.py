"""The bullets and numbers that a list's markup puts before its items."""

import re

from discmaker.exchange.office_xml import prose
from discmaker.exchange.office_xml.dialects import Node
from discmaker.typesetting.tables import attribute

_BULLETS = {"dash": "–", "none": ""}
_ROMAN = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40}
_ROMAN |= {"x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1}
_SAMPLE = re.compile(r"(\W?)([0-9]{1,4}|[aAiI])(\W?)")  # of a list's first number, such as (a)


def markers(owner: Node) -> dict[Node, str]:
    """By item. Items that have their numbers as text get none."""
    items = [each for each in owner if each.tag in ("li", "list-item", "listitem")]
    names = ("ol-style", "olstyle", "list-style", "ulstyle", "numstyle", "st", "type")
    style = next(filter(None, (attribute(owner, name) for name in names)), "")
    if owner.tag == "ul":
        bullet = style if len(style) == 1 else _BULLETS.get(style.lower(), "•")
        return dict.fromkeys(items, bullet)
    # The EPO gives `ol-style=""` where the items have their numbers as text.
    if owner.tag != "ol" or owner.get("ol-style") == "" or style.lower() == "none":
        return {}
    before, first, after = _form(style)
    count, found = _stated(owner, "start") or (int(first) if first.isdigit() else 1), {}
    # One item may begin with "E. coli", but not all do.
    are_numbered = len(items) > 1 and all(map(prose.begins_numbered, items))
    for item in () if are_numbered else items:
        count = _stated(item, "value") or _stated(item, "linumber") or count
        numeral = _numeral(count, first)
        if not prose.begins_numbered(item, re.escape(numeral)):
            found[item] = f"{before}{numeral}{after}"
        count += 1
    return found


def _form(style: str) -> tuple[str, str, str]:
    """What stands before a number, the first number, and what stands after it."""
    if sample := _SAMPLE.fullmatch(style):
        return sample[1], sample[2], sample[3] or "."
    name = style.lower()
    first = "i" if "roman" in name else "a" if re.search("alpha|latin|letter", name) else "1"
    return "", first.upper() if re.match("u|cap", name) else first, "."


def _numeral(count: int, first: str) -> str:
    if first.isdigit():
        return str(count)
    letters = ""
    if first in "aA":  # after z comes aa
        while count:
            count, rest = divmod(count - 1, 26)
            letters = chr(ord("a") + rest) + letters
    for sign, worth in _ROMAN.items():
        times, count = divmod(count, worth)
        letters += sign * times
    return letters.upper() if first.isupper() else letters


def _stated(node: Node, name: str) -> int:
    stated = attribute(node, name)
    return int(stated) if re.fullmatch("[0-9]{1,4}", stated) else 0
