"""From the markup of any dialect to the tree, by the table in elements.toml."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.resources import files

from lxml import etree

from discmaker.exchange.office_xml import prose
from discmaker.exchange.office_xml.dialects import Node, string
from discmaker.exchange.office_xml.fragments import without_namespaces
from discmaker.model.errors import FormatError
from discmaker.typesetting import lists, mathml, tables
from discmaker.typesetting.tables import attribute, millimetres
from discmaker.typesetting.tree import (
    Block,
    Figure,
    Illustration,
    Manuscript,
    Paragraph,
    StyledText,
    TextSection,
    text_of,
)

_TABLE = tomllib.loads(files(__package__).joinpath("elements.toml").read_text("utf-8"))


def _by_element(table: dict[str, str]) -> dict[str, str]:
    return {name: key for key, names in table.items() for name in names.split()}


_SECTIONS, _TOP, _ROLES = (_by_element(_TABLE[key]) for key in ("sections", "top", "roles"))
_STYLES = _by_element(_TABLE["styles"])
_LINE_KINDS = ("double", "dash", "dots", "leftarrow", "rightarrow", "leftrightarrow")
_IMAGES = [name for name, role in _ROLES.items() if role == "image"]
_SHEETS = ("drawings", "search_report")  # their images are pages or figures, and no illustrations
_ORDER = ("description", "claims", "drawings", "amendment", "search_report", "annex")
_INVISIBLE = re.compile("[\xad\u200b\u2061-\u2064\ufeff]")
_BLANKS = re.compile("[ \t\r\n\x85\u2028\u2029]+")
_LINE_HIGH = 8  # millimetres: an image up to this height stays in its line
_DEEPEST = 100


def parse(markup: bytes) -> Node:
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
    return without_namespaces(etree.fromstring(markup, parser))


def image_names(root: Node) -> dict[str, bool]:
    """With whether each is given as a page."""
    return {_image(each).name: each.tag == "doc-page" for each in root.iter(*_IMAGES)}


def manuscript(root: Node, office: str, language: str) -> Manuscript:
    """This alters `root`. Raises FormatError rather than leave a character out."""
    found, unknown = Manuscript(), dict[str, None]()
    for code, path in _TABLE["inid"].items():
        found.inid[code] = [_line_of(each) for each in root.xpath(path)]
    for node in _children(root):
        name = str(node.tag)
        if _TOP.get(name) == "front_figure":
            found.figure = next(map(_image, node.iter(*_IMAGES)), None)
            continue
        part, own = _SECTIONS.get(name, "annex"), _language(node) or language
        for figure in list(node.iter("abstractfigure", "abstract-figure")):
            found.figure = next(map(_image, figure.iter(*_IMAGES)), None)
            figure.clear(keep_tail=True)
            figure.tag = "f"
        elsewhere = [string(each).strip() for each in node.iterfind("documenturi")]
        blocks = _blocks(node, _Walk(office, unknown), part)
        if elsewhere and not blocks:
            raise FormatError(f"its <{name}> only refers to another file: {elsewhere[0]}")
        held = found.abstracts if part == "abstract" else found.sections
        if held and (held[-1].part, held[-1].language) == (part, own):
            held[-1].blocks += blocks
        elif blocks:
            held.append(TextSection(part, own, blocks))
    found.sections.sort(key=lambda each: _ORDER.index(each.part))
    found.abstracts.sort(key=lambda each: each.language != language)
    _take_front_figure(found)
    found.unknown = list(unknown)
    return found


def _children(root: Node) -> Iterator[Node]:
    for node in root:
        role = _TOP.get(str(node.tag))
        if role == "wrappers":
            yield from _children(node)
        elif role != "left_out" and "bibliographic" not in str(node.tag):
            yield node


def _language(node: Node) -> str:
    stated = (attribute(node, name).lower() for name in ("lang", "la", "languagecode"))
    return next((each for each in stated if re.fullmatch("[a-z]{2}", each) and each != "ol"), "")


def _line_of(node: Node) -> str:
    etree.strip_elements(node, "bnum", with_tail=False)  # of the bulletin
    pieces = (" ".join(each.split()) for each in node.itertext())
    return " ".join(re.sub("^([12][0-9]{3})([01].)([0-3].)$", r"\1-\2-\3", p) for p in pieces if p)


def _take_front_figure(found: Manuscript) -> None:
    """The USPTO's drawing number 0 is that of the front page."""
    for section in (each for each in found.sections if each.part == "drawings"):
        figures = [each for each in section.blocks if isinstance(each, Figure)]
        if figures and re.search(r"(?i)-D0{5}\.", figures[0].image.name):
            found.figure = replace(figures[0].image)
            if figures[1:]:
                section.blocks.remove(figures[0])


