"""Draws the sample weeks beside this file. Every document, name and number is invented.

Run it with the project's environment: `.venv/bin/python sample_data/draw.py`.
"""

import csv
import io
import math
import random
import shutil
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pymupdf_fonts
from PIL import Image, ImageDraw, ImageFont

from discmaker.model.documents import Size
from discmaker.pages import group4
from discmaker.pages.pdf.writer import write_pdf
from discmaker.pages.scan import Scan

A4, DPI, MARGIN = (2480, 3508), 300, 240
NOTICE = "FICTITIOUS SAMPLE: not a real patent document"


@dataclass
class Invention:
    number: str  # ST.3 keeps the office code XX for an unknown office
    form: str  # how its pages are delivered
    thing: str
    title_fr: str
    ipc: str
    applicant: str
    inventors: str
    members: tuple[str, str, str, str]
    purpose: str

    @property
    def id(self) -> str:
        return f"XX{self.number}A1"

    @property
    def title(self) -> str:
        return self.thing.capitalize()

    @property
    def abstract(self) -> str:
        frame, wheel, arm, end = self.members
        return (
            f"A {self.thing} has a {frame} (1) that carries a {wheel} (2). The {wheel} drives a "
            f"{arm} (3), which moves a {end} (4) so as to {self.purpose}."
        )


WEEKS = {
    ("week1", "2026-01-07"): [
        Invention(
            "0100001",
            "tiff",
            "wind-driven bookmark",
            "Marque-page éolien",
            "B42D 9/00",
            "Fictitious Stationery Ltd",
            "Sample Ada; Specimen Bruno",
            ("clip", "vane wheel", "connecting rod", "ribbon"),
            "keep the reader's place in a draught",
        ),
        Invention(
            "0100002",
            "pdf",
            "self-stirring teapot",
            "Théière à agitation automatique",
            "A47G 19/14; B01F 27/00",
            "Imaginary Kitchenware AG",
            "Muster Jürgen",
            ("lid", "steam wheel", "crank arm", "paddle"),
            "stir the tea while it draws",
        ),
        Invention(
            "0100003",
            "folder",
            "clockwork plant turner",
            "Tourne-plante à remontoir",
            "A01G 9/02",
            "Société Fictive des Jardins",
            "Exemple Chloé",
            ("saucer", "spring barrel", "pawl lever", "turntable"),
            "show each side of a plant to the window",
        ),
    ],
    ("week2", "2026-01-14"): [
        Invention(
            "0100004",
            "files",
            "pedal-powered page turner",
            "Tourne-page à pédale",
            "G10G 7/00; B42D 9/04",
            "Fictitious Stationery Ltd",
            "Specimen Bruno",
            ("music stand", "pedal wheel", "swinging arm", "rubber finger"),
            "turn one sheet at a time",
        ),
        Invention(
            "0100005",
            "tiff",
            "rain-wound umbrella dryer",
            "Sèche-parapluie remonté par la pluie",
            "A45B 25/28",
            "Invented Weather Goods BV",
            "Voorbeeld Daan; Sample Ada",
            ("gutter bracket", "water wheel", "shaking rod", "cradle"),
            "shake the water off an umbrella",
        ),
    ],
}


@cache
def font(size: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        io.BytesIO(pymupdf_fonts.myfont("notosbo" if bold else "notos")), size
    )


class Page:
    def __init__(self, heading: str) -> None:
        self.image = Image.new("1", A4, 1)
        self.pen = ImageDraw.Draw(self.image)
        self.pen.text((A4[0] / 2, 140), heading, font=font(42, True), anchor="mm")
        self.pen.text((A4[0] / 2, A4[1] - 140), NOTICE, font=font(36), anchor="mm")
        self.y = 280

    def write(self, text: str, size: int = 42, bold: bool = False, label: str = "") -> None:
        face, left = font(size, bold), MARGIN + (170 if label else 0)
        self.pen.text((MARGIN, self.y), label, font=face)
        lines = [""]
        for word in text.split():
            if face.getlength(f"{lines[-1]} {word}") > A4[0] - MARGIN - left:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".strip()
        for line in lines:
            self.pen.text((left, self.y), line, font=face)
            self.y += round(size * 1.45)
        self.y += size // 2

    def rule(self) -> None:
        self.pen.line((MARGIN, self.y, A4[0] - MARGIN, self.y), width=5)
        self.y += 40

    def figure(self, seed: str, top: int, name: str, turn: float = 0) -> None:
        """A frame, a toothed wheel, a rod and what it moves, numbered 1 to 4."""
        chance, pen = random.Random(seed), self.pen
        x, y, radius, teeth = 850, top + 520, chance.randint(220, 320), chance.randint(9, 20)

        def on_wheel(angle: float, reach: float) -> tuple[float, float]:
            return x + reach * math.cos(angle + turn), y + reach * math.sin(angle + turn)

        steps = range(4 * teeth)
        pen.polygon(
            [on_wheel(math.tau * n / len(steps), radius + 45 * (n % 4 < 2)) for n in steps],
            outline=0,
            width=6,
        )
        pen.circle((x, y), 40, outline=0, width=6)
        pin, end = (
            on_wheel(-1, radius * 0.65),
            (1750 + 150 * math.cos(turn), y + chance.randint(-120, 120)),
        )
        pen.line((pin, end), width=14)
        pen.rounded_rectangle(
            (end[0], end[1] - 110, end[0] + 260, end[1] + 110), 30, outline=0, width=6
        )
        pen.line((x - 160, y + 450, x, y, x + 160, y + 450), width=6)
        pen.rectangle((400, y + 450, 2150, y + 520), outline=0, width=6)
        for left in range(400, 2090, 45):
            pen.line((left, y + 520, left + 70, y + 450), width=3)
        middle = ((pin[0] + end[0]) / 2, (pin[1] + end[1]) / 2)
        marks = (
            (1500, y + 450),
            on_wheel(-2.2 - turn, radius),
            middle,
            (end[0] + 130, end[1] - 110),
        )
        for number, (px, py) in enumerate(marks, 1):
            pen.line((px, py, px + 50, py - 150), width=3)
            pen.text((px + 60, py - 190), str(number), font=font(60), anchor="mm")
        pen.text((A4[0] / 2, y + 640), name, font=font(64, True), anchor="mm")


