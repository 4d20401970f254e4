"""The label's sheets at true size: the disc's face and the case's front, then its tray card."""

from datetime import UTC, datetime

from fpdf import ViewerPreferences

from discmaker.model.version import VERSION
from discmaker.publishing.label.lettering import Box, Sheet, one_line, sheet_for

# In millimetres. Everything lies within both A4 and Letter paper.
_CENTRE_X, _FACE_Y = 105, 76
_DISC, _HUB = 120, 46  # diameters; printing keeps off the clamping area and the stacking ring
_FRONT = Box(45, 144, 120, 120)
_TRAY = Box(29.5, 30, 151, 118)
_SPINE = 6.5
_STANDARD = "Patent documents · WIPO ST.40"
_ADVICE = "Print at actual size, and cut along the grey lines."


def draw(
    identifier: str,
    publisher: str,
    date: str | None,
    totals: str,
    wordings: list[list[str]],
    recovery: list[str],
) -> tuple[bytes, set[str]]:
    """The PDF, and the characters that it could not show."""
    identifier, publisher = one_line(identifier), one_line(publisher)
    summary = " · ".join(filter(None, (date, totals)))
    # Lines for each office if there is room, else run together.
    numbers = [mark.join(lines) for lines in wordings for mark in ("\n", "; ")]
    with sheet_for("".join((identifier, publisher, summary, _STANDARD))) as sheet:
        sheet.set_title(identifier)
        sheet.set_creator(f"discmaker {VERSION}")
        sheet.set_creation_date(datetime.fromisoformat(date or "1970-01-01").replace(tzinfo=UTC))
        sheet.viewer_preferences = ViewerPreferences(print_scaling="None")

        _new_page(sheet)
        for diameter in (_DISC, _HUB):
            sheet.circle(_CENTRE_X, _FACE_Y, diameter / 2)
        sheet.fit(_on_face(-51, 50, 4), [_STANDARD], (7, 7))
        sheet.fit(_on_face(-46, 70, 11), [publisher], (11, 5))
        sheet.fit(_on_face(-35, 90, 10), [identifier], (22, 12))
        sheet.fit(_on_face(25, 74, 19), numbers, (10, 5))
        sheet.fit(_on_face(45, 58, 4), [summary], (7, 4))
        if recovery:
            sheet.fit(_on_face(49.5, 44, 3.5), recovery[:1], (6, 4))
        sheet.rect(*_FRONT)
        _panel(sheet, _FRONT, identifier, publisher, summary, numbers, recovery)

        _new_page(sheet)
        sheet.rect(*_TRAY)
        x, y, width, height = _TRAY
        back = Box(x + _SPINE, y, width - 2 * _SPINE, height)
        _panel(sheet, back, identifier, publisher, summary, numbers, recovery)
        for fold, edge, angle in ((back.x, x, 90), (back.x + back.width, back.x + back.width, -90)):
            with sheet.local_context(dash_pattern={"dash": 1, "gap": 1}):
                sheet.line(fold, y, fold, y + height)
            middle_x, middle_y = edge + _SPINE / 2, y + height / 2
            with sheet.rotation(angle, middle_x, middle_y):
                left, top = middle_x - height / 2 + 2, middle_y - 2.8
                sheet.fit(Box(left, top, 30, 5.6), [identifier], (10, 6))
                sheet.fit(Box(left + 31, top, height - 35, 5.6), numbers[1::2], (8, 4))
        return bytes(sheet.output()), sheet.missing


def _new_page(sheet: Sheet) -> None:
    sheet.add_page()
    sheet.set_draw_color(160)
    sheet.set_line_width(0.15)
    sheet.fit(Box(30, 8, 150, 4), [_ADVICE], (7, 7))


def _on_face(top: float, width: float, height: float) -> Box:
    return Box(_CENTRE_X - width / 2, _FACE_Y + top, width, height)


def _panel(
    sheet: Sheet,
    box: Box,
    identifier: str,
    publisher: str,
    summary: str,
    numbers: list[str],
    recovery: list[str],
) -> None:
    x, width = box.x + 10, box.width - 20
    sheet.fit(Box(x, box.y + 9, width, 5), [_STANDARD], (9, 9), "L")
    sheet.fit(Box(x, box.y + 14, width, 13), [identifier], (28, 14), "L")
    sheet.fit(Box(x, box.y + 28, width, 16), [publisher], (13, 5), "L")
    sheet.fit(Box(x, box.y + 47, width, box.height - 63), numbers, (11, 6), "L")
    sheet.fit(Box(x, box.y + box.height - 13, width, 5), [summary], (9, 6), "L")
    if recovery:
        sheet.fit(Box(x, box.y + box.height - 8, width, 5.5), ["".join(recovery)], (6, 4), "L")