def _blocks(node: Node, walk: "_Walk", part: str) -> list[Block]:
    walk.element(node, _Place(is_sheet=part in _SHEETS))
    blocks = walk.finish()
    given, kept = (unicodedata.normalize("NFKD", each) for each in (string(node), text_of(blocks)))
    if lost := Counter(filter(str.isalnum, given)) - Counter(kept):
        letters = "".join(lost.elements())[:20]
        raise FormatError(f"its <{node.tag!s}> has text that cannot be placed, such as {letters!r}")
    return blocks


def _image(node: Node) -> Illustration:
    name = attribute(node, "file") or node.findtext("filename") or attribute(node, "id")
    sides = []
    for short, long in (("wi", "widthmeasure"), ("he", "heightmeasure")):
        measure = node.find(long)
        unit = "" if measure is None else attribute(measure, "measureunitcode")
        sides.append(millimetres(attribute(node, short) or f"{node.findtext(long, '')}{unit}"))
    return Illustration(name.strip(), sides[0], sides[1])


@dataclass(frozen=True)
class _Place:
    """What an element inherits."""

    styles: tuple[str, ...] = ()
    indent: int = 0
    kind: str = "paragraph"
    in_step: bool = False
    in_citation: bool = False
    is_sheet: bool = False
    depth: int = 0