def pages_of(invention: Invention, record: dict[str, str]) -> list[Image.Image]:
    frame, wheel, arm, end = invention.members
    front, text, claims, drawings = (Page(f"XX {invention.number} A1") for _ in range(4))
    front.write("Example Patent Office", 60, True, "(19)")
    front.write("PATENT APPLICATION", 72, True, "(12)")
    front.rule()
    for code, name, key in (
        (43, "Date of publication", "published"),
        (21, "Application number", "application_number"),
        (22, "Date of filing", "application_date"),
        (30, "Priority", "priorities"),
        (51, "Int. Cl.", "ipc"),
        (71, "Applicant", "applicants"),
        (72, "Inventors", "inventors"),
    ):
        front.write(f"{name}: {record[key]}", label=f"({code})")
    front.rule()
    front.write(invention.title, 52, True, "(54)")
    front.write(invention.abstract, label="(57)")
    front.figure(invention.number, front.y + 100, "")

    text.write("Description", 52, True)
    paragraphs = (
        f"The invention relates to a {invention.thing}. Until now it has been necessary to "
        f"{invention.purpose} by hand, which is tiresome and is easily forgotten.",
        f"Its object is to {invention.purpose} with few parts, and with no electric power.",
        f"Figure 1 shows the {invention.thing} at rest. Figure 2 shows it half a turn later.",
        f"The {frame} (1) is made in one piece, and has a bearing in which the {wheel} (2) turns "
        f"freely. A pin near the rim of the {wheel} holds one end of the {arm} (3).",
        f"The other end of the {arm} is hinged to the {end} (4). As the {wheel} turns, the {end} "
        "goes to and fro by about twice the distance of the pin from the axis.",
        f"The {wheel} may have teeth, so that it can drive a second {invention.thing}.",
    )
    for number, paragraph in enumerate(paragraphs, 1):
        text.write(paragraph, label=f"[{number:04}]")

    claims.write("Claims", 52, True)
    for number, claim in enumerate(
        (
            f"A {invention.thing} comprising a {frame} (1), a {wheel} (2) and a {end} (4), "
            f"characterised in that a {arm} (3) joins the {wheel} to the {end}.",
            f"The {invention.thing} of claim 1, in which the {wheel} (2) has teeth.",
            f"The {invention.thing} of claim 1 or 2, in which the {frame} (1) is in one piece.",
        ),
        1,
    ):
        claims.write(claim, label=f"{number}.")
    drawings.figure(invention.number, 350, "Fig. 1")
    drawings.figure(invention.number, 1850, "Fig. 2", math.pi)
    return [page.image for page in (front, text, claims, drawings)]


def deliver(invention: Invention, pages: list[Image.Image], week: Path) -> None:
    tiff = {"compression": "group4", "dpi": (DPI, DPI)}
    if invention.form == "tiff":
        pages[0].save(week / f"{invention.id}.tif", save_all=True, append_images=pages[1:], **tiff)
    elif invention.form == "pdf":
        scans = [Scan(Size(*A4, DPI, DPI), group4.encode(~np.asarray(page))) for page in pages]
        (week / f"{invention.id}.pdf").write_bytes(write_pdf(scans, NOTICE))
    else:
        for number, page in enumerate(pages, 1):
            in_folder = invention.form == "folder"
            path = week / (
                f"{invention.id}/{number}.tif" if in_folder else f"{invention.id}_{number:04}.tif"
            )
            path.parent.mkdir(exist_ok=True)
            page.save(path, **tiff)


def record_of(invention: Invention, published: str) -> dict[str, str]:
    serial = int(invention.number[-1])
    return {
        "id": invention.id,
        "title_en": invention.title,
        "title_fr": invention.title_fr,
        "abstract": f"{invention.abstract} (Fictitious.)",
        "language": "en",
        "published": published,
        "application_number": f"2490000{serial}",
        "application_date": f"2024-07-0{serial}",
        "priorities": f"XX 2390000{serial} 2023-07-1{serial}",
        "ipc": invention.ipc,
        "applicants": invention.applicant,
        "inventors": invention.inventors,
        "designated_states": "DE FR GB",
        "bibliography_pages": "1",
        "abstract_pages": "1",
        "description_pages": "2",
        "claims_pages": "3",
        "drawings_pages": "4",
    }


def main() -> None:
    for (name, published), inventions in WEEKS.items():
        week = Path(__file__).parent / name
        shutil.rmtree(week, ignore_errors=True)
        week.mkdir()
        records = [record_of(invention, published) for invention in inventions]
        for invention, record in zip(inventions, records, strict=True):
            deliver(invention, pages_of(invention, record), week)
        with (week / "fictitious-records.csv").open("w", encoding="utf-8", newline="") as file:
            table = csv.DictWriter(file, list(records[0]), lineterminator="\n")
            table.writeheader()
            table.writerows(records)
    sheet = Page("")
    sheet.figure("0100006", 350, "Fig. 1")
    figure = sheet.image.crop((330, 300, 2230, 1600))
    figure.save(
        Path(__file__).parent / "full_text/figure.tif", compression="group4", dpi=(DPI, DPI)
    )


if __name__ == "__main__":
    main()
