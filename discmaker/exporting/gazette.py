"""A gazette: one PDF with an entry for each document, and indexes."""

import io
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from itertools import groupby
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

from discmaker.exporting import rules
from discmaker.exporting.chosen_pages import open_for_export
from discmaker.exporting.selection import ExportOptions, Selected
from discmaker.model.corrections import WITHDRAWN, Correction
from discmaker.model.documents import MM_PER_INCH
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, plural, some_of
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import Part
from discmaker.model.records import Record, folded
from discmaker.pages.pictures import open_picture
from discmaker.pages.png import write_png
from discmaker.pages.scan import Scan
from discmaker.sources.discs import SourceDisc
from discmaker.support import typst
from discmaker.support.files import natural_key, whole_file
from discmaker.support.scratch import scratch_folder

_FIGURE_MM, _PIXELS_PER_MM = (55, 65), 10


def write_gazette(chosen: list[Selected], options: ExportOptions, findings: list[Finding]) -> None:
    records = sorted((each for _, held in chosen for each in held), key=lambda r: r.id.sort_key)
    names = [disc.name for disc, _ in chosen]
    dates = sorted(filter(None, (each.published for each in records)))
    imprint = [plural(len(records), "document")]
    if dates:
        imprint.append(f"Published {_span(dates)}")
    if options.query:
        imprint.append(f"Only those that answer {options.query.text}")
    with scratch_folder() as work:
        (folder := work / "gazette").mkdir()
        figures = dict(_figures(chosen, folder, options, findings))
        by_class = sorted(
            records, key=lambda each: (not each.ipc, _symbol_key(_first_symbol(each)))
        )
        data = {
            "title": _span(names),
            "imprint": imprint,
            "classes": [
                (subclass, [_entry(each, figures.get(each.id)) for each in held])
                for subclass, held in groupby(by_class, lambda each: _first_symbol(each)[:4])
            ],
            **_notices([disc for disc, _ in chosen]),
            "numbers": [str(each.id) for each in records],
            "applicants": _index(records, lambda each: each.applicants, folded),
            "symbols": _index(records, lambda each: each.ipc, _symbol_key),
        }
        pdf, lacking = typst.with_stand_ins(folder, "gazette.typ", data, max(dates, default=None))
    if lacking:
        findings.append(rules.NO_GLYPH(f"it shows ? for {lacking}, which no font of ours has"))
    with whole_file(options.path) as file:
        file.write(pdf)


def _notices(discs: list[SourceDisc]) -> dict[str, list[dict[str, str]]]:
    """What these discs say of the documents of earlier ones."""
    found: dict[str, list[dict[str, str]]] = {"corrections": [], "withdrawals": []}
    for disc in (each for each in discs if each.summary.corrections_sha256):
        for line in (disc.carried() or b"").splitlines():
            # A line that cannot be read was reported when the discs were opened.
            with suppress(ValueError, LookupError, TypeError, RecursionError, FormatError):
                heading, notice = _notice(json.loads(line), disc)
                found[heading].append(notice)
    return found


def _notice(line: Any, carrier: SourceDisc) -> tuple[str, dict[str, str]]:
    """Of a line of CORRECT.JSN, with the heading that it goes under."""
    if "republished" in line:
        words = f"On {line['disc']}: republished on {carrier.name}"
        day = carrier.summary.date or ""
        return "corrections", {"document": str(line["republished"]), "date": day, "notice": words}
    each = Correction.from_json(line)
    words = f"On {each.disc}: {each.what}" + (f" ({each.reason})" if each.reason else "")
    words += f"\nNow: {now}" if (now := _new_values(each.values)) else ""
    heading = "withdrawals" if WITHDRAWN in each.values else "corrections"
    return heading, {"document": str(each.document), "date": str(each.date), "notice": words}


def _new_values(value: object) -> str:
    """Of a correction, on one line."""
    if isinstance(value, Mapping):
        value = [each for key, each in value.items() if key not in (WITHDRAWN, "parts")]
    if isinstance(value, list):
        return "; ".join(filter(None, map(_new_values, value)))
    return str(value or "")


def _span(ordered: Sequence[object]) -> str:
    return " to ".join(dict.fromkeys((str(ordered[0]), str(ordered[-1]))))


def _entry(record: Record, figure: dict[str, Any] | None) -> dict[str, Any]:
    abstracts = (record.abstracts.get(each or "") for each in ("und", "en", record.language))
    return {
        "record": record.to_json() | {"abstracts": {}},
        "language": record.language or "en",
        "title": record.title,
        "abstract": next(filter(None, (*abstracts, *record.abstracts.values())), ""),
        "is_read": bool(set(record.from_pages) - {"parts"}),
        "figure": figure,
    }


def _first_symbol(record: Record) -> str:
    return next(iter(record.ipc), "")


def _symbol_key(symbol: str) -> tuple[Any, str]:
    """A subgroup counts as the decimals of its main group: 3/02, 3/025, 3/04."""
    group, _, subgroup = symbol.partition("/")
    return natural_key(group), subgroup


def _index(
    records: list[Record], keys_of: Callable[[Record], Iterable[str]], order: Callable[[str], Any]
) -> list[tuple[str, list[str]]]:
    rows = defaultdict(list)
    for record in records:
        for key in dict.fromkeys(keys_of(record)):
            rows[key].append(str(record.id))
    return sorted(rows.items(), key=lambda row: (order(row[0]), row[0]))


def _figures(
    chosen: list[Selected], folder: Path, options: ExportOptions, findings: list[Finding]
) -> Iterator[tuple[DocumentId, dict[str, Any]]]:
    """From each document's first sheet of drawings."""
    wanted = [(disc, [each for each in held if _sheet_of(each)]) for disc, held in chosen]
    left = {each.id for _, held in wanted for each in held}
    total = len(left)
    for disc, records in wanted:
        if not (disc.path and records):
            continue
        with suppress(InputError), closing(open_for_export(disc, [])) as opened:
            for record in records:
                options.progress("Reading drawings", total - len(left), total)
                with suppress(InputError):
                    figure = _reduced(opened.page(record, _sheet_of(record)))
                    figure.save(folder / (name := f"figure-{len(left)}.png"))
                    left.remove(record.id)
                    yield record.id, {"file": name, "width": figure.width / _PIXELS_PER_MM}
    if left:
        message = "no figure, since the drawings are damaged or not at hand"
        findings.append(rules.NO_FIGURE(f"{message}: {some_of(sorted(left))}"))


def _sheet_of(record: Record) -> int:
    """0 if it has none. A sheet that holds nothing else is the best."""
    pages = record.parts.get("drawings", [])
    return min(pages, key=lambda page: record.parts_on(page) != Part.DRAWINGS, default=0)


def _reduced(scan: Scan) -> Image.Image:
    with open_picture(io.BytesIO(write_png(scan)), "PNG") as page:
        inked = page.convert("L")
    inked = inked.crop(ImageOps.invert(inked).getbbox())
    sides = inked.width / scan.size.x_dpi, inked.height / scan.size.y_dpi
    scale = min(room / side for room, side in zip(_FIGURE_MM, sides, strict=True))
    width, height = (
        max(1, round(side * min(scale, MM_PER_INCH) * _PIXELS_PER_MM)) for side in sides
    )
    # Darker, or thin lines would fade.
    return inked.resize((width, height), Image.Resampling.BOX).point(lambda grey: grey**2 // 255)
