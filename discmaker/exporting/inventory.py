"""A source's inventory as CSV: a row for each image, then one for each thing that is amiss."""

import csv
import io
from pathlib import Path

from discmaker.exchange.tables.cells import guarded
from discmaker.sources.overview import DUPLICATE, Info
from discmaker.support.files import whole_file

_COLUMNS = (
    *("series", "id", "date", "form", "path", "documents", "pages", "numbers", "sectors"),
    *("publisher", "profile", "sha256", "duplicate_of", "problem", "content", "label"),
)


def write_inventory(info: Info, path: Path) -> None:
    rows = [vars(disc) | {"numbers": "; ".join(disc.numbers)} for disc in info.discs]
    for finding in (each for each in info.findings if each.rule != DUPLICATE.name):
        rows.append({"path": finding.path, "problem": f"{finding.severity}: {finding.message}"})
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for row in rows:
        values = map(row.get, _COLUMNS)
        writer.writerow("" if value is None else guarded(str(value)) for value in values)
    with whole_file(path) as file:
        file.write(text.getvalue().encode("utf-8-sig", "replace"))  # or Excel misreads it
