"""Typesetting an EPO package from its XML, beside building from the EPO's own PDF of it."""

import re
from pathlib import Path

from benchmarks import material
from benchmarks.measure import CORES, DISCMAKER, FIRST, Job, command, compare, heading

_PACKAGE = material.DATA / "deliveries/epo/EP1599469B1"
_COPIES, _WEEK = 8, 500


def run(work: Path) -> None:
    if not _PACKAGE.is_dir():
        return
    xml = (_PACKAGE / "DOC00001.xml").read_text("utf-8")
    (work / "pdf").mkdir()
    for number in range(1_599_001, 1_599_001 + _COPIES):
        folder = work / f"xml/{number}"
        folder.mkdir(parents=True)
        (folder / "text.xml").write_text(xml.replace("1599469", str(number)), "utf-8")
        for image in _PACKAGE.glob("*.tif"):
            (folder / image.name).symlink_to(image)
        (work / f"pdf/EP{number}B1.pdf").symlink_to(_PACKAGE / "DOCUMENT.PDF")
    (work / "week").mkdir()
    short = (material.DATA / "records/ep/v1-3-A2.xml").read_text("utf-8")
    for number in range(2_100_001, 2_100_001 + _WEEK):
        text = re.sub("(?s)<drawings.*</drawings>|<img [^>]*>", "", short).replace(
            "2007181", str(number)
        )
        (work / f"week/{number}.xml").write_text(text, "utf-8")

    def build(folder: str) -> Job:
        return command(f"{DISCMAKER} build {folder} -o out {FIRST} --typeset", work, "rm -rf out")

    heading(f"Typesetting, on {CORES} cores")
    compare(f"{_COPIES} documents from XML, beside their PDF files", build("xml"), build("pdf"), 3)
    compare(f"{_WEEK} documents from XML", build("week"), None, 1)