class _Walk:
    """Text gathers in `line`, until an element that is a block ends it."""

    def __init__(self, office: str, unknown: dict[str, None]) -> None:
        self.office, self.unknown = office, unknown
        self.labels: dict[str, str] = _TABLE["labels"]["any"] | _TABLE["labels"].get(office, {})
        self.headings = _by_element(_TABLE["headings"].get(office, {}))
        self.blocks: list[Block] = []
        self.line: Paragraph | None = None
        self.label, self.hangs = "", False  # of the next line
        self.added: tuple[str, ...] = ()  # the style of what a reissue adds
        self.markers: dict[Node, str] = {}  # of the items of lists

    def finish(self) -> list[Block]:
        self._end_line()
        self._lone_label(_Place())
        return self.blocks

    def element(self, node: Node, place: _Place) -> None:
        name = str(node.tag)
        if place.depth > _DEEPEST:
            raise FormatError(f"its elements lie more than {_DEEPEST} deep, at <{name}>")
        place = replace(place, depth=place.depth + 1)
        if name in _STYLES:
            self._inside(node, replace(place, styles=(*place.styles, _style(node))))
        elif signs := _TABLE["signs"].get(name):
            self._text(signs[0], place)
            self._inside(node, place)
            self._text(signs[1], place)
        elif (mark := _TABLE["reissue"].get(name)) in ("[", "]"):
            self._text(mark, replace(place, styles=("bold",)))
            self._inside(node, place)
        elif mark is not None:
            self.added = (mark,) if mark else ()
            self._inside(node, place)
        elif role := _ROLES.get(name) or ("division" if name in _SECTIONS else ""):
            getattr(self, f"_{role}")(node, place)
        else:
            if not place.in_citation and (string(node).strip() or len(node) or node.keys()):
                self.unknown[name] = None
            (self._apart if self.line or place.in_citation else self._division)(node, place)

    def _inside(self, node: Node, place: _Place) -> None:
        self._text(node.text or "", place)
        for child in node:
            self.element(child, place)
            self._text(child.tail or "", place)

    def _text(self, text: str, place: _Place) -> None:
        text = _INVISIBLE.sub("", text).replace("\r\n", "\n")
        if place.kind != "preformatted":
            text = _BLANKS.sub(" ", prose.unwrapped(text))
            last = self.line.content[-1] if self.line else StyledText(" ")
            if isinstance(last, StyledText) and last.text[-1] in " \n":
                text = text.lstrip(" ")
        elif "\t" in text:
            column = len(text_of([self.line] if self.line else []).rpartition("\n")[2])
            text = (" " * column + text).expandtabs()[column:]
        if text:
            self._add(StyledText(text, (*self.added, *place.styles)), place)

    def _add(self, piece: StyledText | Illustration, place: _Place) -> None:
        if not self.line:
            self.line = Paragraph([], self.label, place.indent, self.hangs, place.kind)
            self.label, self.hangs = "", False
        self.line.content.append(piece)

    def _end_line(self) -> None:
        if line := self.line:
            while line.content and isinstance(last := line.content[-1], StyledText):
                last.text = last.text.rstrip(" \n")
                if last.text:
                    break
                line.content.pop()
            self.blocks += [line] if line.content or line.label else []
        self.line = None

    def _lone_label(self, place: _Place) -> None:
        """Before a block that is no line, or where nothing follows."""
        if self.label:
            self.blocks.append(Paragraph([], self.label, place.indent, self.hangs))
        self.label, self.hangs = "", False

    def _begin(self, node: Node, place: _Place, marker: str = "") -> None:
        """A new line, with the element's number."""
        self._end_line()
        form, number = self.labels.get(str(node.tag)), prose.number_to_show(node)
        if label := " ".join(
            filter(None, (form.format(number) if form and number else "", marker))
        ):
            self._lone_label(place)
            self.label = label

    def _block(self, node: Node, place: _Place, marker: str = "", hangs: bool = False) -> None:
        self._begin(node, place, marker)
        self.hangs |= hangs
        self._inside(node, place)
        self._end_line()

    # One method for each role of the table.

    def _paragraph(self, node: Node, place: _Place) -> None:
        self._block(node, place)

    def _heading(self, node: Node, place: _Place) -> None:
        self._block(node, replace(place, kind="heading"))

    def _preformatted(self, node: Node, place: _Place) -> None:
        self._end_line()
        self._lone_label(place)
        node.text = (node.text or "").lstrip("\r\n")
        self._block(node, replace(place, kind="preformatted"))

    def _division(self, node: Node, place: _Place) -> None:
        if heading := self.headings.get(str(node.tag)):
            self._end_line()
            self.blocks.append(Paragraph([StyledText(heading)], kind="heading"))
        if codes := _TABLE["codes"].get(node.tag):
            node.text = codes.get((node.text or "").strip(), node.text)
        is_sheet = place.is_sheet or _SECTIONS.get(str(node.tag)) in _SHEETS
        self._block(node, replace(place, is_sheet=is_sheet))

    def _claim(self, node: Node, place: _Place) -> None:
        self._block(node, replace(place, indent=place.indent + 1), hangs=True)
        self._lone_label(place)

    def _step(self, node: Node, place: _Place) -> None:
        level = attribute(node, "lvl")
        deeper = int(level) - 1 if re.fullmatch("[1-9]", level) else int(place.in_step)
        self._block(node, replace(place, indent=place.indent + deeper, in_step=True))

    def _list(self, node: Node, place: _Place) -> None:
        self._end_line()
        self._lone_label(place)
        self.markers |= lists.markers(node)
        self._block(node, replace(place, indent=place.indent + 1))

    def _item(self, node: Node, place: _Place) -> None:
        marker = self.markers.get(node, "")
        deeper = bool(marker) or node.tag == "dd"
        self._block(node, replace(place, indent=place.indent + deeper), marker, bool(marker))

    def _table(self, node: Node, place: _Place) -> None:
        self._end_line()
        if node.tag in ("table", "ipoasistable") and not tables.has_rows(node):  # but groups
            start = len(self.blocks)
            self._block(node, place)
            self.blocks[start:] = tables.joined(self.blocks[start:])
            return
        self._lone_label(place)
        for each in tables.loose(node):
            self._block(each, place)

        def blocks_of(cell: Node) -> list[Block]:
            walk = _Walk(self.office, self.unknown)
            walk.added = self.added
            walk._inside(cell, _Place(place.styles, depth=place.depth))
            self.added = walk.added
            return walk.finish()

        if (table := tables.read(node, blocks_of)).cells:
            self.blocks.append(table)

    def _figure(self, node: Node, place: _Place) -> None:
        self._block(node, replace(place, is_sheet=True))

    def _image(self, node: Node, place: _Place) -> None:
        if node.tag == "custom-character" and not attribute(node, "file"):
            self._inside(node, place)
            return
        if str(node.tag) in self.labels:
            self._begin(node, place)
        image, captions = _image(node), node.findall("caption")
        is_small = image.height is not None and image.height <= _LINE_HIGH
        is_in_text = is_small and (self.line or (node.tail or "").strip())
        is_inline = (is_in_text or _is_said_inline(node)) and not place.is_sheet
        if self.office == "CN":  # CNIPA states pixels, and often those of a smaller copy
            image.width = image.height = None
        node.clear(keep_tail=True)
        if is_inline:
            self._add(image, place)
        elif place.is_sheet:
            self._end_line()
            label = " ".join([self.label, *map(string, captions)]).strip()
            self.blocks.append(Figure(image, label))
            self.label, captions = "", []
        else:
            self._end_line()
            self._lone_label(place)
            self.blocks.append(image)
        for each in captions:
            self.element(each, place)

    def _formula(self, node: Node, place: _Place) -> None:
        """From its image. Only if it has none is its MathML set."""
        if str(node.tag) in self.labels and prose.number_to_show(node):
            self._begin(node, place)
        if images := list(node.iter(*_IMAGES)):
            for each in images:
                self._image(each, place)
            node.clear(keep_tail=True)
        elif not len(node) and (math := mathml.in_text(string(node))) is not None:
            node.text, node[:] = None, [math]
            self._inside(node, place)
        elif node.tag == "math" and node.find("math") is None and mathml.is_mathml(node):
            etree.strip_elements(node, "annotation", "annotation-xml", "mphantom", with_tail=False)
            self._inside(mathml.as_line(node), place)
        else:
            self._inside(node, place)

    def _citation(self, node: Node, place: _Place) -> None:
        """Its `text` is what the author wrote, and the rest is the same again as data."""
        if str(node.tag) in self.labels:
            self._begin(node, place)
        if any(str(each.tag).endswith("text") for each in node):
            node[:] = [each for each in node if str(each.tag).endswith("text")][:1]
            self._inside(node[0], place)
        else:
            self._inside(node, replace(place, in_citation=True))

    def _deposit(self, node: Node, place: _Place) -> None:
        self._inside(node, replace(place, in_citation=True))

    def _form(self, node: Node, place: _Place) -> None:
        """Data, of which each child gets a line."""
        self._text(node.text or "", place)
        for child in node:
            self._end_line()
            self.element(child, replace(place, in_citation=True))
            self._text(child.tail or "", place)
        self._end_line()

    def _break(self, node: Node, place: _Place) -> None:
        if self.office == "CN" and node.getroottree().getroot().tag == "cn-patent-document":
            return  # there, it is where a printed line ended
        if self.line:
            self._add(StyledText("\n"), place)

    def _plain(self, node: Node, place: _Place) -> None:
        if str(node.tag) in self.labels and prose.number_to_show(node):
            self._begin(node, place)
        self._inside(node, place)

    def _apart(self, node: Node, place: _Place) -> None:
        self._text(" ", place)
        self._inside(node, place)
        self._text(" ", place)

    def _not_printed(self, node: Node, place: _Place) -> None:
        node.clear(keep_tail=True)


def _style(node: Node) -> str:
    """A line over or under text may be of a kind, such as a vector's arrow."""
    style = _STYLES[str(node.tag)]
    stated = "".join(attribute(node, name) for name in ("style", "ostyle", "ustyle"))
    kind = re.sub("[ -]", "", stated.lower())
    return f"{style} {kind}" if style.endswith("line") and kind in _LINE_KINDS else style


def _is_said_inline(image: Node) -> bool:
    names = ("inline", "imagewrappingstylecategory", "img-content", "imagecontentcategory")
    said = {str(image.tag), *(attribute(image, name).lower() for name in names)}
    return bool(said & {"yes", "inline", "character", "custom-character"})
