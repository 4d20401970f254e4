"""A page's words and their places as ALTO 4, the libraries' format for what OCR has read."""

import re
from collections.abc import Iterator, Sequence

from lxml import etree

from discmaker.model.text import PageText, Word

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_NOT_XML = re.compile("[\ufffe\uffff]")

Line = Sequence[Word]


def write(page: PageText, number: int, image: str) -> bytes:
    """`image` is the name of the page's image file."""
    root = etree.Element(f"{{{NAMESPACE}}}alto", nsmap={None: NAMESPACE})
    description = _add(root, "Description")
    _add(description, "MeasurementUnit").text = "mm10"
    _add(_add(description, "sourceImageInformation"), "fileName").text = image
    if page.engine:
        name, _, version = page.engine.rpartition(" ")
        step = _add(description, "Processing", ID="ocr")
        _add(step, "processingCategory").text = "contentGeneration"
        software = _add(step, "processingSoftware")
        _add(software, "softwareName").text = name
        _add(software, "softwareVersion").text = version
    confidences = iter(page.confidences)
    size = {"WIDTH": page.width, "HEIGHT": page.height}
    sheet = _add(_add(root, "Layout"), "Page", ID=f"p{number}", PHYSICAL_IMG_NR=number, **size)
    space = _add(sheet, "PrintSpace", HPOS=0, VPOS=0, **size)
    for count, lines in enumerate(_blocks(page.lines), 1):
        box = _box([word for line in lines for word in line])
        block = _add(space, "TextBlock", ID=f"p{number}b{count}", **box)
        for line in lines:
            row = _add(block, "TextLine", **_box(line))
            for word in line:
                if len(row):
                    _add(row, "SP")
                text = _NOT_XML.sub("\ufffd", word.text)
                string = _add(row, "String", CONTENT=text, **_box([word]))
                if (confidence := next(confidences, None)) is not None:
                    string.set("WC", f"{confidence / 100:.2f}")
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _blocks(lines: Sequence[Line]) -> Iterator[list[Line]]:
    """A block ends where the next line is not just below the last."""
    block: list[Line] = []
    for line in lines:
        if block:
            last = block[-1][0]
            if not last.top < line[0].top <= last.bottom + 1.5 * (last.bottom - last.top):
                yield block
                block = []
        block.append(line)
    if block:
        yield block


def _box(words: Line) -> dict[str, int]:
    left, top = min(word.left for word in words), min(word.top for word in words)
    right, bottom = max(word.right for word in words), max(word.bottom for word in words)
    return {"HPOS": left, "VPOS": top, "WIDTH": right - left, "HEIGHT": bottom - top}


def _add(parent: etree._Element, name: str, **values: object) -> etree._Element:
    attributes = {key: str(value) for key, value in values.items()}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{name}", attributes)
