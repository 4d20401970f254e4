"""Old discs that have only pages, small enough for Tesseract to read in a moment."""

import io
import shutil
from hashlib import sha256

import numpy as np
import pymupdf_fonts
from PIL import Image, ImageDraw, ImageFont

import discmaker
from tests import foreign

LADDER, KETTLE = "EP0443813A1", "EP0443815A1"


def printed(*lines):
    font = ImageFont.truetype(io.BytesIO(pymupdf_fonts.myfont("notos")), 40)
    image = Image.new("1", (1500, 200 + 70 * len(lines)), 0)
    for row, line in enumerate(lines):
        ImageDraw.Draw(image).text((100, 100 + 70 * row), line, 1, font)
    return np.asarray(image)


def document(title, applicant, thing):
    return [
        printed(
            "(21) Application number: 91301234.5",
            "(43) Date of publication: 28.08.1991",
            f"(71) Applicant: {applicant}",
            f"(54) {title}",
        ),
        printed("Description", f"[0001] The invention relates to a {thing} for the home."),
        printed(
            "Claims",
            f"1. Portable {thing} comprising a frame and a hinge.",
            "2. The device of claim 1.",
        ),
    ]


def make(folder):
    """Two discs. The first one's document ends with a blank page."""
    ladder = [*document("Folding ladder", "Acme Limited", "stairway"), printed()]
    foreign.pages_only(folder, 1, {"EPA100443813": ladder})
    foreign.pages_only(
        folder, 2, {"EPA100443815": document("Quiet kettle", "Brew Works", "boiler")}
    )
    return folder


def found(source, query, **options):
    return [str(hit.id) for hit in discmaker.search(source, query, **options).hits]


def contents(folder, pattern="**/*"):
    """Of the files that are not hidden."""
    paths = (each.relative_to(folder) for each in folder.glob(pattern) if each.is_file())
    shown = (each for each in paths if not any(name[0] == "." for name in each.parts))
    return {each: sha256((folder / each).read_bytes()).hexdigest() for each in shown}


def copied(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "shelf")
