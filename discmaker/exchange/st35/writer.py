"""Documents as the physical records of ST.35, with ASCII prefixes."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from discmaker.exchange import st32
from discmaker.exchange.outgoing import Outgoing
from discmaker.exchange.st35 import prefix as codes
from discmaker.exchange.st35 import words
from discmaker.exchange.st35.prefix import MAX_DATA, PREFIX
from discmaker.model.documents import MM_PER_INCH
from discmaker.model.parts import PARTS
from discmaker.model.records import Record, compact_date
from discmaker.model.text import OfficeText
from discmaker.pages.scan import Scan
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import writer as tiff
from discmaker.support import clock

NewComponent = tuple[dict[str, Any], bytes]
_MISSING: NewComponent = {"component_status": codes.MISSING, "data_type": codes.GROUP4}, b""


def write_texts(records: Iterable[Record], outgoing: Outgoing) -> Iterator[bytes]:
    """Records without their pages, as text components."""
    for record in records:
        text = outgoing.text_in(record, st32.TEXT_PARTS)
        yield from physical_records(record, text, {}, clock.today())


def physical_records(
    record: Record, text: OfficeText, pages: Mapping[int, Scan], made: date
) -> Iterator[bytes]:
    """The text, then for each page, by its number, a full-page image and any words."""
    document = record.id
    shown = ((number, page.size, page.parts) for number, page in pages.items())
    components: list[NewComponent] = [
        ({"type": codes.TEXT, "component": 1, "data_type": "T"}, st32.write(record, shown, text))
    ]
    # Pages that are left out are marked, or the first few would pass for the whole document.
    for number in range(1, max(record.pages or 0, *pages) + 1) if pages else ():
        image = {"type": codes.IMAGES[0], "component": number * 10_000 + 1, "last_frame": 1}
        fields, data = _image(record, number, pages[number]) if number in pages else _MISSING
        components.append((image | fields, data))
        if number in pages and (read := pages[number].text):
            components.append((image | {"type": codes.OCR, "data_type": "T"}, words.write(read)))
    pieces = [range(0, len(data) or 1, MAX_DATA) for _, data in components]
    common = {
        "office": document.office,
        "kind": document.kind,
        "number": document.index_number[document.office == "EP" and len(document.number) < 8 :],
        "era": codes.ERAS.get(document.number[0], "") if document.office == "JP" else "",
        "character_set": "A",
        "version": "F2",
        "originating_office": document.office,
        "produced": compact_date(made),
        "status": codes.NEW,
        "component_status": codes.NEW,
        "revision": "0",
        "full_number": document.number.zfill(7 if document.office == "EP" else 0),
    }
    for (fields, data), starts in zip(components, pieces, strict=True):
        for number, start in enumerate(starts, 1):
            piece = data[start : start + MAX_DATA]
            stated = (number, len(starts), sum(map(len, pieces)), len(piece))
            counts = dict(zip(codes.COUNTS, stated, strict=True))
            counts |= {f"{name}_text": count for name, count in counts.items()}
            counts["record_length"] = PREFIX.size + len(piece)
            yield PREFIX.pack(common | fields | _fitting(counts)) + piece


def _image(record: Record, number: int, page: Scan) -> NewComponent:
    size = page.size
    height_mm, width_mm = round(size.height_mm), round(size.width_mm)
    numbers = {
        "page_height_mm": height_mm,
        "page_width_mm": width_mm,
        "exact_x_dpi": size.x_dpi,
        "exact_y_dpi": size.y_dpi,
        "lines_per_mm": round(size.x_dpi / MM_PER_INCH),
        "height_mm": height_mm,
        "width_mm": width_mm,
        "height": size.height,
        "width": size.width,
        "rotation": 1,
        "x_tenths_mm": 0,
        "y_tenths_mm": 0,
    }
    fields = _fitting(numbers) | {
        "data_type": codes.GROUP4,
        **{name: "1" if page.parts & PARTS[name] else "0" for name in codes.FLAGS},
        "abstract_drawing": "0",
        "exact_mark": codes.EXACT_MARK,
        "compression": "M2",
        "k_factor": "99",
        "fill_order": "M",
    }
    if "height" in fields and "width" in fields:
        return fields, page.stream
    # Only TIFF can state a side of over 9,999 pixels.
    prefix = Prefix(id=record.id, page=number, pages=record.pages, parts=page.parts, size=size)
    data = tiff.HEADER + tiff.page(prefix, page.stream, len(tiff.HEADER), last=True)
    return fields | {"data_type": codes.TIFF}, data


def _fitting(numbers: Mapping[str, int]) -> dict[str, Any]:
    """A field that cannot hold its number stays blank."""
    return {name: value for name, value in numbers.items() if PREFIX[name].holds(value)}
