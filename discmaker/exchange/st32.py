"""WIPO ST.32: a patent document in SGML. Omitted end tags are inferred from the tags' names."""

import re
from collections.abc import Iterable, Iterator

from lxml import etree

from discmaker.exchange import charsets
from discmaker.model.documents import Size
from discmaker.model.parts import PARTS, Part
from discmaker.model.records import Record, compact_date
from discmaker.model.text import OfficeText

ROOT = "patdoc"
OWN = "discmaker"  # as STATUS: the values are ours, and are read back as they stand
MAX_DEPTH = 100

_TOKEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<!\[CDATA\[(?P<cdata>.*?)(?:\]\]>|\Z)|<[!?][^<>]*>|"
    r"""<(?P<end>/?)(?P<name>[A-Za-z][A-Za-z0-9.-]*+)(?P<rest>(?:"[^"<]*"|[^<>"])*+)>""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(
    r"""(?<![\w-])([A-Za-z][A-Za-z0-9-]*+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))"""
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_DATA = re.compile(
    "adr|date|[bdap]num|kind|[sfo]nm|ttl|sfx|syn|iid|irf|odv|did|str|city|state|cnty|ctry|pcode|pbox"
)
_PARAGRAPHS = {"p", "h", "li", "para"}
_HOLDERS = {"ol", "ul", "sl", "dl", "tab", "frac", "sum", "integral", "product", "plex", "root"}
_SIBLINGS = {
    name: ended.split()
    for names, ended in {
        "dt dd": "dt dd",
        "row tch tsh": "row tti tch tsh",
        "cel tsb": "cel tsb",
        "from to of": "operator from to degree",
    }.items()
    for name in names.split()
}
_EMPTY = {"emi", "br", "dp", "pc"}  # PC only marks where a paragraph goes on
_INLINE = {"sb", "sp", "b", "i", "u", "o", "bold", "italic", "hil", "pdat", *_EMPTY}
_SECTIONS = {
    Part.BIBLIOGRAPHY: "SDOBI",
    Part.ABSTRACT: "SDOAB",
    Part.DESCRIPTION: "SDODE",
    Part.CLAIMS: "SDOCL",
    Part.DRAWINGS: "SDODR",
    Part.SEARCH_REPORT: "SDOSR",
}


# ST.32 has no section for amendments, so that one is the EPO's.
TEXT_PARTS = {name: _SECTIONS[PARTS[name]] for name in ("description", "claims", "search_report")}
TEXT_PARTS["amendment"] = "AMENDED-CLAIMS"


def is_ours(root: etree._Element) -> bool:
    return root.get("status") == OWN


def parse(text: str) -> etree._Element:
    """The tree of one document, with names in small letters. Any text gives a tree."""
    builder, stack, at = etree.TreeBuilder(), list[str](), 0
    builder.start("_", {})

    def close(depth: int) -> None:
        while len(stack) > depth:
            builder.end(stack.pop())

    def add(data: str) -> None:
        if stack and data:
            builder.data(_NOT_IN_XML.sub(" ", data))

    text = re.sub("\r\n?|\x85", "\n", text)
    for match in _TOKEN.finditer(text):
        name, before = (match["name"] or "").lower(), text[at : match.start()]
        # A line end before a tag is layout, unless the tag is within a line of prose.
        is_prose = stack[1:2] != ["sdobi"] and name not in _PARAGRAPHS and name[:3] != "sdo"
        add(
            charsets.expand_entities(before if is_prose or name in _INLINE else before.rstrip("\n"))
        )
        add(match["cdata"] or "")
        at = match.end()
        if match["end"]:
            if name in stack[1:]:
                close(len(stack) - 1 - stack[::-1].index(name))
        elif name:
            if not stack:
                stack.append(ROOT)
                builder.start(ROOT, _attributes(match["rest"]) if name == ROOT else {})
            if name != ROOT:
                close(min(_depth_for(name, stack), MAX_DEPTH))
                stack.append(name)
                builder.start(name, _attributes(match["rest"]))
                if name in _EMPTY or match["rest"].endswith("/"):
                    close(len(stack) - 1)
    add(charsets.expand_entities(text[at:].rstrip()))
    close(0)
    builder.end("_")
    top = builder.close()
    return top[0] if len(top) else etree.SubElement(top, ROOT)


def _attributes(text: str) -> dict[str, str]:
    return {
        name.lower(): _NOT_IN_XML.sub(" ", charsets.expand_entities("".join(value)))
        for name, *value in _ATTRIBUTE.findall(text)
    }


def _depth_for(name: str, stack: list[str]) -> int:
    """How many of the open elements stay open when this one begins."""
    if name.startswith("sdo"):
        return 1
    if re.match("b[0-9]{3}", name):  # B721 lies in B720, which lies in B700
        parents = {f"b{name[1]}00", f"b{name[1:3]}0", "sdobi"} - {name[:4]}
        return next((n + 1 for n in reversed(range(len(stack))) if stack[n][:5] in parents), 1)
    if name in _PARAGRAPHS or name in _SIBLINGS:  # it ends its like, within what holds it
        ended, start = _SIBLINGS.get(name, _PARAGRAPHS), 0
        if name not in ("p", "h") or "ol" in stack[2:3] or "cel" in stack:
            start = max((n for n, each in enumerate(stack) if each in _HOLDERS), default=0)
        return next((n for n in range(start, len(stack)) if stack[n] in ended), len(stack))
    closes = _DATA.fullmatch(name) and _DATA.fullmatch(stack[-1]) and stack[-1] != "adr"
    return len(stack) - bool(closes)


def parts_in_text(root: etree._Element) -> Part:
    """The parts beyond the front page that are given as characters."""
    held = (
        part
        for part in (Part.DESCRIPTION, Part.CLAIMS)
        for section in root.iterfind(_SECTIONS[part].lower())
        if "".join(section.itertext()).strip()
    )
    return Part(sum(set(held)))


def write(
    record: Record, pages: Iterable[tuple[int, Size, Part]] = (), text: OfficeText | None = None
) -> bytes:
    """The record, its text, and a reference to each page's image (ST.35 §12), in ISO 646."""
    document = record.id
    attributes = {"CY": document.office, "DNUM": document.number, "KIND": document.kind}
    attributes |= {"DATE": compact_date(record.published), "STATUS": OWN}
    lines = ["<PATDOC" + "".join(f' {k}="{v}"' for k, v in attributes.items() if v) + ">"]
    sections: dict[str, list[str]] = {"SDOBI": []}  # the others in the order of their pages
    for number, size, parts in pages:
        section = next((name for part, name in _SECTIONS.items() if part & parts), "SDODE")
        sections.setdefault(section, []).append(
            f'<EMI ID="{number}.1" HE={round(size.height_mm)} WI={round(size.width_mm)} LX=0 LY=0>'
        )
    lines += _group("SDOBI", [*_bibliography(record), *sections.pop("SDOBI")])
    for language, abstract in sorted(record.abstracts.items()):
        paragraphs = (f"<P>{escaped(each)}" for each in abstract.split("\n"))
        lines += (f'<SDOAB LA="{escaped(language).upper()}">', *paragraphs, "</SDOAB>")
    for part, body in (text or {}).items():
        sections.setdefault(TEXT_PARTS[part], []).extend(_each("<P>", *body.split("\n")))
    for section, held in sections.items():
        lines += _group(section, held)
    return "\n".join([*lines, "</PATDOC>\n"]).encode("ascii")


def _bibliography(record: Record) -> Iterator[str]:
    document, inventors = record.id, record.inventors
    yield from _each("<B000>", " ".join(record.from_pages))  # for its sender's own use
    yield from _group(
        "B100",
        _each("<B110>", document.number)
        + _each("<B130>", document.kind)
        + _each("<B140><DATE>", compact_date(record.published))
        + _each("<B190>", document.office),
    )
    yield from _group(
        "B200",
        _each("<B210>", record.application_number)
        + _each("<B220><DATE>", compact_date(record.application_date))
        + _each("<B260>", record.language),
    )
    priorities = []
    for each in record.priorities:
        priorities.append(f"<B310>{escaped(each.number or '')}")
        priorities += _each("<B320><DATE>", compact_date(each.date)) + _each(
            "<B330><CTRY>", each.office
        )
    yield from _group("B300", priorities)
    ipc, national = record.ipc, record.national_classes
    cpc = [f"<CLASSIFICATION-CPC><TEXT>{each}</TEXT></CLASSIFICATION-CPC>" for each in record.cpc]
    titles = [
        f"<B541>{escaped(language)}\n<B542>{escaped(title)}"
        for language, title in sorted(record.titles.items())
    ]
    yield from _group(
        "B500",
        _group("B510", _each("<B511>", *ipc[:1]) + _each("<B512>", *ipc[1:]))
        + _group("B520", _each("<B521>", *national[:1]) + _each("<B522>", *national[1:]))
        + _group("B520EP", cpc)
        + _group("B540", titles),
    )
    applicants = [
        f"<B711><{'SNM' if name in inventors else 'ONM'}>{escaped(name)}"
        for name in record.applicants
    ]
    yield from _group(
        "B700",
        _group("B710", applicants)
        + _group("B720", _each("<B721><SNM>", *inventors))
        + _group("B740", _each("<B741><SNM>", *record.agents)),
    )
    states = "<B810><CTRY>" if document.office == "WO" else "<B840><CTRY>"
    yield from _group("B800", _each(states, " ".join(record.designated_states)))


def _group(name: str, lines: list[str]) -> list[str]:
    return [f"<{name}>", *lines, f"</{name}>"] if lines else []


def _each(tags: str, *texts: str | None) -> list[str]:
    return [tags + escaped(text) for text in texts if text]


def escaped(text: str) -> str:
    encoded = charsets.encode(text, "iso-646").decode()
    return re.sub("&(?![#A-Za-z0-9]+;)", "&amp;", encoded).replace("<", "&lt;").replace(">", "&gt;")
